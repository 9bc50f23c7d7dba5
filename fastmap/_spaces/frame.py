"""Where a 2-D grid's cells lie in a game's world."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fastmap._base.checks import real_array
from fastmap._base.state import LARGEST, Field, State
from fastmap._base.types import Array, Floats, Ints
from fastmap._spaces.movement import Movement

OPTIONS = ("origin", "cell_size")
HEX_PITCH = 0.75  # lines of hexagons overlap by a quarter


@dataclass(frozen=True)
class Frame:
    """Both are (x, y), and x runs along a row."""

    origin: tuple[float, float] = (0.0, 0.0)  # the outer corner of the box round cell (0, 0)
    cell_size: tuple[float, float] = (1.0, 1.0)

    @classmethod
    def of(cls, ndim: int, origin: Any = (0, 0), cell_size: Any = 1) -> "Frame":
        """From the options of `Grid`."""
        corner, size = real_array("origin", origin), real_array("cell_size", cell_size)
        if corner.shape != (2,) or not np.isfinite(corner).all():
            raise ValueError(f"origin must be a finite (x, y), not {origin!r}")
        if size.shape not in ((), (2,)) or not (np.isfinite(size) & (size != 0)).all():
            raise ValueError(
                f"cell_size must be one number or (width, height), finite and not 0, "
                f"not {cell_size!r}"
            )
        (x, y), (width, height) = map(float, corner), map(float, np.broadcast_to(size, 2))
        frame = cls((x, y), (width, height))
        if ndim != 2 and frame != cls():
            raise ValueError("origin and cell_size need a 2-D grid")
        return frame

    def positions(self, cells: Ints, movement: Movement) -> Floats:
        """The centres of some cells."""
        positions: Floats = (_centres(cells, movement)[:, ::-1] + 0.5) * self.cell_size
        return positions + self.origin

    def cells(self, positions: Array, movement: Movement) -> Floats:
        """The indices that hold some positions, which may lie off the grid or not be finite."""
        with np.errstate(over="ignore", invalid="ignore"):
            points = ((positions - np.array(self.origin)) / self.cell_size)[:, ::-1]
            return _nearest_hexes(points - 0.5, movement) if movement.hex else np.floor(points)

    def describe(self) -> State:
        return {"origin": list(self.origin), "cell_size": list(self.cell_size)}

    @staticmethod
    def check(frame: Field) -> None:
        frame.only(*OPTIONS)
        for name in OPTIONS:
            for number in frame[name].items():
                number.real(-LARGEST)


def _stagger(lines: Array, movement: Movement) -> Floats:
    """How far along some lines of hexagons lie, compared with the first."""
    stagger: Floats = lines % 2 * (0.5 - movement.hex_shift)
    return stagger


def _centres(cells: Array, movement: Movement) -> Floats:
    """In cell sizes from that of cell (0, 0), in the order of the axes."""
    centres = cells.astype(np.float64)
    if movement.hex:
        centres[:, 1 - movement.hex_axis] += _stagger(cells[:, movement.hex_axis], movement)
        centres[:, movement.hex_axis] *= HEX_PITCH
    return centres


def _nearest_hexes(points: Floats, movement: Movement) -> Floats:
    """A regular hexagon holds the points nearest its centre, which is on one of two lines."""
    axis = movement.hex_axis
    across, along = points[:, axis] / HEX_PITCH, points[:, 1 - axis]
    lines = np.floor(across) + np.array([[0], [1]])
    steps = np.floor(along - _stagger(lines, movement) + 0.5)
    gaps = np.hypot((lines - across) * math.sqrt(3) / 2, steps + _stagger(lines, movement) - along)
    line, step = (np.where(gaps[1] <= gaps[0], both[1], both[0]) for both in (lines, steps))
    return np.column_stack([step, line] if axis else [line, step])
