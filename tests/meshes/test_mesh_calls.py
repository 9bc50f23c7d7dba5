"""The calls that a mesh supports, and the errors of those that it does not."""

import copy
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from mesh_samples import PILLARS, box, bridge, mesh_of, tiles

import fastmap
from fastmap import Grid, NavMesh, PathFinder
from fastmap._spaces import mesh_record

ROOM = box(0, 0, 10, 8)
SQUARE = box(0, 0, 1, 1)
POINTS = np.random.default_rng(0).uniform(0, (7, 5), (60, 2))
every_method = pytest.mark.parametrize("method", ["astar", "hierarchy", "labels"])


@pytest.fixture(scope="module")
def finder():
    return PathFinder(tiles(PILLARS))


def test_a_path_is_made_of_points(finder):
    path = finder.path([0.5, np.float32(1.5)], np.array([3, 1]))
    assert repr(path) == "<Path from (0.5, 1.5) to (3.0, 1.0): 3 nodes, cost 2.70711>"
    assert list(path) == [path[0], path[1], path[-1]] == [(0.5, 1.5), (1, 1), (3, 1)]
    assert np.array_equal(path.waypoints, np.asarray(path)) and len(path.hops) == 0
    assert path.complete and path.expanded >= 1 and not path.nodes.flags.writeable
    assert pickle.loads(pickle.dumps(path)) == path
    assert list(finder.path((3, 3), (3, 3))) == [(3, 3)]
    assert finder.space.costs_along([*path, (3, 1), (0.5, 1.5), (0, 0)]) == pytest.approx(
        [0, 0.5**0.5, path.cost, path.cost, np.inf, np.inf]
    )


@every_method
@pytest.mark.parametrize("outside", [(1.5, 1.5), (-1e-9, 0), (1e308, -1e308), (10**30, 0)])
def test_a_point_off_the_mesh_is_like_a_wall(method, outside):
    finder = PathFinder(tiles(PILLARS), method=method)
    for ends in (outside, (0, 0)), ((0, 0), outside), (outside, outside):
        assert finder.path(*ends) is None and not finder.space.line_of_sight(*ends)
        assert finder.distance(*ends) == finder.estimate(*ends) == np.inf
        assert finder.heuristic.estimate(*ends) == np.inf
    assert finder.space.raycast(outside, (0, 0)) is None
    assert finder.nearest((0, 0), [outside, (1, 0)]).cost == 1
    assert finder.distance(*[finder.space.snap(outside)] * 2) == 0
    assert finder.distance(finder.space.raycast((0.5, 0.5), outside), (0.5, 0.5)) < 9


@every_method
def test_a_mesh_with_no_corner(method):
    finder = PathFinder(mesh_of([ROOM]), method=method)
    assert finder.method == method
    assert finder.table([(0, 0), (11, 0)], [(3, 4)]).tolist() == [[5], [np.inf]]
    assert fastmap.embed(finder.space).coords.size == 0


def test_many_points_in_any_form(finder):
    sight = finder.space.line_of_sight
    assert sight((0, 0), np.array([0, 5])) is True and sight(range(2), (2.5, 2)) is False
    assert sight((0, 0), iter([(0, 5), (3, 3)])).tolist() == [True, False]
    assert sight([(0, 5), (3, 3)], (0, 0)).tolist() == [True, False]
    assert sight([(0, 0)], [(0, 5)]).tolist() == [True] and sight((0, 0), []).shape == (0,)
    assert finder.paths([], []) == [] and finder.table([], POINTS).shape == (0, 60)
    assert finder.nearest((0, 0), []) is finder.nearest((0, 0), [], partial=True) is None
    expected = finder.distances(POINTS, POINTS[::-1])
    for form in (
        POINTS.tolist(),
        map(tuple, POINTS),
        np.asfortranarray(POINTS),
        POINTS.astype(">f8"),
    ):
        assert np.array_equal(finder.distances(form, POINTS[::-1]), expected)


