"""Flow fields: one search that routes any number of agents to the nearest goal."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fastmap._base.checks import frozen
from fastmap._base.faces import Face, face_of
from fastmap._base.types import Array, Floats, Ints, Node, Nodes
from fastmap._core import Router
from fastmap._kernels.lattice import Lattice
from fastmap._kernels.path import Path, make_path
from fastmap._kernels.searcher import Searcher
from fastmap._kernels.trees import descend, shortest_tree
from fastmap._spaces.graph_record import GraphRecord
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.space import Space, SpaceRecord, space_record


@dataclass(frozen=True, eq=False)
class Tree:
    """Shortest paths to the nearest goal, by node of the network."""

    space: SpaceRecord
    costs: Floats
    parents: Ints

    @cached_property
    def distances(self) -> Floats:
        network = self.space.network
        return frozen(
            network.shaped(self.costs).copy() if isinstance(network, Lattice) else self.costs
        )

    @cached_property
    def router(self) -> Router:
        return Router(self.space, Searcher(self.space.network, None, None))

    def route(self, start: Node, steps: int) -> tuple[Array, float]:
        """The nodes, as users name them, of up to `steps` steps, and the whole way's cost."""
        network = self.space.network
        (node,) = network.nodes_at(self.router.place(start))
        cost = self.costs[node] if node >= 0 else np.inf
        route = descend(network, self.costs, self.parents, node if cost < np.inf else -1, steps)
        on_grid = isinstance(network, Lattice)
        return (network.places_at(route) if on_grid else self.space.nodes[route]), cost

    def __reduce__(self) -> tuple[Any, ...]:
        return Tree, (self.space, self.costs, self.parents)


class FlowField(Face[Tree]):
    """The way from every node to its nearest goal. Make one with `flow_field`."""

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError("make a flow field with fastmap.flow_field")

    @property
    def distances(self) -> Floats:
        """Each node's cost to the nearest goal, or inf. On a grid it has the grid's shape."""
        return self._record.distances.view()

    def next(self, node: Node) -> Node | None:
        """The next step from a node, or None at a goal and where no goal can be reached."""
        route, _ = self._record.route(node, 1)
        if len(route) < 2:
            return None
        (step,) = route[1:].tolist()
        return tuple(step) if isinstance(self._record.space, GridRecord) else step

    def path(self, start: Node) -> Path | None:
        """The path that following `next` gives, or None if no goal can be reached."""
        space = self._record.space
        route, cost = self._record.route(start, space.size)
        if len(route) == 0:
            return None
        movement = space.movement if isinstance(space, GridRecord) else None
        return make_path(route, cost, 0, True, movement)

    def __repr__(self) -> str:
        return f"<FlowField on {self._record.space!r}>"


def flow_field(space: Space, goals: Nodes) -> FlowField:
    """Search once, backwards from all the goals, for the way to the nearest from everywhere.

    >>> from fastmap import Grid
    >>> field = flow_field(Grid([[1, 1, 1, 0, 1]]), [(0, 0)])
    >>> field.distances, field.next((0, 2))
    (array([[ 0.,  1.,  2., inf, inf]]), (0, 1))
    """
    record = space_record(space)
    roots = record.network.nodes_at(record.places(goals))
    network = record.reverse if isinstance(record, GraphRecord) else record.network
    parents = np.empty(network.node_count, np.int32)
    costs = shortest_tree(network, np.unique(roots[roots >= 0]), parents, backwards=True)
    return face_of(FlowField, Tree(record, costs, parents))
