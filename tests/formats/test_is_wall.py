"""A caller's function decides the walls of Tiled and LDtk levels."""

import json
from dataclasses import astuple

import pytest
from format_samples import (
    SAMPLES,
    drawn,
    ldtk,
    ldtk_layer,
    load_noting,
    pasted,
    properties,
    tmx,
    tmx_layer,
    write,
)

import fastmap

pytestmark = pytest.mark.filterwarnings("error")

TYPED = """<properties><property name="Deep" type="bool" value="false"/>
<property name="n" type="int" value="3"/><property name="drag" type="float" value="2"/>
<property name="tag" value=""/><property name="body" type="class"><properties>
<property name="Solid" type="bool" value="true"/></properties></property></properties>"""
VALUES = {"Deep": False, "n": 3, "drag": 2.0, "tag": "", "body": {"Solid": True}}
TILED = tmx(
    f"""<tileset firstgid="1" name="land"><tile id="1" type="Lake">{TYPED}</tile></tileset>
    <tileset firstgid="5" name="town"/>
    {tmx_layer("Ground", [[2, 2**31 + 2, 6, 0]])}
    {tmx_layer("Walls", [[0, 0, 0, 6]], properties(z="high"))}
    <objectgroup name="Things"><object id="7" name="Gate" width="8" height="8"/>
    <object id="8" gid="2" x="16" y="8"/><object id="9"><text>Hi</text></object></objectgroup>""",
    4,
    1,
    'tilewidth="8" tileheight="8"',
)


def entity(name, px, **fields):
    return {"__identifier": name, "iid": f"{name}-{px[0]}", "px": px} | fields


def tiles(*placed):
    return [{"t": tile, "px": px} for tile, px in placed]


def project():
    sizes = {"__cWid": 4, "__cHei": 2, "__gridSize": 8}
    locked = [{"__identifier": "Locked", "__value": False}]
    door = entity("Door", [32, 16], width=16, height=8, __pivot=[1, 1], __tags=["Wood"])
    things = [door | {"fieldInstances": locked}, entity("Coin", [9, 1], width=2, height=2)]
    decor = {"__tilesetDefUid": 3, "gridTiles": tiles((4, [0, 0]), (4, [8, 8]), (5, [16, 0]))}
    painted = {"__tilesetDefUid": 3, "autoLayerTiles": tiles((2, [0, 0]))}
    layers = [
        {"__identifier": "Things", "__type": "Entities", "entityInstances": things} | sizes,
        {"__identifier": "Decor", "__type": "Tiles"} | sizes | decor,
        ldtk_layer("Land", [[0, 2]], **painted),
    ]
    land = {
        "identifier": "Land",
        "intGridValues": [{"value": 2, "identifier": "rock", "groupUid": 1}],
        "intGridValuesGroups": [{"uid": 1, "identifier": "Hard"}],
    }
    tileset = {
        "uid": 3,
        "identifier": "Cave",
        "enumTags": [{"enumValueId": "Solid", "tileIds": [4]}],
    }
    return ldtk(*layers, defs={"layers": [land], "tilesets": [tileset]})


def asked(path):
    pieces = []
    load_noting(path, is_wall=pieces.append)
    return list(map(astuple, pieces))


def test_what_it_is_asked_of_a_tiled_map(tmp_path):
    found = asked(write(tmp_path, "a.tmx", TILED))
    assert found == [
        ("Ground", 1, "", "Lake", VALUES, False, "land"),
        ("Ground", 1, "", "", {}, False, "town"),
        ("Walls", 1, "", "", {"z": "high"}, False, "town"),
        ("Things", 7, "Gate", "", {}, True, ""),
        ("Things", 8, "", "Lake", VALUES, True, "land"),
        ("Things", 9, "", "", {}, True, ""),
    ]
    assert list(map(type, found[0][4].values())) == [bool, int, float, str, dict]


def test_what_it_is_asked_of_an_ldtk_level(tmp_path):
    assert asked(write(tmp_path, "a.ldtk", project())) == [
        ("Things", "Door-32", "Door", "", {"Wood": True, "Locked": False}, True, ""),
        ("Things", "Coin-9", "Coin", "", {}, True, ""),
        ("Decor", 4, "", "", {"Solid": True}, False, "Cave"),
        ("Decor", 5, "", "", {}, False, "Cave"),
        ("Land", 2, "rock", "Hard", {}, False, ""),
    ]


