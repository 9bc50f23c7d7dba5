"""One query on a grid that nothing was prepared for."""

from fastmap._core import Router, Scratch
from fastmap._kernels.jump_search import JumpSearcher
from fastmap._kernels.searcher import Searcher
from fastmap._methods.subgoals import jumps_pay
from fastmap._spaces.grid_record import GridRecord

# Clearing new scratch memory would take longer than most searches, so it is kept between calls.
_idle: list[Scratch] = []
LARGEST_KEPT = 2**22  # the cells of a grid whose scratch is kept; it takes up to 16 bytes for each


def single_use_router(grid: GridRecord) -> Router:
    lattice = grid.network
    idle = _idle if lattice.node_count <= LARGEST_KEPT else None
    if not jumps_pay(grid):
        return Router(grid, Searcher(lattice, None, None), idle)
    lattice.prepare_jumps()
    return Router(grid, JumpSearcher(lattice, None, None, None), idle)
