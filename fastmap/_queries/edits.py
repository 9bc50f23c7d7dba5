"""A plan for a changed space."""

from collections.abc import Callable

import numpy as np

from fastmap._base.faces import face_of, record_of
from fastmap._base.types import Mask
from fastmap._bounds import embedding, fading, heuristics
from fastmap._bounds.bound import Bound
from fastmap._bounds.heuristics import Heuristic
from fastmap._bounds.recipes import Call
from fastmap._methods.mixes import best_bound
from fastmap._methods.plan import Plan, build_method
from fastmap._spaces.changes import Change, changed_at
from fastmap._spaces.faces import space_face
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.space import SpaceRecord


def updated(plan: Plan, change: Change) -> Plan:
    method, bound = plan.method.edited(change), plan.bound
    if method and [call.function for call in bound.recipe] == ["default"]:
        bound = fading.after(bound, change)
        if bound.space is not plan.bound.space:  # what was stored for the old base is of no use
            nowhere_apart = np.zeros(bound.space.size, np.int32)
            method = type(method)(change.space, bound.space, nowhere_apart)
    elif (cheaper := change.costs < bound.space.costs_at(change.places)).any():
        method, bound = None, _remade(bound, change, cheaper, plan.asked)
    if method is None:
        return Plan(
            bound, build_method(plan.asked, change.space.flattened(), bound.space), plan.asked
        )
    if isinstance(change.space, GridRecord):
        change.space.network.raise_cheapest(bound.cheapest)
    return Plan(bound, method, plan.asked, plan.idle)


def _remade(bound: Bound, change: Change, cheaper: Mask, asked: str) -> Bound:
    """Embedding the cheaper of old and new keeps every closed door free to reopen."""
    base = changed_at(bound.space, change.places[cheaper], change.costs[cheaper]).space.flattened()
    parts = [_remake(call, base, asked) for call in bound.recipe]
    return record_of(parts[0] if len(parts) == 1 else heuristics.maximum(*parts))


def _remake(call: Call, space: SpaceRecord, asked: str) -> Heuristic:
    if call.function != "default":
        return MAKERS[call.function](space_face(space), **call.options)
    method = build_method("astar" if asked == "astar" else "auto", space, space)
    return face_of(Heuristic, best_bound(method, progress=False, **call.options))


MAKERS: dict[str, Callable[..., Heuristic]] = {
    "embed": embedding.embed,
    "differential": embedding.differential,
    "octile": heuristics.octile,
    "manhattan": heuristics.manhattan,
    "zero": heuristics.zero,
}
