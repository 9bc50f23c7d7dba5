"""The subgoal method and `find_path` under every rule of a square grid."""

import itertools
import math

import numpy as np
import pytest
import strategies as some
from hypothesis import given
from oracle import GridModel, close

import fastmap
from fastmap import Grid, PathFinder, find_path
from fastmap._base.facades import record_of

RULES = [
    {"connectivity": 4},
    *(
        {"cut_corners": rule, "diagonal": diagonal}
        for rule in some.CORNER_RULES
        for diagonal in (None, 1, 1.5, 2)
    ),
]


def small_grid(rng, options):
    shape = rng.integers(2, 12, 2)
    costs = rng.choice([some.scattered, some.blocks, some.diagonals])(rng, shape) * 1.0
    for _ in range(rng.choice([0, 0, 1, 3])):
        low = rng.integers(shape)
        costs[tuple(map(slice, low, low + rng.integers(1, 5, 2)))] *= rng.choice([0.5, 3])
    return GridModel(costs, **options, step_cost=str(rng.choice(["mean", "enter"])))


@pytest.mark.slow
@pytest.mark.parametrize("options", RULES, ids=str)
def test_two_hundred_small_grids_under_each_rule(options):
    for seed in range(200):
        rng = np.random.default_rng(seed)
        model = small_grid(rng, options)
        finder = PathFinder(model.space(), method="subgoals", dims=4 if seed % 4 else 8)
        finders = [finder]
        if seed % 4 == 1:
            finders.append(PathFinder(finder.space, finder.heuristic, method="labels"))
        starts = model.sample(rng, 2)
        for start, each in itertools.product(starts if model.nodes else [], finders):
            found = each.distances([start] * len(model.nodes), model.nodes)
            assert close(found, model.table([start], model.nodes)[0]), model
        for pair in zip(starts, model.sample(rng, 2), strict=True):
            for each in finders:
                model.check(each.path(*pair), *pair)
            model.check(find_path(model.costs, *pair, **model.options), *pair)


@pytest.mark.parametrize("options", RULES, ids=str)
def test_scans_that_stop_short_on_a_wide_map_go_on(options):
    costs = np.ones((90, 260))
    costs[45, 3:-70] = costs[10:80:9, 200:250:7] = 0
    model = GridModel(costs, **options)
    finders = [
        PathFinder(model.space(), method=method) for method in ("subgoals", "hierarchy", "labels")
    ]
    for col in (5, 60, 110, 185):
        pair = (44, col), (46, col + 1)
        for path in (find_path(costs, *pair, **options), *(f.path(*pair) for f in finders)):
            model.check(path, *pair)


@some.examples(60)
@given(some.uniform_grids)
def test_the_subgoal_graph_is_undirected_and_keeps_distances(model):
    subgoals = record_of(model.space()).subgoals
    arcs, cells = subgoals.graph(10**9), list(map(tuple, subgoals.cells.tolist()))
    ends = zip(arcs.tails().tolist(), arcs.heads.tolist(), strict=True)
    weights = dict(zip(ends, arcs.weights, strict=True))
    assert all(weights[head, tail] == weight for (tail, head), weight in weights.items())
    graph = fastmap.Graph.from_edges(
        arcs.tails(), arcs.heads, arcs.weights, nodes=range(len(cells))
    )
    if cells:
        assert close(fastmap.flow_field(graph, [0]).distances, model.table(cells[:1], cells)[0])


@some.examples(40)
@given(some.uniform_grids, some.rngs)
def test_a_heuristic_on_the_subgoals_serves_every_cell(model, rng):
    grid = model.space()
    default = PathFinder(grid).heuristic
    largest, plain = fastmap.maximum(default), PathFinder(grid, default, method="astar")
    scale = model.matrix.data.max(initial=0) * sum(grid.shape)
    for pair in model.pairs(rng, 8):
        model.check(plain.path(*pair), *pair)
        assert largest.estimate(*pair) <= model.distance(*pair) * (1 + 1e-12)
        if model.distance(*pair) < math.inf:
            assert largest.estimate(*pair) == pytest.approx(
                default.estimate(*pair), abs=1e-6 * scale
            )


