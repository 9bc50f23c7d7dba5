"""Checking and tidying the faces of a mesh that was made elsewhere.

Storing a mesh rounds its vertices, which moves a T-junction off the edge that it lay on. The error
is mostly guessed from the coordinates. A guess only mends T-junctions and drops flat faces: it may
be wrong, and copies of one vertex round alike, so they need no help. An error that a reader knows,
`Faces.rounding`, also welds vertices, since copies that were transformed separately do differ.
"""

from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from fastmap._base.checks import one_of, real_array
from fastmap._base.errors import warn
from fastmap._base.limits import check_limit
from fastmap._base.types import Array, Ints, Mask
from fastmap._meshes.coordinates import (
    checked_coordinates,
    cross,
    dot,
    first_equal,
    length,
    tolerance_for,
)
from fastmap._meshes.cutting import Contacts, cut_at, first_of_group
from fastmap._meshes.faces import UP_AXES, WALL, Faces, edge_keys, offsets_of

# Files keep 6 or 7 digits, which dents a face where it should go straight on. A dent or a step in
# height counts as rounding if it is no more than this part of the face or the edge.
FILE_ROUNDING = 1e-4
FLOAT32_ROUNDING = 2.0**-22  # of the largest coordinate


def read_faces(vertices: Any, faces: Any, up: str) -> Faces:
    """The arguments of `NavMesh.from_faces`, checked but not yet tidied."""
    one_of("up", up, tuple(UP_AXES))
    points = real_array("vertices", vertices)
    if points.ndim != 2 or points.shape[1] not in (2, 3):
        raise ValueError(f"vertices must have the shape (n, 2) or (n, 3), not {points.shape}")
    check_limit("vertices", len(points))
    points = checked_coordinates(points, lambda row: f"vertex {row}")
    sizes, tails = _indices(faces)
    first = offsets_of(sizes)
    if (is_missing := (tails < 0) | (tails >= len(points))).any():
        edge = is_missing.argmax()
        raise ValueError(
            f"face {first.searchsorted(edge, 'right') - 1} names vertex {tails[edge]}, but there "
            f"are {len(points)} vertices, numbered from 0"
        )
    up_axis = UP_AXES[up] if points.shape[1] == 3 else None
    return Faces(points, first, tails.astype(np.int32), up_axis=up_axis)


def _indices(faces: Any) -> tuple[Array, Array]:
    """Each face's size, and all their vertices."""
    if isinstance(faces, np.ndarray) and faces.ndim == 2:
        check_half_edges(max(faces.size, len(faces)))  # rows without columns take memory too
        sizes, tails = np.full(len(faces), faces.shape[1]), faces.ravel()
    else:
        try:
            listed = list(faces)
            sizes = np.array([len(face) for face in listed], np.int64)
        except TypeError:
            raise TypeError(
                f"faces must be a list with a list of vertex indices for each, not {faces!r:.80}"
            ) from None
        check_half_edges(int(sizes.sum()))
        tails = real_array("faces", list(chain.from_iterable(listed)))
    if tails.size and (tails.ndim != 1 or tails.dtype.kind not in "iu"):
        raise TypeError(f"a face lists the indices of its vertices as integers, not {tails.dtype}")
    return sizes, tails


def check_half_edges(count: int) -> None:
    check_limit("edges", count)
    if count > 2**29:  # cutting faces into triangles may triple them
        raise ValueError(f"a mesh's faces can have {2**29:,} sides in all, not {count:,}")


