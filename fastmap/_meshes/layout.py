"""From the faces that a user sees to those that the kernels search.

Those are exactly convex and plane, and are merged where they can be, since a sweep takes time for
each face that it enters.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fastmap._base.types import Floats, Ints
from fastmap._kernels.mesh.box_tree import curve_order
from fastmap._kernels.mesh.building import LinkedFaces
from fastmap._meshes.coordinates import dot, tolerance_for
from fastmap._meshes.faces import WALL, Faces, offsets_of

FLOOR_TOLERANCE = 256  # in tolerances, since a height has the error of a position times a slope


class Layout(NamedTuple):
    """The arrays of _kernels/mesh/faces.pxd."""

    # By half-edge.
    points: Floats
    heights: Floats
    twins: Ints
    corners: Ints
    # By face.
    first: Ints
    slopes: Floats
    components: Ints
    # By corner.
    corner_vertices: Floats
    is_wide: Ints

    tolerance: float
    height_tolerance: float


def layout_of(given: Faces) -> Layout:
    """The faces must all be usable."""
    tolerance = tolerance_for(given.points)
    height_tolerance = 0.0
    if given.up_axis is not None:
        height_tolerance = FLOOR_TOLERANCE * tolerance_for(given.vertices[given.tails])
    faces = _convex_pieces(given, height_tolerance / FLOOR_TOLERANCE)
    linked = LinkedFaces(faces.points, faces.following, faces.twins, faces.face_of, faces.slopes)
    corners, corner_edges, is_wide = _corners(faces, linked)

    inner = faces.inner_edges.astype(np.int32)
    vectors = faces.vectors.take(inner, axis=0)
    linked.merge(inner[np.argsort(-dot(vectors, vectors), kind="stable")])  # the longest first
    # Faces that are near one another in the world are then near in memory too.
    edges, first = linked.rings(curve_order(np.hstack([faces.points, faces.points])))

    numbers = np.full(len(faces.tails) + 1, WALL, np.int32)  # the last is for the index WALL
    numbers[edges] = np.arange(len(edges), dtype=np.int32)
    origins = faces.face_of[edges[first[:-1]]]
    return Layout(
        points=faces.points.take(edges, axis=0),
        heights=faces.heights[faces.tails[edges]],
        twins=numbers[linked.twins[edges]],
        corners=corners[edges],
        first=first,
        slopes=faces.slopes.take(origins, axis=0),
        components=faces.components[origins],
        corner_vertices=faces.vertices.take(faces.tails[corner_edges], axis=0),
        is_wide=is_wide,
        tolerance=tolerance,
        height_tolerance=height_tolerance,
    )


def _convex_pieces(faces: Faces, tolerance: float) -> Faces:
    """Cut into triangles the faces that are warped, or that rounding has dented."""
    is_whole = faces.is_convex
    if faces.up_axis is not None:
        warp = abs(faces.rises - dot(faces.spokes, faces.slopes[faces.face_of]))
        is_whole = is_whole & ((faces.largest(warp) <= tolerance) | (faces.sizes == 3))
    if is_whole.all():
        return faces
    # A fan from a vertex would have flat triangles wherever a face goes straight on.
    can_fan = faces.is_convex & ~faces.largest(faces.turns == 0)
    parts = [
        faces.only(is_whole),
        faces.only(~is_whole & can_fan).fanned_from_vertex(),
        faces.only(~is_whole & ~can_fan).fanned_from_centres(),
    ]
    pieces = replace(
        parts[-1],
        first=offsets_of(np.concatenate([part.sizes for part in parts])),
        tails=np.concatenate([part.tails for part in parts]),
    )
    # The centre of a face that is thinner than the gaps between doubles may lie outside it.
    return pieces if pieces.is_convex.all() else pieces.only(pieces.is_convex)


def _corners(faces: Faces, linked: LinkedFaces) -> tuple[Ints, Ints, Ints]:
    """Each half-edge's `corner`; and for each corner a half-edge, and whether its fan is wide.

    Saved files rely on the order: by vertex, and then by the vertex that the fan's first edge leads
    to.
    """
    fans, kinds = linked.fans()
    edges = np.flatnonzero((fans == np.arange(len(fans))) & (kinds >= 0)).astype(np.int32)
    edges = edges[np.lexsort([faces.heads[edges], faces.tails[edges]])]
    numbers = kinds.copy()
    numbers[edges] = np.arange(len(edges), dtype=np.int32)
    return numbers[fans], edges, kinds[edges]
