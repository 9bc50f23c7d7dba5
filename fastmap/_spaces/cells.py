"""The cells that users name: one, many, a mask, or a region of slices and integers."""

import operator
from collections.abc import Sequence
from typing import Any

import numpy as np

from fastmap._base.checks import listed
from fastmap._base.errors import NotCells, warn
from fastmap._base.types import Array, Floats, Ints, Node, Nodes
from fastmap._kernels.grid.edits import cells_in


def axis_order(shape: tuple[int, ...]) -> str:
    return "(row, col)" if len(shape) == 2 else "(i, j, k)"


def checked_cell(
    shape: tuple[int, ...], cell: Node, may_lie_outside: bool = False
) -> tuple[int, ...]:
    """One cell of a grid of this shape, as Python integers."""
    try:
        if isinstance(cell, set | frozenset | dict):
            raise TypeError  # its items are not in the order of the axes
        items = cell.tolist() if isinstance(cell, np.ndarray) else cell
        index = tuple(map(operator.index, items))
    except TypeError:
        raise TypeError(f"a cell is {axis_order(shape)} in integers, not {cell!r}") from None
    if may_lie_outside and len(index) == len(shape):
        return index
    if len(index) != len(shape) or min(index) < 0 or any(map(operator.ge, index, shape)):
        raise IndexError(
            f"cell {index} is outside the grid of shape {shape}; cells are {axis_order(shape)}"
        )
    return index


def checked_cells(shape: tuple[int, ...], nodes: Nodes) -> Ints:
    """Many cells or a mask, in any form. `GridMap.read_cells` reads the common forms sooner."""
    ndim = len(shape)
    _check_for_index_arrays(nodes, ndim)
    nodes = listed(nodes)
    try:
        cells = np.asarray(nodes)
    except ValueError:
        cells = np.array([checked_cell(shape, cell) for cell in nodes])
    if cells.ndim == 0:
        raise TypeError(f"expected cells, each {axis_order(shape)}, not {nodes!r}")
    if cells.dtype == bool:
        if cells.shape != shape:
            raise ValueError(f"a mask needs the grid's shape {shape}, not {cells.shape}")
        cells = np.argwhere(cells)
    elif cells.shape == shape and cells.shape[1:] != (ndim,):
        raise ValueError(f"a mask must be boolean, not {cells.dtype}: use .astype(bool)")
    if len(cells) == 0:
        return np.empty((0, ndim), np.int32)
    if np.ndim(cells[0]) == 0:  # one cell counts as a list of one
        cells = np.array([checked_cell(shape, nodes)])
    if cells.dtype.kind not in "iu" or cells.shape[1:] != (ndim,):
        given = nodes if isinstance(nodes, Sequence) else cells
        cells = np.array([checked_cell(shape, cell) for cell in given])
    outside = (cells < 0) | (cells >= shape)
    if outside.any():
        checked_cell(shape, cells[outside.any(axis=1).argmax()])  # raises its error
    return np.array(cells, np.int32, order="C")


def _check_for_index_arrays(nodes: Nodes, ndim: int) -> None:
    """`np.where(mask)` gives an array for each axis, which can pass for as many cells."""
    if type(nodes) is not tuple or len(nodes) != ndim:
        return
    if not all(type(part) is np.ndarray and part.shape == (nodes[0].size,) for part in nodes):
        return
    advice = "if they came from np.where(mask), pass np.argwhere(mask) or the mask itself"
    if len(nodes[0]) != ndim:
        raise NotCells(f"expected cells, not {ndim} arrays of length {len(nodes[0])}; {advice}")
    cells = [tuple(part.tolist()) for part in nodes]
    warn(f"a tuple of {ndim} arrays is read as the cells {cells}; {advice}")


def sliced_cells(
    lengths: tuple[int, ...], index: tuple[Any, ...], costs: Array
) -> tuple[Ints, Floats]:
    """Those of a grid with these lengths, and their costs: one for all, or one each."""
    ranges, shape = _ranges(lengths, index)
    if costs.ndim and costs.shape != shape:
        try:
            costs = np.broadcast_to(costs, shape)
        except ValueError:
            raise ValueError(
                f"costs of shape {costs.shape} do not fit the region, which has shape {shape}"
            ) from None
    return cells_in(ranges), costs.astype(np.float64, order="C").reshape(-1)


def _ranges(
    lengths: tuple[int, ...], index: tuple[Any, ...]
) -> tuple[list[range], tuple[int, ...]]:
    """Each axis's indices, and the shape that NumPy would give the region."""
    parts = [part for part in index if part is not ...]
    if len(parts) > len(lengths) or len(index) > len(parts) + 1:
        raise IndexError(f"the region {index} has too many axes for a grid of shape {lengths}")
    if len(parts) < len(lengths):
        gap = next((i for i, part in enumerate(index) if part is ...), len(parts))
        parts[gap:gap] = [slice(None)] * (len(lengths) - len(parts))
    ranges, shape = [], []
    for part, length in zip(parts, lengths, strict=True):
        if type(part) is slice:
            ranges.append(range(length)[part])
            shape.append(len(ranges[-1]))
        elif not isinstance(part, int | np.integer):
            raise TypeError(f"a region is made of slices and integers, not {part!r}")
        elif 0 <= part < length:
            ranges.append(range(part, part + 1))
        else:
            raise IndexError(f"index {part} is outside the grid of shape {lengths}")
    return ranges, tuple(shape)
