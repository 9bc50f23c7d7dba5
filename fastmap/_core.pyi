from typing import Self, final

from fastmap._base.types import Floats, Ints, Node
from fastmap._bounds.table import Table
from fastmap._kernels.networks import Adjacency, Lattice
from fastmap._kernels.path import Path
from fastmap._kernels.shortcuts import Hierarchy, Subgoals
from fastmap._spaces.space import SpaceRecord

VISIT_BYTES: int

@final
class Scratch: ...

@final
class Router:
    def __new__(
        cls,
        space: SpaceRecord,
        network: Lattice | Adjacency,
        table: Table | None = None,
        axes: int = 0,
        cheapest: float = 0,
        *,
        components: Ints | None = None,
        grain: tuple[float, bool, float] = (0, False, 1),
        corners: Subgoals | None = None,
        subgoal_arcs: Adjacency | None = None,
        subgoal_table: Table | None = None,
        ladder: Hierarchy | None = None,
    ) -> Self: ...
    def path(
        self,
        start: Node,
        goal: Node,
        avoid: Ints | None = None,
        slack: float = 0.0,
        budget: int = ...,
        /,
    ) -> Path | None: ...
    def distance(self, start: Node, goal: Node, /) -> float: ...
    def nearest(self, start: Node, goals: Ints) -> Path | None: ...
    def paths(self, starts: Ints, goals: Ints) -> list[Path | None]: ...
    def distances(self, starts: Ints, goals: Ints) -> Floats: ...
    def measure(self, starts: Ints, goals: Ints, allowance: int) -> tuple[Floats, int]: ...
    def numbers(self, places: Ints) -> Ints: ...
    def number(self, node: Node) -> int: ...
    def estimate(self, start: Node, goal: Node) -> float: ...
    def estimates(self, starts: Ints, goals: Ints) -> Floats: ...
    def expanded(self, start: Node, goal: Node) -> Ints: ...
    def skip_to_stamp(self, stamp: int) -> None: ...
