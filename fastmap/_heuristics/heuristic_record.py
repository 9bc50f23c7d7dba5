"""What a `Heuristic` holds.

The *octile distance* is the distance with no walls, at the cost of the cheapest cell. It is the
Manhattan distance where there are no diagonal steps, and counts hex steps on hexes. On a mesh it is
the straight line.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from fastmap._base.checks import frozen
from fastmap._base.limits import check_limit
from fastmap._base.state import LARGEST, Field, State, usable
from fastmap._base.types import Floats, Ints, Node
from fastmap._core import Router, space_searcher
from fastmap._heuristics.extension import extend
from fastmap._heuristics.recipes import Call, Recipe, check_recipe
from fastmap._heuristics.table import Table
from fastmap._kernels.heuristic.cost_decreases import CostDecreases
from fastmap._kernels.heuristic.repair_heuristic import Repairer, find_decreases, repairer_for
from fastmap._kernels.jps.subgoal_graph import Subgoals
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.space import SpaceRecord

# With more cost decreases, a query would spend longer on them than the table saves it.
MAX_DECREASES = 512


@dataclass(eq=False)
class HeuristicRecord:
    """The largest of the octile distance and of the L1 distance in each group of coordinates.

    An embedding is one group, and each pivot of a differential heuristic is a group by itself.
    `groups` has the exact coordinates, and `table` the rounded copy that searches read.
    """

    space: SpaceRecord  # the one that it was made for
    recipe: Recipe
    name: str
    axes: int = 0  # how many axes a step of the octile distance may change; 0 leaves it out
    groups: tuple[Floats, ...] = ()  # each is dimensions by nodes; empty if only a table was kept
    margin: float = 0.0  # the most by which those coordinates overestimate
    packed: Table | None = None  # the table, if it was not left until first use
    spans: Floats | None = None  # of an embedding
    pivots: Ints | None = None
    subgoals: Subgoals | None = None  # if set, the table has rows for these cells alone
    decreases: CostDecreases | None = None  # the cells or edges that edits have made cheaper
    original: "HeuristicRecord | None" = None  # if there are any, the heuristic without them
    # A lower bound on the cost of every cell, by which the octile distance is scaled.
    cheapest: float = field(init=False)

    def __post_init__(self) -> None:
        for group in self.groups:
            frozen(group)
        if self.packed is not None:
            self.table = self.packed
        self.cheapest = self.space.cheapest
        if self.decreases is not None:
            self.cheapest = min(self.cheapest, self.decreases.cheapest)

    @cached_property
    def table(self) -> Table | None:
        return Table.pack([list(group) for group in self.groups], self.margin)

    def with_decreases(self, decreases: CostDecreases) -> "HeuristicRecord":
        return HeuristicRecord(
            self.space,
            self.recipe,
            self.name,
            self.axes,
            packed=self.table,
            subgoals=self.subgoals,
            decreases=decreases,
            original=self,
        )

    @cached_property
    def cheapest_space(self) -> SpaceRecord:
        """`space` with the cost decreases applied: the cheapest on which this is admissible."""
        if self.decreases is None:
            return self.space
        places = _unpadded(self.decreases.places, self.space)
        return self.space.changed_at(places, self.decreases.costs).space

    @cached_property
    def repairer(self) -> Repairer:
        return repairer_for(self)

    @property
    def nbytes(self) -> int:
        table = 0 if self.table is None else self.table.rows.nbytes
        decreases = 0 if self.decreases is None else self.decreases.nbytes
        return table + decreases + sum(group.nbytes for group in self.groups)

    @property
    def _is_exact(self) -> bool:
        """Whether `estimate` reads the exact coordinates. A point on a mesh has none."""
        return bool(self.groups) and not self.space.any_angle

    @cached_property
    def router(self) -> Router:
        """For `estimate`. It leaves out the table if there are exact coordinates to use instead."""
        heuristic = replace(self, groups=(), packed=None if self._is_exact else self.table)
        space = self.cheapest_space
        return Router(space, space_searcher(space.network, heuristic, None))

    @cached_property
    def _extended(self) -> "HeuristicRecord":
        space, table = self.cheapest_space.flattened(), self.table
        known = (
            self.subgoals.cells
            if self.subgoals
            else self.space.places_of(np.arange(self.space.size, dtype=np.int32))
        )
        return HeuristicRecord(
            space, self.recipe, self.name, self.axes, packed=table and extend(table, known, space)
        )

    def on_every_node(self) -> "HeuristicRecord":
        """The same heuristic with a row for every node, and its cost decreases built into the rows.

        Making those rows takes one run of Dijkstra's algorithm for each dimension.
        """
        return self if self.subgoals is None and self.decreases is None else self._extended

    def coordinates(self) -> tuple[list[Floats], float]:
        """The groups and their margin, read back from the table if only that was kept."""
        if self.groups or (table := self.on_every_node().table) is None:
            return list(self.groups), self.margin
        return table.groups(), table.margin

    def estimate(self, a: Node, b: Node) -> float:
        ends = self.router.place(a), self.router.place(b)
        lower_bound = float(self.router.estimates(*ends)[0])
        if self._is_exact and lower_bound < np.inf:
            (i,), (j,) = map(self.space.network.numbers, ends)
            widest = max(float(abs(group[:, i] - group[:, j]).sum()) for group in self.groups)
            return max(lower_bound, widest - self.margin)
        return lower_bound

    def describe(self) -> State:
        decreases = self.decreases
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
            "breaches": decreases and {"places": decreases.places, "costs": decreases.costs},
        }

    @staticmethod
    def check(heuristic: Field, space: SpaceRecord) -> None:
        movement = space.movement
        name = heuristic["name"]
        name.require(type(name.value) is str and name.value.isprintable(), "printable text")
        # An octile distance for fewer axes than a step may change would overestimate.
        axes = range(movement.axes, movement.ndim + 1) if movement else [space.octile_axes]
        heuristic["axes"].choice(*sorted({0, *axes}))
        heuristic["margin"].real()
        check_recipe(heuristic["recipe"], movement)
        groups = heuristic["groups"].items()
        dims = [len(group.array("float64", None, space.size)) for group in groups]
        check_limit("dims", sum(dims))
        for group in groups:
            group.within(0, LARGEST)
        if embedding := heuristic["embedding"]:
            heuristic["groups"].require(len(dims) == 1, "a single group in an embedding")
            embedding["spans"].array("float64", dims[0])
            embedding["spans"].within(0, LARGEST)
            embedding["pivots"].array("int32", dims[0], 2)
            embedding["pivots"].within(0, space.size - 1)
        size = space.size
        if heuristic["on_subgoals"].choice(False, True):
            square = movement and movement.square
            heuristic["on_subgoals"].require(square and not groups, "false for this heuristic")
            size = _subgoals(space).size
        if heuristic["table"]:
            Table.check(heuristic["table"], size)
        if decreases := heuristic["breaches"]:
            decreases.require(space.edit_columns, "null for a space that is not edited")
            decreases.require(
                heuristic["table"] and not groups, "null without a table, or with groups"
            )
            count = len(decreases["places"].array("int32", None, 3))
            decreases.require(count <= MAX_DECREASES, f"at most {MAX_DECREASES} places")
            decreases["costs"].array("float64", count)
            decreases["costs"].within(space.min_valid_cost, LARGEST)

    @classmethod
    def restore(cls, state: State, space: SpaceRecord) -> "HeuristicRecord":
        embedding = state["embedding"]
        heuristic = cls(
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
        if (listed := state["breaches"]) is None:
            return heuristic
        places = _unpadded(listed["places"], space)
        decreases = find_decreases(
            heuristic.repairer, None, places, usable(listed["costs"]), MAX_DECREASES
        )
        return heuristic if decreases is None else heuristic.with_decreases(decreases)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.restore, (self.describe(), self.space)


def _unpadded(places: Ints, space: SpaceRecord) -> Ints:
    """Cost decreases are stored in three columns, of which a 2-D cell or an edge uses two."""
    return usable(places[:, : space.edit_columns])


def _subgoals(grid: SpaceRecord) -> Subgoals:
    assert isinstance(grid, GridRecord)
    return grid.subgoals
