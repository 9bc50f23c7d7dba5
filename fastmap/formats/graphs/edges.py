"""Edges between numbered nodes, and their directions."""

from array import array
from collections import defaultdict
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Edges(NamedTuple):
    """Each edge's two ends and its weight."""

    tails: NDArray[np.int64]
    heads: NDArray[np.int64]
    weights: NDArray[np.float64]

    def mirrored(self, two_way: NDArray[np.bool_] | slice = slice(None)) -> "Edges":
        """The arcs, with the reverse of each two-way one added: by default, of all."""
        tails, heads, weights = self
        return Edges(
            np.concatenate([tails, heads[two_way]]),
            np.concatenate([heads, tails[two_way]]),
            np.concatenate([weights, weights[two_way]]),
        )

    def weights_both_ways(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """For each arc, the lightest weight its way and the other way (NaN if there is no arc)."""
        tails, heads, weights = self
        size = int(max(tails.max(initial=0), heads.max(initial=0))) + 1
        pairs, pair_of_arc = np.unique(tails * size + heads, return_inverse=True)
        lightest = np.full(len(pairs), np.inf)
        np.minimum.at(lightest, pair_of_arc, weights)
        reverses = pairs % size * size + pairs // size
        position = np.minimum(np.searchsorted(pairs, reverses), len(pairs) - 1)
        back = np.where(pairs[position] == reverses, lightest[position], np.nan)
        return lightest[pair_of_arc], back[pair_of_arc]


class EdgeCollector:
    """Edges as a file lists them by id. `index` numbers the nodes as they appear.

    Readers append to the arrays themselves, which saves a call per edge.
    """

    def __init__(self) -> None:
        self.index: defaultdict[str, int] = defaultdict(count().__next__)
        self.ends, self.lines, self.one_way = array("q"), array("q"), array("b")

    def edges(self, weights: NDArray[np.float64]) -> Edges:
        """The edges so far, with these weights."""
        tails, heads = np.array(self.ends, np.int64).reshape(-1, 2).T
        return Edges(tails, heads, weights)

    def as_marked(self, edges: Edges) -> tuple[Edges, bool]:
        """The edges as `one_way` directs them, and whether that makes the graph directed."""
        one_way = np.array(self.one_way, np.bool_)
        return (edges.mirrored(~one_way), True) if one_way.any() else (edges, False)

    def line_of_node(self, node: int) -> int:
        """The line of the first edge at this node."""
        return self.lines[self.ends.index(node) // 2]
