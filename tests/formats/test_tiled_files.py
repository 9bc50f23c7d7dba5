import json

import numpy as np
import pytest
from format_samples import (
    COMPRESSORS,
    MASK,
    packed,
    properties,
    read,
    refused,
    summary,
    tmj,
    tmx,
    tmx_layer,
    write,
)

import fastmap

FLIPPED = MASK.astype(np.uint32) | np.array([0x8, 0x4, 0x2, 0x1, 0xF], np.uint32) << 28
GROUND = tmx_layer("Ground", [[1, 2, 3, 4, 0]])


def strip(*parts):
    return tmx("\n".join(parts), height=1)


@pytest.mark.parametrize("compression", COMPRESSORS)
def test_base64_with_flipped_tiles(tmp_path, compression):
    def as_tmx(data):
        tag = f'<data encoding="base64" compression="{compression}">'
        return tmx(f'<layer name="a">{tag}\n  {data}\n</data></layer>')

    data = packed(FLIPPED, compression)
    assert read(tmp_path, "a.tmx", as_tmx(data)) == MASK.tolist()
    layer = {"encoding": "base64", "compression": compression, "data": data}
    assert read(tmp_path, "a.json", tmj([layer])) == MASK.tolist()
    refused(tmp_path, "a.tmx", as_tmx(data[:20]), "line 3: layer 'a'")
    refused(tmp_path, "a.tmx", as_tmx(packed([1] * 16, compression)), "holds more")


def test_csv_lists_and_tile_elements(tmp_path):
    tiles = "".join(f'<tile gid="{tile}"/>' if tile else "<tile/>" for tile in MASK.flat)
    assert read(tmp_path, "a.tmx", tmx(f"<layer><data>{tiles}</data></layer>")) == MASK.tolist()
    assert read(tmp_path, "a.tmx", tmx(tmx_layer("a", FLIPPED))) == MASK.tolist()
    assert read(tmp_path, "a.tmj", tmj([{"data": FLIPPED.ravel().tolist()}])) == MASK.tolist()


def test_layers_by_name(tmp_path):
    trees, rocks = tmx_layer("Trees", [[1, 0, 0, 0, 0]]), tmx_layer("Rocks", [[0, 1, 0, 0, 0]])
    text = strip(GROUND, f'<group name="Things">{trees}{rocks}</group>')
    refused(tmp_path, "a.tmx", text, "'Ground', 'Trees', 'Rocks': pass wall_layer=")
    refused(tmp_path, "a.tmx", text, "no layer 'Lava'.*'Ground'", wall_layer="Lava")
    assert read(tmp_path, "a.tmx", text, wall_layer="trees") == [[0, 1, 1, 1, 1]]
    assert read(tmp_path, "a.tmx", text, wall_layer="Trees, Rocks") == [[0, 0, 1, 1, 1]]
    both = {"wall_layer": "Things", "floor_layer": "Ground"}
    assert read(tmp_path, "a.tmx", text, **both) == [[0, 0, 1, 1, 0]]
    assert read(tmp_path, "a.tmx", text.replace("Rocks", "Collision")) == [[1, 0, 1, 1, 1]]


def test_a_cost_layer_counts_tiles_within_their_tileset(tmp_path):
    text = strip('<tileset firstgid="1"/><tileset firstgid="4"/>', GROUND)
    assert read(tmp_path, "a.tmx", text, cost_layer="Ground") == [[1, 2, 3, 1, 0]]
    assert read(tmp_path, "a.tmx", strip(GROUND), cost_layer="Ground") == [[1, 2, 3, 4, 0]]


def test_properties_of_tiles_and_layers(tmp_path):
    tiles = [
        properties(cost=2, deep="false"),
        properties(Walkable="false"),
        properties(deep="true"),
    ]
    tiles.append('<objectgroup><object id="1"/></objectgroup>')
    tileset = "".join(f'<tile id="{index}">{tile}</tile>' for index, tile in enumerate(tiles))
    mud = tmx_layer("Mud", [[0, 0, 9, 0, 0]], properties(cost=5.5))
    text = strip(f'<tileset firstgid="1">{tileset}</tileset>', GROUND, mud)
    assert read(tmp_path, "a.tmx", text) == [[2, 0, 5.5, 0, 1]]
    options = {"wall_property": "deep", "cost_property": "none"}
    assert read(tmp_path, "a.tmx", text, **options) == [[1, 1, 0, 1, 1]]
    refused(tmp_path, "a.tmx", text, "property 'lava'.*'deep'", wall_property="lava")
    refused(tmp_path, "a.tmx", text, "neither true nor false", wall_property="cost")
    refused(tmp_path, "a.tmx", text.replace("5.5", "-1"), "not a cost")


