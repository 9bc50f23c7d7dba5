"""Runs every benchmark on tiny generated maps. Nothing here depends on a timing."""

import gc
import shutil
import sys
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import fastmap

TINY = ["--size", "32", "--queries", "10"]
HERE = ["--current-env", "--repeats", "1"]
TARGETS = [*TINY, *HERE, "--frames", "8", "--maps", "caves"]


@pytest.fixture
def bench(tmp_path_factory, monkeypatch):
    """Imports from a copy, since the root on sys.path would hide an installed fastmap."""
    folder = tmp_path_factory.getbasetemp() / "benchmarks"
    if not folder.exists():
        shutil.copytree(Path(__file__).parent.parent / "bench", folder / "bench")
    monkeypatch.syspath_prepend(folder)
    monkeypatch.chdir(tmp_path_factory.mktemp("run"))
    monkeypatch.delenv("FASTMAP_DATA", raising=False)
    gc.freeze()  # measuring memory collects garbage, which is slow among the whole suite's objects
    yield lambda name: import_module(f"bench.{name}")
    gc.unfreeze()


@pytest.fixture
def semita(monkeypatch):
    """Stands in for semita. Its costs are wrong by `error`."""

    def cheapest_path(grid, start, goal):
        path = fastmap.find_path(grid, start, goal)
        return path and SimpleNamespace(tiles=path.nodes, cost=path.cost + stub.error)

    stub = SimpleNamespace(cheapest_path=cheapest_path, error=0)
    monkeypatch.setitem(sys.modules, "semita", stub)
    return stub


def rows(output, first):
    """The other cells of each table row that begins with `first`."""
    cells = (line[2:-2].split(" | ") for line in output.splitlines() if line.startswith("| "))
    return [row[1:] for row in cells if row[0] == first]


def test_paper_gives_each_instance_one_winner(bench, capsys):
    bench("paper").main([*TINY, "--maps", "caves"])
    output = capsys.readouterr().out
    assert "generated maps stand in" in output
    assert sum(int(row[2]) for row in rows(output, "caves")[:3]) == 10
    assert Path("build/paper-curves.png").read_bytes().startswith(b"\x89PNG")


def test_peers_are_checked_and_drawn(bench, capsys):
    bench("peers").main([*TINY, *HERE, "--maps", "rooms", "streets", "--peers", "scipy"])
    output = capsys.readouterr().out
    assert [row[1:5] for row in rows(output, "hierarchy")[1::2]] == [["10", "0", "0", "0"]] * 2
    assert rows(output, "scipy")[-1][1:5] == ["2", "0", "0", "0"]
    assert rows(output, "find_path")[-1][1:5] == ["10", "0", "0", "0"]
    assert rows(output, "labels against semita, times as fast")[0][-1] == "not run"
    assert Path("build/peers.png").read_bytes().startswith(b"\x89PNG")


def test_a_missing_peer_is_skipped_with_the_reason(bench, capsys):
    absent = bench("solvers").Solver("absent", {"call": lambda _: import_module("bench.absent")})
    assert bench("contest").available([absent], grids=True) == []
    assert "Skipped absent: No module named" in capsys.readouterr().out


def test_every_section_of_targets_runs(bench, capsys):
    targets = bench("targets")
    targets.main(TARGETS)
    output = capsys.readouterr().out
    headings = [line[3:] for line in output.splitlines() if line.startswith("## ")]
    assert headings == [*targets.SECTIONS, "Targets"]


@pytest.mark.parametrize(
    ("section", "targets"),
    [
        ("find-path", 4),
        ("default", 2),
        ("terrain", 4),
        ("tables", 1),
        ("rules", 5),
        ("passages", 2),
        ("turns", 1),
        ("reach", 2),
        ("calls", 6),
        ("influence", 1),
        ("split", 2),
        ("sight", 2),
        ("edits", 4),
        ("after-edits", 5),
        ("arena", 1),
        ("morph", 1),
        ("game-loop", 2),
        ("crowd", 5),
        ("crowd-scale", 1),
        ("mesh", 2),
        ("mesh-build", 2),
    ],
)
def test_a_section_scores_its_targets(bench, semita, capsys, section, targets):
    bench("targets").main([section, *TARGETS])
    lines = capsys.readouterr().out.partition("## Targets")[2].strip().splitlines()[2:]
    scored = [line for line in lines if "not run" not in line and "resident" not in line]
    assert len(scored) == targets


