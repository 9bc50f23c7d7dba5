"""Building and querying against the clock."""

from collections.abc import Callable
from time import perf_counter
from typing import NamedTuple, TypeVar

import numpy as np

from fastmap import PathFinder
from fastmap._base.progress import progress_bar
from fastmap._base.types import Array, Floats
from fastmap.cli.inputs import show_progress

T = TypeVar("T")

CHUNK = 64  # paths held at once


class Answers(NamedTuple):
    costs: Floats  # inf where there is no path
    expanded: Array  # 0 there
    microseconds_each: float


def timed(job: Callable[[], T]) -> tuple[T, float]:
    began = perf_counter()
    return job(), _rounded(perf_counter() - began)


def answer_all(finder: PathFinder, starts: Array, goals: Array, title: str) -> Answers:
    """Find every path in full, on one thread."""
    costs, expanded, seconds = np.full(len(starts), np.inf), np.zeros(len(starts), np.int64), 0.0
    with progress_bar(show_progress(), title, len(starts), "queries") as report:
        for first in range(0, len(starts), CHUNK):
            began = perf_counter()
            paths = finder.paths(starts[first : first + CHUNK], goals[first : first + CHUNK])
            seconds += perf_counter() - began
            for row, path in enumerate(paths, first):
                if path is not None:
                    costs[row], expanded[row] = path.cost, path.expanded
            report(len(paths))
    return Answers(costs, expanded, _rounded(1e6 * seconds / max(len(starts), 1)))


def _rounded(time: float) -> float:
    """Further digits would be noise."""
    return float(f"{time:.3g}")
