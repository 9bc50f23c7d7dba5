"""The part of a mesh on which a round agent's centre can stand.

Each wall is moved inwards by the radius, and the moved walls are joined up into *raw* rings, which
cross themselves and one another. What they wind round a positive number of times is the answer
(Chen and McMains 2005), and Clipper finds its outline.

Clipper can make raw rings too, but its arcs are chords inside the circle. To keep the radius, every
wall would have to move farther. These arcs are tangents outside it, so straight walls move by just
the radius, and a right angle needs three vertices.
"""

import math
from itertools import chain

import numpy as np

from fastmap._base.arrays import ranges
from fastmap._base.extras import require
from fastmap._base.limits import check_limit
from fastmap._base.types import Array, Floats, Ints
from fastmap._meshes.coordinates import cross, dot, in_range, length, tolerance_for, width_of
from fastmap._meshes.faces import WALL, Faces, offsets_of
from fastmap._meshes.shapes import Outlines

# The most that a path round an arc turns at one vertex. The vertex lies 4.3% outside the circle.
MAX_TURN = math.radians(33)
INTEGER_BITS = 46  # Clipper works on integers, and finds their crossings with doubles


def walls_of(faces: Faces) -> Faces:
    """A mesh's walls, as rings that have the ground on their left."""
    edges, sizes = _wall_rings(faces)
    return Faces(faces.vertices, offsets_of(sizes), faces.tails[edges])


def convex_walls(outlines: Outlines) -> Faces | None:
    """The same with no need for a mesh, where the area and each obstacle is one convex ring.

    Obstacles may overlap, and stick out of the area, since that only lowers the winding further.
    """
    points, sizes = outlines.points, outlines.ring_sizes
    if sizes is None or sizes.min() < 3 or width_of(points) > 2 * width_of(points[: sizes[0]]):
        return None
    rings = Faces(points, offsets_of(sizes), np.arange(len(points), dtype=np.int32))
    rings = rings.mirrored(rings.is_clockwise)
    return rings.mirrored(np.arange(len(rings)) > 0) if rings.is_convex.all() else None


def inner_rings(walls: Faces, posts: Floats, radius: float) -> tuple[Floats, Array]:
    """The outline of what is at least `radius` from every wall and post.

    It is the points of one ring after another, and each ring's size.
    """
    clipper = require("pyclipper", "mesh")
    width, middle = width_of(walls.plan), walls.plan[0]
    if 2 * radius >= width:
        return np.empty((0, 2)), np.empty(0, int)
    unit = 2.0 ** (math.frexp(width)[1] - INTEGER_BITS)
    # Rounding must not bring a wall nearer, nor close up what a wall of no width has become.
    tolerance = tolerance_for(walls.plan)
    radius = max(radius + tolerance / 8, 8 * tolerance)

    points, counts = _raw_rings(walls, middle, radius)
    ends = counts.cumsum()[walls.first[1:] - 1].tolist()
    flat = np.rint(points / unit).astype(np.int64).tolist()
    rings = [flat[begin:end] for begin, end in zip([0, *ends], ends, strict=False)]
    if len(posts):
        circle, _ = _arcs(np.array([[1.0, 0.0]]), np.array([2 * math.pi]), radius)
        check_limit("vertices", len(points) + len(posts) * len(circle))
        posts = posts[abs(posts - middle).max(axis=1) < 2 * width]
        rings += np.rint((posts[:, None] - middle + circle) / unit).astype(np.int64).tolist()

    work = clipper.Pyclipper()
    work.AddPaths(rings, clipper.PT_SUBJECT, True)
    outline = work.Execute(clipper.CT_UNION, clipper.PFT_POSITIVE, clipper.PFT_POSITIVE)
    numbers = np.fromiter(chain.from_iterable(chain.from_iterable(outline)), np.float64)
    return in_range(numbers.reshape(-1, 2) * unit + middle), np.fromiter(map(len, outline), int)


def _wall_rings(faces: Faces) -> tuple[Ints, Array]:
    """The half-edges that are walls, ring after ring, and the size of each ring."""
    walls = np.flatnonzero(faces.twins == WALL)
    # The next wall starts where this one ends. Only where several do must the fan tell which.
    starting, heads = np.zeros(len(faces.vertices), np.int32), faces.heads[walls]
    starting[faces.tails[walls]] = walls
    is_shared = np.bincount(heads)[heads] > 1
    after = np.where(is_shared, faces.following[walls], starting[heads])
    turning = np.flatnonzero(is_shared)
    while len(turning := turning[faces.twins[after[turning]] != WALL]):
        after[turning] = faces.following[faces.twins[after[turning]]]
    unlisted = dict(zip(walls.tolist(), after.tolist(), strict=True))
    edges: list[int] = []
    sizes = []
    for edge in walls.tolist():
        begin = len(edges)
        while edge in unlisted:
            edges.append(edge)
            edge = unlisted.pop(edge)
        if len(edges) > begin:
            sizes.append(len(edges) - begin)
    return np.array(edges, np.int32), np.array(sizes)


def _raw_rings(walls: Faces, middle: Floats, radius: float) -> tuple[Floats, Array]:
    """Their points, measured from `middle`, and how many stand for the end of each wall."""
    normals = walls.vectors[:, ::-1] * (-1, 1) / length(walls.vectors)[:, None]
    onward, turns_left = normals[walls.following], walls.turns > 0
    angles = np.arctan2(abs(cross(normals, onward)), dot(normals, onward))

    arcs, arc_counts = _arcs(normals[~turns_left], angles[~turns_left], radius)
    counts = np.full(len(normals), 3)
    counts[~turns_left] = arc_counts
    check_limit("vertices", int(counts.sum()))
    offsets, is_join = np.empty((counts.sum(), 2)), turns_left.repeat(counts)
    offsets[~is_join] = arcs
    # At an inside corner the moved walls cross. Joining them by way of the vertex keeps the winding
    # numbers right.
    joins = np.stack([normals, np.zeros_like(normals), onward], axis=1)
    offsets[is_join] = radius * joins[turns_left].reshape(-1, 2)
    return (walls.plan[walls.heads] - middle).repeat(counts, axis=0) + offsets, counts


def _arcs(starts: Floats, angles: Floats, radius: float) -> tuple[Floats, Array]:
    """Vertices round the origin, clockwise from unit vectors by some angles, and their counts."""
    counts = np.maximum(np.ceil(angles / MAX_TURN), 1).astype(int)
    steps = (angles / counts).repeat(counts)
    turned = (ranges(np.zeros_like(counts), counts) + 0.5) * steps
    starts = starts.repeat(counts, axis=0)
    clockwise = starts[:, ::-1] * (1, -1)
    directions = np.cos(turned)[:, None] * starts + np.sin(turned)[:, None] * clockwise
    return directions * (radius / np.cos(steps / 2))[:, None], counts
