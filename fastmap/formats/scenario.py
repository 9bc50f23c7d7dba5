"""Moving AI scenarios, 2-D (.scen) and voxel (.3dscen): queries with their optimal lengths."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastmap.formats.common.problems import LineError, blame, quote
from fastmap.formats.common.records import LARGEST_EXACT, read_records
from fastmap.formats.common.source import Source

_FLAT_ROW = "width height sx sy gx gy length"
_VOXEL_ROW = "sx sy sz gx gy gz length ratio"


@dataclass(frozen=True, eq=False, slots=True)
class Scenario:
    """Queries on one map. `starts` and `goals` hold a cell per row, in array-index order.

    For a Polyanya mesh they hold (x, y) points, as floats.
    """

    __module__ = "fastmap"

    starts: NDArray[Any]
    goals: NDArray[Any]
    costs: NDArray[np.float64]
    _on_mesh: bool = False

    def __post_init__(self) -> None:
        ends = np.float64 if self._on_mesh else np.int64
        for name, dtype in ("starts", ends), ("goals", ends), ("costs", np.float64):
            array = np.array(getattr(self, name), dtype, order="C")
            array.flags.writeable = False
            object.__setattr__(self, name, array)

    def __len__(self) -> int:
        return len(self.costs)

    def __reduce__(self) -> tuple[type["Scenario"], tuple[object, ...]]:
        return Scenario, (self.starts, self.goals, self.costs, self._on_mesh)


def load_scenario(path: str | PathLike[str]) -> Scenario:
    """Read a Moving AI scenario, gzipped or not. Its x, y (and z) become array indices.

    If its map is a Polyanya mesh, they stay (x, y) points.
    """
    return read_scenario(path, None)


def read_scenario(path: str | PathLike[str], on_mesh: bool | None) -> Scenario:
    """With None, the name of its map says whether it is for a mesh."""
    with blame(path):
        source = Source(path)
        lines = source.lines(comments=("#",))
        number, version = next(lines, (1, ""))
        if version.lower().split() not in (["version", "1"], ["version", "1.0"]):
            raise LineError(number, f"a scenario begins with 'version 1', not {quote(version)}")
        second = next(lines, None)
        if second is None:
            return _read_points(lines) if on_mesh else _read_flat(lines)
        # A voxel scenario names its map on a line of its own.
        fields = second[1].split()
        if ".3dmap" in second[1].lower() or (len(fields) < 8 and not fields[0].isdecimal()):
            return _read_voxel(lines)
        if on_mesh is None:
            on_mesh = len(fields) > 8 and fields[-8].lower().endswith(".mesh")
        return (_read_points if on_mesh else _read_flat)(chain([second], lines))


def _read_flat(lines: Iterator[tuple[int, str]]) -> Scenario:
    rows = read_records(_after_map_name(lines), _FLAT_ROW, "edges")
    width, height, sx, sy, gx, gy = (
        rows.integers(column, name, 0, LARGEST_EXACT)
        for column, name in enumerate(_FLAT_ROW.split()[:6])
    )
    inside = (np.maximum(sx, gx) < width) & (np.maximum(sy, gy) < height)
    rows.require(inside, "the start or goal lies outside the width and height on this line")
    return Scenario(np.stack([sy, sx], 1), np.stack([gy, gx], 1), rows.weights(6, "length"))


def _read_points(lines: Iterator[tuple[int, str]]) -> Scenario:
    rows = read_records(_after_map_name(lines), _FLAT_ROW, "edges")
    rows.require(abs(rows.values[:, 2:6]).max(axis=1) < np.inf, "a coordinate is NaN or infinite")
    return Scenario(rows.values[:, 2:4], rows.values[:, 4:6], rows.weights(6, "length"), True)


def _after_map_name(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Drop each row's bucket and map name, which may contain spaces."""
    first = None
    for number, line in lines:
        fields = line.split()
        if len(fields) < 9 or not fields[0].isdecimal():
            raise LineError(number, f"expected 'bucket map {_FLAT_ROW}', found {quote(line)}")
        name = " ".join(fields[1:-7])
        first = first or name
        if name.lower() != first.lower():
            cause = f"a scenario is for one map, but {quote(name)} follows {quote(first)}"
            raise LineError(number, cause)
        yield number, " ".join(fields[-7:])


def _read_voxel(lines: Iterator[tuple[int, str]]) -> Scenario:
    rows = read_records(lines, _VOXEL_ROW, "edges")
    ends = [rows.integers(column, "coordinate", 0, LARGEST_EXACT) for column in range(6)]
    return Scenario(np.stack(ends[2::-1], 1), np.stack(ends[:2:-1], 1), rows.weights(6, "length"))
