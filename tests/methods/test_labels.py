"""Hub labels, whole and on top of a hierarchy, and the tables that are made from hubs."""

import itertools
import pickle

import numpy as np
import pytest
import strategies as some
from hypothesis import given
from hypothesis import strategies as st
from oracle import METHODS, GraphModel, GridModel, close

from fastmap import Grid, PathFinder
from fastmap._base import threads
from fastmap._base.facades import record_of
from fastmap._methods import hierarchy, labelling, labels, subgoals


def limited(space, entries_per_node, effort=hierarchy.EFFORT_PER_ARC):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(labels, "max_entries", lambda size: int(entries_per_node * size))
        patch.setattr(hierarchy, "EFFORT_PER_ARC", effort)
        patch.setattr(hierarchy, "MIN_EFFORT", 0)
        return PathFinder(space, method="labels", dims=4)


def check(model, finder, rng):
    starts, goals = model.sample(rng, 6), model.sample(rng, 6)
    for pair in zip(starts, goals, strict=True):
        model.check(finder.path(*pair), *pair)
    assert close(finder.table(starts, goals), model.table(starts, goals))


@some.examples(120)
@given(some.spaces, st.sampled_from([0, 0.5, 1, 3]), st.sampled_from([1, 200]), some.rngs)
def test_any_share_of_a_hierarchy_can_be_labelled(model, entries, effort, rng):
    check(model, limited(model.space(), entries, effort), rng)


@pytest.mark.parametrize(
    ("entries", "effort", "climbs", "labelled"),
    [(1000, 200, False, True), (8, 200, True, True), (0.01, 1, True, False)],
)
@pytest.mark.parametrize("step_cost", ["mean", "enter"])
def test_labels_keep_to_their_limit_and_always_build(entries, effort, climbs, labelled, step_cost):
    rng = np.random.default_rng(0)
    model = GridModel(
        (1 + rng.random((30, 30))) * (rng.random((30, 30)) > 0.1), step_cost=step_cost
    )
    finder = limited(model.space(), entries, effort)
    method = record_of(finder).method
    assert finder.method == "labels"
    assert (method.contracted is not None, method.labels is not None) == (climbs, labelled)
    assert all(
        len(half.tree_nodes) <= 4 * entries * len(model.nodes) for half in method.labels or ()
    )
    check(model, finder, rng)
    check(model, pickle.loads(pickle.dumps(finder)), rng)


def test_labels_do_not_depend_on_the_number_of_threads(monkeypatch):
    grid, saved = Grid(np.random.default_rng(0).random((50, 50)) > 0.2), []
    monkeypatch.setattr(labelling, "MANY_NODES", 0)
    for cores in (1, 2):
        monkeypatch.setattr(threads, "core_count", lambda cores=cores: cores)
        saved.append(pickle.dumps(PathFinder(grid, method="labels")))
    assert saved[0] == saved[1]


def test_a_chain_gets_labels_of_logarithmic_length():
    model = GraphModel(range(1024), [(i, i + 1, 1.0) for i in range(1023)])
    finder = PathFinder(model.space(), method="labels")
    assert len(record_of(finder).method.labels[0].tree_nodes) < 12 * 1024
    assert finder.path(1000, 3).nodes.tolist() == list(range(1000, 2, -1))


@pytest.mark.parametrize("method", ["hierarchy", "labels"])
def test_both_ends_may_jump_past_each_other_along_a_wall(method):
    costs = np.ones((7, 30))
    costs[3:, 12:18] = 0
    model = GridModel(costs)
    finder = PathFinder(model.space(), method=method)
    for pair in itertools.product([(4, 0), (3, 4), (2, 2)], [(4, 29), (3, 25), (2, 27)]):
        model.check(finder.path(*pair), *pair)


@pytest.mark.parametrize("connectivity", [4, 8])
@pytest.mark.parametrize("method", METHODS)
def test_a_max_cost_of_exactly_the_distance_is_enough(method, connectivity):
    rng = np.random.default_rng(0)
    grid = Grid(rng.random((30, 30)) > 0.15, connectivity=connectivity)
    finder = PathFinder(grid, method=method)
    for ends in rng.choice(grid.nodes, (200, 2)):
        cost = finder.distance(*ends)
        assert close(finder.distance(*ends, max_cost=cost), cost)
        assert cost == 0 or finder.distance(*ends, max_cost=min(cost, 1e9) - 0.01) == np.inf


def test_nbytes_counts_the_labels(tmp_path):
    finder = PathFinder(Grid(1 + np.random.default_rng(0).random((40, 40))), method="labels")
    finder.save(tmp_path / "labels.fastmap")
    assert 1 <= finder.nbytes / (tmp_path / "labels.fastmap").stat().st_size < 1.2


@pytest.mark.parametrize("method", ["subgoals", "hierarchy", "labels"])
def test_a_large_table_asks_no_query_for_each_pair(method, monkeypatch):
    rng = np.random.default_rng(1)
    costs = (rng.random((40, 50)) > 0.05) * 1.0
    costs[10:20, 10:30] *= 3
    model = GridModel(costs, step_cost="enter")
    sources, targets = model.sample(rng, 30), model.sample(rng, 400)
    for slower in ("_by_searches", "_by_trees"):
        monkeypatch.delattr(f"fastmap._queries.tables.{slower}")
    table = PathFinder(model.space(), method=method).table(sources, targets)
    assert close(table, model.table(sources, targets))


def test_tables_share_one_subgoal_graph_which_counts_as_memory(monkeypatch):
    model = GridModel(np.random.default_rng(0).random((30, 30)) > 0.1)
    finder, cells = PathFinder(model.space(), method="subgoals"), model.nodes[::4]
    calls, build = [], subgoals.subgoal_graph
    monkeypatch.setattr(subgoals, "subgoal_graph", lambda grid: calls.append(grid) or build(grid))
    before = finder.nbytes
    for _ in range(2):
        assert close(finder.table(cells, cells), model.table(cells, cells))
    assert len(calls) == 1 and finder.nbytes > before
