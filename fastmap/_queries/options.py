"""The options of a query, checked, and the router that can serve them."""

from collections.abc import Mapping
from math import inf
from typing import Any

import numpy as np

from fastmap._base.checks import first_invalid, flag, non_negative, real_array, whole_number
from fastmap._base.types import Array, Floats, Ints
from fastmap._core import Router
from fastmap._kernels.query.options import QueryOptions
from fastmap._methods.plan import Plan
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.space import SpaceRecord


class Options(QueryOptions):
    """The kernel reads the common forms of each option, and calls these methods for the rest."""

    __slots__ = ()

    _number = staticmethod(non_negative)
    _flag = staticmethod(flag)

    @staticmethod
    def _count(name: str, value: Any) -> int:
        return whole_number(name, value, 0)

    def _check_range(self, space: SpaceRecord) -> None:
        if self.in_sight and not self.within:
            raise ValueError("in_sight=True needs within, the distance from which to see the goal")
        if self.within and type(space) is GridRecord and space.ignores_body:
            space.setting.warn_once(
                "within measures from a large agent's anchor, and not from its body; to "
                "measure from the body, make the grid with for_agent(size, footprint=True)"
            )

    @staticmethod
    def _extra_costs(
        grid: GridRecord, given: Any
    ) -> tuple[Array | None, Ints | None, Floats | None]:
        """An array, or else the cells and the values of a mapping."""
        if not isinstance(given, Mapping):
            return _extra_array(grid, given), None, None
        return (None, *_extra_cells(grid, given)) if given else (None, None, None)

    def router(self, plan: Plan) -> Router:
        if self.needs_whole_space or (self.may_be_stopped and not plan.method.can_stop):
            return plan.general_router
        return plan.router


def checked_max_cost(max_cost: float | None) -> float:
    return inf if max_cost is None else non_negative("max_cost", max_cost, finite=False)


def _extra_cells(grid: GridRecord, extra_costs: Mapping[Any, Any]) -> tuple[Ints, Floats]:
    cells = grid.places([key if type(key) is tuple else grid.cell(key) for key in extra_costs])
    extra = real_array("extra_costs", list(extra_costs.values()))
    if extra.ndim != 1:
        raise TypeError("extra_costs must map each cell to one number")
    if (bad := first_invalid(extra)) is not None:
        cell = tuple(cells[bad].tolist())
        raise ValueError(f"extra_costs is negative or NaN at cell {cell}: {extra[bad]}")
    return cells, extra.astype(np.float64)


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
