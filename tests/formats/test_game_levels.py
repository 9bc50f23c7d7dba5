"""Levels of real games give the walls that those games collide with."""

import base64
import json
import zlib
from xml.etree import ElementTree

import numpy as np
import pytest

import fastmap

pytestmark = pytest.mark.filterwarnings("error")


def walls(grid):
    return np.isinf(grid.costs)


def under_rectangles(objects, shape, size):
    y, x = (np.indices(shape) + 0.5) * size
    mask = np.zeros(shape, bool)
    for item in objects:
        left, top, width, height = (float(item.get(key)) for key in ("x", "y", "width", "height"))
        mask |= (left <= x) & (x < left + width) & (top <= y) & (y < top + height)
    return mask


def test_objects_named_wall_among_others(data):
    path = data / "games/kidscancode/level1.tmx"
    root = ElementTree.parse(path)
    with pytest.warns(UserWarning, match="cover='any'"):
        grid = fastmap.load(path, wall_objects="wall")
    expected = under_rectangles(root.findall(".//object[@name='wall']"), (30, 50), 64)
    assert np.array_equal(walls(grid), expected)
    player = root.find(".//object[@name='player']")
    assert grid.cell_at((float(player.get("x")), float(player.get("y")))) == (3, 5)
    with pytest.warns(UserWarning) as caught:
        assert (walls(fastmap.load(path)) >= expected).all()
    assert any("only pictures" in str(item.message) for item in caught)


def test_rectangles_and_a_line(data):
    path = data / "games/tuxemon/maps/spyder_dojo1.tmx"
    rectangles = ElementTree.parse(path).findall(".//object[@width]")
    blocked = under_rectangles(rectangles, (12, 24), 16)
    grid, expected = fastmap.load(path), fastmap.Grid(~blocked, fences=[((5, 12), (6, 12))])
    assert len(rectangles) == 16 and np.array_equal(walls(grid), blocked)
    assert (grid.to_scipy() != expected.to_scipy()).nnz == 0
    assert grid.num_edges < fastmap.Grid(~blocked).num_edges


@pytest.mark.parametrize("name", ["main_map", "dungeon_lvl_three_maze"])
def test_blocking_layers(data, name):
    path = data / f"games/community-rpg/maps/{name}.json"
    tiles = [
        np.frombuffer(zlib.decompress(base64.b64decode(layer["data"])), "<u4")
        for layer in json.loads(path.read_text())["layers"]
        if layer["name"].endswith("_blocking")
    ]
    assert np.array_equal(walls(fastmap.load(path)).ravel(), np.any(tiles, axis=0))


@pytest.mark.parametrize(
    ("name", "options", "solid"),
    [
        ("tile-based-game", {}, [1]),
        ("Typical_2D_platformer_example", {"walls": "dirt,stone"}, [1, 3]),
    ],
)
def test_ldtk_levels_and_their_entities(data, name, options, solid):
    path = data / f"games/ldtk/{name}.ldtk"
    for level in json.loads(path.read_text("utf-8"))["levels"]:
        grid = fastmap.load(path, level=level["identifier"], **options)
        layers = {layer["__type"]: layer for layer in level["layerInstances"]}
        assert np.array_equal(walls(grid).ravel(), np.isin(layers["IntGrid"]["intGridCsv"], solid))
        for entity in layers["Entities"]["entityInstances"]:
            # A pivot at the feet lies on the border of the cell below.
            inside = np.subtract(entity["px"], np.multiply(entity["__pivot"], 0.01))
            assert grid.cell_at(inside) == tuple(entity["__grid"][::-1])
