"""A Tiled map, tileset or template as a tree of entries, the same from its XML and JSON forms."""

import copy
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from fastmap.formats.common.entries import LINE, Entry, parse_json
from fastmap.formats.common.markup import Element, parse_xml
from fastmap.formats.common.source import Source

# Names and values are cut to this length, since many objects may share one and each looks at it.
LONGEST = 200
TRUTH = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}

_LAYER_TAGS = ("layer", "group", "objectgroup", "imagelayer")
_LISTS = {
    "layers": _LAYER_TAGS,
    "tilesets": ("tileset",),
    "tiles": ("tile",),
    "objects": ("object",),
}
_UNSET: dict[str, Any] = {"bool": "false", "int": "0", "float": "0", "class": {}}
_TYPES: dict[str, Any] = {"int": int, "object": int, "float": float}
_TYPES["bool"] = lambda text: TRUTH[str(text).strip().lower()]


class Properties(dict[str, str]):
    """An entry's custom properties as text, by their names in lower case.

    The members of a property whose type is a class are called "property.member". `typed` has the
    properties as a game sees them: by their names as written, and each of its declared type.

    A tile or an object has several *holders* of properties: itself, its layer and so on.
    """

    def __init__(self, entry: Entry) -> None:
        values = entry.fields.get("properties")
        # Before Tiled 1.2, they were one object.
        self.typed = values if isinstance(values, dict) else _values(entry)
        super().__init__(_flat(self.typed, ""))


def read_document(source: Source, kind: str) -> Entry:
    """The root of a file of this `kind`: "map", "tileset" or "template"."""
    if source.text[:4096].lstrip().startswith("<"):
        root = parse_xml(source.text)
        document, found = Entry(_from_xml(root)), root.tag
    else:
        document = parse_json(source.text)
        told = {"layers": "map", "object": "template"}
        found = next((told[key] for key in told if key in document.fields), "tileset")
        found = document.text("type", found).lower()
    if found != kind:
        raise ValueError(f"this is not a Tiled {kind}")
    return document


def class_of(entry: Entry) -> str:
    """That of a tile or an object. The field is "class" in Tiled 1.9, and "type" in the rest."""
    return entry.text("class") or entry.text("type")


def value_of(name: str, holders: list[Properties]) -> str | None:
    """A property from the first holder that has it."""
    return next((holder[name] for holder in holders if name in holder), None)


def distinct(holders: Iterable[Properties]) -> Iterable[Properties]:
    """Each once, since many tiles or objects may share those of a tileset or a template."""
    return {id(holder): holder for holder in holders}.values()


def typed_properties(holders: list[Properties]) -> dict[str, Any]:
    """Those of all the holders, the first prevailing, in a copy that the caller may change."""
    merged = {name: value for x in reversed(holders) for name, value in x.typed.items()}
    return copy.deepcopy(merged)


def _values(entry: Entry) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for item in entry.entries("properties"):
        value = _values(item) if "properties" in item.fields else item.fields.get("value", "")
        if value == "":
            value = _UNSET.get(item.text("type"), "")
        if isinstance(value, str | int) and item.text("type") in _TYPES:
            with suppress(ValueError, KeyError, OverflowError):  # then it stays as it is written
                value = _TYPES[item.text("type")](value)
        values[item.text("name")] = value
    return values


def _flat(values: dict[str, Any], prefix: str) -> dict[str, str]:
    flat: dict[str, str] = {}
    for key, value in values.items():
        name = prefix + key.strip().lower()
        if isinstance(value, dict):
            flat |= _flat(value, name[-LONGEST:] + ".")
        elif isinstance(value, float):  # so that 1.0 can be a mark's true
            flat[name] = str(value).removesuffix(".0")
        else:
            flat[name] = "" if value is None else str(value).strip()[:LONGEST]
    return flat


def _from_xml(element: Element) -> dict[str, Any]:
    fields: dict[str, Any] = {**element.attributes, LINE: element.line}
    if element.tag == "property":
        fields.setdefault("value", element.text)
    elif element.tag in _LAYER_TAGS:
        fields["type"] = "tilelayer" if element.tag == "layer" else element.tag
    for child in element.children:
        match element.tag, child.tag:
            case _, "properties":
                fields["properties"] = [_from_xml(item) for item in child.all("property")]
            case "layer", "data":
                fields |= _tile_data(child)
            case ("tile", "objectgroup") | ("tileset", "tileoffset" | "grid") | ("template", _):
                fields[child.tag] = _from_xml(child)
            case "tile", "image":
                fields |= {"image" + name: value for name, value in child.attributes.items()}
            case "object", "polygon" | "polyline":
                fields[child.tag] = child.attributes.get("points", "")
            case "object", _:
                fields[child.tag] = True
    for name, tags in _LISTS.items():
        if element.tag not in ("tile", "template") and (children := element.all(*tags)):
            fields[name] = [_from_xml(child) for child in children]
    return fields


def _tile_data(element: Element) -> dict[str, Any]:
    """The fields of a <data> or a <chunk>."""
    fields: dict[str, Any] = {**element.attributes, LINE: element.line}
    if chunks := element.all("chunk"):
        fields["chunks"] = [_tile_data(chunk) for chunk in chunks]
    elif tiles := element.all("tile"):
        fields["data"] = ",".join([tile.attributes.get("gid", "0") for tile in tiles])
    else:
        fields["data"] = element.text
    return fields
