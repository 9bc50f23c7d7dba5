"""The movement range: all that can be reached for at most some cost."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fastmap._base.checks import frozen
from fastmap._base.facades import Facade, facade_of
from fastmap._base.state import unpickled
from fastmap._base.types import Array, ExtraCosts, Floats, Ints, Node, Nodes
from fastmap._kernels.paths.path import Path, make_path
from fastmap._methods.plan import Plan
from fastmap._queries.options import Options, checked_max_cost
from fastmap._spaces.smooth import Obstacles
from fastmap._spaces.space import SpaceRecord


@dataclass(eq=False)
class Range:
    """What a `Reach` holds. Each array has an item for each node in range, cheapest first."""

    space: SpaceRecord
    named: Array  # as users know them
    nodes: Ints
    costs: Floats
    before: Ints  # the node before each, or -1
    obstacles: Obstacles | None

    @cached_property
    def positions(self) -> dict[int, int]:
        return {node: position for position, node in enumerate(self.nodes.tolist())}

    def __reduce__(self) -> tuple[Any, ...]:
        arrays = self.nodes, self.costs, self.before
        return unpickled, (Range, self.space, self.named, *arrays, self.obstacles)


class Reach(Facade[Range]):
    """All that one start reaches for at most some cost. Make one with `PathFinder.reachable`."""

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError("make a Reach with PathFinder.reachable")

    @property
    def nodes(self) -> Array:
        """The cells or ids, cheapest first, and so beginning with the start."""
        return self._record.named.view()

    @property
    def costs(self) -> Floats:
        """The cost of getting to each."""
        return frozen(self._record.costs.view())

    def __len__(self) -> int:
        return len(self._record.nodes)

    def __iter__(self) -> Iterator[Node]:
        named = self._record.named
        return map(tuple, named.tolist()) if named.ndim == 2 else iter(named.tolist())

    def __contains__(self, node: Node) -> bool:
        try:
            return self._record.space.node_at(node) in self._record.positions
        except LookupError:
            return False

    def path(self, node: Node) -> Path | None:
        """An optimal path from the start, or None if the node is out of range."""
        own = self._record
        if (position := own.positions.get(own.space.node_at(node))) is None:
            return None
        route = [position]
        while (before := int(own.before[route[-1]])) >= 0 and len(route) < len(self):
            route.append(own.positions[before])
        nodes, cost = own.named[route[::-1]], own.costs[position]
        return make_path(nodes, cost, len(self), True, own.space, own.obstacles)

    def __repr__(self) -> str:
        return f"<Reach of {len(self):,} nodes on {self._record.space!r}>"


def reach_from(
    plan: Plan, start: Node, max_cost: float, avoid: Nodes, extra_costs: ExtraCosts
) -> Reach:
    plan.space.require_steps("reachable")
    # The search is so short that checking absent options would show.
    if avoid is None and extra_costs is None:
        router, options, obstacles = plan.router, None, None
    else:
        options = Options(plan.space, avoid, extra_costs, open_ends=True)
        router, obstacles = options.router(plan), (options, None)
    named, nodes, costs, before = router.reach(start, checked_max_cost(max_cost), options)
    return facade_of(Reach, Range(plan.space, named, nodes, costs, before, obstacles))
