"""`agents`: a plan for the first rows of a Moving AI scenario, with every move checked."""

from argparse import Namespace
from typing import Any

import numpy as np

from fastmap import Grid, PathFinder, plot
from fastmap._base.facades import record_of
from fastmap._base.types import Array
from fastmap.cli.figures import panels
from fastmap.cli.inputs import build_finder, given, is_saved_finder, open_map, open_scenario
from fastmap.cli.output import Result, listing
from fastmap.cli.plan_faults import first_fault
from fastmap.cli.timed import timed


def agents(args: Namespace) -> Result:
    """Move a scenario's agents to their goals without collisions, and check the plan."""
    options = given(args, ["time_limit", "seed"])
    if is_saved_finder(args.map):
        args.seed = None  # it is for the plan; a saved finder would refuse it as its own
    grid, saved = open_map(args)
    if not isinstance(grid, Grid):
        raise ValueError(f"agents needs a grid, but {args.map} is a {record_of(grid).kind}")
    rows = open_scenario(args, grid)
    count = len(rows) if args.agents is None else args.agents
    if count > len(rows):
        raise ValueError(f"-n: {args.scen} has {len(rows):,} agents, not {count:,}")
    starts, goals = rows.starts[:count], rows.goals[:count]
    finder = saved or build_finder(grid, args)
    (plan, outcome), seconds = timed(lambda: _planned(finder, starts, goals, options))

    summary: dict[str, Any] = {"agents": count, "outcome": outcome, "plan_seconds": seconds}
    summary |= dict.fromkeys(["ticks", "sum_of_costs", "fault"])
    if plan is not None:
        fault = first_fault(grid, plan, starts, goals)
        summary |= {"ticks": plan.shape[1] - 1, "sum_of_costs": _sum_of_costs(plan), "fault": fault}
        summary["outcome"] = "wrong" if fault else outcome
    if args.plot:
        with panels(args.plot, 1, grid) as (ax,):
            plot.joint_paths(grid, plan, ax)
    record = summary | {"plan": None if plan is None else plan.tolist()}
    return Result(record, listing(summary), succeeded=summary["outcome"] == "solved")


def _planned(
    finder: PathFinder, starts: Array, goals: Array, options: dict[str, Any]
) -> tuple[Array | None, str]:
    try:
        plan = finder.joint_paths(starts, goals, **options)
    except TimeoutError:
        return None, "timed out"
    return plan, "unsolvable" if plan is None else "solved"


def _sum_of_costs(plan: Array) -> int:
    """An agent's cost is the tick after which it stays on its goal."""
    is_away = (plan != plan[:, -1:]).any(axis=2)
    return int((is_away * np.arange(1, plan.shape[1] + 1)).max(axis=1).sum())
