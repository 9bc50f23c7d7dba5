"""Navigation meshes: queries, builds, growth, and the other Python libraries."""

import contextlib
import io
import math
import warnings
from collections import Counter
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

import fastmap
from bench import mesh_workloads
from bench.contest import available
from bench.environment import why_missing
from bench.grid_peers import SEMITA
from bench.memory import traced
from bench.mesh_peers import MESH_PEERS, OURS
from bench.mesh_workloads import any_angle_workload, iron_harvest, priced, random_points
from bench.report import SPEEDUP, Cell, in_ms, in_us, mean_of, say, show
from bench.sections.run import Run, scipy_tree
from bench.solvers import METHODS, Ready
from bench.timing import call_times, race, timed
from bench.workloads import Workload, WrongAnswer, data_folder, load_grid

MESH_METHODS = ("default", "hierarchy", "labels")
RADIUS = 12
SMALL_MAPS = ("brc300d", "lak503d")
PEER_QUERIES = 40
VERDICTS = ("shortest", "longer", "through walls", "no path")


def _finder(mesh: Any, method: str = "default") -> fastmap.PathFinder:
    return fastmap.PathFinder(mesh, method=METHODS[method])


def queries(run: Run) -> None:
    """Paths at any angle, all checked, against semita's grid paths between the same cells."""
    peers, rows = available([SEMITA], grids=True), {}
    for name in run.maps:
        workload, grid = any_angle_workload(name, run.queries, run.size), load_grid(name, run.size)
        calls = _checked_calls(workload)
        for peer in peers:
            cells = [tuple(map(grid.cell_at, pair)) for pair in workload.pairs]
            ready = peer.ready(grid.costs)
            calls[peer.name] = ready.call, [ready.arguments(*pair) for pair in cells]
        seconds = call_times(calls, run.repeats)
        ratios = {m: seconds.get(SEMITA.name, math.nan) / seconds[m] for m in MESH_METHODS}
        rows[name] = {**in_us(seconds), **{f"{m}, {SPEEDUP}": ratios[m] for m in MESH_METHODS}}
    show(rows)
    if game := iron_harvest():
        show({game.name: in_us(call_times(_checked_calls(game), run.repeats))}, "mesh")
    for method, target in ("default", 7), ("labels", 12):
        speedup = mean_of(rows, f"{method}, {SPEEDUP}")
        run.card.at_least(f"a mesh's {method} against semita, {SPEEDUP}", speedup, target)


def _checked_calls(workload: Workload) -> dict[str, Any]:
    finders = {method: _finder(workload.space, method) for method in MESH_METHODS}
    for finder in finders.values():
        workload.expansions(finder)
    return {method: (finder.path, workload.pairs) for method, finder in finders.items()}


def builds(run: Run) -> None:
    """From a grid, or from 100 rectangles with a radius, to a first path."""

    def from_grid(costs: Any, method: str, query: Any) -> fastmap.PathFinder:
        finder = _finder(fastmap.NavMesh.from_grid(fastmap.Grid(costs)), method)
        finder.path(*query)
        return finder

    rows = {}
    for workload in run.workloads():
        query = workload.grid.position_of(workload.typical)
        tasks = {m: partial(from_grid, workload.source, m, query) for m in MESH_METHODS}
        seconds, made = race({"tree": scipy_tree(workload), **tasks}, run.repeats)
        mesh = made["default"].space
        rows[workload.name] = {
            "corners": mesh.num_nodes,
            "lines": mesh.num_edges,
            **in_ms(seconds),
            "default, trees": seconds["default"] / seconds["tree"],
            **{f"{method}, MB": made[method].nbytes / 1e6 for method in MESH_METHODS},
        }
    show(rows)
    run.card.at_most("`from_grid` and a finder, trees", mean_of(rows, "default, trees"), 15)

    area, obstacles = (shapes.tolist() for shapes in mesh_workloads.rectangles())

    def level() -> Any:
        return _finder(fastmap.NavMesh(area, obstacles, radius=RADIUS)).path((12, 12), (1908, 1068))

    tree = scipy_tree(run.workload("Aftershock" if data_folder() else run.maps[0]))
    seconds, found = race({"tree": tree, "level": level}, 3 * run.repeats)
    if found["level"] is None:
        raise WrongAnswer("no path crosses the level of rectangles")
    show({"100 rectangles": in_ms(seconds)}, "level")
    share = seconds["level"] / seconds["tree"]
    run.card.at_most("a level of 100 rectangles with its finder, trees of Aftershock", share, 0.5)


