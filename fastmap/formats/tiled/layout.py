"""Where a Tiled map's cells lie among its pixels, for each orientation."""

import re
from dataclasses import replace

import numpy as np

from fastmap._base.types import Array, Floats
from fastmap._spaces.frame import Frame, spans_plane
from fastmap._spaces.movement import Movement
from fastmap.formats.common.cells import check_shape
from fastmap.formats.common.entries import Entry
from fastmap.formats.common.problems import LineError, quote
from fastmap.formats.tiled.layers import Extent

_DIAMONDS = (0.5, 0.5, -0.5, 0.5)
_SQUARES = Movement.of(2)


class Layout:
    """The grid's shape, kind and frame. Pixels are those of the map as Tiled draws it.

    `offset` is how far from their cells the tiles are drawn.
    """

    def __init__(self, document: Entry, extent: Extent, offset: tuple[float, float]) -> None:
        self.orientation = document.text("orientation", "orthogonal").lower()
        self.tile_size = document.real("tilewidth", 1), document.real("tileheight", 1)
        if min(self.tile_size) < 1:
            raise LineError(document.line, "tilewidth and tileheight must be at least 1")
        self.sized = {"tilewidth", "tileheight"} <= document.fields.keys()
        self.shape, self.movement = extent.shape, _SQUARES
        self._whole = Frame(cell_size=self.tile_size)  # whose first cell is Tiled's own
        self._cells_of_tiles: Array | None = None
        self._columns = extent.shape[1]
        if self.orientation in ("hexagonal", "staggered"):
            self._stagger(document, extent)
        else:
            self._project(document)
            self.frame = _starting_at(self._whole, extent.row, extent.column)
        x, y = self.frame.origin
        self.offset, self.frame = offset, replace(self.frame, origin=(x + offset[0], y + offset[1]))

    def _project(self, document: Entry) -> None:
        if self.orientation == "isometric":
            top = document.integer("height") * self.tile_size[0] / 2, 0.0
            self._whole = Frame(top, self.tile_size, _DIAMONDS)
        elif self.orientation == "oblique":
            width, height = self.tile_size
            axes = 1.0, document.real("skewy", 0) / height, document.real("skewx", 0) / width, 1.0
            if not spans_plane(axes):
                raise LineError(document.line, "skewx and skewy leave the cells no area")
            self._whole = Frame(cell_size=self.tile_size, axes=axes)
        elif self.orientation != "orthogonal":
            raise LineError(document.line, f"{quote(self.orientation)} is not an orientation")

    def pixels(self, points: Floats) -> Floats:
        """Where Tiled draws the coordinates of an object."""
        if self.orientation == "isometric":  # both are measured in a tile's height
            return self._whole.from_units(points / self.tile_size[1])
        if self.orientation == "oblique":
            return self._whole.from_units(points / self.tile_size)
        return points

    def in_units(self, pixels: Floats) -> Floats:
        """Rounded, so that a rotation by 90 degrees leaves a rectangle upright."""
        return self.frame.to_units(pixels).round(9)

    def picture_corners(self, tiles: Array) -> Floats:
        """Where the pictures of some (row, column) of the extent have their bottom left corners."""
        if self._cells_of_tiles is not None:
            tiles = self._cells_of_tiles[tiles[:, 0] * self._columns + tiles[:, 1]]
        centres = self.frame.from_units(self.frame.centres(tiles, self.movement))
        corners: Floats = centres + np.multiply(self.frame.cell_size, (-0.5, 0.5))
        return corners

    def arranged(self, tiles: Array) -> Array:
        """The grid's cells, from a value for each tile of the extent."""
        if self._cells_of_tiles is None:
            return tiles
        cells = np.zeros(self.shape, tiles.dtype)
        cells[tuple(self._cells_of_tiles.T)] = tiles.ravel()
        return cells

    def _stagger(self, document: Entry, extent: Extent) -> None:
        axis = document.text("staggeraxis", "y").lower()
        index = document.text("staggerindex", "odd").lower()
        if axis not in ("x", "y") or index not in ("odd", "even"):
            cause = "staggeraxis must be x or y, and staggerindex odd or even"
            raise LineError(document.line, cause)
        across = "xy".index(axis)
        corner = np.array([extent.column, extent.row], np.float64)
        # Starting the grid on an odd row or column swaps which ones are shifted.
        first_shifted = (index == "even") != corner[across] % 2
        hexes = Movement.of(2, hex=f"{'even' if first_shifted else 'odd'}-{'qr'[across]}")
        # Tiled rounds these sizes down to even numbers. Since 1.10.1, it does so to the part of a
        # hexagon that its straight sides leave, and not to the whole.
        size = [length // 2 * 2 or length for length in self.tile_size]
        side = document.real("hexsidelength", 0) if self.orientation == "hexagonal" else 0
        version = tuple(map(int, re.findall(r"\d{1,9}", document.text("tiledversion"))))
        if 0 < side <= self.tile_size[across] and (not version or version >= (1, 10, 1)):
            size[across] = (self.tile_size[across] - side) // 2 * 2 + side
        pitch = min(max((size[across] + side) // 2 / size[across], 0.5), 1)
        corner[across] *= pitch
        corner[1 - across] += first_shifted / 2
        x, y = (corner * size).tolist()
        frame = Frame((x, y), (size[0], size[1]), pitch=pitch)
        if self.orientation == "hexagonal":
            self.movement, self.frame = hexes, frame if self.sized else Frame()
        else:
            self._straighten(frame, hexes)

    def _straighten(self, staggered: Frame, hexes: Movement) -> None:
        """Staggered diamonds are a square grid on its corner, of which they fill only a part."""
        side = self.shape[hexes.hex_axis] // 2 + self.shape[1 - hexes.hex_axis]
        check_shape(side, side)
        (x, y), (width, _) = staggered.origin, staggered.cell_size
        frame = Frame((x + width / 2, y), staggered.cell_size, _DIAMONDS)
        tiles = np.indices(self.shape, np.int32).reshape(2, -1).T
        centres = staggered.from_units(staggered.centres(tiles, hexes))
        cells = np.floor(frame.to_units(centres)[:, ::-1]).astype(np.int32)
        self.frame = _starting_at(frame, *cells.min(axis=0).tolist())
        self._cells_of_tiles = cells - cells.min(axis=0)
        self.shape = tuple((self._cells_of_tiles.max(axis=0) + 1).tolist())


def _starting_at(frame: Frame, row: int, column: int) -> Frame:
    x, y = frame.from_units(np.array([column, row])).tolist()
    return replace(frame, origin=(x, y))
