"""The time and memory that preprocessing takes."""

from functools import partial

import fastmap
from bench.memory import traced
from bench.report import in_ms, mean_of, show
from bench.sections.run import Run, scipy_tree
from bench.solvers import METHODS, build, build_and_ask
from bench.timing import race
from bench.workloads import Workload

TREES_ALLOWED = {"default": 3, "astar": 40, "hierarchy": 300, "labels": 30}
BYTES_ALLOWED = {"default": 25, "astar": 200}


def build_time(run: Run) -> None:
    """From an array to a finder and its first path, in milliseconds and in SciPy Dijkstra trees."""
    rows = {}
    for workload in run.workloads():
        builds = {m: partial(build_and_ask, workload.source, m, workload.typical) for m in METHODS}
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
    """Bytes per open cell after some queries: `nbytes`, what tracemalloc sees held, its peak."""
    rows: dict[str, dict[str, float]] = {}
    for workload in run.workloads():
        row = rows[workload.name] = {}
        cells = workload.space.num_nodes
        for method in BYTES_ALLOWED:
            for name, size in _traced_build(workload, method).items():
                row[f"{method}, {name}"] = size / cells
        for method in "hierarchy", "labels":
            row[f"{method}, nbytes"] = run.finder(workload, method).nbytes / cells
    show(rows)
    for method, size in BYTES_ALLOWED.items():
        for column in f"{method}, nbytes", f"{method}, held":
            run.card.at_most(f"bytes per open cell: {column}", mean_of(rows, column), size)


def _traced_build(workload: Workload, method: str) -> dict[str, int]:
    costs, few = workload.source, workload.sample(10)

    def build_and_use() -> fastmap.PathFinder:
        finder = build(costs, method)
        few.expansions(finder)  # scratch memory comes with the first query
        return finder

    held, peak, finder = traced(build_and_use)
    return {"nbytes": finder.nbytes, "held": held, "peak": peak}
