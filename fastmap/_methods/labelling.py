"""Building hub labels, in rounds that each cover about half of the pairs that are left.

A pair of nodes is *covered* once their labels share a hub on a shortest path between them. A hub's
*tree* holds its shortest paths to the nodes with which it is not yet covered, and each of those
nodes gets an entry for the hub.

A round grows a sample of trees, takes for hubs the nodes that lie on most of their paths, and grows
those hubs' trees. No tree of a round waits for another, so threads share them, and the entries
that this makes redundant are then removed. The result does not depend on the number of threads.
"""

import math
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from fastmap._base.threads import own_workers, run_all
from fastmap._base.types import Ints, Report
from fastmap._kernels.graph.adjacency import Adjacency
from fastmap._kernels.methods.labels_build import (
    Forest,
    Grower,
    best_hubs,
    grow_forest,
    no_labels,
    thinned,
    with_entries,
)
from fastmap._kernels.methods.labels_searcher import Labels
from fastmap._spaces import adjacency

SAMPLE = 8  # a round's sample holds as many nodes as this many whole trees
COVERED = 0.5  # the share of the sample's paths that a round's hubs lie on
SMALL_TREE = 3  # once trees have this few nodes, the order of the hubs hardly matters
PARTS = 2  # a round's roots are split this way, whatever the number of threads
MANY_NODES = 1000  # enough to label on two threads
NO_POSITIONS = np.empty(0, np.int32)


@dataclass
class Side:
    """The labels that trees over one direction of a graph have given so far."""

    graph: Adjacency
    entries: Adjacency
    positions: Ints = field(default_factory=lambda: NO_POSITIONS)
    tree_nodes: list[Ints] = field(default_factory=lambda: [np.empty((0, 2), np.int32)])

    def add(self, forest: Forest, first_hub: int) -> None:
        self.entries, self.positions = with_entries(
            self.entries, self.positions, forest, first_hub, len(self.positions)
        )
        self.tree_nodes.append(np.column_stack([forest.trees.heads, forest.parent_offsets]))

    def labels(self) -> Labels:
        return Labels(self.entries, self.positions, np.concatenate(self.tree_nodes))


class TooLarge(Exception):
    def __init__(self, entries: float) -> None:
        self.entries = entries  # about how many each direction would have


def build_labels(
    graph: Adjacency, directed: bool, nodes: Ints, limit: int, report: Report
) -> tuple[Labels, Labels]:
    """The labels that lead to hubs and from them, of up to about `limit` entries each.

    The graph's arcs lie among `nodes`.
    """
    graphs = [graph, adjacency.reverse(graph)] if directed else [graph]
    work = Labelling([Side(each, no_labels(graph.size)) for each in graphs], len(nodes))
    rng = np.random.default_rng(0)
    left = rng.permutation(nodes)
    is_hub = np.zeros(graph.size, bool)
    while len(left):
        sample = work.grow(0, left, SAMPLE * len(nodes))
        tree_size = sample.trees.arc_count / sample.trees.size
        hubs = best_hubs(sample, COVERED)
        hubs = hubs[~is_hub[hubs]]
        if tree_size <= SMALL_TREE or len(hubs) == 0:
            hubs = np.r_[hubs, left[~np.isin(left, hubs)]]
        # Predict the final size. A round is left for each halving of the trees, and as measured
        # those add on average a quarter as many entries as this one.
        entries = max(len(side.positions) for side in work.sides)
        expected = entries + len(hubs) * tree_size * math.log2(tree_size + 1) / 4
        if expected > limit or not work.add_hubs(hubs, len(nodes) - len(left), 2 * limit):
            raise TooLarge(max(expected, limit))
        is_hub[hubs] = True
        left = rng.permutation(left[~is_hub[left]])
        report(len(hubs))
    entering = work.sides[0].labels()
    return work.sides[1].labels() if directed else entering, entering


class Labelling:
    """Side 0 has the trees that lead away from hubs. Side -1 has those that lead to them."""

    def __init__(self, sides: list[Side], size: int) -> None:
        self.sides, self.growers = sides, [Grower() for _ in range(PARTS)]
        self._workers = own_workers(size >= MANY_NODES)
        self._size = sides[0].graph.size

    def grow(self, side: int, roots: Ints, limit: int) -> Forest:
        """The roots' trees in order, leaving out later ones once there are about `limit` nodes."""
        own, other = self.sides[side], self.sides[-1 - side]
        tasks = [
            partial(grow_forest, own.graph, part, other.entries, own.entries, work, limit // PARTS)
            for part, work in zip(np.array_split(roots, PARTS), self.growers, strict=True)
        ]
        firsts, *columns = zip(*run_all(tasks, self._workers), strict=True)
        first = np.concatenate([[0], *map(np.diff, firsts)]).cumsum().astype(np.uint32)
        nodes, distances, parent_offsets = map(np.concatenate, columns)
        return Forest(first, nodes, distances, parent_offsets, self._size)

    def add_hubs(self, hubs: Ints, first_hub: int, limit: int) -> bool:
        """Add the hubs' entries. False if their trees have more than `limit` nodes."""
        forests = [self.grow(side, hubs, limit) for side in range(len(self.sides))]
        if any(forest.trees.size < len(hubs) for forest in forests):
            return False
        fresh = [with_entries(no_labels(self._size), NO_POSITIONS, f, 0, 0)[0] for f in forests]

        def add(side: int) -> None:
            kept = thinned(forests[side], fresh[-1 - side], fresh[side], self.growers[side])
            self.sides[side].add(kept, first_hub)

        run_all([partial(add, side) for side in range(len(self.sides))], self._workers)
        return True
