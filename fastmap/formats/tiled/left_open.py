"""Warnings about the parts of a Tiled map that look like walls, but are left open."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from fastmap.formats.common.problems import listing
from fastmap.formats.common.wall_names import means_walls, mentions_walls
from fastmap.formats.tiled.advice import options_for
from fastmap.formats.tiled.document import value_of
from fastmap.formats.tiled.items import Item
from fastmap.formats.tiled.level import Level
from fastmap.formats.tiled.marks import (
    as_marks,
    customary_marks,
    is_denied,
    is_true,
    true_properties,
    verdicts,
)
from fastmap.formats.tiled.objects import MapObject
from fastmap.formats.tiled.tilesets import SHAPE
from fastmap.formats.tiled.walls import Reason, Walls


def question_names(level: Level, walls: Walls) -> None:
    """Name what is left open though its name mentions walls."""
    used = {item.layer for item in walls.reasons if isinstance(item, MapObject)}
    used.update(level.layers_like(means_walls) if walls.guessed else walls.floors)
    layers = set(level.layers_like(mentions_walls)) - used
    tiles = (item for item in level.tiles if item.layer in layers and item not in walls.reasons)
    by_layer: dict[Item, Reason] = {item: Reason.layer(item) for item in tiles}
    objects: dict[Item, Reason] = {}
    # A caller who names the floor can do without tilesets and templates.
    with suppress(ValueError):
        by_layer |= {item: Reason.layer(item) for item in level.objects if item.layer in layers}
        objects = dict(_objects_in_doubt(level, walls))
    marked, classed = _tiles_in_doubt(level, walls) if walls.guessed else ({}, {})

    doubts = _doubt("layers", [item.layer.name for item in by_layer])
    where = f" of {listing(dict.fromkeys(x.layer.name for x in objects))}" if walls.guessed else ""
    doubts += [text + where for text in _doubt("objects", [x.title for x in objects])]
    doubts += _doubt("tile properties", sorted(reason.name for reason in marked.values()))
    doubts += _doubt("tile classes", sorted(reason.name for reason in classed.values()))
    if doubts:
        reasons = walls.reasons | classed | marked | objects | by_layer
        advice = options_for(level, replace(walls, reasons=reasons))
        cause = f"{' and '.join(doubts)} may be walls, but are left open"
        level.source.warn(f"{cause}: to add them, pass {advice}")


def _objects_in_doubt(level: Level, walls: Walls) -> Iterator[tuple[Item, Reason]]:
    named = set(level.layers_like(means_walls))
    holders = level.object_properties()
    marks = as_marks(customary_marks(holders, strict=False) - {SHAPE}, holders)
    for item in level.objects:
        if item in walls.reasons or is_denied(verdicts(marks, item)):
            continue
        if name := next(filter(mentions_walls, item.names), None):
            yield item, Reason.object_name(name)
        elif walls.guessed and (item.layer in named or value_of(SHAPE, item.holders)):
            yield item, Reason.object_name(item.names[0]) if item.names else Reason.layer(item)


def _tiles_in_doubt(level: Level, walls: Walls) -> tuple[dict[Item, Reason], dict[Item, Reason]]:
    """Those with a true property that mentions walls, and those with such a class."""
    holders = level.placed_properties()
    unread = true_properties(holders) - customary_marks(holders, strict=True)
    flags = sorted(filter(mentions_walls, unread))[:30]
    marked: dict[Item, Reason] = {}
    classed: dict[Item, Reason] = {}
    for item in level.tiles:
        if item in walls.reasons:
            continue
        if flag := next((x for x in flags if is_true(value_of(x, item.holders) or "")), None):
            marked[item] = Reason.mark(flag)
        if mentions_walls(item.kind) and not means_walls(item.kind):
            classed[item] = Reason.tile_class(item.kind)
    return marked, classed


def _doubt(kind: str, names: list[str]) -> list[str]:
    return [f"the {kind} {listing(dict.fromkeys(names))}"] if names else []


def question_templates(level: Level) -> None:
    names = [item.own.text("template") for item in level.objects if item.template.missing]
    for doubt in _doubt("objects of the missing templates", names):
        level.source.warn(f"{doubt} may be walls, but are left open: put those files back")
