"""Places in a picture for the nodes of a graph, which has no coordinates of its own."""

import math
from itertools import islice

import numpy as np

from fastmap._base.types import Floats
from fastmap._heuristics.undirected import Undirected
from fastmap._spaces.space import SpaceRecord

PIVOTS = 12


def layout(graph: SpaceRecord) -> Floats:
    """Multidimensional scaling from the distances to some pivots, with components side by side.

    FastMap's own first two coordinates would flatten a ring into a line.
    """
    if graph.size == 0:
        return np.empty((0, 2))
    undirected = Undirected.of(graph)
    components, sizes = undirected.components, np.bincount(undirected.components)
    distances = np.array(list(islice(undirected.pivots(np.random.default_rng(0)), PIVOTS)))
    squares = (distances / (distances.max() or 1)) ** 2
    squares -= squares.mean(axis=0)
    for row in squares:
        row -= (np.bincount(components, row) / sizes)[components]
    axes = np.linalg.eigh(squares @ squares.T)[1][:, :-3:-1]
    points = np.zeros((graph.size, 2))
    points[:, : axes.shape[1]] = squares.T @ axes

    # Each component fills a square whose area is its number of nodes.
    radii = np.zeros(len(sizes))
    np.maximum.at(radii, components, abs(points).max(axis=1))
    sides = np.sqrt(sizes)
    points *= (0.45 * sides / np.where(radii > 0, radii, 1))[components, np.newaxis]
    placed: Floats = points + _packed(sides)[components]
    return placed


def _packed(sides: Floats) -> Floats:
    """The centres of squares packed in rows, largest first."""
    width = 1.2 * math.sqrt((sides**2).sum())
    centres = np.empty((len(sides), 2))
    left, top, height = 0.0, 0.0, sides.max()
    for index in np.argsort(-sides, kind="stable"):
        side = sides[index]
        if left + side > width:
            left, top, height = 0.0, top - height, side
        centres[index] = left + side / 2, top - height / 2
        left += side
    return centres
