"""What the sections of one run share."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from scipy.sparse.csgraph import dijkstra

import fastmap
from bench.report import Scorecard
from bench.solvers import build_and_ask
from bench.workloads import Workload, grid_workload

CHECKED_QUERIES = 8  # where each costs a SciPy tree


@dataclass
class Run:
    maps: list[str]
    queries: int
    size: int
    repeats: int
    frames: int
    card: Scorecard = field(default_factory=Scorecard)
    finders: dict[tuple[str, str], fastmap.PathFinder] = field(default_factory=dict)
    _workloads: dict[str, Workload] = field(default_factory=dict)

    def workload(self, name: str) -> Workload:
        if name not in self._workloads:
            self._workloads[name] = grid_workload(name, self.queries, self.size)
        return self._workloads[name]

    def workloads(self) -> Iterator[Workload]:
        return map(self.workload, self.maps)

    def square_workloads(self) -> list[Workload]:
        """The maps of side `size`, for the targets that name 512x512. Failing that, all."""
        square = [w for w in self.workloads() if w.grid.shape == (self.size, self.size)]
        return square or list(self.workloads())

    def finder(self, workload: Workload, method: str) -> fastmap.PathFinder:
        """A finder that is built once, for the sections that time only its queries."""
        key = workload.name, method
        if key not in self.finders:
            self.finders[key] = build_and_ask(workload.source, method, workload.typical)
        return self.finders[key]


def scipy_tree(workload: Workload) -> partial[Any]:
    """SciPy's Dijkstra from the start of the longest query, on a matrix that is made beforehand."""
    start = workload.starts[workload.costs.argmax()]
    source = (workload.space.nodes == start).all(axis=1).argmax()
    return partial(dijkstra, workload.space.to_scipy(), indices=source)
