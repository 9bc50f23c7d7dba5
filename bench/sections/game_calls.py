"""The whole calls that a game makes, with their conversions and options."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import ndimage
from scipy.sparse.csgraph import dijkstra

import fastmap
from bench import generated
from bench.contest import available
from bench.grid_peers import SEMITA
from bench.report import SPEEDUP, in_ms, in_us, mean_of, say, show, show_against_basic
from bench.sections.run import CHECKED_QUERIES, Run
from bench.timing import call_times
from bench.workloads import Array, Workload, WrongAnswer, cost_of, random_workload, scipy_cost

LEVEL = Path("examples/game/level.tmx")  # from the root of a clone
TILE = 16  # pixels
WITHIN = 1.5
CROWD, CROWDING = 4, 3.0  # the cells with an extra cost, and that cost
UNITS = 50
COST_TOLERANCE = 1e-9

Cell = tuple[int, ...]


class Call(NamedTuple):
    """One kind of call on one map."""

    function: Callable[..., Any]
    arguments: Sequence[tuple[Any, ...]]  # for each query
    is_right: Callable[..., bool]  # takes an answer, and then its arguments


def calls(run: Run) -> None:
    """A game's calls with their conversions and options: in µs, and in basic queries."""
    times = {}
    for workload in level_and_maps(run):
        finder = fastmap.PathFinder(fastmap.Grid(workload.source, cell_size=TILE))
        workload.expansions(finder)
        timed: dict[str, Any] = {"basic": (finder.path, workload.pairs)}
        for name, (prepare, _) in CALLS.items():
            call = prepare(finder, workload)
            _check(f"{workload.name}: {name}", call)
            timed[name] = call.function, call.arguments
        times[workload.name] = call_times(timed, run.repeats)
    show({name: in_us(seconds) for name, seconds in times.items()})
    for name, ratio in show_against_basic(times).items():
        run.card.at_most(f"{name}, in basic queries", ratio, CALLS[name][1])


