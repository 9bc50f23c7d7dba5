"""Small meshes that need no library to make."""

import numpy as np

from fastmap import NavMesh


def box(left, top, right, bottom):
    return [(left, top), (right, top), (right, bottom), (left, bottom)]


def mesh_of(polygons, **options):
    """From each face's own vertices, which are left to be welded."""
    ends = np.cumsum([len(polygon) for polygon in polygons])
    faces = np.split(np.arange(ends[-1]), ends[:-1])
    return NavMesh.from_faces(np.concatenate(polygons), faces, **options)


def tiles(drawing):
    """A unit square for each dot."""
    rows = drawing.split("/")
    cells = np.argwhere(np.array([list(row) for row in rows]) == ".")
    return mesh_of([box(x, y, x + 1, y + 1) for y, x in cells])


def slab(left, near, right, far, heights):
    """A rectangle with z up, and a height for each corner or for all."""
    return np.column_stack([box(left, near, right, far), np.broadcast_to(heights, 4)])


def bridge(up="z"):
    """A ramp beside a yard leads to a deck that crosses over the yard."""
    parts = [
        slab(0, 0, 10, 10, 0),  # the yard
        slab(-2, 0, 0, 2, 0),  # the foot of the ramp
        slab(-2, 2, 0, 6, [0, 0, 3, 3]),
        slab(-2, 6, 0, 8, 3),  # its head
        slab(0, 6, 9, 8, 3),  # the deck
    ]
    return mesh_of([part if up == "z" else part[:, [0, 2, 1]] for part in parts], up=up)


PILLARS = "......./.#..#../......./..#..#./......."
