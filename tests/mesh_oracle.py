"""Shortest paths among polygons by brute force, with Shapely's geometry and SciPy's Dijkstra.

Every wall is thickened a little. That closes the points where obstacles touch and gives lines a
width, so no degenerate case is left: a path is a chain of vertices whose lines stay on the ground.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from mesh_samples import box
from scipy.sparse.csgraph import dijkstra

import fastmap

THICKNESS = 1e-7
REACH = 2e-5  # an end on a wall starts from all the ground that is this near
ACCURACY = 1e-4  # of the oracle's lengths, in a scene of about 10 by 10


def is_inside(point, ring):
    """By the even-odd rule."""
    (x, y), crossings = point, 0
    for ends in segments_of(ring).tolist():
        (low_x, low_y), (high_x, high_y) = sorted(ends, key=lambda end: end[1])
        if low_y <= y < high_y:
            crossings += (x - low_x) * (high_y - low_y) < (y - low_y) * (high_x - low_x)
    return crossings % 2 == 1


def segments_of(shape):
    ends = np.stack([shape, np.roll(shape, -1, axis=0)], axis=1)
    return ends[(ends[:, 0] != ends[:, 1]).any(axis=1)]


def rings_of(polygons):
    return [
        shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(polygons))
    ]


@dataclass
class Scene:
    areas: list
    obstacles: list  # one of two vertices is a line

    def __post_init__(self):
        self.areas = [np.array(shape, float) for shape in self.areas]
        self.obstacles = [np.array(shape, float) for shape in self.obstacles]

    def mesh(self, move=np.asarray, radius=0):
        areas, obstacles = (
            [move(shape) for shape in part] for part in (self.areas, self.obstacles)
        )
        return fastmap.NavMesh(areas, obstacles, radius=radius)

    @cached_property
    def segments(self):
        return np.concatenate([segments_of(shape) for shape in self.areas + self.obstacles])

    @cached_property
    def ground(self):
        """The area less the obstacles, but for those with no width."""
        lines = shapely.get_parts(
            shapely.union_all(shapely.linestrings(self.segments), grid_size=1e-11)
        )
        free = []
        for cell in shapely.get_parts(shapely.polygonize(lines)):
            point = shapely.get_coordinates(cell.representative_point())[0]
            inside = [[is_inside(point, s) for s in part] for part in (self.areas, self.obstacles)]
            if any(inside[0]) and not any(inside[1]):
                free.append(cell)
        return shapely.union_all(free)

    @cached_property
    def walls(self):
        shapes = rings_of(self.ground) + self.obstacles
        return shapely.linestrings(np.concatenate([segments_of(shape) for shape in shapes]))

    @cached_property
    def solids(self):
        """What a round agent keeps away from: the walls, and obstacles that are one point."""
        return [*self.walls, *(shapely.Point(shape[0]) for shape in self.obstacles)]

    @cached_property
    def free(self):
        thick = shapely.union_all(shapely.buffer(self.walls, THICKNESS, cap_style="square"))
        free = self.ground.difference(thick)
        shapely.prepare(free)
        return free

    def entrances(self, point):
        near = self.free.intersection(shapely.Point(point).buffer(REACH, 2))
        parts = [part for part in shapely.get_parts(near) if part.area > 0]
        return shapely.get_coordinates([part.representative_point() for part in parts] or None)

    def distances(self, points):
        """The matrix between some points."""
        ends = [self.entrances(point) for point in points]
        nodes = np.concatenate([*ends, np.unique(shapely.get_coordinates(self.free), axis=0)])
        a, b = np.triu_indices(len(nodes), 1)
        clear = self.free.covers(shapely.linestrings(np.stack([nodes[a], nodes[b]], axis=1)))
        weights = np.zeros((len(nodes),) * 2)
        weights[a[clear], b[clear]] = 1e-7 + np.hypot(*(nodes[a] - nodes[b]).T)[clear]
        owners = np.repeat(np.arange(len(points)), [len(end) for end in ends])
        found = dijkstra(weights, directed=False, indices=np.arange(len(owners)))
        matrix = np.full((len(points),) * 2, np.inf)
        np.minimum.at(matrix, np.ix_(owners, owners), found[:, : len(owners)])
        return matrix

    def clearance(self, points):
        """How near a path comes to any wall."""
        line = shapely.LineString(points) if len(points) > 1 else shapely.Point(points[0])
        return shapely.distance(line, self.solids).min()


def random_scene(rng, on_lattice):
    """On a lattice, shapes often touch, overlap along edges and line up. Some cross themselves."""

    def points(count, spread):
        drawn = rng.uniform(0, 10, 2) + rng.uniform(-spread, spread, (count, 2))
        return drawn.round() if on_lattice else drawn

    def shape():
        kind = rng.integers(6)
        if kind < 2:
            return box(*points(2, 2.5).ravel())
        return points(2 if kind < 4 else rng.integers(3, 6), 3)

    areas = [box(0, 0, 10, 10)]
    if rng.random() < 0.3:
        areas = [box(0, 0, 10, 4), box(0, 4, 6, 10), box(*points(2, 5).ravel()), points(3, 6)]
    return Scene(areas, [shape() for _ in range(rng.integers(1, 9))])


def random_points(scene, rng, count, on_lattice):
    """Vertices, points on edges, and points anywhere."""
    chosen = scene.segments[rng.integers(len(scene.segments), size=count)]
    share = rng.choice([0, 0.25, 0.5], (count, 1))
    on_walls = chosen[:, 0] + share * (chosen[:, 1] - chosen[:, 0])
    anywhere = rng.uniform(0, 10, (count, 2))
    if on_lattice:
        anywhere = (2 * anywhere).round() / 2
    return np.where(rng.random((count, 1)) < 0.4, on_walls, anywhere)


def length_of(points):
    return np.hypot(*np.diff(points, axis=0).T).sum()
