"""Code that ordinary use seldom reaches: wrapping stamps, extreme shapes, crowds of threads."""

import math
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from oracle import METHODS, GraphModel, GridModel

import fastmap
from fastmap import Graph, Grid, PathFinder
from fastmap._base.facades import record_of

RUBBLE = GridModel(np.random.default_rng(0).random((30, 30)) > 0.25)
ROADS = GraphModel(
    range(len(RUBBLE.nodes)), [(*arc, w) for arc, w in RUBBLE.arcs.items()][::2], True
)


@pytest.mark.parametrize("model", [RUBBLE, ROADS], ids=["grid", "graph"])
@pytest.mark.parametrize("queries_left", [1, 2, 3, 10])
def test_the_stamp_wraps_round(model, queries_left):
    pairs = model.pairs(np.random.default_rng(queries_left), 30)
    for finder in model.finders():
        for pair in pairs:  # leaves visits with the low stamps that will come up again
            finder.path(*pair)
        record_of(finder).router.skip_to_stamp(2**32 - 2 * queries_left)
        for pair in pairs[::-1]:
            model.check(finder.path(*pair), *pair)


@pytest.mark.slow
@pytest.mark.parametrize(("method", "axis"), [("astar", 1), ("subgoals", 0)])
def test_a_corridor_millions_of_steps_long(method, axis):
    steps = 2_100_000
    costs = np.ones((steps + 1, 2), bool)
    costs[1:-1, 1] = False
    start, goal = np.roll([0, 1], axis), np.roll([steps, 1], axis)
    finder = PathFinder(Grid(costs.swapaxes(0, axis)), method=method, dims=1)
    path = finder.path(start, goal)
    assert (path.cost, len(path), len(path.waypoints)) == (steps + 2, steps + 3, 4)
    # The pivot is an end of the corridor, or else the corner one step from it.
    lower_bound = steps + 2 if method == "astar" else steps
    assert lower_bound - 0.01 < finder.estimate(start, goal) <= steps + 2


@pytest.mark.slow
def test_a_hierarchy_over_a_long_chain_unpacks():
    weights = np.random.default_rng(0).integers(1, 10**6, 50_000)
    chain = Graph.from_edges(np.arange(50_000), np.arange(1, 50_001), weights)
    path = PathFinder(chain, method="hierarchy", dims=2).path(50_000, 0)
    assert path.cost == weights.sum() and np.array_equal(path.nodes, chain.nodes[::-1])


EMPTY_SPACES = [
    *(Grid(np.zeros(shape)) for shape in [(0, 0), (0, 5), (5, 0), (2, 0, 2), (1, 1), (3, 64)]),
    Graph.from_edges([], []),
    Graph.from_scipy(np.zeros((0, 0))),
]


@pytest.mark.parametrize("space", EMPTY_SPACES, ids=repr)
def test_empty_spaces(space):
    assert (space.num_nodes, space.num_edges, len(space.nodes)) == (0, 0, 0)
    assert space.to_scipy().shape == fastmap.embed(space).coords.shape == (0, 0)
    assert (fastmap.flow_field(space, []).distances == math.inf).all()
    for heuristic in (None, fastmap.embed(space), fastmap.differential(space)):
        for method in ("auto", "astar", "hierarchy"):
            finder = PathFinder(space, heuristic, method=method)
            assert finder.paths([], []) == [] and finder.table([], []).shape == (0, 0)
    if isinstance(space, Grid):
        assert space.for_agent(2).shape == space.costs.shape == space.shape


@pytest.mark.parametrize("method", METHODS)
def test_a_grid_of_walls_can_be_dug_out(method):
    finder = PathFinder(Grid(np.zeros((2, 2))), method=method)
    assert finder.path((0, 0), (1, 1), partial=True) is None
    assert finder.updated([(0, 0), (0, 1)], 2).distance((0, 0), (0, 1)) == 2


@pytest.mark.parametrize(
    "model",
    [GridModel([[5]]), GridModel([[[5]]]), GridModel([[5]], hex="odd-q"), GraphModel(["x"], [])],
    ids=repr,
)
def test_one_node(model):
    (node,) = model.nodes
    for finder in model.finders() + model.finders(fastmap.embed):
        field = fastmap.flow_field(finder.space, [node])
        for path in (finder.path(node, node), finder.nearest(node, [node]), field.path(node)):
            assert (list(path), path.cost, path.complete) == ([node], 0, True)
        assert finder.table([node], [node]).tolist() == [[0]] and field.next(node) is None


@pytest.mark.parametrize("method", METHODS)
def test_eight_threads_on_one_new_finder(method):
    barrier = threading.Barrier(8)

    def work(finder, seed, wait):
        rng = np.random.default_rng(seed)
        starts, goals, walls = (RUBBLE.sample(rng, count) for count in (40, 40, 10))
        wait()
        return [
            [finder.path(a, b, avoid=walls) for a, b in zip(starts, goals, strict=True)],
            [finder.nearest(start, goals[:3]) for start in starts],
            [finder.path(start, walls[0], partial=True, slack=0.1) for start in starts],
            finder.paths(starts, goals, workers=2),
            finder.table(starts[:4], goals).tolist(),
            finder.updated(walls, 0).distances(starts, goals).tolist(),
            finder.estimate(starts[0], goals[0]),
        ]

    shared, alone = (PathFinder(RUBBLE.space(), method=method) for _ in range(2))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            results = list(pool.map(lambda seed: work(shared, seed, barrier.wait), range(8)))
    finally:
        sys.setswitchinterval(interval)
    assert results == [work(alone, seed, lambda: None) for seed in range(8)]