@pytest.mark.parametrize(
    ("after", "fault"),
    [
        ([(0, 1), (0, 0)], "trade places"),
        ([(0, 1), (0, 1)], "share a cell"),
        ([(0, 0), (1, 1)], "illegal"),
        ([(0, 0), (1, 0)], "illegal"),
    ],
)
def test_a_crowds_wrong_move_ends_the_run(bench, after, fault):
    check, is_open = bench("crowd_workloads").check_tick, np.array([[1, 1], [1, 0]], bool)
    check(is_open, np.array([(0, 0), (0, 1)]), np.array([(1, 0), (0, 0)]))
    with pytest.raises(bench("workloads").WrongAnswer, match=fault):
        check(is_open, np.array([(0, 0), (0, 1)]), np.array(after))


@pytest.mark.parametrize("section", ["morph", "game-loop"])
def test_a_cost_that_differs_from_the_peers_ends_the_run(bench, semita, section):
    semita.error = 0.01
    with pytest.raises(bench("workloads").WrongAnswer):
        bench("targets").main([section, *TARGETS])


@pytest.mark.parametrize("section", ["after-edits", "morph", "game-loop"])
def test_an_ignored_edit_is_caught_without_peers(bench, monkeypatch, section):
    monkeypatch.setitem(sys.modules, "semita", None)
    monkeypatch.setattr(fastmap.PathFinder, "updated", lambda finder, cells, costs: finder)
    with pytest.raises(bench("workloads").WrongAnswer):
        bench("targets").main([section, *TARGETS, "--frames", "20"])


@pytest.mark.parametrize(
    ("section", "name", "wrong"),
    [
        ("turns", "path", lambda call: lambda *ends, **options: call(*ends)),
        ("calls", "path", lambda call: lambda *ends, **options: call(*ends)),
        ("influence", "path", lambda call: lambda *ends, **options: call(*ends)),
        ("split", "path", lambda call: lambda *ends, **options: call(*ends)),
        ("reach", "reachable", lambda call: lambda finder, start, most: call(finder, start, 2)),
    ],
)
def test_an_ignored_option_is_caught(bench, monkeypatch, section, name, wrong):
    monkeypatch.setattr(fastmap.PathFinder, name, wrong(getattr(fastmap.PathFinder, name)))
    with pytest.raises(bench("workloads").WrongAnswer):
        bench("targets").main([section, *TARGETS])


@pytest.mark.parametrize(
    ("section", "owner", "names", "wrong"),
    [
        ("rules", fastmap.Grid, ["smooth"], lambda cells: cells[[0, -1]]),
        ("tables", fastmap.PathFinder, ["table", "distances"], lambda costs: 2 * costs),
        ("fixed-cost", fastmap.PathFinder, ["distance"], lambda cost: 2 * cost),
    ],
)
def test_a_wrong_answer_is_caught(bench, monkeypatch, section, owner, names, wrong):
    for name in names:
        call = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *given, call=call: wrong(call(*given)))
    with pytest.raises(bench("workloads").WrongAnswer):
        bench("targets").main([section, *TARGETS])


def test_a_recorded_replay_is_read_and_checked(bench, capsys, monkeypatch, tmp_path):
    folder = tmp_path / "dynamic"
    folder.mkdir()
    patches = "patch 0\nheight 2\nwidth 1\nmap\n@\n@\npatch 1\nheight 1\nwidth 2\nmap\n..\n"
    (folder / "own.patch").write_text(f"type patch\npatches 2\n{patches}")
    head = "version 2\nheight 2\nwidth 3\ncost 1 octile\npatch own.patch\ncommands\n"
    commands = "Q 0 0 0 2 0 2\nP 1 0 1 0\nQ 1 0 0 2 0 -1\nP 2 1 0 1\nQ 2 0 0 2 0 {}\n"
    monkeypatch.setenv("FASTMAP_DATA", str(tmp_path))
    (folder / "dao_arena2.scen").write_text(head + commands.format(4))
    bench("targets").main(["arena", *HERE])
    assert "2 patches and 3 queries" in capsys.readouterr().out
    (folder / "dao_arena2.scen").write_text(head + commands.format(2))
    with pytest.raises(bench("workloads").WrongAnswer, match="round 2"):
        bench("targets").main(["arena", *HERE])


def test_a_morph_ends_as_the_other_map(bench):
    is_open, after = bench("generated").caves(200), bench("generated").rooms(200)
    rounds = bench("replays").morph("morph", is_open, after, 3).rounds
    assert len(rounds) > 1
    for round_ in rounds:
        for region, cells in round_.patches:
            is_open[region] = cells
        assert [is_open[start] and is_open[goal] for start, goal in round_.queries] == [True] * 3
    assert np.array_equal(is_open, after)


