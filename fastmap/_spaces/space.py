"""What every kind of space has in common.

Callers ask a `SpaceRecord` what it can do, and never take it that what is no grid is a graph.
Layers that a record cannot know about, such as drawing, look its kind up in a `ByKind`.
"""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from fastmap._base.extras import require
from fastmap._base.facades import Facade, record_of
from fastmap._base.state import Field, State
from fastmap._base.types import Array, Floats, Ints, Node, Nodes
from fastmap._kernels.graph.adjacency import Adjacency
from fastmap._kernels.grid.gridmap import GridMap
from fastmap._kernels.paths.path import Path
from fastmap._kernels.search.network import find_components
from fastmap._spaces.movement import Movement

T = TypeVar("T")


class ByKind(dict[str, T]):
    """Something for each `SpaceRecord.kind`."""

    def __missing__(self, kind: str) -> T:
        raise NotImplementedError(f"this handles a {' or a '.join(self)}, but not a {kind}")


class Change(NamedTuple):
    """The result of an edit."""

    space: "SpaceRecord"  # as it is now, sharing with the old one all that the edit left alone
    places: Ints  # the cells that differ, or the edges as pairs of nodes
    costs: Floats  # theirs now, with inf for none


class SpaceRecord(ABC):
    """What a space holds.

    A node has three forms. Users give a cell or an id. Kernels take a *place*, which is a checked
    cell or a graph's node number. Searches use its index in the `network`. On a mesh, users give
    any point, and its place says where that lies.
    """

    kind: ClassVar[str]  # as saved files and the command line name it
    # Whether users name a node by coordinates, and not by an id.
    # They are a tuple for one node and a row of an array for many, and may lie in a wall.
    has_coordinates: ClassVar[bool]
    unsupported_options: ClassVar[dict[str, str]]  # of queries, each with its error message
    min_valid_cost: ClassVar[float]  # of what an edit sets: a cell's cost, an edge's weight
    # Whether paths go at any angle. The network is then a visibility graph, and a query's ends lie
    # between its nodes.
    any_angle: ClassVar[bool] = False

    network: GridMap | Adjacency
    movement: Movement | None  # the rules of a grid's steps, or None where there are none
    edited: bool  # whether `updated` made it

    @property
    def size(self) -> int:
        return self.network.size

    @cached_property
    def arc_count(self) -> int:
        return self.network.arc_count

    @property
    def arc_ceiling(self) -> int:
        """About as many arcs or more, without the pass that counting a grid's would take."""
        return self.arc_count

    @property
    def edge_count(self) -> int:
        return self.arc_count // (1 if self.directed else 2)

    @property
    def knows_its_arcs(self) -> bool:
        """Whether `adjacency` can list them. If not, each search has to find those it needs."""
        return True

    @property
    def nbytes(self) -> int:
        """What it holds besides its network."""
        return 0

    @property
    def oldest_format(self) -> int:
        """The oldest format of saved files that is still written and can hold it."""
        return 2

    @cached_property
    def components(self) -> tuple[Ints, int]:
        """Each node's component, ignoring direction, and how many there are."""
        return find_components(self.network, self.network)

    @property
    def cheapest(self) -> float:
        """A lower bound on what a step costs for each unit of its length."""
        return 0.0

    @property
    def octile_axes(self) -> int:
        """How many axes one step may change, or 0 if the space has no octile distance."""
        return 0

    @property
    def longest_link(self) -> float:
        """At least the cost of any link from a place to a subgoal or a corner."""
        return 0.0

    @property
    def step_rules(self) -> tuple[object, ...]:
        """All that decides its steps, besides what an edit can change."""
        return (self.directed,)

    def require_steps(self, call: str) -> None:  # noqa: B027
        """Refuse a call that goes from node to node, if the space's paths do not."""

    def shaped(self, by_node: Array) -> Array:
        """An array with an item for each of the network's nodes, as users index it."""
        return by_node

    @property
    @abstractmethod
    def nodes(self) -> Array: ...

    @property
    @abstractmethod
    def directed(self) -> bool: ...

    @property
    @abstractmethod
    def reverse(self) -> GridMap | Adjacency:
        """The network to give a search that runs backwards."""

    @property
    @abstractmethod
    def edit_columns(self) -> int:
        """How many integers name each of the places of a `Change`."""

    @abstractmethod
    def changed(self, where: Any, costs: ArrayLike) -> Change:
        """Check the arguments of `PathFinder.updated`, and apply them to a copy."""

    @abstractmethod
    def changed_at(self, places: Ints, costs: Floats) -> Change:
        """The same for cells or edges that are already checked."""

    @abstractmethod
    def flattened(self) -> "SpaceRecord":
        """The same space with its edits folded in, as work on the whole of it needs."""

    @abstractmethod
    def costs_at(self, places: Ints) -> Floats:
        """The costs of some cells, or of edges as pairs of nodes, with inf where there is none."""

    @abstractmethod
    def costs_along(self, places: Ints) -> Floats:
        """The cost so far at each place of a route, with inf from its first illegal step."""

    @abstractmethod
    def costs_no_more_than(self, other: "SpaceRecord") -> bool:
        """Whether it has every node and step of another, at no higher cost."""

    @abstractmethod
    def adjacency(self, base: "SpaceRecord | None" = None) -> Adjacency:
        """Every arc with its weight, between the nodes of a `base` that has all of this space's."""

    @abstractmethod
    def undirected(self) -> Adjacency:
        """Each edge at its lighter direction, with weights that the caller may change."""

    @abstractmethod
    def same_as(self, other: "SpaceRecord") -> bool:
        """Whether both have the same nodes and weights."""

    @abstractmethod
    def places_of(self, numbers: Ints) -> Ints:
        """The places of the nodes with these numbers."""

    @abstractmethod
    def places(self, nodes: Nodes) -> Ints:
        """Check many nodes as a user gave them, and convert them to places."""

    @abstractmethod
    def node_at(self, node: Node) -> int:
        """Check one node as a user gave it, and find it in the network. A wall gives -1."""

    @abstractmethod
    def named(self, nodes: Ints) -> Array:
        """Some of the network's nodes as users name them."""

    @abstractmethod
    def describe(self, base: "SpaceRecord | None" = None) -> State:
        """`base` is the space that a heuristic was made for, if it is another."""

    @classmethod
    @abstractmethod
    def check(cls, space: Field) -> None: ...

    @classmethod
    @abstractmethod
    def restore(cls, state: State, edited: bool = False) -> "SpaceRecord": ...

    @abstractmethod
    def restore_base(self, state: State) -> "SpaceRecord":
        """From the `base` of this space's state."""

    def __reduce__(self) -> tuple[Any, ...]:
        return self.restore, (self.describe(), self.edited)


