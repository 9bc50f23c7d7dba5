"""Shapes on object layers become walls, and lines become fences."""

import json
import sys
import warnings
from itertools import product

import numpy as np
import pytest
from format_samples import doubted, properties, read, refused, tmj, tmx, tmx_layer, write
from matplotlib.path import Path

import fastmap

pytestmark = pytest.mark.filterwarnings("error")

SQUARE = 'tilewidth="10" tileheight="10"'
ORIENTATIONS = [
    SQUARE,
    'orientation="isometric" tilewidth="20" tileheight="10"',
    'orientation="oblique" tilewidth="10" tileheight="10" skewx="4" skewy="-1"',
    *(
        f'orientation="{kind}" tilewidth="10" tileheight="12" hexsidelength="4" '
        f'staggeraxis="{axis}" staggerindex="{index}"'
        for kind, axis, index in product(["hexagonal", "staggered"], "xy", ["odd", "even"])
    ),
]


def level(objects, before="", layer='name="Walls"', attributes=SQUARE, size=(4, 3)):
    return tmx(f"{before}<objectgroup {layer}>{objects}</objectgroup>", *size, attributes)


def box(x, y, width=10, height=10, more="", inside=""):
    return f'<object x="{x}" y="{y}" width="{width}" height="{height}" {more}>{inside}</object>'


def line(points, kind="polyline", more=""):
    return f'<object {more}><{kind} points="{" ".join(f"{x},{y}" for x, y in points)}"/></object>'


def drawing(costs):
    return " ".join("".join(".#"[not cost] for cost in row) for row in costs)


def walls(folder, text, **options):
    return drawing(read(folder, "a.tmx", text, **options))


@pytest.mark.parametrize(
    ("shape", "centres", "touched"),
    [
        (box(10, 0, 10, 20), ".#.. .#.. ....", ".#.. .#.. ...."),
        (box(8, 8, 14, 9), ".... .#.. ....", "###. ###. ...."),
        (box(5, 5), "#... .... ....", "##.. ##.. ...."),
        (box(-99, 20, 119, 99), ".... .... ##..", ".... .... ##.."),
        (box(30, 10, 20, 10, 'rotation="90"'), ".... ..#. ..#.", ".... ..#. ..#."),
        (box(15, 1, 19, 19, 'rotation="45"'), ".#.. ###. .#..", "###. ###. ###."),
        (box(0, 0, 40, 30, inside="<ellipse/>"), ".##. #### .##.", "#### #### ####"),
        (box(10, 10, inside="<ellipse/>"), ".... .#.. ....", ".... .#.. ...."),
        (box(0, 0, 40, 20, inside="<capsule/>"), "#### #### ....", "#### #### ...."),
        (line([(0, 0), (29, 0), (0, 29)], "polygon"), "##.. #... ....", "###. ##.. #..."),
        (line([(0, 0), (40, 30), (40, 0), (0, 30)], "polygon"), "#..# #### #..#", "#### " * 3),
        ('<object gid="1" x="10" y="20"/>', ".... .#.. ....", ".... .#.. ...."),
        (box(10, 20, 20, 20, f'gid="{2**31 + 1}"'), ".##. .##. ....", ".##. .##. ...."),
        (box(10, 10, 20, 10, 'gid="1" rotation="90"'), ".... .#.. .#..", ".... .#.. .#.."),
    ],
)
def test_shapes(tmp_path, shape, centres, touched):
    warnings.filterwarnings("ignore", ".*no cell is open")
    assert walls(tmp_path, level(shape)) == centres
    assert walls(tmp_path, level(shape), cover="any") == touched.strip()


@pytest.mark.parametrize(
    ("tileset", "expected"),
    [
        ('tilewidth="20" tileheight="10">', ".... ..## ...."),
        ('objectalignment="topleft">', ".... .... ..#."),
        ('objectalignment="center" tilewidth="20" tileheight="20">', ".... .##. .##."),
        ('><tileoffset x="-10" y="10"/>', ".... .... .#.."),
        ('><tile id="0"><image width="10" height="20"/></tile>', "..#. ..#. ...."),
    ],
)
def test_a_tileset_sizes_and_places_its_tile_objects(tmp_path, tileset, expected):
    text = level('<object gid="1" x="20" y="20"/>', f'<tileset firstgid="1" {tileset}</tileset>')
    assert walls(tmp_path, text) == expected


