"""Extending the rows of some nodes to all the others."""

from functools import partial

import numpy as np

from fastmap._base.state import INT32_MAX
from fastmap._base.threads import own_workers, run_all
from fastmap._base.types import Ints
from fastmap._heuristics.table import Table, aligned_rows, arrange, row_width
from fastmap._kernels.graph.adjacency import Adjacency
from fastmap._kernels.search.network import shortest_tree
from fastmap._spaces.space import SpaceRecord

MANY_NODES = 5000  # enough to grow their trees on two threads


def extend(table: Table, places: Ints, space: SpaceRecord) -> Table:
    """A table with a row for every node of a space, from one with rows for only some `places`.

    In each dimension a node gets the minimum, over those places, of the place's value plus the
    distance to it. No dimension then differs between two nodes by more than their distance, so each
    is admissible by itself. Their sums might not be, so each dimension becomes its own group.
    """
    arcs, sources = space.undirected(), space.network.numbers(places)
    with np.errstate(over="ignore"):
        in_units = Adjacency(arcs.first, arcs.heads, arcs.weights / table.unit)
    old = [dimension for group in arrange(table.sizes)[0] for dimension in group]
    sizes = (1,) * len(old)
    dimensions, joins = arrange(sizes)
    rows = aligned_rows(space.size, row_width(joins))

    def fill(dimension: int, new: int) -> None:
        values = table.rows[:, dimension].clip(0).astype(np.float64)
        distances = shortest_tree(in_units, sources, values=values)
        rows[:, new] = np.where(distances < np.inf, np.minimum(distances, INT32_MAX), 0)

    jobs = [partial(fill, one, new) for one, (new,) in zip(old, dimensions, strict=True)]
    run_all(jobs, own_workers(space.size >= MANY_NODES))
    return Table(rows, sizes, table.unit, table.margin + table.unit)
