"""Where to go when the goal cannot be reached."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from fastmap._base.types import Array, Ints, Node
from fastmap._core import Router
from fastmap._kernels.edits import cells_in
from fastmap._kernels.path import Path, make_path
from fastmap._queries.options import Options
from fastmap._spaces.grid_record import GridRecord


def one_path(
    router: Router, start: Node, goal: Node, options: Options, partial: bool
) -> Path | None:
    grid = router.space
    if partial and not isinstance(grid, GridRecord):
        raise ValueError("partial=True needs a Grid: a graph has no straight-line distance")
    path = router.path(start, goal, options)
    if path is None and partial and isinstance(grid, GridRecord):
        return _path_towards(grid, router, start, goal, options)
    return path


def _path_towards(
    grid: GridRecord, router: Router, start: Node, goal: Node, options: Options
) -> Path | None:
    """The path to the reachable cell nearest the goal, the cheapest of equals."""
    if not router.may_reach(start, router.place(start), options)[0]:
        return None
    centre = np.array(grid.cell(goal))
    tries = _nearest_paths(grid, router, start, centre, options)
    best = min(filter(None, tries), key=lambda path: (not path.complete, path.cost), default=None)
    return best and make_path(best.nodes, best.cost, best.expanded, False, grid.movement)


def _nearest_paths(
    grid: GridRecord, router: Router, start: Node, centre: Array, options: Options
) -> list[Path | None]:
    """Try the nearest cells in turn. A failure rules out a whole pocket, or finds the start's."""
    cut_off = np.zeros(0, np.int32)
    for cells, squares in _rings(grid, router, start, centre, options):
        left = ~np.isin(grid.network.nodes_at(cells), cut_off)
        while left.any():
            cells, squares = cells[left], squares[left]
            ends = cells[squares == squares.min()]
            if any(tries := _paths_to(router, start, ends, options)):
                return tries
            pocket, is_own = _smaller_side(router, start, ends[0], options)
            if is_own:
                squares = grid.movement.squared_distances(pocket, centre)
                return _paths_to(router, start, pocket[squares == squares.min()], options)
            nodes = grid.network.nodes_at(pocket)
            cut_off, left = np.append(cut_off, nodes), ~np.isin(grid.network.nodes_at(cells), nodes)
    return []


def _paths_to(router: Router, start: Node, ends: Ints, options: Options) -> list[Path | None]:
    # Only optimal paths can tell which of several cells is the cheapest.
    exact = options if len(ends) == 1 else options._replace(slack=0.0)
    return [router.path(start, end, exact) for end in ends]


def _smaller_side(router: Router, start: Node, end: Node, options: Options) -> tuple[Ints, bool]:
    """The cells joined to one of two that are apart, and whether that is the start."""
    for power in count(3):
        for cell in (end, start):
            if (pocket := router.pocket(cell, options, 4**power)) is not None:
                return pocket, cell is start
    raise AssertionError


def _rings(
    grid: GridRecord, router: Router, start: Node, centre: Array, options: Options
) -> Iterator[tuple[Ints, Array]]:
    """Rings of the cells that the start may be able to reach, with their squared distances."""
    radius, done = 2, -1
    while True:  # ever larger boxes, so that the work depends on the gap and not on the map
        ends = zip(centre.tolist(), grid.shape, strict=True)
        box = [range(max(at - radius, 0), min(at + radius + 1, length)) for at, length in ends]
        cells = cells_in(box)
        whole = tuple(map(len, box)) == grid.shape
        cells = cells[router.may_reach(start, cells, options)]
        squares = grid.movement.squared_distances(cells, centre)
        # No cell outside the box is nearer than sqrt(3) / 2 of its radius, even on hexes.
        sure = squares.max(initial=0) if whole else 3 * radius**2 // 4
        inside = (squares > done) & (squares <= sure)
        yield cells[inside], squares[inside]
        if whole:
            return
        radius, done = 2 * radius, sure