def _pixels(finder: fastmap.PathFinder, workload: Workload) -> Call:
    grid = finder.space

    def route(here: Any, there: Any) -> Any:
        return grid.position_of(finder.path(grid.cell_at(here), grid.cell_at(there)).waypoints)

    def is_right(points: Array, *ends: Any) -> bool:
        cells = points[:, ::-1] / TILE - 0.5
        start, goal = ((int(y // TILE), int(x // TILE)) for x, y in ends)
        return _is_route(workload, cells, start, goal)

    rng = np.random.default_rng(0)
    corners = np.stack([workload.starts, workload.goals], axis=1)[..., ::-1]
    pixels = TILE * corners + rng.integers(TILE, size=corners.shape) + 0.5
    return Call(route, [(tuple(here), tuple(there)) for here, there in pixels.tolist()], is_right)


def _listed(finder: fastmap.PathFinder, workload: Workload) -> Call:
    def is_right(cells: list[Cell], start: Cell, goal: Cell) -> bool:
        in_steps = bool((abs(np.diff(cells, axis=0)) <= 1).all())
        return in_steps and _is_route(workload, np.array(cells), start, goal)

    return Call(lambda start, goal: list(finder.path(start, goal)), workload.pairs, is_right)


def _within(finder: fastmap.PathFinder, workload: Workload) -> Call:
    def is_right(path: fastmap.Path | None, start: Cell, goal: Cell) -> bool:
        costs, gaps = _costs_and_gaps(workload.grid, start, goal)
        return _agree(cost_of(path), costs[gaps <= WITHIN].min())

    return Call(lambda a, b: finder.path(a, b, within=WITHIN), workload.pairs, is_right)


def _to_wall(finder: fastmap.PathFinder, workload: Workload) -> Call:
    """Each goal moves to the wall that is nearest it, so the ground beside that can be reached."""
    _, nearest = ndimage.distance_transform_edt(np.isfinite(workload.source), return_indices=True)
    pairs = [(start, tuple(nearest[(..., *goal)].tolist())) for start, goal in workload.pairs]
    is_right = partial(_ends_nearest, workload.grid)
    return Call(lambda start, goal: finder.path(start, goal, partial=True), pairs, is_right)


def _crowded(finder: fastmap.PathFinder, workload: Workload) -> Call:
    def crowd(route: list[Cell]) -> dict[Cell, float]:
        return {route[len(route) * (i + 1) // (CROWD + 1)]: CROWDING for i in range(CROWD)}

    def is_right(path: fastmap.Path | None, start: Cell, goal: Cell, extra: Any) -> bool:
        costs = workload.source.copy()
        for cell, cost in extra.items():
            costs[cell] += cost
        return _agree(cost_of(path), scipy_cost(costs, start, goal))

    queries = [(*pair, crowd(list(finder.path(*pair)))) for pair in workload.pairs]
    return Call(lambda a, b, extra: finder.path(a, b, extra_costs=extra), queries, is_right)


def _among_units(finder: fastmap.PathFinder, workload: Workload) -> Call:
    """The units are a list of tuples, and the one that asks is among them."""

    def ask(start: Cell, goal: Cell, units: list[Cell]) -> fastmap.Path | None:
        return finder.path(start, goal, avoid=units, open_ends=True)

    def is_right(path: fastmap.Path | None, start: Cell, goal: Cell, units: list[Cell]) -> bool:
        costs = workload.source.copy()
        for cell in set(units) - {start, goal}:
            costs[cell] = math.inf
        return _agree(cost_of(path), scipy_cost(costs, start, goal))

    others = np.random.default_rng(0).choice(workload.grid.nodes, UNITS - 1).tolist()
    return Call(ask, [(a, b, [a, *map(tuple, others)]) for a, b in workload.pairs], is_right)


# Each with its target.
CALLS: dict[str, tuple[Callable[[fastmap.PathFinder, Workload], Call], float]] = {
    "pixels in and waypoints out": (_pixels, 3),
    "`list(path)`": (_listed, 4),
    f"`within={WITHIN}`": (_within, 3),
    "`partial` to a wall": (_to_wall, 4),
    f"{CROWD} `extra_costs` on the route": (_crowded, 4),
    f"`avoid` of {UNITS} with `open_ends`": (_among_units, 3),
}


def influence(run: Run) -> None:
    """`extra_costs` as an array of smooth influence, against semita on the summed array."""
    peers, rows = available([SEMITA], grids=True), {}
    for uniform in level_and_maps(run):
        extra = generated.smooth_costs(np.ones(uniform.grid.shape, bool)) - 1
        summed = uniform.sample(len(uniform) // 5).on(uniform.source + extra)
        ask = partial(run.finder(uniform, "default").path, extra_costs=extra)
        summed.check([cost_of(ask(*pair)) for pair in summed.pairs])
        timed = {peer.name: peer.ready(summed.source).calls(summed) for peer in peers}
        seconds = call_times({"fastmap": (ask, summed.pairs), **timed}, run.repeats)
        speedup = seconds.get(SEMITA.name, math.nan) / seconds["fastmap"]
        rows[uniform.name] = {**in_us(seconds), SPEEDUP: speedup}
    show(rows)
    run.card.at_least(f"an influence map against semita, {SPEEDUP}", mean_of(rows, SPEEDUP), 1.5)


def split(run: Run) -> None:
    """`partial` across a wall that halves an open map of twice `--size`, in SciPy's trees."""
    side, wall = 2 * run.size, np.s_[:, run.size]
    is_open = np.ones((side, side), bool)
    edited = fastmap.PathFinder(fastmap.Grid(is_open)).updated(wall, math.inf)
    tree = partial(dijkstra, fastmap.Grid(is_open).to_scipy(), indices=0)
    is_open[wall] = False
    grid = fastmap.Grid(is_open)
    finders = {"at the build": fastmap.PathFinder(grid), "added by an edit": edited}
    halves = np.random.default_rng(0).integers((side, run.size - 1), size=(CHECKED_QUERIES, 2, 2))
    pairs = [(tuple(a), (row, side - 1 - column)) for a, (row, column) in halves.tolist()]
    timed: dict[str, Any] = {"tree": (tree, [()])}
    for name, finder in finders.items():
        ask = partial(finder.path, partial=True)
        _check(f"a wall {name}", Call(ask, pairs[:2], partial(_ends_nearest, grid)))
        timed[name] = ask, pairs
    seconds = call_times(timed, run.repeats)
    show({f"{side}²": in_ms(seconds)})
    for name in finders:
        what = f"`partial` across a wall {name}, in trees"
        run.card.at_most(what, seconds[name] / seconds["tree"], 0.1)


def level_and_maps(run: Run) -> list[Workload]:
    """Each with only those of its queries that have a path."""
    try:
        is_open = np.isfinite(fastmap.load(LEVEL).costs)
    except (ImportError, FileNotFoundError) as error:
        say(f"A generated level stands in for {LEVEL}: {error}")
        is_open = generated.level()
    level = random_workload("level", fastmap.Grid(is_open), run.queries)
    return [w.select(np.isfinite(w.costs)) for w in (level, *run.workloads())]


def _check(what: str, call: Call) -> None:
    stride = -(-len(call.arguments) // CHECKED_QUERIES)
    for arguments in call.arguments[stride // 2 :: stride]:
        if not call.is_right(call.function(*arguments), *arguments):
            raise WrongAnswer(f"{what} is wrong for {arguments}")


def _agree(cost: float, true_cost: float) -> bool:
    return math.isclose(cost, true_cost, rel_tol=COST_TOLERANCE)


def _is_route(workload: Workload, cells: Array, start: Cell, goal: Cell) -> bool:
    """Whether the lines between some cells join these ends, and are as long as the optimum."""
    length = np.linalg.norm(np.diff(cells, axis=0), axis=1).sum()
    costs, gaps = _costs_and_gaps(workload.grid, start, goal)
    return np.array_equal(cells[[0, -1]], [start, goal]) and _agree(length, costs[gaps.argmin()])


def _costs_and_gaps(grid: fastmap.Grid, start: Cell, goal: Cell) -> tuple[Array, Array]:
    """For each open cell, SciPy's cost from the start, and the straight line's to the goal."""
    source = (grid.nodes == start).all(axis=1).argmax()
    return dijkstra(grid.to_scipy(), indices=source), np.linalg.norm(grid.nodes - goal, axis=1)


def _ends_nearest(grid: fastmap.Grid, path: fastmap.Path | None, start: Cell, goal: Cell) -> bool:
    """Whether a path goes to the cheapest of the reachable cells that are nearest the goal."""
    costs, gaps = _costs_and_gaps(grid, start, goal)
    least = gaps[np.isfinite(costs)].min()
    return (
        path is not None
        and _agree(math.dist(path[-1], goal), least)
        and _agree(path.cost, costs[gaps == least].min())
    )
