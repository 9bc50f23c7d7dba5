"""Small meshes whose answers are known, and the public ones."""

import math

import numpy as np
import pytest
from mesh_samples import box

import fastmap
from fastmap import Grid, NavMesh, PathFinder

pytest.importorskip("pythoncdt")

ROOM = box(0, 0, 10, 8)
HALF = math.sqrt(0.5)
every_method = pytest.mark.parametrize("method", ["astar", "hierarchy", "labels"])


@every_method
def test_round_the_end_of_a_wall(method):
    mesh = NavMesh.from_grid(Grid([[1, 0, 1], [1, 0, 1], [1, 1, 1]]))
    path = PathFinder(mesh, method=method).path((0.5, 0.5), (2.5, 0.5))
    assert list(path) == [(0.5, 0.5), (1, 2), (2, 2), (2.5, 0.5)]
    assert path.cost == pytest.approx(1 + 2 * math.sqrt(2.5))


@every_method
@pytest.mark.parametrize(
    ("obstacles", "expected"),
    [
        ([], 8),
        ([box(4, 1, 6, 8)], 12),
        ([box(4, 0, 6, 8)], np.inf),
        ([box(4, -5, 6, 50)], np.inf),
        ([[(5, 0), (5, 8)]], np.inf),
        ([[(5, 0), (5, 4)], [(5, 8), (5, 4)]], np.inf),
        ([box(5, 0, 5, 8)], np.inf),  # a polygon with no area is a wall too
        ([[(5, 2), (5, 8)]], 10),
        ([[(2, 5), (8, 5)]], 8),
        ([[(2, 5), (8, 5)], [(4, 5), (4, 8)]], 8),
        ([[(2, 5), (8, 5)], [(4, 5), (4, 0)]], 8),
        ([[(2, 5), (8, 5)], [(4, 5), (4, 0)], [(6, 5), (6, 8)]], np.inf),
        ([box(3, 0, 5, 4), box(5, 4, 7, 8)], np.inf),  # they touch at one point
        ([[(4, 0), (6, 0), (4, 8), (6, 8)]], np.inf),  # a bow tie
        ([[(5, 5)], [], [(5, 5)] * 3], 8),
        ([box(4, 0, 6, 5 - 1e-9), box(4, 5, 6, 8)], 8),
        ([box(4, 0, 6, 8), box(1e30, 0, 2e30, 1)], np.inf),
        ([box(4, 1, 6, 8), box(1e30, 0, 2e30, 1)], 12),
    ],
)
def test_across_a_room(method, obstacles, expected):
    mesh = NavMesh(ROOM, obstacles)
    assert PathFinder(mesh, method=method).distance((1, 5), (9, 5)) == pytest.approx(expected)
    assert (
        mesh.line_of_sight((1, 5), (9, 5)) == mesh.line_of_sight((9, 5), (1, 5)) == (expected == 8)
    )


@every_method
def test_a_path_may_end_at_a_pinch_but_not_pass_it(method):
    finder = PathFinder(NavMesh.from_grid(Grid([[1, 0], [0, 1]])), method=method)
    points = [(0.5, 0.5), (1, 1), (1.5, 1.5)]
    expected = [[0, HALF, np.inf], [HALF, 0, HALF], [np.inf, HALF, 0]]
    assert finder.table(points, points) == pytest.approx(np.array(expected))


def test_a_path_may_turn_round_a_pinch():
    mesh = NavMesh(ROOM, [[(5, 4), (3, 0), (4, 0)], [(5, 4), (6, 0), (7, 0)]])
    assert list(PathFinder(mesh).path((2, 0), (8, 0))) == [(2, 0), (5, 4), (8, 0)]


def test_many_walls_through_one_point():
    ends = 3 * np.exp(1j * np.linspace(0, math.pi, 200, endpoint=False)).view(float).reshape(-1, 2)
    mesh = NavMesh(ROOM, np.stack([np.add((5, 4), ends), np.subtract((5, 4), ends)], axis=1))
    assert len(mesh.vertices) == 4 + 400 + 1
    assert PathFinder(mesh).distance((2, 4), (8, 4)) == pytest.approx(3 * math.pi, rel=1e-4)


def test_a_polygon_that_crosses_itself_is_read_by_the_even_odd_rule():
    star = [(math.sin(k * 0.8 * math.pi), math.cos(k * 0.8 * math.pi)) for k in range(5)]
    as_area, as_obstacle = PathFinder(NavMesh(star)), PathFinder(NavMesh(box(-2, -2, 2, 2), [star]))
    assert as_area.path((0, 0), (0, 0)) is None and as_area.path((0, 0.9), (0, 0.5))
    assert as_obstacle.path((0, 0), (0, 0.1)) and as_obstacle.path((0, 0), (2, 2)) is None


@pytest.mark.parametrize(("radius", "passes"), [(1.25, True), (1.346, True), (1.45, False)])
def test_a_round_agent_between_two_corners(radius, passes):
    mesh = NavMesh(box(0, 0, 20, 20), [box(0, 0, 9, 9), box(11, 11, 20, 20)], radius=radius)
    assert bool(PathFinder(mesh).path((15, 4), (4, 15))) == passes


