"""Hub labels on the smallest graph of a space or, where those grow large, on a hierarchy's core."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fastmap._base.progress import progress_bar
from fastmap._base.state import Field, State, usable
from fastmap._base.types import Array
from fastmap._heuristics.heuristic_record import HeuristicRecord
from fastmap._kernels.graph.adjacency import Adjacency
from fastmap._kernels.methods.ch_searcher import CORE_LEVEL, Hierarchy
from fastmap._kernels.methods.labels_searcher import Labels, LabelSearcher
from fastmap._kernels.query.searcher import Searcher
from fastmap._methods.astar import AStar
from fastmap._methods.hierarchy import (
    FixedSearch,
    HierarchySearch,
    SmallestGraph,
    build_hierarchy,
    checked_size,
)
from fastmap._methods.labelling import TooLarge, build_labels
from fastmap._methods.subgoals import SubgoalSearch
from fastmap._spaces import adjacency

CORE_MARGIN = 0.75  # aim for a smaller core, since its labels are longer than the average
EFFORT_FACTOR = 10  # contraction is worth this much more effort where it makes room for labels
OVERSHOOT = 3  # a core may take this many times the limit, since the alternative is no labels


def max_entries(size: int) -> int:
    """The limit in each direction. Its constant lets a city or a large level be labelled whole."""
    return min(2**22 + 16 * size, 2**28)


@dataclass(eq=False)
class LabelSearch(FixedSearch):
    name = "labels"

    contracted: HierarchySearch | None  # whose core has the labels
    labels: tuple[Labels, Labels] | None  # to hubs and from them; None if even those were too large

    @classmethod
    def build(cls, astar: AStar, progress: bool) -> "LabelSearch":
        smallest, contracted, labels = SmallestGraph.of(astar), None, None
        graph, directed, subgoal_search, max_effort = smallest
        smallest = smallest._replace(max_effort=EFFORT_FACTOR * max_effort)
        limit, core_sizes = max_entries(graph.size), []
        try:
            labels = _labelled(graph, directed, np.arange(graph.size), limit, progress)
        except TooLarge as whole:
            core_sizes = [int(CORE_MARGIN * graph.size * limit / whole.entries), 0]
        for core_size in core_sizes:
            hierarchy = build_hierarchy(smallest, core_size, progress)
            contracted = HierarchySearch(
                **vars(astar), subgoal_search=subgoal_search, hierarchy=hierarchy
            )
            arcs, nodes = _core_of(hierarchy)
            if astar.space.any_angle and len(nodes) == graph.size:
                break  # scattered obstacles, whose labels are far past any limit
            with suppress(TooLarge):
                labels = _labelled(arcs, directed, nodes, OVERSHOOT * limit, progress)
            if labels or len(nodes) > core_size:  # it could be contracted no further
                break
        return cls(
            **vars(astar), subgoal_search=subgoal_search, contracted=contracted, labels=labels
        )

    def searcher(self, heuristic: HeuristicRecord) -> Searcher:
        if self.labels is None:
            assert self.contracted is not None
            return self.contracted.searcher(heuristic)
        hierarchy = self.contracted.hierarchy if self.contracted else None
        return LabelSearcher(self.graph_connector(heuristic), hierarchy, *self.labels)

    @property
    def can_stop(self) -> bool:
        return self.labels is None

    @property
    def row_effort(self) -> int:
        return self.contracted.row_effort if self.contracted and not self.labels else 0

    @property
    def nbytes(self) -> int:
        own = sum(half.nbytes for half in set(self.labels or ()))
        scratch = 8 * self.labels[0].entries.size if self.labels else 0
        return own + scratch + (self.contracted or self.general()).nbytes

    def describe(self) -> State:
        leaving, entering = self.labels or (None, None)
        own = {
            "leaving": leaving and _describe(leaving),
            "entering": None if entering is leaving else entering and _describe(entering),
        }
        rest = self.contracted.describe() if self.contracted else super().describe()
        return {**rest, "labels": own}

    @classmethod
    def check(cls, search: Field, astar: AStar) -> None:
        own, size = search["labels"], checked_size(search, astar)
        own.require(search["hierarchy"] or own["leaving"], "filled where there is no hierarchy")
        for half in filter(None, (own["leaving"], own["entering"])):
            half["positions"].array("int32", adjacency.check(half, size))
            half["twigs"].array("int32", None, 2)

    @classmethod
    def restore(cls, state: State, astar: AStar) -> "LabelSearch":
        leaving, entering = (
            half and _restore(half) for half in map(state["labels"].get, ("leaving", "entering"))
        )
        contracted = state["hierarchy"] and HierarchySearch.restore(state, astar)
        if contracted:
            subgoal_search = contracted.subgoal_search
        else:
            subgoal_search = state["subgoals"] and SubgoalSearch.restore(state, astar)
        labels = leaving and (leaving, entering or leaving)
        return cls(
            **vars(astar), subgoal_search=subgoal_search, contracted=contracted, labels=labels
        )


def _labelled(
    graph: Adjacency, directed: bool, nodes: Array, limit: int, progress: bool
) -> tuple[Labels, Labels]:
    with progress_bar(progress, "labelling", len(nodes), "hubs") as report:
        return build_labels(graph, directed, nodes.astype(np.int32), limit, report)


def _core_of(hierarchy: Hierarchy) -> tuple[Adjacency, Array]:
    """The arcs and the nodes of the core, which is what contraction left."""
    up, in_core = hierarchy.up, hierarchy.levels == CORE_LEVEL
    tails = up.tails()
    kept = in_core[tails]
    arcs = Adjacency(adjacency.offsets(tails[kept], up.size), up.heads[kept], up.weights[kept])
    return arcs, np.flatnonzero(in_core)


def _describe(labels: Labels) -> State:
    entries = adjacency.describe(labels.entries)
    return {**entries, "positions": labels.positions, "twigs": labels.tree_nodes}


def _restore(state: State) -> Labels:
    return Labels(adjacency.restore(state), usable(state["positions"]), usable(state["twigs"]))
