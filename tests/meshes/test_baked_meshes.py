"""Meshes from faces: their tidying, and floors above floors."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from mesh_samples import box, bridge, mesh_of, slab, tiles
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from strategies import examples

import fastmap
from fastmap import NavMesh, PathFinder
from fastmap._kernels.mesh.plane import orientations

SEEDS = st.integers(0, 2**32)
every_method = pytest.mark.parametrize("method", ["astar", "hierarchy", "labels"])


@examples(20)
@given(SEEDS, st.sampled_from([1e-80, 1e-3, 1, 1e90]), st.sampled_from([0, 0.5, 1e9]))
def test_orientation_is_exact(seed, scale, shift):
    rng = np.random.default_rng(seed)
    points = (rng.integers(-3, 4, (12, 1)) * rng.random(2) + shift) * scale  # nearly in line
    a, b, c = rng.integers(12, size=(3, 60), dtype=np.int32)
    exact = np.vectorize(Fraction, [object])(points)
    u, v = exact[b] - exact[a], exact[c] - exact[a]
    expected = np.sign(u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0])
    assert np.sign(orientations(points, a, b, c)).tolist() == expected.tolist()


LEFT, RIGHT = box(0, 0, 2, 2), box(2, 0, 4, 2)
HALVES = [box(2, 0, 4, 1), box(2, 1, 4, 2)]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "faces",
    [
        pytest.param([LEFT, RIGHT[::-1]], id="either winding"),
        pytest.param([LEFT, RIGHT, RIGHT[::-1], LEFT], id="repeated faces"),
        pytest.param([[*LEFT, LEFT[0]], [RIGHT[0], *RIGHT]], id="repeated points"),
        pytest.param([LEFT, RIGHT, [(2, 0), (2, 2), (2, 0)], [(0, 0)] * 3, [(9, 9)]], id="flat"),
        pytest.param([LEFT, *HALVES], id="a vertex on an edge"),
        pytest.param([LEFT, [(2, 0), (2, 1), (2, 2)], *HALVES], id="a flat face between"),
        pytest.param([LEFT, box(2, 0.5, 4, 9)], id="edges that overlap"),
        pytest.param([LEFT, box(np.nextafter(2, 3), 0, 4, 2)], id="rounding"),
        pytest.param([LEFT, [(2, 0), (3, 1e-6), (4, 0), (4, 2), (2, 2)]], id="a dent"),
    ],
)
def test_untidy_faces_do_no_harm(faces):
    flat = mesh_of(faces)
    assert list(PathFinder(flat).path((0, 0), (4, 2))) == [(0, 0), (4, 2)]
    tilted = mesh_of([np.c_[face, np.dot(face, (0.5, 0.25))] for face in faces], up="z")
    path = PathFinder(tilted).path((0, 0, 9), (4, 2, -9))
    assert (list(path), path.cost) == ([(0, 0, 0), (4, 2, 2.5)], math.sqrt(20))


def test_vertices_are_welded_in_order_and_read_only():
    given = np.array([*LEFT, *RIGHT], float)
    mesh = NavMesh.from_faces(given, [[0, 1, 2, 3], [4, 5, 6, 7]])
    given[:] = 0
    assert mesh.vertices.tolist() == [*map(list, LEFT), [4, 0], [4, 2]]
    assert [face.tolist() for face in mesh.faces] == [[0, 1, 2, 3], [1, 4, 5, 2]]
    for array in mesh.vertices, mesh.faces[0], mesh.nodes:
        assert not array.flags.writeable


def test_flat_faces_that_overlap_are_warned_of():
    with pytest.warns(UserWarning, match="faces . and . overlap"):
        mesh_of([LEFT, box(1, 1, 3, 3)])


def test_faces_that_fold_over_one_another_are_not_joined():
    with pytest.warns(UserWarning, match="faces 0 and 1 share the edge .* same side"):
        mesh = mesh_of([slab(0, 0, 4, 2, [0, 1, 1, 0]), slab(0, 0, 4, 2, [2, 1, 1, 2])], up="z")
    assert PathFinder(mesh).path((0, 1, 0), (0, 1, 2)) is None


@every_method
@pytest.mark.parametrize("up", "yz")
def test_a_path_from_under_a_bridge_to_its_deck(method, up):
    mesh, order = bridge(up), [0, 1, 2] if up == "z" else [0, 2, 1]
    below, above = np.array([(5, 7, 1.4), (5, 7, 1.6)])[:, order]
    path = PathFinder(mesh, method=method).path(below, above)
    assert path.nodes[:, order].tolist() == [[5, 7, 0], [0, 2, 0], [0, 6, 3], [5, 7, 3]]
    assert path.cost == pytest.approx(math.sqrt(50) + 4 + math.sqrt(26))
    assert mesh.costs_along(path)[-1] == pytest.approx(path.cost)
    assert not mesh.line_of_sight(below, above)


def test_sight_rays_and_snapping_keep_to_their_floor():
    mesh = bridge()
    assert mesh.line_of_sight((5, 1, 0), [(5, 9, 0), (5, 7, 0), (5, 7, 3)]).tolist() == [1, 1, 0]
    assert mesh.raycast((5, 7, 3), (5, 0, 0)) == (5, 6, 3)
    assert mesh.raycast((5, 7, 0), (5, 0, 3)) == (5, 0, 0)
    assert mesh.raycast((-1, 1, 0), (-1, 4, 0)) == (-1, 4, 1.5)
    assert mesh.snap((5, 5.5, 2.5)) == (5, 6, 3) and mesh.snap((5, 5.5, 1)) == (5, 5.5, 0)
    assert mesh.snap((-1.5, 4 - 0.3, 1.5 + 0.4)) == pytest.approx((-1.5, 4, 1.5))
    slope = PathFinder(mesh).path((-1, 1, 0), (-1, 7, 3))
    assert list(slope) == [(-1, 1, 0), (-1, 2, 0), (-1, 6, 3), (-1, 7, 3)] and slope.cost == 6
    short = PathFinder(mesh).path((-1, 1, 0), (-1, 7, 3), partial=True, max_cost=3)
    assert short[-1] == pytest.approx((-1, 4, 1.5))


@every_method
def test_a_fan_of_more_than_a_full_turn(method):
    """Ramps wind twice round one vertex."""
    rim = [
        (4 * math.cos(k * math.pi / 2 + 0.1), 4 * math.sin(k * math.pi / 2 + 0.1), k)
        for k in range(9)
    ]
    mesh = mesh_of([[(0, 0, 4), a, b] for a, b in itertools.pairwise(rim)], up="z")
    finder = PathFinder(mesh, method=method)
    distances = finder.distances([rim[0]] * 9, rim)
    assert distances == pytest.approx([0, math.sqrt(32), *[8] * 7])


def heights_under(mesh, point):
    """Those of the triangles that hold a point, with z up."""
    corners = mesh.vertices[np.array(mesh.faces)]
    sides = (corners[:, 1:, :2] - corners[:, :1, :2]).transpose(0, 2, 1)
    u, v = np.linalg.solve(sides, (point[:2] - corners[:, 0, :2])[..., None])[..., 0].T
    heights = (np.c_[1 - u - v, u, v] * corners[..., 2]).sum(axis=1)
    return heights[np.minimum(np.minimum(u, v), 1 - u - v) > -1e-9]


def check_on_surface(mesh, path):
    for a, b in itertools.pairwise(path.nodes):
        for share in 0, 0.3, 0.8, 1:
            point = a + share * (b - a)
            assert abs(heights_under(mesh, point) - point[2]).min() < 1e-7
    assert np.hypot(*np.diff(path.nodes[:, :2], axis=0).T).sum() == pytest.approx(path.cost)


@examples(25)
@given(SEEDS, st.booleans())
def test_hills_change_no_length(seed, is_jittered):
    """The flat mesh's faces merge, and the hilly one's do not, so their sweeps differ."""
    rng = np.random.default_rng(seed)
    plan = np.mgrid[:7, :7].reshape(2, -1).T + is_jittered * rng.uniform(-0.2, 0.2, (49, 2))
    squares = [7 * i + j + np.array([0, 7, 8, 1]) for i in range(6) for j in range(6)]
    triangles = np.array([square[part] for square in squares for part in ([0, 1, 2], [0, 2, 3])])
    triangles = triangles[rng.random(len(triangles)) > 0.15]
    assume(len(triangles))
    hills = NavMesh.from_faces(np.c_[plan, rng.integers(3, size=49)], triangles, up="z")
    points = np.r_[plan[rng.choice(49, 5)], rng.integers(13, size=(5, 2)) / 2]
    expected = PathFinder(NavMesh.from_faces(plan, triangles)).table(points, points)
    finder, raised = PathFinder(hills), np.c_[points, np.zeros(10)]
    assert finder.table(raised, raised) == pytest.approx(expected, rel=1e-9)
    for path in filter(None, finder.paths(raised, raised[::-1])):
        check_on_surface(hills, path)


def test_a_warped_face_is_cut_into_triangles():
    path = PathFinder(mesh_of([slab(0, 0, 2, 2, [0, 1, 0, 1])], up="z")).path((2, 0, 0), (0, 2, 0))
    assert list(path) == [(2, 0, 1), (1, 1, 0), (0, 2, 1)]


def test_the_nodes_are_the_corners():
    mesh = tiles("..../.#../....")
    assert sorted(mesh.nodes.tolist()) == [[1, 1], [1, 2], [2, 1], [2, 2]]
    assert (mesh.num_nodes, mesh.num_edges, mesh.to_scipy().sum(), mesh.directed) == (
        4,
        4,
        8,
        False,
    )


@pytest.mark.parametrize("suffix", ["obj", "glb"])
def test_a_baked_level_against_paths_through_points_on_its_edges(data, suffix):
    """Those paths are a little longer than the shortest, and know floors by the faces alone."""
    pytest.importorskip("trimesh")
    level = fastmap.load_mesh(data / "mesh" / f"level.nav.{suffix}")
    faces, vertices = np.array(level.faces), level.vertices[:, [0, 2, 1]]
    assert faces.shape == (552, 3)
    mesh, centres = NavMesh.from_faces(vertices, faces, up="z"), vertices[faces].mean(axis=1)
    shares = np.linspace(0, 1, 17)[:, None]
    numbers, tails, heads, weights = {}, [], [], []
    for number, face in enumerate(faces):
        edges = [tuple(sorted(pair)) for pair in itertools.combinations(face, 2)]
        keys = [(edge, k) for edge in edges for k in range(len(shares))]
        own = np.array([number] + [len(faces) + numbers.setdefault(k, len(numbers)) for k in keys])
        on_edges = [vertices[a] + shares * (vertices[b] - vertices[a]) for a, b in edges]
        points = np.concatenate([centres[[number]], *on_edges])[:, :2]
        a, b = np.triu_indices(len(own), 1)
        apart = (a - 1) // len(shares) != (b - 1) // len(shares)
        tails += [own[a[apart]]]
        heads += [own[b[apart]]]
        weights += [1e-12 + np.hypot(*(points[a] - points[b])[apart].T)]
    size = len(faces) + len(numbers)
    arcs = np.concatenate(tails), np.concatenate(heads)
    graph = coo_array((np.concatenate(weights), arcs), (size, size)).tocsr()
    longer = dijkstra(graph, directed=False, indices=range(0, 552, 50))[:, :552]
    finder = PathFinder(mesh)
    found = finder.table(centres[::50], centres)
    assert (found <= longer + 1e-9).all() and (found >= 0.97 * longer - 0.1).all()
    assert len(np.unique(np.isfinite(finder.table(centres, centres)), axis=0)) == 24
    for path in filter(None, finder.paths(centres[::14], centres[::-14])):
        check_on_surface(mesh, path)
