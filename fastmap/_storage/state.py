"""A whole finder as the state that a saved file holds."""

from dataclasses import replace
from typing import Any

from fastmap._base.state import Field, State
from fastmap._bounds.bound import Bound
from fastmap._methods.plan import Plan
from fastmap._spaces.graph_record import GraphRecord
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.space import SpaceRecord

SPACES: dict[str, type[SpaceRecord]] = {"grid": GridRecord, "graph": GraphRecord}


def describe(plan: Plan) -> State:
    space, base = plan.space, plan.bound.space
    if isinstance(space, GridRecord) and isinstance(base, GridRecord):
        space = replace(space, base=None if base.same_as(space) else base)
    return {
        "space": space.describe(),
        "heuristic": plan.bound.describe(),
        "search": plan.describe(),
    }


def restore(state: Any) -> Plan:
    """Check each part before anything is made of it. Every failure is a ValueError."""
    root = Field(state, "")
    kind = SPACES[root["space"]["kind"].choice(*SPACES)]
    kind.check(root["space"])
    space = kind.restore(state["space"])
    base = space.base if isinstance(space, GridRecord) and space.base else space
    Bound.check(root["heuristic"], base)
    bound = Bound.restore(state["heuristic"], base)
    Plan.check(root["search"], space, bound)
    plan = Plan.restore(state["search"], space, bound)
    plan.router  # noqa: B018 - its constructor checks how the parts fit together
    return plan