class Space(Facade[SpaceRecord]):
    """Somewhere to find paths: a `Grid`, a `Graph` or a `NavMesh`."""

    @property
    def nodes(self) -> Array:
        """The open cells in row-major order, the node ids, or the corners of a mesh.

        Per-node arrays follow this order.
        """
        return self._record.nodes.view()

    @property
    def directed(self) -> bool:
        """Whether a step may cost more one way than the other."""
        return self._record.directed

    @property
    def num_nodes(self) -> int:
        return self._record.size

    @property
    def num_edges(self) -> int:
        """The number of edges. An undirected one counts once."""
        return self._record.edge_count

    def costs_along(self, nodes: Nodes) -> Floats:
        """The cost so far at each node of a path or any sequence of nodes, starting at 0.

        It is inf from the first step that this space does not allow.

        >>> from fastmap import Grid
        >>> Grid([[1, 3, 0, 1]]).costs_along([(0, 0), (0, 1), (0, 2), (0, 3)])
        array([ 0.,  2., inf, inf])
        """
        record = self._record
        return record.costs_along(record.places(nodes.nodes if type(nodes) is Path else nodes))

    def to_scipy(self) -> Any:
        """The weights as a SciPy CSR array. A stored zero is an edge."""
        sparse = require("scipy.sparse", "scipy")
        arcs = self._record.flattened().adjacency()
        index = np.int32 if arcs.arc_count < 2**31 else np.int64
        matrix = sparse.csr_array(
            (arcs.weights.copy(), arcs.heads.astype(index), arcs.first.astype(index)),
            shape=(arcs.size, arcs.size),
        )
        matrix.sort_indices()
        return matrix


def space_record(space: object) -> SpaceRecord:
    if not isinstance(space, Space):
        advice = "wrap an array in fastmap.Grid, or read a file with fastmap.load"
        if hasattr(space, "is_directed"):
            advice = "convert a networkx graph with fastmap.Graph.from_networkx"
        elif hasattr(space, "tocoo"):
            advice = "convert a sparse matrix with fastmap.Graph.from_scipy"
        kind = f"{type(space).__module__.partition('.')[0]}.{type(space).__name__}"
        raise TypeError(
            f"expected a NavMesh, a Grid or a Graph, not {kind.removeprefix('builtins.')}; {advice}"
        )
    return record_of(space).flattened()
