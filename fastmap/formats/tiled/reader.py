"""Tiled maps, TMX and JSON: from a map's wall tiles and outlines to cells and fences."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fastmap._base.types import Array, Mask
from fastmap.formats.common.cells import Cells, LayerWalls
from fastmap.formats.common.pieces import IsWall
from fastmap.formats.common.problems import listing
from fastmap.formats.common.source import Source
from fastmap.formats.tiled.advice import options_for
from fastmap.formats.tiled.all_or_nothing import filler_advice, question_no_wall
from fastmap.formats.tiled.cover import cover_area, is_on_map
from fastmap.formats.tiled.doubts import (
    question_gaps,
    question_pictures,
)
from fastmap.formats.tiled.fences import fences_along
from fastmap.formats.tiled.geometry import Geometry, WallOptions, read_geometry
from fastmap.formats.tiled.items import Item
from fastmap.formats.tiled.layout import Layout
from fastmap.formats.tiled.outlines import Outline, has_outlines
from fastmap.formats.tiled.shapes import BOX


class _Drawing(NamedTuple):
    """What some outlines make of the grid."""

    covered: Mask
    fences: Array | None
    missed: list[Item]  # with an area on the map that covers no cell
    idle: list[Item]  # with a line that parts no cells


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
    chosen = is_wall, wall_layer, wall_objects, wall_property, floor_layer
    options = WallOptions(*chosen, tile_shapes, cost_layer, cost_property)
    level, walls, tiles, outlines = geometry = read_geometry(source, options)
    layout = level.layout
    drawing = _draw(outlines, layout, cover)
    _question_drawing(geometry, drawing, cover)
    costs = np.where(drawing.covered, tiles.dtype.type(0), layout.arranged(tiles))
    _question_walls(geometry, options, drawing.covered, drawing.fences is not None)
    hint = "" if _is_open(costs).any() else filler_advice(level, walls)
    layers = partial(_layer_walls, geometry, options, cover)
    return Cells(costs, layout.movement.hex, layout.frame, drawing.fences, hint, layers)


def read_outlined(source: Source, **chosen: Any) -> Cells:
    """For a mesh: only wall tiles become cells, and outlines stay as they were drawn."""
    options = WallOptions(**chosen)
    level, walls, tiles, outlines = geometry = read_geometry(source, options)
    layout = level.layout
    is_point = [not np.ptp(outline.points, axis=0).any() for outline in outlines]
    points = [x.item for x, idle in zip(outlines, is_point, strict=True) if idle]
    shapes = [x for x, idle in zip(outlines, is_point, strict=True) if not idle]
    # The warnings need know only roughly where the outlines lie.
    covered = np.zeros(layout.shape, np.bool_)
    for shape in shapes if walls.guessed and not layout.movement.hex else ():
        units = layout.in_units(shape.points)
        cover_area(covered, units.min(axis=0) + BOX * np.ptp(units, axis=0), layout, "any")
    _question_drawing(geometry, _Drawing(covered, None, [], points), None)
    _question_walls(geometry, options, covered, bool(shapes))
    hint = "" if _is_open(tiles).any() else filler_advice(level, walls)
    kept = [(shape.points, shape.closed) for shape in shapes]
    return Cells(layout.arranged(tiles), layout.movement.hex, layout.frame, None, hint, None, kept)


def _question_walls(
    geometry: Geometry, options: WallOptions, covered: Mask, has_more: bool
) -> None:
    """`covered` has the cells that outlines block, and `has_more` says if anything else does."""
    level, walls, tiles, _ = geometry
    if _is_open(tiles).all() and not covered.any() and not has_more:
        question_no_wall(level, walls)
    if walls.guessed:
        question_pictures(level, walls, covered)
        if options.cost_layer is None:
            question_gaps(level, walls, covered)


def _is_open(costs: Array) -> Mask:
    return (costs > 0) & (costs < np.inf)


def _draw(outlines: list[Outline], layout: Layout, cover: str | None) -> _Drawing:
    covered = np.zeros(layout.shape, np.bool_)
    missed: dict[Item, bool] = {}
    lines, owners = [], []
    for pixels, closed, item in outlines:
        points = layout.in_units(pixels)
        if not closed:
            lines.append(points)
            owners.append(item)
        elif cover_area(covered, points, layout, cover or "centre"):
            missed[item] = False
        elif item not in missed and is_on_map(points, layout):
            missed[item] = True
    thin = [item for item in missed if missed[item]]
    if not lines:
        return _Drawing(covered, None, thin, [])
    pairs, crosses = fences_along(lines, layout)
    blocking = {item for item, some in zip(owners, crosses, strict=True) if some}
    idle = [item for item in dict.fromkeys(owners) if item not in blocking and item not in missed]
    return _Drawing(covered, pairs if len(pairs) else None, thin, idle)


def _question_drawing(geometry: Geometry, drawing: _Drawing, cover: str | None) -> None:
    level, walls = geometry.level, geometry.walls
    if drawing.missed and cover is None:
        what = f"{len(drawing.missed)} of the wall objects and tiles ({_titles(drawing.missed)})"
        advice = "pass cover='any' to block all that they touch, or cover='centre' to let it be"
        level.source.warn(f"{what} cover no cell's centre: {advice}")
    if idle := set(drawing.idle):
        rest = {item: why for item, why in walls.reasons.items() if item not in idle}
        advice = "give them an area"
        if not walls.floor_marks:  # which the advice could not keep, were it a function
            advice += f", or leave them out with {options_for(level, replace(walls, reasons=rest))}"
        cause = f"the points or short lines {_titles(drawing.idle)} block nothing"
        level.source.warn(f"{cause}: {advice}")


def _titles(items: list[Item]) -> str:
    return listing(dict.fromkeys(item.title for item in items))


def _layer_walls(
    geometry: Geometry, options: WallOptions, cover: str | None
) -> Iterator[LayerWalls]:
    """What each layer gave, from the bottom up."""
    level, walls, tiles, outlines = geometry
    layout, tile_shapes = level.layout, bool(options.tile_shapes)
    whole = [item for item in walls.reasons if not has_outlines(item, layout, tile_shapes)]
    grounds = {"the floor": walls.floors, "the cost layer": level.layers_named(options.cost_layer)}
    gaps = {name: ~level.covered(layers) for name, layers in grounds.items() if layers}
    # The walls that are left come from the topmost tile's cost, or from its lack of a mark.
    left = ~_is_open(tiles) & ~level.placed(whole) & ~np.any(list(gaps.values()), axis=0)
    topmost = np.zeros(tiles.shape, np.int32)
    for index, layer in enumerate(level.tile_layers):
        topmost[level.covered([layer])] = index
    unmarked = f"cells without {listing(walls.floor_marks)}"
    named = options.wall_layer is not None

    for layer in level.layers_where(lambda layer: True):
        reasons = (why for item, why in walls.reasons.items() if item.layer is layer)
        why = [x.text if named or x.option != "wall_layer" else "named like walls" for x in reasons]
        cells = level.placed(item for item in whole if item.layer is layer)
        for name in gaps:
            if layer in grounds[name] and gaps[name].any():
                cells |= gaps[name]
                why.append(f"the gaps in {name}")
        is_tiles = layer.kind == "tilelayer"
        if is_tiles and (own := left & (topmost == level.tile_layers.index(layer))).any():
            cells |= own
            why.append(unmarked if walls.floor_marks else "a cost of 0 or infinity")
        drawing = _draw([x for x in outlines if x.item.layer is layer], layout, cover)
        yield LayerWalls(
            layer.name,
            "tiles" if is_tiles else "objects",
            layout.arranged(cells) | drawing.covered,
            0 if drawing.fences is None else len(drawing.fences),
            list(dict.fromkeys(why)),
        )
