"""What the calls return, and how they fail."""

import _thread
import copy
import pickle
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from crowd_oracle import nodes_in

import fastmap
from fastmap import Crowd, Graph, Grid, PathFinder
from fastmap._kernels.base import cancel

FINDER = PathFinder(Grid([[1, 1, 1, 1], [1, 0, 1, 1]]))


@pytest.fixture
def crowd():
    return Crowd(FINDER, [(0, 0), (0, 1), (0, 2)], [(1, 3), (0, 1), (0, 0)])


def test_ids_are_never_reused(crowd):
    crowd.remove([2, 0])
    assert crowd.add([(1, 0), (1, 2)]).tolist() == [3, 4] and crowd.add((0, 0)).tolist() == [5]
    assert crowd.agents.tolist() == [1, 3, 4, 5]
    assert nodes_in(crowd.positions) == nodes_in(crowd.goals) == [(0, 1), (1, 0), (1, 2), (0, 0)]
    crowd.send({4}, [(1, 3)])
    crowd.send(iter([5, 1]), np.array([0, 3]))
    assert nodes_in(crowd.goals) == [(0, 3), (1, 0), (1, 3), (0, 3)]


def test_arrays_are_read_only_and_never_change(crowd):
    arrays = [crowd.agents, crowd.positions, crowd.goals, crowd.arrived, crowd.step()]
    kept = copy.deepcopy(arrays)
    crowd.send(1, (1, 0))
    crowd.step()
    crowd.remove(0)
    for array, old in zip(arrays, kept, strict=True):
        assert np.array_equal(array, old) and not array.flags.writeable
    with pytest.raises(AttributeError):
        crowd.positions = kept[1]


@pytest.mark.parametrize("space", [FINDER.space, Graph.from_edges([], []), Grid(np.zeros((2, 2)))])
def test_no_agents(space):
    crowd = Crowd(PathFinder(space))
    crowd.send([], [])
    crowd.remove([])
    assert crowd.step().shape == crowd.step([]).shape == space.nodes[:0].shape
    assert crowd.arrived.all() and crowd.nbytes > 0 and repr(crowd).startswith("<Crowd of 0 on")
    assert crowd.finder.joint_paths([], []).shape[:2] == (0, 1)


def test_ids_on_a_graph_keep_their_types():
    finder = PathFinder(Graph.from_edges([(0, 1), "b", 7], ["b", 7, "d"]))
    crowd = Crowd(finder, ["b", 7], (0, 1))
    assert crowd.goals.tolist() == [(0, 1)] * 2 and crowd.step().tolist() == [(0, 1), "b"]
    assert finder.joint_paths([7], [(0, 1)]).tolist() == [[7, "b", (0, 1)]]
    with pytest.raises(ValueError, match="4 nodes in the same order"):
        crowd.finder = PathFinder(Graph.from_edges([0, 1, 2], [1, 2, 3]))


def set_finder(space):
    return lambda crowd: setattr(crowd, "finder", PathFinder(space))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda c: c.send([0, 9], (0, 3)), KeyError, "no agent 9"),
        (lambda c: c.remove([1, -1]), KeyError, "no agent -1"),
        (lambda c: c.remove(2**70), KeyError, f"no agent {2**70}"),
        (lambda c: c.remove(c.arrived), TypeError, r"crowd.agents\[mask\]"),
        (lambda c: c.remove([0.5]), TypeError, "integer ids"),
        (lambda c: c.remove(None), TypeError, "integer ids"),
        (lambda c: c.send([0, 1], [(0, 3)]), ValueError, "not 2 and 1"),
        (lambda c: c.send(0, (5, 5)), IndexError, r"\(5, 5\) is outside"),
        (lambda c: c.add([(1, 0), (0, 1)]), ValueError, r"\(0, 1\) is taken by agent 1"),
        (lambda c: c.add([(1, 0), (1, 0)]), ValueError, r"\(1, 0\) is taken by another"),
        (lambda c: c.add([(1, 0), (1, 1)]), ValueError, r"\(1, 1\) is a wall"),
        (lambda c: c.add([(1, 0)], [(0, 0)] * 2), ValueError, "not 1 and 2"),
        (lambda c: c.step([True]), ValueError, "each of the 3 agents"),
        (lambda c: c.step([0, 1, 2]), TypeError, "booleans"),
        (set_finder(Grid(np.ones((4, 2)))), ValueError, r"\(4, 2\), but the crowd's has \(2, 4\)"),
        (set_finder(Graph.from_edges([0], [1])), ValueError, "is for <Graph"),
        (set_finder(FINDER.space.for_agent(2)), ValueError, "larger agent"),
        (lambda c: setattr(c, "finder", FINDER.space), TypeError, "needs a PathFinder"),
    ],
)
def test_an_error_names_its_cause_and_changes_nothing(crowd, call, error, message):
    twin = copy.copy(crowd)
    with pytest.raises(error, match=message):
        call(crowd)
    assert crowd.finder is FINDER and crowd.add([(1, 0)]) == twin.add([(1, 0)])
    assert all(np.array_equal(crowd.step(), twin.step()) for _ in range(5))


