"""Cutting segments where they touch or cross, until they meet only at their ends."""

from typing import NamedTuple

import numpy as np

from fastmap._base.arrays import ranges
from fastmap._base.limits import check_limit, limits
from fastmap._base.types import Array, Floats, Ints
from fastmap._kernels.mesh.box_tree import BoxTree
from fastmap._kernels.mesh.building import find_contacts, group
from fastmap._kernels.mesh.plane import orientations
from fastmap._meshes.coordinates import dot, first_equal, in_range
from fastmap._meshes.faces import edge_keys

STRICT_ROUNDS = 8  # after these the tolerance doubles in each round, so that cutting always ends


class Contacts(NamedTuple):
    """Arrays of pairs. See _kernels/mesh/contacts.pxd."""

    welds: Ints
    touches: Ints
    crossings: Ints

    @classmethod
    def among(cls, points: Floats, segments: Ints, tolerance: float) -> "Contacts":
        a, b = points.take(segments[:, 0], axis=0), points.take(segments[:, 1], axis=0)
        tree = BoxTree(np.hstack([np.minimum(a, b), np.maximum(a, b)]))
        found = cls(*find_contacts(points, segments, tree, tolerance, min(limits.vertices, 2**31)))
        check_limit("vertices", max(map(len, found)))
        return found


def cut_segments(points: Floats, segments: Ints, tolerance: float) -> tuple[Floats, Ints, Ints]:
    """The points with the crossings added, the pieces, and the segment that each is part of.

    Pieces may coincide. Points that were welded to an earlier one are no longer used.
    """
    sources = np.arange(len(segments), dtype=np.int32)
    rounds = 0
    while True:
        segments = first_equal(points)[segments]
        has_length = segments[:, 0] != segments[:, 1]
        segments, sources = segments[has_length], sources[has_length]
        keys = edge_keys(*segments.T)
        _, chosen, copies = np.unique(keys, return_index=True, return_inverse=True)
        distinct = segments[chosen]
        welds, touches, crossings = Contacts.among(points, distinct, tolerance)
        if len(welds):  # these move segments, so all else has to be found again
            segments = first_of_group(len(points), welds)[segments]
        elif len(touches) or len(crossings):
            check_limit("vertices", len(points) + len(crossings))
            found = _crossing_points(points, *distinct[crossings.T])
            # Many lines through one point cross at as many roundings of it as they have pairs.
            added = np.int32(len(points)) + first_equal(np.rint(found / tolerance))
            cuts = np.concatenate([touches, np.column_stack([crossings.ravel(), added.repeat(2)])])
            points = np.concatenate([points, found])
            pieces, counts = cut_at(points, distinct, cuts)
            segments = pieces[ranges((counts.cumsum() - counts)[copies], counts[copies])]
            sources = sources.repeat(counts[copies])
        else:
            return points, segments, sources
        rounds += 1
        if rounds > STRICT_ROUNDS:
            tolerance *= 2


def first_of_group(size: int, pairs: Ints) -> Ints:
    """For each of some items, the first of those that pairs join it to."""
    groups = group(size, pairs)
    return np.unique(groups, return_index=True)[1].astype(np.int32)[groups]


def cut_at(points: Floats, segments: Ints, cuts: Ints) -> tuple[Ints, Array]:
    """All the pieces in order, and each segment's count. A cut is a segment and a point."""
    keys = np.unique((cuts[:, 0].astype(np.int64) << 32) | cuts[:, 1])
    owners, vertices = keys >> 32, keys & 0xFFFFFFFF
    starts = points[segments[owners, 0]]
    along = dot(points[vertices] - starts, points[segments[owners, 1]] - starts)
    vertices = vertices[np.lexsort([along, owners])]
    tails = np.insert(segments[:, 0], owners + 1, vertices)
    heads = np.insert(segments[:, 1], owners, vertices)
    return np.column_stack([tails, heads]), 1 + np.bincount(owners, minlength=len(segments))


def _crossing_points(points: Floats, one: Ints, other: Ints) -> Floats:
    (a, b), (c, d) = np.ascontiguousarray(one.T), np.ascontiguousarray(other.T)
    from_a, from_b = orientations(points, c, d, a), orientations(points, c, d, b)
    crossings = points[a] + (from_a / (from_a - from_b))[:, None] * (points[b] - points[a])
    # Keeping it in the boxes of both makes it exact along a segment that follows an axis.
    for ends in points[one], points[other]:
        crossings = crossings.clip(ends.min(axis=1), ends.max(axis=1))
    return in_range(crossings)
