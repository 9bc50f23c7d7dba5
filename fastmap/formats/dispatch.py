"""`load`: find the file's format, run its reader, and make the space."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from importlib import import_module
from os import PathLike
from typing import Any

import numpy as np

from fastmap._base.faces import face_of
from fastmap._spaces.frame import Frame
from fastmap._spaces.graph import Graph
from fastmap._spaces.grid import Grid
from fastmap._spaces.grid_record import GRID_OPTIONS, GridRecord
from fastmap.formats.common.cells import Cells, LayerWalls
from fastmap.formats.common.problems import blame
from fastmap.formats.common.signatures import refuse_other_files, suspecting_markdown
from fastmap.formats.common.source import Source
from fastmap.formats.detect import detect_format
from fastmap.formats.options import READERS, checked

_BINARY_FORMATS = ("image", "npy")


def load(path: str | PathLike[str], **options: Any) -> Grid | Graph:
    """Read a grid or a graph from a file, gzipped or not.

    The formats are Moving AI maps and voxel maps, Tiled maps, LDtk projects, images, ROS maps,
    .npy arrays, CSV and text grids, DIMACS, edge lists, Matrix Market and GraphML. `Grid`'s options
    pass through; docs/formats.md lists the readers' own. A bad or ambiguous file raises
    `FormatError`.
    """
    return load_with_layers(path, options)[0]


def load_with_layers(
    path: str | PathLike[str], options: dict[str, Any]
) -> tuple[Grid | Graph, Callable[[], Iterable[LayerWalls]] | None]:
    """The space and, for a level, a function that says what each of its layers gave."""
    options = checked(options)
    with blame(path):
        source = Source(path, options.get("encoding"))
        refuse_other_files(source)
        with suspecting_markdown(source):
            name = options.pop("format", None) or detect_format(source, options)

    read = import_module(f"fastmap.formats.{READERS[name]}").read
    own = list(read.__kwdefaults__ or ())
    _refuse_foreign(options, own, name, path)
    with blame(path), suspecting_markdown(source):
        space: Cells | Graph = read(source, **{key: options[key] for key in own if key in options})
    if not isinstance(space, Cells):
        return space, None
    grid = _make_grid(space, {key: options[key] for key in GRID_OPTIONS if key in options}, path)
    if not grid.num_nodes:
        source.warn("no cell is open" + (f": {space.hint}" if space.hint else ""))
    return grid, space.layers


def _refuse_foreign(
    options: dict[str, Any], own: list[str], name: str, path: str | PathLike[str]
) -> None:
    allowed = [*own, *([] if name in _BINARY_FORMATS else ["encoding"])]
    allowed += [] if READERS[name].startswith("graphs.") else GRID_OPTIONS
    for key in options:
        if key not in allowed:
            raise ValueError(
                f"{path}: the option {key!r} does not apply to the {name!r} format, "
                f"which takes {', '.join(allowed)}"
            )


def _make_grid(cells: Cells, options: dict[str, Any], path: str | PathLike[str]) -> Grid:
    """The caller's origin and cell size replace the file's, and fences add to its own."""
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
    return face_of(Grid, replace(grid, setting=replace(grid.setting, frame=frame)))
