"""Graphs from SciPy and networkx mean what they mean there, or the difference is said."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from fastmap import Graph, PathFinder

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def distance(graph, start, goal):
    return PathFinder(graph).distance(start, goal)


@pytest.mark.parametrize("layout", ["bsr", "dia"])
def test_padding_is_no_edge(layout):
    block = np.array([[1, 2, 0], [2, 1, 3], [0, 3, 1]])
    matrix = sparse.bsr_array(np.kron(np.eye(3), block), blocksize=(3, 3)).asformat(layout)
    graph = Graph.from_scipy(matrix)
    assert (distance(graph, 0, 2), distance(graph, 0, 3)) == (5, np.inf)


def test_of_repeated_entries_the_lightest_counts():
    matrix = sparse.coo_array(([4, 3, 0], ([0, 0, 1], [1, 1, 2])), shape=(3, 3))
    assert distance(Graph.from_scipy(matrix), 0, 2) == 3


@pytest.mark.parametrize(
    ("first", "second", "advice", "expected"),
    [
        ({"length": 5}, {"length": 7, "name": "High Street"}, "edges have 'length': ", 2),
        ({"length": "5.5"}, {}, "edges have 'length': ", 2),
        ({"weight": 5}, {}, "give them one, or", 6),
    ],
)
def test_a_missing_weight_is_1_with_a_warning(first, second, advice, expected):
    roads = nx.Graph([("a", "b", first), ("b", "c", second)])
    with pytest.warns(UserWarning, match=f"weigh 1; {advice}.*weight="):
        assert distance(Graph.from_networkx(roads), "a", "c") == expected
    assert distance(Graph.from_networkx(roads, weight=None), "a", "c") == 2


def test_edges_without_numbers_weigh_1_in_silence():
    roads = nx.Graph([("a", "b", {"colour": "red", "lit": True}), ("b", "c")])
    assert distance(Graph.from_networkx(roads), "a", "c") == 2


def test_a_weight_of_none_is_no_edge():
    roads = nx.Graph()
    roads.add_weighted_edges_from([("a", "b", 2), ("b", "c", 3), ("a", "c", None)])
    expected = nx.dijkstra_path_length(roads, "a", "c")
    assert distance(Graph.from_networkx(roads), "a", "c") == expected == 5
