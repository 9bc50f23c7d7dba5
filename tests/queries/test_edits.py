"""`updated` on a default finder, which shares what it can and never embeds again."""

import gc
import math
import pickle
import threading
import weakref

import numpy as np
import pytest
import strategies as some
from finder_samples import forbid_building
from hypothesis import given
from hypothesis import strategies as st
from oracle import GraphModel, GridModel, close

import fastmap
from fastmap import Graph, Grid, PathFinder
from fastmap._base.facades import record_of

RULES = [*some.MOVEMENTS_2D, *some.MOVEMENTS_3D]
RULES += [{"cut_corners": rule, "diagonal": d} for rule in some.CORNER_RULES for d in (1, 2)]


def check(model, finder, rng, count=2):
    for pair in model.pairs(rng, count):
        model.check(finder.path(*pair), *pair)
        assert finder.estimate(*pair) <= model.distance(*pair) * (1 + 1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("options", RULES, ids=str)
def test_hundreds_of_mixed_edits_in_a_row(options, monkeypatch):
    rng = np.random.default_rng(RULES.index(options))
    shape = (3, 4, 5) if options in some.MOVEMENTS_3D else (9, 13)
    step_cost = ("mean", "enter")[RULES.index(options) % 2]
    model = GridModel(rng.random(shape) > 0.25, **options, step_cost=step_cost)
    first, finder = model.costs, PathFinder(model.space())
    forbid_building(monkeypatch)
    history = []
    for step in range(200):
        cells = list(
            map(tuple, rng.integers(shape, size=(rng.integers(1, 4), len(shape))).tolist())
        )
        costs = [rng.choice([0, 1, 0.5, 3, *[first[cell]] * 8]) for cell in cells]
        model, finder = model.changed(cells, costs), finder.updated(cells, costs)
        check(model, finder, rng)
        if step % 25 == 0:
            history.append((model, finder))
    for model, finder in history:
        assert np.array_equal(finder.space.costs, model.costs)
        assert finder.space.num_nodes == len(model.nodes)
        check(model, finder, rng, 4)


@pytest.mark.slow
@some.examples(40)
@given(
    some.grids(st.tuples(*[st.integers(20, 70)] * 2), some.SQUARE_MOVEMENTS, st.just("unit")),
    some.rngs,
    st.sampled_from([1, 3, 12, 90]),
)
def test_a_few_edits_of_a_larger_grid(model, rng, count):
    finder = PathFinder(model.space())
    for cost in rng.permutation([0, 1, 0.5, 4])[:3]:
        cells = list(map(tuple, rng.integers(model.costs.shape, size=(count, 2)).tolist()))
        model, finder = model.changed(cells, cost), finder.updated(cells, cost)
        for start in (cells[0], *model.sample(rng, 1)):
            goals = [*model.sample(rng, 60), *cells[:8]]
            expected = model.table([start], goals)[0]
            assert close(finder.distances([start] * len(goals), goals), expected)
        check(model, finder, rng, 4)


@some.examples(60)
@given(some.graphs(), some.heuristics, some.rngs)
def test_edges_change_close_and_appear(model, heuristic, rng):
    finders, typical = model.finders(heuristic), max(model.matrix.data.max(initial=0), 1e-300)
    for _ in range(4):
        known = [tuple(model.nodes[end] for end in arc) for arc in model.arcs]
        edges = [known[i] for i in rng.permutation(len(known))[:3]] + model.pairs(rng, 3)
        weights = typical * rng.choice([0, 0.125, 0.3, 1, np.inf], len(edges))
        model = model.changed(edges, weights)
        finders = [finder.updated(edges, weights) for finder in finders]
        for finder in finders:
            check(model, finder, rng, 4)
            assert finder.space.num_edges == len(model.arcs) // (1 if model.directed else 2)
            assert (finder.space.to_scipy() != model.matrix).nnz == 0
            start, *goals = model.sample(rng, 4)
            nearest = finder.nearest(start, goals)
            assert close(nearest.cost if nearest else np.inf, model.table([start], goals).min())
    check(model, pickle.loads(pickle.dumps(finders[0])), rng)


def test_a_graph_takes_many_edits_without_a_new_embedding(monkeypatch, tmp_path):
    rng = np.random.default_rng(0)
    model = GraphModel(range(60), [(i, (i + 1) % 60, 5) for i in range(60)])
    finder = PathFinder(model.space())
    forbid_building(monkeypatch)
    for count in [30] * 45:
        edges, weights = model.pairs(rng, count), rng.choice([1, 7, 30, np.inf], count)
        model, finder = model.changed(edges, weights), finder.updated(edges, weights)
        check(model, finder, rng)
    for weight in (0.5, 99):  # by now the heuristic has lost its table
        model, finder = model.changed([(0, 9)], weight), finder.updated([(0, 9)], weight)
        finder.save(tmp_path / "saved")
        check(model, PathFinder.load(tmp_path / "saved"), rng)
        check(model, PathFinder(finder.space, finder.heuristic), rng)


@some.examples(30)
@given(some.any_grids, some.rngs)
def test_a_repaired_heuristic_serves_wherever_a_heuristic_does(model, rng):
    cells = list(map(tuple, rng.integers(model.costs.shape, size=(3, model.costs.ndim)).tolist()))
    cost = model.costs.min(initial=1) / 2
    first = PathFinder(model.space())
    model, finder = model.changed(cells, cost), first.updated(cells, cost)
    grid, heuristic = finder.space, finder.heuristic
    others = [
        PathFinder(grid, heuristic, method=method) for method in ("auto", "astar", "hierarchy")
    ]
    others += [PathFinder(grid, fastmap.maximum(heuristic, heuristic)), PathFinder(grid)]
    for other in others:
        check(model, other, rng)
    with pytest.raises(ValueError, match="another space"):
        PathFinder(grid, first.heuristic)


def test_the_heuristic_weakens_only_by_what_a_shortcut_saves():
    costs = np.ones((41, 200))
    costs[20, :-2] = costs[10, 2:] = 0
    finder, ends = PathFinder(Grid(costs)), ((11, 2), (21, 2))
    whole, near, far = (
        finder.updated(cells, 1).estimate(*ends) for cells in ([], [(20, 190)], [(20, 50)])
    )
    assert whole > near > far and near > 0.8 * whole > 150


def test_a_map_that_is_dug_out_wholesale_keeps_the_octile_distance(monkeypatch):
    costs = np.random.default_rng(0).random((60, 60)) > 0.4
    finder = PathFinder(Grid(costs))
    forbid_building(monkeypatch)
    cleared = finder.updated(..., 0.5)
    assert cleared.distance((0, 0), (0, 59)) == cleared.estimate((0, 0), (0, 59)) == 29.5
    check(GridModel(costs), cleared.updated(..., costs), np.random.default_rng(0), 8)


REGIONS = [
    np.s_[1:3, 2:5],
    np.s_[::2, ::-3],
    np.s_[2, :],
    np.s_[..., 4],
    np.s_[1:],
    np.s_[...],
    np.s_[3:1, :],
    np.s_[-2:, 5:99],
]


@pytest.mark.parametrize("region", REGIONS, ids=str)
def test_a_region_is_indexed_and_broadcast_as_in_numpy(region):
    finder, shape = PathFinder(Grid(np.ones((5, 7)))), np.ones((5, 7))[region].shape
    for costs in (3, np.arange(math.prod(shape)).reshape(shape), np.arange(shape[-1]) + 2):
        expected = np.ones((5, 7))
        expected[region] = costs
        assert np.array_equal(finder.updated(region, costs).space.costs, GridModel(expected).costs)


GRID = PathFinder(Grid(np.ones((3, 4))))
GRAPH = PathFinder(Graph.from_edges(["a", "b"], ["b", "c"]))


@pytest.mark.parametrize(
    ("finder", "where", "costs", "error", "words"),
    [
        (GRID, [(0, 0), (1, 2)], [0, -1], ValueError, r"cell \(1, 2\) costs -1"),
        (GRID, np.s_[1:, 2:], [[1, 1], [1, np.nan]], ValueError, r"cell \(2, 3\) costs nan"),
        (GRID, np.s_[1:, 2:], np.ones((2, 3)), ValueError, r"shape \(2, 3\).*shape \(2, 2\)"),
        (GRID, np.s_[:, :, :], 1, IndexError, "too many axes"),
        (GRID, np.s_[3, :], 1, IndexError, "index 3 is outside"),
        (GRID, np.s_[[1], :], 1, TypeError, "slices and integers"),
        (GRAPH, [("a", "z")], 1, KeyError, "'z' is not a node"),
        (GRAPH, [("a", "b"), ("c", "b")], [1, -2], ValueError, r"edge \('c', 'b'\) weighs -2"),
        (GRAPH, [("a", "b")], [1, 2], ValueError, "one for each of the 1 edges"),
        (GRAPH, [("a", "b", "c")], 1, TypeError, "pairs"),
    ],
)
def test_a_bad_edit_is_named_and_changes_nothing(finder, where, costs, error, words):
    before = finder.space.to_scipy()
    with pytest.raises(error, match=words):
        finder.updated(where, costs)
    assert (finder.space.to_scipy() != before).nnz == 0


def test_one_edge_alone_counts_as_a_list_of_one():
    assert GRAPH.updated(("a", "c"), 0.5).distance("c", "a") == 0.5


def test_old_finders_are_freed_without_the_garbage_collector():
    finder, ghosts = PathFinder(Grid(np.random.default_rng(0).random((20, 20)) > 0.2)), []
    gc.disable()
    try:
        for step in range(20):
            finder = finder.updated([(step, step)], step % 3 / 2)
            finder.path((0, 1), (19, 18), avoid=[(5, 6)])
            finder.estimate((0, 1), (19, 18))
            ghosts += [weakref.ref(record_of(finder)), weakref.ref(record_of(finder.space))]
        assert sum(ghost() is not None for ghost in ghosts) == 2
    finally:
        gc.enable()


@pytest.mark.parametrize("method", ["astar", "subgoals", "hierarchy"])
def test_a_dropped_finders_heuristic_and_searchers_are_freed_at_once(method):
    grid = Grid(np.random.default_rng(0).random((20, 20)) > 0.2, portals=[((0, 1), (9, 9), 1)])
    gc.disable()
    try:
        finder = PathFinder(grid, method=method)
        for asked in finder, finder.updated([(1, 1)], 0.5):
            asked.path((0, 1), (19, 18), turn_cost=1)
            asked.heuristic.estimate((0, 1), (19, 18))
            asked.reachable((0, 1), 3)
        heuristic = record_of(finder).heuristic
        # A searcher takes no weak reference, but it holds the table for as long as it lives.
        ghosts = list(
            map(weakref.ref, [heuristic, heuristic.table.rows, record_of(asked).heuristic])
        )
        del finder, asked, heuristic
        assert [ghost() is None for ghost in ghosts] == [True] * 3
    finally:
        gc.enable()


def test_one_thread_plans_while_another_edits():
    rng = np.random.default_rng(0)
    model = GridModel(rng.random((40, 40)) > 0.2)
    finder, pairs, done = PathFinder(model.space()), model.pairs(rng, 20), threading.Event()

    def edit():
        latest = finder
        while not done.is_set():
            latest = latest.updated(rng.integers(40, size=(3, 2)), rng.choice([0, 1, 3], 3))
            latest.path(*pairs[0], avoid=[(7, 7)])

    thread = threading.Thread(target=edit)
    thread.start()
    try:
        for pair in pairs * 20:
            model.check(finder.path(*pair, avoid=[]), *pair)
    finally:
        done.set()
        thread.join()