def test_a_round_agent_may_touch_a_straight_wall_and_keeps_clear_of_a_post():
    finder = PathFinder(NavMesh(ROOM, [[(5, 4)]], radius=0.5))
    assert finder.distance((0.5, 0.5), (9.5, 0.5)) == 9
    assert finder.path((0.499, 1), (1, 1)) is None and finder.path((5, 4.49), (1, 1)) is None
    assert 8.06 < finder.distance((1, 4), (9, 4)) < 8.07


def test_a_tiny_radius_keeps_a_wall_of_no_width():
    mesh = NavMesh(ROOM, [[(5, 2), (5, 8)]], radius=1e-300)
    assert PathFinder(mesh).distance((1, 5), (9, 5)) == pytest.approx(10)


def test_shapely_and_geojson_shapes():
    shapely = pytest.importorskip("shapely")
    holed = shapely.Polygon(ROOM, [box(4, 1, 6, 7.5)])
    line = shapely.LineString([(5, 7, 1), (5, 8, 1)])
    feature = {"type": "Feature", "geometry": line.__geo_interface__, "properties": {}}
    halves = shapely.MultiPolygon([shapely.box(0, 0, 6, 8), shapely.box(4, 0, 10, 8)])
    for area, obstacles in [
        (holed, [line]),
        ([holed], line),
        (holed, {"type": "FeatureCollection", "features": [feature]}),
        (halves, [shapely.GeometryCollection([shapely.box(4, 1, 6, 8), shapely.Polygon()])]),
        (np.array(ROOM[::-1]), np.array([box(4, 1, 6, 8)])),
        (iter([*ROOM, ROOM[0], ROOM[0]]), (iter(shape) for shape in [box(4, 1, 6, 8)])),
    ]:
        assert PathFinder(NavMesh(area, obstacles)).distance((1, 5), (9, 5)) == pytest.approx(12)


@pytest.mark.parametrize("end", [(5.0, 4.0), (5.3, 8.0)])
def test_a_walk_that_a_wall_of_no_width_stops_stays_on_its_side(end):
    mesh = NavMesh(ROOM, [[(5, 0), end, (5, 8)]])
    finder = PathFinder(mesh)
    for stop in mesh.raycast((1, 4), (9, 4)), finder.path((1, 4), (9, 3), partial=True)[-1]:
        assert 4.99 < stop[0] < 5.3
        assert finder.path(stop, (9, 4)) is None and finder.path(stop, (1, 4))


def test_a_partial_path_takes_the_cheapest_of_equals_and_keeps_to_its_cost():
    finder = PathFinder(NavMesh(ROOM, [box(4, 3, 6, 5)]))
    for start, end in ((1, 4), (4, 4)), ((9, 4), (6, 4)), ((5, 0), (5, 3)):
        path = finder.path(start, (5, 4), partial=True)
        assert (list(path), path.complete) == ([start, end], False)
    assert list(finder.path((1, 1), (9, 1), partial=True, max_cost=3)) == [(1, 1), (4, 1)]
    assert finder.path((1, 1), (9, 1), partial=True).complete
    assert finder.path((5, 4), (1, 1), partial=True) is None
    assert list(finder.path((10, 4), (1e4, 4), partial=True)) == [(10, 4)]


def test_a_grid_brings_its_frame_and_no_cost():
    grid = Grid([[3, 0, 3], [3, 3, 3]], origin=(100, 50), cell_size=(10, -10), connectivity=4)
    path = PathFinder(NavMesh.from_grid(grid)).path(*grid.position_of([(0, 0), (0, 2)]))
    assert list(path) == [(105, 45), (110, 40), (120, 40), (125, 45)]
    large = Grid(np.ones((4, 4))).for_agent(2, footprint=True)
    assert NavMesh.from_grid(large).snap((-5, -5)) == (0.5, 0.5)


def test_rounding_adds_no_turn_along_a_staircase():
    grid = Grid(np.tri(30), cell_size=0.1, origin=(0.7, 0.3))
    mesh = NavMesh.from_grid(grid)
    path = PathFinder(mesh).path((0.7, 0.3), (3.7, 3.3))
    assert len(path) == 2 and mesh.line_of_sight(*path)


@pytest.mark.parametrize("method", ["hierarchy", "labels"])
def test_scattered_obstacles_keep_memory_near_linear(method, monkeypatch):
    spots = np.random.default_rng(0).uniform(0, 1000, (900, 2))
    trees = [box(x, y, x + 0.5, y + 0.5) for x, y in spots]
    mesh = NavMesh(box(0, 0, 1001, 1001), trees)
    with pytest.warns(UserWarning, match="too many to store"):
        finder = PathFinder(mesh, method=method)
    assert finder.method == "astar" and finder.nbytes < 1000 * mesh.num_nodes
    with pytest.raises(ValueError, match="not stored"):
        mesh.to_scipy()
    ends = spots[:8] + 0.25 + (0.25, 0), spots[8:16]
    found = finder.distances(*ends)
    monkeypatch.setattr(fastmap._spaces.mesh_record, "max_arcs", lambda corners: 2**30)
    stored = PathFinder(NavMesh(box(0, 0, 1001, 1001), trees), dims=1)
    assert found == pytest.approx(stored.distances(*ends), rel=1e-9)


