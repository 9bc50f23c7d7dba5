"""DIMACS, Matrix Market and GraphML."""

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from format_samples import ARCS, SAMPLES, both_ways, doubted, graphml, read, refused, summary, write

import fastmap

GR, MTX = SAMPLES["a.gr"][0], SAMPLES["a.mtx"][0]
PAIR = '<node id="1"/><node id="2"/>\n'


def edge(tail, head, **data):
    inside = "".join(f'<data key="{key}">{value}</data>' for key, value in data.items())
    return f'<edge source="{tail}" target="{head}">{inside}</edge>'


def test_dimacs_nodes(tmp_path):
    declared = fastmap.load(write(tmp_path, "a.gr", GR.replace("sp 3", "sp 4").upper()))
    assert (list(declared.nodes), summary(declared)) == ([1, 2, 3, 4], ARCS)
    assert read(tmp_path, "a.gr", "a 0 5 3\na 0 5 0\na 5 5 1\n") == {(0, 5): 0}
    assert read(tmp_path, "a.gr", GR, directed=False) == both_ways(ARCS)


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_matrices_that_scipy_writes(tmp_path, dense, symmetry):
    matrix = np.random.default_rng(0).integers(0, 4, (6, 6)) * (1 - np.eye(6)) / 2
    if symmetry == "symmetric":
        matrix = np.minimum(matrix, matrix.T)
    saved = matrix if dense else scipy.sparse.coo_array(matrix)
    scipy.io.mmwrite(tmp_path / "a.mtx", saved, symmetry=symmetry)
    expected = {(i + 1, j + 1): matrix[i, j] for i, j in zip(*matrix.nonzero(), strict=True)}
    graph = fastmap.load(tmp_path / "a.mtx")
    assert (summary(graph), graph.directed) == (expected, symmetry == "general")
    assert summary(fastmap.load(tmp_path / "a.mtx", directed=True)) == expected


def test_a_pattern_that_happens_to_be_symmetric(tmp_path):
    text = "%%MatrixMarket matrix coordinate pattern general\n3 3 2\n1 2\n2 1\n"
    graph = fastmap.load(write(tmp_path, "a.mtx", text))
    assert (graph.num_nodes, graph.directed, summary(graph)) == (3, False, both_ways({(1, 2): 1}))


@pytest.mark.parametrize("kind", [nx.MultiDiGraph, nx.MultiGraph])
def test_graphml_that_networkx_writes(tmp_path, kind):
    original = kind()
    original.add_weighted_edges_from([(1, 2, 9), (1, 2, 2.5), (2, 3, 4), (3, 1, 7)])
    original.add_node(10**12, colour="red")
    nx.write_graphml(original, tmp_path / "a.graphml")
    graph = fastmap.load(tmp_path / "a.graphml")
    assert summary(graph) == (ARCS if original.is_directed() else both_ways(ARCS))
    assert set(graph.nodes) == set(original)


def test_graphml_attributes(tmp_path):
    keys = '<key id="o" for="edge" attr.name="osmid"/><key id="k" for="edge" attr.name="length"/>'
    keys += '<key id="t" attr.name="travel_time"><default>8</default></key>'
    text = graphml(PAIR + '<edge source="1" target="2"><data key="k"> 3 </data></edge>', keys)
    assert read(tmp_path, "a.graphml", text) == {(1, 2): 3}
    assert read(tmp_path, "a.graphml", text, weight="travel_time") == {(1, 2): 8}
    assert read(tmp_path, "a.graphml", text, weight="none") == {(1, 2): 1}
    refused(tmp_path, "a.graphml", text, "no 'toll' attribute, only 'osmid'", weight="toll")


def test_graphml_edges_that_lack_the_weight(tmp_path):
    text = graphml(PAIR + edge(1, 2, k=5) + edge(2, 1))
    message = "1 of 2 edges have no 'length', and weigh 1.*weight="
    assert doubted(tmp_path, "a.graphml", text, message) == {(1, 2): 5, (2, 1): 1}


