"""Small situations with known right answers."""

import itertools
import pickle

import numpy as np
import pytest
from crowd_oracle import check_plan, check_tick, nodes_in
from game_oracle import GameModel

import fastmap
from fastmap import Crowd, Graph, Grid, PathFinder
from fastmap._base import threads

NICHE = [[1, 1, 1, 1, 1], [0, 1, 0, 0, 0]]
ENDS = [(0, 0), (0, 4)]
SEEDS = pytest.mark.parametrize("seed", range(5))


def play(model, crowd, ticks=60):
    """Each tick's positions, checked, until all have arrived or the ticks are over."""
    history = [nodes_in(crowd.positions)]
    while len(history) <= ticks and not crowd.arrived.all():
        history.append(nodes_in(crowd.step()))
        check_tick(model, *history[-2:])
    return history


def crowd_on(costs, starts, goals=None, seed=0, **options):
    model = GameModel(costs, **{"connectivity": 4, **options})
    return model, Crowd(PathFinder(model.space()), starts, goals, seed=seed)


def rooms(*doors):
    costs = np.ones((5, 9))
    costs[:, 4] = np.isin(range(5), doors)
    return costs


@SEEDS
def test_two_pass_in_a_corridor(seed):
    model, crowd = crowd_on(NICHE, ENDS, ENDS[::-1], seed)
    assert play(model, crowd, 12)[-1] == ENDS[::-1]
    plan = crowd.finder.joint_paths(ENDS, ENDS[::-1], seed=seed)
    check_plan(model, plan, ENDS, ENDS[::-1])
    assert 7 <= plan.shape[1] - 1 <= 12


def test_with_no_room_to_pass_there_is_no_plan_and_no_collision():
    model, crowd = crowd_on(np.ones((1, 5)), ENDS, ENDS[::-1])
    assert len(play(model, crowd)) == 61 and not crowd.arrived.all()
    assert crowd.finder.joint_paths(ENDS, ENDS[::-1]) is None


@SEEDS
def test_three_share_a_goal_and_then_rest(seed):
    model, crowd = crowd_on(np.ones((3, 5)), [(0, 0), (1, 0), (2, 0)], (1, 4), seed)
    play(model, crowd)
    crowd.step()
    resting = nodes_in(crowd.positions)
    assert (1, 4) in resting and set(resting) < {(1, 4), (0, 4), (2, 4), (1, 3)}
    assert all(nodes_in(crowd.step()) == resting for _ in range(5))


@pytest.mark.parametrize("connectivity", [4, 8])
def test_a_large_crowd_fills_every_node_of_its_zone(connectivity):
    grid = Grid(np.ones((60, 60)), connectivity=connectivity)
    crowd = Crowd(PathFinder(grid), grid.nodes[:421], (35, 30))  # 14 whole rings of a diamond
    for _ in range(200):
        crowd.step()
    assert crowd.arrived.all() and np.array_equal(crowd.positions, crowd.step())


def test_those_that_have_arrived_close_up():
    _, crowd = crowd_on(np.ones((1, 6)), [(0, 0), (0, 1), (0, 2), (0, 5)], (0, 0))
    crowd.remove(0)
    crowd.send(3, (0, 5))
    crowd.add([(0, 3)], (0, 0))
    assert crowd.arrived.tolist() == [True, True, True, False]
    assert nodes_in(crowd.step()) == [(0, 0), (0, 1), (0, 5), (0, 2)]


@SEEDS
@pytest.mark.parametrize("shape", [(2, 2), (2, 2, 2)])
def test_diagonals_do_not_cross(seed, shape):
    starts = [(0,) * len(shape), (0,) * (len(shape) - 1) + (1,)]
    goals = [tuple(1 - index for index in cell) for cell in starts]
    model, crowd = crowd_on(np.ones(shape), starts, goals, seed, connectivity=None)
    history = play(model, crowd)
    assert history[1] != goals == history[-1]
    assert crowd.finder.joint_paths(starts, goals, seed=seed).shape[1] > 2


@SEEDS
@pytest.mark.parametrize("connectivity", [4, 8])
def test_one_parked_in_a_door_makes_way_and_returns(seed, connectivity):
    goals = [(2, 4), (2, 8)]
    model, crowd = crowd_on(rooms(2), [(2, 4), (2, 0)], goals, seed, connectivity=connectivity)
    assert play(model, crowd, 12)[-1] == goals


@SEEDS
def test_when_a_door_shuts_all_take_the_other(seed):
    starts, goals = [(row, 0) for row in range(3)], [(row, 8) for row in range(3)]
    model, crowd = crowd_on(rooms(0, 4), starts, goals, seed)
    play(model, crowd, 2)
    crowd.finder = crowd.finder.updated([(0, 4)], 0)
    history = play(model.without([(0, 4)]), crowd)
    assert history[-1] == goals and all((4, 4) in way for way in zip(*history, strict=True))


