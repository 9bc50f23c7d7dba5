"""NumPy .npy arrays of costs. Nothing is ever unpickled."""

import io
from math import prod

import numpy as np
from numpy.lib import format as npy_format

from fastmap.formats.common.cells import Cells, check_shape
from fastmap.formats.common.problems import damaged
from fastmap.formats.common.source import Source


def read(source: Source, *, invert: bool = False) -> Cells:
    """Read a 2-D or 3-D array. With `invert` it is a mask whose ones are walls."""
    file = io.BytesIO(source.data)
    with damaged("the .npy header"):
        if npy_format.read_magic(file)[0] == 1:
            shape, by_columns, dtype = npy_format.read_array_header_1_0(file)
        else:
            shape, by_columns, dtype = npy_format.read_array_header_2_0(file)
    if dtype.kind not in "biuf":
        raise ValueError(f"costs are real numbers or booleans, but the array holds {dtype}")
    if len(shape) not in (2, 3):
        raise ValueError(f"a grid has 2 or 3 axes, but the array's shape is {shape}")
    shape = tuple(map(int, shape))
    check_shape(*shape)
    needed, present = prod(shape) * dtype.itemsize, len(source.data) - file.tell()
    if present != needed:
        raise ValueError(f"the shape {shape} needs {needed:,} bytes, but the file has {present:,}")
    costs = np.frombuffer(source.data, dtype, offset=file.tell())
    costs = costs.reshape(shape, order="F" if by_columns else "C")
    if dtype.kind == "b":
        costs = costs.view(np.uint8) != 0  # a file may hold bytes other than 0 and 1
    if not invert:
        return Cells(costs)
    if not ((costs == 0) | (costs == 1)).all():
        raise ValueError("invert=True needs an array of only 0 and 1")
    return Cells(costs == 0)
