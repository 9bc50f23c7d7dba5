"""A Tiled map's parts, found by name, and the properties of its tiles where they are placed."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastmap._base.types import Floats, Mask
from fastmap.formats.common.problems import listing
from fastmap.formats.common.source import Source
from fastmap.formats.common.wall_names import names_in
from fastmap.formats.tiled.document import Properties, distinct, read_document
from fastmap.formats.tiled.items import Item, LayerTile
from fastmap.formats.tiled.layers import Layer, read_layers
from fastmap.formats.tiled.layout import Layout
from fastmap.formats.tiled.objects import MapObject, read_objects
from fastmap.formats.tiled.tilesets import Tilesets


class Level:
    """Tilesets and templates are opened only when they are needed."""

    def __init__(self, source: Source) -> None:
        document = read_document(source, "map")
        self.source = source
        self.layers, self.extent = read_layers(document)
        offsets = {layer.offset for layer in self.layers if layer.chunks}
        self.layout = Layout(document, self.extent, offsets.pop() if len(offsets) == 1 else (0, 0))
        self.tile_layers = [layer for layer in self.layers if layer.kind == "tilelayer"]
        self.object_layers = [layer for layer in self.layers if layer.kind == "objectgroup"]
        self.tilesets = Tilesets(document.entries("tilesets"), source, {})
        if not (self.tile_layers or self.object_layers):
            raise ValueError("the map has no tile layer and no object layer")

    @cached_property
    def objects_and_texts(self) -> list[MapObject]:
        return read_objects(self.layers, self.source, self.tilesets)

    @cached_property
    def objects(self) -> list[MapObject]:
        return [item for item in self.objects_and_texts if not item.entry.fields.get("text")]

    @cached_property
    def tiles_of(self) -> dict[Layer, dict[int, LayerTile]]:
        """Each tile layer's distinct tiles, by global id."""
        found = {}
        for layer in self.tile_layers:
            ids = set().union(*(np.unique(chunk.ids).tolist() for chunk in layer.chunks)) - {0}
            found[layer] = {tile: LayerTile(layer, tile, self.tilesets) for tile in sorted(ids)}
        return found

    @cached_property
    def tiles(self) -> list[LayerTile]:
        return [item for tiles in self.tiles_of.values() for item in tiles.values()]

    def items(self) -> list[Item]:
        return [*self.tiles, *self.objects]

    def describe(self) -> str:
        return listing(layer.name for layer in self.tile_layers + self.object_layers)

    def layers_where(self, wanted: Callable[[Layer], bool]) -> list[Layer]:
        """The tile and object layers that are wanted, or are in a group that is."""
        found: dict[Layer, None] = {}
        for layer in self.layers:  # a group comes before its layers
            if wanted(layer) or (layer.groups and layer.groups[0] in found):
                found[layer] = None
        return [layer for layer in found if layer.kind in ("tilelayer", "objectgroup")]

    def layers_like(self, test: Callable[[str], bool]) -> list[Layer]:
        """Those whose name or class passes the test, or that are in a group whose does."""
        return self.layers_where(lambda layer: any(map(test, layer.names)))

    def layers_named(self, option: str | None, objects: bool = False) -> list[Layer]:
        """The tile layers that an option names, and with `objects` the object layers too."""
        if option is None:
            return []
        known = {layer.name.lower() for layer in self.layers}
        names = names_in(option, known)
        for name, written in zip(names, option.split(","), strict=False):
            if name not in known:
                raise ValueError(f"there is no layer {written!r}; the layers are {self.describe()}")
        layers = self.layers_where(lambda layer: layer.name.lower() in names)
        layers = [layer for layer in layers if objects or layer.kind == "tilelayer"]
        if not layers:
            tiled = listing(layer.name for layer in self.tile_layers)
            raise ValueError(f"{option!r} holds no tiles; the tile layers are {tiled}")
        return layers

    def all_properties(self) -> list[Properties]:
        """Those of every tile, placed or not, and of all that can give a tile one."""
        return [*self.tilesets.all_properties(), *self._layer_properties()]

    def placed_properties(self) -> list[Properties]:
        """Those of the placed tiles, and of all that can give them one."""
        holders = [item.tile.properties for item in self.tiles]
        holders += [item.tile.tileset.properties for item in self.tiles]
        return list(distinct(holders + self._layer_properties()))

    def object_properties(self) -> list[Properties]:
        return [holder for item in self.objects for holder in item.holders]

    def _layer_properties(self) -> list[Properties]:
        return [layer.properties for layer in self.layers if layer.kind in ("tilelayer", "group")]

    def covered(self, layers: list[Layer]) -> Mask:
        """Where any of these layers has a tile."""
        mask = np.zeros(self.extent.shape, np.bool_)
        for layer in layers:
            for chunk in layer.chunks:
                self.extent.window(mask, chunk)[chunk.ids != 0] = True
        return mask

    def placed(self, items: Iterable[Item]) -> Mask:
        """Where any of the tiles among these items lies."""
        ids: dict[Layer, list[int]] = {}
        for item in items:
            if isinstance(item, LayerTile):
                ids.setdefault(item.layer, []).append(item.global_id)
        whole = [layer for layer in ids if len(ids[layer]) == len(self.tiles_of[layer])]
        mask = self.covered(whole)  # which is quicker than a look at each id
        for layer in ids.keys() - whole:
            for chunk in layer.chunks:
                self.extent.window(mask, chunk)[np.isin(chunk.ids, ids[layer])] = True
        return mask

    def values(
        self, cells: NDArray[Any], layers: list[Layer], value: Callable[[LayerTile], float]
    ) -> Iterator[tuple[NDArray[Any], Floats]]:
        """For each chunk, the view of `cells` under it and its tiles' values, NaN for none."""
        for layer in layers:
            tiles = self.tiles_of[layer]
            ids, table = np.array([0, *tiles]), np.array([np.nan, *map(value, tiles.values())])
            for chunk in layer.chunks:
                yield self.extent.window(cells, chunk), table[np.searchsorted(ids, chunk.ids)]


def unknown_property(name: str, known: set[str]) -> ValueError:
    return ValueError(f"nothing has the property {name!r}; there are {listing(sorted(known))}")
