"""A layer of an LDtk level: its pieces, and the cells that they take."""

import math
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fastmap._base.limits import check_limit
from fastmap._base.types import Array, Mask
from fastmap._spaces.frame import Frame
from fastmap.formats.common.cells import check_shape
from fastmap.formats.common.entries import Entry
from fastmap.formats.common.pieces import Piece
from fastmap.formats.common.problems import listing, quote


class Placing(NamedTuple):
    """A layer's rows and columns, and where they lie among the level's pixels."""

    shape: tuple[int, int]
    frame: Frame


class Item(NamedTuple):
    """A piece, with the entries that place a tile or an entity. An IntGrid value has none."""

    piece: Piece
    entries: tuple[Entry, ...] = ()

    @property
    def label(self) -> str:
        """What a message or an option calls it."""
        return self.piece.name or str(self.piece.id)


class Layer:
    """`definitions` are the project's, or None if a level's own file is all there is."""

    def __init__(self, entry: Entry, definitions: Entry | None) -> None:
        self.entry, self.definitions = entry, definitions
        self.name, self.kind = entry.text("__identifier"), entry.text("__type")
        self.is_int_grid = self.kind.lower() == "intgrid"

    @cached_property
    def placing(self) -> Placing:
        shape = self.entry.integer("__cHei"), self.entry.integer("__cWid")
        check_shape(*shape)
        if (size := self.entry.real("__gridSize")) < 1:
            raise ValueError(f"the layer {quote(self.name)} has cells of less than a pixel")
        return Placing(shape, Frame(self._offset, (size, size)))

    @cached_property
    def _offset(self) -> tuple[float, float]:
        return self.entry.real("__pxTotalOffsetX", 0), self.entry.real("__pxTotalOffsetY", 0)

    @cached_property
    def _int_grid(self) -> Array:
        values, shape = self.entry.fields.get("intGridCsv"), self.placing.shape
        where = f"the layer {quote(self.name)}"
        if not isinstance(values, list):
            raise ValueError(
                f"{where} has no 'intGridCsv'; save the project with LDtk 0.8 or later"
            )
        if len(values) != shape[0] * shape[1]:
            raise ValueError(f"{where} has {len(values)} values for {shape[1]} by {shape[0]} cells")
        if set(map(type, values)) != {int} or min(values) < 0 or max(values) >= 2**32:
            raise ValueError(f"{where} has a value that is not a 32-bit whole number of at least 0")
        return np.array(values, np.uint32).reshape(shape)

    @cached_property
    def value_names(self) -> dict[int, tuple[str, str]]:
        """The name and the group that the project gives each value, whether used or not."""
        own = self._defined("layers", "identifier", self.name)
        groups = {x.text("uid"): x.text("identifier") for x in own.entries("intGridValuesGroups")}
        return {
            x.integer("value"): (x.text("identifier"), groups.get(x.text("groupUid"), ""))
            for x in own.entries("intGridValues")
            if x.text("identifier") or x.text("groupUid")
        }

    @cached_property
    def values(self) -> list[Item]:
        """The IntGrid values that it holds, but for 0, which is an empty cell."""
        used = np.unique(self._int_grid).tolist() if self.is_int_grid else []
        return [self.value(number) for number in used if number]

    def value(self, number: int) -> Item:
        name, group = self.value_names.get(number, ("", ""))
        return Item(Piece(self.name, number, name, group, {}, False))

    @cached_property
    def tiles(self) -> list[Item]:
        """An IntGrid layer's are only pictures of its values, so count only if they have tags."""
        tileset = self._defined("tilesets", "uid", self.entry.text("__tilesetDefUid"))
        tags: dict[str, dict[str, Any]] = {}
        for tag in tileset.entries("enumTags"):
            for tile in tag.texts("tileIds"):
                tags.setdefault(tile, {})[tag.text("enumValueId")] = True
        placed: dict[int, list[Entry]] = {}
        for entry in self.entry.entries("gridTiles") + self.entry.entries("autoLayerTiles"):
            placed.setdefault(entry.integer("t"), []).append(entry)
        name, items = tileset.text("identifier"), []
        for number, entries in sorted(placed.items()):
            if str(number) in tags or not self.is_int_grid:
                piece = Piece(self.name, number, "", "", tags.get(str(number), {}), False, name)
                items.append(Item(piece, tuple(entries)))
        return items

    @cached_property
    def entities(self) -> list[Item]:
        entries = self.entry.entries("entityInstances")
        check_limit("objects", len(entries))
        items = []
        for entry in entries:
            properties: dict[str, Any] = dict.fromkeys(entry.texts("__tags"), True)
            for field in entry.entries("fieldInstances"):
                properties[field.text("__identifier")] = field.fields.get("__value")
            name = entry.text("__identifier")
            items.append(
                Item(Piece(self.name, entry.text("iid"), name, "", properties, True), (entry,))
            )
        return items

    def items(self) -> list[Item]:
        return self.values + self.tiles + self.entities

    def cover(self, items: list[Item], grid: Placing) -> Mask:
        """The cells of a grid whose centres some of this layer's items cover."""
        cells = np.zeros(grid.shape, np.bool_)
        if numbers := [item.piece.id for item in items if not item.entries]:
            cells = self._resampled(np.isin(self._int_grid, numbers), grid)
        for piece, entries in items:
            for entry in entries:
                cells[self._window(entry, piece.is_object, grid)] = True
        return cells

    def _resampled(self, own: Mask, grid: Placing) -> Mask:
        """For each cell of the grid, this layer's cell at its centre; False past the edge."""
        if grid == self.placing:
            return own
        indices = []
        for axis, count in enumerate(grid.shape[::-1]):
            centres = grid.frame.origin[axis] + (np.arange(count) + 0.5) * grid.frame.cell_size[0]
            at = np.floor((centres - self._offset[axis]) / self.placing.frame.cell_size[0])
            indices.append(np.clip(at + 1, 0, own.shape[1 - axis] + 1).astype(np.intp))
        cells: Mask = np.pad(own, 1)[np.ix_(indices[1], indices[0])]
        return cells

    def _window(self, entry: Entry, is_entity: bool, grid: Placing) -> tuple[slice, slice]:
        """The cells under a tile or an entity; for one too small to cover a centre, its middle."""
        side, cell = self.entry.real("__gridSize", grid.frame.cell_size[0]), grid.frame.cell_size[0]
        size = (entry.real("width", side), entry.real("height", side)) if is_entity else (side,) * 2
        pivot = entry.pair("__pivot") if "__pivot" in entry.fields else (0, 0)
        position, spans = entry.pair("px"), []
        for axis in 1, 0:
            low = position[axis] - pivot[axis] * size[axis] + self._offset[axis]
            low = (low - grid.frame.origin[axis]) / cell
            high = low + size[axis] / cell
            first, last = math.ceil(low - 0.5), math.ceil(high - 0.5)
            if first >= last:
                first = math.floor((low + high) / 2)
                last = first + 1
            spans.append(slice(max(first, 0), max(last, 0)))
        return spans[0], spans[1]

    def _defined(self, kind: str, key: str, value: str) -> Entry:
        entries = self.definitions.entries(kind) if self.definitions else []
        return next((entry for entry in entries if entry.text(key) == value), Entry({}))


Walls: TypeAlias = dict[Layer, list[Item]]


def names_of(layers: list[Layer]) -> str:
    return listing(layer.name for layer in layers)
