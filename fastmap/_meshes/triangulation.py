"""The triangles that fill an area and keep out of its obstacles."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from fastmap._base.extras import require
from fastmap._base.types import Array, Floats, Ints, Mask
from fastmap._kernels.mesh.building import group
from fastmap._meshes.coordinates import tolerance_for, width_of
from fastmap._meshes.cutting import cut_segments
from fastmap._meshes.faces import Faces, edge_keys, next_in_ring
from fastmap._meshes.shapes import LINE, Outlines

COARSEST = 1e-6  # the largest tolerance that an obstacle may cause, as a part of the area's width


class Triangulation(NamedTuple):
    triangles: Ints  # anticlockwise
    # Across the edge from each vertex to the next. Past the last triangle comes the outside.
    neighbours: Ints

    @classmethod
    def of(cls, points: Floats, segments: Ints, only_inside: bool = False) -> "Triangulation":
        """Constrained Delaunay, for distinct segments that meet only at their ends.

        With `only_inside` the segments must form rings, which are filled by the even-odd rule.
        """
        cdt = require("pythoncdt", "mesh")
        is_used = np.zeros(len(points), bool)
        is_used[segments] = True
        used = np.flatnonzero(is_used).astype(np.int32)
        if len(used) < 3:
            return cls(np.empty((0, 3), np.int32), np.empty((0, 3), np.int32))
        work = cdt.Triangulation(
            cdt.VertexInsertionOrder.AUTO, cdt.IntersectingConstraintEdges.NOT_ALLOWED, 0.0
        )
        # The library encloses the points in a triangle whose size it keeps to at least 1. Scaling
        # by a power of two is exact, and keeps that clear of rounding.
        scale = 2.0 ** -np.frexp(width_of(points[used]))[1]
        work.insert_vertices(points[used] * (1024 * scale))
        work.insert_edges((is_used.cumsum() - 1)[segments].astype(np.uintc, order="C"))
        if only_inside:
            work.erase_outer_triangles_and_holes()
        else:
            work.erase_super_triangle()
        rows = work.triangles_array()
        neighbours = np.minimum(rows["neighbors"], len(rows)).astype(np.int32)
        return cls(used[rows["vertices"]], neighbours)


def faces_in_rings(points: Floats, sizes: Array) -> Faces:
    """What `free_faces` gives for one polygon with these rings and no obstacles, but sooner."""
    segments = np.column_stack([np.arange(len(points), dtype=np.int32), next_in_ring(sizes)])
    points, pieces, _ = cut_segments(points, segments, tolerance_for(points))
    _, chosen, copies = np.unique(edge_keys(*pieces.T), return_index=True, return_counts=True)
    border = pieces[chosen[copies % 2 == 1]]
    triangles = Triangulation.of(points, border, only_inside=True).triangles
    return Faces.of_triangles(points, triangles, segments[:0])


def free_faces(outlines: Outlines) -> Faces:
    """There are none if the obstacles leave no room."""
    polygons, area_count = outlines.polygons, outlines.area_count
    if len(polygons) == 0 or not 0 <= polygons[0] < area_count:
        return Faces.of_triangles(
            outlines.points, np.empty((0, 3), np.int32), outlines.segments[:0]
        )
    of_area = outlines.segments[(polygons != LINE) & (polygons < area_count), 0]
    width = width_of(outlines.points[of_area])
    tolerance = tolerance_for(outlines.points[outlines.segments.ravel()], width)
    if tolerance > max(COARSEST * width, 4 * tolerance_for(outlines.points[of_area])) > 0:
        farthest = outlines.points[abs(outlines.points).max(axis=1).argmax()]
        raise ValueError(
            f"an obstacle's vertex {tuple(farthest.tolist())} is so far from an area {width:g} "
            "wide that rounding would spoil the mesh; cut the obstacle down to the area's size"
        )
    points, pieces, sources = cut_segments(outlines.points, outlines.segments, tolerance)

    keys, chosen, edge_of = np.unique(edge_keys(*pieces.T), return_index=True, return_inverse=True)
    triangles, neighbours = Triangulation.of(points, pieces[chosen])
    # Each side of each triangle, and which of the distinct pieces it is, if any.
    own = np.arange(len(triangles), dtype=np.int32).repeat(3)
    sides = np.column_stack([own, neighbours.ravel()])
    side_keys = edge_keys(triangles.ravel(), triangles[:, [1, 2, 0]].ravel())
    edges = np.minimum(keys.searchsorted(side_keys), len(keys) - 1)
    on_outline = keys[edges] == side_keys

    regions = group(len(triangles) + 1, sides[~on_outline])
    borders, edges = regions[sides[on_outline]], edges[on_outline]
    is_free = _free_regions(regions, borders, edges, edge_of, polygons[sources], area_count)

    is_wall = np.zeros(len(keys), bool)
    is_wall[edge_of[(polygons[sources] == LINE) | (polygons[sources] >= area_count)]] = True
    walls = np.unique(edges[is_wall[edges] & is_free[borders].all(axis=1)])
    return Faces.of_triangles(points, triangles[is_free[regions[:-1]]], pieces[chosen[walls]])


def _free_regions(
    regions: Ints, borders: Ints, edges: Array, edge_of: Array, polygons: Ints, area_count: int
) -> Mask:
    """Which of the regions between the outlines lie in the area and in no obstacle.

    `borders` has the two regions beside each of `edges`. `edge_of` and `polygons` are by piece.
    Crossing a piece enters its polygon or leaves it, so a search from the outside knows which
    polygons each region lies in.
    """
    order = edge_of.argsort(kind="stable")
    ordered, listed = edge_of[order], polygons[order].tolist()
    chosen = np.unique(edge_keys(*borders.T), return_index=True)[1]
    begins, ends = (
        ordered.searchsorted(edges[chosen], side).tolist() for side in ("left", "right")
    )
    exits = defaultdict(list)
    for (one, other), begin, end in zip(borders[chosen].tolist(), begins, ends, strict=True):
        exits[one].append((other, listed[begin:end]))
        exits[other].append((one, listed[begin:end]))

    outside = int(regions[-1])
    is_free, seen = np.zeros(regions.max() + 1, bool), {outside}
    pending: list[tuple[int, set[int]]] = [(outside, set())]
    while pending:
        region, around = pending.pop()
        is_free[region] = bool(around) and max(around) < area_count
        for beyond, crossed in exits[region]:
            if beyond not in seen:
                seen.add(beyond)
                inside = around.copy()
                for polygon in crossed:
                    inside ^= {polygon}
                pending.append((beyond, inside - {LINE}))
    return is_free