@pytest.mark.parametrize("goal", [(0, 0), (1, 1)], ids=["out of reach", "a wall"])
def test_one_that_cannot_arrive_waits_and_makes_way(goal):
    costs = [[1, 0, 1, 1, 1, 1], [0, 0, 1, 0, 0, 0], [0, 1, 1, 1, 0, 0]]
    model, crowd = crowd_on(costs, [(0, 5)], [goal])
    assert play(model, crowd, 3) == [[(0, 5)]] * 4
    crowd.add([(2, 2)], [(0, 5)])
    play(model, crowd, 20)
    assert crowd.arrived.tolist() == [False, True]


def test_it_sets_out_once_its_goal_is_opened():
    model, crowd = crowd_on([[1, 1, 0, 0]], [(0, 0)], [(0, 3)])
    crowd.step()
    crowd.finder = crowd.finder.updated(np.s_[:, 2:], 1)
    assert len(play(model.changed([(0, 2), (0, 3)], 1), crowd)) == 4


def test_one_on_a_new_wall_steps_off_when_it_can():
    _, crowd = crowd_on(np.ones((1, 3)), [(0, 0), (0, 1)])
    crowd.finder = crowd.finder.updated([(0, 0)], 0)
    assert nodes_in(crowd.step([True, False])) == [(0, 0), (0, 1)]
    crowd = pickle.loads(pickle.dumps(crowd))
    crowd.send(1, (0, 2))
    assert nodes_in(crowd.step()) == [(0, 1), (0, 2)] == nodes_in(crowd.step())


def test_nobody_is_pushed_down_a_ledge_with_no_way_back():
    model, crowd = crowd_on(np.ones((1, 3)), [(0, 0), (0, 1)], ledges=[((0, 1), (0, 2))])
    crowd.send(0, (0, 2))
    assert all(tick[1] != (0, 2) for tick in play(model, crowd, 10))


def test_those_that_are_not_ready_hold_their_places():
    _, crowd = crowd_on(np.ones((1, 4)), [(0, 0), (0, 1)], [(0, 2), (0, 3)])
    assert nodes_in(crowd.step([True, False])) == [(0, 0), (0, 1)]
    assert nodes_in(crowd.step([False, True])) == [(0, 0), (0, 2)]


@SEEDS
def test_a_fast_agent_overtakes_a_slow_one(seed):
    _, crowd = crowd_on(np.ones((9, 40)), [(4, 0), (4, 2)], [(4, 39), (4, 38)], seed)
    for tick in range(60):
        crowd.step([True, tick % 10 == 0])
    assert crowd.arrived.tolist() == [True, False]


@SEEDS
def test_two_that_are_never_ready_together_pass_in_the_open(seed):
    _, crowd = crowd_on(np.ones((5, 9)), [(2, 0), (2, 8)], [(2, 8), (2, 0)], seed)
    for tick in range(60):
        crowd.step([tick % 2 == 0, tick % 2 == 1])
    assert crowd.arrived.all()


@SEEDS
def test_one_whose_goal_is_shut_for_a_while_keeps_off_a_ledge(seed):
    costs, ledges = [[1, 1, 1, 1], [0, 1, 0, 0]], [((0, 1), (1, 1))]
    model, crowd = crowd_on(costs, [(0, 0), (0, 1)], [(0, 1), (0, 3)], seed, ledges=ledges)
    crowd.finder = crowd.finder.updated([(0, 3)], 0)
    assert play(model, crowd, 3)[-1] == [(0, 1), (0, 2)]


@pytest.mark.parametrize("seed", range(10))
def test_on_terrain_all_settle_on_their_own_goals(seed):
    rng = np.random.default_rng(seed)
    grid = Grid(1 + 3 * rng.random((12, 12)), connectivity=4)
    crowd = Crowd(PathFinder(grid), *(rng.permutation(grid.nodes)[:40] for _ in range(2)))
    for _ in range(150):
        crowd.step()
    assert crowd.arrived.all()


def test_a_maze_does_not_jam_for_good():
    """A comb, whose teeth are dead ends."""
    rng, grid = np.random.default_rng(0), Grid(np.r_[[[1] * 15], [[1, 0] * 7 + [1]] * 3])
    crowd, arrivals = Crowd(PathFinder(grid), rng.permutation(grid.nodes)[:14]), []
    for _ in range(3000):
        arrivals.append(len(done := crowd.agents[crowd.arrived]))
        crowd.send(done, rng.choice(grid.nodes, len(done)))
        crowd.step()
    assert np.reshape(arrivals, (6, -1)).sum(axis=1).min() > 0


