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
