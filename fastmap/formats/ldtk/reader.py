"""LDtk projects: which pieces of a level are its walls, and the grid that they make."""

from collections.abc import Iterator
from functools import partial
from typing import TypeAlias

import numpy as np

from fastmap.formats.common.advice import as_function, joined, keywords
from fastmap.formats.common.cells import Cells, LayerWalls
from fastmap.formats.common.pieces import IsWall, ask
from fastmap.formats.common.problems import listing
from fastmap.formats.common.source import Source
from fastmap.formats.common.wall_names import (
    OPEN_WORDS,
    means_walls,
    mentions_walls,
    names_in,
    words_of,
)
from fastmap.formats.ldtk.layers import Item, Layer, Placing
from fastmap.formats.ldtk.project import read_layers

Walls: TypeAlias = dict[Layer, list[Item]]

_FLOOR_WORDS = OPEN_WORDS | {"floor", "floors", "path", "paths"}


def read(
    source: Source,
    *,
    level: str | None = None,
    is_wall: IsWall | None = None,
    wall_layer: str | None = None,
    walls: str | None = None,
) -> Cells:
    """Read a level of a project, or a level's own file. Positions are pixels within the level."""
    layers = read_layers(source, level)
    if is_wall is not None:
        found = {x: [item for item in x.items() if ask(is_wall, item.piece)] for x in layers}
    else:
        found = _listed_values(_choose_layers(layers, wall_layer), walls)
        if walls is None:
            _question_values(source, found)
        if wall_layer is None:
            _question_unused(source, layers, found, walls)
    grid = next(iter(found)).placing if is_wall is None else _grid_for(layers, found)
    cells = np.ones(grid.shape, np.bool_)
    for layer, items in found.items():
        cells &= ~layer.cover(items, grid)
    if cells.all():
        _question_no_wall(source, layers)
    return Cells(cells, frame=grid.frame, layers=partial(_layer_walls, layers, found, grid))


def _names(layers: list[Layer]) -> str:
    return listing(layer.name for layer in layers)


def _choose_layers(layers: list[Layer], option: str | None) -> list[Layer]:
    grids = [layer for layer in layers if layer.is_int_grid]
    if not grids:
        cause = f"the level has no IntGrid layer, only {_names(layers)}"
        raise ValueError(f"{cause}: choose among their tiles and entities with is_wall=")
    if option is None:
        chosen = grids if len(grids) == 1 else [x for x in grids if means_walls(x.name)]
        if not chosen:
            cause = f"nothing says what the walls are; the IntGrid layers are {_names(grids)}"
            raise ValueError(f"{cause}: pass wall_layer=")
    else:
        present = {layer.name.lower() for layer in grids}
        names = set(names_in(option, present))
        if unknown := sorted(names - present):
            raise ValueError(f"there is no IntGrid layer {unknown[0]!r}; there are {_names(grids)}")
        chosen = [layer for layer in grids if layer.name.lower() in names]
    if len({layer.placing for layer in chosen}) > 1:
        cause = f"the layers {_names(chosen)} differ in size or offset"
        raise ValueError(f"{cause}: choose one with wall_layer=, or join them with is_wall=")
    return chosen


def _listed_values(layers: list[Layer], option: str | None) -> Walls:
    """Each layer's values that the option lists by number, name or group; without it, all but 0."""
    if option is None:
        return {layer: layer.values for layer in layers}
    pairs = (pair for layer in layers for pair in layer.value_names.values())
    known = {name.lower() for pair in pairs for name in pair} - {""}
    names = set(names_in(option, known))
    numbers = {name for name in names if name.isdecimal() and len(name) < 11}
    if unknown := sorted(names - known - numbers):
        cause = f"no value or group is called {unknown[0]!r}"
        raise ValueError(f"{cause}; the names are {listing(sorted(known))}")
    listed = {*names, *map(int, numbers)}
    return {
        layer: [
            item
            for item in (layer.value(0), *layer.values)
            if listed & {item.piece.id, item.piece.name.lower(), item.piece.kind.lower()}
        ]
        for layer in layers
    }


