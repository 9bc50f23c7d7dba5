"""Fast optimal pathfinding on grids, graphs and navigation meshes, guided by FastMap embeddings.

>>> finder = PathFinder(Grid([[1, 1, 1], [1, 0, 1]]))
>>> list(finder.path((1, 0), (1, 2)))
[(1, 0), (0, 0), (0, 1), (0, 2), (1, 2)]
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

try:
    _import_module("fastmap._core")
except ModuleNotFoundError as error:
    if error.name != "fastmap._core":
        raise
    raise ImportError(
        f"fastmap's kernels are not compiled in {__path__[0]}. Run `pip install -e .` in that "
        "checkout, or start Python in another folder to use an installed copy."
    ) from error

from fastmap._base.errors import FormatError
from fastmap._base.limits import limits
from fastmap._heuristics.embedding import Embedding, differential, embed
from fastmap._heuristics.heuristic import Heuristic, manhattan, maximum, octile, zero
from fastmap._heuristics.objects import embed_objects
from fastmap._kernels.paths.path import Path
from fastmap._queries.field import FlowField, flow_field
from fastmap._queries.reach import Reach
from fastmap._spaces.graph import Graph
from fastmap._spaces.grid import Grid
from fastmap._spaces.mesh import NavMesh
from fastmap.crowd import Crowd
from fastmap.finder import PathFinder, find_path
from fastmap.formats import Scenario, load, load_mesh, load_scenario

__version__ = "0.3.0"

__all__ = [
    "Crowd",
    "Embedding",
    "FlowField",
    "FormatError",
    "Graph",
    "Grid",
    "Heuristic",
    "NavMesh",
    "Path",
    "PathFinder",
    "Reach",
    "Scenario",
    "differential",
    "embed",
    "embed_objects",
    "find_path",
    "flow_field",
    "limits",
    "load",
    "load_mesh",
    "load_scenario",
    "manhattan",
    "maximum",
    "octile",
    "zero",
]

if _TYPE_CHECKING:
    from fastmap import plot as plot
else:

    def __getattr__(name: str) -> object:
        if name == "plot":  # imported on first use, to keep `import fastmap` quick
            return _import_module("fastmap.plot")
        raise AttributeError(f"module 'fastmap' has no attribute {name!r}")
