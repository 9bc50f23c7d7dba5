import io
import math
from itertools import pairwise

import numpy as np
import pytest
from matplotlib.figure import Figure
from mesh_samples import PILLARS, bridge, tiles

import fastmap
from fastmap import Graph, Grid, PathFinder, plot

COSTS = [[1, 0, 1, 1], [1, 0, 3, 1], [1, 1, 1, 1]]


@pytest.fixture
def ax():
    return Figure((2, 2)).subplots()


def drawn(ax, label):
    (line,) = (line for line in ax.lines if line.get_label() == label)
    return line.get_xydata()


def test_a_path_lies_on_its_cells_with_columns_across(ax):
    finder = PathFinder(Grid(COSTS))
    path = finder.path((0, 0), (0, 3))
    assert plot.path(finder, path, ax=ax) is ax
    assert np.array_equal(drawn(ax, "path"), path.nodes[:, ::-1])
    assert drawn(ax, "goal").tolist() == [[3, 0]]
    dark = ax.images[0].get_array()[..., :3].max(axis=-1) < 0.5
    assert np.array_equal(dark, np.equal(COSTS, 0))
    assert ax.yaxis_inverted()


def test_without_axes_a_figure_is_made():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    pyplot.switch_backend("agg")
    ax = plot.path(Grid(COSTS), None)
    assert pyplot.fignum_exists(ax.figure.number)
    assert not ax.lines
    pyplot.close(ax.figure)


@pytest.mark.parametrize("layout", ["odd-r", "even-r", "odd-q", "even-q"])
def test_hex_neighbours_are_drawn_equally_far_apart(ax, layout):
    grid = Grid(np.ones((4, 5)), hex=layout)
    plot.path(grid, grid.nodes, ax)
    outlines = [outline.vertices[:6] for outline in ax.collections[0].get_paths()]
    centres = np.mean(outlines, axis=1)
    np.testing.assert_allclose(centres, drawn(ax, "path"), atol=1e-12)
    on_page = centres * (1, ax.get_aspect())
    tails, heads = grid.to_scipy().nonzero()
    assert np.ptp(np.linalg.norm(on_page[tails] - on_page[heads], axis=1)) < 1e-9


def collection(ax, label):
    (found,) = (each for each in ax.collections if each.get_label() == label)
    return found


def sides(ax, label):
    return [sorted(side.tolist()) for side in collection(ax, label).get_segments()]


def test_passages_lie_between_their_cells(ax):
    passages = {
        "fences": [((0, 0), (0, 1)), ((2, 3), (2, 0))],
        "ledges": [((1, 2), (0, 2))],
        "portals": [((2, 1), (0, 3), 1)],
    }
    plot.path(Grid(np.ones((3, 4)), wrap=True, **passages), None, ax)
    on_both_borders = [[[3.5, 1.5], [3.5, 2.5]], [[-0.5, 1.5], [-0.5, 2.5]]]
    assert sides(ax, "fences") == [[[0.5, -0.5], [0.5, 0.5]], *on_both_borders]
    assert sides(ax, "ledges") == [[[1.5, 0.5], [2.5, 0.5]]]
    assert ax.collections[0].get_paths()[0].vertices[2].tolist() == [2, 0.25]  # the tooth's tip
    arrows = collection(ax, "portals")
    assert np.ravel([arrows.X, arrows.Y, arrows.U, arrows.V]).tolist() == [1, 2, 2, -2]
    assert ax.get_xlim() == (-0.5, 3.5)


@pytest.mark.parametrize("layout", ["odd-r", "even-q"])
def test_a_fence_between_hexes_is_a_side_of_both(ax, layout):
    grid = Grid(np.ones((3, 3)), hex=layout)
    around = grid.to_scipy()[[4]].indices
    fences = [((1, 1), cell) for cell in grid.nodes[around]]
    plot.path(Grid(grid.costs, hex=layout, fences=fences), None, ax)
    corners = [set(map(tuple, each.vertices.round(6))) for each in ax.collections[0].get_paths()]
    found = [set(map(tuple, np.round(side, 6))) for side in sides(ax, "fences")]
    assert found == [corners[4] & corners[other] for other in around]


