"""Many agents: `Crowd` with ever new goals, and `joint_paths`. Every move is checked."""

import math
from collections.abc import Iterable
from functools import partial

import numpy as np

import fastmap
from bench import generated
from bench.crowd_peers import PLANNERS, attempt
from bench.crowd_workloads import (
    LACAM0,
    LARGE,
    Instance,
    check_tick,
    instances,
    random_instance,
    small_instances,
)
from bench.environment import installed, why_missing
from bench.memory import resident_bytes
from bench.report import Cell, mean_of, say, show
from bench.sections.run import Run
from bench.timing import timed
from bench.workloads import Array, WrongAnswer, bordering_walls

EDITS = 100  # of each kind


class Lifelong:
    """A crowd in which each agent gets a new random goal when it arrives."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.area, self.is_open = instance, instance.area, instance.is_open.copy()
        self.rng, self.arrivals = np.random.default_rng(0), 0
        finder = fastmap.PathFinder(instance.grid())
        self.first_tick, _ = timed(partial(self._begin, finder))
        check_tick(self.is_open, instance.starts, self.crowd.positions)

    def _begin(self, finder: fastmap.PathFinder) -> None:
        self.crowd = fastmap.Crowd(finder, self.instance.starts, self.instance.goals)
        self.crowd.step()

    def tick(self, edit: tuple[Array, bool] | None = None) -> float:
        """The seconds for one, after a cell has been opened or closed if there is an `edit`."""
        before = self.crowd.positions
        self.arrivals += int((before == self.crowd.goals).all(axis=1).sum())
        seconds, _ = timed(partial(self._play, edit))
        if edit is not None:
            self.is_open[tuple(edit[0])] = edit[1]
        check_tick(self.is_open, before, self.crowd.positions)
        return seconds

    def _play(self, edit: tuple[Array, bool] | None) -> None:
        crowd, area = self.crowd, self.area
        if edit is not None:
            crowd.finder = crowd.finder.updated(*edit)
        # `arrived` would also count those beside a goal that two happen to share.
        done = crowd.agents[(crowd.positions == crowd.goals).all(axis=1)]
        crowd.send(done, area[self.rng.integers(len(area), size=len(done))])
        crowd.step()

    def toggle(self, cells: Iterable[Array]) -> list[float]:
        """The seconds of the ticks after each cell is changed, and after it is changed back."""
        seconds = []
        for cell in cells:
            for _ in range(2):
                seconds.append(self.tick((cell, not self.is_open[tuple(cell)])))
                self.tick()
        return seconds


def speed(run: Run) -> None:
    """1,000 agents with ever new goals: the first tick, later ones, and those after an edit."""
    rows, edits = {}, {}
    for instance in instances(LARGE, run.size):
        turns = range(2 * run.repeats)  # they alternate, so that noise falls on both alike
        pairs = [(instance.tree_seconds(2), Lifelong(instance).first_tick) for _ in turns]
        tree, first = np.min(pairs, axis=0).tolist()
        game, ticks, memory = Lifelong(instance), [], 0
        for _ in range(max(run.frames // 10, 1)):
            ticks.append(game.tick())
            memory = max(memory, game.crowd.nbytes)
        tick, count = float(np.mean(ticks)), min(EDITS, run.frames)
        walls = bordering_walls(instance.is_open)
        kinds = {
            "an open cell": game.toggle(game.rng.choice(instance.area, count)),
            "an agent's cell": game.toggle(
                game.rng.choice(game.crowd.positions) for _ in range(count)
            ),
            "a wall": game.toggle(game.rng.choice(walls, count)),
        }
        edits[instance.name] = {kind: np.mean(times) / tick for kind, times in kinds.items()}
        edits[instance.name]["the worst"] = max(map(max, kinds.values())) / tick
        rows[instance.name] = {
            "tree, ms": 1e3 * tree,
            "tick, ms": 1e3 * tick,
            "tick, trees": tick / tree,
            "first tick, trees": first / tree,
            "MB": memory / 1e6,
            "`joint_paths`, trees": min(_plan(instance)[0] for _ in range(run.repeats)) / tree,
        }
    show(rows)
    say("The mean tick after a cell is closed or opened, with `updated`, in ordinary ticks:")
    show(edits)
    run.card.at_most("crowd: a tick, in trees", mean_of(rows, "tick, trees"), 0.5)
    for column, target in ("first tick, trees", 30), ("MB", 50), ("`joint_paths`, trees", 150):
        worst = max(row[column] for row in rows.values())
        run.card.at_most(f"crowd: {column}, on its worst map", worst, target)
    worst = max(row[kind] for row in edits.values() for kind in kinds)
    run.card.at_most("crowd: a tick after an edit, in ticks, at its worst mean", worst, 8)


def _plan(instance: Instance) -> tuple[float, int]:
    """The seconds of `joint_paths` on a new finder, and the sum of costs."""
    finder = fastmap.PathFinder(instance.grid())
    seconds, plan = timed(partial(finder.joint_paths, instance.starts, instance.goals))
    if plan is None:
        raise WrongAnswer(f"{instance.name} has a plan, but none was found")
    return seconds, instance.sum_of_costs(plan)


def quality(run: Run) -> None:
    """Goals reached a tick, and the cost of `joint_paths`, against lacam0's recorded figures."""
    rows, ticks = {}, max(run.frames // 10, 1)
    for instance in instances(list(LACAM0), run.size):
        game = Lifelong(instance)
        for _ in range(ticks):
            game.tick()
        rate, cost = game.arrivals / ticks, _plan(instance)[1] / instance.distance_sum
        _, their_rate, their_cost = LACAM0.get(instance.name, (0, math.nan, math.nan))
        rows[instance.name] = {
            "agents": len(instance.starts),
            "goals a tick": rate,
            "over lacam0's": rate / their_rate,
            "cost over distance": cost,
            "that over lacam0's": cost / their_cost,
        }
    show(rows)
    run.card.at_least("crowd: goals a tick over lacam0's", mean_of(rows, "over lacam0's"), 0.97)
    run.card.at_most("`joint_paths`: cost over lacam0's", mean_of(rows, "that over lacam0's"), 1.03)
    if small := {instance.name: _plan(instance) for instance in small_instances()}:
        rows = {name: {"ms": 1e3 * time, "sum of costs": n} for name, (time, n) in small.items()}
        show(rows, "small instance", mean=False)


def scale(run: Run) -> None:
    """1,000 and 10,000 agents with ever new goals, on generated rooms."""
    whole, rows = random_instance("rooms", generated.rooms(run.size), 10_000), {}
    for count in len(whole.starts) // 10, len(whole.starts):
        game, ticks, memory = Lifelong(whole.first(count)), [], []
        for number in range(1, run.frames + 1):
            ticks.append(game.tick())
            if number in (max(run.frames // 5, 1), run.frames):
                memory.append((game.crowd.nbytes / 1e6, resident_bytes() / 1e6))
        rows[f"{count:,}"] = {
            "first tick, ms": 1e3 * game.first_tick,
            "tick, ms": 1e3 * float(np.mean(ticks)),
            "goals a tick": game.arrivals / run.frames,
            "MB after a fifth": memory[0][0],
            "MB at the end": memory[-1][0],
            "resident MB after a fifth": memory[0][1],
            "resident MB at the end": memory[-1][1],
        }
    show(rows, "agents", mean=False)
    few, many = rows.values()
    run.card.at_most(
        "crowd: growth of a tick, 10x the agents", many["tick, ms"] / few["tick, ms"], 15
    )
    growth = many["resident MB at the end"] / many["resident MB after a fifth"]
    run.card.at_most("crowd: growth of resident memory", growth, 1.1)


def peers(run: Run) -> None:
    """`joint_paths` with the making of its finder, against pymapf and w9-pathfinding."""
    for package in PLANNERS:
        if not installed(package):
            say(f"Skipped {package}: {why_missing(package) or 'it is not installed'}.")
    rows: dict[str, dict[str, Cell]] = {}
    for whole in instances(["random-64-64-20", "den520d", "warehouse-20-40-10-2-2"], run.size):
        for instance in whole.first(max(len(whole.starts) // 10, 1)), whole:
            build, _ = timed(lambda instance=instance: fastmap.PathFinder(instance.grid()))
            seconds, cost = _plan(instance)
            row: dict[str, Cell] = {"fastmap, ms": 1e3 * (build + seconds), "its cost": cost}
            for package in filter(installed, PLANNERS):
                for name, planner in PLANNERS[package].items():
                    row |= _outcome(f"{package} {name}", instance, attempt(planner, instance))
            rows[f"{whole.name}, {len(instance.starts):,}"] = row
    show(rows, "map and agents", mean=False)


def _outcome(name: str, instance: Instance, result: tuple[float, Array] | str) -> dict[str, Cell]:
    if isinstance(result, str):
        return {f"{name}, ms": result, f"{name}, cost": ""}
    try:
        cost: Cell = instance.sum_of_costs(result[1])
    except WrongAnswer as fault:
        cost = f"wrong: {fault}"
    return {f"{name}, ms": 1e3 * result[0], f"{name}, cost": cost}
