"""Tiled maps, TMX and JSON: from a map's wall tiles and outlines to cells and fences."""

from functools import partial
from typing import Any

import numpy as np

from fastmap._base.types import Mask
from fastmap.formats.common.cells import Cells
from fastmap.formats.common.pieces import IsWall
from fastmap.formats.common.source import Source
from fastmap.formats.tiled.all_or_nothing import filler_advice, question_no_wall
from fastmap.formats.tiled.costs import is_open
from fastmap.formats.tiled.cover import cover_area
from fastmap.formats.tiled.doubts import (
    question_gaps,
    question_pictures,
    question_short_lines,
    question_thin_areas,
)
from fastmap.formats.tiled.geometry import Geometry, WallOptions, read_geometry
from fastmap.formats.tiled.layer_walls import layer_walls
from fastmap.formats.tiled.raster import rasterise
from fastmap.formats.tiled.shapes import BOX


def read(
    source: Source,
    *,
    is_wall: IsWall | None = None,
    wall_layer: str | None = None,
    wall_objects: str | None = None,
    wall_property: str | None = None,
    floor_layer: str | None = None,
    tile_shapes: bool | None = None,
    cost_layer: str | None = None,
    cost_property: str | None = None,
    cover: str | None = None,
) -> Cells:
    """Read a map."""
    options = WallOptions(
        is_wall=is_wall,
        wall_layer=wall_layer,
        wall_objects=wall_objects,
        wall_property=wall_property,
        floor_layer=floor_layer,
        tile_shapes=tile_shapes,
        cost_layer=cost_layer,
        cost_property=cost_property,
    )
    geometry = read_geometry(source, options)
    level, walls, tiles, outlines = geometry
    layout = level.layout
    raster = rasterise(outlines, layout, cover)
    costs = np.where(raster.covered, tiles.dtype.type(0), layout.arranged(tiles))

    if cover is None:
        question_thin_areas(level, raster.too_thin)
    question_short_lines(level, walls, raster.too_short)
    _question_walls(geometry, options, raster.covered, raster.fences is not None)
    hint = "" if is_open(costs).any() else filler_advice(level, walls)
    layers = partial(layer_walls, geometry, options, cover)
    return Cells(costs, layout.movement.hex, layout.frame, raster.fences, hint, layers)


def read_outlined(source: Source, **chosen: Any) -> Cells:
    """For a mesh: only wall tiles become cells, and outlines stay as they were drawn."""
    options = WallOptions(**chosen)
    geometry = read_geometry(source, options)
    level, walls, tiles, outlines = geometry
    layout = level.layout
    points, shapes = [], []
    for outline in outlines:
        if np.ptp(outline.points, axis=0).any():
            shapes.append((outline.points, outline.closed))
        else:
            points.append(outline.item)

    # The warnings need know only roughly where the outlines lie: their boxes need no Shapely.
    covered = np.zeros(layout.shape, np.bool_)
    if walls.guessed and not layout.movement.hex:
        for pixels, _ in shapes:
            units = layout.in_units(pixels)
            cover_area(covered, units.min(axis=0) + BOX * np.ptp(units, axis=0), layout, "any")
    question_short_lines(level, walls, points)
    _question_walls(geometry, options, covered, bool(shapes))
    hint = "" if is_open(tiles).any() else filler_advice(level, walls)
    costs = layout.arranged(tiles)
    return Cells(costs, layout.movement.hex, layout.frame, hint=hint, outlines=shapes)


def _question_walls(
    geometry: Geometry, options: WallOptions, covered: Mask, has_more: bool
) -> None:
    """`covered` has the cells that outlines block, and `has_more` says if anything else does."""
    level, walls, tiles, _ = geometry
    if is_open(tiles).all() and not covered.any() and not has_more:
        question_no_wall(level, walls)
    if walls.guessed:
        question_pictures(level, walls, covered)
        if options.cost_layer is None:
            question_gaps(level, walls, covered)
