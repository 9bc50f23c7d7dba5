"""Jump point search between the subgoals of a square 2-D grid."""

from dataclasses import dataclass, replace

import numpy as np

from fastmap._base.state import Field, State
from fastmap._bounds.bound import Bound
from fastmap._bounds.undirected import Undirected
from fastmap._kernels.adjacency import Adjacency
from fastmap._kernels.jump_search import JumpSearcher, JumpTable, find_all_jumps
from fastmap._kernels.searcher import VISIT_BYTES, Searcher
from fastmap._kernels.trees import find_components
from fastmap._methods.astar import AStar, Embeddable
from fastmap._spaces import adjacency
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.space import SpaceRecord

MOST_ROUGH = 0.3  # with a larger share of rough cells, plain A* is as quick


def jumps_pay(space: SpaceRecord) -> bool:
    if not isinstance(space, GridRecord) or SubgoalSearch.obstacle(space):
        return False
    return space.network.uniform or space.network.rough_share() <= MOST_ROUGH


def most_arcs(grid: GridRecord) -> int:
    """Scattered pillars in open ground see one another in quadratic numbers."""
    return 6 * grid.size + 4096


def subgoal_graph(grid: GridRecord) -> Adjacency | None:
    return grid.subgoals.graph(most_arcs(grid))


def fitted(bound: Bound, grid: GridRecord) -> Bound:
    """The bound with rows for this grid's subgoals, or else for every cell."""
    if bound.subgoals is None or bound.space is grid:
        return bound
    if bound.space.same_as(grid):
        return replace(bound, space=grid, subgoals=grid.subgoals)
    return bound.on_every_node()


@dataclass(frozen=True, eq=False)
class SubgoalSearch(AStar):
    name = "subgoals"

    space: GridRecord
    jumps: JumpTable | None  # None to scan for them during each search

    @classmethod
    def obstacle(cls, space: SpaceRecord) -> str | None:
        if not isinstance(space, GridRecord):
            return "a Grid, not a Graph"
        if space.movement.hex:
            return "square cells, not hex"
        return None if space.movement.ndim == 2 else "a 2-D grid, not a 3-D one"

    @classmethod
    def build(cls, plain: AStar, progress: bool) -> "SubgoalSearch":
        grid = plain.space
        assert isinstance(grid, GridRecord)
        arcs = find_all_jumps(grid.subgoals, most_arcs(grid))
        jumps = None if arcs is None else JumpTable(grid.subgoals, arcs)
        return cls(grid, plain.base, plain.components, jumps)

    def embeddable(self) -> Embeddable:
        if (arcs := subgoal_graph(self.space)) is None:
            return super().embeddable()
        if self.space.directed and not self.space.network.uniform:
            arcs = adjacency.from_edges(arcs.size, arcs.tails(), arcs.heads, arcs.weights)
        graph = Undirected(arcs, find_components(arcs, arcs), tame_outliers=True)
        return Embeddable(graph, self.space.subgoals)

    def searcher(self, bound: Bound) -> Searcher:
        lattice = self.space.network
        lattice.prepare_jumps()
        return JumpSearcher(lattice, fitted(bound, self.space), self.components, self.jumps)

    @property
    def nbytes(self) -> int:
        subgoals = self.space.subgoals
        jumps = self.jumps.nbytes if self.jumps else 0
        return subgoals.nbytes + jumps + VISIT_BYTES * subgoals.size

    def describe(self) -> State:
        jumps = self.jumps and adjacency.describe(self.jumps.arcs)
        return {"subgoals": {"cells": self.space.subgoals.cells, "jumps": jumps}}

    @classmethod
    def check(cls, search: Field, plain: AStar) -> None:
        if obstacle := cls.obstacle(plain.space):
            raise ValueError(f"subgoals need {obstacle}")
        assert isinstance(plain.space, GridRecord)
        cells = search["subgoals"]["cells"].array("int32", None, 2)
        if not np.array_equal(cells, plain.space.subgoals.cells):
            raise ValueError("the subgoals are not the grid's corners")
        if jumps := search["subgoals"]["jumps"]:
            adjacency.check(jumps, 8 * len(cells))

    @classmethod
    def restore(cls, state: State, plain: AStar) -> "SubgoalSearch":
        grid, jumps = plain.space, state["subgoals"]["jumps"]
        assert isinstance(grid, GridRecord)
        table = jumps and JumpTable(grid.subgoals, adjacency.restore(jumps))
        return cls(grid, plain.base, plain.components, table)
