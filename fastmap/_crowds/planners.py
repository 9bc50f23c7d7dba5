"""Making the kernel's `Planner` for a finder, and keeping it in step with edits."""

from collections.abc import Callable
from functools import partial

from fastmap._base.checks import whole_number
from fastmap._base.facades import record_of
from fastmap._base.threads import own_workers, run_all
from fastmap._base.types import Ints
from fastmap._heuristics.embedding import differential
from fastmap._kernels.crowds.planner import Planner
from fastmap._methods.plan import Plan
from fastmap._spaces.facades import space_facade
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.space import SpaceRecord

MANY_SEARCHES = 64  # for fewer, a second thread costs more than it saves
OWN_PIVOTS = 8  # of the heuristic that is made for a finder that has no table


def check_space(space: SpaceRecord, call: str) -> None:
    space.require_steps(call)
    if isinstance(space, GridRecord) and max(space.setting.agent or (1,)) > 1:
        raise ValueError(
            f"{call} moves agents of one cell, but this grid is for a larger agent, of size "
            f"{space.setting.agent}; use the grid that for_agent was called on"
        )


def first_random(seed: int) -> int:
    """The state in which the kernel's random numbers start."""
    return whole_number("seed", seed, 0) % 2**64


def new_planner(plan: Plan, positions: Ints, units_per_cost: float = 0) -> Planner:
    """With 0, it chooses its own units: see _kernels/goals/units.pxd."""
    heuristic = plan.heuristic
    if heuristic.table is None:  # each search would cover much of the map
        heuristic = record_of(differential(space_facade(plan.space), OWN_PIVOTS))
    heuristic = heuristic.on_every_node()
    return Planner(plan.space, heuristic.table, heuristic.space.network, positions, units_per_cost)


def search_ahead(planner: Planner, check_time: Callable[[], None] | None = None) -> None:
    """If many placed agents have new goals, as in a first tick, search for them on two cores."""
    if planner.count_unsearched() >= MANY_SEARCHES:
        parts = own_workers()
        planner.update_components()
        run_all([partial(planner.search_part, i, parts, check_time) for i in range(parts)], parts)


def followed(planner: Planner, old: SpaceRecord, plan: Plan, positions: Ints) -> Planner:
    """A planner for a new plan: the old one brought up to date, if it can be."""
    has_followed = units_suit = False
    if old.step_rules == plan.space.step_rules:
        has_followed, units_suit = planner.follow(plan.space)
    if has_followed:
        return planner
    return new_planner(plan, positions, planner.units_per_cost if units_suit else 0)


def check_same_nodes(old: SpaceRecord, new: SpaceRecord) -> None:
    """Agents can stay where they are only if the new space names its nodes as the old one does."""
    if isinstance(old, GridRecord) and isinstance(new, GridRecord):
        if old.shape != new.shape:
            raise ValueError(
                f"the finder's grid has shape {new.shape}, but the crowd's has {old.shape}"
            )
    elif old.kind != new.kind:
        raise ValueError(f"the finder is for {new!r}, but the crowd is on {old!r}")
    elif new.nodes is not old.nodes and new.nodes.tolist() != old.nodes.tolist():
        raise ValueError(
            f"the finder's graph must have the crowd's {old.size:,} nodes in the same order, "
            f"but has {new.size:,} that differ from them"
        )
