"""Reading the shapes that `NavMesh` takes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from fastmap._base.checks import real_array
from fastmap._base.limits import check_limit
from fastmap._base.types import Array, Floats, Ints
from fastmap._meshes.coordinates import checked_coordinates

LINE = -1  # in place of a polygon's number


class Outlines(NamedTuple):
    """The segments of some polygons and lines. A polygon is filled by the even-odd rule."""

    points: Floats
    segments: Ints
    polygons: Ints  # the one that each segment belongs to, or LINE
    area_count: int  # the first polygons are those of the area, and the rest are obstacles
    posts: Floats  # obstacles that are single points
    # If the area is one ring, and so is each obstacle: their sizes, in the order of the points.
    ring_sizes: Array | None


def read_shapes(area: Any, obstacles: Any) -> Outlines:
    reader = Reader()
    for shape, name in _listed(area, "area", "the area", "area"):
        reader.add_shape(shape, name, is_area=True)
    area_count = reader.polygon_count
    for shape, name in _listed(obstacles, "obstacles", "the obstacle", "obstacle"):
        reader.add_shape(shape, name, is_area=False)
    return reader.outlines(area_count)


def _listed(shapes: Any, argument: str, only: str, each: str) -> list[tuple[Any, str]]:
    """One shape or several, each with its name for errors."""
    if _geometry_of(shapes) is not None:
        return [(shapes, only)]
    if isinstance(shapes, str | bytes) or not np.iterable(shapes):
        raise TypeError(f"{argument} must be a shape or a list of shapes, not {shapes!r:.80}")
    items = list(shapes)
    if items and _is_vertex(items[0]):
        return [(items, only)]
    return [(shape, f"{each} {number}") for number, shape in enumerate(items)]


def _is_vertex(item: Any) -> bool:
    if isinstance(item, Real):  # which is no vertex, but is best explained as one
        return True
    if isinstance(item, np.ndarray):
        return bool(item.shape == (2,))
    try:
        return len(item) == 2 and isinstance(item[0], Real)
    except (TypeError, LookupError):
        return False


def _geometry_of(shape: Any) -> Any:
    return shape if isinstance(shape, Mapping) else getattr(shape, "__geo_interface__", None)


@dataclass
class Reader:
    """Collects *chains* of vertices: rings, lines and single points."""

    chains: list[Array] = field(default_factory=list)
    polygons: list[int] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    polygon_count: int = 0
    vertex_count: int = 0

    def add_shape(self, shape: Any, name: str, is_area: bool) -> None:
        if type(shape) not in (list, tuple) and (geometry := _geometry_of(shape)) is not None:
            try:
                self.add_geometry(geometry, name, is_area)
            except (KeyError, IndexError, AttributeError) as error:
                raise ValueError(f"{name} is not valid GeoJSON: {error!r}") from None
        elif len(vertices := _vertices(shape, name, (2,))) > 2:
            self.add_polygon([vertices], name)
        else:
            self.add_line(vertices, name, is_area)

    def add_geometry(self, geometry: Any, name: str, is_area: bool) -> None:
        kind = geometry["type"]
        if kind == "Feature":
            if geometry["geometry"] is not None:
                self.add_shape(geometry["geometry"], name, is_area)
        elif kind in ("FeatureCollection", "GeometryCollection"):
            for part in geometry["features" if kind == "FeatureCollection" else "geometries"]:
                self.add_shape(part, name, is_area)
        elif kind in ("MultiPolygon", "MultiLineString", "MultiPoint"):
            for part in geometry["coordinates"]:
                single = {"type": kind.removeprefix("Multi"), "coordinates": part}
                self.add_geometry(single, name, is_area)
        elif kind == "Polygon":
            self.add_polygon([_vertices(r, name, (2, 3)) for r in geometry["coordinates"]], name)
        elif kind in ("LineString", "LinearRing"):
            self.add_line(_vertices(geometry["coordinates"], name, (2, 3)), name, is_area)
        elif kind == "Point":
            self.add_line(_vertices([geometry["coordinates"]], name, (2, 3)), name, is_area)
        else:
            raise ValueError(f"{name} is a {kind!r}, which is no kind of GeoJSON geometry")

    def add_polygon(self, rings: list[Array], name: str) -> None:
        for ring in rings:
            self.add_chain(ring, self.polygon_count, name)
        self.polygon_count += 1

    def add_line(self, vertices: Array, name: str, is_area: bool) -> None:
        if is_area and len(vertices):
            raise ValueError(f"{name} must be a polygon, but is a line or a point")
        self.add_chain(vertices, LINE, name)

    def add_chain(self, vertices: Array, polygon: int, name: str) -> None:
        if len(vertices):
            self.vertex_count += len(vertices)
            check_limit("vertices", self.vertex_count)
            self.chains.append(vertices)
            self.polygons.append(polygon)
            self.names.append(name)

    def outlines(self, area_count: int) -> Outlines:
        polygons = np.array(self.polygons, np.int32)
        is_area = (polygons != LINE) & (polygons < area_count)
        if not is_area.any():
            raise ValueError("the area is empty: it needs a polygon")
        sizes = np.array([len(chain) for chain in self.chains])
        starts, chain_of = sizes.cumsum() - sizes, np.arange(len(sizes)).repeat(sizes)

        def name_of(row: int) -> str:
            return f"vertex {row - starts[chain_of[row]]} of {self.names[chain_of[row]]}"

        points = checked_coordinates(np.concatenate(self.chains), name_of)
        tails = np.arange(len(points), dtype=np.int32)
        heads, ends = tails + np.int32(1), starts + sizes - 1
        heads[ends] = np.where(polygons == LINE, ends, starts)
        lows, highs = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
        is_post = (lows == highs).all(axis=1) & ~is_area
        # An obstacle far outside the area would coarsen the tolerance for nothing.
        low, high = lows[is_area].min(axis=0), highs[is_area].max(axis=0)
        margin = (high - low).max()
        is_near = ((lows <= high + margin) & (highs >= low - margin)).all(axis=1)
        kept = is_near[chain_of] & (heads != tails)
        segments = np.column_stack([tails, heads])[kept]
        posts = lows[is_post & is_near]
        are_rings = area_count == 1 and np.array_equal(polygons, np.arange(len(polygons)))
        ring_sizes = sizes if are_rings else None
        return Outlines(points, segments, polygons[chain_of[kept]], area_count, posts, ring_sizes)


def _vertices(shape: Any, name: str, widths: tuple[int, ...]) -> Array:
    """As rows of (x, y). A geometry's third coordinate is left out."""
    if np.iterable(shape) and not hasattr(shape, "__len__"):
        shape = list(shape)
    vertices = real_array(f"the vertices of {name}", shape)
    if vertices.size == 0:
        return np.empty((0, 2))
    if vertices.ndim != 2 or vertices.shape[1] not in widths:
        advice = "; give a rectangle as its four corners" if vertices.shape == (4,) else ""
        raise ValueError(f"{name} must be a list of (x, y) vertices, not {shape!r:.80}{advice}")
    return vertices[:, :2]
