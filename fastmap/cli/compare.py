"""`compare`: the paper's experiment, in which heuristics of equal size answer the same queries."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial

import numpy as np

from fastmap import Grid, Heuristic, PathFinder, differential, embed, maximum, octile, plot, zero
from fastmap._base.checks import check_dims
from fastmap._base.facades import record_of
from fastmap._base.types import Array
from fastmap._spaces.space import Space
from fastmap.cli.figures import panels
from fastmap.cli.inputs import open_map, show_progress
from fastmap.cli.output import Result, listing, table
from fastmap.cli.timed import answer_all, timed

PAPER_METHOD, PAPER_DIMS = "astar", 10
MAX_QUERIES = 10**7


def compare(args: Namespace) -> Result:
    """Run the paper's experiment: OCT, DH, FM, FM+DH and the default on random queries."""
    method, dims, seed = args.method or PAPER_METHOD, args.dims or PAPER_DIMS, args.seed or 0
    if check_dims("--dims", dims) < 2:
        raise ValueError("--dims must be at least 2, for FM+DH to have one of each")
    if args.queries > MAX_QUERIES:
        raise ValueError(f"--queries must be at most {MAX_QUERIES:,}, not {args.queries:,}")
    space, _ = open_map(args, rebuilds=True)
    starts, goals = _random_pairs(space, args.queries, seed)

    def build(make: Callable[[], Heuristic | None]) -> PathFinder:
        progress = show_progress()
        return PathFinder(space, make(), method=method, dims=dims, seed=seed, progress=progress)

    finders, runs = {}, []
    for name, make in _heuristic_makers(space, dims, seed).items():
        finder, seconds = timed(partial(build, make))
        answers = answer_all(finder, starts, goals, name)
        runs.append((name, record_of(finder).heuristic.name, seconds, answers))
        if args.plot:  # otherwise each is freed, since a finder may be large
            finders[name] = finder

    found = np.flatnonzero(np.isfinite(runs[0][-1].costs))
    if not len(found):
        raise ValueError(f"none of the {len(starts)} random pairs has a path; raise --queries")
    expanded = np.array([answers.expanded[found] for *_, answers in runs])
    rows = [
        {"name": name, "heuristic": heuristic, **_statistics(counts, expanded.min(axis=0))}
        | {"query_microseconds": answers.microseconds_each, "build_seconds": seconds}
        for (name, heuristic, seconds, answers), counts in zip(runs, expanded, strict=True)
    ]
    if args.plot:
        typical = found[np.argsort(expanded[0], kind="stable")[len(found) // 2]]
        with panels(args.plot, len(finders), space) as axes:
            for ax, (name, shown) in zip(axes, finders.items(), strict=True):
                plot.expansions(shown, starts[typical], goals[typical], ax)
                ax.set_title(f"{name}\n{ax.get_title()}", fontsize="medium")
    settings = {"method": finder.method, "dims": dims, "seed": seed}
    summary = {"queries": len(starts), "unreachable": len(starts) - len(found), **settings}
    lines = [*listing(summary), "", *table(rows, left=["name"])]
    return Result({**summary, "heuristics": rows}, lines)


def _heuristic_makers(
    space: Space, dims: int, seed: int
) -> dict[str, Callable[[], Heuristic | None]]:
    fm = partial(embed, space, seed=seed, progress=show_progress())
    dh = partial(differential, space, seed=seed, progress=show_progress())
    name, baseline = ("OCT", octile(space)) if isinstance(space, Grid) else ("ZERO", zero(space))
    return {
        name: lambda: baseline,
        "DH": lambda: dh(dims),
        "FM": lambda: fm(dims),
        "FM+DH": lambda: maximum(fm(dims - dims // 2), dh(dims // 2)),
        "default": lambda: None,
    }


def _random_pairs(space: Space, count: int, seed: int) -> tuple[Array, Array]:
    """Pairs of different nodes in one component, since the others need no search."""
    components, _ = record_of(space).components
    sizes = np.bincount(components)
    members = np.argsort(components, kind="stable")
    candidates = np.flatnonzero(sizes[components[members]] > 1)
    if not len(candidates):
        raise ValueError(f"there is nothing to compare: no two nodes of {space!r} are joined")
    rng = np.random.default_rng(seed)
    starts = rng.choice(candidates, count)
    home = components[members[starts]]
    first, size = (np.cumsum(sizes) - sizes)[home], sizes[home]
    goals = first + (starts - first + rng.integers(1, size)) % size
    return space.nodes[members[starts]], space.nodes[members[goals]]


def _statistics(expanded: Array, fewest: Array) -> dict[str, float]:
    median = float(np.median(expanded))
    return {
        "median_expanded": median,
        "mad": float(np.median(abs(expanded - median))),
        "mean_expanded": round(float(expanded.mean()), 1),
        "wins": int((expanded == fewest).sum()),
    }
