"""The public `NavMesh`."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastmap._base.checks import frozen, listed, non_negative
from fastmap._base.facades import facade_of
from fastmap._base.types import Floats, Ints, Node, Nodes
from fastmap._meshes.baked import read_faces, tidied
from fastmap._meshes.cells import faces_of_cells
from fastmap._meshes.coordinates import checked_coordinates
from fastmap._meshes.faces import Faces
from fastmap._meshes.offset import convex_walls, inner_rings, walls_of
from fastmap._meshes.shapes import Outlines, read_shapes
from fastmap._meshes.triangulation import faces_in_rings, free_faces
from fastmap._spaces.grid import Grid, grid_record
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.mesh_record import MeshRecord
from fastmap._spaces.space import Space


class NavMesh(Space):
    """Ground that is made of polygons, on which paths go at any angle and cost their length.

    area: a shape, or a list of them. A shape is a polygon's (x, y) vertices in either winding, or
        anything with `__geo_interface__`, such as Shapely's. Shapes may overlap and touch.
    obstacles: a list of shapes. A line, or a shape of two vertices, is a wall of no width.
    radius: paths keep at least this far from every wall.

    >>> room = NavMesh([(0, 0), (10, 0), (10, 8), (0, 8)], [[(5, 0), (5, 6)]])
    >>> room.line_of_sight((1, 1), (9, 1)), room.snap((12, 3))
    (False, (10.0, 3.0))
    """

    _record: MeshRecord

    def __init__(self, area: Any, obstacles: Any = (), *, radius: float = 0) -> None:
        radius = non_negative("radius", radius)
        outlines = read_shapes(area, obstacles)
        if radius:
            walls = convex_walls(outlines) or walls_of(_ground(outlines))
            self._record = MeshRecord.of(_away_from(walls, outlines.posts, radius))
        else:
            self._record = MeshRecord.of(_ground(outlines))

    @classmethod
    def from_grid(cls, grid: Grid, *, radius: float = 0) -> "NavMesh":
        """The open cells of a square 2-D grid of one cost, in its world frame, with its fences."""
        if not isinstance(grid, Grid):
            raise TypeError(f"from_grid needs a Grid, not {type(grid).__name__}")
        radius = non_negative("radius", radius)
        faces = faces_of_grid(grid_record(grid))
        if radius:
            faces = _away_from(walls_of(faces), np.empty((0, 2)), radius)
        return facade_of(cls, MeshRecord.of(faces))

    @classmethod
    def from_faces(cls, vertices: ArrayLike, faces: Any, *, up: str = "y") -> "NavMesh":
        """A mesh baked elsewhere: convex faces in either winding, on 2-D or 3-D vertices.

        faces: a list of vertex indices for each. Equal vertices are welded.
        up: "y" or "z", the axis of height on a 3-D mesh.
        """
        return facade_of(cls, MeshRecord.of(tidied(read_faces(vertices, faces, up))))

    @property
    def vertices(self) -> Floats:
        """A row of coordinates for each, read-only."""
        return frozen(self._record.faces.vertices).view()

    @cached_property
    def _faces(self) -> tuple[Ints, ...]:
        faces = self._record.faces
        return tuple(np.split(frozen(faces.tails), faces.first[1:-1]))

    @property
    def faces(self) -> tuple[Ints, ...]:
        """An array of vertex indices for each, read-only."""
        return self._faces

    def snap(self, point: Node) -> tuple[float, ...]:
        """The nearest point on the mesh, which every query accepts."""
        return self._record.geometry.snap(self._record, point)

    def line_of_sight(self, a: Nodes, b: Nodes) -> Any:
        """Whether the straight line between two points stays on the mesh, as a path could.

        Either argument may be many points, which gives a boolean array.
        """
        mesh = self._record
        if (is_clear := mesh.geometry.sees(a, b)) is not None:
            return is_clear
        a, b = listed(a), listed(b)
        starts, ends = mesh.places(a), mesh.places(b)
        is_single = [np.shape(given) == (mesh.ndim,) for given in (a, b)]
        if is_single[0]:
            starts = starts.repeat(len(ends), axis=0)
        elif is_single[1]:
            ends = ends.repeat(len(starts), axis=0)
        elif len(starts) != len(ends):
            raise ValueError(
                f"a and b must have the same length, not {len(starts)} and {len(ends)}, unless "
                "one is a single point"
            )
        are_clear = mesh.geometry.lines_of_sight(starts, ends)
        return bool(are_clear[0]) if all(is_single) else are_clear

    def raycast(self, a: Node, b: Node) -> tuple[float, ...] | None:
        """Where a straight walk from `a` towards `b` ends: at `b`, or at the first wall.

        None if `a` is off the mesh. On a 3-D mesh the walk follows the surface.
        """
        return self._record.geometry.raycast(self._record, a, b)


def mesh_record(mesh: NavMesh) -> MeshRecord:
    return mesh._record


def _ground(outlines: Outlines) -> Faces:
    if len(faces := free_faces(outlines)) == 0:
        raise ValueError("there is no room: the area is flat, or the obstacles cover all of it")
    return faces


def _away_from(walls: Faces, posts: Floats, radius: float) -> Faces:
    points, sizes = inner_rings(walls, posts, radius)
    if len(sizes) == 0 or len(faces := faces_in_rings(points, sizes)) == 0:
        raise ValueError(f"a radius of {radius:g} leaves no room to stand")
    return faces


def faces_of_grid(grid: GridRecord) -> Faces:
    movement, passages = grid.movement, grid.setting.passages
    costs = grid.costs[grid.costs < np.inf]
    if not movement.square:
        raise ValueError(f"a mesh needs a square 2-D grid, not {grid!r}")
    if len(costs) == 0:
        raise ValueError("there is no room: the grid has no open cell")
    if costs.min() != costs.max():
        raise ValueError(
            f"a mesh needs a grid of one cost, since its costs are lengths, but these run from "
            f"{costs.min():g} to {costs.max():g}; to ignore them, use "
            "Grid(np.isfinite(grid.costs), ...) with the same origin, cell_size and fences"
        )
    if passages is not None and (
        len(passages.ledges) or len(passages.portals) or any(movement.wrap)
    ):
        raise ValueError("a mesh cannot have a grid's ledges, portals or wrapped borders")

    fences = np.empty((0, 2, 2), np.int32) if passages is None else passages.fences
    faces = faces_of_cells(grid.costs < np.inf, fences)
    units = faces.vertices
    if grid.ground is not None:  # positions are those of the body's centre
        units = units + (np.array(grid.setting.agent)[::-1] - 1) / 2
    with np.errstate(all="ignore"):
        world = grid.setting.frame.from_units(units)
    faces = replace(faces, vertices=checked_coordinates(world, lambda _: "a corner of a cell"))
    if faces.turns[0] < 0:  # the frame is mirrored
        faces = replace(faces, tails=faces.tails[::-1].copy())
    if not faces.is_convex.all():
        raise ValueError("the grid's cells are too small to tell apart so far from the origin")
    return faces
