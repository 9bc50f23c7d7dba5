import json
import math
import os
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import fastmap
from fastmap.cli import main

ROOM = "type octile\nheight 3\nwidth 6\nmap\n.@..@.\n.@..@.\n....@.\n"
ROUTE = "route room.map --start 0,0 --goal 0,3"
IDS = ["007", "7", "1e3", "$x^$", "red\x1b[31m", "é"]
EXTRAS = ["scipy", "networkx", "PIL", "yaml", "zstandard", "matplotlib", "tqdm"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("room.map").write_text(ROOM)
    Path("roads.gr").write_text("p sp 3 2\na 1 2 4\na 2 3 5\n")
    write_scenario((0, 0, 3, 0, 6.41), (0, 0, 5, 0, 0), (2, 2, 2, 2, 0))


@pytest.fixture
def run(capsys):
    def run(line, status=0):
        assert main(shlex.split(line)) == status
        out, err = capsys.readouterr()
        if status == 2:
            assert not out
            assert err.count("\n") == 1
            return err
        assert not err
        return json.loads(out, parse_constant=pytest.fail) if "--json" in line else out

    return run


def write_scenario(*rows):
    lines = ["\t".join(map(str, (0, "room.map", 6, 3, *row))) for row in rows]
    Path("room.scen").write_text("\n".join(["version 1", *lines]))


def save_chain(ids):
    fastmap.PathFinder(fastmap.Graph.from_edges(ids[:-1], ids[1:])).save("chain.fastmap")


@pytest.mark.parametrize(
    ("options", "cost"),
    [
        ("", 5 + math.sqrt(2)),
        ("--method hierarchy --dims 2 --seed 3", 5 + math.sqrt(2)),
        ("--connectivity 4", 7),
        ("--cut-corners always", 1 + 3 * math.sqrt(2)),
        ("--walls T", 3),
        ("--connectivity 4 --turn-cost 0.5 --max-cost 8", 8),
        ("--wrap yes,no", 3 + math.sqrt(2)),
        ("--wrap", 3 + math.sqrt(2)),
    ],
)
def test_route_follows_its_options(run, options, cost):
    answer = run(f"{ROUTE} {options} --json")
    assert answer["cost"] == pytest.approx(cost)
    assert (answer["path"][0], answer["path"][-1]) == ([0, 0], [0, 3])
    assert answer["steps"] == len(answer["path"]) - 1


def test_route_within_reach_or_a_max_cost(run):
    assert run("route room.map --start 0,0 --goal 0,1 --within 1 --json")["path"] == [[0, 0]]
    assert run("route room.map --start 0,0 --goal 0,5 --wrap no,yes --json")["cost"] == 1
    assert run("route roads.gr --start 1 --goal 3 --max-cost 9 --json")["cost"] == 9
    line = "route room.map --start 0,0 --goal 0,4 --within 1 --max-cost 2 --plot none.svg"
    assert run(line, 1) == "no path from 0,0 to 0,4 for at most 2\n"
    assert "no path" in Path("none.svg").read_text()


def test_a_frame_gives_positions_and_is_saved(run):
    run("embed room.map -o baked --origin -.5,10 --cell-size 2,-4 --wrap no,yes")
    route = "route baked --start 0,0 --goal 1,0"
    assert run(f"{route} --turn-cost 1 --json")["positions"] == [[0.5, 8], [0.5, 4]]
    assert "positions  0.5,8 0.5,4" in run(route)
    assert run(f"{ROUTE} --json")["positions"] is None
    facts = dict(map(str.strip, line.split("  ", 1)) for line in run("info baked").splitlines())
    assert (facts["wrap"], facts["origin"], facts["cell size"]) == ("no,yes", "-0.5,10", "2 x -4")


def test_info_shows_a_saved_grids_passages_and_agent(run):
    grid = fastmap.Grid(np.ones((3, 3)), ledges=[((1, 0), (1, 1))], portals=[((0, 0), (1, 2), 1)])
    fastmap.PathFinder(grid.for_agent((2, 1))).save("baked")
    facts = run("info baked --json")
    keys = "fences", "ledges", "portals", "agent", "wrap", "cell_size"
    assert [facts[key] for key in keys] == [0, 2, 1, [2, 1], [False, False], [1, 1]]


def test_route_as_text(run):
    lines = run("route roads.gr --start 1 --goal 3").splitlines()
    assert (lines[0].split(), lines[-1].split()) == (["cost", "9"], ["path", "1", "2", "3"])


def test_no_path_is_status_1(run):
    answer = run("route roads.gr --start 3 --goal 1 --json", 1)
    assert (answer["found"], answer["cost"], answer["path"]) == (False, None, None)
    assert "0,1 is a wall" in run("route room.map --start 0,0 --goal 0,1", 1)


def test_text_ids_stay_text(run):
    save_chain(IDS)
    assert run("route chain.fastmap --start 007 --goal é --json")["path"] == IDS
    assert run("route chain.fastmap --start 7 --goal 1e3 --json")["path"] == ["7", "1e3"]
    text = run("route chain.fastmap --start 007 --goal é --plot chain.svg")
    assert text.split()[-6:] == list(map(repr, IDS))
    assert "not a node" in run("route chain.fastmap --start 1000 --goal 7", 2)


def test_ids_of_any_type_can_be_named(run):
    save_chain([7, "7", (1, 2), -5, 10**30])
    assert run("""route chain.fastmap --start 7 --goal "'7'" --json""")["path"] == [7, "7"]
    assert run("route chain.fastmap --start 1,2 --goal -5 --json")["path"] == [[1, 2], -5]
    assert run(f"route chain.fastmap --start -5 --goal {10**30} --json")["goal"] == 10**30


def test_scenario_allows_rounding_and_unreachable_pairs_of_length_0(run):
    answer = run("scenario room.map room.scen --json")
    assert (answer["rows"], answer["wrong"], answer["unreachable"]) == (3, 0, 1)


def test_scenario_lists_wrong_rows(run):
    write_scenario((0, 0, 3, 0, 6.42), (0, 0, 0, 2, 2), (0, 0, 5, 0, 9), (0, 0, 0, 1, 0))
    wrong = run("scenario room.map room.scen --json", 1)["wrong_rows"]
    assert [row["row"] for row in wrong] == [1, 3, 4]
    assert wrong[1] == {"row": 3, "start": [0, 0], "goal": [0, 5], "expected": 9, "cost": None}
    assert "3 wrong rows" in run("scenario room.map room.scen", 1)


def test_an_empty_scenario_has_nothing_wrong(run):
    write_scenario()
    assert run("scenario room.map room.scen --json")["rows"] == 0


def test_a_public_scenario_matches(run, data):
    name = shlex.quote(str(data / "grid/gppc/rmtst01.map"))
    answer = run(f"scenario {name} {name}.scen --json")
    assert (answer["wrong"], answer["unreachable"]) == (0, 2)


def test_compare_shows_learned_heuristics_beating_octile_in_a_winding_map(run):
    costs = np.ones((30, 30), bool)
    costs[4::10, :-2] = costs[9::10, 2:] = False
    np.save("winding.npy", costs)
    rows = run("compare winding.npy --queries 40 --dims 4 --json --plot all.png")["heuristics"]
    assert [row["name"] for row in rows] == ["OCT", "DH", "FM", "FM+DH", "default"]
    assert all(row["mean_expanded"] < rows[0]["mean_expanded"] for row in rows[1:])
    assert sum(row["wins"] for row in rows) >= 40
    with Image.open("all.png") as picture:
        assert picture.width > picture.height


def test_compare_on_a_directed_graph_counts_pairs_with_no_path(run):
    answer = run("compare roads.gr --queries 50 --json")
    assert 0 < answer["unreachable"] < 50
    assert answer["heuristics"][0]["name"] == "ZERO"


def test_a_saved_finder_serves_every_command_under_any_name(run):
    saved = run("embed room.map -o baked --connectivity 4 --method hierarchy --json --plot e.svg")
    assert saved["file_bytes"] == os.path.getsize("baked")
    assert "<svg" in Path("e.svg").read_text()
    facts = run("info baked --json")
    assert (facts["method"], facts["connectivity"], facts["shape"]) == ("hierarchy", 4, [3, 6])
    assert run("route baked --start 0,0 --goal 0,3 --json")["cost"] == 7
    assert run("scenario baked room.scen --json", 1)["build_seconds"] is None
    assert run("compare baked --queries 3 --dims 2 --json")["dims"] == 2
    assert run("embed baked -o baked --method astar --json")["method"] == "astar"
    for option in "--dims 4", "--seed 0", "--method astar", "--hex odd-r", "--walls T":
        message = run(f"route baked --start 0,0 --goal 0,3 {option}", 2)
        assert f"{option.split()[0]} does not apply" in message


def test_info_counts(run):
    facts = run("info room.map --connectivity 4 --json")
    counts = [facts[key] for key in ("nodes", "edges", "components", "largest_component")]
    assert counts == [13, 13, 2, 10]
    assert run("info roads.gr --no-directed --json")["directed"] is False


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "COMMAND"),
        ("route room.map --start 0,0", "--goal"),
        ("info absent.map", "absent.map: No such file"),
        ("info 'two\nlines.map'", r"two\nlines.map"),
        ("info room.scen", "room.scen"),
        ("info roads.gr --hex odd-r", "does not apply"),
        ("info room.map --connectivity 6", "connectivity"),
        ("info room.map --wrap 0,1", "--wrap: expected yes or no"),
        ("info room.map --wrap no,no,yes", "each of 2 axes"),
        ("info room.map --origin 3", "origin must be"),
        ("info room.map --cell-size 2x2", "--cell-size: expected numbers"),
        ("info roads.gr --wrap", "does not apply"),
        (f"{ROUTE} --max-cost -1", "max_cost must be at least 0"),
        ("route roads.gr --start 1 --goal 2 --within 1", "within needs a Grid"),
        (f"{ROUTE} --dims 0", "--dims"),
        (f"{ROUTE} --dims 99999", "limit"),
        (f"{ROUTE} --goal 5,0", "--goal: cell (5, 0) is outside the grid of shape (3, 6)"),
        (f"{ROUTE} --start 0.5,1", "--start: a cell is (row, col)"),
        (f"{ROUTE} --start -1,2", "--start: cell (-1, 2) is outside"),
        (f"compare room.map --queries {10**30}", "--queries must be at most"),
        (f"{ROUTE} --plot out", "must end in"),
        (f"{ROUTE} --plot absent/out.png", "no folder"),
        ("route roads.gr --start 01 --goal 2", "'01' is not a node"),
        ("route roads.gr --start 1 --goal 2 --method subgoals", "use --method 'auto'"),
        ("scenario roads.gr room.scen", "needs a grid"),
        ("compare room.map --dims 1", "at least 2"),
        ("compare room.map --walls .@", "nothing to compare"),
        ("embed room.map -o ./room.map", "would overwrite"),
        ("embed room.map -o .", "name of a file"),
    ],
)
def test_bad_input_is_one_line_with_its_cause(run, line, cause):
    assert cause in run(line, 2)
    assert Path("room.map").read_text() == ROOM


