"""From the words on the command line to spaces, finders and files to write."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable
from importlib.util import find_spec
from typing import Any

from fastmap import Grid, PathFinder, Scenario, load, load_scenario
from fastmap._base.faces import record_of
from fastmap._base.limits import limits
from fastmap._spaces.grid_record import GRID_OPTIONS
from fastmap._spaces.space import Space
from fastmap._storage.container import MAGIC
from fastmap.cli.nodes import check_nodes
from fastmap.formats.options import READER_OPTIONS

# A function cannot be given on a command line.
READER_FLAGS = {name: x for name, x in READER_OPTIONS.items() if x.type is not Callable}
LOAD_OPTIONS = (*GRID_OPTIONS, *READER_FLAGS)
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
        return load(args.map, **given(args, LOAD_OPTIONS)), None
    for name in given(args, LOAD_OPTIONS if rebuilds else LOAD_OPTIONS + FINDER_OPTIONS):
        raise ValueError(
            f"{flag(name)} does not apply to {args.map}, a saved finder; "
            "give it to `fastmap embed` with the original map"
        )
    finder = PathFinder.load(args.map, mmap=os.path.getsize(args.map) > limits.file_bytes)
    return finder.space, finder


def open_scenario(args: Namespace, space: Space) -> Scenario:
    """SCEN's rows, which must lie on MAP."""
    rows = load_scenario(args.scen)
    if not isinstance(space, Grid):
        raise ValueError(f"a scenario needs a grid, but {args.map} is a {record_of(space).kind}")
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
