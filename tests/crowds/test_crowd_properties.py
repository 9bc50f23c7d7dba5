"""Random spaces, rules, edits and speeds, against the models of oracle.py."""

import math
import pickle

import numpy as np
import pytest
from crowd_oracle import check_plan, check_tick, distances_to, has_plan, have_arrived, nodes_in
from hypothesis import assume, given
from hypothesis import strategies as st
from oracle import GraphModel
from strategies import (
    MOVEMENTS_3D,
    any_games,
    examples,
    games,
    graphs,
    grids,
    heuristics,
    rngs,
    small_games,
    spaces,
    wide_games,
)

from fastmap import Crowd, PathFinder

moderate = st.sampled_from(["unit", "unit", "uniform", "integers", "quarters", "tenths", "reals"])
wide_grids = grids(st.tuples(*[st.integers(14, 40)] * 2), weights=moderate)


def distinct(model, rng, count):
    return [model.nodes[i] for i in rng.permutation(len(model.nodes))[:count]]


def edit(model, finder, rng, near):
    """Walls built and dug, and costs changed, often where an agent stands."""
    count = rng.choice([1, 1, 1, 3, 12])
    if isinstance(model, GraphModel):
        places = [tuple(model.sample(rng, 2)) for _ in range(count)]
        known = [(model.nodes[a], model.nodes[b]) for a, b in model.arcs]
        places += [known[i] for i in rng.integers(len(known), size=count)] if known else []
        places, wall = list({frozenset(pair): pair for pair in places}.values()), math.inf
        usual = np.median([*model.arcs.values(), 1])
    else:
        anywhere = rng.integers(model.costs.shape, size=(count, model.costs.ndim)).tolist()
        places, wall = list({*map(tuple, anywhere), *near[: rng.integers(2)]}), 0
        usual = np.median(model.costs[model.costs < math.inf]) if model.nodes else 1
    costs = rng.choice([wall, wall, usual, usual, usual / 2, 3 * usual], len(places))
    return model.changed(places, costs), finder.updated(places, costs)


@examples(250)
@given(st.one_of(spaces, any_games), heuristics, rngs)
def test_no_collision_and_no_illegal_step_whatever_changes(model, heuristic, rng):
    assume(model.nodes)
    space = model.space()
    finder = PathFinder(space, heuristic and heuristic(space))
    count = min(math.ceil(len(model.nodes) * rng.choice([0.1, 0.4, 0.9, 1])), 60)
    goals = model.sample(rng, count)
    crowd = Crowd(finder, distinct(model, rng, count), goals, seed=int(rng.integers(9)))
    twin = crowd
    for _ in range(12):
        twin = pickle.loads(pickle.dumps(crowd)) if twin is crowd or rng.random() < 0.3 else twin
        some, standing = crowd.agents[rng.random(len(crowd.agents)) < 0.3], crowd.positions
        action = rng.choice(["send", "gather", "add", "remove", "edit", "edit", "none"])
        if action == "edit":
            model, finder = edit(model, finder, rng, nodes_in(standing))
        free = [node for node in distinct(model, rng, 3) if node not in nodes_in(standing)]
        targets = model.sample(rng, len(some) + 1)
        ready = rng.random(len(standing) + 3) < rng.choice([0.5, 1, 1])
        crowd.arrived.all()  # asking only one of them must make no difference
        for one in crowd, twin:
            if action == "edit":
                one.finder = finder
            if action in ("send", "gather"):
                one.send(some, targets[1:] if action == "send" else targets[0])
            elif action == "add":
                one.add(free, targets[0])
            elif action == "remove":
                one.remove(some)
        crowd.arrived.all()
        before, ready = nodes_in(crowd.positions), ready[: len(crowd.agents)]
        after = nodes_in(crowd.step(ready))
        check_tick(model, before, after)
        assert all(a == b for a, b, may in zip(before, after, ready, strict=True) if not may)
        assert nodes_in(twin.step(ready)) == after
    assert crowd.arrived.tolist() == have_arrived(model, after, nodes_in(crowd.goals))