@pytest.mark.slow
def test_a_long_plan_for_many_agents():
    finder = PathFinder(Grid(np.ones((3, 8300)), connectivity=4))
    parked = [(2, column) for column in range(700)]
    assert finder.joint_paths([(0, 0), *parked], [(0, 8299), *parked]).shape == (701, 8300, 2)


def test_a_ring_turns_on_a_directed_graph():
    graph = Graph.from_edges([*"abc"], [*"bca"], directed=True)
    assert Crowd(PathFinder(graph), [*"abc"], [*"bca"]).step().tolist() == [*"bca"]
    assert PathFinder(graph).joint_paths([*"ab"], [*"ca"]).tolist() == [[*"abc"], [*"bca"]]


def test_a_chain_of_pushes_as_long_as_the_crowd():
    count = 100_000
    line = Graph.from_edges(range(count), range(1, count + 1))
    crowd = Crowd(PathFinder(line, fastmap.differential(line, 1)), range(count))
    crowd.send(0, 1)
    crowd.send(1, count)
    assert np.array_equal(crowd.step(), range(1, count + 1))


@pytest.mark.parametrize("outlier", [1e9, 1e30, 1e-30])
def test_costs_of_very_different_sizes_still_steer(outlier):
    costs = np.ones((3, 7))
    costs[0, 1:6], costs[2, 0] = 3, outlier
    model, crowd = crowd_on(costs, [(0, 0)], [(0, 6)])
    assert [(1, 3)] in play(model, crowd)
    crowd.finder = crowd.finder.updated(..., costs[::-1, ::-1] * 1e-20)
    crowd.send(0, (2, 0))
    assert [(1, 3)] in play(model, crowd)


def test_digging_more_cells_than_it_has_room_for():
    costs = np.zeros((40, 40))
    costs[0, 0] = 1
    _, crowd = crowd_on(costs, [(0, 0)], [(39, 39)])
    for row in range(40):
        crowd.finder = crowd.finder.updated(np.s_[row, :], 1)
    assert len(play(GameModel(np.ones((40, 40)), connectivity=4), crowd, 99)) == 79


def test_a_finder_with_other_rules_will_do():
    _, crowd = crowd_on(np.ones((3, 3)), [(0, 0)], [(2, 2)])
    crowd.finder = PathFinder(Grid(np.ones((3, 3)), portals=[((0, 0), (2, 2), 1)]))
    assert nodes_in(crowd.step()) == [(2, 2)]


def busy_crowd(seed, **options):
    cells = np.indices((30, 30))
    grid = Grid((cells[0] * 7 + cells[1] * 13) % 11 * ((cells[0] + cells[1] // 4) % 3 + 1) > 0)
    order = np.arange(grid.num_nodes) * 389 % grid.num_nodes
    starts, goals = grid.nodes[order[:200]], grid.nodes[order[:-201:-1]]
    crowd = Crowd(PathFinder(grid, **options), starts, goals, seed=seed)
    return np.array([crowd.step() for _ in range(30)])


def test_the_seed_alone_decides_the_moves(monkeypatch):
    moves = busy_crowd(1)
    assert not np.array_equal(moves, busy_crowd(2))
    for cores, method in itertools.product((1, 2), ("astar", "labels")):
        monkeypatch.setattr(threads, "core_count", lambda cores=cores: cores)
        assert np.array_equal(moves, busy_crowd(1, method=method, dims=2 + cores))
    # Recorded on Linux on x86-64. Every platform must agree.
    assert int((moves.ravel() * np.arange(moves.size, dtype=np.int64)).sum()) == 1_045_825_845


def test_searches_are_shared_and_freed():
    grid = Grid(np.ones((150, 150)), connectivity=4)
    crowd = Crowd(PathFinder(grid), grid.nodes[:100])
    idle = crowd.nbytes
    crowd.send(crowd.agents, grid.nodes[-100:])
    crowd.step()
    apart = crowd.nbytes - idle
    crowd.send(crowd.agents, (149, 149))
    crowd.step()
    assert crowd.nbytes - idle < apart / 4
    crowd.remove(crowd.agents)
    assert crowd.nbytes - idle < apart / 8


@pytest.mark.parametrize("name", ["tree", "corners", "tunnel", "string", "connector", "loop-chain"])
def test_the_hard_small_instances(data, name):
    folder = data / "agents" / "small"
    model = GameModel(fastmap.load(folder / f"{name}.map").costs, connectivity=4)
    rows = fastmap.load_scenario(folder / f"{name}.scen")
    plan = PathFinder(model.space()).joint_paths(rows.starts, rows.goals)
    check_plan(model, plan, nodes_in(rows.starts), nodes_in(rows.goals))
