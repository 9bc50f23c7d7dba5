"""What blocks the way in a Tiled map, before any shape is turned into cells."""

from typing import NamedTuple

import numpy as np

from fastmap._base.types import Array, Mask
from fastmap.formats.common.pieces import IsWall
from fastmap.formats.common.source import Source
from fastmap.formats.tiled.costs import priced
from fastmap.formats.tiled.doubts import question_offsets, question_whole_cells
from fastmap.formats.tiled.items import LayerTile
from fastmap.formats.tiled.left_open import question_names, question_templates
from fastmap.formats.tiled.level import Level
from fastmap.formats.tiled.marks import is_denied, verdicts
from fastmap.formats.tiled.outlines import Outline, has_outlines, outlines_of
from fastmap.formats.tiled.walls import Walls, asked_walls, customary_walls, named_walls


class WallOptions(NamedTuple):
    """All of the reader's options but `cover`, which is about cells."""

    is_wall: IsWall | None = None
    wall_layer: str | None = None
    wall_objects: str | None = None
    wall_property: str | None = None
    floor_layer: str | None = None
    tile_shapes: bool | None = None
    cost_layer: str | None = None
    cost_property: str | None = None

    @property
    def chooses_walls(self) -> bool:
        chosen = self.is_wall, self.wall_layer, self.wall_objects, self.wall_property
        return any(option is not None for option in chosen)


class Geometry(NamedTuple):
    """A map's wall tiles and its blocking outlines. `level.layout` places the cells."""

    level: Level
    walls: Walls
    tiles: Array  # each tile's cost, or 0 for a wall; `level.layout.arranged` makes them cells
    outlines: list[Outline]  # in world coordinates; they may overlap, and reach past the map


def read_geometry(source: Source, options: WallOptions) -> Geometry:
    """Decide the walls, and warn of the doubts that do not depend on cells."""
    level = Level(source)
    terrain = level.layers_named(options.cost_layer)
    walls = _decide(level, options)
    tile_shapes = bool(options.tile_shapes)
    outlined = {x: None for x in walls.reasons if has_outlines(x, level.layout, tile_shapes)}
    cells = _floor(level, walls) & ~level.placed(x for x in walls.reasons if x not in outlined)
    if terrain:
        cells &= level.covered(terrain)
    tiles = priced(level, cells, terrain, options.cost_property)
    outlines = outlines_of(list(outlined), level, tile_shapes)

    if not options.chooses_walls:
        question_names(level, walls)
    if walls.guessed or options.is_wall is not None or options.wall_objects is not None:
        question_templates(level)
    if options.tile_shapes is None:
        question_whole_cells(level, walls)
    whole = [x.layer for x, why in walls.reasons.items() if why.option != "wall_property"]
    question_offsets(level, whole + walls.floors + terrain)
    return Geometry(level, walls, tiles, outlines)


def _decide(level: Level, options: WallOptions) -> Walls:
    """What the options leave unsaid is taken from customary names."""
    floors = level.layers_named(options.floor_layer)
    names = options.wall_layer, options.wall_objects, options.wall_property
    if options.chooses_walls:
        is_wall = options.is_wall
        walls = named_walls(level, *names) if is_wall is None else asked_walls(level, is_wall)
        walls.floors = floors
        return walls
    return Walls(floors=floors) if floors else _guess(level, options)


def _guess(level: Level, options: WallOptions) -> Walls:
    walls = customary_walls(level, bool(options.tile_shapes))
    if walls is not None or options.cost_layer is not None:
        return walls or Walls(guessed=True)
    if len(level.tile_layers) != 1 and options.cost_property in (None, "none"):
        cause = f"nothing says what the walls are; the layers are {level.describe()}"
        named = "wall_layer=, wall_objects=, wall_property=, floor_layer=, cost_layer= or is_wall="
        raise ValueError(f"{cause}: pass {named}")
    return Walls(floors=level.tile_layers, guessed=True)


def _floor(level: Level, walls: Walls) -> Mask:
    def is_floor(item: LayerTile) -> float:
        return is_denied(verdicts(walls.floor_marks, item))

    cells = np.full(level.extent.shape, not walls.floor_marks)
    if walls.floor_marks:  # the topmost tile decides, as a bridge over water must
        for window, values in level.values(cells, level.tile_layers, is_floor):
            np.copyto(window, values == 1, where=~np.isnan(values))
    if walls.floors:
        cells &= level.covered(walls.floors)
    return cells
