"""Paths on random meshes, against the brute-force oracle."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from mesh_samples import box
from strategies import examples

import fastmap
from fastmap import PathFinder
from fastmap._spaces import mesh_record

shapely = pytest.importorskip("shapely")
pytest.importorskip("pythoncdt")

from mesh_oracle import (  # noqa: E402
    ACCURACY,
    Scene,
    length_of,
    random_points,
    random_scene,
)

METHODS = ("astar", "hierarchy", "labels")
SEEDS = st.integers(0, 2**32)
# The angle, the scale and the shift.
MOVES = [(0, 1, 0), (0.7, 1, 0), (np.pi / 4, 1e-3, 0), (2, 1e6, 0), (0, 0.1, 1e6), (4, 1, -3e7)]


def drawn(seed, on_lattice, count=10):
    rng = np.random.default_rng(seed)
    scene = random_scene(rng, on_lattice)
    assume(scene.ground.area > 1)
    return scene, random_points(scene, rng, count, on_lattice)


def every_pair(points):
    return points.repeat(len(points), axis=0), np.tile(points, (len(points), 1))


def unstored(mesh):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(mesh_record, "max_arcs", lambda corners: 0)
        return PathFinder(mesh)


def check_path(mesh, path, start, goal):
    assert path.nodes.dtype == np.float64
    assert path[0] == tuple(start) and path[-1] == tuple(goal)
    assert length_of(path.nodes) == pytest.approx(path.cost, rel=1e-9, abs=0)
    assert mesh.line_of_sight(path.nodes[:-1], path.nodes[1:]).all()


@examples(60)
@given(SEEDS, st.booleans(), st.sampled_from(MOVES))
def test_every_method_finds_the_shortest_path(seed, on_lattice, movement):
    scene, points = drawn(seed, on_lattice)
    angle, scale, shift = movement
    turn = scale * np.array([(np.cos(angle), np.sin(angle)), (-np.sin(angle), np.cos(angle))])
    expected = scene.distances(points)
    mesh, moved = scene.mesh(lambda shape: shape @ turn + shift), points @ turn + shift
    starts, goals = every_pair(moved)

    finders = [PathFinder(mesh, method=method) for method in METHODS]
    finders += [unstored(scene.mesh(lambda shape: shape @ turn + shift))]
    finders += [PathFinder(mesh, fastmap.zero(mesh)), PathFinder(mesh, fastmap.embed(mesh, 3))]
    first = finders[0].distances(starts, goals)
    assert first / scale == pytest.approx(expected.ravel(), abs=ACCURACY)
    close = {"rel": 1e-9, "abs": 1e-14 * abs(shift)}
    for finder in finders:
        assert finder.distances(starts, goals) == pytest.approx(first, **close)
        assert finder.table(moved, moved).ravel() == pytest.approx(first, **close)
        for path, start, goal, cost in zip(
            finder.paths(starts, goals), starts, goals, first, strict=True
        ):
            assert finder.estimate(start, goal) <= cost * (1 + 1e-9) + close["abs"]
            assert (path is None) == (cost == np.inf)
            if path:
                check_path(mesh, path, start, goal)
                assert path.cost == pytest.approx(cost, **close)


@examples(40)
@given(SEEDS, st.booleans())
def test_paths_turn_at_every_node_and_sight_is_a_straight_path(seed, on_lattice):
    scene, points = drawn(seed, on_lattice)
    mesh = scene.mesh()
    ground = scene.ground.buffer(1e-9)
    for start, goal in zip(*every_pair(points), strict=True):
        path = PathFinder(mesh, fastmap.zero(mesh)).path(start, goal)
        assert mesh.line_of_sight(start, goal) == (path is not None and len(path) <= 2)
        if path and len(path) > 1:
            (x, y), line = np.diff(path.nodes, axis=0).T, shapely.LineString(path.nodes)
            assert ground.covers(line)
            turns, onward = x[:-1] * y[1:] - y[:-1] * x[1:], x[:-1] * x[1:] + y[:-1] * y[1:]
            assert ((abs(turns) > 1e-12) | (onward < 0)).all()


@examples(40)
@given(SEEDS, st.booleans(), st.sampled_from(METHODS))
def test_limits_slack_and_several_goals(seed, on_lattice, method):
    scene, points = drawn(seed, on_lattice)
    mesh = scene.mesh()
    finder = PathFinder(mesh, method=method)
    table = finder.table(points, points)
    for start, costs in zip(points, table, strict=True):
        for goal, cost in zip(points, costs, strict=True):
            assert finder.distance(start, goal, max_cost=5) == pytest.approx(
                cost if cost <= 5 + 1e-12 else np.inf
            )
            if cost < np.inf:
                loose = finder.path(start, goal, slack=0.5)
                check_path(mesh, loose, start, goal)
                assert cost - 1e-9 <= loose.cost <= 1.5 * cost + 1e-9
        path = finder.nearest(start, points[5:])
        assert (path.cost if path else np.inf) == pytest.approx(costs[5:].min())
        if path:
            check_path(mesh, path, start, path[-1])
            assert list(path[-1]) in points[5:].tolist()


@examples(40)
@given(SEEDS, st.booleans())
def test_snap_and_raycast(seed, on_lattice):
    scene, points = drawn(seed, on_lattice)
    mesh = scene.mesh()
    finder = PathFinder(mesh)
    for point in 1.4 * points - 2:
        snapped = mesh.snap(point)
        gap = scene.ground.distance(shapely.Point(point))
        assert np.hypot(*(snapped - point)) == pytest.approx(gap, abs=1e-9)
        assert finder.distance(snapped, snapped) == 0
        for goal in points:
            end = np.array(mesh.raycast(snapped, goal))
            assert shapely.LineString([snapped, goal]).distance(shapely.Point(end)) < 1e-9
            assert finder.distance(snapped, end) == pytest.approx(np.hypot(*(end - snapped)))
            if mesh.line_of_sight(snapped, goal):
                assert end == pytest.approx(goal, abs=1e-9)
            else:
                onward = (goal - snapped) / np.hypot(*(goal - snapped))
                assert not mesh.line_of_sight(snapped, end + 1e-5 * onward)
                assert mesh.raycast(end, goal) == pytest.approx(end, abs=1e-9)


@examples(40)
@given(SEEDS, st.booleans(), st.sampled_from([None, 0, 1.5, 4, 9]), st.sampled_from(METHODS))
def test_a_partial_path_ends_as_near_as_can_be(seed, on_lattice, max_cost, method):
    scene, points = drawn(seed, on_lattice, 6)
    mesh = scene.mesh()
    finder = PathFinder(mesh, method=method)
    lattice = np.mgrid[-1:11:0.25, -1:11:0.25].reshape(2, -1).T
    along_walls = shapely.get_coordinates(shapely.segmentize(scene.walls, 0.05))
    samples = np.concatenate([lattice, along_walls])
    for start in points:
        costs = finder.table([start], samples)[0]
        reached = samples[costs <= (1e9 if max_cost is None else max_cost)]
        for goals in *(1.4 * points[:, None] - 2), points[:3] + 3:
            path = finder.nearest(start, goals, partial=True, max_cost=max_cost)
            if len(goals) == 1:
                alone = finder.path(start, goals[0], partial=True, max_cost=max_cost)
                assert (alone and alone.cost) == pytest.approx(path and path.cost)
            if finder.distance(start, start) == np.inf:
                assert path is None
                continue
            assert path.complete == bool(finder.nearest(start, goals, max_cost=max_cost))
            assert path.cost == pytest.approx(finder.distance(start, path[-1]), abs=1e-9)
            assert path.cost == pytest.approx(length_of(path.nodes), abs=1e-9)
            assert max_cost is None or path.cost <= max_cost + 1e-11
            gaps = np.linalg.norm(reached[:, None] - goals, axis=2)
            assert np.linalg.norm(path[-1] - goals, axis=1).min() <= gaps.min(initial=99) + 1e-9


@examples(40)
@given(SEEDS, st.booleans(), st.sampled_from([0.01, 0.2, 0.5, 0.9]), st.booleans())
def test_a_round_agent_keeps_clear_and_passes_what_a_wider_one_could(
    seed, on_lattice, radius, is_convex
):
    scene, points = drawn(seed, on_lattice, 14)
    if is_convex:  # such a level is offset with no first triangulation
        scene = Scene(scene.areas[:1], [x[:3] for x in scene.obstacles if len(x) > 2])
    wider = scene.ground.difference(
        shapely.union_all(shapely.buffer(scene.solids, 1.05 * radius, quad_segs=32))
    )
    assume(not wider.is_empty)
    mesh = scene.mesh(radius=radius)
    finder = PathFinder(mesh)
    assert shapely.covers(scene.ground, shapely.points(mesh.vertices)).all()
    for face in mesh.faces:
        assert scene.clearance(mesh.vertices[[*face, face[0]]]) >= radius - 1e-10
    parts = [[part.contains(shapely.Point(p)) for part in shapely.get_parts(wider)] for p in points]
    for start, own in zip(points, parts, strict=True):
        for goal, other in zip(points, parts, strict=True):
            path = finder.path(start, goal)
            assert path or not (any(own) and own == other)
            assert path is None or scene.clearance(path.nodes) >= radius - 1e-9


@examples(30)
@given(SEEDS, st.sampled_from([1, 0.1, (16, -8)]))
def test_a_grid_gives_the_mesh_of_its_walls_and_fences(seed, cell_size):
    rng = np.random.default_rng(seed)
    is_open = rng.random(rng.integers(2, 8, 2)) > 0.25
    assume(is_open.any())
    cells = rng.integers(np.subtract(is_open.shape, 1), size=(rng.integers(8), 2))
    steps = np.eye(2, dtype=int)[rng.integers(2, size=len(cells))]
    fences = np.stack([cells, cells + steps], axis=1)
    grid = fastmap.Grid(is_open, fences=fences, origin=(3, -2), cell_size=cell_size)
    size = np.multiply(cell_size, (1, 1))
    aspect = size / abs(size).max()

    obstacles = [box(x, y, x + 1, y + 1) for y, x in np.argwhere(~is_open)]
    obstacles += [[far[::-1], near[::-1] + 1] for near, far in fences]
    scene = Scene(
        [box(0, 0, *is_open.shape[::-1]) * aspect], [x * aspect for x in map(np.array, obstacles)]
    )
    units = rng.integers(2 * np.array(is_open.shape[::-1]) + 1, size=(10, 2)) / 2
    expected = scene.distances(units * aspect)
    points = units * size + (3, -2)
    found = PathFinder(fastmap.NavMesh.from_grid(grid)).table(points, points)
    assert found / abs(size).max() == pytest.approx(expected, abs=ACCURACY)
