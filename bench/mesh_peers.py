"""Other Python pathfinders for polygons. Each is given a Shapely polygon, or a mesh of it."""

from importlib import import_module
from typing import Any

import numpy as np

import fastmap
from bench.solvers import Ready, Solver


def _outlines(ground: Any) -> Any:
    """The border anticlockwise, and the holes clockwise."""
    polygon = import_module("shapely.geometry.polygon").orient(ground)
    return polygon.exterior.coords[:-1], [ring.coords[:-1] for ring in polygon.interiors]


def _extremitypathfinder(outlines: Any) -> Ready:
    environment = import_module("extremitypathfinder").PolygonEnvironment()
    environment.store(*outlines)
    return Ready(
        environment.find_shortest_path,
        lambda start, goal: (start, goal, True, False),  # without checking that they are inside
        lambda answer, start: answer[0],
    )


def _triangles(ground: Any) -> Any:
    """With y up, and facing that way."""
    mesh = fastmap.NavMesh(ground)
    vertices = np.insert(mesh.vertices, 1, 0, axis=1)
    return list(map(tuple, vertices.tolist())), [face[::-1].tolist() for face in mesh.faces]


def _pynavmesh(triangles: Any) -> Ready:
    return Ready(
        import_module("pathfinder").PathFinder(*triangles).search_path,
        lambda *ends: tuple((x, 0.0, y) for x, y in ends),
        lambda points, start: [point[::2] for point in points],
    )


def _fastmap(ground: Any) -> Ready:
    return Ready(fastmap.PathFinder(fastmap.NavMesh(ground)).path)


OURS = Solver("fastmap", {"path": _fastmap}, ours=True)
MESH_PEERS = [
    Solver(
        "extremitypathfinder",
        {"find_shortest_path": _extremitypathfinder},
        needs=("numba",),
        form=_outlines,
    ),
    Solver("pynavmesh", {"search_path": _pynavmesh}, form=_triangles),
]
