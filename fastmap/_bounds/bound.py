"""What a `Heuristic` holds."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fastmap._base.checks import frozen
from fastmap._base.limits import check_limit
from fastmap._base.state import LARGEST, Field, State, usable
from fastmap._base.types import Floats, Ints, Node
from fastmap._bounds.recipes import Call, Recipe, check_recipe
from fastmap._bounds.table import Table
from fastmap._core import Router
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

    def __post_init__(self) -> None:
        for group in self.groups:
            frozen(group)

    @cached_property
    def table(self) -> Table | None:
        return self.packed or Table.pack([list(group) for group in self.groups], self.margin)

    @property
    def cheapest(self) -> float:
        cheapest = self.space.network.cheapest if isinstance(self.space, GridRecord) else 0.0
        return cheapest if cheapest > 1e-300 else 0.0  # subnormal steps round unpredictably

    @property
    def nbytes(self) -> int:
        table = 0 if self.table is None else self.table.rows.nbytes
        return table + sum(group.nbytes for group in self.groups)

    @cached_property
    def router(self) -> Router:
        table = None if self.groups else self.table
        return Router(self.space, self.space.network, table, self.axes, self.cheapest)

    def coordinates(self) -> tuple[list[Floats], float]:
        """The groups, from the table if need be, and their margin."""
        if self.groups or self.table is None:
            return list(self.groups), self.margin
        return self.table.groups(), self.table.margin

    def estimate(self, a: Node, b: Node) -> float:
        least = self.router.estimate(a, b)
        if self.groups and least < np.inf:
            i, j = self.router.number(a), self.router.number(b)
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
        if bound["table"]:
            Table.check(bound["table"], space.size)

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
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return self.restore, (self.describe(), self.space)
