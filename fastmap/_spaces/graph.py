"""Weighted graphs, directed or not."""

from collections.abc import Hashable, Iterable, Sized
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastmap._base.checks import REALS, flag, real_array
from fastmap._base.errors import warn
from fastmap._base.extras import require
from fastmap._base.facades import facade_of
from fastmap._base.limits import check_limit
from fastmap._spaces import adjacency
from fastmap._spaces.graph_record import GraphRecord
from fastmap._spaces.ids import id_array, number_ids
from fastmap._spaces.space import Space


class Graph(Space):
    """Nodes with any hashable ids, joined by edges that weigh at least 0.

    Zero is an edge and inf is none. Parallel edges keep the lightest, and loops are ignored.
    Make one with `from_edges`, `from_scipy`, `from_networkx` or `fastmap.load`.
    """

    _record: GraphRecord

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError("use Graph.from_edges, Graph.from_scipy or Graph.from_networkx")

    @classmethod
    def from_edges(
        cls,
        tails: Iterable[Hashable],
        heads: Iterable[Hashable],
        weights: ArrayLike | None = None,
        *,
        directed: bool = False,
        nodes: Iterable[Hashable] | None = None,
    ) -> "Graph":
        """A graph from each edge's two ends and its weight (1 by default).

        `nodes` adds isolated ones.

        >>> Graph.from_edges(["inn", "mill"], ["mill", "ford"], [2, 3.5])
        <Graph undirected, 3 nodes, 2 edges>
        """
        given = (() if nodes is None else nodes, tails, heads)
        for limit, column in zip(("nodes", "edges", "edges"), given, strict=True):
            check_limit(limit, len(column) if isinstance(column, Sized) else 0)
        ids, (_, tail_numbers, head_numbers) = number_ids(*map(id_array, given))
        directed = flag("directed", directed)
        return facade_of(cls, GraphRecord.of(ids, tail_numbers, head_numbers, weights, directed))

    @classmethod
    def from_scipy(cls, matrix: Any, *, directed: bool | None = None) -> "Graph":
        """A graph on nodes 0 to n - 1 from a square matrix, directed if that is not symmetric.

        As in SciPy, every stored entry of a sparse matrix and every unmasked one of a masked array
        is an edge, zeros too. In a plain array, and among the blocks or diagonals that BSR and DIA
        pad with zeros, zero is no edge. Of repeated entries the lightest counts, where SciPy would
        add them up.
        """
        is_sparse = require("scipy.sparse", "scipy").issparse(matrix)
        values = matrix if is_sparse else real_array("matrix", matrix)
        if len(values.shape) != 2 or values.shape[0] != values.shape[1]:
            raise ValueError(f"the matrix must be square, but has shape {values.shape}")
        check_limit("nodes", values.shape[0])
        if is_sparse:
            entries = matrix.tocoo()
            tails, heads, weights = entries.row, entries.col, entries.data
            if matrix.format == "dia" or (matrix.format == "bsr" and matrix.blocksize != (1, 1)):
                tails, heads, weights = (part[weights != 0] for part in (tails, heads, weights))
        else:
            masked = isinstance(matrix, np.ma.MaskedArray)
            tails, heads = np.nonzero(values != (np.inf if masked else 0))
            weights = values[tails, heads]
        ids = np.arange(values.shape[0], dtype=np.int64)
        one_way = directed is None or flag("directed", directed)
        graph = GraphRecord.of(ids, tails, heads, weights, one_way)
        if directed is None and adjacency.equal(graph.network, graph.reverse):
            graph = replace(graph, one_way=False)
        return facade_of(cls, graph)

    @classmethod
    def from_networkx(cls, graph: Any, weight: Hashable = "weight") -> "Graph":
        """A graph from any networkx graph.

        As in networkx, an edge whose `weight` is None is no edge, and one that lacks it weighs 1.
        That warns if any edge has a number that could be meant; `weight=None` makes each weigh 1.
        """
        if not hasattr(graph, "is_directed"):
            raise TypeError(f"expected a networkx graph, not {type(graph).__name__}")
        numbers = {node: number for number, node in enumerate(graph)}
        edges = list(graph.edges(data=True))
        if callable(weight):
            raise TypeError("weight must name an edge attribute; functions are not supported")
        if weight not in ("weight", None) and edges and not any(weight in e[2] for e in edges):
            raise ValueError(f"no edge has an attribute {weight!r}")
        tails, heads = (np.array([numbers[e[end]] for e in edges], np.int32) for end in (0, 1))
        weights = [attributes.get(weight, 1) for _, _, attributes in edges]
        weights = [np.inf if value is None else value for value in weights]
        record = GraphRecord.of(id_array(numbers), tails, heads, weights, graph.is_directed())
        if weight is not None:
            _warn_of_missing_weights([attributes for _, _, attributes in edges], weight)
        return facade_of(cls, record)


def _warn_of_missing_weights(edges: list[dict[Hashable, Any]], weight: Hashable) -> None:
    if not (lacking := sum(weight not in edge for edge in edges)):
        return
    found = {name: None for edge in edges for name in edge if _is_amount(edge[name])}
    advice = "give them one, or pass weight=None to weigh all edges 1"
    if found.keys() - {weight}:
        names = ", ".join(map(repr, list(found)[:30]))
        advice = f"edges have {names}: name one with weight=, or pass weight=None"
    if found:
        warn(f"{lacking:,} of {len(edges):,} edges have no {weight!r}, and weigh 1; {advice}")


def _is_amount(value: object) -> bool:
    """Numbers that were read from a file may still be text."""
    if isinstance(value, str):
        return value.replace(".", "", 1).isdecimal()
    return isinstance(value, REALS) and not isinstance(value, bool | np.bool_)