def test_the_game_makes_every_edit_and_keeps_units_apart(bench):
    game = bench("game").Game(bench("generated").caves(32))
    costs, changes = game.costs.copy(), set()
    for _ in range(40):
        frame = game.next_frame()
        for (cell,), cost in frame.edits:
            changes.add((costs[cell], cost))
            costs[cell] = cost
        assert np.isfinite(costs[tuple(frame.units.T)]).all()
        assert len(np.unique(frame.units, axis=0)) == len(frame.units)
    assert changes == {(1, np.inf), (np.inf, 1), (1, 3), (3, 1)}


def test_total_time_counts_the_first_path_once(bench):
    results = {
        "small": {"own": SimpleNamespace(first=2, query=1)},
        "large": {"own": SimpleNamespace(first=8, query=4)},
    }
    assert np.allclose(bench("measures").total_times(results, [1, 11])["own"], [4, 24])


def test_scenarios_counts_rows(bench, capsys):
    assert bench("scenarios").main([*TINY, "--maps", "maze", "voxels", "--voxel-rows", "5"]) == 0
    output = capsys.readouterr().out
    assert rows(output, "maze") == [["10", *"0000"]]
    assert rows(output, "voxels")[0][1:3] == ["5", "0"]


def test_scenarios_fails_on_a_wrong_length(bench, capsys, monkeypatch, tmp_path):
    folder = tmp_path / "grid" / "own"
    folder.mkdir(parents=True)
    (folder / "hall.map").write_text(bench("generated").map_text(np.array([[1, 1, 1, 0, 1]])))
    right, wrong, unreachable = "0 0 2 0 2", "0 0 1 0 3", "0 0 4 0 0"
    lines = [f"0 hall.map 5 1 {row}" for row in (right, wrong, unreachable)]
    (folder / "hall.map.scen").write_text("\n".join(["version 1", *lines]))
    monkeypatch.setenv("FASTMAP_DATA", str(tmp_path))
    assert bench("scenarios").main([]) == 1
    assert rows(capsys.readouterr().out, "hall") == [["3", *"1111"]]


@pytest.mark.parametrize(
    ("route", "verdict"),
    [
        ([(0, 0), (1, 0), (1, 1), (1, 2), (0, 2)], "optimal"),
        ([(0, 0), (1, 0), (2, 1), (1, 2), (0, 2)], "longer"),
        ([(0, 0), (1, 1), (0, 2)], "cuts a corner"),
        ([(0, 0), (0, 1), (0, 2)], "invalid"),
        ([(0, 0), (1, 0), (1, 2), (0, 2)], "invalid"),
        ([(1, 0), (2, 0), (2, 1), (2, 2), (1, 2)], "invalid"),
        (None, "invalid"),
    ],
)
def test_audit_tells_paths_apart(bench, route, verdict):
    grid = fastmap.Grid([[1, 0, 1], [1, 1, 1], [1, 1, 1]])
    query = np.array([[0, 0]]), np.array([[0, 2]]), np.array([4.0])
    workload = bench("workloads").Workload("bend", grid, *query)
    assert bench("audit").verdicts(workload, [route]).tolist() == [verdict]


@pytest.mark.parametrize(
    ("rules", "cost", "verdict"),
    [
        ({"cut_corners": "one-open"}, np.inf, "cuts a corner"),
        ({"cut_corners": "always"}, 2 * 2**0.5, "optimal"),
        ({"cut_corners": "always", "diagonal": 1, "step_cost": "enter"}, 3, "optimal"),
    ],
)
def test_audit_follows_the_rules_of_the_workload(bench, rules, cost, verdict):
    ends = np.array([[0, 0]]), np.array([[1, 1]])
    workload = bench("workloads").cell_workload("gap", np.diag([1, 3]), *ends, rules)
    assert np.allclose(workload.costs, cost)
    assert bench("audit").verdicts(workload, [[(0, 0), (1, 1)]]).tolist() == [verdict]


def test_a_missed_target_is_shown_as_missed(bench, capsys):
    card = bench("report").Scorecard()
    card.at_least("speed", 7.9, 8)
    card.at_most("memory", 200, 200)
    card.show()
    output = capsys.readouterr().out
    assert rows(output, "speed") == [["7.90", "at least 8", "**missed**"]]
    assert rows(output, "memory") == [["200", "at most 200", "met"]]
