"""What can be a wall in a Tiled map: an object, or a tile wherever one layer places it."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from fastmap.formats.common.pieces import Piece
from fastmap.formats.tiled.document import Properties, class_of, typed_properties
from fastmap.formats.tiled.layers import Layer
from fastmap.formats.tiled.objects import MapObject
from fastmap.formats.tiled.tilesets import Tile, Tilesets


@dataclass(eq=False)
class LayerTile:
    """One tile on one layer, however often it is placed and however it is flipped."""

    layer: Layer
    global_id: int
    tilesets: Tilesets

    @cached_property
    def tile(self) -> Tile:
        return self.tilesets.tile(self.global_id)

    @property
    def kind(self) -> str:
        return class_of(self.tile.entry)

    @cached_property
    def holders(self) -> list[Properties]:
        """Where its properties come from, the first prevailing."""
        around = (holder.properties for holder in (self.layer, *self.layer.groups))
        return [self.tile.properties, *around, self.tile.tileset.properties]

    @property
    def title(self) -> str:
        """What a message calls it."""
        return f"tile {self.global_id}"

    def piece(self) -> Piece:
        local_id, tileset = self.tilesets.local_id(self.global_id), self.tile.tileset.name
        properties = typed_properties(self.holders)
        return Piece(self.layer.name, local_id, "", self.kind, properties, False, tileset)


Item: TypeAlias = LayerTile | MapObject
