"""The packed table and both of its kernels, against float arithmetic."""

import os
from importlib import import_module
from unittest import mock

import numpy as np
import pytest
import strategies as some
from hypothesis import given
from hypothesis import strategies as st

from fastmap import Graph, Grid, PathFinder
from fastmap._base.facades import record_of
from fastmap._heuristics.heuristic_record import HeuristicRecord
from fastmap._heuristics.table import Table

NODES = 6
GRAPH = record_of(Graph.from_edges([], [], nodes=range(NODES)))

group_sizes = st.lists(st.integers(1, 4) | st.integers(1, 70), min_size=1, max_size=20)


def estimates(table, portable):
    with mock.patch.dict(os.environ, FASTMAP_PORTABLE=str(int(portable))):
        heuristic = HeuristicRecord(GRAPH, (), "table", packed=table)
        return np.array([[heuristic.estimate(a, b) for b in range(NODES)] for a in range(NODES)])


def widest_gaps(groups):
    return np.max([abs(g[:, :, None] - g[:, None]).sum(axis=0) for g in groups], axis=0)


def processor_has_avx2():
    """By NumPy's own detection. Older releases do not report BMI."""
    core = "core" if np.__version__.startswith("1.") else "_core"
    features = import_module(f"numpy.{core}._multiarray_umath").__cpu_features__
    return features["AVX2"] and all(features.get(name, True) for name in ("BMI", "BMI2", "POPCNT"))


@pytest.mark.parametrize("setting", [None, "0", "1"])
def test_avx2_runs_where_the_processor_has_it_unless_turned_off(monkeypatch, setting):
    monkeypatch.delenv("FASTMAP_PORTABLE", raising=False)
    if setting is not None:
        monkeypatch.setenv("FASTMAP_PORTABLE", setting)
    expected = processor_has_avx2() and setting != "1"
    heuristic = HeuristicRecord(GRAPH, (), "table", packed=Table.pack([[np.arange(float(NODES))]]))
    assert heuristic.router.searcher.uses_avx2 == expected
    for method in ("astar", "subgoals"):
        finder = PathFinder(Grid([[1, 1, 1], [1, 0, 1]]), method=method)
        assert record_of(finder).router.searcher.uses_avx2 == expected


@some.examples(100)
@given(group_sizes, st.sampled_from([1, 1e-300, 3e-7, 1e300]), some.rngs)
def test_a_row_gives_the_largest_sum_of_any_group(sizes, scale, rng):
    # Like an embedding's, a group's coordinates add up to no more than twice the largest value.
    groups = [rng.random((size, NODES)) * scale / size for size in sizes]
    groups[rng.integers(len(groups))][0, 0] = scale
    table = Table.pack([list(group) for group in groups])
    exact, found = widest_gaps(groups), estimates(table, portable=False)
    assert np.array_equal(found, estimates(table, portable=True))
    assert (found <= exact).all() and (found >= exact - 1e-6 * scale).all()


@pytest.mark.parametrize("portable", [False, True])
def test_sums_too_large_for_a_lane_never_overestimate(portable):
    group = np.random.default_rng(0).random((40, NODES))
    group[:, 1] = 0.99 * group[:, 0]  # one pair whose sum does fit
    table = Table.pack([list(group)])
    exact, found = widest_gaps([group]), estimates(table, portable)
    fits = exact < 2**32 * table.unit
    assert fits[0, 1] and not fits.all()
    assert (found <= exact).all()
    assert found[fits] == pytest.approx(exact[fits], abs=1e-6)
    assert np.array_equal(found, estimates(table, not portable))


@some.examples(30)
@given(group_sizes, some.rngs)
def test_rows_are_aligned_and_unpack_to_their_groups(sizes, rng):
    groups = [rng.integers(1000, size=(size, NODES)) * 1.0 for size in sizes]
    table = Table.pack([list(group) for group in groups])
    assert table.rows.ctypes.data % 64 == 0
    assert [group.tolist() for group in table.groups()] == [group.tolist() for group in groups]


@some.examples(25)
@given(some.spaces, some.heuristics, some.rngs)
def test_both_kernels_search_alike(model, heuristic, rng):
    with mock.patch.dict(os.environ, FASTMAP_PORTABLE="1"):
        portable = model.finders(heuristic)
    for one, other in zip(portable, model.finders(heuristic), strict=True):
        for pair in model.pairs(rng, 4):
            path, twin = one.path(*pair), other.path(*pair)
            model.check(path, *pair)
            assert path == twin and (path is None or path.expanded == twin.expanded)
