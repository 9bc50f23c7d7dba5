"""A changed grid, and a bound that still holds on it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from fastmap._base.checks import first_invalid, real_array
from fastmap._base.faces import face_of, record_of
from fastmap._base.types import Nodes
from fastmap._bounds import embedding, heuristics
from fastmap._bounds.heuristics import Heuristic
from fastmap._bounds.recipes import Call
from fastmap._methods import METHODS
from fastmap._methods.mixes import best_bound
from fastmap._methods.plan import Plan, build_method
from fastmap._spaces.grid import Grid
from fastmap._spaces.grid_record import GridRecord, invalid_cost


def updated(plan: Plan, cells: Nodes, costs: ArrayLike, asked: str) -> Plan:
    """New costs in some cells, with the old bound unless one fell below its own."""
    grid, bound = plan.space, plan.bound
    if not isinstance(grid, GridRecord):
        raise ValueError("updated needs a Grid; on a Graph, use avoid= or build a new finder")
    points = grid.places(cells)
    values = real_array("costs", costs)
    if values.ndim > 1 or values.size not in (1, len(points)):
        raise ValueError(
            f"costs must be one number or one for each of the {len(points)} cells, "
            f"but has shape {values.shape}"
        )
    values = np.broadcast_to(values, len(points))
    if (bad := first_invalid(values)) is not None:
        raise invalid_cost(tuple(points[bad].tolist()), values[bad])
    where = tuple(points.T)
    new_costs = grid.network.costs()
    new_costs[where] = np.where(values == 0, np.inf, values)
    result = grid.with_costs(new_costs)

    base = bound.space
    assert isinstance(base, GridRecord)
    base_costs = base.network.costs()
    if (new_costs[where] < base_costs[where]).any():
        # Embedding the cheaper of old and new keeps every closed door free to reopen.
        base = grid.with_costs(np.minimum(base_costs, new_costs))
        parts = [_remake(call, base, asked) for call in bound.recipe]
        bound = record_of(parts[0] if len(parts) == 1 else heuristics.maximum(*parts))
    # Without its own base, so that a series of changes does not keep every earlier one alive.
    result = replace(result, base=replace(base, base=None))
    usable = "astar" if asked in METHODS and METHODS[asked].obstacle(result) else asked
    return Plan(bound, build_method(usable, result, base), asked)


def _remake(call: Call, grid: GridRecord, asked: str) -> Heuristic:
    if call.function != "default":
        return MAKERS[call.function](face_of(Grid, grid), **call.options)
    method = build_method("astar" if asked == "astar" else "auto", grid, grid)
    return face_of(Heuristic, best_bound(method, progress=False, **call.options))


MAKERS: dict[str, Callable[..., Heuristic]] = {
    "embed": embedding.embed,
    "differential": embedding.differential,
    "octile": heuristics.octile,
    "manhattan": heuristics.manhattan,
    "zero": heuristics.zero,
}