def test_the_default_heuristic_sees_round_walls_and_is_stored_for_the_corners_alone():
    costs = np.ones((200, 200), bool)
    costs[50, :-5] = costs[100, 5:] = costs[150, :-5] = False
    finder, ends = PathFinder(Grid(costs)), ((0, 0), (199, 0))
    assert finder.estimate(*ends) > 2 * fastmap.octile(finder.space).estimate(*ends)
    assert finder.path(*ends).expanded < 10 and finder.nbytes < 6 * costs.size


def test_pillars_that_all_see_one_another_do_not_fill_the_memory():
    costs = np.ones((400, 400), bool)
    index = np.arange(2, 398, 2)
    costs[index, index] = costs[index[:-20] + 40, index[:-20]] = False
    finder = PathFinder(Grid(costs), dims=2)
    assert finder.nbytes < 100 * costs.size
    assert finder.distance((399, 0), (0, 399)) == pytest.approx(
        find_path(costs, (399, 0), (0, 399)).cost
    )


@pytest.mark.parametrize(("diagonal", "cost"), [(1, 3), (1.5, 4.5), (2, 6)])
def test_the_length_of_a_diagonal(diagonal, cost):
    model = GridModel(np.ones((4, 4)), diagonal=diagonal)
    assert [finder.distance((0, 0), (3, 3)) for finder in model.finders()] == [cost] * 4
    assert fastmap.octile(model.space()).estimate((0, 0), (3, 3)) == cost


def test_diagonals_as_short_as_straight_steps_do_not_zigzag():
    model = GridModel(np.ones((9, 9)), diagonal=1)
    finders = model.finders() + model.finders(fastmap.zero)
    for start, goal in itertools.product([(4, 4), (0, 8), (7, 1)], model.nodes):
        paths = [finder.path(start, goal) for finder in finders]
        paths.append(fastmap.flow_field(finders[0].space, [goal]).path(start))
        for path in paths:
            assert len(path.waypoints) <= 3
            assert abs(np.diff(path.nodes, axis=0)).sum() == abs(np.subtract(goal, start)).sum()


@pytest.mark.parametrize("kind", [bool, "u1", "i1", "i2", "i4", "i8", "u8", "f2", "f4", ">f8"])
@pytest.mark.parametrize("width", [1, 15, 63, 64, 65, 130])
def test_any_type_and_layout_of_array_gives_the_same_grid(kind, width):
    values = np.random.default_rng(width).integers(0, 4, (5, width)).astype(kind)
    expected = np.where(values == 0, np.inf, values.astype(float))
    for array in (values, np.asfortranarray(values), np.repeat(values, 2, 1)[:, ::2]):
        assert np.array_equal(Grid(array).costs, expected)


@pytest.mark.parametrize(("plain_rows", "has_bitmaps"), [(0, False), (5, True)])
def test_a_star_marks_rough_cells_only_where_some_are_plain(plain_rows, has_bitmaps):
    costs = 1 + np.random.default_rng(0).random((20, 20))
    costs[:plain_rows] = 1
    grid = Grid(costs)
    finder = PathFinder(grid, fastmap.octile(grid), method="astar").updated([(9, 9)], 5)
    costs[9, 9] = 5
    ends = [(0, 0)], [(19, 19)]
    assert close(finder.table(*ends), GridModel(costs).table(*ends))
    gridmap = record_of(finder.space).network
    before = gridmap.nbytes
    gridmap.prepare_scans()
    assert (gridmap.nbytes == before) == has_bitmaps


def test_extra_costs_share_the_bitmaps_of_a_grid_under_a_hierarchy():
    grid = Grid(np.random.default_rng(0).integers(1, 3, (8, 8)).repeat(3, 0).repeat(3, 1))
    finder = PathFinder(grid, fastmap.octile(grid), method="hierarchy")
    finder.path((0, 0), (9, 9), extra_costs={(1, 1): 2})
    gridmap = record_of(grid).network
    before = gridmap.nbytes
    gridmap.prepare_scans()
    assert gridmap.nbytes == before
