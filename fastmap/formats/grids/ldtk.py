"""LDtk projects: the IntGrid layers of one level."""

import numpy as np

from fastmap._base.types import Array
from fastmap._spaces.frame import Frame
from fastmap.formats.common.cells import Cells, check_shape
from fastmap.formats.common.entries import Entry, parse_json
from fastmap.formats.common.problems import blame, listing, quote
from fastmap.formats.common.source import Source
from fastmap.formats.common.wall_names import (
    OPEN_WORDS,
    means_walls,
    mentions_walls,
    names_in,
    words_of,
)

_FLOOR_WORDS = OPEN_WORDS | {"floor", "floors", "path", "paths"}


def read(
    source: Source,
    *,
    level: str | None = None,
    wall_layer: str | None = None,
    walls: str | None = None,
) -> Cells:
    """Read a level of a project, or a level's own file. Positions are pixels within the level."""
    project = parse_json(source.text)
    layers = _layers_of(_choose_level(project, level), source)
    chosen = _choose_layers(layers, wall_layer)
    placings = {_placing(layer) for layer in chosen}
    if len(placings) > 1:
        cause = f"the layers {listing(map(_name, chosen))} differ in size or offset"
        raise ValueError(f"{cause}: choose one with wall_layer=")
    ((shape, frame),) = placings

    names = _value_names(project, chosen)
    listed = None if walls is None else _listed_values(walls, names)
    cells = np.ones(shape, np.bool_)
    doubts = []
    for index, layer in enumerate(chosen):
        values = _values(layer, shape)
        cells &= values == 0 if listed is None else ~np.isin(values, listed[index])
        doubts += _values_in_doubt(layer, values, names[index]) if listed is None else []
    if doubts:
        source.warn(f"{listing(doubts)} count as walls, like all but 0: list the walls with walls=")
    if cells.all():
        known = listing(_name(layer) for layer in layers if _is_int_grid(layer))
        advice = "pass wall_layer= or walls="
        source.warn(f"no wall was found; the IntGrid layers are {known}: {advice}")
    if wall_layer is None and (unused := _unused(layers, chosen)):
        advice = "name the IntGrid layers of walls with wall_layer="
        source.warn(f"{listing(unused)} may be walls, but are left open: {advice}")
    return Cells(cells, frame=frame)


def _name(layer: Entry) -> str:
    return layer.text("__identifier")


def _is_int_grid(layer: Entry) -> bool:
    return layer.text("__type").lower() == "intgrid"


def _choose_level(project: Entry, option: str | None) -> Entry:
    worlds = [project, *project.entries("worlds")]
    levels = [level for world in worlds for level in world.entries("levels")]
    if "layerInstances" in project.fields:
        levels = [project]
    if not levels:
        raise ValueError("this is not an LDtk project with a level")
    names = [level.text("identifier") for level in levels]
    if option is None:
        if len(levels) > 1:
            raise ValueError(f"the levels are {listing(names)}: choose one with level=")
        return levels[0]
    key = option.strip().lower()
    found = [index for index, name in enumerate(names) if name.lower() == key]
    if len(found) > 1:
        raise ValueError(f"several levels are called {option!r}: pass level= one of {found[:30]}")
    if not found and key not in map(str, range(len(levels))):
        raise ValueError(f"there is no level {option!r}; from 0, the levels are {listing(names)}")
    return levels[found[0] if found else int(key)]


def _layers_of(level: Entry, source: Source) -> list[Entry]:
    if level.fields.get("layerInstances") is not None or not level.text("externalRelPath"):
        return level.entries("layerInstances")
    path = source.beside(level.text("externalRelPath"))
    with blame(path):
        return parse_json(Source(path, source.encoding).text).entries("layerInstances")


def _choose_layers(layers: list[Entry], option: str | None) -> list[Entry]:
    grids = list(filter(_is_int_grid, layers))
    if not grids:
        raise ValueError(f"the level has no IntGrid layer, only {listing(map(_name, layers))}")
    known = listing(map(_name, grids))
    if option is None:
        chosen = grids if len(grids) == 1 else [x for x in grids if means_walls(_name(x))]
        if not chosen:
            cause = f"nothing says what the walls are; the IntGrid layers are {known}"
            raise ValueError(f"{cause}: pass wall_layer=")
        return chosen
    present = {_name(layer).lower() for layer in grids}
    names = set(names_in(option, present))
    if unknown := sorted(names - present):
        raise ValueError(f"there is no IntGrid layer {unknown[0]!r}; there are {known}")
    return [layer for layer in grids if _name(layer).lower() in names]


def _placing(layer: Entry) -> tuple[tuple[int, int], Frame]:
    shape = layer.integer("__cHei"), layer.integer("__cWid")
    check_shape(*shape)
    if (size := layer.real("__gridSize")) < 1:
        raise ValueError(f"the layer {quote(_name(layer))} has cells of less than a pixel")
    origin = layer.real("__pxTotalOffsetX", 0), layer.real("__pxTotalOffsetY", 0)
    return shape, Frame(origin, (size, size))


def _values(layer: Entry, shape: tuple[int, int]) -> Array:
    values, where = layer.fields.get("intGridCsv"), f"the layer {quote(_name(layer))}"
    if not isinstance(values, list):
        raise ValueError(f"{where} has no 'intGridCsv'; save the project with LDtk 0.8 or later")
    if len(values) != shape[0] * shape[1]:
        raise ValueError(f"{where} has {len(values)} values for {shape[1]} by {shape[0]} cells")
    if set(map(type, values)) != {int} or min(values) < 0 or max(values) >= 2**32:
        raise ValueError(f"{where} has a value that is not a 32-bit whole number of at least 0")
    return np.array(values, np.uint32).reshape(shape)


def _value_names(project: Entry, layers: list[Entry]) -> list[dict[int, str]]:
    """For each layer, the names that the project gives its values."""
    defined = {
        entry.text("identifier"): {
            item.integer("value"): item.text("identifier")
            for item in entry.entries("intGridValues")
            if item.text("identifier")
        }
        for entry in project.entry("defs").entries("layers")
    }
    return [defined.get(_name(layer), {}) for layer in layers]


def _listed_values(option: str, names: list[dict[int, str]]) -> list[list[int]]:
    """For each layer, the values that the option lists by number or by name."""
    known = {name.lower() for named in names for name in named.values()}
    items = set(names_in(option, known))
    numbers = {item for item in items if item.isdecimal() and len(item) < 11}
    if unknown := sorted(items - known - numbers):
        cause = f"no value is called {unknown[0]!r}"
        raise ValueError(f"{cause}; the names are {listing(sorted(known))}")
    return [
        [*map(int, numbers), *(value for value in named if named[value].lower() in items)]
        for named in names
    ]


def _values_in_doubt(layer: Entry, values: Array, names: dict[int, str]) -> list[str]:
    """The names of what is taken for walls though it may be ladders, water or the floor."""
    used = [names.get(value, "") for value in np.unique(values).tolist() if value]
    if len(used) > 1:
        return [name for name in used if name and not mentions_walls(name)]
    return [name for name in (_name(layer), *used) if used and _FLOOR_WORDS & set(words_of(name))]


def _unused(layers: list[Entry], chosen: list[Entry]) -> list[str]:
    """The other IntGrid layers and the entities whose names mention walls."""
    used = set(chosen)
    names = [_name(layer) for layer in layers if _is_int_grid(layer) and layer not in used]
    names += [_name(entity) for layer in layers for entity in layer.entries("entityInstances")]
    return list(filter(mentions_walls, dict.fromkeys(names)))
