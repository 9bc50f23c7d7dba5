"""Warnings about an LDtk level whose walls could be meant otherwise."""

from fastmap.formats.common.advice import as_function, joined, keywords
from fastmap.formats.common.problems import listing
from fastmap.formats.common.source import Source
from fastmap.formats.common.wall_names import OPEN_WORDS, mentions_walls, words_of
from fastmap.formats.ldtk.layers import Layer, Walls, names_of

_FLOOR_WORDS = OPEN_WORDS | {"floor", "floors", "path", "paths"}


def question_values(source: Source, walls: Walls) -> None:
    """Name what is taken for walls though it may be ladders, water or the floor."""
    doubts = []
    for layer, values in walls.items():
        if len(values) == 1:
            names = layer.name, values[0].piece.name
            doubts += [name for name in names if _FLOOR_WORDS & set(words_of(name))]
        elif layer.definitions is None:  # their names are in a project that was not found
            doubts += [item.label for item in values]
        else:
            for piece, _ in values:
                if piece.name and not (mentions_walls(piece.name) or mentions_walls(piece.kind)):
                    doubts.append(piece.name)
    if doubts:
        advice = keywords(walls=joined(x.label for values in walls.values() for x in values))
        if all(len(values) == 1 for values in walls.values()):
            advice += " if they are walls, or walls=0 if they are the floor"
        else:
            advice += ", without any that are no walls"
        source.warn(f"{listing(doubts)} count as walls, like all but 0: pass {advice}")


def question_unused(source: Source, layers: list[Layer], walls: Walls, option: str | None) -> None:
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


def question_no_wall(source: Source, layers: list[Layer]) -> None:
    grids = [layer for layer in layers if layer.is_int_grid]
    advice = "paint some, or choose among tiles and entities with a function as is_wall"
    for layer in reversed(grids):
        if layer.values:
            example = keywords(
                wall_layer=layer.name, walls=joined(item.label for item in layer.values)
            )
            advice = f"say what the walls are, as in {example}"
    source.warn(f"no wall was found; the IntGrid layers are {names_of(grids)}: {advice}")
