"""The public class for a space's record."""

from fastmap._base.faces import face_of
from fastmap._spaces.graph import Graph
from fastmap._spaces.grid import Grid
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.space import Space, SpaceRecord


def space_face(record: SpaceRecord) -> Space:
    return face_of(Grid if isinstance(record, GridRecord) else Graph, record)
