"""Many queries at once, in chunks that threads share."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np

from fastmap._base.progress import ignore
from fastmap._base.threads import run_all
from fastmap._base.types import Floats, Ints, Report
from fastmap._kernels.trees import shortest_tree
from fastmap._methods.plan import Plan
from fastmap._spaces.grid_record import GridRecord

T = TypeVar("T")

LARGEST_CHUNK = 4096


def chunks(count: int, parts: int) -> list[slice]:
    """Slices that shrink towards the end, so that `parts` workers finish together."""
    slices, start = [], 0
    while start < count:
        size = min(max((count - start) // (2 * parts), count // (64 * parts), 1), LARGEST_CHUNK)
        slices.append(slice(start, start + size))
        start += size
    return slices


def in_chunks(
    answer: Callable[[Ints, Ints], T], starts: Ints, goals: Ints, workers: int, report: Report
) -> list[T]:
    if workers == 1 and report is ignore:
        return [answer(starts, goals)]

    def task(chunk: slice) -> T:
        result = answer(starts[chunk], goals[chunk])
        report(len(starts[chunk]))
        return result

    return run_all([partial(task, chunk) for chunk in chunks(len(starts), workers)], workers)


def distance_table(plan: Plan, sources: Ints, targets: Ints, workers: int) -> Floats:
    table = np.full((len(sources), len(targets)), np.inf)
    if table.size == 0:
        return table
    router, network = plan.router, plan.space.network
    nodes = network.nodes_at(targets)

    def by_searches(rows: slice) -> None:
        for row in range(len(sources))[rows]:
            table[row] = router.distances(sources[row : row + 1].repeat(len(nodes), 0), targets)

    def by_trees(rows: slice) -> None:
        for row, source in enumerate(network.nodes_at(sources[rows]), rows.start):
            if source >= 0:
                tree = shortest_tree(network, np.array([source], np.int32))
                table[row] = np.where(nodes >= 0, tree[nodes], np.inf)

    fill = by_trees if _trees_pay(plan, sources, targets) else by_searches
    run_all([partial(fill, rows) for rows in chunks(len(sources), workers)], workers)
    return table


def _trees_pay(plan: Plan, sources: Ints, targets: Ints) -> bool:
    """Whether one Dijkstra tree costs less than a row of searches, judging by a few of them."""
    count = min(16, len(sources) * len(targets) // 16)
    if count == 0:
        return False
    rng = np.random.default_rng(0)
    space = plan.space
    # Counting a grid's arcs would take a pass over it.
    arcs = (
        space.size * space.movement.connectivity
        if isinstance(space, GridRecord)
        else space.arc_count
    )
    # An arc costs a search about twice what it costs a tree, and starting one costs about 100.
    allowance = count * (arcs // len(targets) - 100) // 2
    _, effort = plan.router.measure(
        rng.choice(sources, count), rng.choice(targets, count), allowance
    )
    return effort > allowance
