from typing import Self, final

from fastmap._base.types import Ints
from fastmap._bounds.bound import Bound
from fastmap._kernels.adjacency import Adjacency
from fastmap._kernels.hierarchy import Hierarchy, HierarchySearcher
from fastmap._kernels.lattice import Lattice
from fastmap._kernels.subgoals import Subgoals

@final
class Labels:
    def __new__(cls, entries: Adjacency, positions: Ints, twigs: Ints) -> Self: ...
    @property
    def entries(self) -> Adjacency: ...
    @property
    def positions(self) -> Ints: ...
    @property
    def twigs(self) -> Ints: ...
    @property
    def nbytes(self) -> int: ...

@final
class LabelSearcher(HierarchySearcher):
    def __new__(
        cls,
        network: Lattice | Adjacency,
        bound: Bound,
        components: Ints,
        subgoals: Subgoals | None,
        hierarchy: Hierarchy | None,
        leaving: Labels,
        entering: Labels,
    ) -> Self: ...
