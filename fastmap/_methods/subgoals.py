"""Jump point search between the subgoals of a square 2-D grid.

A *subgoal* is a cell at which a shortest path may have to bend: one at the corner of a wall, or at
or beside a *rough* cell, which has a neighbour of another cost or steps of its own.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fastmap._base.state import Field, State, usable
from fastmap._base.types import Array
from fastmap._heuristics.heuristic_record import HeuristicRecord
from fastmap._heuristics.undirected import Undirected
from fastmap._kernels.graph.adjacency import Adjacency
from fastmap._kernels.grid.edits import with_changes
from fastmap._kernels.jps.jump_table import JumpTable, find_all_jumps
from fastmap._kernels.methods.ch_searcher import Hierarchy, HierarchySearcher
from fastmap._kernels.methods.jump_searcher import JumpSearcher
from fastmap._kernels.query.searcher import VISIT_BYTES, Searcher
from fastmap._kernels.search.network import find_components
from fastmap._methods.astar import AStar, Embeddable, uncontracted
from fastmap._spaces import adjacency
from fastmap._spaces.facades import FACADES
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.space import Change, SpaceRecord


def jumps_pay(space: SpaceRecord) -> bool:
    return isinstance(space, GridRecord) and space.network.jumps_pay()


def max_arcs(grid: GridRecord) -> int:
    """A limit, since scattered pillars in open ground give a quadratic number of arcs."""
    return 6 * grid.size + 4096


def subgoal_graph(grid: GridRecord) -> Adjacency | None:
    arcs = grid.subgoals.graph(max_arcs(grid))
    if arcs is None or grid.setting.passages is None:
        return arcs
    return adjacency.without_parallels(arcs)


def subgoals_are_directed(grid: GridRecord) -> bool:
    return grid.one_way or (grid.directed and not grid.network.uniform)


@dataclass(eq=False)
class SubgoalSearch(AStar):
    name = "subgoals"

    space: GridRecord
    base: GridRecord
    jumps: JumpTable | None = None  # those of the base; None to scan for them during each search
    changes: Array | None = None  # a bitmap of the blocks in which the space differs from the base

    @classmethod
    def unmet_need(cls, space: SpaceRecord) -> str | None:
        if not isinstance(space, GridRecord):
            return f"a Grid, not a {FACADES[space.kind].__name__}"
        if space.movement.hex:
            return "square cells, not hex"
        return None if space.movement.ndim == 2 else "a 2-D grid, not a 3-D one"

    @classmethod
    def fitted(cls, heuristic: HeuristicRecord) -> HeuristicRecord:
        return heuristic

    @classmethod
    def build(cls, astar: AStar, progress: bool) -> "SubgoalSearch":
        grid, base = _grids(astar)
        jumps, changes = find_all_jumps(base.subgoals, max_arcs(base)), None
        if jumps and grid is not base:
            differing = np.argwhere(grid.network.costs() != base.network.costs())
            changes = with_changes(None, grid.network, grid.places(differing))
        return cls(grid, base, astar.components, jumps, changes)

    def edited(self, change: Change) -> "SubgoalSearch":
        grid = change.space
        assert isinstance(grid, GridRecord)
        changes = with_changes(self.changes, grid.network, change.places) if self.jumps else None
        return SubgoalSearch(grid, self.base, self.components, self.jumps, changes)

    def embeddable(self) -> Embeddable:
        if (arcs := subgoal_graph(self.space)) is None:
            return super().embeddable()
        if subgoals_are_directed(self.space):
            arcs = adjacency.both_ways(arcs)
        graph = Undirected(arcs, find_components(arcs, arcs), cap_outliers=True)
        return Embeddable(graph, self.space.subgoals)

    def searcher(self, heuristic: HeuristicRecord) -> Searcher:
        gridmap = self.space.network
        gridmap.prepare_scans()
        return JumpSearcher(gridmap, heuristic, self.components, self.jumps, self.changes)

    def hub_searcher(self, own: Searcher) -> HierarchySearcher | None:
        if self._all_core is None:
            return None
        return HierarchySearcher(self.connector(None, self.space.subgoals), self._all_core)

    @cached_property
    def _all_core(self) -> Hierarchy | None:
        """Made for the first table."""
        graph = subgoal_graph(self.space)
        return None if graph is None else uncontracted(graph)

    @property
    def on_subgoals(self) -> bool:
        return True

    @property
    def row_effort(self) -> int:
        return 32 * self.base.subgoals.size

    @property
    def nbytes(self) -> int:
        for_tables = made.nbytes if (made := vars(self).get("_all_core")) else 0
        if self.jumps is None and self.space is not self.base:
            return for_tables
        subgoals = self.base.subgoals
        jumps = self.jumps.nbytes if self.jumps else 0
        return subgoals.nbytes + jumps + VISIT_BYTES * subgoals.size + for_tables

    def describe(self) -> State:
        table = self.jumps
        jumps = table and {**adjacency.describe(table.arcs), "boxes": table.boxes}
        changes = None if self.changes is None else self.changes.view(np.int64)
        return {
            "subgoals": {"cells": self.space.subgoals.cells, "jumps": jumps, "changes": changes}
        }

    @classmethod
    def check(cls, search: Field, astar: AStar) -> None:
        if need := cls.unmet_need(astar.space):
            raise ValueError(f"subgoals need {need}")
        own, (grid, base) = search["subgoals"], _grids(astar)
        if not np.array_equal(own["cells"].array("int32", None, 2), grid.subgoals.cells):
            raise ValueError("the subgoals are not the grid's corners")
        if jumps := own["jumps"]:
            adjacency.check(jumps, 8 * base.subgoals.size)
            jumps["boxes"].array("uint8", 8 * base.subgoals.size, 4)
            own["changes"].require(own["changes"] or grid is base, "set where there is a base")
        if own["changes"]:
            own["changes"].array("int64", 64)

    @classmethod
    def restore(cls, state: State, astar: AStar) -> "SubgoalSearch":
        grid, base = _grids(astar)
        jumps, changes = state["subgoals"]["jumps"], state["subgoals"]["changes"]
        table = jumps and JumpTable(base.subgoals, adjacency.restore(jumps), usable(jumps["boxes"]))
        changes = None if changes is None else usable(changes).view(np.uint64)
        return cls(grid, base, astar.components, table, changes)


def _grids(astar: AStar) -> tuple[GridRecord, GridRecord]:
    assert isinstance(astar.space, GridRecord) and isinstance(astar.base, GridRecord)
    return astar.space, astar.base
