"""The commands on navigation meshes."""

import json
import shlex
from pathlib import Path

import pytest

from fastmap.cli import main

# An L of two faces, round the corner at (1, 1).
ELL = "mesh 3 6 2  0 0  4 0  4 1  1 1  1 5  0 5  1 4 1 2 3 4 2 0 0 0  1 4 1 4 5 6 0 1 0 0"
RAMP = "v 0 0 0\nv 4 0 2\nv 4 3 2\nv 0 3 0\nf 1 2 3 4\n"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("ell.mesh").write_text(ELL)
    Path("ramp.obj").write_text(RAMP)
    Path("room.txt").write_text(".#.\n.#.\n...\n")
    Path("ell.scen").write_text("version 1\n0 ell 4 5 4 1 1 4.5 6.5\n0 ell 4 5 0 0 -1 0 0\n")

    def run(line, status=0):
        assert main(shlex.split(line)) == status
        out, err = capsys.readouterr()
        return json.loads(out) if "--json" in line else out + err

    return run


def test_route(run):
    found = run("route ell.mesh --start 4,1 --goal 1,4.5e0 --json --plot route.png")
    assert (found["cost"], found["path"]) == (6.5, [[4, 1], [1, 1], [1, 4.5]])
    assert "-1.0,0.0 is off the mesh" in run(
        "route ell.mesh --start -1,0 --goal 0,0 --plot a.png", 1
    )
    assert "at most 6" in run("route ell.mesh --start 4,1 --goal 1,5 --max-cost 6 --plot a.png", 1)
    found = run("route ramp.obj --up z --start 0,0,9 --goal 4,3,0 --json")
    assert (found["cost"], found["path"]) == (5, [[0, 0, 0], [4, 3, 2]])


def test_a_level_as_a_mesh(run):
    pytest.importorskip("pythoncdt")
    route = "route room.txt --start 0.5,0.5 --goal 2.5,0.5 --json"
    assert run(f"{route} --mesh")["cost"] == pytest.approx(4.162, abs=1e-3)
    assert 5 < run(f"{route} --radius 0.4")["cost"] < 5.5


def test_embed_info_and_scenario(run):
    assert run("embed ell.mesh -o ell.fastmap --method labels --plot a.png --json")["nodes"] == 1
    facts = {"kind": "mesh", "dimensions": 2, "vertices": 6, "faces": 2, "components": 1}
    for name in "ell.mesh", "ell.fastmap":
        assert run(f"info {name} --json --plot a.png").items() >= facts.items()
        found = run(f"scenario {name} ell.scen --json")
        assert (found["rows"], found["wrong"], found["unreachable"]) == (2, 0, 1)
    assert "up                 z" in run("info ramp.obj --up z")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("route ell.mesh --start 1 --goal 0,0", "--start: a point on this mesh is (x, y)"),
        ("route ell.mesh --start 0,0 --goal a,b", "--goal: a point is (x, y) in numbers"),
        ("route ell.mesh --start 0,nan --goal 0,0", "NaN"),
        ("route ell.mesh --start 0,0 --goal 1,1 --within 2", "needs a Grid"),
        ("info ell.mesh --radius 1", "does not apply"),
        ("info ell.mesh --draw", "needs a 2-D grid"),
        ("info room.txt --up z", "does not apply"),
        ("scenario ramp.obj ell.scen --up z", "2-D"),
        ("scenario room.txt ell.scen", "whole number"),
        ("agents ell.mesh ell.scen", "is a mesh"),
    ],
)
def test_bad_input(run, line, message):
    assert message in run(line, 2)
