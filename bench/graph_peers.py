"""Other Python pathfinders for graphs. None has coordinates, so none can use A*."""

import math
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

import fastmap
from bench.solvers import Ready, Solver

PANDARM_LONGEST = 4e6  # it keeps distances as 32-bit counts of thousandths
ROUTINGKIT_LONGEST = 2**30


def _pandarm(matrix: Any) -> Ready:
    os.environ["OMP_NUM_THREADS"] = "1"  # read when its extension loads
    pandas, pandarm = import_module("pandas"), import_module("pandarm")
    both_ways = (matrix != matrix.T).nnz == 0
    arcs = matrix.tocoo()
    kept = (arcs.row < arcs.col) | (not both_ways)
    scale = 10 ** max(math.floor(math.log10(PANDARM_LONGEST / arcs.data.sum())), 0)
    nowhere = pandas.Series(np.zeros(matrix.shape[0]))
    tails, heads = (pandas.Series(ends[kept], dtype=np.int64) for ends in (arcs.row, arcs.col))
    weights = pandas.DataFrame({"length": scale * arcs.data[kept]})
    with _silenced():
        network = pandarm.Network(nowhere, nowhere, tails, heads, weights, both_ways, crs=4326)
    return Ready(network.shortest_path, batch=network.shortest_path_lengths, batch_unit=1 / scale)


@contextmanager
def _silenced() -> Iterator[None]:
    """Keep what C++ prints out of the report."""
    sys.stdout.flush()
    saved = os.dup(1)
    try:
        with open(os.devnull, "wb") as sink:
            os.dup2(sink.fileno(), 1)
            yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)


def _whole_arcs(matrix: Any) -> tuple[Any, Any, Any, float]:
    """Tails, heads and weights as RoutingKit takes them, and what a unit of weight is worth."""
    arcs = matrix.tocoo()
    whole = (arcs.data % 1 == 0).all()
    unit = 1.0 if whole else arcs.data.sum() / ROUTINGKIT_LONGEST
    tails, heads, weights = (
        np.rint(column).astype(np.uint32) for column in (arcs.row, arcs.col, arcs.data / unit)
    )
    return tails, heads, weights, unit


def _ch_router(matrix: Any) -> Ready:
    router = import_module("ch_router")
    *arcs, unit = _whole_arcs(matrix)
    query = router.CHQuery(router.ContractionHierarchy.build(matrix.shape[0], *arcs))

    def path(start: int, goal: int) -> Any:
        return query.reset().add_source(start).add_target(goal).run().get_node_path()

    def batch(starts: Any, goals: Any) -> list[int]:
        pairs = zip(starts.tolist(), goals.tolist(), strict=True)
        return [query.reset().add_source(a).add_target(b).run().get_distance() for a, b in pairs]

    return Ready(path, batch=batch, batch_unit=unit)


def _metis_order(matrix: Any, tails: list[int], heads: list[int]) -> list[int]:
    pymetis = import_module("pymetis")
    links = sparse.csr_array(
        (np.ones(2 * len(tails)), (tails + heads, heads + tails)), matrix.shape
    )
    return list(pymetis.nested_dissection(pymetis.CSRAdjacency(links.indptr, links.indices))[0])


def _inertial_order(matrix: Any, tails: list[int], heads: list[int]) -> list[int]:
    """The networks come with no coordinates, so it gets those of a FastMap embedding."""
    coords = fastmap.embed(fastmap.Graph.from_scipy(matrix), 2).coords
    across, along = (90 * coords / coords.max())[:, [0, -1]].T.tolist()
    order = import_module("routingkit_cch").compute_order_inertial
    return list(order(matrix.shape[0], tails, heads, across, along))


def _cch(order: Callable[..., list[int]], matrix: Any) -> Ready:
    cch = import_module("routingkit_cch")
    *arcs, unit = _whole_arcs(matrix)
    tails, heads, weights = (column.tolist() for column in arcs)
    shortcuts = cch.CCH(order(matrix, tails, heads), tails, heads, True)
    run = cch.CCHQuery(cch.CCHMetric(shortcuts, weights)).run

    def batch(starts: Any, goals: Any) -> list[int]:
        return [run(a, b).distance for a, b in zip(starts.tolist(), goals.tolist(), strict=True)]

    return Ready(lambda start, goal: run(start, goal).node_path, batch=batch, batch_unit=unit)


def _weighted_arcs(matrix: Any) -> list[tuple[int, int, float]]:
    arcs = matrix.tocoo()
    return list(zip(arcs.row.tolist(), arcs.col.tolist(), arcs.data.tolist(), strict=True))


def _igraph(matrix: Any) -> Ready:
    arcs = matrix.tocoo()
    ends = np.stack([arcs.row, arcs.col], axis=1).tolist()
    graph = import_module("igraph").Graph(matrix.shape[0], ends, directed=True)
    weights = arcs.data.tolist()
    return Ready(graph.get_shortest_path, lambda start, goal: (start, goal, weights))


def _rustworkx(matrix: Any) -> Ready:
    rustworkx = import_module("rustworkx")
    graph = rustworkx.PyDiGraph()
    graph.add_nodes_from(range(matrix.shape[0]))
    graph.add_edges_from(_weighted_arcs(matrix))
    return Ready(
        rustworkx.digraph_dijkstra_shortest_paths,
        lambda start, goal: (graph, start, goal, float),
        lambda paths, start: list(next(iter(paths.values()), [start])),
    )


def _scipy(matrix: Any) -> Ready:
    own = matrix.copy()

    def find(start: int, goal: int) -> list[int]:
        _, parents = dijkstra(own, indices=start, return_predecessors=True)
        nodes = [goal]
        while (parent := parents[nodes[-1]]) >= 0:
            nodes.append(parent)
        return nodes[::-1]

    return Ready(find)


def _networkx(matrix: Any) -> Ready:
    networkx = import_module("networkx")
    graph = networkx.DiGraph()
    graph.add_weighted_edges_from(_weighted_arcs(matrix))
    return Ready(
        networkx.bidirectional_dijkstra,
        lambda start, goal: (graph, start, goal),
        lambda answer, start: answer[1],
    )


PANDARM = Solver(
    "pandarm",
    {"shortest_path": _pandarm},
    "it rounds weights to thousandths, so small ones are scaled up; single calls pay for pandas",
    preprocesses=True,
    slow=True,
)
ROAD_PEERS = [
    PANDARM,
    Solver(
        "ch-router", {"CHQuery": _ch_router}, "weights are rounded to 30 bits", preprocesses=True
    ),
    Solver(
        "routingkit-cch",
        {
            "METIS order": partial(_cch, _metis_order),
            "inertial order": partial(_cch, _inertial_order),
        },
        "weights are rounded to 30 bits",
        needs=("pymetis",),
        preprocesses=True,
    ),
]
GRAPH_PEERS = [
    *ROAD_PEERS,
    Solver("igraph", {"get_shortest_path": _igraph}, slow=True),
    Solver("rustworkx", {"dijkstra_shortest_paths": _rustworkx}, slow=True),
    Solver("scipy", {"dijkstra": _scipy}, "it cannot stop at the goal", slow=True),
    Solver("networkx", {"bidirectional_dijkstra": _networkx}, slow=True),
]
