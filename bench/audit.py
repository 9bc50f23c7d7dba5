"""Checking the paths of any library step by step, under the rules that the true costs assume."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from bench.solvers import Ready
from bench.workloads import Array, Rules, Workload, WrongAnswer

VERDICTS = ("optimal", "longer", "cuts a corner", "invalid")
WALLS_PASSED = {"never": 0, "one-open": 1, "always": math.inf}  # by one step, in 2-D


def audit(ready: Ready, workload: Workload) -> Counter[str]:
    """How many of a pathfinder's answers get each verdict."""
    routes = (ready.route(ready.call(*ready.arguments(*pair)), pair[0]) for pair in workload.pairs)
    return Counter(verdicts(workload, routes).tolist())


def verdicts(workload: Workload, routes: Iterable[Any]) -> Array:
    """A verdict on each query's route, which is a sequence of nodes, or None for no path."""
    costs, cuts = np.full(len(workload), np.nan), np.zeros(len(workload), bool)
    for row, (route, ends) in enumerate(zip(routes, workload.pairs, strict=True)):
        nodes = np.asarray([] if route is None else route)
        if not len(nodes):
            costs[row] = np.inf
        elif not np.array_equal(nodes[[0, -1]], ends):
            continue
        elif nodes.ndim == 1:
            costs[row] = _graph_cost(workload.source, nodes)
        else:
            costs[row], cuts[row] = _grid_cost(workload.source, nodes, workload.rules)
    longer = np.isfinite(costs) & (costs > workload.costs)
    tests = [cuts, workload.matches(costs), longer]
    return np.select(tests, ["cuts a corner", "optimal", "longer"], "invalid")


def require_optimal(name: str, workload: Workload, counts: Counter[str]) -> None:
    if counts["optimal"] != counts.total():
        raise WrongAnswer(f"{workload.name}: the paths of {name} are {dict(counts)}")


def _grid_cost(costs: Array, cells: Array, rules: Rules) -> tuple[float, bool]:
    """A path's cost, or NaN if it jumps or meets a wall, and whether it cuts a barred corner."""
    steps, along = np.diff(cells, axis=0), costs[tuple(cells.T)]
    if (abs(steps).max(axis=1) != 1).any() or np.isinf(along).any():
        return math.nan, False
    boxes = (cells[:-1] + steps * corner for corner in np.ndindex((2,) * costs.ndim))
    walls = sum(np.isinf(costs[tuple(box.T)]) for box in boxes)
    allowed = WALLS_PASSED[rules.get("cut_corners", "never")]
    lengths = np.linalg.norm(steps, axis=1)
    if "diagonal" in rules:
        lengths[lengths > 1] = rules["diagonal"]
    prices = along[1:] if rules.get("step_cost") == "enter" else (along[:-1] + along[1:]) / 2
    return float((lengths * prices).sum()), bool(np.any(walls > allowed))


def _graph_cost(matrix: Any, nodes: Array) -> float:
    """A path's cost, or NaN if a step is no arc. An arc of weight 0 is a stored entry."""
    arcs = matrix[nodes[:-1]].tocoo()
    taken = arcs.col == nodes[1:][arcs.row]
    return float(arcs.data[taken].sum()) if taken.sum() == len(nodes) - 1 else math.nan
