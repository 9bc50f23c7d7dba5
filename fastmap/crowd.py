"""Moving many agents, a tick at a time, without collisions."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar, cast

from numpy.typing import ArrayLike

from fastmap._base.checks import frozen
from fastmap._base.facades import record_of
from fastmap._base.types import Array, Ints, Mask, Nodes
from fastmap._crowds.arguments import (
    first_repeat,
    goals_for,
    indices_of,
    name_of,
    ready_flags,
)
from fastmap._crowds.planners import (
    check_same_nodes,
    check_space,
    first_random,
    followed,
    new_planner,
    search_ahead,
)
from fastmap._crowds.roster import Roster
from fastmap._kernels.crowds.planner import InUse, Planner
from fastmap._methods.plan import Plan
from fastmap._spaces.space import SpaceRecord
from fastmap.finder import PathFinder

P = ParamSpec("P")
T = TypeVar("T")


def _one_at_a_time(method: Callable[P, T]) -> Callable[P, T]:
    """Make a crowd's method refuse a call while another is in progress."""

    @wraps(method)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> T:
        return cast(Crowd, args[0])._in_use.call(method, args, kwargs)

    return guarded


class Crowd:
    """Agents on a finder's grid or graph. In each tick every one takes a step, or stays.

    No two share a node, trade places or cross on the diagonals of a square. An agent's goal is
    where it starts, unless `goals` has one for each or is one node for all. A crowd is mutable, and
    for one thread at a time.

    >>> from fastmap import Grid
    >>> crowd = Crowd(PathFinder(Grid([[1, 1, 1], [0, 1, 0]])), [(0, 0), (0, 2)], [(0, 2), (0, 0)])
    >>> while not crowd.arrived.all():
    ...     positions = crowd.step()
    >>> positions.tolist()
    [[0, 2], [0, 0]]
    """

    __slots__ = ("__weakref__", "_finder", "_in_use", "_named", "_planner", "_roster", "_units")

    def __init__(
        self, finder: PathFinder, starts: Nodes = (), goals: Nodes = None, *, seed: int = 0
    ) -> None:
        _plan_of(finder)
        self.__setstate__((finder, tuple(Roster.empty(first_random(seed))), 0))
        self.add(starts, goals)

    @_one_at_a_time
    def __getstate__(self) -> tuple[Any, ...]:
        """The planner is left out, since a new one makes the same moves."""
        return self._finder, tuple(self._roster), self._units

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._in_use = InUse()
        self._finder: PathFinder = state[0]
        self._roster = Roster(*state[1])
        self._units: float = state[2]
        self._planner: Planner | None = None
        self._named: dict[str, tuple[Ints, Array]] = {}

    def __repr__(self) -> str:
        return f"<Crowd of {len(self._roster.ids):,} on {self._space!r}>"

    @property
    def agents(self) -> Array:
        """The agents' ids: from 0 in the order added, and never reused. It orders the arrays."""
        return frozen(self._roster.ids).view()

    @property
    def positions(self) -> Array:
        """Where each agent stands. Later calls do not change the array."""
        return self._names("positions", self._roster.positions)

    @property
    def goals(self) -> Array:
        """Where each agent is going. Later calls do not change the array."""
        return self._names("goals", self._roster.goals)

    @property
    @_one_at_a_time
    def arrived(self) -> Mask:
        """Whether each stands on its goal.

        Where k agents share a goal, any node will do that is no farther than the k-th nearest.
        """
        self._planner = self._take_planner()
        return frozen(self._planner.arrived() | (self._roster.positions == self._roster.goals))

    @property
    @_one_at_a_time
    def nbytes(self) -> int:
        """The memory of the crowd's own arrays and searches, without the finder's."""
        self._planner = self._take_planner()
        return self._planner.nbytes + self._roster.nbytes

    @property
    def finder(self) -> PathFinder:
        """Assign an edited finder when the map changes."""
        return self._finder

    @finder.setter
    @_one_at_a_time
    def finder(self, finder: PathFinder) -> None:
        plan = _plan_of(finder)
        check_same_nodes(self._space, plan.space)
        planner = followed(self._take_planner(), self._space, plan, self._roster.positions)
        self._finder, self._planner, self._units = finder, planner, planner.units_per_cost

    @_one_at_a_time
    def step(self, ready: ArrayLike | None = None) -> Array:
        """Move the crowd by one tick, and return `positions`.

        ready: a flag for each agent. The others keep their places, and cannot be pushed.
        """
        roster = self._roster
        flags = None if ready is None else ready_flags(ready, len(roster.ids))
        planner = self._take_planner()
        search_ahead(planner)
        positions, order, random = planner.step(roster.order, flags, roster.random)
        self._planner = planner
        self._roster = roster._replace(positions=positions, order=order, random=random)
        return self.positions

    @_one_at_a_time
    def send(self, agents: Any, goals: Nodes) -> None:
        """Give new goals to the agents with these ids: one each, or one node for all."""
        indices = indices_of(agents, self._roster.ids)
        nodes = goals_for(self._space, goals, len(indices), "agents")
        self._roster = self._roster.sent(indices, nodes)

    @_one_at_a_time
    def add(self, starts: Nodes, goals: Nodes = None) -> Array:
        """Add agents on free nodes, and return their ids."""
        space, roster = self._space, self._roster
        places = space.places(starts)
        nodes = space.network.nodes_at(places, walls_too=True)
        if (walls := space.network.nodes_at(places) < 0).any():
            raise ValueError(f"the start {name_of(space, nodes[walls.argmax()])!r} is a wall")
        goals = nodes if goals is None else goals_for(space, goals, len(nodes), "starts")
        grown = roster.added(nodes, goals)
        if (taken := first_repeat(grown.positions)) is not None:
            agent = grown.ids[(grown.positions == taken).argmax()]
            by = f"agent {agent}" if agent < roster.next_id else "another of the starts"
            raise ValueError(f"the start {name_of(space, taken)!r} is taken by {by}")
        self._roster = grown
        return grown.ids[len(roster.ids) :].copy()

    @_one_at_a_time
    def remove(self, agents: Any) -> None:
        """Take away the agents with these ids."""
        self._roster = self._roster.without(indices_of(agents, self._roster.ids))

    @property
    def _space(self) -> SpaceRecord:
        return record_of(self._finder).space

    def _names(self, which: str, nodes: Ints) -> Array:
        """Nodes as users name them. They are kept, so `crowd.positions[i]` in a loop is cheap."""
        kept = self._named.get(which)
        if kept is None or kept[0] is not nodes:
            kept = self._named[which] = nodes, frozen(self._space.named(nodes))
        return kept[1].view()

    def _take_planner(self) -> Planner:
        """The planner, with the agents placed.

        The caller puts it back when done. So one that an error or Ctrl-C has spoilt is dropped.
        """
        planner, self._planner = self._planner, None
        if planner is None:
            planner = new_planner(record_of(self._finder), self._roster.positions, self._units)
            self._units = planner.units_per_cost
        planner.place(self._roster.positions, self._roster.goals)
        return planner


def _plan_of(finder: object) -> Plan:
    if not isinstance(finder, PathFinder):
        raise TypeError(
            f"a Crowd needs a PathFinder, not {type(finder).__name__}; use PathFinder(space)"
        )
    plan: Plan = record_of(finder)
    check_space(plan.space, "a Crowd")
    return plan
