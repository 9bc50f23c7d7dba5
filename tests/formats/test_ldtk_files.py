import json

import pytest
from format_samples import doubted, ldtk, ldtk_layer, read, refused, summary, write

import fastmap

pytestmark = pytest.mark.filterwarnings("error")

TERRAIN = ldtk_layer("Terrain", [[0, 1], [2, 3]])
NAMES = ["dirt", "ladder", "stone"]


def test_values_by_number_or_name(tmp_path):
    assert read(tmp_path, "a.ldtk", ldtk(TERRAIN)) == [[1, 0], [0, 0]]
    text = ldtk(TERRAIN, names=NAMES)
    assert doubted(tmp_path, "a.ldtk", text, "'ladder'.*walls=") == [[1, 0], [0, 0]]
    assert read(tmp_path, "a.ldtk", text, walls="Dirt, 3") == [[1, 0], [1, 0]]
    assert read(tmp_path, "a.ldtk", text, walls=0) == [[0, 1], [1, 1]]
    assert doubted(tmp_path, "a.ldtk", text, "no wall.*'Terrain'", walls=9) == [[1, 1], [1, 1]]
    refused(tmp_path, "a.ldtk", text, "called 'lava'.*'dirt'", walls="lava")
    floor = ldtk(ldtk_layer("Floor", [[0, 1]]))
    assert doubted(tmp_path, "a.ldtk", floor, "'Floor' count as walls") == [[1, 0]]


def test_layers(tmp_path):
    trees, water = ldtk_layer("Trees", [[1, 0, 0]]), ldtk_layer("Water", [[0, 1, 0]])
    text = ldtk(trees, water, {"__identifier": "Sky", "__type": "Tiles"})
    refused(tmp_path, "a.ldtk", text, "are 'Trees', 'Water': pass wall_layer=")
    refused(tmp_path, "a.ldtk", text, "no IntGrid layer 'sky'", wall_layer="Sky")
    assert read(tmp_path, "a.ldtk", text, wall_layer="water") == [[1, 0, 1]]
    assert read(tmp_path, "a.ldtk", text, wall_layer="Water,Trees") == [[0, 0, 1]]
    text = text.replace("Trees", "Collisions")
    assert read(tmp_path, "a.ldtk", text) == [[0, 1, 1]]
    assert doubted(tmp_path, "a.ldtk", text.replace("Water", "Back_wall"), "'Back_wall'") == [
        [0, 1, 1]
    ]


def test_levels_in_worlds_and_in_files_of_their_own(tmp_path):
    first = {"identifier": "Cave", "layerInstances": [ldtk_layer("Walls", [[1, 0]])]}
    second = {"identifier": "Peak", "layerInstances": None, "externalRelPath": "a/Peak.ldtkl"}
    text = ldtk(levels=[], worlds=[{"levels": [first]}, {"levels": [second]}])
    refused(tmp_path, "a.ldtk", text, "'Cave', 'Peak': choose one with level=")
    refused(tmp_path, "a.ldtk", text, "no level '2'", level=2)
    refused(tmp_path, "a.ldtk", text, "a/Peak.ldtkl', and there is no such file", level=1)
    refused(tmp_path, "a.ldtk", text.replace("Peak", "Cave"), r"one of \[0, 1\]", level="Cave")
    assert read(tmp_path, "a.ldtk", text, level=0) == [[0, 1]]
    (tmp_path / "a").mkdir()
    own = json.dumps(second | {"layerInstances": [ldtk_layer("Walls", [[0, 1]])]})
    assert read(tmp_path, "a/Peak.ldtkl", own) == [[1, 0]]
    assert read(tmp_path, "a.json", text, level="peak") == [[1, 0]]
    write(tmp_path, "a/Peak.ldtkl", own[:-2])
    refused(tmp_path, "a.ldtk", text, "Peak.ldtkl, line 1: .*cut short", level=1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ldtk(levels=[]), "not an LDtk project"),
        (ldtk(TERRAIN | {"__type": "Tiles"}), "no IntGrid layer, only 'Terrain'"),
        (ldtk(TERRAIN | {"__cWid": 3}), "4 values for 3 by 2 cells"),
        (ldtk(TERRAIN | {"__cWid": 10**9}), "limits.cells"),
        (ldtk(TERRAIN | {"__gridSize": 0}), "less than a pixel"),
        (ldtk(TERRAIN | {"intGridCsv": [0, 1, -1, 0]}), "not a 32-bit whole number"),
        (ldtk(TERRAIN | {"intGridCsv": [0, 1, "2", 0]}), "not a 32-bit whole number"),
        (ldtk(TERRAIN | {"intGridCsv": None}), "LDtk 0.8 or later"),
        (ldtk(ldtk_layer("Walls", [[1]]), ldtk_layer("Solid", [[1, 0]])), "differ in size"),
    ],
    ids=lambda value: value[-20:],
)
def test_bad_projects(tmp_path, text, message):
    refused(tmp_path, "a.ldtk", text, message)


def test_values_with_a_point(tmp_path):
    text = ldtk(ldtk_layer("Terrain", [[0.0, 1.0, 2.0]]))
    assert read(tmp_path, "a.ldtk", text, walls=2) == [[1, 1, 0]]
    refused(tmp_path, "a.ldtk", text.replace("2.0", "2.5"), "not a 32-bit whole number")


def test_a_level_finds_its_project_by_any_path(tmp_path, monkeypatch):
    (tmp_path / "a" / "scripts").mkdir(parents=True)
    write(tmp_path, "a.ldtk", ldtk(TERRAIN, names=NAMES))
    write(tmp_path, "a/Peak.ldtkl", json.dumps({"layerInstances": [TERRAIN]}))
    monkeypatch.chdir(tmp_path / "a" / "scripts")
    assert summary(fastmap.load("../Peak.ldtkl", walls="dirt")) == [[1, 0], [1, 1]]
