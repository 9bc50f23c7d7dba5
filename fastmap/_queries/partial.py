"""Where to go when the goal cannot be reached."""

import numpy as np

from fastmap._base.types import Ints, Node
from fastmap._kernels.path import Path, make_path
from fastmap._methods.plan import Plan
from fastmap._spaces.grid_record import GridRecord


def path_towards(plan: Plan, start: Node, goal: Node, slack: float, budget: int) -> Path | None:
    """The path to the reachable cell nearest the goal, the cheapest of equals."""
    if plan.space.network.nodes_at(plan.router.place(start))[0] < 0:
        return None
    ends = _nearest_reachable(plan, start, goal)
    # Only optimal paths can tell which of several cells is the cheapest.
    tries = [
        plan.router.path(start, end, None, slack if len(ends) == 1 else 0, budget) for end in ends
    ]
    best = min(filter(None, tries), key=lambda path: (not path.complete, path.cost))
    assert isinstance(plan.space, GridRecord)
    return make_path(best.nodes, best.cost, best.expanded, False, plan.space.movement)


def _nearest_reachable(plan: Plan, start: Node, goal: Node) -> Ints:
    """The cells of the start's component that are nearest the goal in a straight line."""
    grid, components = plan.space, plan.method.components
    assert isinstance(grid, GridRecord)
    numbers = plan.method.base.network.numbers
    centre, component = np.array(grid.cell(goal)), components[numbers(plan.router.place(start))[0]]
    radius = 2
    while True:  # ever larger boxes, so that the work depends on the gap and not on the map
        low = np.maximum(centre - radius, 0)
        shape = np.minimum(centre + radius + 1, grid.shape) - low
        cells = grid.places(np.indices(shape.tolist()).reshape(len(shape), -1).T + low)
        nodes = numbers(cells)
        cells = cells[(nodes >= 0) & (components[nodes] == component)]
        if len(cells):
            squares = grid.movement.squared_distances(cells, centre)
            # No cell outside the box is nearer than sqrt(3) / 2 of its radius, even on hexes.
            if 4 * squares.min() <= 3 * radius**2 or tuple(shape) == grid.shape:
                break
        radius *= 2
    nearest: Ints = cells[squares == squares.min()]
    return nearest
