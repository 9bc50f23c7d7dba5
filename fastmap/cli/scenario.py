"""`scenario`: a Moving AI scenario's lengths, checked against the costs that are found."""

from argparse import Namespace
from typing import Any

import numpy as np

from fastmap import Scenario
from fastmap._base.facades import record_of
from fastmap._base.types import Floats, Mask
from fastmap.cli.inputs import build_finder, open_map, open_scenario
from fastmap.cli.nodes import node_text
from fastmap.cli.output import Result, listing, table
from fastmap.cli.timed import answer_all, timed

# Scenarios round their lengths to two decimals, or to six digits.
ABSOLUTE_ROUNDING, RELATIVE_ROUNDING = 0.0051, 5.1e-6
WRONG_ROWS_SHOWN = 10


def scenario(args: Namespace) -> Result:
    """Answer every row of a scenario, and check its lengths."""
    space, saved = open_map(args)
    rows = open_scenario(args, space)
    starts, goals = rows.starts, rows.goals
    finder, seconds = (saved, None) if saved else timed(lambda: build_finder(space, args))
    answers = answer_all(finder, starts, goals, "scenario")

    wrong: list[dict[str, Any]] = [
        {"row": row + 1, "start": starts[row].tolist(), "goal": goals[row].tolist()}
        | {"expected": float(rows.costs[row]), "cost": float(answers.costs[row])}
        for row in np.flatnonzero(~_matches(rows, answers.costs)).tolist()
    ]
    found = np.isfinite(answers.costs)
    summary = {
        "rows": len(rows),
        "wrong": len(wrong),
        "unreachable": int((~found).sum()),
        "method": finder.method,
        "heuristic": record_of(finder).heuristic.name,
        "build_seconds": seconds,
        "query_microseconds": answers.microseconds_each,
        "mean_expanded": round(float(answers.expanded[found].mean()), 1) if found.any() else None,
    }
    lines = listing(summary)
    if wrong:
        shown = [
            row | {end: node_text(space, row[end]) for end in ("start", "goal")}
            for row in wrong[:WRONG_ROWS_SHOWN]
        ]
        lines += ["", f"the first {len(shown)} of {len(wrong)} wrong rows:"]
        lines += table(shown, left=["row"])
    return Result(summary | {"wrong_rows": wrong}, lines, succeeded=not wrong)


def _matches(rows: Scenario, costs: Floats) -> Mask:
    allowed = np.maximum(ABSOLUTE_ROUNDING, RELATIVE_ROUNDING * rows.costs)
    with np.errstate(invalid="ignore"):
        close = np.isfinite(rows.costs) & (abs(costs - rows.costs) <= allowed)
    # Some scenarios record an unreachable pair with length 0.
    matches: Mask = np.where(np.isinf(costs), np.isin(rows.costs, (0, np.inf)), close)
    return matches
