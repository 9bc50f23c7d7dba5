"""One query on a grid that nothing was prepared for."""

from fastmap._core import Router
from fastmap._kernels.jump_search import JumpSearcher
from fastmap._kernels.lattice import Lattice
from fastmap._kernels.searcher import Scratch, Searcher
from fastmap._methods.subgoals import jumps_pay
from fastmap._spaces.space import SpaceRecord

# Clearing new scratch memory would take longer than most searches, so it is kept between calls.
_idle: list[Scratch] = []
LARGEST_KEPT = 2**22  # the cells of a grid whose scratch is kept; it takes up to 16 bytes for each


def single_use_router(grid: SpaceRecord) -> Router:
    lattice = grid.network
    assert isinstance(lattice, Lattice)
    idle = _idle if lattice.node_count <= LARGEST_KEPT else None
    if not jumps_pay(grid):
        return Router(grid, Searcher(lattice, None, None), idle)
    lattice.prepare_jumps()
    return Router(grid, JumpSearcher(lattice, None, None, None, None), idle)