@examples(60)
@given(st.one_of(wide_grids, wide_games, graphs(moderate)), heuristics, rngs)
def test_distances_stay_true_through_edits(model, heuristic, rng):
    assume(model.nodes)
    space = model.space()
    finder = PathFinder(space, heuristic and heuristic(space))
    starts = distinct(model, rng, 12)
    crowd = Crowd(finder, starts, model.sample(rng, len(starts)))
    for _ in range(10):
        crowd.step()
        positions, goals = nodes_in(crowd.positions), nodes_in(crowd.goals)
        model, crowd.finder = edit(model, crowd.finder, rng, nodes_in(crowd.positions)[::-1])
        true = [
            distances_to(model, g).get(p, math.inf) for p, g in zip(positions, goals, strict=True)
        ]
        planner = crowd._planner = crowd._take_planner()
        unit = 1 / planner.units_per_cost
        assert planner.distances() * unit == pytest.approx(true, rel=3e-4, abs=100 * unit)


@examples(100)
@given(st.one_of(grids(weights=moderate), any_games, graphs(moderate)), heuristics, rngs)
def test_an_agent_on_its_own_takes_a_shortest_path(model, heuristic, rng):
    assume(model.nodes)
    space, (start, goal) = model.space(), distinct(model, rng, 1) + model.sample(rng, 1)
    crowd, cost = Crowd(PathFinder(space, heuristic and heuristic(space)), [start], [goal]), 0
    while (step := (nodes_in(crowd.positions)[0], nodes_in(crowd.step())[0]))[0] != step[1]:
        cost += model.arcs[model.index[step[0]], model.index[step[1]]]
    if (optimum := model.distance(start, goal)) == math.inf:
        assert step[1] == start and not crowd.arrived[0]
    else:
        assert step[1] == goal and cost == pytest.approx(optimum, rel=1e-6)


@examples(60)
@given(st.one_of(grids(weights=moderate), graphs(moderate)), rngs)
def test_agents_with_one_goal_all_arrive_and_come_to_rest(model, rng):
    assume(model.nodes and not (isinstance(model, GraphModel) and model.directed))
    (goal,) = distinct(model, rng, 1)
    reach = [node for node, cost in distances_to(model, goal).items() if cost < math.inf]
    starts = [reach[i] for i in rng.permutation(len(reach))[: rng.choice([2, 5, 13, 40])]]
    crowd = Crowd(PathFinder(model.space()), starts, goal)
    for _ in range(1500):
        if nodes_in(crowd.positions) == nodes_in(crowd.step()) and crowd.arrived.all():
            break
    assert crowd.arrived.all() and nodes_in(crowd.positions) == nodes_in(crowd.step())
    assert goal in nodes_in(crowd.positions)


tiny_shapes = st.tuples(st.integers(1, 2), st.integers(2, 4))
tiny_spaces = st.one_of(
    grids(tiny_shapes),
    games(tiny_shapes),
    games(st.just((2, 2, 2)), MOVEMENTS_3D),
    graphs().filter(lambda model: len(model.nodes) <= 8),
)


@examples(250)
@given(tiny_spaces, rngs)
def test_there_is_no_plan_just_where_no_joint_state_has_one(model, rng):
    count = min(len(model.nodes), rng.integers(1, 4 + (len(model.arcs) < 20)))
    starts, goals = distinct(model, rng, count), distinct(model, rng, count)
    plan = PathFinder(model.space()).joint_paths(starts, goals, seed=int(rng.integers(9)))
    assert (plan is not None) == has_plan(model, starts, goals)
    if plan is not None:
        check_plan(model, plan, starts, goals)


@examples(60)
@given(st.one_of(spaces, small_games), rngs)
def test_a_plan_is_found_for_goals_that_a_crowd_has_walked_to(model, rng):
    finder, starts = PathFinder(model.space()), distinct(model, rng, min(len(model.nodes) // 8, 5))
    crowd = Crowd(finder, starts, model.sample(rng, len(starts)))
    for _ in range(8):
        goals = nodes_in(crowd.step())
    plan = finder.joint_paths(starts, goals, time_limit=60)
    check_plan(model, plan, starts, goals)
