"""The properties of a Tiled map's tiles, from its embedded and external tilesets."""

from bisect import bisect_right
from functools import cached_property
from pathlib import Path

from fastmap.formats.common.problems import LineError, blame
from fastmap.formats.common.source import Source
from fastmap.formats.tiled.document import Entry, read_document

# The property that stands for shapes drawn in Tiled's collision editor.
SHAPE = "collision shape"

_Tiles = dict[int, dict[str, str]]


class Tilesets:
    """Looks tiles up by global id. External files are opened only if a property is asked for."""

    def __init__(self, document: Entry, source: Source) -> None:
        self._source = source
        self._entries = sorted(document.entries("tilesets"), key=lambda e: e.integer("firstgid"))
        self._first_ids = [entry.integer("firstgid") for entry in self._entries]

    def locate(self, global_id: int) -> tuple[int, int]:
        """The tileset's position in the map's list, and the tile's id within it."""
        index = bisect_right(self._first_ids, global_id) - 1
        if index < 0:
            raise ValueError(f"tile {global_id} belongs to no tileset")
        return index, global_id - self._first_ids[index]

    def properties(self, global_id: int) -> dict[str, str]:
        """The properties of one tile."""
        if not self._entries:
            return {}
        index, local_id = self.locate(global_id)
        return self._tiles[index].get(local_id, {})

    def names(self) -> set[str]:
        """The name of every property that some tile has."""
        distinct = {id(tiles): tiles for tiles in self._tiles}.values()
        return {name for tiles in distinct for tile in tiles.values() for name in tile}

    @cached_property
    def _tiles(self) -> list[_Tiles]:
        files: dict[Path, _Tiles] = {}
        return [
            self._external(entry, files) if "source" in entry.fields else _read_tiles(entry)
            for entry in self._entries
        ]

    def _external(self, entry: Entry, files: dict[Path, _Tiles]) -> _Tiles:
        try:
            path = self._source.beside(entry.text("source"))
        except ValueError as error:
            advice = "to do without the tileset, name a layer and pass cost_property='none'"
            raise LineError(entry.line, f"{error}; {advice}") from None
        key = path.resolve()
        if key not in files:
            with blame(path):
                files[key] = _read_tiles(read_document(Source(path), "tileset"))
        return files[key]


def _read_tiles(tileset: Entry) -> _Tiles:
    tiles = {}
    for tile in tileset.tiles():
        properties = tiles[tile.integer("id")] = tile.properties()
        if Entry(tile.fields.get("objectgroup", {})).fields.get("objects"):
            properties[SHAPE] = "true"
    return tiles