def test_a_scenario_for_another_map_is_bad_input(run):
    np.save("small.npy", np.ones((2, 2)))
    assert "room.scen does not fit small.npy" in run("scenario small.npy room.scen", 2)


def test_advice_names_options_rather_than_keywords(run):
    Path("both.csv").write_text("from,to,weight\na,b,1\nb,a,2\n")
    assert "pass --directed, or --no-directed" in run("info both.csv", 2)


@pytest.mark.parametrize(
    ("error", "status", "line"),
    [(KeyboardInterrupt, 130, "interrupted"), (MemoryError, 2, "out of memory")],
)
def test_a_cut_short_run_says_so(monkeypatch, capsys, error, status, line):
    def fail(*args, **options):
        raise error

    monkeypatch.setattr("fastmap.cli.inputs.load_any", fail)
    assert main(ROUTE.split()) == status
    assert capsys.readouterr() == ("", f"fastmap: {line}\n")


def test_bars_appear_on_a_terminal_and_leave_the_result_clean(monkeypatch, capsys):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main(["scenario", "room.map", "room.scen", "--json"]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["rows"] == 3
    assert "3/3" in err


def test_every_command_works_on_a_terminal_with_numpy_alone(run, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    for name in [*EXTRAS, *sys.modules]:
        if name.partition(".")[0] in EXTRAS:
            monkeypatch.setitem(sys.modules, name, None)
    for line in ROUTE, "scenario room.map room.scen", "compare room.map", "embed room.map -o f":
        assert run(line)
    assert run("info f")
    assert "pip install '.[plot]'" in run(f"{ROUTE} --plot out.png", 2)


def test_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"fastmap {fastmap.__version__}\n"


def as_module(line, stdout, **variables):
    package = str(Path(fastmap.__file__).parents[1])
    env = {**os.environ, "PYTHONPATH": package, **variables}
    command = [sys.executable, "-m", "fastmap", *line.split()]
    return subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, env=env)


def test_a_reader_that_has_left_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        done = as_module(ROUTE, pipe)
    assert (done.returncode, done.stderr) == (0, b"")


def test_ids_survive_a_narrow_encoding():
    save_chain(["a", "é", "b"])
    line = "route chain.fastmap --start a --goal b"
    done = as_module(line, subprocess.PIPE, PYTHONIOENCODING="ascii")
    assert rb"'\xe9'" in done.stdout
