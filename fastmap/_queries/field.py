"""Flow fields: one search that routes any number of agents to the nearest goal."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastmap._base.checks import frozen, non_negative, one_each, real_array
from fastmap._base.facades import Facade, facade_of, record_of
from fastmap._base.state import SMALLEST, unpickled
from fastmap._base.types import Array, Floats, Ints, Node, Nodes
from fastmap._kernels.paths.path import Path, make_path
from fastmap._kernels.search.network import Descent, shortest_tree
from fastmap._methods.plan import Plan
from fastmap._spaces.space import SpaceRecord, space_record


@dataclass(frozen=True, eq=False)
class Tree:
    """Shortest paths to the nearest goal, by node of the network."""

    space: SpaceRecord
    costs: Floats
    parents: Ints
    goals: Ints  # their nodes, with -1 for a wall
    values: Floats | None

    @cached_property
    def distances(self) -> Floats:
        return frozen(self.space.shaped(self.costs))

    @cached_property
    def descent(self) -> Descent:
        return Descent(self.space.network, self.costs, self.parents)

    @cached_property
    def owners(self) -> Ints:
        indices = np.arange(len(self.goals), dtype=np.int32)
        if self.values is not None:  # of several goals on one node, the cheapest counts
            indices = indices[self.values.argsort(kind="stable")]
        nodes, first = np.unique(self.goals[indices], return_index=True)
        owners = np.full(len(self.costs), -1, np.int32)
        owners[nodes[nodes >= 0]] = indices[first[nodes >= 0]]
        roots = self.descent.after(np.arange(len(self.costs), dtype=np.int32))
        for _ in range(len(roots).bit_length()):  # each round doubles the steps that are followed
            roots, before = roots[roots], roots
            if np.array_equal(roots, before):
                break
        return frozen(self.space.shaped(np.where(self.costs < np.inf, owners[roots], np.int32(-1))))

    def __reduce__(self) -> tuple[Any, ...]:
        return unpickled, (Tree, self.space, self.costs, self.parents, self.goals, self.values)


class FlowField(Facade[Tree]):
    """The way from every node to its nearest goal. Make one with `flow_field`."""

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError("make a flow field with fastmap.flow_field")

    @property
    def distances(self) -> Floats:
        """Each node's cost to the nearest goal, or inf. On a grid it has the grid's shape."""
        return self._record.distances.view()

    @property
    def owners(self) -> Ints:
        """Shaped like `distances`: the index in `goals` of the goal that each leads to, or -1."""
        return self._record.owners.view()

    def next(self, node: Node) -> Node | None:
        """The next step from a node, or None at a goal and where no goal can be reached."""
        tree = self._record
        here = tree.space.node_at(node)
        there = tree.descent.after(np.array([here], np.int32))
        if there[0] == here:
            return None
        (step,) = tree.space.named(there).tolist()
        return tuple(step) if tree.space.has_coordinates else step

    def steps(self, nodes: Nodes) -> Array:
        """The next step of many agents, as an array. One that has none stays where it is."""
        tree = self._record
        places = tree.space.places(nodes)
        there = tree.descent.after(tree.space.network.nodes_at(places))
        if tree.space.has_coordinates:  # an agent may stand in a wall, which is no node
            return np.where(there[:, None] < 0, places, tree.space.named(there))
        return tree.space.named(there)

    def path(self, start: Node) -> Path | None:
        """The path that following `next` gives, or None if no goal can be reached."""
        tree = self._record
        node = tree.space.node_at(start)
        if node < 0 or tree.costs[node] == np.inf:
            return None
        route = tree.descent.route(node)
        cost = tree.costs[node] - tree.costs[route[-1]]  # less the goal's value
        return make_path(tree.space.named(route), cost, 0, True, tree.space)

    def __repr__(self) -> str:
        return f"<FlowField on {self._record.space!r}>"


def flow_field(
    space: Facade[SpaceRecord] | Facade[Plan],
    goals: Nodes,
    *,
    values: ArrayLike | None = None,
    max_cost: float | None = None,
) -> FlowField:
    """Search once, backwards from all the goals, for the way to the nearest from everywhere.

    space: a grid, a graph or a finder.
    values: a starting cost for each goal, which may be negative.
    max_cost: nodes that cost more read inf.

    >>> from fastmap import Grid
    >>> field = flow_field(Grid([[1, 1, 1, 0, 1]]), [(0, 0)])
    >>> field.distances, field.next((0, 2))
    (array([[ 0.,  1.,  2., inf, inf]]), (0, 1))
    """
    held = record_of(space) if isinstance(space, Facade) else None
    record = held.space.flattened() if isinstance(held, Plan) else space_record(space)
    record.require_steps("flow_field")
    nodes = np.array(record.network.nodes_at(record.places(goals)))
    starting = None if values is None else _checked_values(values, len(nodes))
    parents, is_open = np.empty(record.network.node_count, np.int32), nodes >= 0
    costs = shortest_tree(
        record.reverse,
        nodes[is_open],
        parents,
        backwards=True,
        values=None if starting is None else starting[is_open],
        ceiling=_ceiling(max_cost, may_be_negative=starting is not None),
    )
    return facade_of(FlowField, Tree(record, costs, parents, nodes, starting))


def _checked_values(values: ArrayLike, count: int) -> Floats:
    starting = np.broadcast_to(
        one_each(real_array("values", values), count, "values", "goals"), count
    )
    if not (valid := starting > -np.inf).all():
        goal = valid.argmin()
        raise ValueError(f"values cannot be NaN or -inf, but goal {goal} has {starting[goal]}")
    return starting.copy()


def _ceiling(max_cost: float | None, may_be_negative: bool) -> float:
    """A little more, since equal sums can differ in their last bits."""
    if max_cost is None:
        return np.inf
    if may_be_negative and isinstance(max_cost, Real) and -np.inf < max_cost < 0:
        return float(max_cost) * (1 - 1e-12)
    return non_negative("max_cost", max_cost, finite=False) * (1 + 1e-12) + SMALLEST
