"""From the words on the command line to spaces, finders and files to write."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable
from importlib.util import find_spec
from typing import Any

from fastmap import Grid, NavMesh, PathFinder, Scenario
from fastmap._base.facades import record_of
from fastmap._base.limits import limits
from fastmap._spaces.grid_record import GRID_OPTIONS
from fastmap._spaces.space import Space
from fastmap._storage.container import MAGIC
from fastmap.cli.nodes import check_nodes
from fastmap.formats.common.cells import Explain
from fastmap.formats.dispatch import load_any
from fastmap.formats.options import MESH_OPTIONS, READER_OPTIONS
from fastmap.formats.scenario import read_scenario

# A function cannot be given on a command line.
READER_FLAGS = {
    name: x for name, x in (READER_OPTIONS | MESH_OPTIONS).items() if x.type is not Callable
}
LOAD_OPTIONS = (*GRID_OPTIONS, *READER_FLAGS, "mesh")
FINDER_OPTIONS = ("method", "dims", "seed")
QUERY_OPTIONS = ("turn_cost", "within", "max_cost")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def given(args: Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name, None)) is not None}


def show_progress() -> bool:
    return sys.stderr is not None and sys.stderr.isatty() and find_spec("tqdm") is not None


def open_map(args: Namespace, *, rebuilds: bool = False) -> tuple[Space, PathFinder | None]:
    """MAP's space, and its finder if it is a saved one. `rebuilds` allows preprocessing options."""
    if not is_saved_finder(args.map):
        return read_map(args)[0], None
    for name in given(args, LOAD_OPTIONS if rebuilds else LOAD_OPTIONS + FINDER_OPTIONS):
        raise ValueError(
            f"{flag(name)} does not apply to {args.map}, a saved finder; "
            "give it to `fastmap embed` with the original map"
        )
    finder = PathFinder.load(args.map, mmap=os.path.getsize(args.map) > limits.file_bytes)
    return finder.space, finder


def read_map(args: Namespace) -> tuple[Space, Explain | None]:
    """For a MAP that is no saved finder. A level also says what its layers gave."""
    options = given(args, LOAD_OPTIONS)
    as_mesh = options.pop("mesh", False) or "radius" in options
    return load_any(args.map, options, as_mesh)


def open_scenario(args: Namespace, space: Space) -> Scenario:
    """SCEN's rows, which must lie on MAP."""
    rows = read_scenario(args.scen, isinstance(space, NavMesh))
    if isinstance(space, NavMesh):
        if rows.starts.dtype.kind != "f" or space.vertices.shape[1] != 2:
            raise ValueError(f"{args.scen} does not fit {args.map}: both must be 2-D for a mesh")
        return rows
    if not isinstance(space, Grid):
        kind = record_of(space).kind
        raise ValueError(f"a scenario needs a grid, or a mesh, but {args.map} is a {kind}")
    try:
        check_nodes(space, rows.starts.tolist() + rows.goals.tolist())
    except IndexError as error:
        raise ValueError(f"{args.scen} does not fit {args.map}: {error}") from None
    return rows


def is_saved_finder(path: str) -> bool:
    if path.lower().endswith(".fastmap"):
        return True
    if not os.path.isfile(path):  # peeking into a pipe would use up its first bytes
        return False
    with open(path, "rb") as file:
        return file.read(len(MAGIC)) == MAGIC


def build_finder(space: Space, args: Namespace) -> PathFinder:
    return PathFinder(space, **given(args, FINDER_OPTIONS), progress=show_progress())


def check_output(option: str, path: str, others: Iterable[str]) -> None:
    """Refuse, before the work is done, a file that cannot be written or must not be replaced."""
    if not os.path.basename(path) or os.path.isdir(path):
        raise ValueError(f"{option}: expected the name of a file, not {path!r}")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise ValueError(f"{option}: there is no folder {os.path.dirname(path)!r}")
    for other in others:
        both_exist = os.path.exists(path) and os.path.exists(other)
        if os.path.realpath(path) == os.path.realpath(other) or (
            both_exist and os.path.samefile(path, other)
        ):
            raise ValueError(f"{option}: writing {path} would overwrite {other}")