@every_method
def test_threads_and_executors_give_the_same_answers(method):
    finder = PathFinder(tiles(PILLARS), method=method)
    expected = [finder.path(a, b, partial=True) for a, b in zip(POINTS, POINTS[::-1], strict=True)]
    with ThreadPoolExecutor(2) as pool:
        for way in {"workers": 2}, {"executor": pool}:
            assert finder.paths(POINTS, POINTS[::-1], partial=True, **way) == expected
    assert np.array_equal(finder.table(POINTS, POINTS, workers=2), finder.table(POINTS, POINTS))


@pytest.mark.slow
def test_a_pool_of_processes(finder):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert finder.paths(POINTS, POINTS[::-1], executor=pool) == finder.paths(
            POINTS, POINTS[::-1]
        )


@every_method
@pytest.mark.filterwarnings("ignore:.*too many to store")
@pytest.mark.parametrize("is_stored", [True, False])
@pytest.mark.parametrize("make", [lambda: tiles(PILLARS), bridge, lambda: mesh_of([ROOM])])
def test_copies_give_the_same_paths(method, is_stored, make, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(mesh_record, "max_arcs", lambda corners: 2**20 * is_stored)
        finder = PathFinder(mesh := make(), method=method)
    finder.save(tmp_path / "saved")
    assert (tmp_path / "saved").read_bytes()[8] == 3
    points = np.c_[POINTS, POINTS[:, 0]][:, : mesh.vertices.shape[1]] * 1.5 - 1
    for other in (
        PathFinder.load(tmp_path / "saved"),
        PathFinder.load(tmp_path / "saved", mmap=True),
        pickle.loads(pickle.dumps(finder)),
        copy.deepcopy(finder),
        PathFinder(pickle.loads(pickle.dumps(mesh)), finder.heuristic, method=method),
    ):
        assert (repr(other), other.nbytes) == (repr(finder), finder.nbytes)
        assert np.array_equal(other.space.vertices, mesh.vertices)
        assert other.paths(points, points[::-1]) == finder.paths(points, points[::-1])


def test_given_heuristics(finder):
    mesh, expected = finder.space, finder.table(POINTS, POINTS)
    embedding, pivots = fastmap.embed(mesh, 3), fastmap.differential(mesh, 2)
    assert embedding.coords.shape == (mesh.num_nodes, 3) and embedding.pivots.shape == (3, 2, 2)
    for heuristic in embedding, pivots, fastmap.maximum(embedding, finder.heuristic):
        assert PathFinder(mesh, heuristic).table(POINTS, POINTS) == pytest.approx(expected)
        estimates = [heuristic.estimate(POINTS[0], goal) for goal in POINTS]
        assert (estimates <= expected[0] * (1 + 1e-12)).all()
    assert fastmap.zero(mesh).estimate((0, 0), (7, 5)) == 0
    assert finder.estimate((0, 0), (3, 3)) > 18**0.5
    with pytest.raises(ValueError, match="another space"):
        PathFinder(mesh_of([ROOM]), embedding)


@pytest.mark.parametrize(
    "option",
    [
        {"avoid": [(1, 1)]},
        {"extra_costs": {(1, 1): 1}},
        {"open_ends": True},
        {"within": 1},
        {"in_sight": True},
        {"turn_cost": 1},
        {"max_expansions": 5},
    ],
    ids=lambda option: next(iter(option)),
)
def test_options_that_do_not_apply(finder, option):
    for call in finder.path, finder.nearest, finder.paths:
        with pytest.raises(ValueError, match=f"^{next(iter(option))}.* needs a Grid"):
            call((0, 0), (1, 1), **option)


NAN, INF = float("nan"), float("inf")
FAN = [(0, 0), (0, 2), (1, 1), (-1, 1), (2, 1)]
REFUSALS = [
    (ValueError, "reachable needs", lambda f: f.reachable((0, 0), 1)),
    (ValueError, "flow_field needs", lambda f: fastmap.flow_field(f, [(0, 0)])),
    (ValueError, "flow_field needs", lambda f: fastmap.flow_field(f.space, [(0, 0)])),
    (ValueError, "make another", lambda f: f.updated([(0, 0)], 1)),
    (ValueError, "needs a Grid or a Graph", lambda f: f.joint_paths([(0, 0)], [(1, 1)])),
    (ValueError, "needs a Grid or a Graph", lambda f: fastmap.Crowd(f)),
    (ValueError, "not a NavMesh", lambda f: PathFinder(f.space, method="subgoals")),
    (TypeError, "not NavMesh", lambda f: fastmap.octile(f.space)),
    (AttributeError, "immutable", lambda f: setattr(f.space, "radius", 1)),
    (ValueError, r"\(0.0, nan\)", lambda f: f.path((0, NAN), (0, 0))),
    (ValueError, r"\(inf, 0.0\)", lambda f: f.distances([(0, 0)] * 2, [(0, 0), (INF, 0)])),
    (ValueError, "nan", lambda f: f.space.snap(np.array([NAN, 0]))),
    (ValueError, "inf", lambda f: f.space.raycast((0, 0), (INF, 0))),
    (ValueError, "nan", lambda f: f.space.line_of_sight((0, 0), (NAN, 0))),
    (ValueError, r"is \(x, y\), not \(1, 2, 3\)", lambda f: f.path((1, 2, 3), (0, 0))),
    (ValueError, r"is \(x, y, z\)", lambda f: bridge().snap((1, 2))),
    (ValueError, "same length", lambda f: f.space.line_of_sight(POINTS, POINTS[:3])),
    (TypeError, r"is \(x, y\), not 3", lambda f: f.path(3, (0, 0))),
    (TypeError, "real numbers", lambda f: f.path(("a", "b"), (0, 0))),
    (TypeError, "real numbers", lambda f: f.path(None, (0, 0))),
    (ValueError, "vertex 2 of the area", lambda f: NavMesh([(0, 0), (1, 0), (NAN, 1)])),
    (ValueError, "vertex 1 of obstacle 1", lambda f: NavMesh(ROOM, [SQUARE, [(0, 0), (INF, 1)]])),
    (ValueError, "at most 1e", lambda f: NavMesh(box(0, 0, 1e200, 1))),
    (ValueError, "obstacle 0 .* four corners", lambda f: NavMesh(ROOM, [(1, 1, 2, 2)])),
    (ValueError, "area 1 must be a polygon", lambda f: NavMesh([ROOM, [(0, 0), (1, 1)]])),
    (ValueError, "area is empty", lambda f: NavMesh([])),
    (ValueError, "not valid GeoJSON", lambda f: NavMesh({"type": "Polygon"})),
    (ValueError, "no kind of GeoJSON", lambda f: NavMesh({"type": "Circle"})),
    (TypeError, "obstacles must be", lambda f: NavMesh(ROOM, None)),
    (TypeError, "obstacle 0 must be real", lambda f: NavMesh(ROOM, ["wall"])),
    (ValueError, "no room", lambda f: NavMesh(SQUARE, [ROOM])),
    (ValueError, "no room", lambda f: NavMesh([(0, 0), (1, 1), (2, 2)])),
    (ValueError, "no room", lambda f: NavMesh([(0, 0)] * 3)),
    (ValueError, "radius of 4 leaves no room", lambda f: NavMesh(ROOM, radius=4)),
    (ValueError, "radius of 1e.300", lambda f: NavMesh(ROOM, radius=1e300)),
    (ValueError, "radius must be", lambda f: NavMesh(ROOM, radius=-1)),
    (ValueError, "radius must be", lambda f: NavMesh.from_grid(Grid([[1]]), radius=NAN)),
    (ValueError, "radius of 0.5", lambda f: NavMesh.from_grid(Grid([[1, 1]]), radius=0.5)),
    (TypeError, "needs a Grid", lambda f: NavMesh.from_grid([[1]])),
    (ValueError, "no open cell", lambda f: NavMesh.from_grid(Grid([[0]]))),
    (ValueError, "one cost", lambda f: NavMesh.from_grid(Grid([[1, 2]]))),
    (ValueError, "square 2-D", lambda f: NavMesh.from_grid(Grid([[1]], hex="odd-r"))),
    (ValueError, "square 2-D", lambda f: NavMesh.from_grid(Grid([[[1]]]))),
    (ValueError, "wrapped", lambda f: NavMesh.from_grid(Grid(np.ones((3, 3)), wrap=True))),
    (ValueError, "ledges", lambda f: NavMesh.from_grid(Grid([[1, 1]], ledges=[((0, 0), (0, 1))]))),
    (ValueError, "too small", lambda f: NavMesh.from_grid(Grid([[1]], origin=(1e20, 0)))),
    (ValueError, "vertex 1 is", lambda f: NavMesh.from_faces([(0, 0), (NAN, 0)], [])),
    (ValueError, "face 1 names vertex 4", lambda f: NavMesh.from_faces(SQUARE, [[], [0, 1, 4]])),
    (ValueError, "face 0 names vertex -1", lambda f: NavMesh.from_faces(SQUARE, [[0, 1, -1]])),
    (TypeError, "integers", lambda f: NavMesh.from_faces(SQUARE, [[0, 1, 2.5]])),
    (TypeError, "list of vertex indices", lambda f: NavMesh.from_faces(SQUARE, [0, 1, 2])),
    (ValueError, "shape", lambda f: NavMesh.from_faces([0, 1, 2], [[0, 1, 2]])),
    (ValueError, "needs a face", lambda f: NavMesh.from_faces(SQUARE, [])),
    (ValueError, "up must be", lambda f: NavMesh.from_faces(SQUARE, [[0, 1, 2]], up="x")),
    (ValueError, "`up`", lambda f: mesh_of([np.c_[SQUARE, np.zeros(4)]])),
    (ValueError, "face 1 is not convex", lambda f: mesh_of([[(0, 0)], [*ROOM, (1, 4)]])),
    (ValueError, "face 0 is not convex", lambda f: NavMesh.from_faces(SQUARE, [[0, 2, 1, 3]])),
    (ValueError, "face 0 is not convex", lambda f: NavMesh.from_faces(SQUARE, [[0, 1, 2, 3] * 2])),
    (
        ValueError,
        "faces 0, 1 and 2 share the edge between vertices 0 and 1",
        lambda f: NavMesh.from_faces(FAN, [[0, 1, 2], [0, 1, 3], [0, 1, 4]]),
    ),
]


@pytest.mark.parametrize(("error", "message", "call"), REFUSALS, ids=[row[1] for row in REFUSALS])
def test_refusal(finder, error, message, call):
    pytest.importorskip("pythoncdt")
    with pytest.raises(error, match=message):
        call(finder)


def test_counts_are_held_to_the_limits(monkeypatch):
    pytest.importorskip("pythoncdt")
    lattice = [[(k, 0), (k, 8)] for k in range(1, 9)] + [[(0, k), (10, k)] for k in range(1, 8)]
    monkeypatch.setattr(fastmap.limits, "vertices", 40)
    for make in (
        lambda: NavMesh(ROOM, [SQUARE] * 10),
        lambda: NavMesh(ROOM, lattice),
        lambda: NavMesh(ROOM, [[(k, k)] for k in range(2, 7)], radius=0.1),
        lambda: NavMesh.from_grid(Grid(np.eye(20))),
        lambda: tiles(PILLARS),
    ):
        with pytest.raises(ValueError, match=r"limits\.vertices"):
            make()


def test_faces_and_queries_need_no_extra():
    program = """
import sys
sys.modules["pythoncdt"] = sys.modules["pyclipper"] = sys.modules["scipy"] = None
import fastmap
mesh = fastmap.NavMesh.from_faces([(0, 0), (4, 0), (0, 4)], [[0, 1, 2]])
print(fastmap.PathFinder(mesh, method="labels").distance((0, 3), (4, 0)))
fastmap.NavMesh([(0, 0), (4, 0), (0, 4)])
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert run.stdout == "5.0\n" and "fastmap-pathfinding[mesh]" in run.stderr
