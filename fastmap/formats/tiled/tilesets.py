"""A Tiled map's tiles, from its embedded and external tilesets."""

from bisect import bisect_right
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from fastmap.formats.common.entries import Entry
from fastmap.formats.common.problems import LineError, blame
from fastmap.formats.common.source import Source
from fastmap.formats.tiled.document import Properties, read_document

# The property that stands for shapes drawn in Tiled's collision editor.
SHAPE = "collision shape"


class Tile(NamedTuple):
    """What a tileset says of one tile."""

    entry: Entry
    properties: Properties
    tileset: "Tileset"


class Tileset:
    """Its own properties hold for all of its tiles."""

    def __init__(self, entry: Entry) -> None:
        self.entry, self.properties = entry, Properties(entry)
        self.name = entry.text("name")
        self.tiles: dict[int, Tile] = {}
        for tile in _listed_tiles(entry):
            properties = Properties(tile)
            if tile.entry("objectgroup").fields.get("objects"):
                properties[SHAPE] = "true"
            self.tiles[tile.integer("id")] = Tile(tile, properties, self)
        self.plain = Tile(Entry({}), Properties(Entry({})), self)


class Tilesets:
    """Looks tiles up by global id. An external file is opened only when it is needed.

    `files` holds those that have been, and may be shared with a map's templates.
    """

    def __init__(self, entries: list[Entry], source: Source, files: dict[Path, Tileset]) -> None:
        self._source, self.files = source, files
        self._entries = sorted(entries, key=lambda entry: entry.integer("firstgid"))
        self._first_ids = [entry.integer("firstgid") for entry in self._entries]
        self._opened: dict[int, Tileset] = {}
        self._unknown = Tileset(Entry({})).plain

    def local_id(self, global_id: int) -> int:
        """The tile's id within its tileset. A map without tilesets counts as having one."""
        return self._locate(global_id)[1] if self._entries else global_id - 1

    def tile(self, global_id: int) -> Tile:
        if not self._entries:
            return self._unknown
        index, local_id = self._locate(global_id)
        tileset = self._open(index)
        return tileset.tiles.get(local_id, tileset.plain)

    def all_properties(self) -> Iterator[Properties]:
        """Those of every tileset and every tile, placed or not."""
        for tileset in dict.fromkeys(map(self._open, range(len(self._entries)))):
            yield tileset.properties
            yield from (tile.properties for tile in tileset.tiles.values())

    def _locate(self, global_id: int) -> tuple[int, int]:
        """The tileset's position in the map's list, and the tile's id within it."""
        index = bisect_right(self._first_ids, global_id) - 1
        if index < 0:
            raise ValueError(f"tile {global_id} belongs to no tileset")
        return index, global_id - self._first_ids[index]

    def _open(self, index: int) -> Tileset:
        if index not in self._opened:
            entry = self._entries[index]
            self._opened[index] = self._read(entry) if "source" in entry.fields else Tileset(entry)
        return self._opened[index]

    def _read(self, entry: Entry) -> Tileset:
        try:
            path = self._source.beside(entry.text("source"))
        except ValueError as error:
            advice = "to do without the tileset, name a layer and pass cost_property='none'"
            raise LineError(entry.line, f"{error}; {advice}") from None
        key = path.resolve()
        if key not in self.files:
            with blame(path):
                self.files[key] = Tileset(read_document(Source(path), "tileset"))
        return self.files[key]


def _listed_tiles(tileset: Entry) -> list[Entry]:
    """The tiles that have something to say."""
    if isinstance(tileset.fields.get("tiles"), list):
        return tileset.entries("tiles")
    # Before Tiled 1.2, tiles and their properties were two objects keyed by id.
    by_id = {key: Entry(tile).fields for key, tile in tileset.entry("tiles").fields.items()}
    for key, properties in tileset.entry("tileproperties").fields.items():
        by_id.setdefault(key, {})["properties"] = properties
    return [Entry({**tile, "id": key}) for key, tile in by_id.items()]