def tidied(given: Faces) -> Faces:
    """Weld vertices, drop flat and repeated faces, and turn and join up the rest."""
    welded, error = first_equal(given.vertices), _rounding_error(given)
    while True:  # each weld may flatten a face, or bring more vertices together
        faces, numbers, in_flat_face = _without_flat(given, welded, error)
        faces = faces.mirrored(faces.is_clockwise)
        _check_convex(faces, numbers, given)
        faces, numbers = _without_repeats(faces, numbers)
        walls = np.flatnonzero(faces.twins == WALL)
        segments = np.column_stack([faces.tails[walls], faces.heads[walls]])
        tolerance = max(tolerance_for(faces.points), faces.rounding)
        welds, touches, crossings = Contacts.among(faces.plan, segments, tolerance)
        tolerance = max(tolerance_for(faces.vertices[faces.tails]), tolerance)
        welds = welds[abs(np.diff(faces.heights[welds])[:, 0]) <= 2 * tolerance]
        if len(welds) == 0:
            break
        welded = first_of_group(len(welded), welds)[welded]
    _check_edges(faces, numbers, walls)
    if error > tolerance:
        touches, crossings = _near_touches(faces, segments, touches, in_flat_face, error)
    if len(crossings) and faces.up_axis is None:
        one, other = numbers[faces.face_of[walls[crossings[0]]]]
        warn(
            f"faces {one} and {other} overlap, so paths there may be wrong; to join shapes that "
            "overlap, give them to NavMesh as its area"
        )
    touches = touches[_are_junctions(faces, segments[touches[:, 0]], touches[:, 1], in_flat_face)]
    if len(touches):
        faces = _with_junctions(faces, walls[touches[:, 0]], touches[:, 1])
        _check_convex(faces, numbers, given)

    keys, counts = np.unique(edge_keys(*segments.T), return_counts=True)
    inner_walls = faces.walls[np.isin(edge_keys(*faces.walls.T), keys[counts == 2])]
    is_kept = welded == np.arange(len(welded))
    renumbered = is_kept.cumsum(dtype=np.int32) - np.int32(1)
    vertices, tails = faces.vertices[is_kept], renumbered[faces.tails]
    return Faces(vertices, faces.first, tails, renumbered[inner_walls], faces.up_axis)


def _rounding_error(given: Faces) -> float:
    """How far from a slanted edge a vertex may be that lay on it until it was stored.

    Engines keep 32-bit floats, and text files mostly 6 decimals. Coordinates that were exact can
    look the same, so it is never more than a small part of the shortest edge.
    """
    if len(given.walls) or len(given.tails) == 0:  # a file that lists its walls needs no guess
        return 0.0
    points, error = given.plan, 0.0
    with np.errstate(over="ignore"):
        if (points == points.astype(np.float32)).all():
            error += FLOAT32_ROUNDING * float(abs(points).max())
    if (points == points.round(6)).all():
        error += 2e-6
    faces = given.only(given.sizes > 0)
    lengths = length(faces.vectors)
    shortest = float(lengths.min(initial=np.inf, where=lengths > 0))
    return min(max(error, given.rounding), FILE_ROUNDING * shortest)


def _near_touches(
    faces: Faces, segments: Ints, touches: Ints, in_flat_face: Mask, error: float
) -> tuple[Ints, Ints]:
    """The touches and crossings of walls, allowing for rounding.

    Rounding keeps a vertex on an edge that follows an axis, so a gap beside one is real.
    """
    _, near, crossings = Contacts.among(faces.plan, segments, error)
    a, b = segments[near[:, 0]].T
    may_have_moved = (faces.plan[a] != faces.plan[b]).all(axis=1) | in_flat_face[near[:, 1]]
    return np.concatenate([touches, near[may_have_moved]]), crossings


def _without_flat(given: Faces, welded: Ints, error: float) -> tuple[Faces, Array, Mask]:
    """The faces with an area, their numbers, and the vertices of flat ones that join others."""
    numbers = np.flatnonzero(given.sizes >= 3)
    faces = given.only(given.sizes >= 3)
    faces = replace(faces, tails=welded[faces.tails], walls=welded[faces.walls])
    if len(faces):
        is_edge = faces.tails != faces.heads
        sizes = faces.total(is_edge)
        faces = replace(faces, first=offsets_of(sizes), tails=faces.tails[is_edge])
        faces, numbers = faces.only(sizes >= 3), numbers[sizes >= 3]
    if len(faces) == 0:
        raise ValueError("a mesh needs a face with an area, but there is none")
    spread = faces.total(abs(cross(faces.spokes, faces.vectors)))
    thinnest = max(tolerance_for(faces.points), error)
    is_flat = spread <= thinnest * faces.largest(length(faces.spokes))
    if is_flat.all():
        advice = "" if faces.up_axis is None else " as seen from above; is `up` right?"
        raise ValueError(f"a mesh needs a face with an area, but there is none{advice}")
    is_upright = faces.largest(length(faces.vectors) == 0)
    in_flat_face = np.zeros(len(welded), bool)
    in_flat_face[faces.only(is_flat & ~is_upright).tails] = True
    return faces.only(~is_flat), numbers[~is_flat], in_flat_face


