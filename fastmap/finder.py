"""Answering queries on a preprocessed space."""

import os
from dataclasses import replace
from functools import partial as bind
from itertools import chain
from typing import TYPE_CHECKING, Any, Generic, cast

import numpy as np
from numpy.typing import ArrayLike

from fastmap._base.checks import check_dims, one_of, whole_number
from fastmap._base.facades import Facade, facade_of
from fastmap._base.progress import progress_bar
from fastmap._base.threads import worker_count
from fastmap._base.types import Array, ExtraCosts, Floats, Node, Nodes
from fastmap._core import single_use_router, with_array_shortcut, with_shortcut
from fastmap._crowds.joint_paths import joint_paths
from fastmap._heuristics.embedding import Embedding
from fastmap._heuristics.heuristic import Heuristic, heuristic_record
from fastmap._heuristics.heuristic_record import HeuristicRecord
from fastmap._kernels.paths.path import Path
from fastmap._methods import METHOD_NAMES, METHODS
from fastmap._methods.mixes import default_heuristic
from fastmap._methods.plan import Plan, build_method
from fastmap._queries.batches import in_chunks
from fastmap._queries.edits import updated
from fastmap._queries.options import Options
from fastmap._queries.reach import Reach, reach_from
from fastmap._queries.tables import distance_table
from fastmap._spaces.facades import space_facade
from fastmap._spaces.grid import Grid, grid_record
from fastmap._spaces.grid_record import GRID_OPTIONS, GridRecord
from fastmap._spaces.space import Space, SpaceRecord, space_record

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from typing_extensions import TypeVar

    # The default, which Python's own TypeVar has from 3.13, lets annotations say just PathFinder.
    SpaceT = TypeVar("SpaceT", bound=Space, default=Any, covariant=True)
else:
    from typing import TypeVar

    SpaceT = TypeVar("SpaceT", bound=Space, covariant=True)


