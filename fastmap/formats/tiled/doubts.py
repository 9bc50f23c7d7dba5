"""Warnings about a Tiled map whose walls are found, but could be meant otherwise."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from fastmap._base.types import Mask
from fastmap.formats.common.advice import keywords
from fastmap.formats.common.problems import listing
from fastmap.formats.common.wall_names import means_walls, words_of
from fastmap.formats.tiled.advice import options_for
from fastmap.formats.tiled.items import Item, LayerTile
from fastmap.formats.tiled.layers import Layer
from fastmap.formats.tiled.level import Level
from fastmap.formats.tiled.objects import MapObject
from fastmap.formats.tiled.shapes import collision_shapes, drawn_size
from fastmap.formats.tiled.tilesets import SHAPE
from fastmap.formats.tiled.walls import Walls


def question_whole_cells(level: Level, walls: Walls) -> None:
    """A wall tile blocks its own cell, which may be much more or less than the game means."""
    large, thin = [], []
    for item, reason in walls.reasons.items():
        if isinstance(item, LayerTile) and level.layout.sized:
            with suppress(ValueError):  # a caller who names a layer can do without its tileset
                spans = drawn_size(item.tile, level.layout) / level.layout.tile_size
                # Where the view is from the side, a picture's height takes no ground.
                span = spans.max() if level.layout.orientation == "orthogonal" else spans[0]
                if span >= 1.5:
                    large.append(item)
                if reason.name == SHAPE and not any(x.closed for x in collision_shapes(item.tile)):
                    thin.append(item)
    for items, cause in [
        (large, "are larger than a cell, but block only one"),
        (thin, "have only points or lines as collision shapes, but block whole cells"),
    ]:
        if items:
            layers = listing(dict.fromkeys(item.layer.name for item in items))
            advice = "pass tile_shapes=True to block their collision shapes instead"
            if not all(SHAPE in item.tile.properties for item in items):
                advice = f"draw collision shapes on those that have none and {advice}"
            advice += ", or tile_shapes=False to let it be"
            level.source.warn(f"tiles of {layers} {cause}: {advice}")


def question_pictures(level: Level, walls: Walls, covered: Mask) -> None:
    """A layer called "Walls" may be only their picture, where the game collides with another part.

    It shows in objects that trace most of its tiles, or in another part's name for collisions.
    """
    whole = {x.layer for x, why in walls.reasons.items() if why.option == "wall_layer"}
    layers = [layer for layer in level.tile_layers if layer in whole]
    tiles = level.layout.arranged(level.covered(layers))
    if np.count_nonzero(tiles & ~covered) >= np.count_nonzero(tiles & covered):
        colliding = set(level.layers_like(_names_collisions))
        names = {why.name for why in walls.reasons.values() if why.option == "wall_objects"}
        used = {item.layer for item in walls.reasons}
        if not (used & colliding or any(map(_names_collisions, names))):
            return
        blocking = set(level.layers_like(lambda name: "blocking" in words_of(name)))
        layers = [layer for layer in layers if layer not in colliding | blocking]
    rest = {x: why for x, why in walls.reasons.items() if x.layer not in layers}
    others = covered | level.layout.arranged(level.placed(rest))
    if added := np.count_nonzero(level.layout.arranged(level.covered(layers)) & ~others):
        level.source.warn(
            f"the tiles of {listing(layer.name for layer in layers)} add {added} walls to the "
            f"others: if they are only pictures, pass {options_for(level, Walls(rest))}; "
            f"if they are walls, pass {options_for(level, walls)}"
        )


def _names_collisions(name: str) -> bool:
    return means_walls(name) and any(word.startswith("colli") for word in words_of(name))


def question_gaps(level: Level, walls: Walls, covered: Mask) -> None:
    """A map's one tile layer is its floor, unless objects trace it. Then its gaps are sky."""
    if len(level.tile_layers) != 1 or {type(item) for item in walls.reasons} != {MapObject}:
        return
    present = level.covered(level.tile_layers)
    tiles, gaps = map(level.layout.arranged, (present, ~present))
    if (gaps & ~covered).any() and 2 * np.count_nonzero(tiles & covered) < np.count_nonzero(tiles):
        advice = options_for(level, replace(walls, floors=level.tile_layers))
        level.source.warn(f"the cells without a tile are left open: to block them, pass {advice}")


def question_offsets(level: Level, layers: list[Layer]) -> None:
    """A tile stays in its cell, however far from it its layer is drawn."""
    half = np.array(level.layout.tile_size) / 2
    shifts = {x.name: np.subtract(x.offset, level.layout.offset) for x in layers if x.chunks}
    if moved := [name for name, shift in shifts.items() if (np.abs(shift) >= half).any()]:
        origin = tuple((level.layout.frame.origin + shifts[moved[0]]).tolist())
        level.source.warn(
            f"the offsets of the tile layers {listing(moved)} are ignored: "
            f"move their tiles, or the whole grid with {keywords(origin=origin)}"
        )


def question_thin_areas(level: Level, items: list[Item]) -> None:
    if items:
        what = f"{len(items)} of the wall objects and tiles ({_titles(items)})"
        advice = "pass cover='any' to block all that they touch, or cover='centre' to let it be"
        level.source.warn(f"{what} cover no cell's centre: {advice}")


def question_short_lines(level: Level, walls: Walls, items: list[Item]) -> None:
    if short := set(items):
        rest = {item: why for item, why in walls.reasons.items() if item not in short}
        advice = "give them an area"
        if not walls.floor_marks:  # advice may be an `is_wall`, which cannot keep these marks
            advice += f", or leave them out with {options_for(level, replace(walls, reasons=rest))}"
        level.source.warn(f"the points or short lines {_titles(items)} block nothing: {advice}")


def _titles(items: list[Item]) -> str:
    return listing(dict.fromkeys(item.title for item in items))