def test_offsets_of_layers_and_groups_add_up(tmp_path):
    inner = f'<objectgroup offsetx="10" offsety="-10">{box(0, 0)}</objectgroup>'
    body = f'<group name="Walls" offsetx="20"><group offsety="30">{inner}</group></group>'
    assert walls(tmp_path, tmx(body, 4, 3, SQUARE)) == ".... .... ...#"


def test_an_infinite_map_keeps_objects_over_their_tiles(tmp_path):
    chunk = {"x": -2, "y": -1, "width": 2, "height": 1, "data": [1, 1]}
    objects = [{"x": -10, "y": -10, "width": 10, "height": 10, "class": "wall"}]
    layers = [{"chunks": [chunk]}, {"type": "objectgroup", "objects": objects}]
    text = tmj(layers, 1, 1, infinite=True, tilewidth=10, tileheight=10)
    assert drawing(read(tmp_path, "a.tmj", text)) == ".#. ..."


def test_isometric_objects_lie_on_the_ground(tmp_path):
    def isometric(shape, layer='name="Walls"'):
        return walls(tmp_path, level(shape, layer=layer, attributes=ORIENTATIONS[1]))

    assert isometric(box(10, 0, 20, 10)) == ".##. .... ...."
    assert isometric(box(10, 0), 'name="Walls" offsety="10"') == ".... ..#. ...."
    assert isometric(box(30, 20, 20, 40, 'gid="1"')) == ".... ..#. ...."
    # A quarter turn on the screen takes the centre of (0, 1), at (10, 10), to that of (1, 0).
    assert isometric(line([(14, 4), (17, 4), (14, 7)], "polygon", 'rotation="90"')) == (
        ".... #... ...."
    )


@pytest.mark.parametrize("form", ["xml", "json"])
def test_templates(tmp_path, form):
    (tmp_path / "parts").mkdir()
    write(tmp_path, "parts/set.tsx", '<tileset><tile id="2" type="Wall"/></tileset>')
    slab, pillar = {"name": "wall", "width": 20, "height": 10}, {"gid": 7}
    tileset = {"firstgid": 5, "source": "set.tsx"}
    for name, parts in [
        ("slab", {"object": slab}),
        ("pillar", {"tileset": tileset, "object": pillar}),
    ]:
        tags = (
            f"<{tag} {' '.join(f'{key}={str(value)!r}' for key, value in fields.items())}/>"
            for tag, fields in parts.items()
        )
        text = json.dumps(parts) if form == "json" else f"<template>{''.join(tags)}</template>"
        write(tmp_path, f"parts/{name}", text)
    objects = """<object template="parts/slab"/><object template="parts/slab" y="10" width="10"/>
    <object template="parts/slab" y="20" name="rug"/>
    <object template="parts/pillar" x="30" y="30"/>"""
    assert walls(tmp_path, level(objects, layer='name="Things"')) == "##.. #... ...#"


def test_a_missing_template_matters_only_for_a_wall(tmp_path):
    lost = '<object template="lost.tx"/>'
    refused(tmp_path, "a.tmx", level(lost), "line 3: .*'lost.tx', and there is no such file")
    text = level(lost, tmx_layer("Walls", [[1, 0]]), 'name="Things"', size=(2, 1))
    assert doubted(tmp_path, "a.tmx", text, "missing templates 'lost.tx'") == [[0, 1]]
    assert walls(tmp_path, text, wall_layer="Walls") == "#."


