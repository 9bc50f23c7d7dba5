"""A* over the corners of a uniform 2-D grid."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fastmap._base.state import Field, State
from fastmap._bounds.bound import Bound
from fastmap._core import VISIT_BYTES
from fastmap._kernels.networks import Adjacency, Lattice
from fastmap._kernels.shortcuts import Subgoals
from fastmap._methods.astar import AStar
from fastmap._spaces import adjacency
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.space import SpaceRecord


@dataclass(frozen=True, eq=False)
class SubgoalSearch(AStar):
    name = "subgoals"

    subgoals: Subgoals
    arcs: Adjacency | None  # None to scan for them during the search

    @classmethod
    def obstacle(cls, space: SpaceRecord) -> str | None:
        if not isinstance(space, GridRecord):
            return "a Grid, not a Graph"
        movement = space.movement
        if movement.hex:
            return "square cells, not hex"
        if movement.ndim != 2:
            return "a 2-D grid, not a 3-D one"
        if movement.connectivity == 8 and movement.cut_corners != "never":
            return f"cut_corners='never', not {movement.cut_corners!r}"
        if space.network.costs is not None:
            return "uniform costs, but this grid's open cells differ"
        return None

    @classmethod
    def build(cls, plain: AStar, progress: bool) -> "SubgoalSearch":
        return cls.joined(plain, 2**32)

    @classmethod
    def where_it_pays(cls, plain: AStar) -> "SubgoalSearch | None":
        if cls.obstacle(plain.space):
            return None
        # Scattered pillars in open ground see one another in quadratic numbers.
        method = cls.joined(plain, 4 * plain.network.size + 4096)
        return method if method.arcs else None

    @classmethod
    def joined(cls, plain: AStar, most_arcs: int) -> "SubgoalSearch":
        assert isinstance(plain.network, Lattice)
        subgoals = Subgoals(plain.network)
        return cls(**vars(plain), subgoals=subgoals, arcs=subgoals.join(most_arcs))

    def kernel(self, bound: Bound) -> dict[str, Any]:
        table = bound.table and bound.table.select(self.subgoals.nodes())
        return {"corners": self.subgoals, "subgoal_arcs": self.arcs, "subgoal_table": table}

    def nbytes(self, bound: Bound) -> int:
        each = 2 * VISIT_BYTES + (bound.table.rows.strides[0] if bound.table else 0)
        arcs = self.arcs.nbytes if self.arcs else 0
        return self.subgoals.nbytes + arcs + each * len(self.subgoals.points)

    def describe(self) -> State:
        arcs = self.arcs and adjacency.describe(self.arcs)
        return {"subgoals": {"cells": self.subgoals.points, "arcs": arcs}}

    @classmethod
    def check(cls, search: Field, plain: AStar) -> None:
        if obstacle := cls.obstacle(plain.space):
            raise ValueError(f"subgoals need {obstacle}")
        size = len(search["subgoals"]["cells"].array("int32", None, 2))
        if arcs := search["subgoals"]["arcs"]:
            adjacency.check(arcs, size)

    @classmethod
    def restore(cls, state: State, plain: AStar) -> "SubgoalSearch":
        assert isinstance(plain.network, Lattice)
        subgoals, own = Subgoals(plain.network), state["subgoals"]
        if not np.array_equal(subgoals.points, own["cells"]):
            raise ValueError("the subgoals are not the grid's corners")
        arcs = own["arcs"] and adjacency.restore(own["arcs"])
        return cls(**vars(plain), subgoals=subgoals, arcs=arcs)
