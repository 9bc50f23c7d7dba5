"""Small finders of every kind, for the tests of pickles, saved files and executors."""

from functools import cache
from unittest import mock

import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra

import fastmap
from fastmap import Graph, Grid, PathFinder
from fastmap._base.facades import record_of

IDS = [
    "inn",
    "mühle",
    b"\x00ford",
    -7,
    2**70,
    2.5,
    True,
    None,
    (1, ("a", 2.0)),
    frozenset({3, "x"}),
    np.int16(9),
    np.str_("well"),
]


def walls(shape=(9, 11)):
    """Scattered walls. Arithmetic, not a random generator, so that it never changes."""
    return np.fromfunction(lambda *at: (3 * sum(at) + 5 * at[0] * at[-1]) % 7 != 4, shape)


def terrain(shape=(9, 11)):
    return walls(shape) * np.fromfunction(lambda *at: 1 + (at[0] + 2 * at[-1]) % 5 / 3, shape)


def ring(ids, directed):
    """A ring with chords and a weightless edge. The last id is isolated."""
    count = len(ids) - 1
    pairs = [(i, (i + 1) % count) for i in range(count)]
    pairs += [(i, (3 * i + 2) % count) for i in range(0, count, 2)]
    tails, heads = ([ids[pair[end]] for pair in pairs] for end in (0, 1))
    weights = [i * 5 % 13 / 2 for i in range(len(pairs))]
    return Graph.from_edges(tails, heads, weights, directed=directed, nodes=ids)


def embedded():
    grid = Grid(terrain(), connectivity=4, step_cost="enter")
    return PathFinder(grid, fastmap.embed(grid, 3), method="astar")


def mixed():
    grid = Grid(walls(), connectivity=4)
    learned = fastmap.maximum(fastmap.embed(grid, 2), fastmap.differential(grid, 2))
    default = PathFinder(grid, dims=4).heuristic
    return PathFinder(grid, fastmap.maximum(learned, fastmap.manhattan(grid), default))


def unguided():
    graph = ring(range(8), False)
    return PathFinder(graph, fastmap.zero(graph))


def core_labels():
    with mock.patch("fastmap._methods.labels.max_entries", lambda size: 2 * size):
        return PathFinder(Grid(terrain((5, 6)), step_cost="enter"), method="labels", dims=4)


DOOR, WALL = (4, 4), (0, 6)
PASSAGES = {
    "fences": [((2, 1), (2, 2)), ((3, 1), (3, 2))],
    "ledges": [((6, 7), (7, 7))],
    "portals": [((0, 0), (8, 9), 0.5), ((5, 5), (1, 9), 0)],
    "origin": (-16, 40),
    "cell_size": (8, -4),
}
MAKERS = {
    "astar": lambda: PathFinder(Grid(terrain()), method="astar", dims=8),
    "subgoals": lambda: PathFinder(Grid(walls()), method="subgoals", dims=8),
    "hierarchy": lambda: PathFinder(Grid(walls()), method="hierarchy", dims=8),
    "hex-hierarchy": lambda: PathFinder(
        Grid(terrain((6, 7)), hex="even-q"), method="hierarchy", dims=4
    ),
    "voxel-hierarchy": lambda: PathFinder(
        Grid(walls((3, 3, 4)), connectivity=18, cut_corners="one-open"), method="hierarchy", dims=4
    ),
    "labelled": lambda: PathFinder(ring(IDS, True), method="hierarchy", dims=4),
    "labels": lambda: PathFinder(Grid(walls(), **PASSAGES), method="labels", dims=4),
    "hex-labels": lambda: PathFinder(Grid(terrain((5, 6)), hex="odd-q"), method="labels", dims=4),
    "core-labels": core_labels,
    "sparse-ids": lambda: PathFinder(ring([10**12 + i * i for i in range(14)], False), dims=4),
    "updated": lambda: sample("subgoals").updated([DOOR], 0),
    "updated-terrain": lambda: sample("astar").updated([DOOR, (0, 0)], [0, 9]),
    "embedding": embedded,
    "maximum": mixed,
    "zero": unguided,
    "cut-corners": lambda: PathFinder(Grid(walls(), cut_corners="one-open", diagonal=1.5)),
    "dug": lambda: sample("subgoals").updated([WALL, DOOR, (0, 0), (8, 9)], [1, 0, 0.5, 3]),
    "dug-terrain": lambda: sample("astar").updated([WALL, DOOR], [1, 0.5]),
    "dug-bare": lambda: PathFinder(Grid([[1, 0, 1]] * 3)).updated((1, 1), 2),
    "closed-hierarchy": lambda: sample("hierarchy").updated([DOOR], 0),
    "new-edges": lambda: sample("directed").updated([(0, 4), (7, 2), (1, 2)], [0.5, 3, np.inf]),
    "passages": lambda: PathFinder(Grid(walls(), **PASSAGES), method="subgoals", dims=4),
    "dug-passages": lambda: sample("passages").updated([WALL, (5, 5)], [1, 0]),
    "round-hexes": lambda: PathFinder(
        Grid(terrain((6, 4)), hex="odd-r", wrap=True), method="hierarchy", dims=4
    ),
    "wide-agent": lambda: PathFinder(
        Grid(np.ones((9, 11)), wrap=(False, True), **PASSAGES).for_agent((1, 2)), dims=4
    ),
    "footprint": lambda: PathFinder(
        Grid(terrain(), **PASSAGES).for_agent((1, 2), footprint=True), dims=4
    ).updated([WALL, DOOR], [1, 0]),
    "directed": lambda: PathFinder(ring(range(8), True), dims=4),
    "one-cell": lambda: PathFinder(Grid([[2]]), method="hierarchy"),
    "all-walls": lambda: PathFinder(Grid(np.zeros((2, 3)))),
    "no-cells": lambda: PathFinder(Grid(np.zeros((0, 3)))),
    "no-nodes": lambda: PathFinder(Graph.from_edges([], []), method="hierarchy"),
}
every_sample = pytest.mark.parametrize("name", MAKERS)


