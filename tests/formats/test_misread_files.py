"""The small files in cases/, each of a kind that is easily misread, and others of their kinds."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from format_samples import (
    SAMPLES,
    doubted,
    drawn,
    fences_of,
    load_noting,
    npy,
    pasted,
    picture,
    read,
    refused,
    write,
)

import fastmap

pytestmark = pytest.mark.filterwarnings("error")

CASES = Path(__file__).parent / "cases"


def collides_on(layer):
    return lambda piece: piece.layer == layer and piece.properties.get("collides")


def edited(folder, name, *changes):
    text = (CASES / name).read_text()
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return write(folder, name, text)


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        (
            "filler_tile.tmx",
            {"is_wall": lambda t: t.layer == "obstacles" and t.kind != "void"},
            ".#../.#../....",
        ),
        ("Wall.csv", {"walls": 1}, "######/#....#/#..#.#/######"),
        ("property_on_decor_layer.tmx", {"is_wall": collides_on("World")}, ".#../.#../...."),
        ("property_on_decor_object.tmx", {"is_wall": collides_on("Ground")}, "####/..../...."),
        ("tree_trunk.tmx", {"wall_layer": "Trees"}, "###./###./###."),
        ("tree_trunk.tmx", {"wall_layer": "Trees", "tile_shapes": True}, "..../..../.#.."),
        ("tree_trunk.tmx", {"tile_shapes": True}, "..../..../.#.."),
        ("colour_keys.png", {"walls": "#000000,#C8C8C8"}, "##../...."),
        ("big_tile.tmx", {"tile_shapes": True}, "..../.##./.##."),
        ("big_tile.tmx", {"tile_shapes": False}, "..../..../.#.."),
        ("marker_property.tmx", {}, ".#../.#../...."),
        ("marker_property.tmx", {"wall_property": "blocked"}, ".#../.#../...."),
        ("marker_property_silent.tmx", {}, ".#.#/.#../...."),
        ("marker_property_silent.tmx", {"wall_property": "blocked"}, ".#.#/.#../...."),
        ("split.ldtk", {"walls": "Solid"}, "..../#.##"),
        ("split/Cave.ldtkl", {"walls": "solid"}, "..../#.##"),
        ("template_shape_override.tmx", {}, "..../..../...."),
        ("template_class_override.tmx", {}, "#.../..../...."),
        ("point_in_tile.tmx", {"tile_shapes": True}, ".#../.#../...."),
        ("edge_line_in_tile.tmx", {"tile_shapes": True}, "..../..../...."),
        ("turned.tiff", {}, "#../..."),
    ],
)
def test_the_right_walls(name, options, expected):
    assert drawn(fastmap.load(CASES / name, **options)) == expected


@pytest.mark.parametrize(
    ("name", "doubt", "advised"),
    [
        ("filler_tile.tmx", "no cell is open", [".#../.#../...."]),
        ("Wall.csv", "walls=1", ["######/#....#/#..#.#/######", "....../.####./.##.#./......"]),
        ("follow_warning.tmx", "'ObjectsOnCollide'", ["####/..../.#.."]),
        ("pictures_named_obstacles.tmx", "'Obstacles'", ["#.../..../....", "#.../.##./.##."]),
        ("border_layer.tmx", "'Border'", ["####/..../#..."]),
        ("blocker_one_layer.tmx", "'blocker'", [".#../..../...#"]),
        ("colour_keys.png", "'#c8c8c8'", ["#.../...#"]),
        ("big_tile.tmx", "larger than a cell", ["..../.##./.##.", "..../..../.#.."]),
        ("point_in_tile.tmx", "points or lines", [".#../.#../....", ".#../.#../.#.."]),
        ("split/Cave.ldtkl", "'ladder'", [".#../####"]),
    ],
)
def test_the_advice_of_a_warning_can_be_pasted_and_settles_it(name, doubt, advised):
    _, (warning,) = load_noting(CASES / name)
    assert doubt in warning
    assert [drawn(fastmap.load(CASES / name, **options)) for options in pasted(warning)] == advised


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("empty_weight.csv", "line 2: the weight in the column 'length' is empty.*weight='none'"),
        ("fenced.csv", "line 1: this is a Markdown code fence"),
        ("one_way_collision.tmx", "'top', neither true nor false.*is_wall="),
    ],
)
def test_errors_name_the_cause(name, message):
    with pytest.raises(fastmap.FormatError, match=message) as caught:
        fastmap.load(CASES / name)
    for options in pasted(str(caught.value)):
        assert fastmap.load(CASES / name, **options).num_nodes in (5, 10)


@pytest.mark.parametrize("name", ["drawn.txt", "roads.csv", "a.map", "a.tmx", "a.ldtk", "a.gr"])
def test_a_code_fence_round_any_text(tmp_path, name):
    refused(
        tmp_path, name, f"Here it is:\n```text\n{SAMPLES[name][0]}\n```\n", "line 2: .*Markdown"
    )
    assert read(tmp_path, "a.txt", "```\n`#`\n", walls="#") == [[1, 1, 1], [1, 0, 1]]


def test_an_empty_weight_between_other_columns(tmp_path):
    refused(
        tmp_path, "a.csv", "from,cost,to\na,1,b\nb,,c\n", "line 3: the weight .*'cost' is empty"
    )


def test_a_row_that_starts_with_a_spreadsheets_error_is_no_comment(tmp_path):
    refused(tmp_path, "a.csv", "#DIV/0!,1,1,1,1\n" + "1,2,1,1,1\n" * 2, "line 1: .*'#DIV/0!'")


def test_lines_become_fences():
    tops = {((0, column), (1, column)) for column in range(3)}
    assert fences_of(fastmap.load(CASES / "edge_line_in_tile.tmx", tile_shapes=True)) == tops
    side = {((row, 2), (row, 3)) for row in (1, 2)}
    assert fences_of(fastmap.load(CASES / "template_shape_override.tmx")) == tops | side


@pytest.mark.parametrize("name", ["Fence", "fences 2", "MapBorder", "Barriers"])
def test_other_names_in_doubt(tmp_path, name):
    _, (warning,) = load_noting(edited(tmp_path, "border_layer.tmx", "Border", name))
    assert f"'{name}' may be walls" in warning


def test_pictures_beside_a_tile_layer_of_collisions(tmp_path):
    text = (CASES / "marker_property_silent.tmx").read_text().replace("Ground", "Collision")
    path = write(
        tmp_path,
        "a.tmx",
        text.replace("1,", "0,").replace("0,1\n", "0,0\n").replace(",1\n", ",0\n"),
    )
    _, (warning,) = load_noting(path)
    assert drawn(fastmap.load(path, **pasted(warning)[0])) == ".#../.#../...."


def test_an_empty_value_is_not_true_where_others_say_true(tmp_path):
    other = '<tile id="2"><properties><property name="blocked" value="true"/></properties></tile>'
    path = edited(tmp_path, "marker_property_silent.tmx", "</tileset>", other + "</tileset>")
    assert drawn(fastmap.load(path)) == "...#/..../...."


def test_a_bare_mark_of_the_floor(tmp_path):
    path = edited(tmp_path, "marker_property.tmx", "blocked", "walkable")
    assert drawn(fastmap.load(path, wall_property="walkable")) == "#.##/#.##/####"


@pytest.mark.parametrize(
    ("changes", "position"),
    [
        ((), [56, 991.5]),
        (("<map ", '<map tiledversion="1.10.1" '), [56, 991.5]),
        (("<map ", '<map tiledversion="1.9.2" '), [56, 952]),
        (('"33"', '"32"'), [56, 951.5]),
        (('"28"', '"33"', 'tileheight="33"', 'tileheight="28"', '"y"', '"x"'), [41.5, 1120]),
    ],
)
def test_hexagons_with_an_odd_side(tmp_path, changes, position):
    grid = fastmap.load(edited(tmp_path, "hex_odd_side.tmx", *changes))
    assert grid.position_of((39, 1)).tolist() == pytest.approx(position)


def test_an_entitys_cell_is_under_the_middle_of_its_box():
    path = CASES / "entity_pivot.ldtk"
    entity = json.loads(path.read_text())["levels"][0]["layerInstances"][0]["entityInstances"][0]
    middle = entity["px"] + (0.5 - np.array(entity["__pivot"])) * 16
    assert fastmap.load(path).cell_at(middle) == (0, 1) == tuple(entity["__grid"][::-1])
    assert drawn(fastmap.load(path, is_wall=lambda piece: piece.is_object)) == ".#./..."


def test_a_levels_file_without_its_project(tmp_path):
    _, (warning,) = load_noting(shutil.copy(CASES / "split/Cave.ldtkl", tmp_path))
    assert pasted(warning) == [{"walls": "1,2"}]


@pytest.mark.parametrize(
    ("name", "text", "advice"),
    [
        ("IntGrid.csv", "1,0,2,0,0,\n0,0,0,0,1", "1,2"),
        ("collisions.csv", "1,0,1,0,0\n0,0,0,0,1\n", 1),
        ("Walls.csv", "1.0,0.0,1.0,0,0\n0,0,0,0,1e0\n", 1),
        ("costs.csv", "1,0,2,0,0,\n0,0,0,0,1,\n", None),
    ],
)
def test_tables_that_a_level_editor_exported(tmp_path, name, text, advice):
    _, doubts = load_noting(write(tmp_path, name, text))
    assert [pasted(doubt)[0]["walls"] for doubt in doubts] == [advice] * (advice is not None)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", "##\n##\n"),
        ("a.map", "type octile\nheight 1\nwidth 1\nmap\n@\n"),
        ("a.3dmap", "voxel 1 1 1\n0 0 0\n"),
        ("a.npy", npy(np.full((2, 2), np.inf))),
        ("a.png", picture(np.zeros((2, 2), np.uint8))),
        ("a.ldtk", (CASES / "entity_pivot.ldtk").read_text().replace("0, 0, 0", "1, 1, 1")),
    ],
    ids=lambda value: str(value)[:8],
)
def test_a_grid_with_no_open_cell_warns(tmp_path, name, content):
    assert not np.any(doubted(tmp_path, name, content, "no cell is open"))
