"""A contraction hierarchy, over subgoals where they pay and else over the whole space."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fastmap._base.progress import ignore, progress_bar
from fastmap._base.state import INT32_MAX, Field, State, usable
from fastmap._base.types import Array, Ints
from fastmap._heuristics.heuristic_record import HeuristicRecord
from fastmap._kernels.graph.adjacency import Adjacency
from fastmap._kernels.methods.ch_build import contract_graph
from fastmap._kernels.methods.ch_searcher import CORE_LEVEL, Hierarchy, HierarchySearcher
from fastmap._kernels.query.connectors import Connector
from fastmap._kernels.query.searcher import VISIT_BYTES, Searcher
from fastmap._methods.astar import AStar
from fastmap._methods.subgoals import SubgoalSearch, subgoal_graph, subgoals_are_directed
from fastmap._spaces import adjacency
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.space import Change

# Every search and edit near a node of huge degree would read all its arcs, so it and its neighbours
# are left in the core and the kernel never sees those arcs.
BUSY_DEGREE = 1024
MAX_ROUGH = 35  # percent of the cells; with more, nearly every cell would be a subgoal
EFFORT_PER_ARC = 200  # contraction may look at this many arcs for each one that the space has
MIN_EFFORT = 2**21  # and at this many in any case, which takes some hundredths of a second
TRIAL_CORNERS = 256  # of a mesh, of which an eighth must prove removable


@dataclass(eq=False)
class FixedSearch(AStar):
    """A method for a space that stays as it is, on the smallest graph that the space has."""

    subgoal_search: SubgoalSearch | None  # set if that graph is the subgoal graph

    @classmethod
    def fitted(cls, heuristic: HeuristicRecord) -> HeuristicRecord:
        return heuristic if heuristic.decreases is None else heuristic.on_every_node()

    def hub_searcher(self, own: Searcher) -> HierarchySearcher | None:
        return own if isinstance(own, HierarchySearcher) else super().hub_searcher(own)

    def general(self) -> AStar:
        return self.subgoal_search or AStar(self.space, self.base, self.components)

    @property
    def on_subgoals(self) -> bool:
        return self.subgoal_search is not None

    def edited(self, change: Change) -> None:
        return None

    def graph_connector(self, heuristic: HeuristicRecord) -> Connector:
        """What joins a query's ends to that graph."""
        subgoals = self.subgoal_search.space.subgoals if self.subgoal_search else None
        if heuristic.subgoals is not subgoals:
            heuristic = heuristic.on_every_node()
        return self.connector(heuristic, subgoals)

    def describe(self) -> State:
        return self.subgoal_search.describe() if self.subgoal_search else {}


class SmallestGraph(NamedTuple):
    """The smallest graph that has the distances of a space."""

    graph: Adjacency
    directed: bool
    subgoal_search: SubgoalSearch | None
    max_effort: int  # how many arcs contracting it may look at; 0 if that would be in vain

    @classmethod
    def of(cls, astar: AStar) -> "SmallestGraph":
        space, max_effort = astar.space, max(EFFORT_PER_ARC * astar.space.arc_ceiling, MIN_EFFORT)
        if (
            isinstance(space, GridRecord)
            and space.network.jumps_pay(MAX_ROUGH)
            and (graph := subgoal_graph(space))
        ):
            return cls(
                graph, subgoals_are_directed(space), SubgoalSearch(**vars(astar)), max_effort
            )
        graph = space.adjacency(astar.base)
        if space.any_angle and not _can_be_contracted(graph, max_effort):
            max_effort = 0
        return cls(graph, space.directed, None, max_effort)


def _can_be_contracted(graph: Adjacency, max_effort: int) -> bool:
    """Among scattered obstacles hardly a corner can, and it would take long to try them all."""
    if graph.size < 16 * TRIAL_CORNERS:
        return True
    levels = np.full(graph.size, CORE_LEVEL, np.int32)
    levels[np.random.default_rng(0).choice(graph.size, TRIAL_CORNERS, replace=False)] = 0
    contract_graph(graph, graph, levels, max_effort, 0, ignore)
    return 8 * int(np.count_nonzero(levels != CORE_LEVEL)) >= TRIAL_CORNERS


