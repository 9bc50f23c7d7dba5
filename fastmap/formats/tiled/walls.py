"""Which of a Tiled map's tiles and objects are its walls, and why.

Each way of choosing is a rule like the caller's `is_wall`, which answers with a reason.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from fastmap.formats.common.pieces import IsWall, ask
from fastmap.formats.common.problems import listing, quote
from fastmap.formats.common.wall_names import denies_walls, means_walls, names_in
from fastmap.formats.tiled.document import distinct
from fastmap.formats.tiled.items import Item, LayerTile
from fastmap.formats.tiled.layers import Layer
from fastmap.formats.tiled.level import Level, unknown_property
from fastmap.formats.tiled.marks import (
    Marks,
    as_marks,
    customary_marks,
    is_denied,
    marks_called,
    only_opens,
    verdicts,
)
from fastmap.formats.tiled.objects import MapObject
from fastmap.formats.tiled.tilesets import SHAPE


class Reason(NamedTuple):
    """Why an item is a wall: the option that would say so, its value, and the same in words."""

    option: str
    name: str
    text: str

    @classmethod
    def layer(cls, item: Item) -> "Reason":
        return cls("wall_layer", item.layer.name, "the whole layer")

    @classmethod
    def object_name(cls, name: str) -> "Reason":
        return cls("wall_objects", name, f"objects called {quote(name)}")

    @classmethod
    def mark(cls, name: str) -> "Reason":
        text = "collision shapes" if name == SHAPE else f"the property {quote(name)}"
        return cls("wall_property", name, text)

    @classmethod
    def tile_class(cls, name: str) -> "Reason":
        return cls("wall_property", name, f"tiles of the class {quote(name)}")


@dataclass
class Walls:
    """The items that are walls, and the floor, outside which all is wall too."""

    reasons: dict[Item, Reason] = field(default_factory=dict)
    floors: list[Layer] = field(default_factory=list)
    floor_marks: Marks = field(default_factory=dict)  # a cell's topmost tile must have one
    guessed: bool = False  # from customary names, since no option chose them


def asked_walls(level: Level, is_wall: IsWall) -> Walls:
    """Those that the caller's function picks. It sees texts too, though they block nothing."""
    reason = Reason("is_wall", "", "is_wall")
    items: list[Item] = [*level.tiles, *level.objects_and_texts]
    picked = {item for item in items if ask(is_wall, item.piece())}
    return Walls(_select(level.items(), lambda item: reason if item in picked else None))


def named_walls(
    level: Level,
    wall_layer: str | None = None,
    wall_objects: str | None = None,
    wall_property: str | None = None,
) -> Walls:
    """Those that the options name."""
    layers = set(level.layers_named(wall_layer, objects=True))
    names = set() if wall_objects is None else _object_names(level, wall_objects)
    marks, classes = ({}, set()) if wall_property is None else _marks_named(level, wall_property)
    of_tiles = level.all_properties() if marks else []
    floor_marks = {name: bare for name, bare in marks.items() if only_opens(name, bare, of_tiles)}
    tile_marks = {name: bare for name, bare in marks.items() if name not in floor_marks}
    if wall_layer is None and not names and tile_marks and all(marks.values()):
        # A bare mark cannot be false, so it only adds to the layers that are named like walls.
        layers = set(level.layers_like(means_walls)) & set(level.tile_layers)
    if names:  # a layer that holds some of the named objects gives only those
        layers -= {item.layer for item in level.objects if names & set(map(str.lower, item.names))}

    def rule(item: Item) -> Reason | None:
        if item.layer in layers:
            return Reason.layer(item)
        if isinstance(item, MapObject):
            called = (Reason.object_name(name) for name in item.names if name.lower() in names)
            return (next(called, None) if names else None) or _marked(verdicts(marks, item))
        if said := verdicts(tile_marks, item):
            return _marked(said)
        return Reason.tile_class(item.kind) if classes and item.kind.lower() in classes else None

    # Objects are left unread where they cannot count, since they may need other files.
    needs_objects = names or marks or layers.intersection(level.object_layers)
    items = level.items() if needs_objects else level.tiles
    return Walls(_select(items, rule), floor_marks=floor_marks)


def customary_walls(level: Level, tile_shapes: bool) -> Walls | None:
    """Those whose names leave no doubt, or None if no name says anything of walls."""
    named, scenery = set(level.layers_like(means_walls)), set(level.layers_like(denies_walls))
    placed = level.placed_properties()
    # A tile that is never placed says nothing, but can show that a mark is not bare.
    tilesets = {item.tile.tileset for item in level.tiles}
    every = [tile.properties for tileset in tilesets for tile in tileset.tiles.values()] + placed
    tile_marks = as_marks(customary_marks(placed, strict=True), every)
    of_objects = level.object_properties()
    # A collision shape on a tile object is as likely to be a character's.
    object_marks = customary_marks(of_objects, strict=False) - (set() if tile_shapes else {SHAPE})
    marks = as_marks(object_marks, every + of_objects)

    def said_of(item: Item) -> dict[str, bool]:
        said = verdicts(marks if isinstance(item, MapObject) else tile_marks, item)
        return {mark: said[mark] for mark in said if mark != SHAPE or item.layer not in scenery}

    def wall_name(item: MapObject) -> str | None:
        return next(filter(means_walls, item.names), None)

    undenied = (item for item in level.objects if not is_denied(said_of(item)))
    by_name = any(map(wall_name, undenied))  # then the other objects of their layers are no walls

    def rule(item: Item) -> Reason | None:
        said = said_of(item)
        if isinstance(item, LayerTile):
            if item.layer in named:
                return Reason.layer(item)
            classed = not said and means_walls(item.kind)
            return Reason.tile_class(item.kind) if classed else _marked(said)
        if is_denied(said):
            return None
        if name := wall_name(item):
            return Reason.object_name(name)
        return Reason.layer(item) if item.layer in named and not by_name else _marked(said)

    reasons = _select(level.items(), rule)
    if reasons or tile_marks or named.intersection(level.tile_layers):
        return Walls(reasons, guessed=True)
    return None


def _select(items: Iterable[Item], rule: Callable[[Item], Reason | None]) -> dict[Item, Reason]:
    return {item: reason for item in items if (reason := rule(item))}


def _marked(said: dict[str, bool]) -> Reason | None:
    # A collision shape comes last, since naming it as a mark would take in tile objects too.
    walls = sorted((mark for mark in said if said[mark]), key=lambda mark: mark == SHAPE)
    return Reason.mark(walls[0]) if walls else None


def _object_names(level: Level, option: str) -> set[str]:
    known = {name.lower() for item in level.objects for name in item.names}
    names = set(names_in(option, known))
    if unknown := sorted(names - known):
        cause = f"no object has the name or class {unknown[0]!r}"
        raise ValueError(f"{cause}; they have {listing(sorted(known))}")
    return names


def _marks_named(level: Level, option: str) -> tuple[Marks, set[str]]:
    """The properties that the option names. A name that no property has may be a class of tiles."""
    holders = list(distinct(level.all_properties() + level.object_properties()))
    known: set[str] = set().union(*holders)
    kinds = {item.kind.lower() for item in level.tiles} - {""}
    marks, classes = set(), set()
    for name in names_in(option, known | kinds):
        if found := marks_called(name, known):
            marks |= found
        elif name in kinds:
            classes.add(name)
        else:
            raise unknown_property(name, known)
    return as_marks(marks, holders), classes