@pytest.mark.parametrize(
    ("rules", "pieces"),
    [
        ({"wrap": True}, [1, 0, -0.5, 8.5, 8, 7]),
        ({"portals": [((0, 0), (0, 8), 1)]}, [1, 0, 8, 7]),
    ],
)
def test_a_paths_line_breaks_at_a_hop(ax, rules, pieces):
    grid = Grid(np.ones((1, 9)), **rules)
    plot.path(grid, fastmap.find_path(grid, (0, 1), (0, 7)), ax)
    across = drawn(ax, "path")[:, 0]
    assert across[~np.isnan(across)].tolist() == pieces
    assert np.nanmax(abs(np.diff(across))) == 1


def test_a_3d_grid_is_seen_along_its_shortest_axis(ax):
    plot.expansions(PathFinder(Grid(np.ones((4, 2, 6)))), (0, 0, 0), (3, 1, 5), ax)
    assert drawn(ax, "goal").tolist() == [[5, 3]]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("k", "i")


def test_expansions_are_the_cells_no_farther_than_the_goal_even_after_an_update(ax):
    grid = Grid(np.ones((1, 9)))
    finder = PathFinder(grid, fastmap.zero(grid), method="astar").updated([(0, 1)], 0)
    plot.expansions(finder, (0, 3), (0, 6), ax)
    assert np.flatnonzero(ax.images[1].get_array()[0, :, 3]).tolist() == [2, 3, 4, 5, 6]
    assert ax.get_title() == "zero: 5 expanded"


@pytest.mark.parametrize("method", ["subgoals", "hierarchy"])
def test_expanded_subgoals_lie_beside_walls(ax, method):
    costs = np.ones((12, 12))
    costs[:9, 3] = costs[3:, 7] = 0
    plot.expansions(PathFinder(Grid(costs), method=method), (0, 0), (11, 11), ax)
    marked = set(map(tuple, ax.collections[0].get_offsets().tolist()))
    assert marked
    assert marked <= {(2, 9), (4, 9), (6, 2), (8, 2)}


def test_a_query_with_no_path_shows_its_ends(ax):
    plot.expansions(PathFinder(Grid([[1, 0, 1]])), (0, 0), (0, 2), ax)
    assert ax.get_title().endswith("no path")
    assert [line.get_label() for line in ax.lines] == ["start", "goal"]


def test_a_ring_is_laid_out_as_one_and_apart_from_other_components(ax):
    ring = [*range(12), 0]
    plot.path(Graph.from_edges([*ring[:-1], 20], [*ring[1:], 21], nodes=[30]), ring, ax)
    points = ax.collections[1].get_offsets().tolist()
    side = min(math.dist(a, b) for a, b in pairwise(drawn(ax, "path")))
    assert min(math.dist(a, b) for i, a in enumerate(points) for b in points[:i]) > side / 2 > 0


def test_ids_stay_text(ax):
    ids = ["007", "1e3", r"$\nonsense^$", "bell\a"]
    finder = PathFinder(Graph.from_edges(ids[:-1], ids[1:]))
    plot.expansions(finder, "007", "bell\a", ax)
    ax.figure.savefig(io.BytesIO(), format="svg")
    assert [text.get_text() for text in ax.texts] == [*ids[:3], r"'bell\x07'"]


def test_an_embedding_is_drawn_at_its_coordinates(ax):
    embedding = fastmap.embed(Grid(COSTS), 3)
    assert plot.embedding(embedding, ax=ax) is ax
    assert np.array_equal(ax.collections[0].get_offsets(), embedding.coords[:, :2])


