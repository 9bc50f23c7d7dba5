"""Grids of cells in two or three dimensions."""

import numpy as np
from numpy.typing import ArrayLike

from fastmap._base.checks import whole_number
from fastmap._base.faces import face_of
from fastmap._base.types import Array, Floats, Nodes
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.smooth import smooth
from fastmap._spaces.space import Space


class Grid(Space):
    """A 2-D or 3-D array of cell costs, in which 0, False and inf are walls.

    connectivity: 4 or 8 (the default) in 2-D; 6, 18 or 26 (the default) in 3-D.
    cut_corners: a diagonal step needs all the other cells of its bounding box open ("never"),
        one of them ("one-open") or none ("always").
    step_cost: a step costs its length times the "mean" of both cells, or the cell it "enter"s.
    hex: "odd-r", "even-r", "odd-q" or "even-q", for hexagons in offset coordinates.
    diagonal: the length of a diagonal step on an 8-connected grid, from 1 to 2. None is sqrt(2).

    >>> Grid([[1, 0], [1, 3]], connectivity=4)
    <Grid 2x2, 4-connected, 3 open cells>
    """

    _record: GridRecord

    def __init__(
        self,
        costs: ArrayLike,
        *,
        connectivity: int | None = None,
        cut_corners: str = "never",
        step_cost: str = "mean",
        hex: str | None = None,
        diagonal: float | None = None,
    ) -> None:
        options = {
            "connectivity": connectivity,
            "cut_corners": cut_corners,
            "step_cost": step_cost,
            "hex": hex,
            "diagonal": diagonal,
        }
        self._record = GridRecord.of(costs, options)

    @property
    def shape(self) -> tuple[int, ...]:
        return self._record.shape

    @property
    def costs(self) -> Floats:
        """Each cell's cost, read-only. Walls read as inf."""
        return self._record.costs.view()

    def for_agent(self, size: int) -> "Grid":
        """The grid for a square or cubic agent that is anchored at its lowest index.

        A cell is open if the whole agent fits there, and costs the most of the cells it covers.

        >>> Grid([[1, 1, 1], [1, 2, 0]]).for_agent(2).costs
        array([[ 2., inf, inf],
               [inf, inf, inf]])
        """
        size = min(whole_number("size", size, 1), max(self.shape) + 1)
        if self._record.movement.hex:
            raise ValueError("for_agent does not apply to a hex grid, which has no square agents")
        costs = self._record.network.costs()
        for axis in range(costs.ndim):
            lines, covered = np.moveaxis(costs, axis, 0), 1
            while covered < size:
                shift = min(covered, size - covered)
                lines[:-shift] = np.maximum(lines[:-shift], lines[shift:])
                lines[-shift:] = np.inf
                covered += shift
        return face_of(Grid, self._record.with_costs(costs))

    def smooth(self, path: Nodes) -> Array:
        """Few of a path's cells, joined by clear straight lines that cost no more than the path.

        A line costs the integral of cell cost along it, and grazes a corner only where a step
        could. Hex grids and illegal paths are refused.
        """
        return smooth(self._record, path)


def grid_record(grid: Grid) -> GridRecord:
    return grid._record