@cache
def sample(name):
    return MAKERS[name]()


def some_pairs(space, count=200):
    """Two arrays of positions in `space.nodes`."""
    size = (2, count if space.num_nodes else 0)
    return np.random.default_rng(0).integers(max(space.num_nodes, 1), size=size)


def assert_same_space(copy, space):
    assert type(copy) is type(space)
    assert repr(copy) == repr(space)
    assert copy.directed == space.directed
    assert copy.nodes.dtype == space.nodes.dtype
    assert copy.nodes.tolist() == space.nodes.tolist()
    assert list(map(type, copy.nodes.tolist())) == list(map(type, space.nodes.tolist()))
    assert (copy.to_scipy() != space.to_scipy()).nnz == 0
    if isinstance(space, Grid):
        assert np.array_equal(copy.costs, space.costs)
        assert np.array_equal(copy.covering(space.nodes[-2:]), space.covering(space.nodes[-2:]))
        if len(space.shape) == 2:
            assert np.array_equal(copy.position_of(space.nodes), space.position_of(space.nodes))


def assert_optimal(finder):
    space = finder.space
    starts, goals = some_pairs(space)
    expected = dijkstra(space.to_scipy())[starts, goals] if len(starts) else []
    paths = finder.paths(space.nodes[starts], space.nodes[goals])
    costs = [np.inf if path is None else path.cost for path in paths]
    np.testing.assert_allclose(costs, expected, rtol=1e-9)


def assert_same_finder(copy, finder):
    assert_same_space(copy.space, finder.space)
    assert_optimal(copy)
    assert repr(copy) == repr(finder)
    assert type(copy.heuristic) is type(finder.heuristic)
    assert record_of(copy).asked == record_of(finder).asked
    for ends in zip(*finder.space.nodes[some_pairs(finder.space, 30)], strict=True):
        path, expected = copy.path(*ends), finder.path(*ends)
        assert path == expected
        assert path is None or path.expanded == expected.expanded
        assert copy.estimate(*ends) == finder.estimate(*ends)
    if isinstance(finder.heuristic, fastmap.Embedding):
        for name in ("coords", "spans", "pivots"):
            array = getattr(copy.heuristic, name)
            assert np.array_equal(array, getattr(finder.heuristic, name))
            assert not array.flags.writeable
    assert not copy.space.nodes.flags.writeable


def forbid_building(monkeypatch):
    def refuse(*args, **kwargs):
        raise AssertionError("it was built again")

    monkeypatch.setattr("fastmap._heuristics.undirected.Undirected.__init__", refuse)
    monkeypatch.setattr("fastmap._methods.hierarchy.build_hierarchy", refuse)
    monkeypatch.setattr("fastmap._methods.labels.build_labels", refuse)
