"""Everything that was released is still there. See `release_record` for adding a release."""

import json
from pathlib import Path

import numpy as np
import pytest
from release_breaks import breaks
from release_record import FOLDER, current

from fastmap.cli import main

GRID = "--connectivity 8 --cut-corners never --step-cost mean"
FINDER = "--method auto --dims 16 --seed 0"


def test_the_first_release_has_its_record():
    assert (FOLDER / "0.1.0.json").exists()


@pytest.mark.parametrize("file", sorted(FOLDER.glob("*.json")), ids=lambda file: file.stem)
def test_nothing_released_has_gone_or_changed(file):
    found = breaks(json.loads(file.read_text()), current())
    assert not found, "\n".join(found)


def untimed(answer):
    return {key: value for key, value in answer.items() if not key.endswith("seconds")}


@pytest.mark.parametrize(
    ("line", "defaults"),
    [
        ("info map.npy", GRID),
        ("route map.npy --start 0,0 --goal 39,39", f"{GRID} {FINDER}"),
        ("scenario map.npy map.scen", f"{GRID} {FINDER}"),
        ("embed map.npy -o saved", f"{GRID} {FINDER}"),
        ("compare map.npy --queries 5", f"{GRID} --method astar --dims 10 --seed 0"),
    ],
)
def test_defaults_that_the_parser_leaves_to_the_command(
    line, defaults, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    is_open = np.random.default_rng(0).random((40, 40)) > 0.2
    is_open[0] = is_open[:, -1] = True
    np.save("map.npy", is_open)
    Path("map.scen").write_text("version 1\n0 map 40 40 0 0 39 39 1\n")

    def outcome(words):
        status = main([*words.split(), "--json"])
        answer = json.loads(capsys.readouterr().out, object_hook=untimed)
        return status, answer, [file.read_bytes() for file in tmp_path.glob("saved")]

    assert outcome(line) == outcome(f"{line} {defaults}")
