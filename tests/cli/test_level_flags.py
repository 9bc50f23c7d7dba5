"""The flags that choose a level's walls."""

import json
import shlex

import pytest

from fastmap.cli import main
from fastmap.cli.advice import with_flags

TMX = """<map width="3" height="1" tilewidth="10" tileheight="10"><objectgroup>
<object name="rock" x="0" y="0" width="12" height="10"/></objectgroup></map>"""
LAYER = {"__type": "IntGrid", "__cWid": 3, "__cHei": 1, "__gridSize": 8}
LEVELS = [{"layerInstances": [LAYER | {"intGridCsv": row}]} for row in ([1, 1, 0], [1, 2, 0])]


@pytest.mark.parametrize(
    ("name", "flags", "open_cells"),
    [
        ("a.tmx", "--wall-objects rock", 2),
        ("a.tmx", "--wall-objects rock --cover any", 1),
        ("a.ldtk", "--level 0", 1),
        ("a.ldtk", "--level 1 --walls 2", 2),
    ],
)
def test_flags_reach_the_readers(tmp_path, capsys, name, flags, open_cells):
    path = tmp_path / name
    path.write_text(TMX if name == "a.tmx" else json.dumps({"levels": LEVELS}))
    assert main(["info", str(path), "--json", *flags.split()]) == 0
    assert json.loads(capsys.readouterr().out)["nodes"] == open_cells


def test_a_list_of_walls_may_begin_with_a_negative_number(tmp_path, capsys):
    path = tmp_path / "a.csv"
    path.write_text("1,-1,9\n1,1,1\n")
    assert main(["info", str(path), "--json", "--walls", "-1,9"]) == 0
    assert json.loads(capsys.readouterr().out)["nodes"] == 4


def test_warnings_name_flags_and_not_keywords(tmp_path, capsys):
    path = tmp_path / "a.tmx"
    path.write_text(TMX.replace('width="12"', 'width="2"'))
    assert main(["info", str(path), "--wall-objects", "rock"]) == 0
    said = capsys.readouterr().err
    assert "pass --cover 'any'" in said and "cover=" not in said


@pytest.mark.parametrize(
    ("attributes", "axes", "pitch", "lines"),
    [
        ('orientation="orthogonal"', None, None, []),
        ('orientation="isometric"', [0.5, 0.5, -0.5, 0.5], None, ["axes", "0.5,0.5,-0.5,0.5"]),
        ('orientation="hexagonal" hexsidelength="2"', None, 0.6, ["pitch", "0.6"]),
    ],
)
def test_info_gives_axes_and_pitch_where_they_apply(
    tmp_path, capsys, attributes, axes, pitch, lines
):
    path = tmp_path / "a.tmx"
    layer = '<layer><data encoding="csv">1,0,1</data></layer>'
    path.write_text(f"{TMX.partition('>')[0]} {attributes}>{layer}</map>")
    main(["info", str(path), "--json"])
    facts = json.loads(capsys.readouterr().out)
    assert (facts["shape"], facts["axes"], facts["pitch"]) == ([1, 3], axes, pitch)
    main(["info", str(path)])
    shown = capsys.readouterr().out.splitlines()
    assert " ".join(line for line in shown if line.startswith(("axes", "pitch"))).split() == lines


LEVEL = """<map width="4" height="1" tilewidth="10" tileheight="10">
<layer name="Ground"><data encoding="csv">1,1,1,0</data></layer>
<layer name="Bob's $fence$"><data encoding="csv">0,1,0,0</data></layer>
<objectgroup name="Things"><object name="wall" width="10" height="10"/>
<object name="wall" x="30" height="10"/></objectgroup></map>"""


def test_advice_can_be_pasted_into_a_shell(tmp_path, capsys):
    path = tmp_path / "a.tmx"
    path.write_text(LEVEL)
    main(["info", str(path)])
    advice = shlex.split(capsys.readouterr().err.partition(" pass ")[2])
    assert main(["info", str(path), "--json", "--draw", *advice]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["drawing"][0] == "ba.." and not err


@pytest.mark.parametrize(
    ("advice", "flags"),
    [
        ("pass walls=1; or walls='-1,2'", "pass --walls 1; or --walls='-1,2'"),
        ("with origin=(-9.0, 1e-05), cell_size=2", "with --origin=-9.0,1e-05 --cell-size 2"),
        ("or tile_shapes=False to", "or --no-tile-shapes to"),
        ("pass level=, walls= or", "pass --level, --walls or"),
        (
            "pass level='a', is_wall=lambda t: 1",
            "pass level='a', is_wall=lambda t: 1 (from Python)",
        ),
    ],
)
def test_keywords_become_flags(advice, flags):
    assert with_flags(advice) == flags


def test_info_says_what_each_layer_gave(tmp_path, capsys):
    path, picture = tmp_path / "a.tmx", tmp_path / "a.svg"
    path.write_text(LEVEL)
    flags = ["--floor-layer", "Ground", "--wall-objects", "wall", "--draw", "--plot", str(picture)]
    assert main(["info", str(path), *flags]) == 0
    assert capsys.readouterr().out.split("\n\n")[1:] == [
        "layer          kind     walls  fences  why\n"
        "Ground         tiles        1       0  the gaps in the floor\n"
        "Bob's $fence$  tiles        0       0\n"
        "Things         objects      1       1  objects called 'wall'",
        "b..a",
        "a  Ground\nb  Things\n",
    ]
    assert "Things: 1" in picture.read_text()


def test_info_on_an_ldtk_level_and_on_other_files(tmp_path, capsys):
    (tmp_path / "a.ldtk").write_text(json.dumps({"levels": LEVELS[1:]}))
    main(["info", str(tmp_path / "a.ldtk"), "--json"])
    (layer,) = json.loads(capsys.readouterr().out)["layers"]
    assert (layer["kind"], layer["walls"], layer["why"]) == ("IntGrid", 2, "the values '1', '2'")
    (tmp_path / "a.txt").write_text(".#\n..\n")
    main(["info", str(tmp_path / "a.txt"), "--json", "--draw"])
    facts = json.loads(capsys.readouterr().out)
    assert facts["drawing"] == [".#", ".."] and "layers" not in facts
    (tmp_path / "a.edges").write_text("1 2\n")
    assert main(["info", str(tmp_path / "a.edges"), "--draw"]) == 2
