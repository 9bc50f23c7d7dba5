"""What a `Heuristic` holds."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fastmap._base.checks import frozen
from fastmap._base.limits import check_limit
from fastmap._base.state import LARGEST, Field, State, usable
from fastmap._base.types import Floats, Ints, Node
from fastmap._bounds.extension import extend
from fastmap._bounds.recipes import Call, Recipe, check_recipe
from fastmap._bounds.table import Table
from fastmap._core import Router
from fastmap._kernels.searcher import Searcher
from fastmap._kernels.subgoals import Subgoals
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.space import SpaceRecord


@dataclass(frozen=True, eq=False)
class Bound:
    """The largest of a closed form and of the L1 distance in each group of coordinates."""

    space: SpaceRecord
    recipe: Recipe
    name: str
    axes: int = 0  # the closed form is for steps that change this many axes; 0 for none
    groups: tuple[Floats, ...] = ()  # dimensions by nodes; empty if only a table was kept
    margin: float = 0.0  # the most by which those coordinates overestimate
    packed: Table | None = None  # the table, if it was not left until first use
    spans: Floats | None = None  # of an embedding
    pivots: Ints | None = None
    subgoals: Subgoals | None = None  # if set, the table has rows for these cells alone

    def __post_init__(self) -> None:
        for group in self.groups:
            frozen(group)

    @cached_property
    def table(self) -> Table | None:
        return self.packed or Table.pack([list(group) for group in self.groups], self.margin)

    @property
    def nbytes(self) -> int:
        table = 0 if self.table is None else self.table.rows.nbytes
        return table + sum(group.nbytes for group in self.groups)

    @cached_property
    def router(self) -> Router:
        """For estimates. Where there are exact coordinates, it knows only the closed form."""
        bound = replace(self, groups=(), packed=None if self.groups else self.table)
        return Router(self.space, Searcher(self.space.network, bound, None))

    @cached_property
    def _extended(self) -> "Bound":
        assert self.subgoals is not None
        table = self.table and extend(self.table, self.subgoals.cells, self.space)
        return replace(self, packed=table, subgoals=None)

    def on_every_node(self) -> "Bound":
        """The same bound with a row for every node, which takes a tree for each lane."""
        return self if self.subgoals is None else self._extended

    def coordinates(self) -> tuple[list[Floats], float]:
        """The groups, from the table if need be, and their margin."""
        if self.groups or (table := self.on_every_node().table) is None:
            return list(self.groups), self.margin
        return table.groups(), table.margin

    def estimate(self, a: Node, b: Node) -> float:
        ends = self.router.place(a), self.router.place(b)
        least = float(self.router.estimates(*ends)[0])
        if self.groups and least < np.inf:
            (i,), (j,) = map(self.space.network.numbers, ends)
            widest = max(float(abs(group[:, i] - group[:, j]).sum()) for group in self.groups)
            return max(least, widest - self.margin)
        return least

    def describe(self) -> State:
        return {
            "name": self.name,
            "recipe": [call._asdict() for call in self.recipe],
            "axes": self.axes,
            "groups": list(self.groups),
            "margin": self.margin,
            "embedding": None
            if self.spans is None
            else {"spans": self.spans, "pivots": self.pivots},
            "table": self.table and self.table.describe(),
            "on_subgoals": self.subgoals is not None,
        }

    @staticmethod
    def check(bound: Field, space: SpaceRecord) -> None:
        movement = space.movement if isinstance(space, GridRecord) else None
        name = bound["name"]
        name.require(type(name.value) is str and name.value.isprintable(), "printable text")
        # A closed form for fewer axes than a step may change would overestimate.
        bound["axes"].choice(0, *(range(movement.axes, movement.ndim + 1) if movement else ()))
        bound["margin"].real()
        check_recipe(bound["recipe"], movement)
        groups = bound["groups"].items()
        dims = [len(group.array("float64", None, space.size)) for group in groups]
        check_limit("dims", sum(dims))
        for group in groups:
            group.within(0, LARGEST)
        if embedding := bound["embedding"]:
            bound["groups"].require(len(dims) == 1, "a single group in an embedding")
            embedding["spans"].array("float64", dims[0])
            embedding["spans"].within(0, LARGEST)
            embedding["pivots"].array("int32", dims[0], 2)
            embedding["pivots"].within(0, space.size - 1)
        size = space.size
        if bound["on_subgoals"].choice(False, True):
            square = movement and movement.ndim == 2 and not movement.hex
            bound["on_subgoals"].require(square and not groups, "false for this bound")
            size = _subgoals(space).size
        if bound["table"]:
            Table.check(bound["table"], size)

    @classmethod
    def restore(cls, state: State, space: SpaceRecord) -> "Bound":
        embedding = state["embedding"]
        return cls(
            space,
            tuple(Call(call["function"], call["options"]) for call in state["recipe"]),
            state["name"],
            state["axes"],
            tuple(map(usable, state["groups"])),
            state["margin"],
            state["table"] and Table.restore(state["table"]),
            embedding and usable(embedding["spans"]),
            embedding and usable(embedding["pivots"]),
            _subgoals(space) if state["on_subgoals"] else None,
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return self.restore, (self.describe(), self.space)


def _subgoals(grid: SpaceRecord) -> Subgoals:
    assert isinstance(grid, GridRecord)
    return grid.subgoals
