"""The saved meshes that must always open, and forgeries of them."""

import numpy as np
import pytest
from mesh_samples import PILLARS, box, bridge, tiles
from saved_files import SAVED, fuzz_once, put_together, take_apart

from fastmap import FormatError, NavMesh, PathFinder


def fenced_room():
    return NavMesh(box(0, 0, 7, 5), [[(1, 1), (3, 4), (4, 0)], [(5, 1), (6, 5)], [(0, 3), (2, 4)]])


SAMPLES = {
    "mesh-fences": (fenced_room, "astar"),
    "mesh-floors": (bridge, "hierarchy"),
    "mesh-labels": (lambda: tiles(PILLARS), "labels"),
    "mesh-without-arcs": (lambda: tiles(PILLARS), "astar"),
}


def kept(name):
    return (SAVED / "format-3" / f"{name}.fastmap").read_bytes()


@pytest.mark.parametrize("name", SAMPLES)
def test_a_kept_file_opens_and_gives_a_fresh_finders_distances(name):
    pytest.importorskip("pythoncdt")
    make, method = SAMPLES[name]
    finder, fresh = PathFinder.load(SAVED / "format-3" / f"{name}.fastmap"), PathFinder(make())
    vertices = fresh.space.vertices
    points = np.r_[vertices, (vertices + vertices[::-1]) / 2]
    assert finder.method == method
    for start in points:
        found = finder.distances([start] * len(points), points)
        assert found == pytest.approx(fresh.table([start], points)[0], rel=1e-9)


@pytest.mark.parametrize(
    ("field", "change", "message"),
    [
        ("vertices", lambda vertices: vertices * np.nan, "vertex 0 is"),
        ("vertices", lambda vertices: vertices * 1e-200, "space.vertices"),
        ("vertices", lambda vertices: vertices * (1, -1), "anticlockwise"),
        ("vertices", lambda vertices: vertices[:5], "space.indices"),
        ("first", lambda first: first[:-1], "space.first"),
        ("first", lambda first: first[:0], "space.first"),
        ("indices", np.zeros_like, "convex"),
        ("walls", lambda walls: walls - np.int32(99), "space.walls"),
        ("walls", lambda walls: walls[:0], "not those of the corners"),
        ("up", lambda up: "z", "space.vertices"),
        ("base", lambda base: {}, "space.base"),
        ("arcs", lambda arcs: {**arcs, "heads": arcs["heads"] + np.int32(99)}, "out of range"),
    ],
)
def test_a_forgery_is_refused(tmp_path, field, change, message):
    state = take_apart(kept("mesh-fences"))
    state["space"][field] = change(state["space"][field])
    (tmp_path / "forged").write_bytes(put_together(state))
    with pytest.raises(FormatError, match=message):
        PathFinder.load(tmp_path / "forged")


def test_format_2_has_no_mesh(tmp_path):
    (tmp_path / "forged").write_bytes(put_together(take_apart(kept("mesh-fences")), 2))
    with pytest.raises(FormatError, match=r"space\.kind"):
        PathFinder.load(tmp_path / "forged")


def test_no_forgery_crashes_or_hangs_a_query(tmp_path):
    originals = [kept(name) for name in SAMPLES]
    assert sum(fuzz_once(seed, originals, tmp_path / "forged") for seed in range(400)) > 40
