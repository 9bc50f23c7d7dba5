"""A mesh's faces as flat arrays. _kernels/mesh/faces.pxd explains half-edges, twins and walls."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fastmap._base.types import Array, Floats, Ints, Mask
from fastmap._kernels.mesh.building import group
from fastmap._kernels.mesh.plane import orientations
from fastmap._meshes.coordinates import cross, dot, in_range

WALL = -1
UP_AXES = {"y": 1, "z": 2}


def offsets_of(sizes: Array) -> Ints:
    """Where each of some lists begins, once they are joined, and where the last one ends."""
    first = np.zeros(len(sizes) + 1, np.int32)
    np.cumsum(sizes, out=first[1:])
    return first


def next_in_ring(sizes: Array) -> Ints:
    """For the items of one ring after another, the index of the next item in the same ring."""
    following = np.arange(1, sizes.sum() + 1, dtype=np.int32)
    following[sizes.cumsum() - 1] -= sizes
    return following


def edge_keys(tails: Array, heads: Array) -> Array:
    """A number for each edge, which is the same in both directions."""
    keys: Array = (np.minimum(tails, heads).astype(np.int64) << 32) | np.maximum(tails, heads)
    return keys


@dataclass(eq=False)
class Faces:
    """Face f has the half-edges first[f]:first[f + 1], and each starts at its item of `tails`.

    Once a constructor is done with them, the faces run anticlockwise in the `plan`.
    """

    vertices: Floats
    first: Ints
    tails: Ints
    # Pairs of vertices between which there is a wall of no width, with faces on both sides.
    walls: Ints = field(default_factory=lambda: np.empty((0, 2), np.int32))
    up_axis: int | None = None  # which coordinate is the height, on a 3-D mesh
    # How far storage may have moved a vertex, if a reader knows. See `baked.py`.
    rounding: float = 0.0

    @classmethod
    def of_triangles(cls, points: Floats, triangles: Ints, walls: Ints) -> "Faces":
        """Leaves out the points that no triangle has."""
        is_used = np.zeros(len(points), bool)
        is_used[triangles] = True
        numbers = is_used.cumsum(dtype=np.int32) - np.int32(1)
        first = np.arange(0, triangles.size + 1, 3, dtype=np.int32)
        return cls(points[is_used], first, numbers[triangles].ravel(), numbers[walls])

    def __len__(self) -> int:
        return len(self.first) - 1

    @property
    def up(self) -> str | None:
        return None if self.up_axis is None else "xyz"[self.up_axis]

    @cached_property
    def plan(self) -> Floats:
        """The vertices as seen from above."""
        if self.up_axis is None:
            return self.vertices
        return np.delete(self.vertices, self.up_axis, axis=1)

    @cached_property
    def heights(self) -> Floats:
        if self.up_axis is None:
            return np.zeros(len(self.vertices))
        return self.vertices[:, self.up_axis].copy()

    @cached_property
    def sizes(self) -> Ints:
        return np.diff(self.first)

    # By half-edge

    @cached_property
    def face_of(self) -> Ints:
        return np.repeat(np.arange(len(self), dtype=np.int32), self.sizes)

    @cached_property
    def following(self) -> Ints:
        return next_in_ring(self.sizes)

    @cached_property
    def heads(self) -> Ints:
        return self.tails[self.following]

    @cached_property
    def points(self) -> Floats:
        """Where each starts, in the plan."""
        return self.plan.take(self.tails, axis=0)

    @cached_property
    def vectors(self) -> Floats:
        return self.plan.take(self.heads, axis=0) - self.points

    @cached_property
    def turns(self) -> Floats:
        """Positive where a face turns left at the end of a half-edge. The sign is exact."""
        return orientations(self.plan, self.tails, self.heads, self.heads[self.following])

    @cached_property
    def spokes(self) -> Floats:
        """The vector from its face's first vertex to its start."""
        return self.points - self.points.take(self.first[self.face_of], axis=0)

    @cached_property
    def twins(self) -> Ints:
        """Two half-edges are twins if they alone share an edge, and run opposite ways along it."""
        keys = edge_keys(self.tails, self.heads)
        order = keys.argsort().astype(np.int32)
        keys = keys[order]
        repeats = np.zeros(len(keys) + 1, bool)
        repeats[1:-1] = keys[1:] == keys[:-1]
        pairs = np.flatnonzero(repeats[1:-1] & ~repeats[:-2] & ~repeats[2:])
        if len(self.walls):
            pairs = pairs[~np.isin(keys[pairs], edge_keys(*self.walls.T))]
        one, other = order[pairs], order[pairs + 1]
        opposite = self.tails[one] != self.tails[other]
        one, other = one[opposite], other[opposite]
        twins = np.full(len(keys), WALL, np.int32)
        twins[one], twins[other] = other, one
        return twins

    @property
    def inner_edges(self) -> Array:
        """One of each pair of twins."""
        return np.flatnonzero(self.twins > np.arange(len(self.twins)))

    # By face

    def total(self, by_edge: Array) -> Array:
        """The sum over each face's half-edges."""
        sums: Array = np.add.reduceat(by_edge, self.first[:-1], dtype=np.result_type(by_edge, int))
        return sums

    def largest(self, by_edge: Array) -> Array:
        """The maximum over each face's half-edges; of a mask, whether it holds for any."""
        largest: Array = np.maximum.reduceat(by_edge, self.first[:-1])
        return largest

    def goes_round_once(self, vectors: Floats) -> Mask:
        """For a vector at each half-edge, which turns left by under a half turn to the next."""
        points_up = (vectors[:, 1] > 0) | ((vectors[:, 1] == 0) & (vectors[:, 0] > 0))
        once: Mask = self.total(points_up != points_up[self.following]) == 2
        return once

    @cached_property
    def components(self) -> Ints:
        inner = self.inner_edges
        return group(len(self), self.face_of[np.column_stack([inner, self.twins[inner]])])

    @property
    def is_clockwise(self) -> Mask:
        return self.total(cross(self.spokes, self.vectors)) < 0

    @cached_property
    def is_convex(self) -> Mask:
        """Exactly so, and anticlockwise. It may go straight on at a vertex."""
        if self.turns.min(initial=1) > 0 and self.sizes.max(initial=3) == 3:
            return np.ones(len(self), bool)
        onward = dot(self.vectors, self.vectors.take(self.following, axis=0)) > 0
        is_dent = (self.turns < 0) | ((self.turns == 0) & ~onward)
        convex: Mask = ~self.largest(is_dent) & self.goes_round_once(self.vectors)
        return convex

    @cached_property
    def slopes(self) -> Floats:
        """How much the plane that fits each best rises for a unit of each axis of the plan."""
        if self.up_axis is None:
            return np.zeros((len(self), 2))
        a, b = self.spokes, self.spokes.take(self.following, axis=0)
        a_rise, b_rise = self.rises[:, None], self.rises[self.following, None]
        tilts = self.total(a_rise * b - b_rise * a)[:, ::-1] * (1, -1)
        with np.errstate(all="ignore"):  # a sliver's area may round to 0
            slopes: Floats = np.nan_to_num(tilts / self.total(cross(a, b))[:, None])
        return slopes.clip(-1e30, 1e30)

    @cached_property
    def rises(self) -> Floats:
        """The height of each of the `spokes`."""
        heights = self.heights[self.tails]
        return heights - heights[self.first[self.face_of]]

    # Other faces

    def only(self, kept: Mask) -> "Faces":
        return replace(
            self, first=offsets_of(self.sizes[kept]), tails=self.tails[kept[self.face_of]]
        )

    def mirrored(self, chosen: Mask) -> "Faces":
        """The chosen faces run the other way round. Each keeps its first vertex."""
        edges, begin = np.arange(len(self.tails)), self.first[self.face_of]
        backwards = begin + (begin - edges) % self.sizes[self.face_of]
        return replace(self, tails=self.tails[np.where(chosen[self.face_of], backwards, edges)])

    def fanned_from_centres(self) -> "Faces":
        """A triangle for each half-edge, with a new vertex in the middle of its face."""
        starts = self.vertices[self.tails[self.first[:-1]]]
        away = self.total(self.vertices[self.tails] - starts[self.face_of])
        centres = in_range(starts + away / self.sizes[:, None])
        triangles = np.column_stack([self.tails, self.heads, len(self.vertices) + self.face_of])
        return self.with_triangles(np.concatenate([self.vertices, centres]), triangles)

    def fanned_from_vertex(self) -> "Faces":
        """The triangles between each face's first vertex and its far edges."""
        apexes = self.first[self.face_of]
        is_far = (np.arange(len(self.tails)) != apexes) & (self.following != apexes)
        triangles = np.column_stack([self.tails[apexes], self.tails, self.heads])[is_far]
        return self.with_triangles(self.vertices, triangles)

    def with_triangles(self, vertices: Floats, triangles: Array) -> "Faces":
        first = np.arange(0, triangles.size + 1, 3, dtype=np.int32)
        tails = triangles.astype(np.int32).ravel()
        return replace(self, vertices=vertices, first=first, tails=tails)

    @cached_property
    def is_usable(self) -> Mask:
        """Whether each is convex, or so nearly that `fanned_from_centres` covers it just once."""
        usable = self.is_convex.copy()
        if not usable.all():
            dented = self.only(~usable)
            triangles = dented.fanned_from_centres()
            folds = dented.largest(triangles.turns[::3] <= 0)
            from_centres = triangles.vectors[2::3]
            usable[~usable] = ~folds & dented.goes_round_once(from_centres)
        return usable
