from typing import Self, final

from fastmap._heuristics.heuristic_record import HeuristicRecord
from fastmap._kernels.any_angle.corner_graph import CornerGraph
from fastmap._kernels.query.connectors import Connector
from fastmap._kernels.query.searcher import Scratch, SpaceSearcher

@final
class MeshScratch(Scratch): ...

@final
class MeshSearcher(SpaceSearcher):
    def __new__(cls, graph: CornerGraph, heuristic: HeuristicRecord | None) -> Self: ...

@final
class MeshConnector(Connector):
    def __new__(cls, space: MeshSearcher) -> Self: ...
