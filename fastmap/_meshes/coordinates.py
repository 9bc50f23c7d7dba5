"""Checking coordinates, and how far rounding may have moved them."""

from collections.abc import Callable

import numpy as np

from fastmap._base.types import Array, Floats, Ints
from fastmap._kernels.mesh.plane import COORDINATE_RANGE

SMALLEST, LARGEST = COORDINATE_RANGE
ROUNDING = 2.0**-48  # of the largest coordinate: 16 to 32 units in its last place
NEGLIGIBLE = 2.0**-40  # of the mesh's width, for coordinates that were computed from larger ones


def checked_coordinates(points: Array, name_of: Callable[[int], str]) -> Floats:
    """A copy on which orientation tests are exact. `name_of` names a row for an error."""
    with np.errstate(over="ignore"):
        copy = points.astype(np.float64, order="C")
    sizes = abs(copy)
    if not sizes.max(initial=0) <= LARGEST:
        row = int((sizes <= LARGEST).all(axis=1).argmin())
        raise ValueError(
            f"{name_of(row)} is {tuple(copy[row].tolist())}, but coordinates must be finite, and "
            f"at most {LARGEST:g} in size"
        )
    copy[sizes < SMALLEST] = 0
    return copy


def in_range(points: Floats) -> Floats:
    """Computed points, with the coordinates that are too small for exact tests set to 0."""
    return np.where(abs(points) < SMALLEST, 0.0, points)


def width_of(points: Floats) -> float:
    return max(float(np.ptp(axis)) for axis in points.T)


def tolerance_for(points: Floats, width: float | None = None) -> float:
    """Points that are no farther apart than this differ only by rounding."""
    width = width_of(points) if width is None else width
    return max(ROUNDING * float(abs(points).max()), NEGLIGIBLE * width)


def cross(a: Floats, b: Floats) -> Floats:
    """The cross products of two arrays of vectors, rounded."""
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


def dot(a: Floats, b: Floats) -> Floats:
    return a[:, 0] * b[:, 0] + a[:, 1] * b[:, 1]


def length(vectors: Floats) -> Floats:
    return np.sqrt(dot(vectors, vectors))


def first_equal(points: Floats) -> Ints:
    """For each point, the index of the first that equals it."""
    order = np.lexsort(points.T).astype(np.int32)
    ordered = points.take(order, axis=0)
    is_new = np.ones(len(points), bool)
    is_new[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    firsts = np.empty_like(order)
    firsts[order] = order[is_new][is_new.cumsum() - 1]
    return firsts
