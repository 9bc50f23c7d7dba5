"""Answering queries on a preprocessed space."""

import os
from itertools import chain
from typing import TYPE_CHECKING, Any, Generic, cast

import numpy as np
from numpy.typing import ArrayLike

from fastmap._base.checks import check_dims, non_negative, one_of, whole_number
from fastmap._base.faces import Face, face_of
from fastmap._base.progress import progress_bar
from fastmap._base.threads import worker_count
from fastmap._base.types import Floats, Node, Nodes
from fastmap._bounds.bound import Bound
from fastmap._bounds.embedding import Embedding
from fastmap._bounds.heuristics import Heuristic, bound_of
from fastmap._kernels.path import Path
from fastmap._methods import METHOD_NAMES
from fastmap._methods.mixes import best_bound
from fastmap._methods.plan import Plan, build_method
from fastmap._queries.batches import distance_table, in_chunks
from fastmap._queries.edits import updated
from fastmap._queries.partial import path_towards
from fastmap._queries.single_use import single_use_router
from fastmap._spaces.graph import Graph
from fastmap._spaces.grid import Grid, grid_record
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.space import Space, SpaceRecord, space_record

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from typing_extensions import TypeVar

    # The default, which Python's own TypeVar has from 3.13, lets annotations say just PathFinder.
    SpaceT = TypeVar("SpaceT", bound=Space, default=Any, covariant=True)
else:
    from typing import TypeVar

    SpaceT = TypeVar("SpaceT", bound=Space, covariant=True)

UNLIMITED = 2**63 - 1


