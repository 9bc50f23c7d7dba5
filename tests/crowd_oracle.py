"""The rules of many agents, on the models of oracle.py. It shares no code with the library."""

import itertools
import math

import numpy as np
from scipy.sparse.csgraph import dijkstra


def nodes_in(array):
    """As the models name them."""
    return [tuple(node) if array.ndim == 2 else node for node in array.tolist()]


def steps_from(model):
    steps = {node: [] for node in model.nodes}
    for tail, head in model.arcs:
        steps[model.nodes[tail]].append(model.nodes[head])
    return steps


def middle(model, tail, head):
    """Twice the middle of a diagonal step on a grid of squares or cubes. None for any other."""
    if not hasattr(model, "costs") or model.hex:
        return None
    wraps = np.broadcast_to(model.options.get("wrap", False), len(tail))
    point, axes = [], 0
    for a, b, length, wrapped in zip(tail, head, model.costs.shape, wraps, strict=True):
        if abs(a - b) > 1 and not (wrapped and abs(a - b) == length - 1):
            return None
        point.append(a + b if abs(a - b) <= 1 else -1)
        axes += a != b
    return tuple(point) if axes > 1 else None


def collision(model, before, after):
    """What is wrong with these moves taken together, or None."""
    moves = [(a, b) for a, b in zip(before, after, strict=True) if a != b]
    middles = [point for move in moves if (point := middle(model, *move))]
    if len(set(after)) < len(after):
        return "two share a node"
    if set(moves) & {(b, a) for a, b in moves}:
        return "two trade places"
    return "two cross" if len(set(middles)) < len(middles) else None


def check_tick(model, before, after):
    for tail, head in zip(before, after, strict=True):
        if tail != head:
            ground = model if tail in model.index else model.changed([tail], 1)  # off a new wall
            assert (ground.index[tail], ground.index.get(head)) in ground.arcs, (tail, head)
    assert collision(model, before, after) is None, (before, after)


def check_plan(model, plan, starts, goals):
    ticks = [nodes_in(plan[:, tick]) for tick in range(plan.shape[1])]
    assert ticks[0] == list(starts) and ticks[-1] == list(goals)
    for before, after in itertools.pairwise(ticks):
        check_tick(model, before, after)


def has_plan(model, starts, goals):
    """By a search of all joint states."""
    if not all(node in model.index for node in [*starts, *goals]):
        return False
    steps, seen, waiting = steps_from(model), {tuple(starts)}, [tuple(starts)]
    while waiting and tuple(goals) not in seen:
        before = waiting.pop()
        for after in itertools.product(*([node, *steps[node]] for node in before)):
            if after not in seen and collision(model, before, after) is None:
                seen.add(after)
                waiting.append(after)
    return tuple(goals) in seen


def distances_to(model, goal):
    if goal not in model.index:
        return dict.fromkeys(model.nodes, math.inf)
    tree = dijkstra(model.matrix.T, indices=model.index[goal])
    return dict(zip(model.nodes, tree.tolist(), strict=True))


def have_arrived(model, positions, goals):
    zones = {}
    for goal in set(goals):
        costs, sharers = distances_to(model, goal), goals.count(goal)
        reached = sorted(cost for cost in costs.values() if cost < math.inf)
        radius = reached[:sharers][-1] * (1 + 1e-12) if reached and sharers > 1 else -1
        zones[goal] = {goal} | {node for node, cost in costs.items() if cost <= radius}
    return [node in zones[goal] for node, goal in zip(positions, goals, strict=True)]
