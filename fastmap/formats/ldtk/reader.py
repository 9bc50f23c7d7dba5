"""LDtk projects: which pieces of a level are its walls, and the grid that they make."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from fastmap.formats.common.cells import Cells, LayerWalls
from fastmap.formats.common.pieces import IsWall, ask
from fastmap.formats.common.problems import listing
from fastmap.formats.common.source import Source
from fastmap.formats.common.wall_names import means_walls, names_in
from fastmap.formats.ldtk.doubts import question_no_wall, question_unused, question_values
from fastmap.formats.ldtk.layers import Layer, Placing, Walls, names_of
from fastmap.formats.ldtk.project import read_layers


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
        grid = _grid_for(layers, found)
    else:
        chosen = _choose_layers(layers, wall_layer)
        found, grid = _listed_values(chosen, walls), chosen[0].placing
        if walls is None:
            question_values(source, found)
        if wall_layer is None:
            question_unused(source, layers, found, walls)
    cells = np.ones(grid.shape, np.bool_)
    for layer, items in found.items():
        cells &= ~layer.cover(items, grid)
    if cells.all():
        question_no_wall(source, layers)
    return Cells(cells, frame=grid.frame, layers=partial(_layer_walls, layers, found, grid))


def _choose_layers(layers: list[Layer], option: str | None) -> list[Layer]:
    grids = [layer for layer in layers if layer.is_int_grid]
    if not grids:
        cause = f"the level has no IntGrid layer, only {names_of(layers)}"
        raise ValueError(f"{cause}: choose among their tiles and entities with is_wall=")
    if option is None:
        chosen = grids if len(grids) == 1 else [x for x in grids if means_walls(x.name)]
        if not chosen:
            cause = f"nothing says what the walls are; the IntGrid layers are {names_of(grids)}"
            raise ValueError(f"{cause}: pass wall_layer=")
    else:
        present = {layer.name.lower() for layer in grids}
        names = set(names_in(option, present))
        if unknown := sorted(names - present):
            raise ValueError(
                f"there is no IntGrid layer {unknown[0]!r}; there are {names_of(grids)}"
            )
        chosen = [layer for layer in grids if layer.name.lower() in names]
    if len({layer.placing for layer in chosen}) > 1:
        cause = f"the layers {names_of(chosen)} differ in size or offset"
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


def _layer_walls(layers: list[Layer], walls: Walls, grid: Placing) -> Iterator[LayerWalls]:
    """What each layer gave, from the bottom up."""
    for layer in reversed(layers):
        labels: dict[str, list[str]] = {}
        for item in walls.get(layer, []):
            kind = "entities" if item.piece.is_object else "tiles" if item.entries else "values"
            labels.setdefault(kind, []).append(item.label)
        reasons = [f"the {kind} {listing(dict.fromkeys(labels[kind]))}" for kind in labels]
        cells = layer.cover(walls.get(layer, []), grid)
        yield LayerWalls(layer.name, layer.kind, cells, 0, reasons)
