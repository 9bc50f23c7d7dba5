"""The boundary of path smoothing, which explains what its kernel refuses."""

from itertools import pairwise

import numpy as np

from fastmap._base.types import Array, Ints, Nodes
from fastmap._kernels.path import Path
from fastmap._kernels.smoothing import smooth_cells
from fastmap._spaces.grid_record import GridRecord


def smooth(grid: GridRecord, path: Nodes) -> Array:
    if grid.movement.hex:
        raise ValueError("smooth does not apply to a hex grid; path.waypoints gives its turns")
    trusted = type(path) is Path and path.nodes.shape[1:] == (grid.movement.ndim,)
    cells = path.nodes if trusted else grid.places(path)
    if (kept := smooth_cells(grid.network, cells)) is None:
        raise ValueError(_fault(grid, grid.places(cells)))
    return kept


def _fault(grid: GridRecord, cells: Ints) -> str:
    if len(cells) == 0:
        return "a path has at least one cell"
    listed, movement = list(map(tuple, cells.tolist())), grid.movement
    walls = grid.network.nodes_at(cells) < 0
    if walls.any():
        return f"the path crosses a wall at {listed[walls.argmax()]}"
    a, b = next(
        pair
        for pair in pairwise(listed)
        if smooth_cells(grid.network, np.array(pair, np.int32)) is None
    )
    gaps = abs(np.subtract(b, a))
    if gaps.max() == 1 and gaps.sum() <= movement.axes:
        cause = f"cuts a corner that cut_corners={movement.cut_corners!r} forbids"
    else:
        cause = f"is not a step of a {movement.connectivity}-connected grid"
    return f"going from {a} to {b} {cause}"
