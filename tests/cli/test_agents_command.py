import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fastmap
from fastmap.cli import agents, main
from fastmap.cli.plan_faults import first_fault

NICHE = "type octile\nheight 2\nwidth 5\nmap\n.....\n@.@@@\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("niche.map").write_text(NICHE)
    Path("shut.map").write_text(NICHE.replace("@.@", "@@@"))
    rows = [f"0\tniche.map\t5\t2\t{a}\t0\t{b}\t0\t4" for a, b in [(0, 4), (4, 0)]]
    Path("two.scen").write_text("\n".join(["version 1", *rows]))

    def run(line, status=0):
        assert main(["agents", *line.split()]) == status
        out, err = capsys.readouterr()
        return err if status == 2 else json.loads(out) if "--json" in line else out

    return run


def test_it_reports_a_checked_plan(run):
    record = run("niche.map two.scen -n 2 --connectivity 4 --json --plot plan.png")
    plan = np.array(record["plan"])
    assert (record["outcome"], record["fault"], record["agents"]) == ("solved", None, 2)
    assert plan.shape == (2, record["ticks"] + 1, 2) and record["ticks"] >= 7
    assert plan[:, -1].tolist() == [[0, 4], [0, 0]] and record["sum_of_costs"] >= 11
    assert Image.open("plan.png").format == "PNG"
    assert "sum of costs  4" in run("niche.map two.scen -n 1")


def test_a_saved_finder_takes_a_seed(run):
    fastmap.PathFinder(fastmap.load("niche.map")).save("niche.fastmap")
    assert "solved" in run("niche.fastmap two.scen --seed 3")


def test_no_plan_is_status_1(run, monkeypatch):
    record = run("shut.map two.scen --json --plot none.png", 1)
    assert (record["outcome"], record["plan"], record["ticks"]) == ("unsolvable", None, None)

    def slow(*_, **options):
        assert options == {"time_limit": 0.5}
        raise TimeoutError

    monkeypatch.setattr(fastmap.PathFinder, "joint_paths", slow)
    assert "timed out" in run("niche.map two.scen --time-limit 0.5", 1)


def test_a_wrong_plan_is_status_1(run, monkeypatch):
    through = np.array([[(0, i) for i in range(5)], [(0, 4 - i) for i in range(5)]])
    monkeypatch.setattr(agents, "_planned", lambda *_: (through, "solved"))
    assert "agents 0 and 1 share a cell at tick 2" in run("niche.map two.scen", 1)


def test_bad_input_is_named(run):
    Path("road.gr").write_text("p sp 2 1\na 1 2 4\n")
    assert "has 2 agents, not 3" in run("niche.map two.scen -n 3", 2)
    assert "needs a grid" in run("road.gr two.scen", 2)
    assert "must be at least 0" in run("niche.map two.scen --time-limit=-1", 2)


@pytest.mark.parametrize(
    ("options", "plan", "fault"),
    [
        ({}, [[(0, 0), (0, 1)], [(0, 1), (0, 2)]], None),
        ({}, [[(0, 0), (0, 2)]], "illegal step at tick 1"),
        ({}, [[(0, 0), (0, 1)], [(0, 1), (0, 0)]], "trade places"),
        ({}, [[(0, 0), (1, 1)], [(0, 1), (1, 0)]], "cross"),
        ({"wrap": True}, [[(0, 3), (1, 0)], [(0, 0), (1, 3)]], "cross"),
        ({"wrap": True}, [[(0, 3), (0, 0)], [(0, 1), (0, 2)]], None),
        ({"hex": "odd-r"}, [[(0, 1), (1, 0)], [(1, 0), (0, 1)]], "trade places"),
        ({"portals": [((0, 0), (0, 2), 1)]}, [[(0, 0), (0, 2)], [(0, 1), (0, 1)]], None),
    ],
)
def test_the_check_finds_each_kind_of_fault(options, plan, fault):
    grid, plan = fastmap.Grid(np.ones((4, 4)), **options), np.array(plan)
    found = first_fault(grid, plan, plan[:, 0], plan[:, -1])
    assert found is None if fault is None else fault in found
    assert "from its start to its goal" in first_fault(grid, plan, plan[:, 0], plan[:, 0])
