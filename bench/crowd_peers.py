"""Other Python planners for many agents. Each runs in a process that can be stopped."""

import multiprocessing
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from bench.crowd_workloads import Instance
from bench.solvers import Solver
from bench.timing import timed
from bench.workloads import Array

PATIENCE = 30  # seconds
LONGEST_PLAN = 3000  # ticks

# Takes an instance, and returns the call to time. That returns a list of cells for each agent.
Planner = Callable[[Instance], Callable[[], Any]]


def _pymapf(instance: Instance) -> Callable[[], Any]:
    pymapf = import_module("pymapf")
    ends = zip(instance.starts.tolist(), instance.goals.tolist(), strict=True)
    agents = [
        pymapf.Agent(str(i), tuple(start), tuple(goal)) for i, (start, goal) in enumerate(ends)
    ]
    problem = pymapf.MAPFProblem(pymapf.GridMap((~instance.is_open).tolist()), agents)

    def solve() -> Any:
        solution = pymapf.solve(problem, "lacam", time_limit=PATIENCE)
        return solution and [solution.paths[agent.name] for agent in agents]

    return solve


def _w9(algorithm: str, instance: Instance) -> Callable[[], Any]:
    weights = np.where(instance.is_open, 1, -1).tolist()
    grid = import_module("w9_pathfinding.envs").Grid(weights, edge_collision=True)
    planner = getattr(import_module("w9_pathfinding.mapf"), algorithm)(grid)
    ends = [
        list(map(tuple, cells[:, ::-1].tolist())) for cells in (instance.starts, instance.goals)
    ]
    return lambda: [
        np.array(path)[:, ::-1] for path in planner.mapf(*ends, max_length=LONGEST_PLAN)
    ]


# By package, and then by name. w9-pathfinding's other planners are optimal, and far slower.
PLANNERS: dict[str, dict[str, Planner]] = {
    "pymapf": {"LaCAM": _pymapf},
    "w9-pathfinding": {name: partial(_w9, name) for name in ("HCAStar", "WHCAStar")},
}
CROWD_PEERS = [Solver(package, {}) for package in PLANNERS]


def attempt(planner: Planner, instance: Instance) -> tuple[float, Array] | str:
    """The seconds and the plan by agent and tick, or why there is none."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            seconds, paths = pool.apply_async(_timed_plan, (planner, instance)).get(PATIENCE + 3)
        except multiprocessing.TimeoutError:
            return f"over {PATIENCE} s"
    if not paths:
        return "gave up" if seconds < PATIENCE else f"over {PATIENCE} s"
    ticks = max(map(len, paths))
    return seconds, np.array(
        [np.pad(path, [(0, ticks - len(path)), (0, 0)], "edge") for path in paths]
    )


def _timed_plan(planner: Planner, instance: Instance) -> tuple[float, Any]:
    return timed(planner(instance))
