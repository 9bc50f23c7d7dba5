"""The options of `load`, described once for the library and the command line."""

from collections.abc import Callable
from numbers import Integral, Real
from typing import Any, NamedTuple

from fastmap._base.checks import non_negative, one_of
from fastmap._spaces.grid_record import GRID_OPTIONS

# Each format's reader: a module here whose `read` takes its options as keywords.
GRID_READERS = {
    "movingai": "grids.movingai",
    "voxel": "grids.voxel",
    "tiled": "tiled.reader",
    "ldtk": "ldtk.reader",
    "image": "grids.image",
    "ros": "grids.ros",
    "npy": "grids.npy",
    "grid": "grids.textgrid",
}
GRAPH_READERS = {
    "edges": "graphs.edgelist",
    "dimacs": "graphs.dimacs",
    "mtx": "graphs.matrixmarket",
    "graphml": "graphs.graphml",
}
READERS = GRID_READERS | GRAPH_READERS
MESH_READERS = {"polyanya": "meshes.polyanya", "obj": "meshes.obj", "gltf": "meshes.gltf"}


class Option(NamedTuple):
    """One keyword of `load`. A `str` option also takes a whole number, as its digits."""

    type: Any
    help: str
    choices: tuple[str, ...] | None = None


READER_OPTIONS = {
    "format": Option(str, "the file's format, where it cannot be told", tuple(READERS)),
    "encoding": Option(str, "the text encoding, such as cp1251"),
    "walls": Option(str, "text grids, .map, LDtk and images: the symbols, values or colours"),
    "invert": Option(bool, "images and .npy: swap walls and open cells"),
    "threshold": Option(float, "images: the least brightness, 0 to 1, of an open pixel"),
    "unknown": Option(str, "ROS maps: what unknown cells are", ("wall", "open")),
    "is_wall": Option(Callable, "Tiled and LDtk: a function that alone decides the walls"),
    "wall_layer": Option(str, "Tiled and LDtk: the layers that hold the walls"),
    "wall_objects": Option(str, "Tiled: the objects that are walls, by name or class"),
    "tile_shapes": Option(bool, "Tiled: tiles with collision shapes block only those"),
    "cover": Option(str, "Tiled: what a shape must cover of a cell", ("centre", "any")),
    "floor_layer": Option(str, "Tiled: the layers outside whose tiles all is wall"),
    "cost_layer": Option(str, "Tiled: the layer whose tiles give the costs"),
    "wall_property": Option(str, "Tiled: the properties, or classes of tiles, that mark walls"),
    "cost_property": Option(str, "Tiled: the tile property that holds the cost, or none"),
    "level": Option(str, "LDtk: the level, by name or number from 0"),
    "delimiter": Option(str, "tables: a character, tab, space, or none for a cell per character"),
    "decimal": Option(str, "tables: the decimal mark", (".", ",")),
    "header": Option(bool, "tables: whether the first row names the columns"),
    "source": Option(str, "edge lists: the column of tails, by name or number from 0"),
    "target": Option(str, "edge lists: the column of heads, by name or number from 0"),
    "weight": Option(str, "edge lists and GraphML: the column or attribute of weights, or none"),
    "labels": Option(str, "edge lists: ids as written, or ignoring case", ("exact", "fold")),
    "directed": Option(bool, "graphs: whether edges are one-way"),
}
# What `load_mesh` takes besides, or instead.
MESH_OPTIONS = {
    "format": READER_OPTIONS["format"]._replace(choices=(*READERS, *MESH_READERS)),
    "up": Option(str, "OBJ and glTF: the axis of height", ("y", "z")),
    "radius": Option(float, "a mesh from a level: how far paths keep from every wall"),
}
# The options that leave nothing for some others to decide.
_EXCLUSIVE = {
    "is_wall": ("wall_layer", "wall_objects", "wall_property", "walls"),
    "walls": ("threshold",),
}


def checked(options: dict[str, Any], for_mesh: bool = False) -> dict[str, Any]:
    """The options that are set, each of its proper type. Grid checks the values of its own."""
    call = "load_mesh" if for_mesh else "load"
    table = READER_OPTIONS | MESH_OPTIONS if for_mesh else READER_OPTIONS
    for name in options:
        if name not in table and name not in GRID_OPTIONS:
            known = ", ".join([*table, *GRID_OPTIONS])
            raise TypeError(f"{call}() has no option {name!r}; its options are {known}")
    for name, others in _EXCLUSIVE.items():
        for other in others:
            if options.get(name) is not None and options.get(other) is not None:
                raise ValueError(f"{name}= alone decides the walls, so {other}= cannot go with it")
    return {
        name: value if name in GRID_OPTIONS else _checked_value(name, table[name], value)
        for name, value in options.items()
        if value is not None
    }


def _checked_value(name: str, option: Option, value: Any) -> Any:
    if option.type is Callable:
        if not callable(value):
            raise TypeError(f"{name} must be a function, not {value!r}")
        return value
    if name == "radius":
        return non_negative(name, value)
    accepted = {str: (str, Integral), float: (Real,), bool: (bool,)}[option.type]
    if not isinstance(value, accepted) or isinstance(value, bool) != (option.type is bool):
        raise TypeError(f"{name} must be a {option.type.__name__}, not {value!r}")
    value = option.type(value)
    if option.choices:
        one_of(name, value, option.choices)
    if name == "threshold" and not 0 <= value <= 1:
        raise ValueError(f"{name} must be from 0 to 1, not {value!r}")
    return value
