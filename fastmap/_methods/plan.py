"""What a `PathFinder` holds: a space, a heuristic and a method."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from fastmap._base.errors import warn
from fastmap._base.state import Field, State, usable
from fastmap._core import Router
from fastmap._heuristics.heuristic_record import HeuristicRecord
from fastmap._kernels.query.searcher import Scratch
from fastmap._methods import METHOD_NAMES, METHODS
from fastmap._methods.astar import AStar
from fastmap._methods.subgoals import SubgoalSearch, jumps_pay
from fastmap._spaces.space import SpaceRecord


@dataclass(eq=False)
class Plan:
    heuristic: HeuristicRecord
    method: AStar
    asked: str  # the method that the user named, which may be "auto"
    idle: list[Scratch] = field(default_factory=list)  # unused scratch; edited plans share it
    router: Router = field(init=False)

    def __post_init__(self) -> None:
        self.router = Router(self.method.space, self.method.searcher(self.heuristic), self.idle)

    @property
    def space(self) -> SpaceRecord:
        return self.method.space

    @cached_property
    def general_router(self) -> Router:
        """For queries that avoid nodes, add costs or have several goals."""
        general = self.method.general()
        if general is self.method:
            return self.router
        return Router(self.space, general.searcher(self.heuristic), self.idle)

    @property
    def nbytes(self) -> int:
        networks = {self.space.network, self.heuristic.space.network}
        networks |= {getattr(network, "ground", None) or network for network in networks}
        own = self.heuristic.nbytes + self.method.nbytes + self.method.components.nbytes
        return own + self.space.nbytes + sum(network.nbytes for network in networks)

    def describe(self) -> State:
        """All but the space and the heuristic."""
        common = {"method": self.asked, "components": self.method.components}
        return {**common, **dict.fromkeys(list(METHODS)[1:]), **self.method.describe()}

    @staticmethod
    def check(search: Field, space: SpaceRecord, heuristic: HeuristicRecord) -> None:
        search["method"].choice(*METHOD_NAMES)
        search["components"].array("int32", heuristic.space.size)
        search["components"].within(0, heuristic.space.size - 1)
        astar = _astar(search.value, space, heuristic)
        for method in _described_in(search.value)[1:]:
            method.check(search, astar)

    @classmethod
    def restore(cls, state: State, space: SpaceRecord, heuristic: HeuristicRecord) -> "Plan":
        method = _described_in(state)[-1].restore(state, _astar(state, space, heuristic))
        return cls(heuristic, method, state["method"])

    def __reduce__(self) -> tuple[Any, ...]:
        return self.restore, (self.describe(), self.space, self.heuristic)


def _astar(state: State, space: SpaceRecord, heuristic: HeuristicRecord) -> AStar:
    """The A* from which a state's method is restored."""
    return AStar(space, heuristic.space, usable(state["components"]))


def _described_in(state: State) -> list[type[AStar]]:
    """A file has no field for a method that is newer than it."""
    return [AStar, *(method for name, method in METHODS.items() if state.get(name) is not None)]


def build_method(name: str, space: SpaceRecord, base: SpaceRecord, progress: bool = False) -> AStar:
    """Preprocess a space for a method, and for heuristics made for `base`."""
    if name != "auto" and (need := METHODS[name].unmet_need(space)):
        raise ValueError(f"method={name!r} needs {need}; use method='auto'")
    components, _ = base.components
    if name == "auto":
        name = SubgoalSearch.name if jumps_pay(space) else AStar.name
    elif name != AStar.name and not space.knows_its_arcs:
        warn(
            f"method={name!r} needs the lines between a mesh's corners, but this one has too many "
            "to store, so the finder uses method='astar'"
        )
        name = AStar.name
    return METHODS[name].build(AStar(space, base, components), progress)