@pytest.mark.parametrize(
    ("name", "is_wall", "expected"),
    [
        ("a.tmx", lambda t: t.kind == "Lake" and not t.is_object, "##.."),
        ("a.tmx", lambda t: t.is_object, "#.#."),
        ("a.tmx", lambda t: t.tileset == "town", "..##"),
        ("a.ldtk", lambda t: t.kind == "Hard", ".#"),
        ("a.ldtk", lambda t: t.properties.get("Solid"), "#.../.#.."),
        ("a.ldtk", lambda t: t.id in (2, 4), "#.##/.###"),
        ("a.ldtk", lambda t: t.id == 5 or t.is_object, ".##./..##"),
    ],
)
def test_it_alone_decides(tmp_path, name, is_wall, expected):
    path = write(tmp_path, name, TILED if name == "a.tmx" else project())
    assert drawn(fastmap.load(path, is_wall=is_wall)) == expected


def test_a_floor_adds_its_gaps(tmp_path):
    path = write(tmp_path, "a.tmx", TILED)
    assert drawn(fastmap.load(path, is_wall=lambda t: t.id == 7, floor_layer="Ground")) == "#..#"


def test_changing_the_properties_harms_no_other_piece(tmp_path):
    path = write(tmp_path, "a.tmx", TILED)
    grid = fastmap.load(path, is_wall=lambda t: t.properties.get("body", {}).pop("Solid", False))
    assert drawn(grid) == "###."


@pytest.mark.parametrize("error", [ValueError("mine"), KeyError("mine")])
@pytest.mark.parametrize("name", ["a.tmx", "a.ldtk"])
def test_its_errors_come_out_as_they_are(tmp_path, name, error):
    def fail(piece):
        raise error

    with pytest.raises(type(error)) as caught:
        fastmap.load(write(tmp_path, name, SAMPLES[name][0]), is_wall=fail)
    assert caught.value is error


@pytest.mark.parametrize(
    ("name", "options", "error", "message"),
    [
        ("a.tmx", {"is_wall": "Walls"}, TypeError, "must be a function"),
        ("a.tmx", {"is_wall": bool, "wall_layer": "a"}, ValueError, "alone decides"),
        ("a.ldtk", {"is_wall": bool, "walls": 1}, ValueError, "alone decides"),
        ("a.map", {"is_wall": bool}, ValueError, "does not apply"),
        ("a.ldtk", {"tile_shapes": True}, ValueError, "does not apply"),
        ("a.png", {"walls": "#000", "threshold": 0.2}, ValueError, "alone decides"),
    ],
)
def test_options_that_do_not_fit(tmp_path, name, options, error, message):
    with pytest.raises(error, match=message) as caught:
        fastmap.load(write(tmp_path, name, SAMPLES[name][0]), **options)
    assert not isinstance(caught.value, fastmap.FormatError)


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (ldtk_layer("Back_wall", [[0, 1, 0]]), "##."),
        (ldtk_layer("Back_wall", [[0, 0, 0, 1, 0, 0]] * 2, __gridSize=8), "##.#../##.#.."),
        ({"entityInstances": [entity("Fence", [32, 0]), entity("Cow", [16, 0])]}, "#.#"),
    ],
)
def test_ldtk_advice_keeps_the_walls_found(tmp_path, other, expected):
    path = write(tmp_path, "a.ldtk", ldtk(ldtk_layer("Walls", [[1, 0, 0]]), other))
    _, (warning,) = load_noting(path)
    assert drawn(fastmap.load(path, **pasted(warning)[0])) == expected


def test_a_damaged_ldtk_project_is_blamed(tmp_path):
    """Each field in turn holds something of the wrong kind."""
    text = json.dumps(json.loads(project()))
    outcomes = set()
    for at in (index for index in range(len(text)) if text.startswith('": ', index)):
        for value in "null", '"x"', "[]", "[[]]", "-1e9", "{}":
            end = json.JSONDecoder().raw_decode(text, at + 3)[1]
            path = write(tmp_path, "a.ldtk", text[: at + 3] + value + text[end:])
            try:
                outcomes.add(type(load_noting(path, is_wall=bool)[0]))
            except fastmap.FormatError as error:
                outcomes.add(type(error))
    assert outcomes == {fastmap.Grid, fastmap.FormatError}