def growth(run: Run) -> None:
    """Ten times the obstacles, twice over: rooms, and pillars on open ground."""
    rows: dict[str, dict[str, Cell]] = {}
    fewest = max(run.size**2 // 1310, 1)  # 200, at the default size
    for make in mesh_workloads.rooms, mesh_workloads.pillars:
        for count in fewest, 10 * fewest, 100 * fewest:
            area, obstacles = make(count)

            def build(area: Any = area, obstacles: Any = obstacles) -> fastmap.PathFinder:
                return _finder(fastmap.NavMesh(area, obstacles))

            seconds, made = race({"build": build}, run.repeats)
            finder, peak = made["build"], traced(build)[1]
            mesh = finder.space
            starts, goals = random_points(mesh, run.queries)
            # With no heuristic and no stored lines, one query can take seconds.
            priced(make.__name__, mesh, starts[:2], goals[:2]).expansions(finder)
            pairs = list(zip(starts.tolist(), goals.tolist(), strict=True))
            rows[f"{make.__name__}, {len(obstacles):,}"] = {
                "corners": mesh.num_nodes,
                "lines": mesh.num_edges or "not stored",
                **in_ms(seconds),
                "MB": finder.nbytes / 1e6,
                "peak MB of arrays": peak / 1e6,
                **in_us(call_times({"path": (finder.path, pairs)}, run.repeats)),
            }
    show(rows, "obstacles", mean=False)
    if data_folder():
        say(f"The lines are no longer stored from about {_most_stored(fewest):,} pillars.")


def _most_stored(count: int) -> int:
    while fastmap.NavMesh(*mesh_workloads.pillars(count)).num_edges:
        count += count // 10
    return count


def peers(run: Run) -> None:
    """extremitypathfinder and pynavmesh on the small maps, with their paths checked by Shapely."""
    shapely, rows = import_module("shapely"), {}
    for name in SMALL_MAPS if data_folder() else run.maps[:1]:
        workload = any_angle_workload(name, min(run.queries, PEER_QUERIES), run.size)
        mesh: Any = workload.space
        parts = shapely.union_all([shapely.Polygon(mesh.vertices[face]) for face in mesh.faces])
        ground = max(shapely.get_parts(parts), key=lambda part: part.area).simplify(0)
        workload = workload.select(shapely.intersects_xy(ground, workload.starts))
        for solver in OURS, *MESH_PEERS:
            source, build = solver.form(ground), next(iter(solver.ways.values()))
            try:
                # The peers print and warn as they go.
                with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    warm_up = build(solver.form(shapely.box(0, 0, 2, 2) - shapely.box(1, 1, 2, 2)))
                    warm_up.call(*warm_up.arguments((0.5, 1.9), (1.9, 0.5)))
                    seconds, ready = timed(partial(build, source))
                    verdicts = _audit(ready, workload, ground.buffer(1e-6))
                    each = call_times({"path": ready.calls(workload)}, run.repeats)
            except ImportError as error:
                say(f"Skipped {solver.name}: {why_missing(solver.name) or error}.")
                continue
            if solver.ours and verdicts["shortest"] < len(workload):
                raise WrongAnswer(f"{name}: fastmap's paths are {dict(verdicts)}")
            rows[f"{name}, {solver.name}"] = {
                **in_ms({"build": seconds}),
                **in_us(each),
                **{verdict: verdicts[verdict] for verdict in VERDICTS},
            }
    show(rows, "map and pathfinder", mean=False)


def _audit(ready: Ready, workload: Workload, ground: Any) -> Counter[str]:
    """A path that is too short has passed where two walls touch."""
    verdicts = Counter[str]()
    for (start, goal), length in zip(workload.pairs, workload.costs, strict=True):
        route = ready.route(ready.call(*ready.arguments(start, goal)), start)
        if route is None or len(route) == 0:
            verdicts["no path"] += 1
            continue
        line = import_module("shapely").LineString([start, *np.asarray(route), goal])
        if not ground.covers(line) or line.length < length - 1e-6:
            verdicts["through walls"] += 1
        else:
            verdicts["longer" if line.length > length + 1e-6 else "shortest"] += 1
    return verdicts
