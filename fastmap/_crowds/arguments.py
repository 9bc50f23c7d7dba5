"""Checks of the starts, goals, ids and flags that a user gives for many agents."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from fastmap._base.types import Array, Ints, Mask, Node, Nodes
from fastmap._spaces.space import SpaceRecord


def nodes_of(space: SpaceRecord, nodes: Nodes) -> Ints:
    """In the space's network, walls included."""
    return space.network.nodes_at(space.places(nodes), walls_too=True)


def goals_for(space: SpaceRecord, goals: Nodes, count: int, things: str) -> Ints:
    """One each, from as many or from one node for all."""
    nodes = nodes_of(space, goals)
    if len(nodes) == count:
        return nodes
    if len(nodes) == 1 and _is_one_node(space, goals):
        return np.full(count, nodes[0])
    raise ValueError(
        f"{things} and goals must have the same length, not {count} and {len(nodes)}; "
        "or give one node as the goal of all"
    )


def _is_one_node(space: SpaceRecord, nodes: Any) -> bool:
    """As against a list of one."""
    try:
        space.node_at(nodes)
    except (TypeError, LookupError):
        return False
    return True


def name_of(space: SpaceRecord, node: int) -> Node:
    """One of the network's nodes, as a message should quote it."""
    (name,) = space.named(np.array([node], np.int32)).tolist()
    return tuple(name) if space.has_coordinates else name


def first_repeat(nodes: Ints) -> int | None:
    """A node that occurs twice."""
    ordered = np.sort(nodes)
    repeats = ordered[1:][ordered[1:] == ordered[:-1]]
    return int(repeats[0]) if len(repeats) else None


def indices_of(agents: Any, ids: Array) -> Array:
    """Where some agents are among a crowd's sorted ids. One id counts as a list of one."""
    is_listed = isinstance(agents, np.ndarray | str) or not isinstance(agents, Iterable)
    given = np.atleast_1d(agents if is_listed else list(agents))
    if given.size == 0:
        return np.empty(0, np.intp)
    if given.dtype == bool:
        raise TypeError("expected agents' ids, not a mask; pass crowd.agents[mask]")
    is_huge = given.dtype == object and all(type(agent) is int for agent in given.flat)
    if given.ndim != 1 or not (given.dtype.kind in "iu" or is_huge):
        raise TypeError(f"agents must be integer ids, not {agents!r:.80}")
    indices = ids.searchsorted(given)
    is_known = ids.take(indices, mode="clip") == given if len(ids) else np.zeros(len(given), bool)
    if not is_known.all():
        raise KeyError(f"the crowd has no agent {given[is_known.argmin()]}")
    return indices


def ready_flags(ready: Any, count: int) -> Mask:
    flags = np.array(ready)  # a copy, which no other thread can change
    if flags.shape != (count,):
        raise ValueError(
            f"ready must have one flag for each of the {count} agents, but has shape {flags.shape}"
        )
    if flags.dtype != bool and count:
        raise TypeError(f"ready must be booleans, not {flags.dtype}: it is not a list of ids")
    return flags.astype(bool, copy=False)
