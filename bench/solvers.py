"""One shape for every pathfinder that is measured, and fastmap's own methods in that shape."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

import fastmap
from bench.workloads import Workload

METHODS = {"default": "auto", "astar": "astar", "hierarchy": "hierarchy"}  # by name in reports


@dataclass(frozen=True)
class Ready:
    """A pathfinder that has been given its map. Only `call` and `batch` are timed."""

    call: Callable[..., Any]
    arguments: Callable[[Any, Any], tuple[Any, ...]] = lambda start, goal: (start, goal)
    route: Callable[[Any, Any], Any] = lambda answer, start: answer  # as nodes, start included
    batch: Callable[[Any, Any], Any] | None = None
    batch_unit: float = 1.0  # what one unit of the batch's distances is worth

    def calls(self, workload: Workload) -> tuple[Callable[..., Any], list[tuple[Any, ...]]]:
        return self.call, [self.arguments(*pair) for pair in workload.pairs]


Builder = Callable[[Any], Ready]  # takes a `Workload.source`


@dataclass(frozen=True)
class Solver:
    name: str  # a peer's is the name to install it by
    ways: Mapping[str, Builder]  # its documented ways to find a path; the fastest is measured
    note: str = ""
    ours: bool = False  # a wrong path ends the run
    preprocesses: bool = False
    slow: bool = False  # it gets a fifth of the queries


def build(source: Any, method: str = "default") -> fastmap.PathFinder:
    """From an array or a matrix, so that no build profits from what another left in the space."""
    is_grid = isinstance(source, np.ndarray)
    space = fastmap.Grid(source) if is_grid else fastmap.Graph.from_scipy(source)
    return fastmap.PathFinder(space, method=METHODS[method])


def _fastmap(method: str, source: Any) -> Ready:
    finder = build(source, method)
    return Ready(finder.path, batch=finder.distances)


OURS = [
    Solver(name, {f'method="{method}"': partial(_fastmap, name)}, ours=True, preprocesses=True)
    for name, method in METHODS.items()
]
