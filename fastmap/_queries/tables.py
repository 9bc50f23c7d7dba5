"""The distances between all of some sources and targets."""

from collections.abc import Callable
from functools import partial

import numpy as np

from fastmap._base.threads import run_all
from fastmap._base.types import Floats, Ints
from fastmap._kernels.graph.adjacency import Adjacency
from fastmap._kernels.methods.ch_searcher import HierarchySearcher
from fastmap._kernels.methods.many_to_many import fill_rows, hubs_of_targets
from fastmap._kernels.search.network import shortest_tree
from fastmap._methods.plan import Plan
from fastmap._queries.batches import chunks
from fastmap._spaces import adjacency

Filler = Callable[[Ints, Floats], None]  # takes some sources, and their rows


def distance_table(plan: Plan, sources: Ints, targets: Ints, workers: int) -> Floats:
    table = np.full((len(sources), len(targets)), np.inf)
    if table.size == 0:
        return table
    fill: Filler
    if _searches_pay(plan, sources, targets):
        fill = partial(_by_searches, plan, targets)
    elif searcher := plan.method.hub_searcher(plan.router.searcher):
        fill = partial(fill_rows, searcher, _buckets(searcher, targets), targets)
    elif not plan.space.knows_its_arcs:  # so no tree can be grown
        fill = partial(_by_searches, plan, targets)
    else:
        fill = partial(_by_trees, plan, plan.space.network.nodes_at(targets))
    shares = chunks(len(sources), workers) if workers > 1 else [slice(None)]
    run_all([partial(fill, sources[rows], table[rows]) for rows in shares], workers)
    return table


def _by_searches(plan: Plan, targets: Ints, sources: Ints, table: Floats) -> None:
    for row in range(len(sources)):
        table[row] = plan.router.distances(sources[row : row + 1].repeat(len(targets), 0), targets)


def _by_trees(plan: Plan, nodes: Ints, sources: Ints, table: Floats) -> None:
    network = plan.space.network
    for row, source in enumerate(network.nodes_at(sources)):
        if source >= 0:
            tree = shortest_tree(network, np.array([source], np.int32))
            table[row] = np.where(nodes >= 0, tree[nodes], np.inf)


def _buckets(searcher: HierarchySearcher, targets: Ints) -> Adjacency:
    """Arcs from each hub to the columns of the targets that have it."""
    first, hubs, distances = hubs_of_targets(searcher, targets)
    columns = np.repeat(np.arange(len(targets), dtype=np.int32), np.diff(first))
    order = np.argsort(hubs, kind="stable")
    offsets = adjacency.offsets(hubs[order], int(hubs.max(initial=0)) + 1)
    return Adjacency(offsets, columns[order], distances[order], len(targets))


def _searches_pay(plan: Plan, sources: Ints, targets: Ints) -> bool:
    """Whether a search for each target costs less than a whole row, judging by a few of them."""
    count = min(16, len(sources) * len(targets) // 16)
    if count == 0:
        return True
    # An arc costs a search about twice what it costs a tree, and starting one costs about 100.
    max_effort = count * (plan.method.row_effort // len(targets) - 100) // 2
    if max_effort <= 0:
        return False
    rng = np.random.default_rng(0)
    pairs = rng.choice(sources, count), rng.choice(targets, count)
    return plan.router.measure(*pairs, max_effort)[1] <= max_effort
