"""Moving AI .3dmap files: the size, then one line per blocked voxel."""

import numpy as np

from fastmap.formats.common.cells import Cells, check_shape
from fastmap.formats.common.problems import LineError, quote
from fastmap.formats.common.records import read_counts, read_records
from fastmap.formats.common.source import Source


def read(source: Source) -> Cells:
    """Read a voxel map, indexed (z, y, x)."""
    lines = source.lines(comments=("#",))
    number, header = next(lines, (1, ""))
    fields = header.lower().split()
    if fields[:1] != ["voxel"]:
        raise LineError(number, f"expected 'voxel X Y Z', found {quote(header)}")
    size = read_counts(number, fields[1:], "X Y Z")
    check_shape(*size)
    blocked = read_records(lines, "x y z", "cells")
    x, y, z = (blocked.integers(axis, "xyz"[axis], 0, size[axis] - 1) for axis in range(3))
    cells = np.ones(size[::-1], np.bool_)
    cells[z, y, x] = False
    return Cells(cells)
