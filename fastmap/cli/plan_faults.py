"""Checking a plan of `joint_paths` on a grid, by code that shares nothing with the planner."""

import numpy as np

from fastmap import Grid
from fastmap._base.types import Array
from fastmap._spaces.grid import grid_record


def first_fault(grid: Grid, plan: Array, starts: Array, goals: Array) -> str | None:
    """What is wrong with a plan, or None."""
    for agent, row in enumerate(plan):
        if (row[0] != starts[agent]).any() or (row[-1] != goals[agent]).any():
            return f"agent {agent} does not go from its start to its goal"
        ticks = np.flatnonzero(np.r_[True, (row[1:] != row[:-1]).any(axis=1)])  # without waits
        if (illegal := np.isinf(grid.costs_along(row[ticks]))).any():
            return f"agent {agent} takes an illegal step at tick {ticks[illegal.argmax()]}"
    for tick in range(1, plan.shape[1]):
        before, after = plan[:, tick - 1].astype(np.int64), plan[:, tick].astype(np.int64)
        if pair := _equal_rows(after):
            return f"agents {pair[0]} and {pair[1]} share a cell at tick {tick}"
        if pair := _equal_rows(_halfway(grid, before, after)):
            return f"agents {pair[0]} and {pair[1]} trade places or cross at tick {tick}"
    return None


def _halfway(grid: Grid, before: Array, after: Array) -> Array:
    """A row for each step, which two share just if they meet on the way.

    Between square neighbours it is twice the step's middle. Otherwise it is its two ends, sorted.
    """
    movement, shape = grid_record(grid).movement, np.array(grid.shape)
    step = after - before
    step -= np.sign(step) * shape * (np.array(movement.wrap) & (abs(step) > 1))
    middle = (2 * before + step) % (2 * shape)
    ends = np.sort([np.ravel_multi_index(cells.T, grid.shape) for cells in (before, after)], axis=0)
    is_short = (abs(step) <= 1).all(axis=1, keepdims=True) & (movement.hex is None)
    return np.hstack([np.where(is_short, middle, -1), np.where(is_short, -1, ends.T)])


def _equal_rows(rows: Array) -> tuple[int, int] | None:
    order = np.lexsort(rows.T)
    equal = np.flatnonzero((rows[order[1:]] == rows[order[:-1]]).all(axis=1))
    return (int(order[equal[0]]), int(order[equal[0] + 1])) if len(equal) else None