def test_graphml_numbers_that_are_not_declared_as_such(tmp_path):
    text = graphml(PAIR + edge(1, 2, d0="red") + edge(2, 1, d1=10.5), "")
    refused(tmp_path, "a.graphml", text, "could be 'd1': choose with weight=")
    refused(tmp_path, "a.graphml", text, "no 'd2' attribute, only 'd0', 'd1'", weight="d2")
    text = graphml(PAIR + edge(1, 2, d1=10.5), "")
    assert read(tmp_path, "a.graphml", text, weight="d1") == {(1, 2): 10.5}
    assert read(tmp_path, "a.graphml", text, weight="none") == {(1, 2): 1}
    assert read(tmp_path, "a.graphml", text.replace("d1", "weight")) == {(1, 2): 10.5}
    text = graphml(PAIR + edge(1, 2, k=3), '<key id="k" attr.name="toll" attr.type="string"/>')
    assert doubted(tmp_path, "a.graphml", text, "'toll' hold numbers.*weight=") == {(1, 2): 1}


def test_spaces_in_graphml_ids_count_only_where_they_tell_nodes_apart(tmp_path):
    text = graphml('<node id="a"/><node id="a "/>' + edge("a", "a "), "")
    assert read(tmp_path, "a.graphml", text) == {("a", "a "): 1}
    text = graphml('<node id=" 1"/><node id="2"/>' + edge("1", "2 "), "")
    assert read(tmp_path, "a.graphml", text) == {(1, 2): 1}


def test_directed_makes_each_graphml_edge_one_way(tmp_path):
    text = graphml(PAIR + edge(1, 2), "", "undirected")
    assert read(tmp_path, "a.graphml", text, directed=True) == {(1, 2): 1}


def test_graphml_mixed_directions_and_nesting(tmp_path):
    body = f'<node id="3"><graph>{PAIR}<edge source="1" target="2"/></graph></node>'
    text = graphml(body + '<edge source="2" target="3" directed="true"/>', "", "undirected")
    assert read(tmp_path, "a.graphml", text) == {(1, 2): 1, (2, 1): 1, (2, 3): 1}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.gr", GR[:-8], "line 2: 3 arcs are declared, but the file has 2"),
        ("a.gr", GR[:-3], "line 5: expected the numbers"),
        ("a.gr", GR.replace("a 3", "a 0"), "line 5: node 0 is not a whole number from 1 to 3"),
        ("a.gr", GR.replace(" 4", " -4"), "line 4: a weight must be at least 0"),
        ("a.gr", GR + "p sp 3 3\n", "line 6: expected 'p sp nodes arcs' once"),
        ("a.gr", "p tw 2 1\n1 2\n", "line 1: expected 'p sp"),
        ("a.gr", f"a 1 {2**53 + 1} 1\n", "not a whole number from 0"),
        ("a.mtx", MTX[:-6], "3 entries are declared, but the file has 2"),
        ("a.mtx", MTX.replace("3 3 3", "3 4 3"), "line 2: .* square"),
        ("a.mtx", MTX.replace("3 1 7", "4 1 7"), "line 5: row 4"),
        ("a.mtx", MTX.replace("real", "complex"), "line 1: .* not 'complex'"),
        ("a.mtx", MTX.replace("general", "skew-symmetric"), "not 'skew-symmetric'"),
        ("a.graphml", graphml(PAIR + edge("1", "2", k="far")), "line 6: .* not a number; weight="),
        (
            "a.graphml",
            graphml(PAIR + '<edge source="1" target="3"/>', ""),
            "line 6: .*not declared",
        ),
        ("a.graphml", graphml('<edge source="1"/>'), "line 5: <edge> has no 'target'"),
        ("a.graphml", graphml("<hyperedge/>"), "not supported"),
        ("a.graphml", graphml("</graph><graph>"), "2 graphs"),
        ("a.graphml", graphml(PAIR)[:-12], "cut short"),
    ],
    ids=lambda value: value[-25:],
)
def test_bad_graphs(tmp_path, name, text, message):
    refused(tmp_path, name, text, message)