class PathFinder(Face[Plan], Generic[SpaceT]):
    """Preprocesses a space once, then finds optimal paths in it, from any number of threads.

    heuristic: the bound to search with. None builds the best that `dims` values per node allow.
    method: "astar" searches the whole space; "subgoals" only the corners of a uniform 2-D grid;
        "hierarchy" builds longest and answers soonest; "auto" takes subgoals where they pay.

    >>> finder = PathFinder(Grid([[1, 0, 1], [1, 1, 1]]))
    >>> finder.path((0, 0), (0, 2))
    <Path from (0, 0) to (0, 2): 5 nodes, cost 4>
    """

    def __init__(
        self,
        space: SpaceT,
        heuristic: Heuristic | None = None,
        *,
        method: str = "auto",
        dims: int = 16,
        seed: int = 0,
        progress: bool = False,
    ) -> None:
        record = space_record(space)
        one_of("method", method, METHOD_NAMES)
        dims, seed = check_dims("dims", dims), whole_number("seed", seed, 0)
        bound = None if heuristic is None else _made_for(record, bound_of(heuristic))
        built = build_method(method, record, bound.space if bound else record, progress)
        self._show(
            Plan(bound or best_bound(built, dims, seed, progress), built, method), space, heuristic
        )

    def _show(self, plan: Plan, space: Space | None, heuristic: Heuristic | None) -> None:
        """Become the face of a plan, with the faces that its parts already have."""
        self._record, self._router = plan, plan.router
        kind = Grid if isinstance(plan.space, GridRecord) else Graph
        self._space = space or face_of(kind, plan.space)
        self._heuristic = heuristic or face_of(
            Heuristic if plan.bound.spans is None else Embedding, plan.bound
        )

    @staticmethod
    def _of(
        plan: Plan, space: Space | None = None, heuristic: Heuristic | None = None
    ) -> "PathFinder":
        finder: PathFinder = PathFinder.__new__(PathFinder)
        finder._show(plan, space, heuristic)
        return finder

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self._record, self._space, self._heuristic)

    @property
    def space(self) -> SpaceT:
        return cast(SpaceT, self._space)

    @property
    def heuristic(self) -> Heuristic:
        return self._heuristic

    @property
    def method(self) -> str:
        """The method in use: "astar", "subgoals" or "hierarchy"."""
        return self._record.method.name

    @property
    def nbytes(self) -> int:
        """The memory of the space, the bound, the preprocessing and one thread's scratch."""
        return self._record.nbytes

    def path(
        self,
        start: Node,
        goal: Node,
        *,
        avoid: Nodes = None,
        partial: bool = False,
        slack: float = 0.0,
        max_expansions: int | None = None,
    ) -> Path | None:
        """An optimal path, or None if there is none.

        avoid: cells or nodes that are walls for this query.
        partial: if the goal is out of reach, go to the reachable cell nearest it. Grids only.
        slack: accept a cost of up to 1 + slack times the optimum, to search less.
        max_expansions: stop there, and return the path to the most promising node so far.
        """
        if avoid is None and not partial and slack == 0.0 and max_expansions is None:
            return self._router.path(start, goal)
        plan = self._record
        if partial and not isinstance(plan.space, GridRecord):
            raise ValueError("partial=True needs a Grid: a graph has no straight-line distance")
        walls = None if avoid is None else plan.space.places(avoid)
        slack = non_negative("slack", slack)
        budget = UNLIMITED
        if max_expansions is not None:
            budget = min(whole_number("max_expansions", max_expansions, 0), UNLIMITED)
        path = (plan.router if walls is None else plan.general_router).path(
            start, goal, walls, slack, budget
        )
        if path is None and partial:
            plan = plan if walls is None or not len(walls) else updated(plan, walls, 0, "astar")
            return path_towards(plan, start, goal, slack, budget)
        return path

    def distance(self, start: Node, goal: Node) -> float:
        """The cost of an optimal path, or inf if there is none."""
        return self._router.distance(start, goal)

    def estimate(self, start: Node, goal: Node) -> float:
        """The heuristic's lower bound on that cost, with no search."""
        network = self._record.space.network
        if min(network.nodes_at(self._router.place(end))[0] for end in (start, goal)) < 0:
            return np.inf  # a wall, though perhaps not yet when the bound was made
        return self._heuristic.estimate(start, goal)

    def nearest(self, start: Node, goals: Nodes) -> Path | None:
        """The path to the cheapest of some goals, found in one search."""
        return self._record.general_router.nearest(start, self._record.space.places(goals))

    def paths(
        self,
        starts: Nodes,
        goals: Nodes,
        *,
        workers: int = 1,
        executor: "Executor | None" = None,
        progress: bool = False,
    ) -> list[Path | None]:
        """A path for each pair, on `workers` threads (-1 for every core) or on an executor."""
        return list(chain(*self._batch("paths", starts, goals, workers, executor, progress)))

    def distances(
        self,
        starts: Nodes,
        goals: Nodes,
        *,
        workers: int = 1,
        executor: "Executor | None" = None,
        progress: bool = False,
    ) -> Floats:
        """A distance for each pair. The options are those of `paths`."""
        parts = self._batch("distances", starts, goals, workers, executor, progress)
        return np.concatenate([np.empty(0), *parts])

    def _batch(
        self,
        kind: str,
        starts: Nodes,
        goals: Nodes,
        workers: int,
        executor: "Executor | None",
        progress: bool,
    ) -> list[Any]:
        threads = worker_count(workers)
        starts, goals = self._record.space.places(starts), self._record.space.places(goals)
        if len(starts) != len(goals):
            raise ValueError(
                f"starts and goals must have the same length, not {len(starts)} and {len(goals)}"
            )
        if executor is not None and workers != 1:
            raise ValueError("give workers or executor, not both: an executor has its own workers")
        with progress_bar(progress, kind, len(starts), "queries") as report:
            if executor is None:
                return in_chunks(getattr(self._router, kind), starts, goals, threads, report)
            from fastmap._cluster.executor import run_on

            return run_on(executor, self._record, kind, starts, goals, report)

    def table(self, sources: Nodes, targets: Nodes, *, workers: int = 1) -> Floats:
        """The distance from each source (a row) to each target (a column)."""
        rows, columns = self._record.space.places(sources), self._record.space.places(targets)
        return distance_table(self._record, rows, columns, worker_count(workers))

    def updated(self, cells: Nodes, costs: ArrayLike) -> "PathFinder[Grid]":
        """A finder for the grid with these cells at new costs: one for all, or one each.

        The embedding is kept unless a cost falls below the one it was built with.
        """
        old = self._record
        plan = updated(old, cells, costs, old.asked)
        return self._of(plan, None, self._heuristic if plan.bound is old.bound else None)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the space and all preprocessing to one file, replacing any old one atomically."""
        from fastmap._storage.files import save

        save(self._record, path)

    @classmethod
    def load(cls, path: str | os.PathLike[str], *, mmap: bool = False) -> "PathFinder":
        """Read a saved finder. With `mmap`, processes share one copy of its arrays."""
        from fastmap._storage.files import load

        return cls._of(load(path, mmap=mmap))

    def __repr__(self) -> str:
        return f"<PathFinder {self.method} with {self._record.bound.name} on {self.space!r}>"


def _made_for(space: SpaceRecord, bound: Bound) -> Bound:
    base = space.base if isinstance(space, GridRecord) else None
    if not (bound.space.same_as(space) or (base and bound.space.same_as(base))):
        raise ValueError(
            f"the heuristic was made for another space, {bound.space!r}, not for this {space!r}"
        )
    return bound


def find_path(costs: ArrayLike, start: Node, goal: Node, **grid_options: Any) -> Path | None:
    """One optimal path on an array of costs, with no preprocessing. The options are `Grid`'s.

    >>> find_path([[1, 3, 9]], (0, 0), (0, 2)).cost
    8.0
    """
    if isinstance(costs, Grid) and not grid_options:
        return single_use_router(grid_record(costs)).path(start, goal)
    return single_use_router(GridRecord.of(costs, **grid_options)).path(start, goal)
