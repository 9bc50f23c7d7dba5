"""Grids of cells in two or three dimensions."""

from collections.abc import Iterable, Sequence
from typing import Any

from numpy.typing import ArrayLike

from fastmap._base.checks import flag
from fastmap._base.facades import facade_of
from fastmap._base.types import Array, Floats, Ints, Node, Nodes
from fastmap._kernels.paths.geometry import snap
from fastmap._spaces import agents, world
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
    wrap: True, or a flag for each axis, makes opposite borders neighbours.
    fences: pairs of cells that share a side, with no way between them.
    ledges: the same, but the way from the first cell to the second stays open.
    portals: (from, to, cost), each one more one-way step between any two cells.
    origin, cell_size: in world coordinates (x, y), the outer corner of cell (0, 0) and a cell's
        width and height. Costs stay in cells.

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
        wrap: bool | Sequence[bool] = False,
        fences: Nodes = (),
        ledges: Nodes = (),
        portals: Iterable[tuple[Node, Node, float]] = (),
        origin: ArrayLike = (0, 0),
        cell_size: ArrayLike = 1,
    ) -> None:
        options = {
            "connectivity": connectivity,
            "cut_corners": cut_corners,
            "step_cost": step_cost,
            "hex": hex,
            "diagonal": diagonal,
            "wrap": wrap,
            "fences": fences,
            "ledges": ledges,
            "portals": portals,
            "origin": origin,
            "cell_size": cell_size,
        }
        self._record = GridRecord.of(costs, options)

    @property
    def shape(self) -> tuple[int, ...]:
        return self._record.shape

    @property
    def costs(self) -> Floats:
        """Each cell's cost, read-only. Walls read as inf."""
        return self._record.costs.view()

    def for_agent(self, size: int | Sequence[int], *, footprint: bool = False) -> "Grid":
        """The grid for a larger agent, which is anchored at its lowest index.

        `size` is one length, or one for each axis.
        A cell is open if the whole agent fits there, and costs the most of the cells it covers.

        With `footprint`, starts, goals and paths are still anchors, but edits, obstacles, ranges
        and sight refer to this grid's cells, and positions to the centre of the body.

        >>> Grid([[1, 1, 1], [1, 2, 0]]).for_agent(2).costs
        array([[ 2., inf, inf],
               [inf, inf, inf]])
        """
        return facade_of(Grid, agents.for_agent(self._record, size, flag("footprint", footprint)))

    def covering(self, cells: Nodes) -> Ints:
        """The anchors at which this grid's agent would overlap any of some cells.

        >>> Grid([[1, 1, 1], [1, 1, 1]]).for_agent((1, 2)).covering([(1, 1)]).tolist()
        [[1, 0], [1, 1]]
        """
        return agents.covering(self._record, cells)

    def cell_at(self, position: ArrayLike, *, clip: bool = False) -> Any:
        """The cell that holds a world position (x, y), or an array of cells for many.

        With `clip`, a position off the map gives the nearest cell of its border.

        >>> Grid([[1, 1, 1]], origin=(100, 0), cell_size=16).cell_at((140, 5))
        (0, 2)
        """
        return world.cell_at(self._record, position, clip)

    def position_of(self, cells: Nodes) -> Floats:
        """The world position (x, y) of a cell's centre, or an array of them for many or a path."""
        return world.position_of(self._record, cells)

    def line_of_sight(self, a: Nodes, b: Nodes) -> Any:
        """Whether the straight line between two cells' centres is clear.

        Walls, fences and corners count as in `smooth`; costs and ledges do not. Either argument may
        be many cells, which gives a boolean array.

        >>> Grid([[1, 1, 0, 1]]).line_of_sight((0, 0), [(0, 1), (0, 2), (0, 3)])
        array([ True, False, False])
        """
        return world.line_of_sight(self._record, a, b)

    def snap(self, cell: Node) -> tuple[int, ...] | None:
        """The open cell nearest in a straight line to one that may lie outside the grid.

        Of equals it is the first in row-major order. None if no cell is open.

        >>> Grid([[1, 0, 0, 1]]).snap((5, 2))
        (0, 3)
        """
        return snap(self._record.network, self._record.cell(cell, may_lie_outside=True))

    def smooth(self, path: Nodes) -> Array:
        """Few of a path's cells, joined by clear straight lines that cost no more than the path.

        A line costs the integral of cell cost along it, and grazes a corner only where a step
        could. It keeps to the `avoid` and `extra_costs` of the query that found the path. Both ends
        of a portal, or of a step across a wrapped border, are kept. A large agent's whole body
        stays clear of walls and fences.
        Hex grids and illegal paths are refused.
        """
        return smooth(self._record, path)


def grid_record(grid: Grid) -> GridRecord:
    return grid._record
