"""The targets that are set against a peer."""

import math
from functools import partial

import numpy as np

import fastmap
from bench import generated
from bench.contest import available, contest, show_answers
from bench.grid_peers import PYASTAR2D, SEMITA, TCOD
from bench.report import in_us, mean_of, show
from bench.sections.run import Run
from bench.solvers import OURS, Ready, Solver
from bench.workloads import Array, random_workload

TERRAIN_PEERS = (SEMITA, TCOD)
FIND_PATH_PEERS = (PYASTAR2D,)


def terrain(run: Run) -> None:
    """Single calls on generated terrain: smooth noise with walls, and costs from 1 to 10."""
    peers = available(TERRAIN_PEERS, grids=True)
    workload = random_workload("terrain", fastmap.Grid(generated.terrain(run.size)), run.queries)
    results, _ = contest(workload, [OURS[0], *peers], run.repeats)
    own = results["default"].query
    rows = {
        name: {"build, ms": 1e3 * r.build, "query, µs": 1e6 * r.query, "/ default": r.query / own}
        for name, r in results.items()
    }
    show(rows, "pathfinder", mean=False)
    show_answers({workload.name: results})
    complete = len(peers) == len(TERRAIN_PEERS)
    ratio = min(results[peer.name].query for peer in peers) / own if complete else math.nan
    run.card.at_least("terrain: against the faster of semita and tcod, times as fast", ratio, 8)


def find_path(run: Run) -> None:
    """`find_path` against pyastar2d, both given the same float32 array on every call."""
    solvers = [Solver("find_path", {"find_path": _single_use}, ours=True)]
    solvers += available(FIND_PATH_PEERS, grids=True)
    rows, answers = {}, {}
    for workload in run.workloads():
        results, _ = contest(workload.sample(len(workload) // 2), solvers, run.repeats)
        row = in_us({name: result.query for name, result in results.items()})
        row["times as fast"] = row.get("pyastar2d, µs", math.nan) / row["find_path, µs"]
        rows[workload.name], answers[workload.name] = row, results
    show(rows)
    show_answers(answers)
    ratio = mean_of(rows, "times as fast")
    run.card.at_least("`find_path` against pyastar2d, times as fast", ratio, 1)


def _single_use(costs: Array) -> Ready:
    return Ready(partial(fastmap.find_path, costs.astype(np.float32)))
