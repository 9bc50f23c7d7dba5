"""The forms in which costs, edges, cells and ids may come."""

import math
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import fastmap
from fastmap import Graph, Grid, PathFinder

COSTS = np.array([[1, 0, 3, 1], [2, 0, 0, 100], [1, 120, 1, 1]])
READ = np.where(COSTS, COSTS, np.inf)
DTYPES = ["i1", "u1", ">i2", "<u2", "i4", ">u4", "i8", ">u8", "f2", ">f4", "f4", ">f8", "g", "O"]
LAYOUTS = {
    "C": np.ascontiguousarray,
    "Fortran": np.asfortranarray,
    "reversed": lambda array: np.flip(np.flip(array).copy()),
    "strided": lambda array: array.repeat(3, axis=-1)[..., ::3],
    "read-only": lambda array: np.broadcast_to(array, array.shape),
    "lists": lambda array: array.tolist(),
    "rows": list,
}


def edges_of(graph):
    ids, arcs = graph.nodes.tolist(), graph.to_scipy().tocoo()
    return {(ids[a], ids[b]): w for a, b, w in zip(arcs.row, arcs.col, arcs.data, strict=True)}


@pytest.mark.parametrize("dtype", DTYPES)
def test_any_dtype_and_layout_gives_the_same_space(dtype):
    expected = fastmap.find_path(COSTS, (0, 0), (0, 2))
    for layout in LAYOUTS.values():
        assert np.array_equal(Grid(layout(COSTS.astype(dtype))).costs, READ)
        assert fastmap.find_path(layout(COSTS.astype(dtype)), (0, 0), (0, 2)) == expected
        graph = Graph.from_edges(*layout(np.array([[5, 7], [7, 120], [100, 120]], dtype)))
        assert PathFinder(graph, dims=1).distance(5, 120) == 220
        matrix = layout(np.array([[0, 100], [120, 0]], dtype))
        assert edges_of(Graph.from_scipy(matrix)) == {(0, 1): 100, (1, 0): 120}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_booleans_and_voxels_in_any_layout(layout):
    for shape in [(5, 70), (3, 4, 9)]:
        is_open = np.random.default_rng(0).random(shape) > 0.3
        grid = Grid(LAYOUTS[layout](is_open))
        assert np.array_equal(grid.costs, np.where(is_open, 1, np.inf)) and grid.shape == shape
        assert np.array_equal(grid.nodes, np.argwhere(is_open))


def test_other_kinds_of_number_and_array():
    costs = [[Fraction(1, 2), Decimal(2), 10**30, np.True_, False, -0.0, math.inf]]
    assert Grid(costs).costs.tolist() == [[0.5, 2, 1e30, 1, *[math.inf] * 3]]
    assert np.array_equal(Grid(np.ma.masked_less(COSTS - (COSTS == 0), 0)).costs, READ)
    assert np.array_equal(Grid(COSTS.view(np.matrix)).costs, READ)
    assert Grid(np.array([[0, 1, 255]], np.uint8).view(bool)).costs.tolist() == [[math.inf, 1, 1]]


def test_a_masked_weight_is_no_edge():
    weights = np.ma.array([1, -2], mask=[False, True])
    assert edges_of(Graph.from_edges([0, 1], [1, 2], weights, directed=True)) == {(0, 1): 1}
    matrix = np.ma.masked_equal([[9, 0, 9], [9, 9, 2], [9, 9, 9]], 9)
    assert edges_of(Graph.from_scipy(matrix)) == {(0, 1): 0, (1, 2): 2}


@pytest.mark.parametrize(
    "form", [list, np.array, lambda cell: np.array(cell, ">u2"), lambda c: tuple(map(np.int8, c))]
)
def test_a_cell_is_any_sequence_of_integers(form):
    finder = PathFinder(Grid(COSTS))
    assert finder.path(form((0, 0)), form((0, 2))) == finder.path((0, 0), (0, 2))
    assert finder.paths([form((0, 0))], [form((0, 2))]) == [finder.path((0, 0), (0, 2))]


CELL_LISTS = {
    "tuple": tuple,
    "set": set,
    "dict": dict.fromkeys,
    "generator": iter,
    "Fortran": np.asfortranarray,
    "big-endian": lambda cells: np.array(cells, ">u8"),
    "objects": lambda cells: np.fromiter(cells, object),
    "mask": lambda cells: np.array([[(i, j) in cells for j in range(3)] for i in range(3)]),
    "path": lambda cells: fastmap.find_path(np.ones((3, 3)), *cells),
}


@pytest.mark.parametrize("form", CELL_LISTS.values(), ids=CELL_LISTS)
def test_many_cells_are_any_collection(form):
    finder, cells = PathFinder(Grid(np.ones((3, 3)), connectivity=4)), [(0, 1), (1, 1)]
    assert finder.path((0, 0), (0, 2), avoid=form(cells)).cost == 6
    assert finder.nearest((2, 1), form(cells)).cost == 1
    assert fastmap.flow_field(finder.space, form(cells)).distances[2, 2] == 2


