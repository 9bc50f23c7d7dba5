"""Between a user's world positions and a grid's cells."""

import numpy as np
from numpy.typing import ArrayLike

from fastmap._base.checks import real_array
from fastmap._base.types import Floats, Ints, Nodes
from fastmap._spaces.grid_record import GridRecord


def cell_at(grid: GridRecord, position: ArrayLike) -> tuple[int, ...] | Ints:
    _require_plane(grid, "cell_at")
    given = real_array("position", position)
    if given.shape != (0,) and (given.ndim not in (1, 2) or given.shape[-1] != 2):
        raise ValueError(f"a position is (x, y), and many have shape (n, 2), not {given.shape}")
    positions = given.reshape(-1, 2)
    cells = grid.setting.frame.cells(positions, grid.movement)
    with np.errstate(invalid="ignore"):
        cells = np.where(grid.movement.wrap, cells % grid.shape, cells)
    inside = ((cells >= 0) & (cells < grid.shape)).all(axis=1)
    if not inside.all():
        frame = grid.setting.frame
        raise IndexError(
            f"position {tuple(positions[inside.argmin()].tolist())} is off the map, which has "
            f"{grid.shape[1]} columns and {grid.shape[0]} rows of size {frame.cell_size} "
            f"from {frame.origin}; positions are (x, y)"
        )
    found = cells.astype(np.int32)
    return tuple(found[0].tolist()) if given.shape == (2,) else found


def position_of(grid: GridRecord, cells: Nodes) -> Floats:
    _require_plane(grid, "position_of")
    places = grid.places(cells)
    positions = grid.setting.frame.positions(places, grid.movement)
    return positions[0] if len(places) == 1 and np.shape(cells) == (2,) else positions


def _require_plane(grid: GridRecord, name: str) -> None:
    if grid.movement.ndim != 2:
        raise ValueError(f"{name} needs a 2-D grid")