@dataclass(eq=False)
class HierarchySearch(FixedSearch):
    name = "hierarchy"

    hierarchy: Hierarchy

    @classmethod
    def build(cls, astar: AStar, progress: bool) -> "HierarchySearch":
        smallest = SmallestGraph.of(astar)
        hierarchy = build_hierarchy(smallest, 0, progress)
        return cls(**vars(astar), subgoal_search=smallest.subgoal_search, hierarchy=hierarchy)

    def searcher(self, heuristic: HeuristicRecord) -> Searcher:
        # A hierarchy cannot keep paths taut, so one that is all core would only slow a search.
        if self.space.any_angle and (self.hierarchy.levels == CORE_LEVEL).all():
            return self.general().searcher(heuristic)
        return HierarchySearcher(self.graph_connector(heuristic), self.hierarchy)

    @cached_property
    def row_effort(self) -> int:
        up = self.hierarchy.up
        return 2 * int(np.diff(up.first)[self.hierarchy.levels == CORE_LEVEL].sum())

    @property
    def nbytes(self) -> int:
        visits = VISIT_BYTES * self.hierarchy.up.size
        return (
            self.hierarchy.nbytes
            + visits
            + (self.subgoal_search.nbytes if self.subgoal_search else visits)
        )

    def describe(self) -> State:
        hierarchy = self.hierarchy
        own = {
            "levels": hierarchy.levels,
            "up": {**adjacency.describe(hierarchy.up), "via": hierarchy.up_via},
            "down": {**adjacency.describe(hierarchy.down), "via": hierarchy.down_via},
        }
        return {**super().describe(), "hierarchy": own}

    @classmethod
    def check(cls, search: Field, astar: AStar) -> None:
        own, size = search["hierarchy"], checked_size(search, astar)
        own["levels"].array("int32", size)
        own["levels"].within(0, INT32_MAX)
        for half in (own["up"], own["down"]):
            via = half["via"].array("int32", adjacency.check(half, size))
            if isinstance(astar.space, GridRecord) and not search["subgoals"]:
                arcs = adjacency.restore(half.value)
                _check_moves(arcs, via, astar.base.nodes, astar.space)

    @classmethod
    def restore(cls, state: State, astar: AStar) -> "HierarchySearch":
        own = state["hierarchy"]
        up, down = (
            (adjacency.restore(own[way]), usable(own[way]["via"])) for way in ("up", "down")
        )
        subgoal_search = state["subgoals"] and SubgoalSearch.restore(state, astar)
        hierarchy = Hierarchy(*up, *down, usable(own["levels"]))
        return cls(**vars(astar), subgoal_search=subgoal_search, hierarchy=hierarchy)


def checked_size(search: Field, astar: AStar) -> int:
    """The number of nodes in a saved finder's smallest graph."""
    if isinstance(astar.space, GridRecord) and astar.base is not astar.space:
        lacking = astar.base.network.nodes_at(astar.space.nodes) < 0
        search.require(not lacking.any(), "over a base that is open wherever the grid is")
    return len(search["subgoals"]["cells"].value) if search["subgoals"] else astar.base.size


def build_hierarchy(smallest: SmallestGraph, core_size: int, progress: bool) -> Hierarchy:
    """Contract a graph until `core_size` nodes are left, or until that ceases to pay."""
    graph, directed, _, max_effort = smallest
    size, tails, heads, weights = graph.size, graph.tails(), graph.heads, graph.weights
    is_busy = np.maximum(np.diff(graph.first), np.bincount(heads, minlength=size)) > BUSY_DEGREE
    at_busy = is_busy[tails] | is_busy[heads]
    levels = np.full(size, 0 if max_effort else CORE_LEVEL, np.int32)
    levels[tails[at_busy]] = levels[heads[at_busy]] = CORE_LEVEL

    build = adjacency.from_arcs if directed else adjacency.from_edges
    rest = build(size, tails[~at_busy], heads[~at_busy], weights[~at_busy])
    with progress_bar(progress, "contracting", size, "nodes") as report:
        backwards = adjacency.reverse(rest) if directed else rest
        leaving, entering = contract_graph(rest, backwards, levels, max_effort, core_size, report)

    unskipped = np.full(at_busy.sum(), -1, np.int32)
    busy_arcs: list[Array] = [tails[at_busy], heads[at_busy], weights[at_busy], unskipped]
    up = [np.concatenate(columns) for columns in zip(leaving, busy_arcs, strict=True)]
    outside_core = levels[entering[0]] != CORE_LEVEL
    down = [column[outside_core] for column in entering]
    return Hierarchy(*_half(size, *up), *_half(size, *down), levels)


def _half(size: int, *columns: Array) -> tuple[Adjacency, Ints]:
    """The upward or downward arcs and their skipped nodes, from columns in any order."""
    order = np.argsort(columns[0], kind="stable")
    tails, heads, weights, via = (column[order] for column in columns)
    return Adjacency(adjacency.offsets(tails, size), heads, weights), via


def _check_moves(arcs: Adjacency, via: Ints, cells: Array, grid: GridRecord) -> None:
    """Refuse a saved hierarchy with an original arc, not a shortcut, that is no move of the grid.

    Such an arc could not crash a query, but would appear in its path. A *hop*, through a portal or
    across a wrapped border, may join any two irregular cells.
    """
    movement, may_hop = grid.movement, grid.network.are_irregular(cells)
    cells = movement.unshifted(cells)
    strides = np.cumprod([1, *(2 * abs(cells).max(axis=0, initial=0) + 3)[:-1]])
    positions = cells @ strides
    moves = movement.unshifted(np.array([move.delta for move in movement.moves[0]])) @ strides
    steps = np.flatnonzero((via < 0) & ~(may_hop[arcs.heads] & may_hop[arcs.tails()]))
    if not np.isin(positions[arcs.heads[steps]] - positions[arcs.tails()[steps]], moves).all():
        raise ValueError("the hierarchy has a step between cells that are not neighbours")
