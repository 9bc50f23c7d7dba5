"""What holds for every object: it is immutable, repeatable and quiet."""

import subprocess
import sys
import threading
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from oracle import METHODS
from scipy import sparse

import fastmap
from fastmap import Graph, Grid, PathFinder
from fastmap._base import threads
from fastmap._methods import labelling, mixes

COSTS = np.random.default_rng(0).random((50, 60)) > 0.2
ENDS = np.random.default_rng(0).choice(np.argwhere(COSTS), (2, 50))


def objects_on(space):
    start, goal = space.nodes[0], space.nodes[-1]
    finder, field = PathFinder(space), fastmap.flow_field(space, [goal])
    return [space, finder, fastmap.embed(space), field, finder.path(start, goal), field.path(start)]


@pytest.mark.parametrize(
    "space",
    [Grid([[1, 2, 1]]), Graph.from_edges([0, 1], [1, 2]), Graph.from_edges([*"ab"], [*"bc"])],
)
def test_nothing_public_can_be_changed(space):
    for thing in objects_on(space):
        for name in ["novel", *(name for name in dir(thing) if not name.startswith("_"))]:
            value = getattr(thing, name, None)
            with pytest.raises(AttributeError):
                setattr(thing, name, value)
            if isinstance(value, np.ndarray) and name != "waypoints":
                with pytest.raises(ValueError, match="read-only"):
                    value[...] = value


def test_reshaping_a_returned_array_changes_nothing():
    grid = Grid([[1, 2, 1]])
    field = fastmap.flow_field(grid, [(0, 0)])
    for thing, name in [(grid, "costs"), (grid, "nodes"), (field, "distances")]:
        array = getattr(thing, name)
        assert array is not getattr(thing, name)
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True


def test_spaces_copy_what_they_are_given():
    costs, mask = np.array([[1.0, 3.0]]), np.ones((1, 2), bool)
    tails, heads, weights = np.array([0]), np.array([1]), np.array([2.0])
    matrix = sparse.csr_array([[0, 2.0], [0, 0]])
    spaces = [Grid(costs), Grid(mask), Graph.from_edges(tails, heads, weights)]
    spaces.append(Graph.from_scipy(matrix))
    for array in (costs, mask, tails, heads, weights, matrix.data):
        array[...] = 0
    for space in spaces:
        space.to_scipy().data[:] = 0
    assert [PathFinder(space).distance(*space.nodes) for space in spaces] == [2, 1, 2, 2]


def test_preprocessing_leaves_the_space_as_it_was():
    for space in (Grid(COSTS), Graph.from_scipy(Grid(COSTS).to_scipy())):
        before = space.to_scipy()
        PathFinder(space, fastmap.embed(space, 3), method="hierarchy")
        assert (before != space.to_scipy()).nnz == 0


@pytest.mark.parametrize("method", METHODS)
def test_a_seed_gives_the_same_finder_on_any_number_of_cores(monkeypatch, method):
    results = []
    for cores in (1, 2):
        monkeypatch.setattr(threads, "core_count", lambda cores=cores: cores)
        for module in (mixes, labelling):
            monkeypatch.setattr(module, "MANY_NODES", 0)  # the grid is too small to get threads
        with mock.patch("threading.Thread", wraps=threading.Thread) as thread:
            finder = PathFinder(Grid(COSTS), method=method, seed=5)
        assert thread.called == (cores > 1)
        paths = finder.paths(*ENDS, workers=cores)
        estimates = [finder.estimate(*pair) for pair in zip(*ENDS, strict=True)]
        results.append((paths, [path and path.expanded for path in paths], estimates))
    assert results[0] == results[1]


def test_the_seed_alone_decides_an_embedding():
    state = np.random.get_state()[1].copy()
    first, again, other = (
        fastmap.embed(Grid(COSTS), sweeps=1, seed=seed).coords for seed in (1, 1, 2)
    )
    assert np.array_equal(first, again) and not np.array_equal(first, other)
    assert np.array_equal(np.random.get_state()[1], state)


@pytest.mark.parametrize(
    "call",
    [
        lambda grid, **shown: fastmap.embed(grid, 2, **shown),
        lambda grid, **shown: fastmap.differential(grid, 2, **shown),
        lambda grid, **shown: PathFinder(grid, dims=2, **shown),
        lambda grid, **shown: PathFinder(grid, fastmap.zero(grid), method="hierarchy", **shown),
        lambda grid, **shown: PathFinder(grid, fastmap.zero(grid), method="labels", **shown),
        lambda grid, **shown: PathFinder(grid, fastmap.zero(grid)).paths(*ENDS, **shown),
        lambda grid, **shown: PathFinder(grid, dims=1).distances(*ENDS, workers=2, **shown),
    ],
    ids=["embed", "differential", "default", "hierarchy", "labels", "paths", "distances"],
)
def test_only_progress_prints(capfd, call):
    call(Grid(COSTS))
    assert capfd.readouterr() == ("", "")
    call(Grid(COSTS), progress=True)
    out, err = capfd.readouterr()
    assert out == "" and "100%" in err


def test_auto_takes_subgoals_where_they_apply():
    spaces = [Grid(COSTS), Grid(COSTS * np.arange(60)), Grid(COSTS, cut_corners="always")]
    assert [PathFinder(space, dims=2).method for space in spaces] == [
        "subgoals",
        "astar",
        "subgoals",
    ]
    for method in METHODS:
        finder = PathFinder(spaces[0], method=method)
        assert finder.method == method and finder.space is spaces[0]
        most = {"hierarchy": 300, "labels": 800}.get(method, 200)
        assert 64 < finder.nbytes / finder.space.num_nodes <= most


def test_a_heuristic_serves_an_equal_space():
    finder = PathFinder(Grid(COSTS), fastmap.embed(Grid(COSTS * 1.0), 3))
    assert np.allclose(finder.distances(*ENDS), PathFinder(Grid(COSTS)).distances(*ENDS))


def test_the_core_loads_only_numpy_and_the_standard_library():
    program = """
import sys, numpy.random
before = set(sys.modules)
import fastmap
fastmap.PathFinder(fastmap.Grid([[1, 1]]), method="hierarchy").paths([(0, 0)], [(0, 1)])
added = {name.partition(".")[0] for name in set(sys.modules) - before}
print(*(name for name in added - sys.stdlib_module_names if "cy" not in name[:3]))
"""
    folder = Path(fastmap.__file__).parents[1]
    output = subprocess.check_output([sys.executable, "-c", program], cwd=folder, text=True)
    assert set(output.split()) <= {"fastmap", "numpy"}
