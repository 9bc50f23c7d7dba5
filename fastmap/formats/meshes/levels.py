"""A mesh from a level's grid and, for a Tiled map, from the outlines of its objects."""

import numpy as np

from fastmap._meshes.offset import walls_of
from fastmap._spaces.frame import Frame
from fastmap._spaces.grid import Grid, grid_record
from fastmap._spaces.mesh import NavMesh, faces_of_grid
from fastmap.formats.common.cells import Cells


def mesh_of_level(grid: Grid, cells: Cells, radius: float) -> NavMesh:
    """`grid` was made of the cells, perhaps in another frame than the file's."""
    if not cells.outlines:
        return NavMesh.from_grid(grid, radius=radius)
    record, drawn_in = grid_record(grid), cells.frame or Frame()
    faces, frame = faces_of_grid(record), record.setting.frame
    walls = walls_of(faces)
    rings = np.split(walls.points, walls.first[1:-1])
    obstacles = [{"type": "LineString", "coordinates": ends} for ends in faces.plan[faces.walls]]
    for points, is_closed in cells.outlines:
        if frame != drawn_in:
            points = frame.from_units(drawn_in.to_units(points))
        kind, coordinates = ("Polygon", [points]) if is_closed else ("LineString", points)
        obstacles.append({"type": kind, "coordinates": coordinates})
    return NavMesh({"type": "Polygon", "coordinates": rings}, obstacles, radius=radius)
