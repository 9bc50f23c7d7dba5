from typing import Self, final

from fastmap._base.types import Array, Ints
from fastmap._bounds.bound import Bound
from fastmap._kernels.adjacency import Adjacency
from fastmap._kernels.lattice import Lattice
from fastmap._kernels.searcher import Searcher
from fastmap._kernels.subgoals import Subgoals

@final
class JumpTable:
    def __new__(cls, subgoals: Subgoals, arcs: Adjacency, boxes: Array) -> Self: ...
    @property
    def subgoals(self) -> Subgoals: ...
    @property
    def arcs(self) -> Adjacency: ...
    @property
    def boxes(self) -> Array: ...
    @property
    def nbytes(self) -> int: ...

def find_all_jumps(subgoals: Subgoals, most_arcs: int) -> JumpTable | None: ...

@final
class JumpSearcher(Searcher):
    def __new__(
        cls,
        lattice: Lattice,
        bound: Bound | None,
        components: Ints | None,
        table: JumpTable | None,
        changes: Array | None,
    ) -> Self: ...