@pytest.mark.parametrize(
    ("starts", "goals", "options", "message"),
    [
        ([(0, 0), (0, 0)], [(0, 1), (0, 2)], {}, r"have the start \(0, 0\)"),
        ([(0, 1), (0, 2)], [(1, 0), (1, 0)], {}, r"have the goal \(1, 0\)"),
        ([(0, 1), (0, 2)], [(1, 0)], {}, "not 2 and 1"),
        ([(0, 1)], [(1, 0)], {"time_limit": -1}, "time_limit"),
        ([(0, 1)], [(1, 0)], {"seed": -1}, "seed"),
    ],
)
def test_joint_paths_refuses(starts, goals, options, message):
    with pytest.raises(ValueError, match=message):
        FINDER.joint_paths(starts, goals, **options)


def test_a_wall_has_no_plan_and_a_large_agent_is_refused():
    for start, goal in [((1, 1), (0, 0)), ((0, 0), (1, 1)), ((1, 1), (1, 1))]:
        assert FINDER.joint_paths([start], [goal]) is None
    with pytest.raises(ValueError, match="larger agent"):
        PathFinder(Grid(np.ones((3, 3))).for_agent(2, footprint=True)).joint_paths([], [])


def hopeless(time_limit):
    """Two cannot pass in a corridor, and a room of others makes too many states to prove it."""
    grid = Grid(np.r_[np.ones((1, 9)), np.zeros((1, 9)), np.ones((6, 9))])
    starts = grid.nodes[[0, 1, *range(9, 39)]]
    return PathFinder(grid).joint_paths(
        starts, starts[[1, 0, *range(2, 32)]], time_limit=time_limit
    )


def test_time_runs_out():
    with pytest.raises(TimeoutError, match="raise time_limit"):
        hopeless(0.05)


@pytest.fixture
def ctrl_c_at_first_look(monkeypatch):
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)

    def arm():
        def look():
            monkeypatch.undo()
            _thread.interrupt_main()

        monkeypatch.setattr(cancel, "check_cancelled", look)

    yield arm
    signal.signal(signal.SIGINT, handler)


def test_ctrl_c_stops_a_search_for_a_plan(ctrl_c_at_first_look):
    ctrl_c_at_first_look()
    with pytest.raises(KeyboardInterrupt):
        hopeless(np.inf)


def test_ctrl_c_stops_the_searches_of_many_shared_goals(ctrl_c_at_first_look):
    """On a star all leaves are equally near, so each goal's agents may stand on any."""
    star = PathFinder(Graph.from_edges([0] * 600, list(range(1, 601))))
    crowd = Crowd(star, range(1, 601), [*range(1, 201)] * 3)
    ctrl_c_at_first_look()
    with pytest.raises(KeyboardInterrupt):
        crowd.arrived.all()


def long_tick():
    grid = Grid(np.ones((300, 300)), connectivity=4)
    crowd = Crowd(PathFinder(grid), grid.nodes[:50], grid.nodes[-50:])
    assert crowd.nbytes > 0
    return crowd


def test_ctrl_c_leaves_a_crowd_as_it_was(ctrl_c_at_first_look):
    crowd = long_tick()
    twin = pickle.loads(pickle.dumps(crowd))
    ctrl_c_at_first_look()
    with pytest.raises(KeyboardInterrupt):
        crowd.step()
    assert np.array_equal(crowd.positions, twin.positions)
    assert np.array_equal(crowd.step(), twin.step())


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer that sends a signal")
def test_ctrl_c_at_any_moment_leaves_a_crowd_usable(crowd):
    sent = []

    def interrupt(*_):
        sent.append(True)
        raise KeyboardInterrupt

    handler = signal.signal(signal.SIGALRM, interrupt)
    try:
        for attempt in range(300):
            with suppress(KeyboardInterrupt):  # Python drops one that comes in a finaliser
                signal.setitimer(signal.ITIMER_REAL, 1e-4 + 1e-7 * attempt)
                while len(sent) == attempt:
                    crowd.step()
            assert len(set(nodes_in(crowd.step()))) == 3
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)


def test_a_second_thread_is_refused_while_a_step_runs(monkeypatch):
    crowd, errors = long_tick(), []
    twin = copy.copy(crowd)

    def intrude():
        for call in (crowd.step, lambda: crowd.remove(0), lambda: crowd.arrived):
            try:
                call()
            except RuntimeError as error:
                errors.append(str(error))

    def look():
        monkeypatch.undo()
        (thread := threading.Thread(target=intrude)).start()
        thread.join()

    monkeypatch.setattr(cancel, "check_cancelled", look)
    assert np.array_equal(crowd.step(), twin.step())
    assert len(errors) == 3 and all("another thread" in error for error in errors)


@pytest.mark.slow
@pytest.mark.memory
@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak of memory in kilobytes")
def test_a_search_for_a_plan_stays_within_its_memory():
    program = """
import resource, numpy as np, fastmap
grid = fastmap.Grid(np.r_[np.ones((1, 40)), np.zeros((1, 40)), np.ones((40, 40))], connectivity=4)
starts = grid.nodes[[0, 1, *range(40, 640)]]
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
try:
    fastmap.PathFinder(grid).joint_paths(starts, starts[[1, 0, *range(601, 1, -1)]], time_limit=3)
except TimeoutError:
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)
"""
    folder = Path(fastmap.__file__).parents[1]
    assert int(subprocess.check_output([sys.executable, "-c", program], cwd=folder)) < 150_000
