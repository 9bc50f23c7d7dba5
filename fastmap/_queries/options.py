"""The options of a query, checked, and the router that can serve them."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from fastmap._base.checks import first_invalid, non_negative, real_array, whole_number
from fastmap._base.types import Array, Floats, Ints, Nodes
from fastmap._core import Router
from fastmap._methods.plan import Plan
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.space import SpaceRecord

UNLIMITED = 2**63 - 1


class Options(NamedTuple):
    """What a `Router` takes."""

    avoid: Ints | None = None
    extra: Array | None = None
    slack: float = 0.0
    budget: int = UNLIMITED


class Request(NamedTuple):
    """Options, and new costs for the few cells that have extra ones."""

    options: Options = Options()
    dearer: tuple[Ints, Floats] | None = None

    def router(self, plan: Plan, *, many_goals: bool = False) -> Router:
        options = self.options
        if self.dearer:
            return plan.with_dearer_cells(*self.dearer)
        plain = options.avoid is None and options.extra is None and not many_goals
        return plan.router if plain else plan.general_router


PLAIN = Request()


def checked_request(
    space: SpaceRecord,
    avoid: Nodes = None,
    extra_costs: Any = None,
    slack: float = 0.0,
    max_expansions: int | None = None,
) -> Request:
    walls = None if avoid is None else space.places(avoid)
    slack = slack if type(slack) is float and slack == 0 else non_negative("slack", slack)
    budget = UNLIMITED
    if max_expansions is not None:
        budget = min(whole_number("max_expansions", max_expansions, 0), UNLIMITED)
    if extra_costs is None:
        return Request(Options(walls, None, slack, budget))
    if not isinstance(space, GridRecord):
        raise ValueError("extra_costs needs a Grid; on a Graph, use avoid= or updated")
    if isinstance(extra_costs, Mapping):
        return Request(Options(walls, None, slack, budget), _dearer_cells(space, extra_costs))
    return Request(Options(walls, _extra_array(space, extra_costs), slack, budget))


def _dearer_cells(grid: GridRecord, extra_costs: Mapping[Any, Any]) -> tuple[Ints, Floats] | None:
    if not extra_costs:
        return None
    cells = grid.places([key if type(key) is tuple else grid.cell(key) for key in extra_costs])
    extra = real_array("extra_costs", list(extra_costs.values()))
    if extra.ndim != 1:
        raise TypeError("extra_costs must map each cell to one number")
    if (bad := first_invalid(extra)) is not None:
        cell = tuple(cells[bad].tolist())
        raise ValueError(f"extra_costs is negative or NaN at cell {cell}: {extra[bad]}")
    with np.errstate(over="ignore"):
        return cells, grid.costs_at(cells) + extra


def _extra_array(grid: GridRecord, extra_costs: Any) -> Array:
    """The array itself, if kernels can read it where it lies. They check what they read."""
    extra = real_array("extra_costs", extra_costs)
    if extra.shape != grid.shape:
        raise ValueError(
            f"extra_costs must be a mapping from cells, or have the grid's shape {grid.shape}, "
            f"not {extra.shape}"
        )
    readable = extra.dtype.isnative and extra.flags.aligned and extra.dtype != np.float16
    return extra if readable else extra.astype(np.float64)