def test_which_objects_count(tmp_path):
    named = box(0, 0, more='name="Wall 2"') + box(10, 0, more='type="collision-box"')
    others = box(20, 0, more='name="player"') + box(30, 0, more='class="Crate"')
    text = level(named + others + box(0, 10, inside="<text>Hello</text>"))
    found = doubted(tmp_path, "a.tmx", text, "'player', 'Crate' of 'Walls'.*wall_objects=")
    assert drawing(found) == "##.. .... ...."
    assert walls(tmp_path, text.replace("Walls", "Things")) == "##.. .... ...."
    assert walls(tmp_path, level(others)) == "..## .... ...."
    assert walls(tmp_path, text, wall_layer="walls") == "#### .... ...."
    assert walls(tmp_path, text, wall_objects="crate, wall 2") == "#..# .... ...."
    assert walls(tmp_path, text, wall_objects="crate", wall_layer="Walls") == "...# .... ...."
    refused(tmp_path, "a.tmx", text, "class 'tree'; they have .*'crate'", wall_objects="tree")
    refused(tmp_path, "a.tmx", text, "holds no tiles", floor_layer="Walls")


def test_tiles_that_objects_trace_may_be_pictures(tmp_path):
    text = level(box(0, 0, 20, 10, 'name="rock"'), tmx_layer("Walls", [[1, 1, 1, 0]]), size=(4, 1))
    assert doubted(tmp_path, "a.tmx", text, "add 1 walls.*wall_objects='rock'") == [[0, 0, 0, 1]]
    assert walls(tmp_path, text, wall_objects="rock") == "##.."


def test_the_gaps_in_the_only_tile_layer(tmp_path):
    def strip(tiles):
        shape = box(0, 0, more='name="wall"')
        return level(shape, tmx_layer("Land", [tiles]), 'name="Things"', size=(4, 1))

    assert walls(tmp_path, strip([1, 0, 0, 0])) == "#..."
    island = strip([1, 1, 1, 0])
    assert doubted(tmp_path, "a.tmx", island, "without a tile.*floor_layer=") == [[0, 1, 1, 1]]
    assert doubted(tmp_path, "a.tmx", island, "'wall' may be", floor_layer="Land") == [[1, 1, 1, 0]]
    assert walls(tmp_path, island, floor_layer="Land", wall_objects="wall") == "#..#"


def test_properties_mark_objects(tmp_path):
    objects = box(0, 0, inside=properties(solid="true"))
    objects += box(10, 0, more='name="wall"', inside=properties(solid="false"))
    objects += box(20, 0, inside=properties(hot="true"))
    text = level(objects, layer='name="Things"')
    assert walls(tmp_path, text) == "#... .... ...."
    assert walls(tmp_path, text, wall_property="hot") == "..#. .... ...."


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        (box(11, 0, 2, 30), "1 of the wall objects .*cover='any'"),
        (box(15, 15, 0, 0, 'name="spawn"', "<point/>"), "'spawn' block nothing"),
        (box(20, 0, inside=properties(cost=3)).replace('y="0"', 'y="-99"'), "cost_property="),
    ],
)
def test_what_has_no_effect_is_reported(tmp_path, shape, message):
    assert drawing(doubted(tmp_path, "a.tmx", level(box(0, 0) + shape), message)).count("#") == 1


def test_naming_the_cover_accepts_its_misses(tmp_path):
    text = level(box(0, 0) + box(11, 0, 2, 30))
    assert walls(tmp_path, text, cover="centre") == "#... .... ...."


def steps(grid):
    cells, matrix = list(map(tuple, grid.nodes.tolist())), grid.to_scipy().tocoo()
    return {(cells[i], cells[j]) for i, j in zip(matrix.row, matrix.col, strict=True)}


@pytest.mark.parametrize(
    "shape",
    [
        line([(10, 0), (10, 20), (30, 20)]),
        line([(30.2, 19.7), (9.6, 20), (10, -50)]),
        line([(0, 0), (20, 0), (20, -20)], more='x="10" y="0" rotation="90"'),
        box(10, 0, 0, 20) + box(10, 20, 20, 0),
    ],
)
def test_a_line_along_borders_is_fences(tmp_path, shape):
    fences = [((0, 0), (0, 1)), ((1, 0), (1, 1)), ((1, 1), (2, 1)), ((1, 2), (2, 2))]
    path = write(tmp_path, "a.tmx", level(shape))
    assert steps(fastmap.load(path)) == steps(fastmap.Grid(np.ones((3, 4)), fences=fences))
    more = [((0, 2), (0, 3))]
    expected = fastmap.Grid(np.ones((3, 4)), fences=fences + more)
    assert steps(fastmap.load(path, fences=more)) == steps(expected)


