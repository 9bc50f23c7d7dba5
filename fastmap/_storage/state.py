"""A whole finder as the state that a saved file holds."""

from dataclasses import replace
from typing import Any

from fastmap._base.state import Field, State
from fastmap._heuristics.heuristic_record import HeuristicRecord
from fastmap._methods.plan import Plan
from fastmap._methods.subgoals import SubgoalSearch
from fastmap._spaces import adjacency
from fastmap._spaces.graph_record import GraphRecord
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.mesh_record import MeshRecord
from fastmap._spaces.setting import BARE
from fastmap._spaces.space import ByKind, SpaceRecord

SPACES: ByKind[type[SpaceRecord]] = ByKind(grid=GridRecord, graph=GraphRecord, mesh=MeshRecord)


def describe(plan: Plan) -> tuple[int, State]:
    """The oldest format that can hold it, so that most releases can open it, and the state."""
    space, base = plan.space, plan.heuristic.space
    described = space.describe(None if base.same_as(space) else base)
    state = {"space": described, "heuristic": plan.heuristic.describe(), "search": plan.describe()}
    return space.oldest_format, state


def restore(version: int, state: Any) -> Plan:
    """Check each part before anything is made of it. Every failure is a ValueError."""
    root = Field(state, "")
    root["space"]["kind"].require(version >= 3 or root["space"]["kind"].value != "mesh", "no mesh")
    if version == 1:
        _upgrade(root)
    kind = SPACES[root["space"]["kind"].choice(*SPACES)]
    if kind is GridRecord and state["space"].keys().isdisjoint(BARE.describe()):
        _add_setting(root["space"])
    kind.check(root["space"])
    root["space"].require(version >= 3 or "ground" not in state["space"], "without a ground")
    has_base = bool(root["space"]["base"])
    space = kind.restore(state["space"], has_base)
    if isinstance(space, GridRecord):
        root["space"].require(space.fits_its_ground(), "open only where its agent fits its ground")
    base = space.restore_base(state["space"]["base"]) if has_base else space
    if has_base and not root["heuristic"]["breaches"]:
        _check_base(root, base, space)
    HeuristicRecord.check(root["heuristic"], base)
    heuristic = HeuristicRecord.restore(state["heuristic"], base)
    if root["heuristic"]["breaches"]:
        _check_base(root, heuristic.cheapest_space, space)
    if has_base and version == 1:  # its components are those of the changed grid
        root["search"].add(components=base.components[0])
    Plan.check(root["search"], space, heuristic)
    plan = Plan.restore(state["search"], space, heuristic)
    if version == 1 and isinstance(plan.method, SubgoalSearch):  # it has no table of jumps
        plan = replace(plan, method=SubgoalSearch.build(plan.method, False))
    return plan


def _check_base(root: Field, cheapest: SpaceRecord, space: SpaceRecord) -> None:
    holds = cheapest.costs_no_more_than(space)
    root["space"]["base"].require(holds, "open wherever the space is, and no more expensive")


def _add_setting(grid: Field) -> None:
    """A file may leave out all of a grid's setting."""
    grid.add(**BARE.describe())
    grid["options"].add(wrap=[False] * len(grid["shape"].items()))


def _upgrade(root: Field) -> None:
    """Give a state of format 1 the fields of format 2."""
    root["heuristic"].add(on_subgoals=False, breaches=None)
    if root["space"]["kind"].choice(*SPACES) == "grid":
        root["space"]["options"].add(diagonal=None)
    else:
        root["space"].add(base=None)
    if subgoals := root["search"]["subgoals"]:
        subgoals.add(jumps=None, changes=None)
        # They are not needed, but a fault in them shows that the file is forged.
        if arcs := subgoals["arcs"]:
            adjacency.check(arcs, len(subgoals["cells"].array("int32", None, 2)))
            adjacency.restore(arcs.value)
