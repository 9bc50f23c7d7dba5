"""The time and memory that preprocessing takes."""

from functools import partial

import numpy as np

import fastmap
from bench.memory import traced
from bench.report import in_ms, mean_of, share_row, show
from bench.sections.run import Run, scipy_tree
from bench.solvers import METHODS, build
from bench.timing import race
from bench.workloads import Workload, random_workload

TREES_ALLOWED = {"default": 40, "astar": 40, "hierarchy": 300}
CLOSED_CELLS = 20


def build_time(run: Run) -> None:
    """Building a finder from an array, in milliseconds and in SciPy Dijkstra trees."""
    rows = {}
    for workload in run.workloads():
        builds = {method: partial(build, workload.source, method) for method in METHODS}
        seconds, built = race({"tree": scipy_tree(workload), **builds}, run.repeats)
        for method in METHODS:
            workload.expansions(built[method])
            run.finders[workload.name, method] = built[method]
        rows[workload.name] = {
            **in_ms(seconds),
            **{f"{method}, trees": seconds[method] / seconds["tree"] for method in METHODS},
        }
    show(rows)
    for method, trees in TREES_ALLOWED.items():
        run.card.at_most(f"{method} build, in trees", mean_of(rows, f"{method}, trees"), trees)


def memory(run: Run) -> None:
    """Bytes per open cell: `nbytes`, then what tracemalloc sees held, and at the build's peak."""
    rows: dict[str, dict[str, float]] = {}
    for workload in run.workloads():
        row = rows[workload.name] = {}
        cells = workload.space.num_nodes
        for method in "default", "astar":
            for name, size in _traced_build(workload, method).items():
                row[f"{method}, {name}"] = size / cells
        row["hierarchy, nbytes"] = run.finder(workload, "hierarchy").nbytes / cells
    show(rows)
    for column in "default, nbytes", "default, held", "astar, nbytes", "astar, held":
        run.card.at_most(f"bytes per open cell: {column}", mean_of(rows, column), 200)


def _traced_build(workload: Workload, method: str) -> dict[str, int]:
    costs, few = workload.source, workload.sample(10)

    def build_and_use() -> fastmap.PathFinder:
        finder = build(costs, method)
        few.expansions(finder)  # scratch memory comes with the first query
        return finder

    held, peak, finder = traced(build_and_use)
    return {"nbytes": finder.nbytes, "held": held, "peak": peak}


def updated(run: Run) -> None:
    """Closing 20 random cells with `updated`, against a default build."""
    rows = {}
    for workload in run.square_workloads():
        finder, nodes = run.finder(workload, "default"), workload.space.nodes
        cells = np.random.default_rng(0).choice(nodes, CLOSED_CELLS, replace=False)
        tasks = {
            "build": partial(build, workload.source),
            "updated": partial(finder.updated, cells, 0),
        }
        seconds, finders = race(tasks, run.repeats)
        costs = workload.source.copy()
        costs[tuple(cells.T)] = 0
        random_workload(workload.name, fastmap.Grid(costs), 5).expansions(finders["updated"])
        rows[workload.name] = share_row(seconds, "updated", "build")
    show(rows)
    run.card.at_most("`updated` / default build", mean_of(rows, "updated / build"), 0.1)
