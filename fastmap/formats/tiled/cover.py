"""The cells that an area covers."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fastmap._base.extras import require
from fastmap._base.types import Floats, Mask
from fastmap.formats.tiled.layout import Layout

# Centres are tested this far right of and below where they are. So one on the border of two
# shapes belongs to just one, as on a rectangle's left or top side.
NUDGE = np.array([1e-6, 3e-7])
# A shape must reach this far into a cell to cover a part of it. Tiled rounds to six digits.
_MARGIN = 1e-4
_FEW_CELLS = 256

Window = tuple[slice, slice]


def cover_area(walls: Mask, points: Floats, layout: Layout, cover: str) -> bool:
    """Add the cells under a polygon to `walls`, and say whether there were any."""
    low, high = points.min(axis=0), points.max(axis=0)
    if _is_upright_box(points) and not layout.movement.hex:
        if cover == "any":
            window = _window(np.floor(low + _MARGIN), np.ceil(high - _MARGIN), layout)
        else:
            window = _window(np.ceil(low - 0.5 - NUDGE), np.ceil(high - 0.5 - NUDGE), layout)
        walls[window] = True
        return walls[window].size > 0
    found = False
    for window, covered in _Polygon(points, layout, cover).split(_around(low, high, layout)):
        walls[window] |= covered
        found = found or bool(np.any(covered))
    return found


def is_on_map(points: Floats, layout: Layout) -> bool:
    """Whether the box round some points overlaps that round the grid."""
    far = layout.frame.centres(np.array([layout.shape]) - 1, layout.movement)[0] + 0.5
    return bool((points.max(axis=0) > 0).all() and (points.min(axis=0) < far).all())


def _is_upright_box(points: Floats) -> bool:
    if len(points) != 4:
        return False
    same = (points == points[[1, 2, 3, 0]]).T
    return bool(
        (same[0, ::2].all() and same[1, 1::2].all()) or (same[1, ::2].all() and same[0, 1::2].all())
    )


def _window(first: Floats, last: Floats, layout: Layout) -> Window:
    """The grid's part of a range of (column, row)."""
    (left, top), (right, bottom) = (
        np.clip([first, last], 0, layout.shape[::-1]).astype(int).tolist()
    )
    return slice(top, max(top, bottom)), slice(left, max(left, right))


def _around(low: Floats, high: Floats, layout: Layout) -> Window:
    """At least the cells that a box touches."""
    step = np.ones(2)
    if layout.movement.hex:
        step[1 - layout.movement.hex_axis] = layout.frame.pitch
    return _window(np.floor(low / step) - 1, np.ceil(high / step) + 1, layout)


class _Polygon:
    """It may cross itself, since no test here needs it to be valid."""

    def __init__(self, points: Floats, layout: Layout, cover: str) -> None:
        self.shapely: Any = require("shapely", "shapes")
        self.layout, self.cover = layout, cover
        self.area = self.shapely.polygons(points)
        self.border = self.shapely.linestrings(np.concatenate([points, points[:1]]))
        self.shapely.prepare([self.area, self.border])

    def split(self, window: Window) -> Iterator[tuple[Window, Mask]]:
        """Halve the window along the border alone, so that the work follows its length."""
        rows, columns = window
        height, width = rows.stop - rows.start, columns.stop - columns.start
        if height * width <= _FEW_CELLS:
            yield window, self._covers(np.mgrid[window].reshape(2, -1).T).reshape(height, width)
            return
        corners = np.array([(rows.start, columns.start), (rows.stop - 1, columns.stop - 1)])
        first, last = self.layout.frame.centres(corners, self.layout.movement)
        if not self.border.intersects(self.shapely.box(*first - 1, *last + 1)):
            if self.shapely.intersects_xy(self.area, *first):
                yield window, np.array(True)
        elif height > width:
            middle = rows.start + height // 2
            yield from self.split((slice(rows.start, middle), columns))
            yield from self.split((slice(middle, rows.stop), columns))
        else:
            middle = columns.start + width // 2
            yield from self.split((rows, slice(columns.start, middle)))
            yield from self.split((rows, slice(middle, columns.stop)))

    def _covers(self, cells: Any) -> Mask:
        centres = self.layout.frame.centres(cells, self.layout.movement)
        covered: Mask = self.shapely.intersects_xy(self.area, *(centres + NUDGE).T)
        if self.cover == "any" and not covered.all():
            rest = self.shapely.polygons(centres[~covered, None] + self._cell() * (1 - 2 * _MARGIN))
            covered[~covered] = self.shapely.intersects(self.border, rest)
        return covered

    def _cell(self) -> Floats:
        """The corners of a cell, from its centre."""
        movement = self.layout.movement
        side = self.layout.frame.pitch - 0.5 if movement.hex else 0.5
        half = np.array([(-0.5, side), (0, 0.5), (0.5, side)])
        return np.concatenate([half, -half])[:, :: -1 if movement.hex_axis == 1 else 1]
