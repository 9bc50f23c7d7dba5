"""What the tiles of a Tiled map cost."""

from collections.abc import Callable
from functools import partial

import numpy as np

from fastmap._base.types import Array, Mask
from fastmap.formats.common.problems import listing, quote
from fastmap.formats.common.wall_names import words_of
from fastmap.formats.tiled.document import properties_of
from fastmap.formats.tiled.layers import Layer
from fastmap.formats.tiled.level import Level, unknown_property, value_of


def priced(level: Level, cells: Mask, layers: list[Layer], option: str | None) -> Array:
    """The open cells with their costs, of which the topmost counts."""
    name = None if option == "none" else _cost_property(level, option)
    cost: Callable[[Layer, int], float]
    if name is not None:
        cost = partial(_cost, level, name)
    elif layers:
        cost = partial(_ordinal, level)
    else:
        return cells
    costs = np.ones(cells.shape)
    for window, values in level.values(costs, layers or level.tile_layers, cost):
        np.copyto(window, values, where=~np.isnan(values))
    costs[~cells] = 0
    return costs


def _cost_property(level: Level, option: str | None) -> str | None:
    known: set[str] = set().union(*level.all_properties())
    if option is not None:
        if (name := option.strip().lower()) not in known:
            raise unknown_property(option, known)
        return name
    unread = [] if "cost" in known else sorted(name for name in known if "cost" in words_of(name))
    if unread:
        advice = "name one with cost_property=, or pass cost_property='none'"
        level.source.warn(f"the properties {listing(unread)} are not read as costs: {advice}")
    elif layers := [layer.name for layer in level.object_layers if _has_costs(layer)]:
        advice = "paint them as tiles, or pass cost_property=, which may be 'none'"
        level.source.warn(f"the costs of objects in {listing(layers)} are not read: {advice}")
    return "cost" if "cost" in known else None


def _has_costs(layer: Layer) -> bool:
    holders = layer.properties, *map(properties_of, layer.entry.entries("objects"))
    return any("cost" in holder for holder in holders)


def _cost(level: Level, name: str, layer: Layer, tile: int) -> float:
    """The property as a cost, NaN if the tile lacks it."""
    text = value_of(name, level.holders(layer, tile))
    try:
        if float(text) >= 0:
            return float(text)
    except ValueError:
        if not text:
            return np.nan
    raise ValueError(f"tile {tile}'s {name!r} is {quote(text)}, not a cost of at least 0")


def _ordinal(level: Level, layer: Layer, tile: int) -> float:
    """The tile's place in its tileset, from 1."""
    return level.tilesets.locate(tile)[1] + 1.0
