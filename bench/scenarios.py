"""Checks every row of every 2-D scenario by all four methods, and sampled rows of the voxel ones.

The wc3 maps are left out, since their recorded lengths are not their true distances.
Exits with status 1 if any length is wrong.
"""

import sys
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import fastmap
from bench import generated
from bench.audit import verdicts
from bench.memory import peak_bytes
from bench.options import parser_for, positive
from bench.report import Scorecard, describe_run, say, show
from bench.timing import timed
from bench.workloads import (
    Workload,
    cost_of,
    data_folder,
    grid_workload,
    map_names,
    public_maps,
    random_workload,
    scenario_workload,
)

METHODS = ("astar", "subgoals", "hierarchy", "labels")
BATCH = 1000  # paths held at once
VOXEL_GB = 8


def wrong_rows(workload: Workload, finder: fastmap.PathFinder) -> int:
    """The rows whose path is illegal, or whose steps or `cost` differ from the recorded length."""
    wrong = 0
    for first in range(0, len(workload), BATCH):
        part = workload.select(slice(first, first + BATCH))
        paths = finder.paths(part.starts, part.goals, workers=-1)
        claimed = [cost_of(path) for path in paths]
        wrong += int(((verdicts(part, paths) != "optimal") | ~part.matches(claimed)).sum())
    return wrong


def voxel_row(file: Path | None, count: int, size: int) -> dict[str, float]:
    """Runs in a process of its own, so that the peak is that of this map alone."""
    if file:
        workload = scenario_workload(file).sample(count)
    else:
        workload = random_workload("voxels", fastmap.Grid(generated.voxels(size // 8)), count)
    seconds, finder = timed(partial(fastmap.PathFinder, workload.space))
    return {
        "open cells": workload.space.num_nodes,
        "rows": len(workload),
        "wrong": wrong_rows(workload, finder),
        "build, s": seconds,
        "finder, GB": finder.nbytes / 1e9,
        "peak, GB": peak_bytes() / 1e9,
    }


def check_grids(names: Sequence[str], count: int | None, size: int, card: Scorecard) -> int:
    rows = {}
    for name in names:
        print(f"checking {name}", file=sys.stderr)
        workload = grid_workload(name, count, size)
        finders = (fastmap.PathFinder(workload.space, method=method) for method in METHODS)
        wrong = {f"wrong, {finder.method}": wrong_rows(workload, finder) for finder in finders}
        rows[name] = {"rows": len(workload), **wrong}
    totals = {column: sum(row[column] for row in rows.values()) for column in rows[names[0]]}
    say("## Grids")
    show({**rows, "**all**": totals}, mean=False)
    total = sum(totals.values()) - totals["rows"]
    card.at_most(f"wrong answers to {totals['rows']:,} rows, by four methods", total, 0)
    return total


def check_voxels(files: Mapping[str, Path | None], count: int, size: int, card: Scorecard) -> int:
    rows = {}
    for name, file in files.items():
        print(f"checking {name}", file=sys.stderr)
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            rows[name] = process.submit(voxel_row, file, count, size).result()
        card.at_most(f"{name}: wrong answers", rows[name]["wrong"], 0)
        card.at_most(f"{name}: peak memory, GB", rows[name]["peak, GB"], VOXEL_GB)
    say("## Voxels, by the default finder")
    show(rows, mean=False)
    return int(sum(row["wrong"] for row in rows.values()))


def main(argv: Sequence[str] | None = None) -> int:
    parser = parser_for("scenarios", __doc__, None)
    parser.add_argument("--voxel-rows", type=positive, default=200, help="(default: 200)")
    options = parser.parse_args(argv)

    grids = map_names()
    voxels: dict[str, Path | None] = {"voxels": None}
    if folder := data_folder():
        grids = [name for name, file in public_maps(folder).items() if file.parent.name != "wc3"]
        voxels = {file.stem: file for file in sorted(folder.glob("voxel/*/*.3dmap"))}
    if options.maps:
        grids = [name for name in options.maps if name not in voxels]
        voxels = {name: file for name, file in voxels.items() if name in options.maps}
    if not grids and not voxels:
        parser.error(f"{folder} holds no grid/*/*.map and no voxel/*/*.3dmap")

    describe_run()
    card = Scorecard()
    wrong = check_grids(grids, options.queries, options.size, card) if grids else 0
    wrong += check_voxels(voxels, options.voxel_rows, options.size, card) if voxels else 0
    card.show()
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
