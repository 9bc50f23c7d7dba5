"""A plan for a changed space."""

from collections.abc import Callable

import numpy as np

from fastmap._base.facades import facade_of, record_of
from fastmap._base.types import Mask
from fastmap._heuristics.embedding import differential, embed
from fastmap._heuristics.heuristic import Heuristic, manhattan, maximum, octile, zero
from fastmap._heuristics.heuristic_record import HeuristicRecord
from fastmap._heuristics.recipes import Call
from fastmap._heuristics.repair import repaired
from fastmap._methods.mixes import default_heuristic
from fastmap._methods.plan import Plan, build_method
from fastmap._spaces.facades import space_facade
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.space import Change, SpaceRecord


def updated(plan: Plan, change: Change) -> Plan:
    method, heuristic = plan.method.edited(change), plan.heuristic
    if method and len(heuristic.recipe) == 1 and heuristic.recipe[0].function == "default":
        heuristic = repaired(heuristic, change)
        if heuristic.space is not plan.heuristic.space:
            # The table was dropped, and with it the base that the method's data was for.
            one_component = np.zeros(heuristic.space.size, np.int32)
            method = type(method)(change.space, heuristic.space, one_component)
    elif (cheaper := change.costs < heuristic.space.costs_at(change.places)).any():
        method, heuristic = None, _remade(heuristic, change, cheaper, plan.asked)
    if method is None:
        method = build_method(plan.asked, change.space.flattened(), heuristic.space)
        return Plan(heuristic, method, plan.asked)
    if isinstance(change.space, GridRecord):
        change.space.network.raise_cheapest(heuristic.cheapest)
    return Plan(heuristic, method, plan.asked, plan.idle)


def _remade(
    heuristic: HeuristicRecord, change: Change, cheaper: Mask, asked: str
) -> HeuristicRecord:
    """Make the heuristic again, for the lower of the old and the new cost at each place.

    So a door that is closed now can reopen later with no further embedding.
    """
    lowered = heuristic.space.changed_at(change.places[cheaper], change.costs[cheaper])
    base = lowered.space.flattened()
    parts = [_remake(call, base, asked) for call in heuristic.recipe]
    return record_of(parts[0] if len(parts) == 1 else maximum(*parts))


def _remake(call: Call, space: SpaceRecord, asked: str) -> Heuristic:
    if call.function != "default":
        return MAKERS[call.function](space_facade(space), **call.options)
    method = build_method("astar" if asked == "astar" else "auto", space, space)
    return facade_of(Heuristic, default_heuristic(method, progress=False, **call.options))


MAKERS: dict[str, Callable[..., Heuristic]] = {
    "embed": embed,
    "differential": differential,
    "octile": octile,
    "manhattan": manhattan,
    "zero": zero,
}
