import copy
import multiprocessing
import operator
import pickle
from fractions import Fraction

import numpy as np
import pytest
from finder_samples import (
    DOOR,
    assert_optimal,
    assert_same_finder,
    assert_same_space,
    every_sample,
    forbid_building,
    ring,
    sample,
)

import fastmap
from fastmap import PathFinder
from fastmap._base.facades import record_of


def pickled(item, protocol=None):
    return pickle.loads(pickle.dumps(item, protocol))


def through_odd_buffers(item):
    """As a network library may deliver it: out of band, at any address."""
    buffers = []
    data = pickle.dumps(item, 5, buffer_callback=buffers.append)
    return pickle.loads(data, buffers=[memoryview(b"." + bytes(b))[1:] for b in buffers])


@every_sample
@pytest.mark.parametrize("clone", [pickled, through_odd_buffers, copy.copy, copy.deepcopy])
def test_a_copy_answers_alike_without_being_rebuilt(name, clone, monkeypatch):
    finder = sample(name)
    forbid_building(monkeypatch)
    twin = clone(finder)
    assert_same_finder(twin, finder)
    assert (record_of(twin).heuristic.space is record_of(twin).space) == (
        record_of(finder).heuristic.space is record_of(finder).space
    )


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_every_protocol_gives_aligned_read_only_rows(protocol):
    twin = pickled(sample("embedding"), protocol)
    assert_same_finder(twin, sample("embedding"))
    rows = record_of(twin).heuristic.table.rows
    assert rows.ctypes.data % 64 == 0
    assert not rows.flags.writeable


@every_sample
def test_a_space_and_a_heuristic_pickled_apart_fit_together(name):
    finder = sample(name)
    space, heuristic = pickled(finder.space), pickled(finder.heuristic)
    assert_same_space(space, finder.space)
    assert_optimal(PathFinder(space, heuristic))


@pytest.mark.parametrize("clone", [pickled, through_odd_buffers, copy.deepcopy])
def test_a_range_and_a_field_are_copied(clone):
    finder, goals = sample("passages"), [(0, 0), (8, 9)]
    reach, field = finder.reachable((0, 0), 3), fastmap.flow_field(finder, goals, values=[2, 0])
    assert clone(reach).path((8, 9)) == reach.path((8, 9)) == finder.path(*goals)
    assert np.array_equal(clone(reach).nodes, reach.nodes)
    assert clone(field).path((0, 0)) == finder.path(*goals)
    assert np.array_equal(clone(field).owners, field.owners)


@pytest.mark.parametrize("extra_costs", [{(0, 2): 9}, np.eye(3, 5, 2) * 9])
def test_a_path_that_came_over_a_network_is_smoothed_alike(extra_costs):
    grid, options = fastmap.Grid(np.ones((3, 5))), {"avoid": [(1, 0), (1, 2)], "open_ends": True}
    path = PathFinder(grid).path((1, 0), (1, 4), extra_costs=extra_costs, **options)
    assert np.array_equal(grid.smooth(through_odd_buffers(path)), grid.smooth(path))


def test_a_pickled_heuristic_still_refuses_another_space():
    with pytest.raises(ValueError, match="another space"):
        PathFinder(sample("subgoals").space, pickled(sample("astar").heuristic))


def test_finders_pickled_together_share_their_parts():
    finder = sample("subgoals")
    other = PathFinder(finder.space, finder.heuristic, method="astar")
    first, second = pickled([finder, other])
    assert first.space is second.space
    assert first.heuristic is second.heuristic


def test_a_door_reopens_without_embedding(monkeypatch):
    closed = pickled(sample("updated"))
    forbid_building(monkeypatch)
    assert_same_finder(closed.updated([DOOR], 1), sample("subgoals"))


def test_a_long_history_of_changes_is_left_behind():
    grid = fastmap.Grid(np.ones((2, 2)))
    for cost in range(2, 600):
        grid = PathFinder(grid, fastmap.zero(grid)).updated([(0, 0)], cost).space
    assert pickled(grid).costs[0, 0] == 599


def test_any_picklable_id_is_kept():
    finder = PathFinder(ring([Fraction(1, n) for n in range(2, 9)], False))
    assert_same_finder(pickled(finder), finder)


def test_limits_do_not_apply_to_what_was_already_built(monkeypatch):
    data = pickle.dumps(sample("astar"))
    monkeypatch.setattr(fastmap.limits, "cells", 1)
    monkeypatch.setattr(fastmap.limits, "dims", 1)
    assert pickle.loads(data).space.shape == (9, 11)


@pytest.mark.parametrize("start_method", ["fork", "spawn"])
def test_another_process_answers_alike(start_method):
    if start_method not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this platform cannot {start_method}")
    finders = [sample(name) for name in ("astar", "updated", "hierarchy")]
    ask = operator.methodcaller("path", (0, 0), (8, 9))
    expected = list(map(ask, finders))
    assert None not in expected
    with multiprocessing.get_context(start_method).Pool(1) as pool:
        assert pool.map(ask, finders) == expected
