"""The flags that choose a level's walls."""

import json

import pytest

from fastmap.cli import main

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


def test_warnings_name_flags_and_not_keywords(tmp_path, capsys):
    path = tmp_path / "a.tmx"
    path.write_text(TMX.replace('width="12"', 'width="2"'))
    assert main(["info", str(path), "--wall-objects", "rock"]) == 0
    said = capsys.readouterr().err
    assert "pass --cover 'any'" in said and "pass --wall-layer, --wall-objects," in said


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
