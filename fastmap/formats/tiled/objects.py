"""The objects of a Tiled map, with what they take from their templates and tiles."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from fastmap._base.limits import check_limit
from fastmap.formats.common.entries import Entry
from fastmap.formats.common.problems import LineError, blame, quote
from fastmap.formats.common.source import Source
from fastmap.formats.tiled.document import (
    LONGEST,
    Properties,
    class_of,
    properties_of,
    read_document,
)
from fastmap.formats.tiled.layers import ID_BITS, Layer
from fastmap.formats.tiled.tilesets import Tile, Tilesets

# The fields that a template can give. An object has at most one of the kinds.
KINDS = ("polygon", "polyline", "ellipse", "capsule", "point", "text")
_INHERITED = (*KINDS, "name", "type", "class", "width", "height", "rotation")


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
        fields = self.template.entry.fields
        return Entry(
            {name: fields[name] for name in _INHERITED if name in fields} | self.own.fields
        )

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

    @cached_property
    def names(self) -> list[str]:
        """Its name and its class, if it has them."""
        kind = class_of(self.entry) or (class_of(self.tile.entry) if self.tile else "")
        return [name[:LONGEST] for name in (self.entry.text("name"), kind) if name]

    @cached_property
    def holders(self) -> list[Properties]:
        """Where its properties come from, the first prevailing."""
        holders = [properties_of(self.own), self.template.properties]
        return holders + ([self.tile.properties, self.tile.tileset.properties] if self.tile else [])

    @property
    def title(self) -> str:
        """What a message calls it."""
        return self.names[0] if self.names else f"object {self.own.text('id')}".strip()

    def require_template(self) -> None:
        if self.template.missing:
            cause = f"an object of the layer {quote(self.layer.name)} needs its template"
            raise LineError(self.own.line, f"{cause}: {self.template.missing}")


def read_objects(layers: list[Layer], source: Source, tilesets: Tilesets) -> list[MapObject]:
    """Every object but the texts. Each template is read once."""
    listed = [
        (entry, layer)
        for layer in layers
        if layer.kind == "objectgroup"
        for entry in layer.entry.entries("objects")
    ]
    check_limit("objects", len(listed))
    none = Template(Entry({}), {}, tilesets)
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
    found = (MapObject(e, layer, by_name[e.text("template")], tilesets) for e, layer in listed)
    return [item for item in found if not item.entry.fields.get("text")]


def _read_template(path: Path, tilesets: Tilesets) -> Template:
    with blame(path):
        source = Source(path)
        document = read_document(source, "template")
        entry, tileset = document.entry("object"), document.entry("tileset")
        own = Tilesets([tileset] if tileset.fields else [], source, tilesets.files)
        return Template(entry, properties_of(entry), own)
