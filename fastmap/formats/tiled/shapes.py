"""Shapes as Tiled stores them: an object's, and those drawn on a tile in the collision editor."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fastmap._base.limits import check_limit
from fastmap._base.types import Floats
from fastmap.formats.common.entries import Entry
from fastmap.formats.common.problems import LineError
from fastmap.formats.tiled.layout import Layout
from fastmap.formats.tiled.objects import KINDS
from fastmap.formats.tiled.tilesets import Tile

BOX = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], np.float64)
# A circle as four arcs, which stray from it by less than a ten-thousandth of its radius.
_ANGLES = (np.arange(4)[:, None] + np.linspace(0, 1, 65)).ravel() * math.pi / 2
_ARCS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_QUADRANTS = np.repeat([(1, 1), (-1, 1), (-1, -1), (1, -1)], 65, axis=0)
# The top four bits of a global id. On hexagons the last two turn a tile, by 60 and 120 degrees.
_HORIZONTAL, _VERTICAL, _DIAGONAL, _HEX_120 = 8, 4, 2, 1


class Shape(NamedTuple):
    """The (x, y) vertices of an area if it is `closed`, and otherwise of a line or a point."""

    points: Floats
    closed: bool
    is_polygon: bool = False  # drawn vertex by vertex, so it may be concave or cross itself


def shape_of(entry: Entry, project: Callable[[Floats], Floats]) -> Shape:
    """An object's shape in pixels. `project` says where its coordinates are drawn."""
    shape = _drawn(entry)
    position = position_of(entry)
    pivot = project(position)
    points = rotated(project(position + shape.points) - pivot, entry.real("rotation", 0))
    return shape._replace(points=points + pivot)


def position_of(entry: Entry) -> Floats:
    return np.array([entry.real("x", 0), entry.real("y", 0)])


def rotated(points: Floats, degrees: float) -> Floats:
    """Clockwise, since y points down."""
    if not degrees:
        return points
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    turned: Floats = points @ np.array([(cos, sin), (-sin, cos)])
    return turned


def picture_size(tile: Tile, layout: Layout) -> Floats:
    """That of the tile's picture in its tileset."""
    size = np.empty(2)
    for axis, name in enumerate(("width", "height")):
        default = tile.tileset.entry.real("tile" + name, layout.tile_size[axis])
        size[axis] = max(tile.entry.real(name, tile.entry.real("image" + name, default)), 1)
    return size


def drawn_size(tile: Tile, layout: Layout) -> Floats:
    """That at which a tile layer draws it."""
    if tile.tileset.entry.text("tilerendersize").lower() == "grid":
        return np.array(layout.tile_size, np.float64)
    return picture_size(tile, layout)


def tile_offset(tile: Tile) -> Floats:
    """How far its tileset shifts the picture, before any scaling."""
    return position_of(tile.tileset.entry.entry("tileoffset"))


def collision_shapes(tile: Tile) -> list[Shape]:
    """The tile's areas and lines, but not its points.

    They are in pixels from the picture's top left corner or, in an isometric tileset, its bottom
    left one.
    """
    entries = tile.entry.entry("objectgroup").entries("objects")
    shapes = (shape_of(x, _projection(tile)) for x in entries if not x.fields.get("text"))
    return [shape for shape in shapes if np.ptp(shape.points, axis=0).any()]


def shapes_as_drawn(tile: Tile, size: Floats, flips: int, layout: Layout) -> list[Shape]:
    """Its collision shapes on a picture of this size, from the picture's bottom left corner."""
    natural = picture_size(tile, layout)
    scale = size / natural
    if tile.tileset.entry.text("fillmode").lower() == "preserve-aspect-fit":
        scale[:] = scale.min()
    matrix = np.diag(scale)
    mirror = np.diag([-1 if flips & _HORIZONTAL else 1, -1 if flips & _VERTICAL else 1])
    if layout.movement.hex:
        turn = 60 * bool(flips & _DIAGONAL) + 120 * bool(flips & _HEX_120)
        matrix = rotated(matrix @ mirror, turn)
    elif flips & _DIAGONAL:  # x and y are swapped before the other flips
        matrix, size = matrix[:, ::-1] @ mirror, size[::-1]
    else:
        matrix = matrix @ mirror
    old_centre = natural / 2 * (1, -1 if _isometric_grid(tile) else 1)
    centre = size / 2 * (1, -1) + tile_offset(tile) * scale
    shapes = collision_shapes(tile)
    return [x._replace(points=(x.points - old_centre) @ matrix + centre) for x in shapes]


def _isometric_grid(tile: Tile) -> tuple[float, float] | None:
    """The size of the diamond on which the collision editor draws, if it is not on the picture."""
    grid = tile.tileset.entry.entry("grid")
    if grid.text("orientation").lower() != "isometric":
        return None
    return max(grid.real("width"), 1), max(grid.real("height"), 1)


def _projection(tile: Tile) -> Callable[[Floats], Floats]:
    if (grid := _isometric_grid(tile)) is None:
        return lambda points: points
    width, height = grid
    axes = np.array([(width, height), (-width, height)]) / (2 * height)
    return lambda points: points @ axes + (width / 2, -height)


def _drawn(entry: Entry) -> Shape:
    """A shape, measured from the object's position."""
    kind = next((kind for kind in KINDS if entry.fields.get(kind) not in (None, False)), None)
    if kind in ("polygon", "polyline"):
        points = _vertices(entry, kind)
        closed = kind == "polygon" and len(points) > 2
        return Shape(points, closed, is_polygon=closed)
    size = np.array([entry.real("width", 0), entry.real("height", 0)]) * (kind != "point")
    if not size.all():
        return Shape(BOX[::2] * size, False)
    if kind is None:
        return Shape(BOX * size, True)
    half = np.abs(size) / 2
    radii = half if kind == "ellipse" else half.min()
    return Shape(size / 2 + _QUADRANTS * (half - radii) + _ARCS * radii, True)


def _vertices(entry: Entry, kind: str) -> Floats:
    if isinstance(text := entry.fields[kind], str):
        pairs = (pair.partition(",") for pair in text.split())
        listed = [Entry({"x": x, "y": y}) for x, _, y in pairs]
    else:
        listed = entry.entries(kind)
    check_limit("vertices", len(listed))
    try:
        return np.array([(vertex.real("x"), vertex.real("y")) for vertex in listed] or [(0.0, 0.0)])
    except ValueError as error:
        raise LineError(entry.line, f"in a {kind}, {error}") from None
