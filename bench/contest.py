"""Measuring several pathfinders side by side on one workload."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

import fastmap
from bench.audit import VERDICTS, audit, require_optimal
from bench.environment import why_missing
from bench.memory import resident_bytes
from bench.report import Cell, say, table
from bench.solvers import Builder, Ready, Solver
from bench.timing import call_times, race, timed
from bench.workloads import Workload, random_workload

TRIAL_QUERIES = 6


@dataclass
class Result:
    """One pathfinder on one map. Times are in seconds."""

    solver: Solver
    way: str
    first: float  # from the map to a first path, so with any work that the build puts off
    memory: float
    verdicts: Counter[str]
    query: float = np.nan


Results = Mapping[str, Mapping[str, Result]]  # by map, then by pathfinder


def available(solvers: Iterable[Solver], *, grids: bool) -> list[Solver]:
    """The pathfinders that import. Trying them here also keeps first-use costs out of figures."""
    grid = fastmap.Grid(np.ones((3, 3)))
    tiny = random_workload("tiny", grid if grids else fastmap.Graph.from_scipy(grid.to_scipy()), 2)
    usable = []
    for solver in solvers:
        try:
            for build in solver.ways.values():
                audit(build(solver.form(tiny.source)), tiny)
        except ImportError as error:
            say(f"Skipped {solver.name}: {why_missing(solver.name) or error}.")
        else:
            usable.append(solver)
    return usable


def contest(
    workload: Workload, solvers: Sequence[Solver], repeats: int
) -> tuple[dict[str, Result], dict[str, Ready]]:
    """Build, check and time each pathfinder."""
    results, built, calls, rebuilds = {}, {}, {}, {}
    for solver in solvers:
        name, way = solver.name, _fastest_way(solver, workload)
        share = workload.sample(len(workload) // 5) if solver.slow else workload
        build = partial(_used, solver.ways[way], solver.form(workload.source), workload.typical)
        before = resident_bytes()
        seconds, ready = timed(build)
        memory = max(resident_bytes() - before, 0.0)
        results[name] = Result(solver, way, seconds, memory, audit(ready, share))
        if solver.ours:
            require_optimal(name, workload, results[name].verdicts)
        built[name], calls[name] = ready, ready.calls(share)
        if seconds < 0.5:  # one run of a longer build is steady enough
            rebuilds[name] = build
    for name, seconds in race(rebuilds, repeats)[0].items():
        results[name].first = min(results[name].first, seconds)
    for name, seconds in call_times(calls, repeats).items():
        results[name].query = seconds
    return results, built


def _used(build: Builder, source: Any, query: tuple[Any, Any]) -> Ready:
    ready = build(source)
    ready.call(*ready.arguments(*query))
    return ready


def _fastest_way(solver: Solver, workload: Workload) -> str:
    if len(solver.ways) == 1:
        return next(iter(solver.ways))
    trial, source = workload.sample(TRIAL_QUERIES), solver.form(workload.source)
    calls = {way: build(source).calls(trial) for way, build in solver.ways.items()}
    seconds = call_times(calls, 1)
    return min(seconds, key=seconds.__getitem__)


def show_answers(results: Results) -> None:
    """What each pathfinder's answers were worth, over all the maps."""
    rows: list[list[Cell]] = []
    for name, first in next(iter(results.values())).items():
        own = [by_name[name] for by_name in results.values()]
        verdicts = sum((result.verdicts for result in own), Counter[str]())
        ways = " or ".join(sorted({f"`{result.way}`" for result in own}))
        rows.append([name, ways, *(verdicts[v] for v in VERDICTS), first.solver.note])
    table(["pathfinder", "called as", *VERDICTS, "note"], rows)
