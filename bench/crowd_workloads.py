"""Instances for many agents on 4-connected grids, and a check of their moves in NumPy alone."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

import fastmap
from bench import generated
from bench.timing import race
from bench.workloads import Array, WrongAnswer, data_folder, largest_area


class Reference(NamedTuple):
    """What lacam0, the C++ of LaCAM's authors, reached on the first rows of a scenario."""

    agents: int
    goals_a_tick: float  # over 1,000 ticks with ever new goals
    cost_ratio: float  # of its first plan: the sum of costs over the sum of distances


LACAM0 = {
    "random-32-32-10": Reference(400, 11.24, 2.00),
    "random-64-64-20": Reference(1000, 10.02, 2.36),
    "room-64-64-8": Reference(1000, 2.66, 5.60),
    "maze-128-128-2": Reference(1000, 1.06, 1.72),
    "warehouse-20-40-10-2-2": Reference(1000, 5.04, 1.37),
    "den520d": Reference(1000, 5.06, 1.33),
    "brc202d": Reference(1000, 1.97, 1.31),
    "Paris_1_256": Reference(1000, 4.75, 1.24),
}
LARGE = list(LACAM0)[4:]


@dataclass(frozen=True, eq=False)
class Instance:
    name: str
    is_open: Array
    starts: Array
    goals: Array

    @cached_property
    def area(self) -> Array:
        """The cells from which new goals are drawn."""
        return largest_area(self.is_open)

    def grid(self) -> fastmap.Grid:
        return fastmap.Grid(self.is_open, connectivity=4)

    def first(self, count: int) -> "Instance":
        return replace(self, starts=self.starts[:count], goals=self.goals[:count])

    def tree_seconds(self, repeats: int) -> float:
        """SciPy's Dijkstra from the first start."""
        matrix, source = self.grid().to_scipy(), self._numbers(self.starts)[0]
        return race({"": lambda: dijkstra(matrix, indices=source)}, repeats)[0][""]

    @cached_property
    def distance_sum(self) -> float:
        matrix = self.grid().to_scipy()
        ends = zip(self._numbers(self.starts), self._numbers(self.goals), strict=True)
        return float(sum(dijkstra(matrix, indices=start)[goal] for start, goal in ends))

    def _numbers(self, cells: Array) -> Array:
        numbers: Array = self.is_open.cumsum().reshape(self.is_open.shape) - 1
        return numbers[tuple(cells.T)]

    def sum_of_costs(self, plan: Array) -> int:
        """Of a plan by agent and tick, which this checks. A cost ends with the last arrival."""
        if (plan[:, 0] != self.starts).any() or (plan[:, -1] != self.goals).any():
            raise WrongAnswer(f"{self.name}: the plan has other starts or goals")
        for tick in range(1, plan.shape[1]):
            check_tick(self.is_open, plan[:, tick - 1], plan[:, tick])
        is_away = (plan != plan[:, -1:]).any(axis=2)
        return int((is_away * np.arange(1, plan.shape[1] + 1)).max(axis=1).sum())


def check_tick(is_open: Array, before: Array, after: Array) -> None:
    """Each agent stays, or steps to an open side neighbour. No two meet or trade places."""
    has_moved = (before != after).any(axis=1)
    if abs(after - before).sum(axis=1).max() > 1 or not is_open[tuple(after[has_moved].T)].all():
        raise WrongAnswer("an agent takes an illegal step")
    for cells, fault in (after, "share a cell"), (before + after, "trade places"):
        if len(np.unique(cells[:, 0].astype(np.int64) << 32 | cells[:, 1])) < len(cells):
            raise WrongAnswer(f"two agents {fault}")


def random_instance(name: str, is_open: Array, count: int) -> Instance:
    """With fewer agents if they would fill over a tenth of the map."""
    rng, area = np.random.default_rng(0), largest_area(is_open)
    count = min(count, len(area) // 10)
    return Instance(name, is_open, rng.permutation(area)[:count], rng.permutation(area)[:count])


def instances(names: list[str], size: int) -> list[Instance]:
    """The public ones, or else one on a generated map of half that size."""
    if (folder := data_folder()) is None:
        return [random_instance("rooms", generated.rooms(size // 2, 8), 1000)]
    return [
        _read(f"{folder}/agents/{name}", "-random-1").first(LACAM0[name].agents) for name in names
    ]


def small_instances() -> list[Instance]:
    """Hard ones of a few agents."""
    folder = data_folder()
    files = sorted(folder.glob("agents/small/*.map")) if folder else []
    return [_read(str(file.with_suffix("")), "") for file in files]


def _read(stem: str, suffix: str) -> Instance:
    grid, rows = fastmap.load(f"{stem}.map"), fastmap.load_scenario(f"{stem}{suffix}.scen")
    assert isinstance(grid, fastmap.Grid)
    name = stem.replace("\\", "/").rpartition("/")[2]
    return Instance(name, np.isfinite(grid.costs), rows.starts, rows.goals)
