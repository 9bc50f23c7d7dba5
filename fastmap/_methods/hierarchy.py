"""A contraction hierarchy, over subgoals where they pay and else over the whole space."""

from dataclasses import dataclass

import numpy as np

from fastmap._base.progress import progress_bar
from fastmap._base.state import INT32_MAX, Field, State, usable
from fastmap._base.types import Array, Ints
from fastmap._bounds.bound import Bound
from fastmap._kernels.adjacency import Adjacency
from fastmap._kernels.contraction import contract_graph
from fastmap._kernels.hierarchy import CORE_LEVEL, Hierarchy, HierarchySearcher
from fastmap._kernels.searcher import VISIT_BYTES, Searcher
from fastmap._methods.astar import AStar, Embeddable
from fastmap._methods.subgoals import SubgoalSearch, jumps_pay, subgoal_graph
from fastmap._spaces import adjacency
from fastmap._spaces.changes import Change
from fastmap._spaces.grid_record import GridRecord

# Every search and edit near a hub would read all its arcs, so hubs and their neighbours are left
# in the core and the kernel never sees those arcs.
HUB_DEGREE = 1024


@dataclass(eq=False)
class HierarchySearch(AStar):
    name = "hierarchy"

    hierarchy: Hierarchy
    below: SubgoalSearch | None  # what was contracted, if not the whole space

    @classmethod
    def build(cls, plain: AStar, progress: bool) -> "HierarchySearch":
        space, below, graph = plain.space, None, None
        if isinstance(space, GridRecord) and space.network.uniform and jumps_pay(space):
            graph = subgoal_graph(space)
            below = SubgoalSearch(**vars(plain)) if graph else None
        directed = below.space.one_way if below else space.directed
        hierarchy = build_hierarchy(graph or space.adjacency(plain.base), directed, progress)
        return cls(**vars(plain), hierarchy=hierarchy, below=below)

    def embeddable(self) -> Embeddable:
        return self.general().embeddable()

    def searcher(self, bound: Bound) -> Searcher:
        subgoals = self.below.space.subgoals if self.below else None
        if bound.subgoals is not subgoals:
            bound = bound.on_every_node()
        return HierarchySearcher(
            self.space.network, bound, self.components, self.hierarchy, subgoals
        )

    def edited(self, change: Change) -> None:
        return None

    def general(self) -> AStar:
        return self.below or AStar(self.space, self.base, self.components)

    @property
    def nbytes(self) -> int:
        visits = VISIT_BYTES * self.hierarchy.up.size
        return self.hierarchy.nbytes + visits + (self.below.nbytes if self.below else visits)

    def describe(self) -> State:
        hierarchy = self.hierarchy
        own = {
            "levels": hierarchy.levels,
            "up": {**adjacency.describe(hierarchy.up), "via": hierarchy.up_via},
            "down": {**adjacency.describe(hierarchy.down), "via": hierarchy.down_via},
        }
        return {**(self.below.describe() if self.below else {}), "hierarchy": own}

    @classmethod
    def check(cls, search: Field, plain: AStar) -> None:
        own, subgoals = search["hierarchy"], search["subgoals"]
        size = len(subgoals["cells"].value) if subgoals else plain.base.size
        if subgoals and isinstance(plain.space, GridRecord):
            subgoals.require(plain.space.network.uniform, "null in a hierarchy over varied costs")
        if isinstance(plain.space, GridRecord) and plain.base is not plain.space:
            lacking = plain.base.network.nodes_at(plain.space.nodes) < 0
            own.require(not lacking.any(), "over a base that is open wherever the grid is")
        own["levels"].array("int32", size)
        own["levels"].within(0, INT32_MAX)
        for half in (own["up"], own["down"]):
            via = half["via"].array("int32", adjacency.check(half, size))
            if isinstance(plain.space, GridRecord) and not subgoals:
                arcs = adjacency.restore(half.value)
                _check_moves(arcs, via, plain.base.nodes, plain.space)

    @classmethod
    def restore(cls, state: State, plain: AStar) -> "HierarchySearch":
        own = state["hierarchy"]
        up, down = (
            (adjacency.restore(own[way]), usable(own[way]["via"])) for way in ("up", "down")
        )
        below = state["subgoals"] and SubgoalSearch.restore(state, plain)
        return cls(
            **vars(plain), hierarchy=Hierarchy(*up, *down, usable(own["levels"])), below=below
        )


def build_hierarchy(graph: Adjacency, directed: bool, progress: bool) -> Hierarchy:
    size, tails, heads, weights = graph.size, graph.tails(), graph.heads, graph.weights
    is_hub = np.maximum(np.diff(graph.first), np.bincount(heads, minlength=size)) > HUB_DEGREE
    held = is_hub[tails] | is_hub[heads]
    levels = np.zeros(size, np.int32)
    levels[tails[held]] = levels[heads[held]] = CORE_LEVEL

    build = adjacency.from_arcs if directed else adjacency.from_edges
    rest = build(size, tails[~held], heads[~held], weights[~held])
    with progress_bar(progress, "contracting", size, "nodes") as report:
        leaving, entering = contract_graph(
            rest, adjacency.reverse(rest) if directed else rest, levels, report
        )

    unskipped = np.full(held.sum(), -1, np.int32)
    hub_arcs: list[Array] = [tails[held], heads[held], weights[held], unskipped]
    up = [np.concatenate(columns) for columns in zip(leaving, hub_arcs, strict=True)]
    outside_core = levels[entering[0]] != CORE_LEVEL
    down = [column[outside_core] for column in entering]
    return Hierarchy(*_half(size, *up), *_half(size, *down), levels)


def _half(size: int, *columns: Array) -> tuple[Adjacency, Ints]:
    order = np.argsort(columns[0], kind="stable")
    tails, heads, weights, via = (column[order] for column in columns)
    return Adjacency(adjacency.offsets(tails, size), heads, weights), via


def _check_moves(arcs: Adjacency, via: Ints, cells: Array, grid: GridRecord) -> None:
    """A path is written as moves, so a step between cells far apart would lead off the grid."""
    movement, may_hop = grid.movement, grid.network.are_irregular(cells)
    cells = movement.unshifted(cells)
    strides = np.cumprod([1, *(2 * abs(cells).max(axis=0, initial=0) + 3)[:-1]])
    positions = cells @ strides
    moves = movement.unshifted(np.array([move.delta for move in movement.moves[0]])) @ strides
    steps = np.flatnonzero((via < 0) & ~(may_hop[arcs.heads] & may_hop[arcs.tails()]))
    if not np.isin(positions[arcs.heads[steps]] - positions[arcs.tails()[steps]], moves).all():
        raise ValueError("the hierarchy has a step between cells that are not neighbours")
