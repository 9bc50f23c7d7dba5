"""Rasterising a Tiled map's outlines: areas become wall cells, and lines become fences."""

from typing import NamedTuple

import numpy as np

from fastmap._base.types import Array, Mask
from fastmap.formats.tiled.cover import cover_area, is_on_map
from fastmap.formats.tiled.fences import fences_along
from fastmap.formats.tiled.items import Item
from fastmap.formats.tiled.layout import Layout
from fastmap.formats.tiled.outlines import Outline


class Raster(NamedTuple):
    """What some outlines make of the grid."""

    covered: Mask
    fences: Array | None
    too_thin: list[Item]  # their areas are on the map, but cover no cell
    too_short: list[Item]  # they have only points, or lines that part no cells


def rasterise(outlines: list[Outline], layout: Layout, cover: str | None) -> Raster:
    covered = np.zeros(layout.shape, np.bool_)
    covers: dict[Item, bool] = {}  # for each item with an area on the map, whether it has a cell
    lines, owners = [], []
    for pixels, closed, item in outlines:
        points = layout.in_units(pixels)
        if not closed:
            lines.append(points)
            owners.append(item)
        elif cover_area(covered, points, layout, cover or "centre"):
            covers[item] = True
        elif item not in covers and is_on_map(points, layout):
            covers[item] = False
    too_thin = [item for item in covers if not covers[item]]
    if not lines:
        return Raster(covered, None, too_thin, [])
    pairs, crosses = fences_along(lines, layout)
    blocking = {item for item, some in zip(owners, crosses, strict=True) if some}
    too_short = [x for x in dict.fromkeys(owners) if x not in blocking and x not in covers]
    return Raster(covered, pairs if len(pairs) else None, too_thin, too_short)
