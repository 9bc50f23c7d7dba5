"""The public class for a space's record."""

from fastmap._base.faces import face_of
from fastmap._spaces.graph import Graph
from fastmap._spaces.grid import Grid
from fastmap._spaces.mesh import NavMesh
from fastmap._spaces.space import ByKind, Space, SpaceRecord

FACES: ByKind[type[Space]] = ByKind(mesh=NavMesh, grid=Grid, graph=Graph)


def space_face(record: SpaceRecord) -> Space:
    return face_of(FACES[record.kind], record)
