"""Memory stays flat, and running out of it is a MemoryError. Each test has its own process."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import fastmap

pytestmark = [
    pytest.mark.memory,
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform != "linux", reason="reads /proc and caps the address space"),
]

PRELUDE = """
import resource
import numpy as np
import fastmap

def mapped():
    with open("/proc/self/statm") as file:
        return int(file.read().split()[0]) * resource.getpagesize()

rng = np.random.default_rng(0)
"""

A_MILLION_QUERIES = """
grid = fastmap.Grid(rng.random((12, 12)) > 0.2)
graph = fastmap.Graph.from_scipy(grid.to_scipy())
finders = [fastmap.PathFinder(grid, method=method) for method in ("astar", "subgoals", "hierarchy")]
finders += [fastmap.PathFinder(graph, method=method) for method in ("hierarchy", "labels")]

def ask(finder):
    starts, goals = rng.choice(finder.space.nodes, (2, 2000))
    finder.paths(starts, goals)
    finder.distances(starts, goals)
    pairs = zip(starts[:1000].tolist(), goals.tolist())
    for a, b in pairs if finder.space is graph else (map(tuple, pair) for pair in pairs):
        finder.path(a, b)
    for a, b in zip(starts[:20], goals):
        finder.path(a, b, avoid=goals[-3:], partial=finder.space is grid and a[0] == 0)
        finder.nearest(a, goals[:3])

for lap in range(52):
    for finder in finders:
        ask(finder)
    if lap == 1:
        before = mapped()
print(mapped() - before)
"""

# Raising the cap a little at a time makes one allocation after another the first to fail.
RISING_CAP = """
np.setbufsize(16)  # NumPy itself crashes if it cannot allocate a buffer for a cast
costs = rng.random((150, 150)) > 0.1
grid = fastmap.Grid(costs)
graph = fastmap.Graph.from_scipy(fastmap.Grid(costs[:60], connectivity=4).to_scipy())
finder = fastmap.PathFinder(grid, fastmap.zero(grid), method="astar")
start, goal = grid.nodes[[300, -300]]
cells = np.argwhere(costs[:40])[::200]
ends = [start] * 4, [goal] * 4

def build(space, method):
    nodes = space.nodes[[300, -300]]
    return fastmap.PathFinder(space, method=method, dims=4).path(*nodes).cost

calls = [
    lambda: finder.path(start, goal, avoid=[(0, 0)]).cost,
    lambda: finder.distances(*ends, workers=2).sum(),
    lambda: fastmap.find_path(costs, start, goal).cost,
    lambda: fastmap.flow_field(grid, [goal]).path(start).cost,
    lambda: build(grid, "subgoals"),
    lambda: build(graph, "hierarchy"),
    lambda: fastmap.PathFinder(fastmap.Grid(costs[:40]), method="labels").table(cells, cells).sum(),
]
_, most = resource.getrlimit(resource.RLIMIT_AS)
for call in calls:
    for failures in range(200):
        resource.setrlimit(resource.RLIMIT_AS, (mapped() + int(100_000 * 1.3**failures), most))
        try:
            answer = call()
            break
        except MemoryError:
            pass
        finally:
            resource.setrlimit(resource.RLIMIT_AS, (most, most))
    assert answer == call()
    print(failures)
"""


def run(program, **environment):
    output = subprocess.check_output(
        [sys.executable, "-c", PRELUDE + program],
        cwd=Path(fastmap.__file__).parents[1],
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1", **environment},
    )
    return [int(word) for word in output.split()]


def test_memory_is_flat_over_a_million_queries():
    (growth,) = run(A_MILLION_QUERIES)
    assert growth < 2**21


def test_running_out_of_memory_raises_memory_error_and_spoils_nothing():
    # Without this, the C library would serve blocks from what earlier calls had freed.
    failures = run(RISING_CAP, MALLOC_MMAP_THRESHOLD_="4096", MALLOC_ARENA_MAX="1")
    assert sum(failures) >= 10 and max(failures) < 40