def _grid_for(layers: list[Layer], walls: Walls) -> Placing:
    """The finest of the layers whose cells are walls; failing those, of the IntGrid layers."""
    of_cells = [x for x in layers if any(not item.piece.is_object for item in walls[x])]
    if not (candidates := of_cells or [x for x in layers if x.is_int_grid] or layers):
        raise ValueError("the level has no layer")
    return min((layer.placing for layer in candidates), key=lambda x: x.frame.cell_size)


def _label(item: Item) -> str:
    return item.piece.name or str(item.piece.id)


def _question_values(source: Source, walls: Walls) -> None:
    """Name what is taken for walls though it may be ladders, water or the floor."""
    doubts = []
    for layer, values in walls.items():
        if len(values) == 1:
            names = layer.name, values[0].piece.name
            doubts += [name for name in names if _FLOOR_WORDS & set(words_of(name))]
        elif layer.definitions is None:  # their names are in a project that was not found
            doubts += map(_label, values)
        else:
            names_groups = ((item.piece.name, item.piece.kind) for item in values)
            doubts += [x[0] for x in names_groups if x[0] and not any(map(mentions_walls, x))]
    if doubts:
        advice = keywords(walls=joined(_label(x) for values in walls.values() for x in values))
        if all(len(values) == 1 for values in walls.values()):
            advice += " if they are walls, or walls=0 if they are the floor"
        else:
            advice += ", without any that are no walls"
        source.warn(f"{listing(doubts)} count as walls, like all but 0: pass {advice}")


def _question_unused(source: Source, layers: list[Layer], walls: Walls, option: str | None) -> None:
    """Name the other IntGrid layers and the entities whose names mention walls."""
    grids = [x for x in layers if x.is_int_grid and x not in walls and mentions_walls(x.name)]
    grids = [layer for layer in grids if layer.values]
    entities = [item for x in layers for item in x.entities if mentions_walls(item.piece.name)]
    if not (grids or entities):
        return
    names = dict.fromkeys([layer.name for layer in grids] + [x.piece.name for x in entities])
    found = [item for items in walls.values() for item in items]
    if any(item.piece.id == 0 for item in found):  # `is_wall` is not asked about empty cells
        advice = "paint them into the layer of walls"
    elif entities or option is not None or len({x.placing for x in (*walls, *grids)}) > 1:
        added = [item for layer in grids for item in layer.values] + entities
        wanted = {id(item.piece): item.piece for item in found + added}
        others = (x.piece for layer in layers for x in layer.items() if id(x.piece) not in wanted)
        advice = f"pass {as_function(wanted.values(), others)}"
    else:
        advice = f"pass {keywords(wall_layer=joined(x.name for x in (*walls, *grids)))}"
    source.warn(f"{listing(names)} may be walls, but are left open: to add them, {advice}")


def _question_no_wall(source: Source, layers: list[Layer]) -> None:
    grids = [layer for layer in layers if layer.is_int_grid]
    advice = "paint some, or choose among tiles and entities with a function as is_wall"
    for layer in reversed(grids):
        if layer.values:
            example = keywords(wall_layer=layer.name, walls=joined(map(_label, layer.values)))
            advice = f"say what the walls are, as in {example}"
    source.warn(f"no wall was found; the IntGrid layers are {_names(grids)}: {advice}")


def _layer_walls(layers: list[Layer], walls: Walls, grid: Placing) -> Iterator[LayerWalls]:
    """What each layer gave, from the bottom up."""
    for layer in reversed(layers):
        labels: dict[str, list[str]] = {}
        for item in walls.get(layer, []):
            kind = "entities" if item.piece.is_object else "tiles" if item.entries else "values"
            labels.setdefault(kind, []).append(_label(item))
        reasons = [f"the {kind} {listing(dict.fromkeys(labels[kind]))}" for kind in labels]
        cells = layer.cover(walls.get(layer, []), grid)
        yield LayerWalls(layer.name, layer.kind, cells, 0, reasons)
