"""Tiled maps, TMX and JSON: which tiles are walls, and what the others cost."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastmap.formats.common.cells import Cells
from fastmap.formats.common.problems import LineError, listing, quote
from fastmap.formats.common.source import Source
from fastmap.formats.tiled.document import Entry, read_document
from fastmap.formats.tiled.layers import Extent, Layer, read_layers
from fastmap.formats.tiled.tilesets import SHAPE, Tilesets

_WALL_NAMES = {"wall", "collision", "collider", "collide", "obstacle", "solid", "blocked"}
_WALL_NAMES |= {name + "s" for name in _WALL_NAMES} | {"collidable", "impassable", SHAPE}
# These properties mark a wall by being false.
_OPEN_NAMES = {"walkable", "passable"}
_TRUTH = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}


def read(
    source: Source,
    *,
    wall_layer: str | None = None,
    floor_layer: str | None = None,
    cost_layer: str | None = None,
    wall_property: str | None = None,
    cost_property: str | None = None,
) -> Cells:
    """Read a map. What the options leave unsaid is taken from customary names."""
    document = read_document(source, "map")
    level = _Level(document, source)
    hex_layout = _hex_layout(document, level.extent)
    walls, floors, priced = map(level.layers_named, (wall_layer, floor_layer, cost_layer))
    marks = [] if wall_property is None else [level.property_named(wall_property)]
    if not (walls or floors or marks):
        walls, marks = level.customary_walls()
    if not (walls or floors or marks or priced):
        if len(level.tile_layers) != 1 and cost_property in (None, "none"):
            raise ValueError(
                f"nothing says which tiles are walls; the layers are {level.describe()}: "
                "pass wall_layer=, floor_layer=, cost_layer= or wall_property="
            )
        floors = level.tile_layers

    cells = np.ones(level.extent.shape, np.bool_)
    for required in filter(None, (floors, priced)):
        cells &= level.covered(required)
    cells &= ~level.covered(walls)
    for name in marks:
        for window, values in level.values(cells, level.tile_layers, partial(level.blocks, name)):
            window[values == 1] = False
    return Cells(_priced(level, cells, priced, cost_property), hex_layout)


def _priced(
    level: "_Level", cells: NDArray[np.bool_], layers: list[Layer], name: str | None
) -> NDArray[Any]:
    """The open cells with their costs, of which the topmost counts."""
    cost: Callable[[Layer, int], float]
    if name != "none" and (name is not None or "cost" in level.property_names()):
        cost = partial(level.cost, level.property_named("cost" if name is None else name))
    elif layers:
        cost = level.ordinal
    else:
        return cells
    costs = np.ones(cells.shape)
    for window, values in level.values(costs, layers or level.tile_layers, cost):
        np.copyto(window, values, where=~np.isnan(values))
    costs[~cells] = 0
    return costs


def _hex_layout(document: Entry, extent: Extent) -> str | None:
    orientation = document.text("orientation", "orthogonal").lower()
    if orientation in ("orthogonal", "isometric", "oblique"):
        return None
    if orientation != "hexagonal":
        cause = f"in a {quote(orientation)} map, a cell's neighbours are not those of a Grid"
        raise LineError(document.line, f"{cause}; orthogonal, isometric and hexagonal maps load")
    axis = document.text("staggeraxis", "y").lower()
    index = document.text("staggerindex", "odd").lower()
    if axis not in ("x", "y") or index not in ("odd", "even"):
        raise LineError(document.line, "staggeraxis must be x or y, and staggerindex odd or even")
    # Starting the grid on an odd row or column swaps which ones are shifted.
    shift = extent.row if axis == "y" else extent.column
    return f"{'odd' if (index == 'odd') != shift % 2 else 'even'}-{'r' if axis == 'y' else 'q'}"


class _Level:
    """A map's layers and tilesets, and what its tiles mean."""

    def __init__(self, document: Entry, source: Source) -> None:
        self.layers, self.extent = read_layers(document)
        self.tile_layers = [layer for layer in self.layers if layer.kind == "tilelayer"]
        self.tilesets = Tilesets(document, source)
        if not self.tile_layers:
            raise ValueError("the map has no tile layer")

    def describe(self) -> str:
        return listing(layer.name for layer in self.tile_layers)

    def layers_named(self, names: str | None) -> list[Layer]:
        """The tile layers with this name or these comma-separated names, or in such a group."""
        if names is None:
            return []
        known = {layer.name.lower() for layer in self.layers}
        wanted = [names] if names.strip().lower() in known else names.split(",")
        for name in wanted:
            if name.strip().lower() not in known:
                raise ValueError(f"there is no layer {name!r}; the layers are {self.describe()}")
        layers = self._within({name.strip().lower() for name in wanted})
        if not layers:
            raise ValueError(f"{names!r} holds no tiles; the tile layers are {self.describe()}")
        return layers

    def _within(self, names: set[str]) -> list[Layer]:
        found = [
            layer
            for layer in self.layers
            if any(holder.name.lower() in names for holder in (layer, *layer.groups))
        ]
        for layer in found:
            if layer.entry.fields.get("objects"):
                raise LineError(
                    layer.entry.line,
                    f"the layer {quote(layer.name)} holds objects, and only tiles are read: pass "
                    f"wall_layer= or floor_layer= with a tile layer ({self.describe()})",
                )
        return [layer for layer in found if layer.kind == "tilelayer"]

    def customary_walls(self) -> tuple[list[Layer], list[str]]:
        """The layers and properties whose names say that they mark walls."""
        marks = sorted(self.property_names() & (_WALL_NAMES | _OPEN_NAMES))
        return self._within(_WALL_NAMES), marks

    def property_names(self) -> set[str]:
        holders = (layer for layer in self.layers if layer.kind in ("tilelayer", "group"))
        return self.tilesets.names().union(*(layer.properties for layer in holders))

    def property_named(self, name: str) -> str:
        names, key = self.property_names(), name.strip().lower()
        if key not in names:
            known = listing(sorted(names))
            raise ValueError(f"no tile or layer has the property {name!r}; they have {known}")
        return key

    def covered(self, layers: list[Layer]) -> NDArray[np.bool_]:
        """Where any of these layers has a tile."""
        mask = np.zeros(self.extent.shape, np.bool_)
        for layer in layers:
            for patch in layer.patches:
                self.extent.window(mask, patch)[patch.ids != 0] = True
        return mask

    def values(
        self, cells: NDArray[Any], layers: list[Layer], value: Callable[[Layer, int], float]
    ) -> Iterator[tuple[NDArray[Any], NDArray[np.float64]]]:
        """For each patch, the view of `cells` under it and its tiles' values, NaN for none."""
        value = cache(value)
        for layer in layers:
            for patch in layer.patches:
                ids = np.unique(patch.ids)
                table = np.array([value(layer, tile) if tile else np.nan for tile in ids.tolist()])
                yield self.extent.window(cells, patch), table[np.searchsorted(ids, patch.ids)]

    def blocks(self, name: str, layer: Layer, tile: int) -> float:
        """1 if the property makes this tile a wall, else 0."""
        text = self._property(name, layer, tile).lower()
        if text and text not in _TRUTH:
            raise ValueError(f"tile {tile}'s {name!r} is {quote(text)}, neither true nor false")
        return float(bool(text) and _TRUTH[text] != (name in _OPEN_NAMES))

    def cost(self, name: str, layer: Layer, tile: int) -> float:
        """The property as a cost, NaN if the tile lacks it."""
        text = self._property(name, layer, tile)
        try:
            if float(text) >= 0:
                return float(text)
        except ValueError:
            if not text:
                return np.nan
        raise ValueError(f"tile {tile}'s {name!r} is {quote(text)}, not a cost of at least 0")

    def ordinal(self, layer: Layer, tile: int) -> float:
        """The tile's place in its tileset, from 1."""
        return self.tilesets.locate(tile)[1] + 1.0

    def _property(self, name: str, layer: Layer, tile: int) -> str:
        holders = self.tilesets.properties(tile), *(x.properties for x in (layer, *layer.groups))
        return next((holder[name] for holder in holders if name in holder), "")
