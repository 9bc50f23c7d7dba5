"""The objects of a Tiled map, with what they take from their templates and tiles."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from fastmap._base.limits import check_limit
from fastmap.formats.common.entries import Entry
from fastmap.formats.common.pieces import Piece
from fastmap.formats.common.problems import LineError, blame, quote
from fastmap.formats.common.source import Source
from fastmap.formats.tiled.document import (
    LONGEST,
    Properties,
    class_of,
    read_document,
    typed_properties,
)
from fastmap.formats.tiled.layers import FLIP_SHIFT, ID_BITS, Layer
from fastmap.formats.tiled.tilesets import Tile, Tilesets

# An object has at most one of these kinds.
KINDS = ("polygon", "polyline", "ellipse", "capsule", "point", "text")
# The fields that a template can give. An object that sets one of a group takes none of that group.
_INHERITED = (KINDS, ("type", "class"), ("name",), ("width",), ("height",), ("rotation",))


class Template(NamedTuple):
    """An object in a file of its own, or `missing` with the reason."""

    entry: Entry
    properties: Properties
    tilesets: Tilesets
    missing: str = ""


@dataclass(eq=False)
class MapObject:
    """One object. `own` holds only the fields that the map gives it."""

    own: Entry
    layer: Layer
    template: Template
    tilesets: Tilesets

    @cached_property
    def entry(self) -> Entry:
        """Its fields, over those of its template."""
        own, given = self.own.fields, self.template.entry.fields
        unset = [name for group in _INHERITED if own.keys().isdisjoint(group) for name in group]
        return Entry({name: given[name] for name in unset if name in given} | own)

    @cached_property
    def tile(self) -> Tile | None:
        """The tile that it shows. A template numbers tiles by a tileset of its own."""
        for entry, tilesets in (
            (self.own, self.tilesets),
            (self.template.entry, self.template.tilesets),
        ):
            if global_id := entry.integer("gid", 0) & ID_BITS:
                return tilesets.tile(global_id)
        return None

    @property
    def flips(self) -> int:
        """The top bits of its tile's id."""
        return (self.own.integer("gid", 0) or self.template.entry.integer("gid", 0)) >> FLIP_SHIFT

    @property
    def kind(self) -> str:
        """Its class, or else its tile's."""
        return class_of(self.entry) or (class_of(self.tile.entry) if self.tile else "")

    @cached_property
    def names(self) -> list[str]:
        """Its name and its class, if it has them."""
        return [name[:LONGEST] for name in (self.entry.text("name"), self.kind) if name]

    @cached_property
    def holders(self) -> list[Properties]:
        """Where its properties come from, the first prevailing."""
        holders = [Properties(self.own), self.template.properties]
        holders += [self.tile.properties, self.tile.tileset.properties] if self.tile else []
        return holders + [layer.properties for layer in (self.layer, *self.layer.groups)]

    @property
    def title(self) -> str:
        """What a message calls it."""
        return self.names[0] if self.names else f"object {self.own.text('id')}".strip()

    def piece(self) -> Piece:
        number, name = self.own.integer("id", 0), self.entry.text("name")
        properties = typed_properties(self.holders)
        tileset = self.tile.tileset.name if self.tile else ""
        return Piece(self.layer.name, number, name, self.kind, properties, True, tileset)

    def require_template(self) -> None:
        if self.template.missing:
            cause = f"an object of the layer {quote(self.layer.name)} needs its template"
            raise LineError(self.own.line, f"{cause}: {self.template.missing}")


def read_objects(layers: list[Layer], source: Source, tilesets: Tilesets) -> list[MapObject]:
    """Every object. Each template is read once."""
    listed = [
        (entry, layer)
        for layer in layers
        if layer.kind == "objectgroup"
        for entry in layer.entry.entries("objects")
    ]
    check_limit("objects", len(listed))
    none = Template(Entry({}), Properties(Entry({})), tilesets)
    by_name = {"": none}
    by_path: dict[Path, Template] = {}
    for name in dict.fromkeys(entry.text("template") for entry, _ in listed):
        if name in by_name:
            continue
        try:
            path = source.beside(name)
        except ValueError as error:  # a fault only if the object is a wall
            by_name[name] = none._replace(missing=str(error))
            continue
        if (key := path.resolve()) not in by_path:
            by_path[key] = _read_template(path, tilesets)
        by_name[name] = by_path[key]
    return [MapObject(e, layer, by_name[e.text("template")], tilesets) for e, layer in listed]


def _read_template(path: Path, tilesets: Tilesets) -> Template:
    with blame(path):
        source = Source(path)
        document = read_document(source, "template")
        entry, tileset = document.entry("object"), document.entry("tileset")
        own = Tilesets([tileset] if tileset.fields else [], source, tilesets.files)
        return Template(entry, Properties(entry), own)
