"""A Tiled map or tileset as a tree of entries, the same from its XML and its JSON form."""

import json
from typing import Any

from fastmap.formats.common.markup import Element, parse_xml
from fastmap.formats.common.problems import LineError, quote
from fastmap.formats.common.source import Source

_LAYER_TAGS = ("layer", "group", "objectgroup", "imagelayer")
# A key that no JSON object can hold.
_LINE: Any = object()


class Entry:
    """An object with the fields of Tiled's JSON form. Each field is checked as it is taken."""

    def __init__(self, fields: Any) -> None:
        if not isinstance(fields, dict):
            raise ValueError(f"expected an object, found {quote(str(fields))}")
        self.fields: dict[str, Any] = fields
        self.line: int | None = fields.get(_LINE)

    def text(self, name: str, default: str = "") -> str:
        """A field as stripped text."""
        value = self.fields.get(name)
        return default if value is None else str(value).strip()

    def integer(self, name: str, default: int | None = None) -> int:
        """A whole number that fits Tiled's 32 bits."""
        if name not in self.fields and default is not None:
            return default
        text = self.text(name).removesuffix(".0")
        if not (text.removeprefix("-").isdecimal() and len(text) <= 11 and abs(int(text)) < 2**32):
            fault = f"must be a 32-bit whole number, not {quote(text)}" if text else "is missing"
            if text.isdecimal():
                fault = f"of {quote(text)} is past the limit of Tiled's format"
            raise LineError(self.line, f"{name!r} {fault}")
        return int(text)

    def entries(self, name: str) -> list["Entry"]:
        """A list of objects, empty if the field is absent."""
        value = self.fields.get(name, [])
        if not isinstance(value, list):
            raise LineError(self.line, f"{name!r} must be a list")
        return [Entry(item) for item in value]

    def properties(self) -> dict[str, str]:
        """The custom properties as text, by their names in lower case."""
        value = self.fields.get("properties")
        if isinstance(value, dict):  # before Tiled 1.2
            return {name.strip().lower(): Entry(value).text(name) for name in value}
        return {
            item.text("name").lower(): item.text("value") for item in self.entries("properties")
        }

    def tiles(self) -> list["Entry"]:
        """The tiles of a tileset that have something to say."""
        tiles = self.fields.get("tiles")
        if isinstance(tiles, list):
            return self.entries("tiles")
        # Before Tiled 1.2, tiles and their properties were two objects keyed by id.
        by_id = {key: Entry(tile).fields for key, tile in Entry(tiles or {}).fields.items()}
        for key, properties in Entry(self.fields.get("tileproperties") or {}).fields.items():
            by_id.setdefault(key, {})["properties"] = properties
        return [Entry({**tile, "id": key}) for key, tile in by_id.items()]


def read_document(source: Source, kind: str) -> Entry:
    """The root of a file of this `kind`: "map" or "tileset"."""
    if source.text[:4096].lstrip().startswith("<"):
        root = parse_xml(source.text)
        document, found = Entry(_from_xml(root)), root.tag
    else:
        try:
            document = Entry(json.loads(source.text))
        except json.JSONDecodeError as error:
            cause = f"the JSON is malformed or cut short ({error.msg})"
            raise LineError(error.lineno, cause) from None
        found = document.text("type", "map" if "layers" in document.fields else "tileset").lower()
    if found != kind:
        raise ValueError(f"this is not a Tiled {kind}")
    return document


def _from_xml(element: Element) -> dict[str, Any]:
    fields: dict[str, Any] = {**element.attributes, _LINE: element.line}
    if element.tag == "property":
        fields.setdefault("value", element.text)
    elif element.tag in _LAYER_TAGS:
        fields["type"] = "tilelayer" if element.tag == "layer" else element.tag
    for child in element.children:
        if child.tag == "properties":
            fields["properties"] = [_from_xml(item) for item in child.all("property")]
        elif child.tag == "data" and element.tag == "layer":
            fields |= _tile_data(child)
        elif child.tag == "objectgroup" and element.tag == "tile":
            fields["objectgroup"] = _from_xml(child)
    lists = {"layers": _LAYER_TAGS, "tilesets": ("tileset",), "tiles": ("tile",)}
    for name, tags in lists.items():
        if element.tag != "tile" and (children := element.all(*tags)):
            fields[name] = [_from_xml(child) for child in children]
    if element.all("object"):
        fields["objects"] = True
    return fields


def _tile_data(element: Element) -> dict[str, Any]:
    """The fields of a <data> or a <chunk>."""
    fields: dict[str, Any] = {**element.attributes, _LINE: element.line}
    if chunks := element.all("chunk"):
        fields["chunks"] = [_tile_data(chunk) for chunk in chunks]
    elif tiles := element.all("tile"):
        fields["data"] = ",".join([tile.attributes.get("gid", "0") for tile in tiles])
    else:
        fields["data"] = element.text
    return fields
