"""The options that give a Tiled map exactly some walls.

Any one of the wall options ends the guessing from names. So advice must name the walls that were
found as well as those in doubt, and it is tried before it is given.
"""

from contextlib import suppress

from fastmap.formats.common.advice import as_function, joined, keywords
from fastmap.formats.tiled.items import Item
from fastmap.formats.tiled.level import Level
from fastmap.formats.tiled.objects import MapObject
from fastmap.formats.tiled.walls import Reason, Walls, named_walls

_OPTIONS = ("wall_layer", "wall_objects", "wall_property")


def options_for(level: Level, walls: Walls) -> str:
    """By names if they can say it, since those serve the command line too; else a function."""
    floors = [] if level.covered(walls.floors).all() else walls.floors
    floor = keywords(floor_layer=joined(layer.name for layer in floors))
    for reasons in walls.reasons, _by_layers(level, walls.reasons), _by_names(walls.reasons):
        named = [*reasons.values(), *map(Reason.mark, walls.floor_marks)]
        options = {key: joined(x.name for x in named if x.option == key) for key in _OPTIONS}
        with suppress(ValueError):  # as for a name with a comma among several
            tried = named_walls(level, **options)
            same = tried.reasons.keys() == reasons.keys() and tried.floor_marks == walls.floor_marks
            if same and (named or floor):
                return ", ".join(filter(None, [keywords(**options), floor]))
    layers = {item.layer.name for item in walls.reasons}
    try:
        rest = (x for x in level.items() if x.layer.name in layers and x not in walls.reasons)
        advice = as_function((x.piece() for x in walls.reasons), (x.piece() for x in rest))
    except ValueError:  # a function needs every tileset and template, and the map loads without
        advice = keywords(wall_layer=joined(sorted(layers)))
    return ", ".join(filter(None, [floor, advice]))


def _by_names(reasons: dict[Item, Reason]) -> dict[Item, Reason]:
    """The same walls, with each object that has a name going by that."""
    named = (item for item in reasons if isinstance(item, MapObject) and item.names)
    return reasons | {item: Reason.object_name(item.names[0]) for item in named}


def _by_layers(level: Level, reasons: dict[Item, Reason]) -> dict[Item, Reason]:
    """The same walls, going by their layer wherever all of it is wall."""
    has_objects = any(item.layer.kind == "objectgroup" for item in reasons)
    items = level.items() if has_objects else level.tiles
    mixed = {item.layer for item in items if item not in reasons}
    return {x: reasons[x] if x.layer in mixed else Reason.layer(x) for x in reasons}
