"""Ctrl-C stops every long kernel, leaves no thread behind and spoils nothing."""

import _thread
import itertools
import signal
import threading
import time
import traceback

import numpy as np
import pytest

import fastmap
from fastmap import Graph, Grid, PathFinder
from fastmap._base import threads
from fastmap._kernels.base import cancel

SIDE = 600
START, GOAL = (0, 0), (SIDE - 1, SIDE - 1)
DIAGONAL = pytest.approx((SIDE - 1) * 2**0.5)


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    """A process started in the background inherits a SIGINT that is ignored."""
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    before = set(threading.enumerate())
    yield
    signal.signal(signal.SIGINT, handler)
    assert set(threading.enumerate()) <= before


@pytest.fixture(scope="module")
def blind():
    grid = Grid(np.ones((SIDE, SIDE)))
    return PathFinder(grid, fastmap.zero(grid), method="astar")


def interrupt_inside(kernel, call):
    """Have Ctrl-C arrive at one look for it after another, until it stops this kernel."""
    for spared in range(30):
        looks = itertools.count()

        def look(looks=looks, spared=spared):
            if next(looks) == spared:
                _thread.interrupt_main()

        with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt) as caught:
            patch.setattr(cancel, "check_cancelled", look)
            call()
        if any(kernel in frame.name for frame in traceback.extract_tb(caught.tb)):
            return
    pytest.fail(f"Ctrl-C never stopped {kernel}")


def interrupt_soon(call):
    """Send Ctrl-C to a call that would otherwise run for hours."""
    timer = threading.Timer(0.05, signal.raise_signal, [signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        call()
    timer.join()


@pytest.mark.parametrize(
    ("kernel", "call"),
    [
        ("settle_wave", lambda finder: fastmap.flow_field(finder.space, [GOAL])),
        ("settle_wave", lambda finder: fastmap.embed(finder.space)),
        ("settle_wave", lambda finder: fastmap.differential(finder.space)),
        ("advance", lambda finder: finder.path(START, GOAL)),
        ("advance", lambda finder: finder.path(START, GOAL, avoid=[(1, 1), (2, 2)])),
        ("advance", lambda finder: finder.nearest(START, [GOAL])),
    ],
    ids=["flow_field", "embed", "differential", "path", "avoid", "nearest"],
)
def test_a_tree_or_a_search(blind, kernel, call):
    interrupt_inside(kernel, lambda: call(blind))
    assert blind.path(START, (3, 3), avoid=[(5, 0)]).cost == pytest.approx(3 * 2**0.5)


def test_building_subgoals():
    grid = Grid(np.random.default_rng(0).random((SIDE, SIDE)) > 0.1)
    finder = PathFinder(grid, fastmap.octile(grid), method="astar")
    interrupt_inside(
        "find_all_jumps", lambda: PathFinder(grid, finder.heuristic, method="subgoals")
    )
    a, b = grid.nodes[[0, 5000]]
    assert finder.distance(a, b) == pytest.approx(fastmap.find_path(grid, a, b).cost)


def test_contraction():
    graph = Graph.from_scipy(Grid(np.random.default_rng(0).random((150, 150)) + 1).to_scipy())
    before = graph.to_scipy()
    interrupt_inside("contract", lambda: PathFinder(graph, fastmap.zero(graph), method="hierarchy"))
    assert (before != graph.to_scipy()).nnz == 0


def test_labelling():
    grid = Grid(np.random.default_rng(0).random((100, 100)) + 1)
    heuristic = fastmap.zero(grid)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(threads, "core_count", lambda: 1)
        interrupt_inside("grow_tree", lambda: PathFinder(grid, heuristic, method="labels"))
    interrupt_soon(lambda: PathFinder(grid, heuristic, method="labels"))


def test_a_mesh():
    pytest.importorskip("pythoncdt")
    mesh = fastmap.NavMesh.from_grid(Grid(np.random.default_rng(0).random((200, 200)) > 0.05))
    interrupt_inside("expand_wedges", lambda: PathFinder(mesh))
    finder, ends = PathFinder(mesh, fastmap.zero(mesh)), mesh.nodes[[0, -1]]
    starts, goals = (np.tile(end, (10**5, 1)) for end in ends)
    interrupt_soon(lambda: finder.paths(starts, goals))
    assert finder.distance(*ends) == pytest.approx(PathFinder(mesh).distance(*ends))


def test_the_default_build_on_two_threads(blind, monkeypatch):
    monkeypatch.setattr(threads, "core_count", lambda: 2)
    interrupt_soon(lambda: PathFinder(blind.space, method="astar", dims=1024))
    assert PathFinder(blind.space, dims=1).distance(START, GOAL) == DIAGONAL


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("query", ["paths", "distances", "table"])
def test_batches(blind, query, workers):
    starts, goals = np.tile(START, (10**5, 1)), np.tile(GOAL, (10**5, 1))
    targets = goals[:1] if query == "table" else goals
    interrupt_soon(lambda: getattr(blind, query)(starts, targets, workers=workers))
    assert blind.distances([START] * 2, [(0, 9)] * 2, workers=workers).tolist() == [9, 9]


def test_ctrl_c_while_waiting_for_a_worker_still_waits_for_it():
    both_began, finished = threading.Barrier(2), []

    def task():
        both_began.wait()
        if threading.current_thread() is not threading.main_thread():
            time.sleep(0.05)  # the caller has run out of tasks by then
            signal.raise_signal(signal.SIGINT)
            time.sleep(0.25)
            finished.append(True)

    with pytest.raises(KeyboardInterrupt):
        threads.run_all([task, task], 2)
    assert finished


def test_an_error_in_one_worker_stops_the_others(blind):
    starts, goals = np.tile(START, (10**5, 1)), np.tile(GOAL, (10**5, 1))
    with pytest.raises(ZeroDivisionError):
        threads.run_all([lambda: blind.distances(starts, goals), lambda: 1 / 0], 2)


def test_a_batch_is_answered_where_no_thread_can_start(blind, monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert blind.distances([START] * 3, [(0, 9)] * 3, workers=2).tolist() == [9, 9, 9]


@pytest.mark.parametrize(
    "options",
    [
        {"within": 100, "in_sight": True},
        {"within": 100},
        {"turn_cost": 1},
        {"partial": True, "avoid": [(SIDE - 1, SIDE - 1)]},
    ],
    ids=["sight", "within", "turns", "partial"],
)
def test_a_huge_body_under_an_array_of_extra_costs(blind, options):
    grid = blind.space.for_agent(SIDE // 3, footprint=True)
    finder, extra = PathFinder(grid, fastmap.zero(grid), method="astar"), np.ones(grid.shape)
    interrupt_soon(lambda: finder.path(START, (400, 400), extra_costs=extra, **options))
    assert finder.distance(START, (0, 2), extra_costs=extra) == 4
