"""Large agents, against moving each of their parts by itself."""

import numpy as np
import pytest
import strategies as some
from hypothesis import given
from hypothesis import strategies as st

from fastmap import Grid, PathFinder

games = st.one_of(
    some.games(st.tuples(*[st.integers(3, 7)] * 2), [{"connectivity": 4}]),
    some.games(st.tuples(*[st.integers(3, 4)] * 3), [{"connectivity": 6}]),
)


def bodies_of(model, size):
    """The cells that the agent covers at each anchor, which may lie off the grid."""
    anchors = np.ndindex(model.costs.shape)
    return {at: [model.beside(at, part) for part in np.ndindex(*size)] for at in anchors}


@some.examples(40)
@given(games, some.rngs)
def test_an_agent_stands_and_steps_where_all_its_parts_can(model, rng):
    size = rng.integers(1, 4, model.costs.ndim).tolist()
    grid, bodies = model.space().for_agent(size), bodies_of(model, size)
    costs = np.full(model.costs.shape, np.inf)
    for at, body in bodies.items():
        astride = any({a, b} <= set(body) for a, b in model.options["fences"])
        if all(cell in model.index for cell in body) and not astride:
            costs[at] = max(model.costs[cell] for cell in body)
    assert np.array_equal(grid.costs, costs)

    anchors = list(map(tuple, grid.nodes.tolist()))
    steps = {(a, b) for a, b, _ in model.options["portals"] if a != b} | {
        (at, to)
        for at in anchors
        for to in model.sides(at)
        if not model.barred.intersection(zip(bodies[at], bodies[to], strict=True))
    }
    arcs = grid.to_scipy().tocoo()
    found = {(anchors[a], anchors[b]) for a, b in zip(arcs.row, arcs.col, strict=True)}
    assert found == {step for step in steps if set(step) <= set(anchors)}

    cells = model.sample(rng, 3)
    overlapping = [list(at) for at, body in bodies.items() if set(body) & set(cells)]
    assert grid.covering(cells).tolist() == overlapping


def test_an_agent_may_stand_astride_a_ledge_but_not_a_fence():
    side = [((0, 1), (0, 2))]
    assert Grid(np.ones((1, 5)), fences=side).for_agent((1, 2)).nodes[:, 1].tolist() == [0, 2, 3]
    finder = PathFinder(Grid(np.ones((1, 5)), ledges=side).for_agent((1, 2)))
    assert finder.distances([(0, 0), (0, 1)], [(0, 3), (0, 0)]).tolist() == [3, np.inf]


def test_sizes_add_up_and_outlast_edits():
    grid = Grid(np.ones((5, 5)), origin=(10, 20)).for_agent((1, 2)).for_agent(2)
    edited = PathFinder(grid).updated((0, 0), 0).space
    assert edited.covering((1, 2)).tolist() == [[row, col] for row in (0, 1) for col in (0, 1, 2)]
    assert edited.position_of((0, 0)).tolist() == [10.5, 20.5]


@pytest.mark.parametrize("wrap", [False, True])
def test_an_agent_larger_than_the_world_fits_nowhere(wrap):
    grid = Grid(np.ones((2, 3)), wrap=wrap, fences=[((0, 0), (0, 1))]).for_agent((1, 10**30))
    assert grid.num_nodes == 0
    assert grid.covering([]).shape == (0, 2)


@pytest.mark.parametrize("options", [{}, {"hex": "odd-r"}])
def test_a_plain_grids_agent_covers_one_cell(options):
    grid = Grid([[1, 0], [1, 1]], **options)
    assert grid.covering([(1, 1), (0, 1), (1, 1)]).tolist() == [[0, 1], [1, 1]]
