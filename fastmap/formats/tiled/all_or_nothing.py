"""Advice for a Tiled map that comes out with no wall, or with nothing else."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fastmap.formats.common.advice import keywords
from fastmap.formats.common.problems import listing
from fastmap.formats.tiled.advice import options_for
from fastmap.formats.tiled.items import Item, LayerTile
from fastmap.formats.tiled.level import Level
from fastmap.formats.tiled.marks import true_properties
from fastmap.formats.tiled.walls import Reason, Walls


def question_no_wall(level: Level, walls: Walls) -> None:
    """Say so, and show how the likeliest part of the map would be named."""
    cause = f"no wall was found; the layers are {level.describe()}"
    advice = "`fastmap info` shows what each gave"
    with suppress(ValueError):  # tilesets and templates may be missing
        if example := _example(level, walls):
            advice = f"say what the walls are, as in {example}"
    level.source.warn(f"{cause}: {advice}")


def _example(level: Level, walls: Walls) -> str | None:
    """Options for a true property, the topmost layer that is no floor, or the rarest tile."""
    if flags := sorted(true_properties(level.placed_properties()) - walls.floor_marks.keys()):
        return keywords(wall_property=flags[0])
    unused = [x for x in level.items() if x not in walls.reasons and x.layer not in walls.floors]
    filled = {item.layer for item in unused}
    reasons: dict[Item, Reason] = {}
    for layer in level.object_layers + level.tile_layers:
        if layer in filled and not level.covered([layer]).all():
            reasons = {item: Reason.layer(item) for item in unused if item.layer is layer}
    if not reasons and len(level.tiles) > 1:
        rarest = min(level.tiles, key=_counts(level).__getitem__)
        reasons = {rarest: Reason.layer(rarest)}
    return options_for(level, Walls(reasons, walls.floors)) if reasons else None


def filler_advice(level: Level, walls: Walls) -> str:
    """For a map that is all walls: some games fill their layer of walls with a blank tile."""
    whole = {x.layer for x in walls.reasons if isinstance(x, LayerTile)}
    whole -= {item.layer for item in level.tiles if item not in walls.reasons}
    for layer in level.tile_layers:
        tiles = [item for item in level.tiles if item.layer is layer] if layer in whole else []
        if len(tiles) > 1 and level.covered([layer]).all():
            filler = max(tiles, key=_counts(level).__getitem__)
            rest = {item: why for item, why in walls.reasons.items() if item is not filler}
            with suppress(ValueError):  # its tileset may be missing
                advice = options_for(level, replace(walls, reasons=rest))
                cause = f"{listing([layer.name])} has a tile in every cell"
                return f"{cause}; if its commonest only fills the gaps, pass {advice}"
    return ""


def _counts(level: Level) -> Counter[LayerTile]:
    """How often each tile is placed."""
    counts: Counter[LayerTile] = Counter()
    for layer in level.tile_layers:
        for chunk in layer.chunks:
            for tile, count in zip(*np.unique(chunk.ids, return_counts=True), strict=True):
                if tile:
                    counts[level.tiles_of[layer][int(tile)]] += int(count)
    return counts
