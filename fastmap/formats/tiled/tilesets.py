"""The properties of a Tiled map's tiles, from its embedded and external tilesets."""

from bisect import bisect_right
from functools import cached_property
from pathlib import Path

from fastmap.formats.common.problems import LineError, blame
from fastmap.formats.common.source import Source
from fastmap.formats.tiled.document import Record, read_document

# The property that stands for shapes drawn in Tiled's collision editor.
SHAPE = "collision shape"

_Tiles = dict[int, dict[str, str]]


class Tilesets:
    """Looks tiles up by global id. External files are opened only if a property is asked for."""

    def __init__(self, document: Record, source: Source) -> None:
        self._source = source
        self._records = sorted(document.records("tilesets"), key=lambda r: r.integer("firstgid"))
        self._first_ids = [record.integer("firstgid") for record in self._records]

    def locate(self, global_id: int) -> tuple[int, int]:
        """The tileset's position in the map's list, and the tile's id within it."""
        index = bisect_right(self._first_ids, global_id) - 1
        if index < 0:
            raise ValueError(f"tile {global_id} belongs to no tileset")
        return index, global_id - self._first_ids[index]

    def properties(self, global_id: int) -> dict[str, str]:
        """The properties of one tile."""
        if not self._records:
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
            self._external(record, files) if "source" in record.fields else _read_tiles(record)
            for record in self._records
        ]

    def _external(self, record: Record, files: dict[Path, _Tiles]) -> _Tiles:
        try:
            path = self._source.beside(record.text("source"))
        except ValueError as error:
            advice = "to do without the tileset, name a layer and pass cost_property='none'"
            raise LineError(record.line, f"{error}; {advice}") from None
        key = path.resolve()
        if key not in files:
            with blame(path):
                files[key] = _read_tiles(read_document(Source(path), "tileset"))
        return files[key]


def _read_tiles(tileset: Record) -> _Tiles:
    tiles = {}
    for tile in tileset.tiles():
        properties = tiles[tile.integer("id")] = tile.properties()
        if Record(tile.fields.get("objectgroup", {})).fields.get("objects"):
            properties[SHAPE] = "true"
    return tiles
