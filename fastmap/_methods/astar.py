"""A* on the whole space, as in the paper. Other methods add to it, and fall back on it."""

from dataclasses import dataclass
from typing import Any, ClassVar

from fastmap._base.state import Field, State
from fastmap._base.types import Ints
from fastmap._bounds.bound import Bound
from fastmap._core import VISIT_BYTES, Router
from fastmap._kernels.networks import Adjacency, Lattice
from fastmap._spaces.space import SpaceRecord


@dataclass(frozen=True, eq=False)
class AStar:
    name: ClassVar[str] = "astar"

    space: SpaceRecord
    network: Lattice | Adjacency  # numbered like the space that the bound was made for
    components: Ints | None

    @classmethod
    def obstacle(cls, space: SpaceRecord) -> str | None:
        """What this method needs and the space lacks."""
        return None

    @classmethod
    def build(cls, plain: "AStar", progress: bool) -> "AStar":
        return plain

    def router(self, bound: Bound) -> Router:
        return Router(
            self.space,
            self.network,
            bound.table,
            bound.axes,
            bound.cheapest,
            components=self.components,
            grain=self.space.grain,
            **self.kernel(bound),
        )

    def kernel(self, bound: Bound) -> dict[str, Any]:
        return {}

    def nbytes(self, bound: Bound) -> int:
        """What the method adds to the space and the bound, with the scratch of one query."""
        return self.network.size * VISIT_BYTES

    def describe(self) -> State:
        """The method's fields in a saved file's `search`."""
        return {}

    @classmethod
    def check(cls, search: Field, plain: "AStar") -> None:
        """Check those fields."""

    @classmethod
    def restore(cls, state: State, plain: "AStar") -> "AStar":
        return plain
