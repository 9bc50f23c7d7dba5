"""Work that yields few arcs still counts towards the next look for Ctrl-C."""

import numpy as np
import pytest

import fastmap
from fastmap import Graph, Grid, PathFinder
from fastmap._base.facades import record_of
from fastmap._kernels.base import cancel
from fastmap._kernels.heuristic.repair_heuristic import find_decreases
from fastmap._kernels.jps.jump_table import find_all_jumps
from fastmap._kernels.jps.subgoal_graph import Subgoals

SIDE = 1500


def assert_can_be_stopped(call):
    def stop():
        raise cancel.Cancelled

    with pytest.MonkeyPatch.context() as patch, pytest.raises(cancel.Cancelled):
        patch.setattr(cancel, "check_cancelled", stop)
        call()


@pytest.mark.parametrize("method", ["subgoals", "hierarchy", "labels"])
def test_a_batch_of_long_scans_across_open_ground(method):
    is_open = np.ones((SIDE, SIDE), bool)
    is_open[SIDE // 2, 5:-5] = False
    finder = PathFinder(Grid(is_open), method=method)
    starts = np.tile((SIDE // 4, SIDE // 2), (2000, 1))
    goals = np.tile((3 * SIDE // 4, SIDE // 2), (2000, 1))
    assert_can_be_stopped(lambda: finder.distances(starts, goals, workers=1))


def test_preprocessing_a_comb_whose_teeth_face_open_ground():
    is_open = np.ones((2 * SIDE, 2 * SIDE), bool)
    is_open[0, ::3] = is_open[-1, ::3] = False
    subgoals = Subgoals(record_of(Grid(is_open)).network)
    assert_can_be_stopped(lambda: subgoals.graph(10**9))
    is_open[-1] = True
    subgoals = Subgoals(record_of(Grid(is_open)).network)
    assert_can_be_stopped(lambda: find_all_jumps(subgoals, 10**9))


def test_looking_up_every_edge_of_a_star():
    edges = np.column_stack([np.zeros(2000), np.arange(1, 2001)]).astype(np.int32)
    graph = Graph.from_edges(*edges.T, np.ones(len(edges)))
    assert_can_be_stopped(lambda: record_of(graph).costs_at(edges))
    repairer = record_of(fastmap.zero(graph)).repairer
    assert_can_be_stopped(lambda: find_decreases(repairer, None, edges, np.full(2000, 2.0), 0))
