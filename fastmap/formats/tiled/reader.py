"""Tiled maps, TMX and JSON: from the chosen walls to cells and fences."""

import numpy as np

from fastmap._base.types import Array, Mask
from fastmap.formats.common.cells import Cells
from fastmap.formats.common.problems import listing
from fastmap.formats.common.source import Source
from fastmap.formats.tiled.costs import priced
from fastmap.formats.tiled.cover import cover_area, is_on_map
from fastmap.formats.tiled.document import class_of
from fastmap.formats.tiled.doubts import question_gaps, question_offsets, question_pictures
from fastmap.formats.tiled.fences import fences_along
from fastmap.formats.tiled.layers import Layer
from fastmap.formats.tiled.level import Level
from fastmap.formats.tiled.marks import is_marked
from fastmap.formats.tiled.objects import MapObject
from fastmap.formats.tiled.outlines import outlines_of
from fastmap.formats.tiled.tilesets import SHAPE
from fastmap.formats.tiled.walls import Walls, chosen_walls, customary_walls, floor_only

_OPTIONS = "wall_layer=, wall_objects=, wall_property=, floor_layer= or cost_layer="


def read(
    source: Source,
    *,
    wall_layer: str | None = None,
    wall_objects: str | None = None,
    cover: str | None = None,
    floor_layer: str | None = None,
    cost_layer: str | None = None,
    wall_property: str | None = None,
    cost_property: str | None = None,
) -> Cells:
    """Read a map. What the options leave unsaid is taken from customary names."""
    level = Level(source)
    floors, terrain = map(level.layers_named, (floor_layer, cost_layer))
    if named := (wall_layer, wall_objects, wall_property) != (None, None, None):
        walls = chosen_walls(level, wall_layer, wall_objects, wall_property)
    elif floors:
        walls = floor_only(level, floors)
    elif not (walls := customary_walls(level)) and not terrain:
        if len(level.tile_layers) != 1 and cost_property in (None, "none"):
            cause = f"nothing says what the walls are; the layers are {level.describe()}"
            raise ValueError(f"{cause}: pass {_OPTIONS}")
        floors = level.tile_layers

    cells = _open_tiles(level, walls)
    for required in filter(None, (floors, terrain)):
        cells &= level.covered(required)
    tiles = priced(level, cells, terrain, cost_property)
    open_tiles = np.count_nonzero((tiles > 0) & (tiles < np.inf))
    costs = level.layout.arranged(tiles)
    covered, fences = _draw_objects(level, walls.objects, cover)
    found = open_tiles < tiles.size or covered.any() or fences is not None
    costs[covered] = 0

    if not found:
        source.warn(f"no wall was found; the layers are {level.describe()}: pass {_OPTIONS}")
    if walls.doubts:
        advice = "say what the walls are with wall_layer=, wall_objects= or wall_property="
        source.warn(f"{' and '.join(walls.doubts)} may be walls, but are left open: {advice}")
    if walls.objects and wall_layer is None:
        question_pictures(level, walls.layers, covered)
    only_objects = walls.objects and not (walls.layers or walls.marks or walls.classes)
    if only_objects and not (named or terrain) and len(level.tile_layers) == 1:
        question_gaps(level, covered)
    question_offsets(level, walls.layers + floors + terrain)
    return Cells(costs, level.layout.movement.hex, level.layout.frame, fences)


def _open_tiles(level: Level, walls: Walls) -> Mask:
    def is_wall(layer: Layer, tile: int) -> float:
        marks = walls.marks - {SHAPE} if layer in walls.scenery else walls.marks
        said = is_marked(marks, level.holders(layer, tile), f"tile {tile}")
        return class_of(level.tilesets.tile(tile).entry) in walls.classes if said is None else said

    def is_floor(layer: Layer, tile: int) -> float:
        return is_marked(walls.floor_marks, level.holders(layer, tile), f"tile {tile}") is False

    cells = np.full(level.extent.shape, not walls.floor_marks)
    if walls.floor_marks:  # the topmost tile decides, as a bridge over water must
        for window, values in level.values(cells, level.tile_layers, is_floor):
            np.copyto(window, values == 1, where=~np.isnan(values))
    if walls.marks or walls.classes:
        for window, values in level.values(cells, level.tile_layers, is_wall):
            window[values == 1] = False
    cells[level.covered(walls.layers)] = False
    return cells


def _draw_objects(
    level: Level, objects: list[MapObject], cover: str | None
) -> tuple[Mask, Array | None]:
    """The cells that the areas cover, and the fences that the lines make."""
    layout = level.layout
    covered, fences = np.zeros(layout.shape, np.bool_), None
    outlines = dict(zip(objects, outlines_of(objects, layout), strict=True))
    missed, lines = [], {}
    for item, (points, closed) in outlines.items():
        if not closed:
            lines[item] = points
        elif not cover_area(covered, points, layout, cover or "centre"):
            missed += [item.title] if cover is None and is_on_map(points, layout) else []
    if missed:
        level.source.warn(
            f"{len(missed)} of the wall objects ({listing(dict.fromkeys(missed))}) cover no cell's "
            "centre: pass cover='any' to block all that they touch, or cover='centre' to let it be"
        )
    if lines:
        pairs, crosses = fences_along(list(lines.values()), layout)
        fences = pairs if len(pairs) else None
        if idle := [item.title for item, some in zip(lines, crosses, strict=True) if not some]:
            level.source.warn(
                f"the points or short lines {listing(dict.fromkeys(idle))} block nothing: "
                "give them an area, or leave them out with wall_objects="
            )
    return covered, fences
