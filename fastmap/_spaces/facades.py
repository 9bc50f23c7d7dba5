"""The public class for a space's record."""

from fastmap._base.facades import facade_of
from fastmap._spaces.graph import Graph
from fastmap._spaces.grid import Grid
from fastmap._spaces.mesh import NavMesh
from fastmap._spaces.space import ByKind, Space, SpaceRecord

FACADES: ByKind[type[Space]] = ByKind(mesh=NavMesh, grid=Grid, graph=Graph)


def space_facade(record: SpaceRecord) -> Space:
    return facade_of(FACADES[record.kind], record)