@every_method
@pytest.mark.parametrize(
    ("name", "start", "goal", "length"),
    [
        ("bad-ambig", (0.99, 1.01), (1.01, 0.99), 3.980101007525),
        ("bad-collinear", (0.999, 1.001), (1.001, 0.999), 7.412214312999),
        ("bad-collinear2-rot45", (HALF, HALF), (HALF, 7 * HALF), 6),
    ],
)
def test_the_hard_cases_of_polyanya(data, method, name, start, goal, length):
    finder = PathFinder(fastmap.load_mesh(data / "mesh" / f"{name}.mesh"), method=method)
    assert finder.distance(start, goal) == pytest.approx(length, rel=1e-11)


@every_method
def test_iron_harvest(data, method):
    finder = PathFinder(fastmap.load_mesh(data / "mesh/scene_mp_2p_01.mesh"), method=method)
    rows = fastmap.load_scenario(data / "mesh/scene_mp_2p_01.mesh.scen")
    assert len(rows) == 2000
    assert finder.distances(rows.starts, rows.goals) == pytest.approx(rows.costs, rel=1e-9)


@every_method
@pytest.mark.parametrize("name", ["brc300d", "lak503d", "maze512-32-0", "Aftershock"])
def test_the_recorded_lengths_on_grid_maps(data, method, name):
    mesh = fastmap.load_mesh(next(data.glob(f"grid/*/{name}.map")))
    rows = np.loadtxt(data / "any-angle" / f"{name}.csv", delimiter=",", skiprows=1)
    found = PathFinder(mesh, method=method).distances(rows[:, :2], rows[:, 2:4])
    assert found == pytest.approx(rows[:, 4], rel=1e-9)


@pytest.mark.parametrize("top", range(1, 8))
@pytest.mark.parametrize("foot", range(1, 4))
def test_an_agent_left_where_a_thin_wall_meets_the_border_stays_on_its_side(foot, top):
    mesh = NavMesh(box(0, 0, 8, 8), [[(foot, 0), (top, 8)], box(1, 3, 2, 4)])
    finder, start, beyond = PathFinder(mesh), (7.5, 7), (0.5, 7)
    for end in (
        finder.path(start, (top - 1, 9), partial=True)[-1],
        mesh.raycast(start, (2 * top - 7.5, 9)),
    ):
        assert finder.distance(end, beyond) == math.inf > finder.distance(end, start)


def test_a_ray_ends_on_its_target_or_in_sight_of_its_start():
    assert NavMesh([(0, 0), (10, 1), (0, 8)]).raycast((1, 4), (7, 0.7)) == (7, 0.7)
    mesh = NavMesh(box(0, 0, 8, 8), [[(8, 7), (3, 4)], [(3, 4), (6, 2)], box(5, 3, 7, 5)])
    assert mesh.line_of_sight((7.5, 2), mesh.raycast((7.5, 2), (2.5, 4)))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("stored", [np.float32, lambda points: points.round(6)])
@pytest.mark.parametrize("has_flat_face", [False, True])
def test_a_joint_on_a_slanted_edge_outlasts_rounding(stored, has_flat_face):
    points = np.array([(0, 0), (9, 0), (0, 9), (3, 0), (6, 0), (4, -5), (2, 2), (4, -2)])
    faces = (
        [(0, 1, 2), (0, 5, 4), (4, 5, 1), (0, 4, 1)] if has_flat_face else [(0, 1, 2), (3, 5, 4)]
    )
    for angle in np.linspace(0.1, 6, 30):
        turned = points @ [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
        finder = PathFinder(NavMesh.from_faces(stored(turned[:6]), faces))
        assert finder.distance(*turned[6:]) == pytest.approx(math.hypot(2, 4))


def test_a_narrow_gap_along_an_axis_stays_a_gap():
    points = [(0, 0), (9, 0), (0, 9), (3, -1e-6), (6, -1e-6), (4, -5)]
    finder = PathFinder(NavMesh.from_faces(points, [(0, 1, 2), (3, 5, 4)]))
    assert finder.path((2, 2), (4, -2)) is None


@pytest.mark.parametrize("obstacle", [box(-1e15, -1e15, 1e15, 1), [(5, -1e15), (5, 1e15)]])
def test_an_obstacle_too_large_to_place_is_refused(obstacle):
    with pytest.raises(ValueError, match="so far from an area 10 wide"):
        NavMesh(ROOM, [obstacle])


def test_a_path_to_an_edge_of_a_slope_has_no_tiny_last_step(data):
    finder = PathFinder(fastmap.load_mesh(data / "mesh" / "level.nav.obj"))
    end = (-0.16786399999999996, 3.0331206666666666, 0.120628)
    nodes = finder.path((-3.737864, 0.566454, 4.065628), end).nodes
    assert np.linalg.norm(np.diff(nodes, axis=0), axis=1).min() > 1e-9
