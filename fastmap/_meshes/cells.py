"""The triangles that fill a grid's open cells."""

import numpy as np

from fastmap._base.limits import check_limit
from fastmap._base.types import Array, Ints, Mask
from fastmap._meshes.faces import Faces
from fastmap._meshes.triangulation import Triangulation


def faces_of_cells(is_open: Mask, fences: Ints) -> Faces:
    """Cell (r, c) spans x from c to c + 1, and y from r to r + 1. `fences` are pairs of cells."""
    padded = np.pad(is_open, 1)
    # By the lattice point at which each starts: the cell sides that lead right, and down.
    borders = [padded[:-1, 1:] != padded[1:, 1:], padded[1:, :-1] != padded[1:, 1:]]
    fenced = [np.zeros_like(borders[0]), np.zeros_like(borders[0])]
    fences = fences[is_open[fences[..., 0], fences[..., 1]].all(axis=1)]
    for axis in 0, 1:
        fenced[axis][tuple(fences[fences[:, 0, axis] != fences[:, 1, axis]].max(axis=1).T)] = True
    right, down = borders[0] | fenced[0], borders[1] | fenced[1]
    left, up = np.roll(right, 1, axis=1), np.roll(down, 1, axis=0)
    is_vertex = (right != left) | (down != up) | (right & down)
    check_limit("vertices", int(np.count_nonzero(is_vertex)))

    rows, columns = np.nonzero(is_vertex)
    by_row, by_column = np.arange(len(rows)), np.argsort(columns, kind="stable")

    def runs(sides: list[Mask]) -> Ints:
        """The segments that join each vertex to the next of its row, and of its column."""
        parts = []
        for order, leads_on in zip((by_row, by_column), sides, strict=True):
            starts = np.flatnonzero(leads_on[rows[order], columns[order]])
            parts.append(np.column_stack([order[starts], order[starts + 1]]))
        return np.concatenate(parts).astype(np.int32)

    points = np.column_stack([columns, rows]).astype(np.float64)
    triangles = Triangulation.of(points, runs([right, down])).triangles
    return Faces.of_triangles(
        points,
        triangles[is_open[_middles(rows, triangles), _middles(columns, triangles)]],
        runs(fenced),
    )


def _middles(coordinates: Array, triangles: Ints) -> Array:
    """The row or column of the cell at each triangle's centroid."""
    middles: Array = coordinates[triangles.T].sum(axis=0) // 3
    return middles