@pytest.mark.parametrize("method", ["astar", "subgoals"])
def test_one_coordinate_is_drawn_for_a_cell_that_was_dug(ax, method):
    finder = PathFinder(Grid(COSTS), method=method, dims=1).updated([(0, 1)], 1)
    plot.embedding(finder, ax)
    assert len(ax.collections[0].get_offsets()) == finder.space.num_nodes


@pytest.mark.parametrize(
    "space", [Grid([[0]]), Grid(np.ones((0, 3))), Grid([[1]]), Graph.from_edges([], [])], ids=repr
)
def test_tiny_spaces_are_drawn(ax, space):
    plot.path(space, None, ax)
    plot.embedding(PathFinder(space), ax)
    assert len(ax.collections[-1].get_offsets()) == space.num_nodes


def test_wrong_arguments_are_named(ax):
    grid = Grid(COSTS)
    with pytest.raises(ValueError, match="no coordinates"):
        plot.embedding(fastmap.octile(grid), ax)
    with pytest.raises(TypeError, match="PathFinder"):
        plot.expansions(grid, (0, 0), (0, 3), ax)
    with pytest.raises(TypeError, match="Matplotlib Axes"):
        plot.path(grid, None, ax.figure)
    with pytest.raises(IndexError, match="outside the grid"):
        plot.path(grid, [(0, 0), (3, 0)], ax)


def test_a_plan_has_a_line_for_each_agent(ax):
    finder = PathFinder(Grid(COSTS))
    plan = finder.joint_paths([(0, 0), (0, 3)], [(0, 3), (0, 0)])
    assert plot.joint_paths(finder, plan, ax) is ax
    parts = {part.get_label(): part for part in ax.collections}
    assert np.array_equal(parts["paths"].get_segments(), plan[..., ::-1])
    assert parts["goals"].get_offsets().tolist() == [[3, 0], [0, 0]]
    assert ax.get_title() == f"2 agents, {plan.shape[1] - 1} ticks"


def test_a_plan_on_a_graph_and_no_plan(ax):
    finder = PathFinder(Graph.from_edges([(0, 1), "b"], ["b", "c"]))
    plot.joint_paths(finder, finder.joint_paths([(0, 1)], ["c"]), ax)
    (lines,) = (part for part in ax.collections if part.get_label() == "paths")
    assert len(lines.get_segments()[0]) == 3
    assert plot.joint_paths(finder.space, None, ax).get_title() == "no plan"


def labelled(ax, label):
    (collection,) = (each for each in ax.collections if each.get_label() == label)
    return collection.get_paths()


def test_a_mesh_is_seen_from_above_with_its_higher_floors_on_top(ax):
    finder = PathFinder(bridge("y"))
    path = finder.path((5, 0, 7), (5, 3, 7))
    plot.path(finder, path, ax)
    assert np.array_equal(drawn(ax, "path"), path.nodes[:, [0, 2]])
    assert (ax.get_ylabel(), len(labelled(ax, "faces")), len(labelled(ax, "walls"))) == ("z", 5, 13)
    assert labelled(ax, "faces")[-1].contains_point((5, 7))


@pytest.mark.parametrize("method", ["astar", "hierarchy", "labels"])
@pytest.mark.parametrize("goal", [(6.5, 4.5), (0, 5), (1.5, 1.5)])
def test_a_mesh_shows_the_corners_that_were_expanded(ax, method, goal):
    finder = PathFinder(tiles(PILLARS), method=method)
    plot.expansions(finder, (0, 0.5), goal, ax)
    dots = {tuple(dot) for dot in ax.collections[-1].get_offsets().tolist()}
    assert dots <= {goal, *map(tuple, finder.space.nodes.tolist())}
    assert (len(dots) > 1) == (goal == (6.5, 4.5) and method != "labels")
    assert len(plot.embedding(finder, ax).collections[-1].get_offsets()) == 16
