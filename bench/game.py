"""A seeded game: units wander, and the map is built on, dug and muddied."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from bench.replays import Place
from bench.workloads import Array, bordering_walls, largest_area

UNITS, EDITS, QUERIES = 200, 5, 50
STANDING = 300  # changes in force; beyond that the oldest is undone, so late frames are like early
MUD = 3.0


class Frame(NamedTuple):
    edits: list[tuple[list[Place], float]]
    orders: list[tuple[Place, Place, Array]]  # a unit's cell, its goal, and the other units' cells
    units: Array


class Game:
    def __init__(self, is_open: Array) -> None:
        self.costs = np.where(is_open, 1.0, math.inf)
        self._original = self.costs.copy()
        self._rng = np.random.default_rng(0)
        self._ground, self._walls = largest_area(is_open), bordering_walls(is_open)
        room = max(len(self._ground) // 20, 2)  # a small map gets fewer units and changes
        self._units = self._rng.choice(self._ground, min(UNITS, room), replace=False)
        self._standing = min(STANDING, room, len(self._walls))
        self._changed: deque[Place] = deque()

    def next_frame(self) -> Frame:
        self._move()
        taken = set(map(tuple, self._units.tolist()))
        edits = [self._edit(taken) for _ in range(EDITS)]
        orders = []
        for unit in self._rng.integers(len(self._units), size=QUERIES):
            start, others = tuple(self._units[unit].tolist()), np.delete(self._units, unit, axis=0)
            orders.append((start, self._untouched(self._ground, taken), others))
        return Frame(edits, orders, self._units)

    def _move(self) -> None:
        """Each unit tries a random step. It keeps off dug cells, which may be walled again."""
        steps = self._rng.integers(-1, 2, self._units.shape)
        wanted = (self._units + steps).clip(0, np.subtract(self.costs.shape, 1))
        claims = np.ravel_multi_index(np.vstack([self._units, wanted]).T, self.costs.shape)
        _, claim, counts = np.unique(claims, return_inverse=True, return_counts=True)
        cells, alone = tuple(wanted.T), counts[claim[len(wanted) :]] == 1
        free = alone & np.isfinite(self.costs[cells] + self._original[cells])
        self._units = np.where(free[:, None], wanted, self._units)

    def _edit(self, taken: set[Place]) -> tuple[list[Place], float]:
        if len(self._changed) >= self._standing:
            cell = self._changed.popleft()
            cost = float(self._original[cell])
        else:
            choices = (self._ground, math.inf), (self._walls, 1.0), (self._ground, MUD)
            cells, cost = choices[self._rng.integers(len(choices))]
            cell = self._untouched(cells, taken)
            self._changed.append(cell)
        self.costs[cell] = cost
        return [cell], cost

    def _untouched(self, cells: Array, taken: set[Place]) -> Place:
        """One of these cells that is as it was at the start, with no unit on it."""
        while True:
            row, column = cells[self._rng.integers(len(cells))].tolist()
            cell = row, column
            if cell not in taken and self.costs[cell] == self._original[cell]:
                return cell