class PathFinder(Facade[Plan], Generic[SpaceT]):
    """Preprocesses a space once, then finds optimal paths in it, from any number of threads.

    heuristic: what guides the search. None builds the best that `dims` values per node allow.
    method: "astar" searches the whole space; "subgoals" jumps across a square 2-D grid;
        "labels" answers soonest on a space that stays put; "hierarchy" does that in less memory;
        "auto" takes subgoals where they pay, and else A*.

    >>> finder = PathFinder(Grid([[1, 0, 1], [1, 1, 1]]))
    >>> finder.path((0, 0), (0, 2))
    <Path from (0, 0) to (0, 2): 5 nodes, cost 4>
    """

    _space: Space
    _heuristic: Heuristic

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
        if heuristic is None:
            built = build_method(method, record, record, progress)
            chosen = default_heuristic(built.general(), dims, seed, progress)
        else:
            chosen = _fitted(heuristic_record(heuristic), record, method)
            built = build_method(method, record, chosen.space, progress)
        self._show(Plan(chosen, built, method), space, heuristic)

    def _show(self, plan: Plan, space: Space | None, heuristic: Heuristic | None) -> None:
        """Wrap a plan, reusing the public objects for its space and heuristic if there are any."""
        fields = self.__dict__  # four calls of __setattr__ would be a fifth of a small edit
        fields["_record"], fields["_router"] = plan, plan.router
        fields["_space"] = space or space_facade(plan.space)
        fields["_heuristic"] = heuristic or facade_of(
            Heuristic if plan.heuristic.spans is None else Embedding, plan.heuristic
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
        """The method in use: "astar", "subgoals", "hierarchy" or "labels"."""
        return self._record.method.name

    @property
    def nbytes(self) -> int:
        """The memory of the space, the heuristic, the preprocessing and one thread's scratch."""
        return self._record.nbytes

    @with_shortcut
    def path(
        self,
        start: Node,
        goal: Node,
        *,
        avoid: Nodes = None,
        extra_costs: ExtraCosts = None,
        open_ends: bool = False,
        within: float = 0,
        in_sight: bool = False,
        max_cost: float | None = None,
        turn_cost: float = 0,
        partial: bool = False,
        slack: float = 0.0,
        max_expansions: int | None = None,
    ) -> Path | None:
        """An optimal path, or None if there is none.

        avoid: cells or nodes that are walls for this query.
        extra_costs: added to the cells' own, as an array or a mapping from cells. Grids only.
        open_ends: the start and the goal are exempt from `avoid`.
        within: end at the cheapest cell no farther than this from the goal. Grids only.
        in_sight: with `within`, the end must also have a line of sight to the goal.
        max_cost: no path if the optimum costs more. It turns `slack` off.
        turn_cost: added at each change of direction. Grids only.
        partial: if the goal is out of reach, go as near it as can be. Grids and meshes.
        slack: accept a cost of up to 1 + slack times the optimum, to search less.
        max_expansions: stop there, and return the path to the most promising node so far.
        """
        given = avoid, extra_costs, open_ends, within, in_sight, max_cost, turn_cost, slack
        options = Options(self._record.space, *given, partial, max_expansions)
        return options.router(self._record).path(start, goal, options)

    @with_shortcut
    def distance(
        self,
        start: Node,
        goal: Node,
        *,
        avoid: Nodes = None,
        extra_costs: ExtraCosts = None,
        open_ends: bool = False,
        within: float = 0,
        in_sight: bool = False,
        max_cost: float | None = None,
        turn_cost: float = 0,
        slack: float = 0.0,
    ) -> float:
        """The cost of an optimal path, or inf if there is none. The options are `path`'s."""
        given = avoid, extra_costs, open_ends, within, in_sight, max_cost, turn_cost, slack
        options = Options(self._record.space, *given)
        return options.router(self._record).distance(start, goal, options)

    def estimate(self, start: Node, goal: Node) -> float:
        """The heuristic's lower bound on that cost, with no search."""
        if min(map(self._record.space.node_at, (start, goal))) < 0:
            return np.inf  # a wall, though perhaps not yet when the heuristic was made
        return self._heuristic.estimate(start, goal)

    def nearest(
        self,
        start: Node,
        goals: Nodes,
        *,
        avoid: Nodes = None,
        extra_costs: ExtraCosts = None,
        open_ends: bool = False,
        within: float = 0,
        in_sight: bool = False,
        max_cost: float | None = None,
        turn_cost: float = 0,
        slack: float = 0.0,
        partial: bool = False,
        max_expansions: int | None = None,
    ) -> Path | None:
        """The path to the cheapest of some goals, found in one search. The options are `path`'s."""
        plan = self._record
        given = avoid, extra_costs, open_ends, within, in_sight, max_cost, turn_cost, slack
        options = Options(plan.space, *given, partial, max_expansions)
        return plan.general_router.nearest(start, plan.space.places(goals), options)

    def reachable(
        self, start: Node, max_cost: float, *, avoid: Nodes = None, extra_costs: ExtraCosts = None
    ) -> Reach:
        """All that lies within `max_cost` of the start, which is exempt from `avoid`.

        >>> reach = PathFinder(Grid([[1, 1, 1, 1]])).reachable((0, 1), 1)
        >>> len(reach), (0, 3) in reach, reach.path((0, 2))
        (3, False, <Path from (0, 1) to (0, 2): 2 nodes, cost 1>)
        """
        return reach_from(self._record, start, max_cost, avoid, extra_costs)

    def paths(
        self,
        starts: Nodes,
        goals: Nodes,
        *,
        avoid: Nodes = None,
        extra_costs: ExtraCosts = None,
        open_ends: bool = False,
        within: float = 0,
        in_sight: bool = False,
        max_cost: float | None = None,
        turn_cost: float = 0,
        slack: float = 0.0,
        partial: bool = False,
        max_expansions: int | None = None,
        workers: int = 1,
        executor: "Executor | None" = None,
        progress: bool = False,
    ) -> list[Path | None]:
        """A path for each pair, on `workers` threads (-1 for every core) or on an executor."""
        given = avoid, extra_costs, open_ends, within, in_sight, max_cost, turn_cost, slack
        options = Options(self._record.space, *given, partial, max_expansions)
        parts = self._batch("paths", starts, goals, options, workers, executor, progress)
        return list(chain(*parts))

    def distances(
        self,
        starts: Nodes,
        goals: Nodes,
        *,
        avoid: Nodes = None,
        extra_costs: ExtraCosts = None,
        open_ends: bool = False,
        within: float = 0,
        in_sight: bool = False,
        max_cost: float | None = None,
        turn_cost: float = 0,
        slack: float = 0.0,
        workers: int = 1,
        executor: "Executor | None" = None,
        progress: bool = False,
    ) -> Floats:
        """A distance for each pair. The options are those of `distance` and `paths`."""
        given = avoid, extra_costs, open_ends, within, in_sight, max_cost, turn_cost, slack
        options = Options(self._record.space, *given)
        parts = self._batch("distances", starts, goals, options, workers, executor, progress)
        return np.concatenate([np.empty(0), *parts])

    def _batch(
        self,
        kind: str,
        starts: Nodes,
        goals: Nodes,
        options: Options,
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
                answer = bind(getattr(options.router(self._record), kind), options=options)
                return in_chunks(answer, starts, goals, threads, report)
            from fastmap._cluster.executor import run_on

            return run_on(executor, self._record, kind, starts, goals, report, options)

    def table(self, sources: Nodes, targets: Nodes, *, workers: int = 1) -> Floats:
        """The distance from each source (a row) to each target (a column)."""
        rows, columns = self._record.space.places(sources), self._record.space.places(targets)
        return distance_table(self._record, rows, columns, worker_count(workers))

    def joint_paths(
        self, starts: Nodes, goals: Nodes, *, time_limit: float = 10.0, seed: int = 0
    ) -> Array | None:
        """A plan in which many agents reach their own goals, and never collide; or None.

        It has a row for each agent, and in it a node for each tick from 0. It need not be the
        shortest. After `time_limit` seconds with no answer, this raises `TimeoutError`.

        >>> finder = PathFinder(Grid([[1, 1, 1]]))
        >>> finder.joint_paths([(0, 0), (0, 1)], [(0, 1), (0, 2)]).tolist()
        [[[0, 0], [0, 1]], [[0, 1], [0, 2]]]
        """
        return joint_paths(self._record, starts, goals, time_limit, seed)

    def updated(self, cells: Any, costs: ArrayLike) -> "PathFinder[SpaceT]":
        """A finder for the space with some costs changed. This one stays as it is.

        On a grid, `cells` are some cells, with one cost for all or one each; or a tuple of slices,
        or `...`, to whose shape `costs` broadcasts. On a graph they are (tail, head) pairs: inf
        closes an edge, and a missing one is added.

        Where costs fall, a default heuristic is repaired, which weakens it. One that you gave is
        made again.
        """
        old = self._record
        plan = updated(old, old.space.changed(cells, costs))
        return self._of(plan, None, self._heuristic if plan.heuristic is old.heuristic else None)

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
        return f"<PathFinder {self.method} with {self._record.heuristic.name} on {self.space!r}>"


def _fitted(heuristic: HeuristicRecord, space: SpaceRecord, method: str) -> HeuristicRecord:
    """A given heuristic, checked and in the form that a method needs."""
    own = heuristic.cheapest_space
    is_same = own.same_as(space)
    if not (is_same or (space.edited and own.costs_no_more_than(space))):
        raise ValueError(
            f"the heuristic was made for another space, {own!r}, not for this {space!r}"
        )
    if method != "auto":
        heuristic = METHODS[method].fitted(heuristic)
    if is_same and heuristic.space is not space and heuristic.decreases is None:
        subgoals = space.subgoals if heuristic.subgoals and isinstance(space, GridRecord) else None
        return replace(heuristic, space=space, packed=heuristic.table, subgoals=subgoals)
    return heuristic


@with_array_shortcut(GridRecord.of, frozenset(GRID_OPTIONS))
def find_path(
    costs: ArrayLike,
    start: Node,
    goal: Node,
    *,
    avoid: Nodes = None,
    extra_costs: ExtraCosts = None,
    open_ends: bool = False,
    within: float = 0,
    in_sight: bool = False,
    max_cost: float | None = None,
    turn_cost: float = 0,
    slack: float = 0.0,
    partial: bool = False,
    max_expansions: int | None = None,
    **grid_options: Any,
) -> Path | None:
    """One optimal path on an array of costs, with no preprocessing.

    It takes the options of `PathFinder.path` and those of `Grid`.

    >>> find_path([[1, 3, 9]], (0, 0), (0, 2)).cost
    8.0
    """
    if isinstance(costs, Grid) and not grid_options:
        grid = grid_record(costs)
    else:
        grid = GridRecord.of(costs, grid_options)
    given = avoid, extra_costs, open_ends, within, in_sight, max_cost, turn_cost, slack
    options = Options(grid, *given, partial, max_expansions)
    return single_use_router(grid, not options.turn_cost).path(start, goal, options)
