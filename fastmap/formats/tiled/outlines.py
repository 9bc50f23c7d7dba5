"""Where a Tiled map's objects and its tiles' collision shapes lie, in world coordinates."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fastmap._base.limits import check_limit
from fastmap._base.types import Array, Floats
from fastmap.formats.common.problems import LineError, quote
from fastmap.formats.tiled.items import Item, LayerTile
from fastmap.formats.tiled.layers import Layer
from fastmap.formats.tiled.layout import Layout
from fastmap.formats.tiled.level import Level
from fastmap.formats.tiled.objects import MapObject
from fastmap.formats.tiled.shapes import (
    BOX,
    Shape,
    drawn_size,
    picture_size,
    position_of,
    rotated,
    shape_of,
    shapes_as_drawn,
    tile_offset,
)
from fastmap.formats.tiled.tilesets import SHAPE, Tile

_DIAMOND = np.array([(0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5)])
_SIDES_PER_TEST = 32  # looking at this many sides takes as long as the rest of a cell's test
# How far across and down its picture a tile object's position lies.
_ALIGNMENTS = {
    (down + across or "center"): (x, y)
    for down, y in [("top", 0), ("", 0.5), ("bottom", 1)]
    for across, x in [("left", 0), ("", 0.5), ("right", 1)]
}


class Outline(NamedTuple):
    """The (x, y) vertices of an area if it is `closed`, and otherwise of a line or a point."""

    points: Floats
    closed: bool
    item: Item


def has_outlines(item: Item, layout: Layout, tile_shapes: bool) -> bool:
    """Whether a wall blocks what its outlines do, and not simply its cells."""
    if isinstance(item, MapObject):
        return True
    if not (tile_shapes and SHAPE in item.tile.properties):
        return False
    # Many tiles' shape is their whole square cell. Those are far quicker to handle as cells.
    width, height = size = drawn_size(item.tile, layout)
    is_square = layout.orientation == "orthogonal" and width == height
    if is_square and (width, height) == layout.tile_size and not tile_offset(item.tile).any():
        shapes = shapes_as_drawn(item.tile, size, 0, layout)
        return [x.points.tolist() for x in shapes] != [((BOX - (0, 1)) * size).tolist()]
    return True


def outlines_of(items: list[Item], level: Level, tile_shapes: bool) -> list[Outline]:
    """Those of some objects and tiles. Together they keep within the limit on vertices."""
    layout = level.layout
    if items and not layout.sized:
        raise ValueError("shapes cannot be placed without the map's tilewidth and tileheight")
    outlines, count = [], 0
    for item, shape, places in _placed(items, level, tile_shapes):
        count += _work(shape, layout) * len(places)
        check_limit("vertices", count)
        outlines += [Outline(x, shape.closed, item) for x in shape.points + places[:, None]]
    return outlines


def _placed(
    items: list[Item], level: Level, tile_shapes: bool
) -> Iterator[tuple[Item, Shape, Floats]]:
    """Each shape, with the places from which its points are measured."""
    layout = level.layout
    tiles: dict[Layer, dict[int, LayerTile]] = {}
    for item in items:
        if isinstance(item, LayerTile):
            tiles.setdefault(item.layer, {})[item.global_id] = item
        else:
            for shape in _of_object(item, layout, tile_shapes):
                yield item, shape, np.array([item.layer.offset], np.float64)
    for layer, wanted in tiles.items():
        for global_id, flips, places in _places(layer, list(wanted), level):
            item = wanted[global_id]
            size = drawn_size(item.tile, layout)
            for shape in shapes_as_drawn(item.tile, size, flips, layout):
                yield item, shape, places


def _places(layer: Layer, ids: list[int], level: Level) -> Iterator[tuple[int, int, Floats]]:
    """For each tile and each way that it is flipped, its pictures' bottom left corners."""
    cells: list[Array] = []
    keys: list[Array] = []  # a tile's id, followed by its four bits of flips
    for chunk in layer.chunks:
        found = np.isin(chunk.ids, ids)
        corner = chunk.row - level.extent.row, chunk.column - level.extent.column
        cells.append(np.argwhere(found) + corner)
        keys.append(chunk.ids[found].astype(np.int64) * 16 + chunk.flips[found])
    order = np.argsort(np.concatenate(keys), kind="stable")
    distinct, starts = np.unique(np.concatenate(keys)[order], return_index=True)
    corners = level.layout.picture_corners(np.concatenate(cells)[order])
    for key, places in zip(distinct.tolist(), np.split(corners, starts[1:]), strict=True):
        yield key // 16, key % 16, places


def _work(shape: Shape, layout: Layout) -> int:
    """What counts against the limit: the vertices that were drawn, and the cells passed."""
    points = layout.in_units(shape.points)
    steps = np.diff(np.concatenate([points, points[:1]]) if shape.closed else points, axis=0)
    length = int(np.minimum(np.abs(steps).max(axis=1), sum(layout.shape)).sum())
    if not shape.is_polygon:
        return length + (4 if shape.closed else len(points))
    # Testing a cell takes a look at each side that crosses its row.
    tops, bottoms = np.sort(np.sort([points[:, 1], points[:, 1] + steps[:, 1]], axis=0))
    abreast = np.searchsorted(tops, tops, "right") - np.searchsorted(bottoms, tops)
    return len(points) + length * (1 + int(abreast.max()) // _SIDES_PER_TEST)


def _of_object(item: MapObject, layout: Layout, tile_shapes: bool) -> list[Shape]:
    item.require_template()
    entry, tile = item.entry, item.tile
    if tile is None:
        return [shape_of(entry, layout.pixels)]
    natural = picture_size(tile, layout)
    # Old files leave the size out.
    size = np.array([entry.real("width", 0) or natural[0], entry.real("height", 0) or natural[1]])
    corner = -size * _alignment(item, tile, layout)
    if tile_shapes and SHAPE in tile.properties:
        shapes = shapes_as_drawn(tile, size, item.flips, layout)
        corner[1] += size[1]
    else:
        shapes = [Shape(_ground(size, layout) + tile_offset(tile) / natural * size, True)]
    pivot, angle = layout.pixels(position_of(entry)), entry.real("rotation", 0)
    return [x._replace(points=rotated(x.points + corner, angle) + pivot) for x in shapes]


def _alignment(item: MapObject, tile: Tile, layout: Layout) -> tuple[float, float]:
    alignment = tile.tileset.entry.text("objectalignment", "unspecified").lower()
    if alignment == "unspecified":
        alignment = "bottom" if layout.orientation == "isometric" else "bottomleft"
    if alignment not in _ALIGNMENTS:
        raise LineError(item.own.line, f"{quote(alignment)} is not an alignment of tile objects")
    return _ALIGNMENTS[alignment]


def _ground(size: Floats, layout: Layout) -> Floats:
    """The ground that a picture takes, from its top left corner."""
    if layout.orientation not in ("isometric", "staggered"):
        return BOX * size
    # The picture stands upright, on a diamond as wide as itself.
    ground = np.array([size[0], size[0] * layout.tile_size[1] / layout.tile_size[0]])
    diamond: Floats = size - ground + _DIAMOND * ground
    return diamond
