"""Which of a Tiled map's layers, tiles and objects are its walls."""

from dataclasses import dataclass, field

from fastmap.formats.common.problems import listing
from fastmap.formats.common.wall_names import denies_walls, means_walls, mentions_walls, names_in
from fastmap.formats.tiled.document import Properties, class_of
from fastmap.formats.tiled.layers import Layer
from fastmap.formats.tiled.level import Level
from fastmap.formats.tiled.marks import (
    customary_marks,
    distinct,
    is_marked,
    is_true,
    marks_named,
    only_opens,
)
from fastmap.formats.tiled.objects import MapObject
from fastmap.formats.tiled.tilesets import SHAPE


@dataclass
class Walls:
    layers: list[Layer] = field(default_factory=list)  # all of whose tiles are walls
    objects: list[MapObject] = field(default_factory=list)
    marks: set[str] = field(default_factory=set)  # of tiles
    floor_marks: set[str] = field(default_factory=set)  # a tile that lacks them is a wall
    classes: set[str] = field(default_factory=set)  # of tiles that are walls unless marked open
    scenery: set[Layer] = field(default_factory=set)  # where collision shapes do not count
    doubts: list[str] = field(default_factory=list)  # what looks like walls, but is left out

    def __bool__(self) -> bool:
        return bool(self.layers or self.objects or self.marks or self.floor_marks or self.classes)


def chosen_walls(
    level: Level, wall_layer: str | None, wall_objects: str | None, wall_property: str | None
) -> Walls:
    """Those that the options name."""
    walls = Walls(level.layers_named(wall_layer, objects=True))
    if wall_objects is not None:
        known = {name.lower() for item in level.objects for name in item.names}
        names = set(names_in(wall_objects, known))
        if unknown := sorted(names - known):
            cause = f"no object has the name or class {unknown[0]!r}"
            raise ValueError(f"{cause}; they have {listing(sorted(known))}")
        walls.objects = [o for o in level.objects if names & set(map(str.lower, o.names))]
    # A layer that holds some of the named objects gives only those.
    whole = {layer for layer in walls.layers if layer.kind == "objectgroup"}
    if whole := whole - {item.layer for item in walls.objects}:
        walls.objects += [item for item in level.objects if item.layer in whole]
    if wall_property is not None:
        of_tiles = level.all_properties()
        marks = marks_named(wall_property, of_tiles + _of_objects(level))
        walls.floor_marks = {mark for mark in marks if only_opens(mark, of_tiles)}
        walls.marks = marks - walls.floor_marks
        walls.objects += [item for item in level.objects if _is_marked(item, marks)]
    if wall_objects is not None:
        walls.doubts = _missing_templates(level)
    return walls


def customary_walls(level: Level) -> Walls:
    """Those whose names leave no doubt. A tile that is never placed says nothing."""
    named = level.layers_where(lambda layer: any(map(means_walls, layer.names)))
    holders = [tile.properties for tile in level.placed]
    holders += [tile.tileset.properties for tile in level.placed]
    holders += [layer.properties for layer in level.layers if layer.kind in ("tilelayer", "group")]
    classes = {class_of(tile.entry) for tile in level.placed}
    objects, undecided = _customary_objects(level, set(named))
    walls = Walls(
        layers=[layer for layer in named if layer.kind == "tilelayer"],
        objects=objects,
        marks=customary_marks(holders, strict=True),
        classes=set(filter(means_walls, classes)),
        scenery=set(level.layers_where(lambda layer: any(map(denies_walls, layer.names)))),
    )
    flags = {name for holder in distinct(holders) for name in holder if is_true(holder[name])}
    walls.doubts = [
        *_layers_in_doubt(level, set(named) | {item.layer for item in walls.objects}),
        *_objects_in_doubt(undecided, set(named)),
        *_doubt("tile properties", sorted(filter(mentions_walls, flags - walls.marks))),
        *_doubt("tile classes", sorted(filter(mentions_walls, classes - walls.classes))),
        *_missing_templates(level),
    ]
    return walls


def floor_only(level: Level, floors: list[Layer]) -> Walls:
    """For a caller who names only the floor. It opens no other file."""
    entries = (entry for layer in level.object_layers for entry in layer.entry.entries("objects"))
    names = (name for entry in entries for name in (entry.text("name"), class_of(entry)))
    objects = _doubt("objects", list(filter(mentions_walls, names)))
    return Walls(doubts=_layers_in_doubt(level, set(floors)) + objects)


def _layers_in_doubt(level: Level, used: set[Layer]) -> list[str]:
    """The unused layers whose names mention walls."""
    layers = level.layers_where(lambda layer: any(map(mentions_walls, layer.names)))
    filled = (layer for layer in layers if layer.patches or layer.entry.fields.get("objects"))
    return _doubt("layers", [layer.name for layer in filled if layer not in used])


def _customary_objects(level: Level, named: set[Layer]) -> tuple[list[MapObject], list[MapObject]]:
    """The walls, and the objects that nothing says are walls or are not."""
    # A collision shape on a tile object is as likely to be a character's.
    marks = customary_marks(_of_objects(level), strict=False) - {SHAPE}
    said = {item: _is_marked(item, marks) for item in level.objects}
    candidates = [item for item in level.objects if said[item] is not False]
    found = {item for item in candidates if any(map(means_walls, item.names))}
    found = found or {item for item in candidates if item.layer in named}
    found |= {item for item in candidates if said[item]}
    return [o for o in candidates if o in found], [o for o in candidates if o not in found]


def _objects_in_doubt(undecided: list[MapObject], named: set[Layer]) -> list[str]:
    by_layer: dict[str, list[str]] = {}
    for item in undecided:
        shaped = item.tile and SHAPE in item.tile.properties
        if shaped or item.layer in named or any(map(mentions_walls, item.names)):
            by_layer.setdefault(item.layer.name, []).append(item.title)
    titles = [title for titles in by_layer.values() for title in titles]
    return [f"{doubt} of {listing(by_layer)}" for doubt in _doubt("objects", titles)]


def _missing_templates(level: Level) -> list[str]:
    names = [item.own.text("template") for item in level.objects if item.template.missing]
    return _doubt("objects of the missing templates", names)


def _doubt(kind: str, names: list[str]) -> list[str]:
    return [f"the {kind} {listing(dict.fromkeys(names))}"] if names else []


def _holders(item: MapObject) -> list[Properties]:
    return item.holders + [layer.properties for layer in (item.layer, *item.layer.groups)]


def _of_objects(level: Level) -> list[Properties]:
    return [holder for item in level.objects for holder in _holders(item)]


def _is_marked(item: MapObject, marks: set[str]) -> bool | None:
    return is_marked(marks, _holders(item), repr(item.title[:60]))
