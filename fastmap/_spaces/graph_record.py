"""What a `Graph` holds."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fastmap._base.checks import first_invalid, real_array
from fastmap._base.limits import check_limit
from fastmap._base.state import LARGEST, Field, State, usable
from fastmap._base.types import Array, Ints, Nodes
from fastmap._kernels.adjacency import Adjacency
from fastmap._spaces import adjacency
from fastmap._spaces.ids import Directory
from fastmap._spaces.space import SpaceRecord


@dataclass(frozen=True, eq=False, repr=False)
class GraphRecord(SpaceRecord):
    network: Adjacency
    directory: Directory
    one_way: bool

    @classmethod
    def of(
        cls, ids: Array, tails: Ints, heads: Ints, weights: ArrayLike | None, directed: bool
    ) -> "GraphRecord":
        """From edges between positions in `ids`."""
        check_limit("nodes", len(ids))
        check_limit("edges", len(tails))
        values = np.ones(len(tails)) if weights is None else real_array("weights", weights)
        if not tails.shape == heads.shape == values.shape:
            raise ValueError(
                f"tails, heads and weights must have the same length, not {len(tails)}, "
                f"{len(heads)} and {len(values) if values.ndim == 1 else values.shape}"
            )
        if (edge := first_invalid(values)) is not None:
            tail, head = ids[[tails[edge], heads[edge]]].tolist()
            raise ValueError(
                f"edge ({tail!r}, {head!r}) weighs {values[edge]}; "
                "a weight cannot be negative or NaN"
            )
        build = adjacency.from_arcs if directed else adjacency.from_edges
        network = build(len(ids), tails, heads, values.astype(np.float64))
        return cls(network, Directory(ids), directed)

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"<Graph {kind}, {self.size:,} nodes, {self.edge_count:,} edges>"

    @property
    def nodes(self) -> Array:
        return self.directory.ids

    @property
    def directed(self) -> bool:
        return self.one_way

    @cached_property
    def reverse(self) -> Adjacency:
        return adjacency.reverse(self.network) if self.directed else self.network

    def adjacency(self, base: SpaceRecord | None = None) -> Adjacency:
        return self.network

    def undirected(self) -> Adjacency:
        arcs = self.network
        if self.directed:
            return adjacency.from_edges(arcs.size, arcs.tails(), arcs.heads, arcs.weights)
        return Adjacency(arcs.first, arcs.heads, arcs.weights.copy())

    def same_as(self, other: SpaceRecord) -> bool:
        return other is self or (
            isinstance(other, GraphRecord)
            and adjacency.equal(self.network, other.network)
            and self.nodes.tolist() == other.nodes.tolist()
        )

    def places_of(self, numbers: Ints) -> Ints:
        return numbers

    def places(self, nodes: Nodes) -> Ints:
        return self.directory.numbers(nodes)

    def describe(self) -> State:
        arcs = adjacency.describe(self.network)
        return {"kind": "graph", "directed": self.directed, "ids": self.nodes, "arcs": arcs}

    @classmethod
    def check(cls, graph: Field) -> None:
        directed, ids = graph["directed"].choice(False, True), graph["ids"].value
        boxed = isinstance(ids, np.ndarray) and ids.dtype == object
        size = len(graph["ids"].array("object" if boxed else "int64", None))
        check_limit("nodes", size)
        count = adjacency.check(graph["arcs"], size)
        check_limit("edges", count if directed else count // 2)
        graph["arcs"]["weights"].within(0, LARGEST)
        if (boxed or not (ids[1:] > ids[:-1]).all()) and len(set(ids.tolist())) != size:
            raise ValueError("two nodes have the same id")
        # Embedding relies on reaching all of a component from any node, which this ensures.
        arcs = adjacency.restore(graph["arcs"].value)
        if not directed and not np.array_equal(
            np.bincount(arcs.heads, minlength=size), np.diff(arcs.first)
        ):
            raise ValueError("an undirected edge lacks its way back")

    @classmethod
    def restore(cls, state: State) -> "GraphRecord":
        ids = Directory(usable(state["ids"]))
        return cls(adjacency.restore(state["arcs"]), ids, state["directed"])
