"""The rules of the game, with all of its pathfinding. Two teams carry goods between their camps."""

import math
from itertools import product
from pathlib import Path
from time import perf_counter

import numpy as np
import pytmx

import fastmap

LEVEL = Path(__file__).with_name("level.tmx")
WALL, GRASS, MUD = math.inf, 1, 4  # what a cell costs, and how many ticks it takes to leave it
TICKS_PER_SECOND = 8

Cell = tuple[int, int]


class World:
    def __init__(self, units: int = 240, seed: int = 0) -> None:
        # fastmap reads the walls, fences and costs. The other objects are the game's own affair.
        self.objects = list(pytmx.TiledMap(LEVEL).objects)
        level = fastmap.load(LEVEL)
        self.camps = [cells_in(box, level) for box in self.objects if box.type == "camp"]
        self.portals = [cells_in(box, level) for box in self.objects if box.type == "portal"]
        # Each half of the portal leads one way, so that those who arrive meet no queue.
        pairs = list(zip(*self.portals, strict=True))
        half = len(pairs) // 2
        portals = [(a, b, 1) for a, b in pairs[:half]] + [(b, a, 1) for a, b in pairs[half:]]
        self.grid = fastmap.load(LEVEL, portals=portals)

        self.random = np.random.default_rng(seed)
        starts = self.random.choice(self.grid.nodes, units, replace=False)
        self.bound_for = self.random.integers(4, size=units)  # camps 0 and 1 are one team's
        goals = self._spots(self.bound_for)
        self.crowd = fastmap.Crowd(fastmap.PathFinder(self.grid), starts, goals, seed=seed)
        self.last = starts  # where the units stood before this tick
        self.waited = np.zeros(units)  # ticks since each one moved
        self.progress = 0.0  # through this tick, from 0 to 1
        self.deliveries = 0
        self.tick_seconds: list[float] = []

    @property
    def costs(self) -> np.ndarray:
        return self.crowd.finder.space.costs

    def paint(self, cells: set[Cell], cost: float) -> None:
        """Camps and the portal stay as they are. A unit steps off a wall that is built on it."""
        self.crowd.finder = self.crowd.finder.updated(
            cells.difference(*self.camps, *self.portals), cost
        )

    def advance(self, seconds: float) -> None:
        self.progress += seconds * TICKS_PER_SECOND
        while self.progress >= 1:
            self.progress -= 1
            start = perf_counter()
            self.tick()
            self.tick_seconds = [*self.tick_seconds[-59:], perf_counter() - start]

    def tick(self) -> None:
        crowd, arrived = self.crowd, self.crowd.arrived
        self.deliveries += arrived.sum()
        self.bound_for[arrived] ^= 1
        crowd.send(crowd.agents[arrived], self._spots(self.bound_for[arrived]))
        self.last = crowd.positions
        self.waited += 1
        is_ready = (self.costs[*self.last.T] != MUD) | (self.waited >= MUD)
        self.waited[(crowd.step(is_ready) != self.last).any(axis=1)] = 0

    def in_view(self) -> tuple[np.ndarray, np.ndarray]:
        """The pixel and the team of each unit, but for those that are passing through the portal.

        All glide during the same tick. A slow one that took several could be run into.
        """
        now = self.crowd.positions
        is_shown = abs(now - self.last).max(axis=1) <= 1
        start, end = self.grid.position_of(self.last), self.grid.position_of(now)
        return (start + (end - start) * self.progress)[is_shown], self.bound_for[is_shown] // 2

    def _spots(self, camps: np.ndarray) -> list[Cell]:
        return [self.camps[camp][self.random.integers(len(self.camps[camp]))] for camp in camps]


def cells_in(box: pytmx.TiledObject, grid: fastmap.Grid) -> list[Cell]:
    corners = [(box.x, box.y), (box.x + box.width, box.y + box.height)]
    (top, left), (bottom, right) = grid.cell_at(corners).tolist()
    return list(product(range(top, bottom), range(left, right)))
