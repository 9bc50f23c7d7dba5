"""`load` and `load_mesh`: find the file's format, run its reader, and make the space."""

from dataclasses import replace
from importlib import import_module
from os import PathLike
from typing import Any

import numpy as np

from fastmap._base.errors import FormatError
from fastmap._base.facades import facade_of
from fastmap._meshes.baked import tidied
from fastmap._spaces.frame import Frame
from fastmap._spaces.graph import Graph
from fastmap._spaces.grid import Grid
from fastmap._spaces.grid_record import GRID_OPTIONS, GridRecord
from fastmap._spaces.mesh import NavMesh
from fastmap._spaces.mesh_record import MeshRecord
from fastmap._spaces.space import Space
from fastmap.formats.common.cells import Cells, Explain
from fastmap.formats.common.problems import blame
from fastmap.formats.common.signatures import refuse_other_files, suspecting_markdown
from fastmap.formats.common.source import Source
from fastmap.formats.detect import detect_format
from fastmap.formats.options import GRAPH_READERS, GRID_READERS, MESH_READERS, READERS, checked

_BINARY_FORMATS = ("image", "npy")
# These decide the format only where a mesh is asked for, since a table may have any suffix.
_MESH_SUFFIXES = {".mesh": "polyanya", ".obj": "obj"}


def load(path: str | PathLike[str], **options: Any) -> Grid | Graph:
    """Read a grid or a graph from a file, gzipped or not.

    The formats are Moving AI maps and voxel maps, Tiled maps, LDtk projects, images, ROS maps,
    .npy arrays, CSV and text grids, DIMACS, edge lists, Matrix Market and GraphML. `Grid`'s options
    pass through; docs/formats.md lists the readers' own. A bad or ambiguous file raises
    `FormatError`.
    """
    options = checked(options)
    source, name = _opened(path, options, {})
    if name in MESH_READERS:
        raise FormatError(f"{path}: this is a navigation mesh; open it with fastmap.load_mesh")
    return _space_in(source, name, options, path)[0]


def load_mesh(path: str | PathLike[str], **options: Any) -> NavMesh:
    """Read a navigation mesh from a file, gzipped or not.

    It reads Polyanya's meshes; OBJ and glTF, with `up`; and whatever `load` reads as a grid, with
    `radius` and that format's options. A Tiled map keeps its objects' true outlines, unless `cover`
    asks for cells. A bad or ambiguous file raises `FormatError`.
    """
    options = checked(options, for_mesh=True)
    source, name = _opened(path, options, _MESH_SUFFIXES)
    return _mesh_in(source, name, options, path)


def load_any(
    path: str | PathLike[str], options: dict[str, Any], as_mesh: bool
) -> tuple[Space, Explain | None]:
    """Whatever the file holds, and for a level's grid a function that says what each layer gave.

    With `as_mesh`, a level becomes a mesh.
    """
    options = checked(options, for_mesh=True)
    source, name = _opened(path, options, _MESH_SUFFIXES if as_mesh else {})
    if as_mesh or name in MESH_READERS:
        return _mesh_in(source, name, options, path), None
    return _space_in(source, name, options, path)


def _opened(
    path: str | PathLike[str], options: dict[str, Any], by_suffix: dict[str, str]
) -> tuple[Source, str]:
    """The file and the name of its format, which is taken out of the options."""
    with blame(path):
        source = Source(path, options.get("encoding"))
        refuse_other_files(source)
        name = options.pop("format", None) or by_suffix.get(source.suffix)
        with suspecting_markdown(source):
            return source, name or detect_format(source, options)


def _space_in(
    source: Source, name: str, options: dict[str, Any], path: str | PathLike[str]
) -> tuple[Grid | Graph, Explain | None]:
    space = _read(source, name, options, path)
    if not isinstance(space, Cells):
        return space, None
    grid = _make_grid(space, options, path)
    if not grid.num_nodes:
        source.warn(_all_walls(space))
    return grid, space.layers