@pytest.mark.parametrize(
    "tileset",
    [
        f'<tileset><tile id="1">{properties(cost=7)}</tile></tileset>',
        json.dumps({"tiles": [{"id": 1, "properties": [{"name": "cost", "value": 7}]}]}),
        json.dumps({"tileproperties": {"1": {"cost": 7}}}),
    ],
)
def test_external_tilesets(tmp_path, tileset):
    text = strip('<tileset firstgid="1" source="sets\\land"/>', GROUND)
    refused(tmp_path, "a.tmx", text, "line 3: .*land.*no such file")
    bare = {"floor_layer": "Ground", "cost_property": "none"}
    assert read(tmp_path, "a.tmx", text, **bare) == [[1, 1, 1, 1, 0]]
    (tmp_path / "sets").mkdir()
    write(tmp_path, "sets/land", tileset)
    assert read(tmp_path, "a.tmx", text) == [[1, 7, 1, 1, 0]]
    write(tmp_path, "sets/land", tileset[:-3])
    refused(tmp_path, "a.tmx", text, "land, line 1: .*cut short")


def test_an_infinite_map_grows_to_its_tiles(tmp_path):
    chunks = [
        {"x": -2, "y": -2, "width": 2, "height": 2, "data": [0, 0, 0, 1]},
        {"x": 0, "y": 0, "width": 4, "height": 1, "data": [0, 1, 1, 0]},
    ]
    text = tmj([{"chunks": chunks}], 1, 1, infinite=True)
    assert read(tmp_path, "a.tmj", text) == [[1, 0, 0, 0], [0, 0, 1, 1]]


@pytest.mark.parametrize(
    ("axis", "index", "corner", "layout"),
    [
        ("y", "odd", (0, 0), "odd-r"),
        ("y", "even", (-1, 0), "even-r"),
        ("x", "odd", (0, -1), "odd-q"),
        ("x", "even", (0, 0), "even-q"),
        ("y", "odd", (0, -1), "even-r"),
        ("x", "even", (-1, 0), "odd-q"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*no wall was found")
def test_hex_layouts(tmp_path, axis, index, corner, layout):
    chunk = {"x": corner[0], "y": corner[1], "width": 3, "height": 3, "data": [1] * 9}
    fields = {"orientation": "hexagonal", "staggeraxis": axis, "staggerindex": index}
    path = write(tmp_path, "a.tmj", tmj([{"chunks": [chunk]}], 1, 1, infinite=True, **fields))
    grid, expected = fastmap.load(path), fastmap.Grid(np.ones((3, 3)), hex=layout)
    assert summary(grid) == summary(expected)
    assert (grid.to_scipy() != expected.to_scipy()).nnz == 0
    with pytest.raises(ValueError, match="contradicts"):
        fastmap.load(path, hex="odd-r" if layout != "odd-r" else "odd-q")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (tmx(GROUND), "line 3: layer 'Ground': it holds 5 tiles, but its size says 15"),
        (strip(GROUND.replace("2", "-2")), "negative"),
        (strip(GROUND.replace("2", "2.5")), "not a 32-bit whole number"),
        (strip(GROUND.replace("csv", "hex")), "neither csv nor base64"),
        (strip(GROUND.replace("<layer", '<layer width="4"')), "4 by 1 on a map of 5 by 1"),
        (strip(GROUND)[:-8], "cut short"),
        (strip(GROUND).replace("orthogonal", "round"), "'round' is not an orientation"),
        (strip(GROUND).replace("<map", '<map tilewidth="0"'), "at least 1"),
        (strip(GROUND, '<objectgroup name="Walls"><object/></objectgroup>'), "tilewidth"),
        (strip(), "no tile layer"),
        (tmj([{"data": [1.5] * 15}]), "not a 32-bit whole number"),
        (tmj(3), "'layers' must be a list"),
        ('{"nodes": []}', "not a Tiled map"),
    ],
    ids=lambda value: value[-25:],
)
def test_bad_maps(tmp_path, text, message):
    refused(tmp_path, "a.tmx", text, message)


def test_json_numbers_with_a_point(tmp_path):
    text = tmj([{"data": FLIPPED.ravel().astype(float).tolist()}], width=5.0)
    assert read(tmp_path, "a.tmj", text) == MASK.tolist()


@pytest.mark.parametrize(("given", "cost"), [({"value": None}, 1), ({"value": 2.0}, 2), ({}, 0)])
def test_a_null_cost_is_not_the_0_that_a_missing_value_stands_for(tmp_path, given, cost):
    tile = {"id": 1, "properties": [{"name": "cost", "type": "float"} | given]}
    text = tmj([{"data": [1, 2, 0]}], 3, 1, tilesets=[{"firstgid": 1, "tiles": [tile]}])
    assert read(tmp_path, "a.tmj", text) == [[1, cost, 0]]