def _check_convex(faces: Faces, numbers: Array, given: Faces) -> None:
    chords = length(faces.vectors + faces.vectors[faces.following])
    widths = faces.largest(length(faces.spokes))
    is_dent = -faces.turns > FILE_ROUNDING * chords * widths[faces.face_of]
    if (is_bad := faces.largest(is_dent) | ~faces.is_usable).any():
        number = numbers[is_bad.argmax()]
        listed = given.tails[given.first[number] : given.first[number + 1]].tolist()
        raise ValueError(f"face {number} is not convex; its vertices are {listed!s:.200}")


def _without_repeats(faces: Faces, numbers: Array) -> tuple[Faces, Array]:
    """A mesh that is drawn from both sides has each face twice."""
    suspects = np.flatnonzero(~faces.largest(faces.twins != WALL))
    tails, first = faces.tails, faces.first
    firsts: dict[bytes, int] = {}
    is_kept = np.ones(len(faces), bool)
    for face in suspects.tolist():
        key = np.sort(tails[first[face] : first[face + 1]]).tobytes()
        is_kept[face] = firsts.setdefault(key, face) == face
    return (faces, numbers) if is_kept.all() else (faces.only(is_kept), numbers[is_kept])


def _check_edges(faces: Faces, numbers: Array, walls: Array) -> None:
    """Among the half-edges that have no twin, look for those that share an edge all the same."""
    keys = edge_keys(faces.tails[walls], faces.heads[walls])
    _, copies, counts = np.unique(keys, return_inverse=True, return_counts=True)

    def described(wall: Any) -> str:
        a, b = faces.tails[walls[wall]], faces.heads[walls[wall]]
        *others, last = numbers[faces.face_of[walls[keys == keys[wall]]]][:8].tolist()
        return (
            f"faces {', '.join(map(str, others))} and {last} share the edge between vertices "
            f"{min(a, b)} and {max(a, b)}"
        )

    if (is_crowded := counts[copies] > 2).any():
        raise ValueError(f"{described(is_crowded.argmax())}, but an edge can have only two faces")
    forwards = np.bincount(copies, faces.tails[walls] < faces.heads[walls])
    if (is_fold := ((counts == 2) & (forwards != 1))[copies]).any():
        advice = "" if faces.up_axis is None else " as seen from above; check `up`"
        warn(
            f"{described(is_fold.argmax())}, which no path will cross, since both lie on the same "
            f"side of it{advice}"
        )


def _are_junctions(faces: Faces, segments: Ints, vertices: Ints, in_flat_face: Mask) -> Mask:
    """Whether vertices that touch walls in the plan are T-junctions: on the same floor."""
    a, b = segments.T
    along = faces.plan[b] - faces.plan[a]
    share = dot(along, faces.plan[vertices] - faces.plan[a]) / dot(along, along)
    heights = faces.heights
    step = abs(heights[a] + share * (heights[b] - heights[a]) - heights[vertices])
    bridged = in_flat_face[a] & in_flat_face[b] & in_flat_face[vertices]
    on_floor: Mask = (step <= FILE_ROUNDING * length(along)) | bridged
    return on_floor & ~np.isin(edge_keys(a, b), edge_keys(*faces.walls.T))


def _with_junctions(faces: Faces, edges: Array, vertices: Ints) -> Faces:
    """Add vertices to the half-edges that they lie on, so that faces on both sides match."""
    segments = np.column_stack([faces.tails, faces.heads])
    pieces, counts = cut_at(faces.plan, segments, np.column_stack([edges, vertices]))
    return replace(faces, first=offsets_of(faces.total(counts)), tails=pieces[:, 0].copy())