IDS = {
    "one-based": [1, 2, 3],
    "negative": [-5, -4, -3],
    "sparse": [10**12, 7, -(10**15)],
    "extreme": [2**63 - 1, -(2**63), 1 - 2**63],
    "past int64": [2**63, 2**64 + 1, -1],
    "text": ["inn", "", "ford"],
    "digits and numbers": ["1", 1, 1.5],
    "tuples": [(0, 0), (0, 1), (1, 1)],
    "ragged tuples": [(0,), (0, 1), ()],
    "a tuple of nodes": [1, 2, (1, 2)],
    "other": [frozenset({1}), b"x", Fraction(1, 3)],
}


@pytest.mark.parametrize("nodes", IDS.values(), ids=IDS)
@pytest.mark.parametrize("source", ["edges", "networkx"])
def test_ids_come_back_as_given(nodes, source):
    a, b, c = nodes
    if source == "edges":
        graph = Graph.from_edges([a, b], [b, c])
    else:
        graph = Graph.from_networkx(nx.path_graph(nodes))
    finder = PathFinder(graph)
    for path in (
        finder.path(a, c),
        finder.paths([a], [c])[0],
        finder.nearest(a, [c]),
        fastmap.flow_field(graph, [c]).path(a),
    ):
        assert [(type(x), x) for x in path] == [(type(x), x) for x in nodes]
    assert finder.table(graph.nodes, graph.nodes).sum() == 8
    assert finder.path(a, c, avoid=[b]) is None and finder.path(a, b, avoid=[c]).cost == 1
    assert finder.nearest(a, c).cost == 2  # one node counts as a list of one


def test_ids_in_arrays():
    huge = np.array([2**64 - 1, 2**64 - 2], np.uint64)
    assert set(Graph.from_edges(huge[:1], huge[1:]).nodes.tolist()) == {2**64 - 1, 2**64 - 2}
    assert Graph.from_edges(np.array(["a"]), np.array(["bc"])).nodes.tolist() == ["a", "bc"]
    cells = Graph.from_edges(np.array([[0, 0]]), np.array([[0, 1]]))
    assert PathFinder(cells).distances(np.array([[0, 0]]), [(0, 1)]).tolist() == [1]
    finder = PathFinder(Graph.from_edges(np.array([1.0, 2.0]), [2, 3]))
    assert finder.space.nodes.dtype == np.int64
    assert finder.distance(np.int8(1), 3.0) == finder.nearest(1, np.array(3)).cost == 2


def test_dates_as_ids_stay_dates():
    days = np.array(["2024-01-01", "2024-01-02"], "datetime64[ns]")
    finder = PathFinder(Graph.from_edges(days[:1], days[1:]))
    assert list(finder.path(days[0], days[1])) == list(days)
    assert finder.distances(days, days[::-1]).tolist() == [1, 1]


def test_zero_is_an_edge_and_inf_and_loops_are_none():
    graph = Graph.from_edges([0, 1, 2, 3], [1, 2, 2, 0], [0, math.inf, 1, 4], nodes=[9, 0, 9])
    assert edges_of(graph) == {(0, 1): 0, (1, 0): 0, (0, 3): 4, (3, 0): 4}
    assert (graph.nodes.tolist(), graph.num_edges) == ([0, 1, 2, 3, 9], 2)


@pytest.mark.parametrize("kind", ["csr", "csc", "coo", "lil", "dok", "bsr", "dia"])
@pytest.mark.parametrize("family", ["array", "matrix"])
def test_from_scipy(kind, family):
    make = getattr(sparse, f"{kind}_{family}")
    one_way = make(np.array([[0, 2, 0], [5, 0, 0], [0, 0, 0]]))
    both_ways = make(np.array([[0, 2], [2, 0]]))
    assert edges_of(Graph.from_scipy(one_way)) == {(0, 1): 2, (1, 0): 5}
    assert edges_of(Graph.from_scipy(one_way, directed=False)) == {(0, 1): 2, (1, 0): 2}
    assert Graph.from_scipy(one_way).directed and Graph.from_scipy(one_way).num_nodes == 3
    assert not Graph.from_scipy(both_ways).directed
    assert Graph.from_scipy(both_ways, directed=True).num_edges == 2


def test_stored_zeros_and_parallel_entries_of_a_sparse_matrix():
    matrix = sparse.coo_array(([0, 5, 3], ([0, 1, 1], [1, 2, 2])), shape=(3, 3))
    graph = Graph.from_scipy(matrix)
    assert edges_of(graph) == edges_of(Graph.from_scipy(graph.to_scipy())) == {(0, 1): 0, (1, 2): 3}


def test_from_networkx():
    graph = nx.MultiDiGraph([("a", "b", {"km": 4}), ("a", "b", {"km": 2}), ("b", "c", {})])
    graph.add_node("alone")
    with pytest.warns(UserWarning, match="1 of 3 edges have no 'km'"):
        converted = Graph.from_networkx(graph, weight="km")
    assert edges_of(converted) == {("a", "b"): 2, ("b", "c"): 1}
    assert converted.directed and converted.nodes.tolist() == list(graph)
    assert set(edges_of(Graph.from_networkx(graph, weight=None)).values()) == {1}


@pytest.mark.parametrize(
    "cost", [10**400, Fraction(1, 10**400), Decimal("1e400")], ids=["int", "tiny", "huge"]
)
def test_a_cost_beyond_float64_is_refused_and_not_made_a_wall(cost):
    with pytest.raises(ValueError, match="float64"):
        Grid([[1, cost]])
