"""What a `PathFinder` holds: a space, a bound and a method."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fastmap._base.state import Field, State, usable
from fastmap._bounds.bound import Bound
from fastmap._core import Router
from fastmap._methods import METHOD_NAMES, METHODS
from fastmap._methods.astar import AStar
from fastmap._methods.subgoals import SubgoalSearch
from fastmap._spaces.space import SpaceRecord


@dataclass(frozen=True, eq=False)
class Plan:
    bound: Bound
    method: AStar
    asked: str  # the method that the user named, which may be "auto"

    @property
    def space(self) -> SpaceRecord:
        return self.method.space

    @cached_property
    def router(self) -> Router:
        return self.method.router(self.bound)

    @property
    def nbytes(self) -> int:
        method, base = self.method, self.bound.space
        shared = (method.network, method.components, None if base is self.space else base.network)
        own = self.bound.nbytes + method.nbytes(self.bound)
        return own + sum(part.nbytes for part in shared if part is not None)

    def describe(self) -> State:
        """All but the space and the bound."""
        common = {"method": self.asked, "components": self.method.components}
        return {**common, **dict.fromkeys(list(METHODS)[1:]), **self.method.describe()}

    @staticmethod
    def check(search: Field, space: SpaceRecord, bound: Bound) -> None:
        search["method"].choice(*METHOD_NAMES)
        components = search["components"].array("int32", bound.space.size)
        search["components"].within(0, bound.space.size - 1)
        plain = AStar(space, space.numbered_as(bound.space), components)
        for name in list(METHODS)[1:]:
            if search[name]:
                METHODS[name].check(search, plain)

    @classmethod
    def restore(cls, state: State, space: SpaceRecord, bound: Bound) -> "Plan":
        plain = AStar(space, space.numbered_as(bound.space), usable(state["components"]))
        used = [method for name, method in METHODS.items() if method is AStar or state[name]][-1]
        return cls(bound, used.restore(state, plain), state["method"])

    def __reduce__(self) -> tuple[Any, ...]:
        return self.restore, (self.describe(), self.space, self.bound)


def build_method(name: str, space: SpaceRecord, base: SpaceRecord, progress: bool = False) -> AStar:
    """Preprocess a space for a method, and for bounds that were made for `base`."""
    if name != "auto" and (obstacle := METHODS[name].obstacle(space)):
        raise ValueError(f"method={name!r} needs {obstacle}; use method='auto'")
    network = space.numbered_as(base)
    components, _ = space.components if network is space.network else network.components()
    plain = AStar(space, network, components)
    if name == "auto":
        return SubgoalSearch.where_it_pays(plain) or plain
    return METHODS[name].build(plain, progress)
