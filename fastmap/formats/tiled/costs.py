"""What the tiles of a Tiled map cost."""

from collections.abc import Callable
from functools import partial

import numpy as np

from fastmap._base.types import Array, Mask
from fastmap.formats.common.advice import keywords
from fastmap.formats.common.problems import listing, quote
from fastmap.formats.common.wall_names import words_of
from fastmap.formats.tiled.document import Properties, value_of
from fastmap.formats.tiled.items import LayerTile
from fastmap.formats.tiled.layers import Layer
from fastmap.formats.tiled.level import Level, unknown_property


def priced(level: Level, cells: Mask, layers: list[Layer], option: str | None) -> Array:
    """The open cells with their costs, of which the topmost counts."""
    name = None if option == "none" else _cost_property(level, option)
    cost: Callable[[LayerTile], float]
    if name is not None:
        cost = partial(_cost, name)
    elif layers:
        cost = _ordinal
    else:
        return cells
    costs = np.ones(cells.shape)
    for window, values in level.values(costs, layers or level.tile_layers, cost):
        np.copyto(window, values, where=~np.isnan(values))
    costs[~cells] = 0
    return costs


def is_open(costs: Array) -> Mask:
    return (costs > 0) & (costs < np.inf)


def _cost_property(level: Level, option: str | None) -> str | None:
    known: set[str] = set().union(*level.all_properties())
    if option is not None:
        if (name := option.strip().lower()) not in known:
            raise unknown_property(option, known)
        return name
    unread = [] if "cost" in known else sorted(name for name in known if "cost" in words_of(name))
    if unread:
        advice = f"pass cost_property={unread[0]!r}, or cost_property='none'"
        level.source.warn(f"the properties {listing(unread)} are not read as costs: {advice}")
    elif layers := [layer.name for layer in level.object_layers if _has_costs(layer)]:
        confirmed = keywords(cost_property="cost" if "cost" in known else "none")
        advice = f"paint them as tiles, or pass {confirmed}"
        level.source.warn(f"the costs of objects in {listing(layers)} are not read: {advice}")
    return "cost" if "cost" in known else None


def _has_costs(layer: Layer) -> bool:
    holders = layer.properties, *map(Properties, layer.entry.entries("objects"))
    return any("cost" in holder for holder in holders)


def _cost(name: str, item: LayerTile) -> float:
    """The property as a cost, NaN if the tile lacks it."""
    text = value_of(name, item.holders) or ""
    try:
        if float(text) >= 0:
            return float(text)
    except ValueError:
        if not text:
            return np.nan
    raise ValueError(f"{item.title}'s {name!r} is {quote(text)}, not a cost of at least 0")


def _ordinal(item: LayerTile) -> float:
    """The tile's place in its tileset, from 1."""
    return item.tilesets.local_id(item.global_id) + 1.0
