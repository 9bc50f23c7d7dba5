"""The public `Heuristic`, the heuristics that need no preprocessing, and the maximum of several."""

from fastmap._base.facades import Facade, facade_of, record_of
from fastmap._base.types import Node
from fastmap._heuristics.heuristic_record import HeuristicRecord
from fastmap._heuristics.recipes import Call
from fastmap._spaces.grid import Grid, grid_record
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.space import Space, SpaceRecord, space_record


class Heuristic(Facade[HeuristicRecord]):
    """A lower bound on the distances of the space that it was made for.

    Make one with `embed`, `differential`, `octile`, `manhattan`, `zero` or `maximum`.
    """

    def __init__(self, *args: object, **kwargs: object) -> None:
        raise TypeError("make a heuristic with fastmap.embed, differential, octile and so on")

    def estimate(self, a: Node, b: Node) -> float:
        """A lower bound on the distance from a to b. It is inf if either is a wall."""
        return self._record.estimate(a, b)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._record.name}>"


def heuristic_record(heuristic: object) -> HeuristicRecord:
    if not isinstance(heuristic, Heuristic):
        raise TypeError(
            f"expected a Heuristic, such as fastmap.embed(space), not {type(heuristic).__name__}"
        )
    return record_of(heuristic)


def zero(space: Space) -> Heuristic:
    """The heuristic that is always 0, which makes A* Dijkstra's algorithm."""
    return _without_table("zero", space_record(space), 0)


def octile(grid: Grid) -> Heuristic:
    """The distance with diagonal steps and no walls, at the cost of the cheapest cell.

    On a hex grid it is the number of hex steps.

    >>> round(octile(Grid([[2, 2, 2], [2, 2, 5]])).estimate((0, 0), (1, 2)), 3)
    4.828
    """
    record = _checked_grid("octile", grid)
    return _without_table("octile", record, record.movement.ndim)


def manhattan(grid: Grid) -> Heuristic:
    """The distance with straight steps and no walls, at the cost of the cheapest cell."""
    record = _checked_grid("manhattan", grid)
    if record.movement.hex or record.movement.axes > 1:
        raise ValueError(
            f"manhattan would overestimate on {grid!r}, which has diagonal steps; use octile"
        )
    return _without_table("manhattan", record, 1)


def _without_table(name: str, space: SpaceRecord, axes: int) -> Heuristic:
    return facade_of(Heuristic, HeuristicRecord(space, (Call(name, {}),), name, axes))


def _checked_grid(name: str, grid: object) -> GridRecord:
    if not isinstance(grid, Grid):
        raise TypeError(f"{name} needs a Grid, not {type(grid).__name__}")
    return grid_record(grid).flattened()


def maximum(*heuristics: Heuristic) -> Heuristic:
    """The largest of several heuristics on one space."""
    if not heuristics:
        raise ValueError("maximum needs at least one heuristic")
    parts = [heuristic_record(part).on_every_node() for part in heuristics]
    if not all(part.space.same_as(parts[0].space) for part in parts):
        raise ValueError("these heuristics were made for different spaces")
    coordinates = [part.coordinates() for part in parts]
    record = HeuristicRecord(
        parts[0].space,
        tuple(call for part in parts for call in part.recipe),
        "+".join(part.name for part in parts),
        min((part.axes for part in parts if part.axes), default=0),
        tuple(group for groups, _ in coordinates for group in groups),
        max(margin for _, margin in coordinates),
    )
    return facade_of(Heuristic, record)
