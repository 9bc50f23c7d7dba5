"""What grids and graphs have in common."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fastmap._base.extras import require
from fastmap._base.faces import Face, record_of
from fastmap._base.state import Field, State
from fastmap._base.types import Array, Floats, Ints, Nodes
from fastmap._kernels.networks import Adjacency, Lattice


class Grain(NamedTuple):
    """What is known of the weights that tells equal costs from unequal (see _kernels/order.pxd)."""

    size: float  # all weights are multiples of it; 0 if no such number was found
    diagonal: bool  # or are such multiples times sqrt(2)
    lightest: float


def common_measure(values: Floats | None, lightest: float) -> float:
    """A number of which all the values are multiples, or 0. None stands for equal values."""
    if not 1e-100 < lightest < 1e100:
        return 0.0
    if values is None:
        return lightest
    for size in (lightest, 1.0, 1 / 64):
        with np.errstate(over="ignore"):
            multiples = values / size
        if size <= lightest and (multiples == np.floor(multiples)).all():
            return size
    return 0.0


class SpaceRecord(ABC):
    """What a space holds. A *place* is a grid's cell or a graph's node number."""

    network: Lattice | Adjacency

    @property
    def size(self) -> int:
        return self.network.size

    @property
    def edge_count(self) -> int:
        return self.network.arc_count // (1 if self.directed else 2)

    @cached_property
    def components(self) -> tuple[Ints, int]:
        """Each node's component, ignoring direction, and how many there are."""
        return self.network.components()

    @property
    @abstractmethod
    def nodes(self) -> Array: ...

    @property
    @abstractmethod
    def directed(self) -> bool: ...

    @property
    @abstractmethod
    def grain(self) -> Grain: ...

    @abstractmethod
    def numbered_as(self, base: "SpaceRecord") -> Lattice | Adjacency:
        """The network with the node numbers of a space that has all its nodes, to share a bound."""

    @abstractmethod
    def adjacency(self) -> Adjacency:
        """Every arc with its weight."""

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
    def describe(self) -> State: ...

    @classmethod
    @abstractmethod
    def check(cls, space: Field) -> None: ...

    @classmethod
    @abstractmethod
    def restore(cls, state: State) -> "SpaceRecord": ...

    def __reduce__(self) -> tuple[Any, ...]:
        return self.restore, (self.describe(),)


class Space(Face[SpaceRecord]):
    """Somewhere to find paths: a `Grid` or a `Graph`."""

    @property
    def nodes(self) -> Array:
        """The open cells in row-major order, or the node ids. Per-node arrays follow this order."""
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

    def to_scipy(self) -> Any:
        """The weights as a SciPy CSR array. A stored zero is an edge."""
        sparse = require("scipy.sparse", "scipy")
        arcs = self._record.adjacency()
        index = np.int32 if arcs.arc_count < 2**31 else np.int64
        matrix = sparse.csr_array(
            (arcs.weights.copy(), arcs.heads.astype(index), arcs.first.astype(index)),
            shape=(arcs.size, arcs.size),
        )
        matrix.sort_indices()
        return matrix


def space_record(space: object) -> SpaceRecord:
    if not isinstance(space, Space):
        raise TypeError(
            f"expected a Grid or a Graph, not {type(space).__name__}; "
            "wrap an array in fastmap.Grid, or read a file with fastmap.load"
        )
    return record_of(space)