@pytest.mark.parametrize("attributes", ORIENTATIONS)
def test_random_polygons_and_their_borders(tmp_path, attributes):
    """Matplotlib says which points are inside, and `cell_at` which cells those are in."""
    ground = tmx_layer("Ground", np.ones((44, 46), int))

    def load(shape, **options):
        path = write(tmp_path, "a.tmx", level(shape, ground, attributes=attributes, size=(46, 44)))
        return fastmap.load(path, floor_layer="Ground", wall_layer="Walls", **options)

    rng = np.random.default_rng(len(attributes))
    angles = np.sort(rng.uniform(0, 2 * np.pi, 9))
    ring = rng.uniform(30, 95, (9, 1)) * np.column_stack([np.cos(angles), np.sin(angles)]) + 110
    drawn = ring
    if "isometric" in attributes:
        drawn = ring @ [(1, 0.5), (-1, 0.5)] + (440, 0)
    elif "oblique" in attributes:
        drawn = ring @ [(1, -0.1), (0.4, 1)]
    square = {} if "hexagonal" in attributes else {"connectivity": 4}
    fenced = load(line([*ring, ring[0]]), **square)
    cells = list(map(tuple, fenced.nodes.tolist()))
    inside = Path(drawn).contains_points(fenced.position_of(fenced.nodes))
    within = {cell for cell, flag in zip(cells, inside, strict=True) if flag}

    def covered(cover):
        return set(cells) - set(map(tuple, load(line(ring, "polygon"), cover=cover).nodes.tolist()))

    assert len(within) > 30 and covered("centre") == within
    border = np.linspace(drawn, np.roll(drawn, 1, axis=0), 3000).reshape(-1, 2)
    assert covered("any") == within | set(map(tuple, fenced.cell_at(border).tolist()))

    whole = fastmap.Grid(fenced.costs, **square or {"hex": repr(fenced).split(", ")[1]})
    barred = steps(whole) - steps(fenced)
    assert {(a, b) for a, b in steps(whole) if (a in within) != (b in within)} <= barred
    outline = Path([*drawn, drawn[0]])
    assert all(outline.intersects_path(Path(fenced.position_of(s)), False) for s in barred)


def test_shapes_name_their_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "shapely", None)
    with pytest.raises(ImportError, match=r"shapely: pip install .*\[shapes\]"):
        walls(tmp_path, level(box(0, 0, inside="<ellipse/>")))


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        (box("nan", 0), "line 3: 'x' must be a number"),
        (box(0, 0, "1e300"), "'width' must be a number"),
        (line([(0, 0), (1, "up")]), "line 3: in a polyline, 'y' must be a number"),
        ('<object template="a.tmx"/>', "not a Tiled template"),
    ],
)
def test_bad_objects(tmp_path, shape, message):
    refused(tmp_path, "a.tmx", level(shape), message)


def test_limits_on_objects_and_vertices(tmp_path, monkeypatch):
    write(tmp_path, "zigzag.tx", f"<template>{line([(0, 0), (40, 30)] * 5)}</template>")
    text = level('<object template="zigzag.tx"/>' * 30)
    for limit, value in [("objects", 29), ("vertices", 1000)]:
        with monkeypatch.context() as patch:
            patch.setattr(fastmap.limits, limit, value)
            refused(tmp_path, "a.tmx", text, f"fastmap.limits.{limit}")
    assert walls(tmp_path, text) == ".... .... ...."


def test_a_vast_shape_costs_only_what_is_on_the_map(tmp_path):
    far = 4 * 10**9
    shapes = line([(-far, -far), (far, far), (far, -far)], "polygon")
    assert walls(tmp_path, level(shapes + line([(10, -far), (10, far)])), cover="any") == (
        "#### .### ..##"
    )
