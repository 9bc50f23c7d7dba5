"""`load`: find the file's format, run its reader, and make the space."""

from importlib import import_module
from os import PathLike
from typing import Any

from fastmap._spaces.graph import Graph
from fastmap._spaces.grid import Grid
from fastmap.formats.common.cells import Cells
from fastmap.formats.common.problems import blame
from fastmap.formats.common.signatures import refuse_other_files
from fastmap.formats.common.source import Source
from fastmap.formats.detect import detect_format
from fastmap.formats.options import GRID_OPTIONS, READERS, checked

_BINARY_FORMATS = ("image", "npy")


def load(path: str | PathLike[str], **options: Any) -> Grid | Graph:
    """Read a grid or a graph from a file, gzipped or not.

    The formats are Moving AI maps and voxel maps, Tiled maps, images, ROS maps, .npy arrays, CSV
    and text grids, DIMACS, edge lists, Matrix Market and GraphML. `Grid`'s options pass through;
    docs/formats.md lists the readers' own. A bad or ambiguous file raises `FormatError`.
    """
    options = checked(options)
    with blame(path):
        source = Source(path, options.get("encoding"))
        refuse_other_files(source)
        name = options.pop("format", None) or detect_format(source, options)

    read = import_module(f"fastmap.formats.{READERS[name]}").read
    own = list(read.__kwdefaults__ or ())
    _refuse_foreign(options, own, name, path)
    with blame(path):
        space: Cells | Graph = read(source, **{key: options[key] for key in own if key in options})
    if isinstance(space, Graph):
        return space
    return _make_grid(space, {key: options[key] for key in GRID_OPTIONS if key in options}, path)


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
    """What the file states is a default for the caller's options."""
    stated = {key: getattr(cells, key, None) for key in GRID_OPTIONS}
    stated = {key: value for key, value in stated.items() if value is not None}
    if cells.hex and options.get("hex", cells.hex) != cells.hex:
        raise ValueError(f"{path}: hex={options['hex']!r} contradicts the map's {cells.hex!r}")
    try:
        return Grid(cells.costs, **stated | options)
    except ValueError:
        with blame(path):  # the file is at fault only if it fails without the caller's options
            Grid(cells.costs, **stated)
        raise
