"""What a Tiled map's names and properties say about its walls, and when the reader doubts them."""

import pytest
from format_samples import doubted, properties, read, refused, tmj, tmx, tmx_layer

pytestmark = pytest.mark.filterwarnings("error")

GROUND = tmx_layer("Ground", [[1, 2, 3]])
FIRST = [[1, 0, 0]]


def strip(*parts):
    return tmx("\n".join(parts), 3, 1)


def tileset(*tiles, own=""):
    listed = "".join(f'<tile id="{index}">{tile}</tile>' for index, tile in enumerate(tiles))
    return f'<tileset firstgid="1">{own}{listed}</tileset>'


@pytest.mark.parametrize("name", ["Walls 2", "collisionLayer", "water_blocking", "WALL-TILES"])
def test_names_that_leave_no_doubt(tmp_path, name):
    text = strip(GROUND, tmx_layer(name, FIRST), tmx_layer("grass_non_blocking", [[1, 1, 1]]))
    assert read(tmp_path, "a.tmx", text) == [[0, 1, 1]]


@pytest.mark.parametrize("name", ["Wall shadows", "back_wall", "bulletCollision"])
def test_names_that_leave_some(tmp_path, name):
    other = tmx_layer(name, [[0, 1, 0]])
    refused(tmp_path, "a.tmx", strip(GROUND, other), f"'Ground', '{name}': pass wall_layer=")
    text = strip(GROUND, tmx_layer("Walls", FIRST), other)
    assert doubted(tmp_path, "a.tmx", text, f"'{name}' may be walls.*wall_layer=") == [[0, 1, 1]]
    assert read(tmp_path, "a.tmx", text, wall_layer="Walls") == [[0, 1, 1]]


@pytest.mark.parametrize(
    ("name", "cost"), [("bush_nonblocking", 1), ("No collision", 1), ("Bush", 0)]
)
def test_a_layers_name_can_overrule_collision_shapes(tmp_path, name, cost):
    shaped = tileset("", "", "", "<objectgroup><object/></objectgroup>")
    text = strip(shaped, GROUND, tmx_layer("Walls", FIRST), tmx_layer(name, [[0, 4, 0]]))
    assert read(tmp_path, "a.tmx", text) == [[0, cost, 1]]


def test_a_floor_does_not_hide_the_walls_in_silence(tmp_path):
    text = strip(tmx_layer("Floor", [[1, 1, 0]]), tmx_layer("Walls", FIRST))
    assert doubted(tmp_path, "a.tmx", text, "'Walls' may be", floor_layer="Floor") == [[1, 1, 0]]


@pytest.mark.parametrize("tile", ["<objectgroup><object/></objectgroup>", properties(solid=1)])
def test_a_tile_that_is_never_placed_says_nothing(tmp_path, tile):
    text = strip(tileset("", "", "", tile), GROUND, tmx_layer("Trees", FIRST))
    refused(tmp_path, "a.tmx", text, "'Ground', 'Trees': pass wall_layer=")
    assert read(tmp_path, "a.tmx", text.replace("Trees", "trees_blocking")) == [[0, 1, 1]]


@pytest.mark.parametrize("option", [None, "solid", "collision", "collision.solid"])
def test_a_property_whose_type_is_a_class(tmp_path, option):
    inner = f'<property name="collision" type="class">{properties(solid="true")}</property>'
    text = strip(tileset(f"<properties>{inner}</properties>"), GROUND)
    assert read(tmp_path, "a.tmx", text, wall_property=option) == [[0, 1, 1]]
    tile = {"id": 0, "properties": [{"name": "collision", "value": {"solid": True}}]}
    text = tmj([{"data": [1, 2, 3]}], 3, 1, tilesets=[{"firstgid": 1, "tiles": [tile]}])
    assert read(tmp_path, "a.tmj", text, wall_property=option) == [[0, 1, 1]]


@pytest.mark.parametrize("field", ["type", "class"])
def test_a_tile_of_class_wall(tmp_path, field):
    tiles = tileset("", properties(solid="false")).replace("<tile ", f'<tile {field}="Wall" ')
    assert read(tmp_path, "a.tmx", strip(tiles, GROUND)) == [[0, 1, 1]]


def test_a_tilesets_properties_hold_for_its_tiles(tmp_path):
    tiles = tileset("", properties(solid="false"), own=properties(solid="true", cost=4))
    text = strip(tiles, '<tileset firstgid="3"/>', GROUND)
    assert read(tmp_path, "a.tmx", text) == [[0, 4, 1]]


def test_a_bool_without_a_value_is_false(tmp_path):
    unset = '<properties><property name="{}" type="bool"/></properties>'
    text = strip(tileset(unset.format("walkable"), unset.format("solid")), GROUND)
    assert read(tmp_path, "a.tmx", text) == [[0, 1, 1]]


@pytest.mark.parametrize("kind", ["bool", "int", "float", "string"])
def test_one_is_true_in_any_type(tmp_path, kind):
    solid = f'<properties><property name="solid" type="{kind}" value="1"/></properties>'
    assert read(tmp_path, "a.tmx", strip(tileset(solid), GROUND)) == [[0, 1, 1]]


def test_only_floor_tiles_are_marked(tmp_path):
    floor = tileset(properties(walkable="true"))
    options = {"wall_property": "walkable"}
    assert read(tmp_path, "a.tmx", strip(floor, GROUND), **options) == [[1, 0, 0]]
    bridge = strip(floor, GROUND, tmx_layer("Above", [[2, 1, 0]]))
    assert read(tmp_path, "a.tmx", bridge, **options) == [[0, 1, 0]]
    assert doubted(tmp_path, "a.tmx", strip(floor, GROUND), "wall_property=") == [[1, 1, 1]]


@pytest.mark.parametrize(
    ("parts", "options"),
    [
        ([], {}),
        ([], {"floor_layer": "Ground"}),
        ([tmx_layer("Walls", [[0, 0, 0]])], {}),
        (['<objectgroup name="Things"/>'], {"wall_layer": "Things"}),
        ([tileset(properties(deep="false"))], {"wall_property": "deep"}),
    ],
)
def test_finding_no_wall_is_reported(tmp_path, parts, options):
    message = "no wall was found; the layers are 'Ground'"
    assert doubted(tmp_path, "a.tmx", strip(GROUND, *parts), message, **options) == [[1, 1, 1]]


@pytest.mark.parametrize(
    ("part", "message"),
    [
        (tileset(properties(outer_wall="true")), "properties 'outer_wall' may be walls"),
        (tileset("").replace("<tile ", '<tile type="BrickWall" '), "classes 'BrickWall' may be"),
        (tileset(properties(move_cost=3)), "'move_cost' are not read as costs.*cost_property="),
        (tmx_layer("Solid", FIRST).replace("<layer", '<layer offsetx="9"'), "offsets.*'Solid'"),
    ],
)
def test_what_is_ignored_is_reported(tmp_path, part, message):
    text = strip(GROUND, tmx_layer("Walls", FIRST), part)
    assert doubted(tmp_path, "a.tmx", text, message) == [[0, 1, 1]]
