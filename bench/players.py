"""fastmap and semita on a grid that changes, each used as its documentation advises."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib import import_module
from typing import Any

import numpy as np

import fastmap
from bench.contest import available
from bench.grid_peers import SEMITA
from bench.workloads import Array, WrongAnswer, cost_of

Edits = Iterable[tuple[Any, Any]]  # slices or a list of cells, and their new costs
Queries = Iterable[tuple[Any, Any]]
Orders = Iterable[tuple[Any, Any, Array]]  # a unit's cell, its goal, and the other units' cells


class FastmapPlayer:
    def __init__(self, cells: Array) -> None:
        self.finder = fastmap.PathFinder(fastmap.Grid(cells))

    def edit(self, edits: Edits) -> None:
        for where, costs in edits:
            self.finder = self.finder.updated(where, costs)

    def ask(self, queries: Queries) -> list[float]:
        return [cost_of(self.finder.path(start, goal)) for start, goal in queries]

    def route(self, orders: Orders, units: Array) -> list[float]:
        return [cost_of(self.finder.path(start, goal, avoid=rest)) for start, goal, rest in orders]


class SemitaPlayer:
    """It keeps nothing but the array, and writes to that in place."""

    def __init__(self, cells: Array) -> None:
        self.cells, self.find = cells.copy(), import_module("semita").cheapest_path

    def edit(self, edits: Edits) -> None:
        for where, costs in edits:
            self.cells[where if isinstance(where, tuple) else tuple(np.transpose(where))] = costs

    def ask(self, queries: Queries) -> list[float]:
        return [cost_of(self.find(self.cells, start, goal)) for start, goal in queries]

    def route(self, orders: Orders, units: Array) -> list[float]:
        crowded, costs = self.cells.copy(), []
        crowded[tuple(units.T)] = 0
        for start, goal, _ in orders:
            crowded[start] = self.cells[start]
            costs.append(cost_of(self.find(crowded, start, goal)))
            crowded[start] = 0
        return costs


Player = FastmapPlayer | SemitaPlayer
PlayerKinds = Mapping[str, Callable[[Array], Player]]


def player_kinds() -> PlayerKinds:
    """fastmap's, and semita's if it is installed."""
    peers = {peer.name: SemitaPlayer for peer in available([SEMITA], grids=True)}
    return {"fastmap": FastmapPlayer, **peers}


def require_equal(where: str, found: Sequence[float], expected: Sequence[float]) -> None:
    wrong = ~np.isclose(found, expected, 1e-9, 1e-6)
    if wrong.any():
        row = int(wrong.argmax())
        raise WrongAnswer(f"{where}: query {row} costs {expected[row]}, not {found[row]}")