def _mesh_in(
    source: Source, name: str, options: dict[str, Any], path: str | PathLike[str]
) -> NavMesh:
    radius = options.pop("radius", 0)
    if name in MESH_READERS:
        if radius:
            raise ValueError(
                f"{path}: the option 'radius' does not apply to the {name!r} format, whose meshes "
                "were made for their agent's radius"
            )
        faces = _read(source, name, options, path)
        with blame(path):
            return facade_of(NavMesh, MeshRecord.of(tidied(faces)))
    if name in GRAPH_READERS:
        raise FormatError(f"{path}: this is a graph, which has no ground to make a mesh of")

    from fastmap.formats.meshes.levels import mesh_of_level

    keeps_outlines = name == "tiled" and "cover" not in options
    cells = _read(source, name, options, path, "read_outlined" if keeps_outlines else "read")
    grid = _make_grid(cells, options, path)
    is_open = grid.costs < np.inf
    if not is_open.any():
        raise FormatError(f"{path}: {_all_walls(cells)}")
    if np.ptp(grid.costs[is_open]):
        advice = "; pass cost_property='none' to leave them out" if name == "tiled" else ""
        source.warn(f"a mesh's costs are lengths, so those of the cells are ignored{advice}")
        grid = _make_grid(cells._replace(costs=is_open), options, path)
    with blame(path):
        return mesh_of_level(grid, cells, radius)


def _all_walls(cells: Cells) -> str:
    return "no cell is open" + (f": {cells.hint}" if cells.hint else "")


def _read(
    source: Source,
    name: str,
    options: dict[str, Any],
    path: str | PathLike[str],
    function: str = "read",
) -> Any:
    """Run a function of the format's reader, with the options that are its own."""
    reader = import_module(f"fastmap.formats.{(READERS | MESH_READERS)[name]}")
    own = list(reader.read.__kwdefaults__ or ())
    _refuse_foreign(options, own, name, path)
    with blame(path), suspecting_markdown(source):
        return getattr(reader, function)(source, **{k: options[k] for k in own if k in options})


def _refuse_foreign(
    options: dict[str, Any], own: list[str], name: str, path: str | PathLike[str]
) -> None:
    allowed = [*own, *([] if name in _BINARY_FORMATS else ["encoding"])]
    if name in GRID_READERS:
        allowed += GRID_OPTIONS
    for key in options:
        if key not in allowed:
            raise ValueError(
                f"{path}: the option {key!r} does not apply to the {name!r} format, "
                f"which takes {', '.join(allowed)}"
            )


def _make_grid(cells: Cells, options: dict[str, Any], path: str | PathLike[str]) -> Grid:
    """The caller's origin and cell size replace the file's, and fences add to its own."""
    options = {key: options[key] for key in GRID_OPTIONS if key in options}
    if cells.hex and options.get("hex", cells.hex) != cells.hex:
        raise ValueError(f"{path}: hex={options['hex']!r} contradicts the map's {cells.hex!r}")
    frame = cells.frame or Frame()
    stated: dict[str, Any] = {"hex": cells.hex, "origin": frame.origin}
    stated |= {"cell_size": frame.cell_size, "fences": () if cells.fences is None else cells.fences}
    try:
        grid = GridRecord.of(cells.costs, stated | options)
    except ValueError:
        with blame(path):  # the file is at fault only if it fails without the caller's options
            GridRecord.of(cells.costs, stated)
        raise
    if cells.fences is not None and "fences" in options:
        added = grid.setting.passages.fences if grid.setting.passages else cells.fences[:0]
        both = {"fences": np.concatenate([cells.fences, added])}
        grid = GridRecord.of(cells.costs, stated | options | both)
    frame = replace(grid.setting.frame, axes=frame.axes, pitch=frame.pitch)
    return facade_of(Grid, replace(grid, setting=replace(grid.setting, frame=frame)))
