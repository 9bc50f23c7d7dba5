"""Other Python pathfinders for grids, each given its map in the form that it reads fastest."""

import math
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from bench.solvers import Ready, Solver, mask_if_uniform
from bench.workloads import Array


def _semita(grid: Array) -> Ready:
    return Ready(
        import_module("semita").cheapest_path,
        lambda start, goal: (grid, start, goal),
        lambda path, start: None if path is None else path.tiles,
    )


def _pyastar2d(weights: Array) -> Ready:
    return Ready(import_module("pyastar2d").astar_path, lambda *ends: (weights, *ends, True))


def _tcod_astar(weights: Array) -> Ready:
    return Ready(
        import_module("tcod.path").AStar(weights, diagonal=math.sqrt(2)).get_path,
        lambda start, goal: (*start, *goal),
        lambda steps, start: [start, *steps],
    )


def _tcod_pathfinder(weights: Array) -> Ready:
    path = import_module("tcod.path")
    scale = 1 if (weights % 1 == 0).all() else 100  # it takes whole numbers only
    whole = np.rint(scale * weights).astype(np.int16)
    graph = path.SimpleGraph(cost=whole, cardinal=70, diagonal=99, greed=whole[whole > 0].min())

    def find(start: Any, goal: Any) -> Any:
        finder = path.Pathfinder(graph)
        finder.add_root(start)
        return finder.path_to(goal)

    return Ready(find)


def _w9(algorithm: str, costs: Array) -> Ready:
    envs = import_module("w9_pathfinding.envs")
    grid = envs.Grid(
        np.nan_to_num(costs, posinf=-1).tolist(),
        diagonal_movement=envs.DiagonalMovement.only_when_no_obstacle,
        diagonal_movement_cost_multiplier=math.sqrt(2),
    )
    return Ready(
        getattr(import_module("w9_pathfinding.pf"), algorithm)(grid).find_path,
        lambda start, goal: (start[::-1], goal[::-1]),
        lambda points, start: [point[::-1] for point in points],
    )


SEMITA = Solver("semita", {"cheapest_path": _semita}, form=mask_if_uniform)
PYASTAR2D = Solver(
    "pyastar2d",
    {"astar_path": _pyastar2d},
    "another problem: it cuts corners, and prices a diagonal as a straight step",
    form=lambda costs: costs.astype(np.float32),
    rules={"cut_corners": "always", "diagonal": 1, "step_cost": "enter"},
)
TCOD = Solver(
    "tcod",
    {"AStar": _tcod_astar, "Pathfinder": _tcod_pathfinder},
    "another problem: it cuts corners, and a step costs the cell that it enters",
    slow=True,
    form=lambda costs: np.nan_to_num(costs, posinf=0).astype(np.float32),
    rules={"cut_corners": "always", "step_cost": "enter"},
)
W9 = Solver("w9-pathfinding", {way: partial(_w9, way) for way in ("AStar", "BiAStar")}, slow=True)
GRID_PEERS = [SEMITA, PYASTAR2D, TCOD, W9]
