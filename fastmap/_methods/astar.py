"""A* on the whole space, as in the paper. Other methods add to it, and fall back on it."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from fastmap._base.state import Field, State
from fastmap._base.types import Ints
from fastmap._core import space_searcher
from fastmap._heuristics.heuristic_record import HeuristicRecord
from fastmap._heuristics.undirected import Undirected
from fastmap._kernels.any_angle.mesh_searcher import MeshConnector, MeshSearcher
from fastmap._kernels.graph.adjacency import Adjacency
from fastmap._kernels.jps.subgoal_graph import Subgoals
from fastmap._kernels.methods.ch_searcher import CORE_LEVEL, Hierarchy, HierarchySearcher
from fastmap._kernels.query.connectors import Connector, connector_for
from fastmap._kernels.query.searcher import VISIT_BYTES, Searcher
from fastmap._spaces import adjacency
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.space import Change, SpaceRecord


class Embeddable(NamedTuple):
    """A graph with the distances of a space, between all its nodes or between its subgoals."""

    graph: Undirected
    subgoals: Subgoals | None


def uncontracted(graph: Adjacency) -> Hierarchy:
    """A graph as a hierarchy that is all core, so that tables can search it by its links."""
    none = np.empty(0, np.int32)
    down = Adjacency(adjacency.offsets(none, graph.size), none, np.empty(0))
    via = np.full(graph.arc_count, -1, np.int32)
    return Hierarchy(graph, via, down, none, np.full(graph.size, CORE_LEVEL, np.int32))


@dataclass(eq=False)
class AStar:
    """A search method with its preprocessing. The others subclass it, and are built from one."""

    name: ClassVar[str] = "astar"

    space: SpaceRecord
    base: SpaceRecord  # the space that the heuristic was made for, perhaps before some edits
    components: Ints  # of the base's nodes

    @classmethod
    def unmet_need(cls, space: SpaceRecord) -> str | None:
        """What this method needs and the space lacks."""
        return None

    @classmethod
    def fitted(cls, heuristic: HeuristicRecord) -> HeuristicRecord:
        """A user's heuristic in the form that this method needs."""
        return heuristic.on_every_node()

    @classmethod
    def build(cls, astar: "AStar", progress: bool) -> "AStar":
        return astar

    def embeddable(self) -> Embeddable:
        """What the default heuristic is computed on."""
        return Embeddable(Undirected.of(self.space, cap_outliers=True), None)

    def searcher(self, heuristic: HeuristicRecord) -> Searcher:
        # Asking the base, not the edited space, saves sampling the cells again at every edit.
        if isinstance(self.base, GridRecord) and self.base.has_plain_cells:
            assert isinstance(self.space, GridRecord)
            self.space.network.prepare_scans()  # A* prunes successors by the bitmaps of jumps
        return space_searcher(self.space.network, heuristic, self.components)

    def connector(self, heuristic: HeuristicRecord | None, subgoals: Subgoals | None) -> Connector:
        """What joins a query's ends to a graph of some subgoals, or else of all the nodes."""
        components = None if heuristic is None else self.components
        whole = space_searcher(self.space.network, heuristic, components)
        if isinstance(whole, MeshSearcher):
            return MeshConnector(whole)
        return connector_for(whole, heuristic, subgoals)

    def hub_searcher(self, own: Searcher) -> HierarchySearcher | None:
        """What distance tables search instead of the whole space, if there is a smaller graph."""
        if not (self.space.any_angle and self.space.knows_its_arcs):
            return None
        return HierarchySearcher(self.connector(None, None), uncontracted(self.space.adjacency()))

    def edited(self, change: Change) -> "AStar | None":
        """The method for a changed space with the same base, or None if it must be built anew."""
        return AStar(change.space, self.base, self.components)

    def general(self) -> "AStar":
        """The method for queries that avoid nodes, add costs or have several goals."""
        return self

    @property
    def on_subgoals(self) -> bool:
        """Whether the nodes that it expands are subgoals."""
        return False

    @property
    def can_stop(self) -> bool:
        """Whether it serves queries with a limit on their expansions."""
        return True

    @property
    def row_effort(self) -> int:
        """About how many arcs it takes to find the distances from one node to all others."""
        return self.space.arc_ceiling

    @property
    def nbytes(self) -> int:
        """What the method adds to the space and the heuristic, with the scratch of one query."""
        searches = 2 if self.space.any_angle else 1  # one holds the goal's links
        return searches * self.space.network.node_count * VISIT_BYTES

    def describe(self) -> State:
        """The method's fields in a saved file's `search`."""
        return {}

    @classmethod
    def check(cls, search: Field, astar: "AStar") -> None:
        """Check the fields of `describe`, as read from a file."""

    @classmethod
    def restore(cls, state: State, astar: "AStar") -> "AStar":
        return astar
