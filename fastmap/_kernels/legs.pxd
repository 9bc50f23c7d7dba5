# Writing a path of jumps across plain ground, which is most of what a short query has to do.
#
# A leg's diagonal steps (on a 4-connected grid, its vertical ones) come as early as they can. So
# the only way to fewer turns is to move straight steps up, and one pass finds where that helps.

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport abs

from .lattice cimport LatticeC, is_open, sign
from .runs cimport Position, Run, Runs, after, is_plain, position_at, reserve_runs
from .runtime cimport poll


cdef inline bint may_swap(const LatticeC* lattice, const int32_t* end, Run first,
                          Run* then) noexcept nogil:
    """Whether a leg is plain with its straight run first too. Each is tried once."""
    cdef const int32_t* one = &lattice.moves.table[0][first.move].delta[0]
    cdef const int32_t* other = &lattice.moves.table[0][then.move].delta[0]
    cdef int32_t cell[3]
    cdef int axis
    if then.changed or then.move & 1 or not first.move & 1:
        return False
    then.changed, cell[2] = True, 0
    for axis in range(2):
        cell[axis] = end[axis] - first.steps * one[axis] - then.steps * other[axis]
    cdef Position at = position_at(lattice, cell), turn = after(lattice, at, then[0])
    return (is_open(lattice, turn.bit) and is_plain(lattice, at, then[0])
            and is_plain(lattice, turn, first))


cdef inline Run* push_run(const LatticeC* lattice, Run* top, Run run,
                          const int32_t* end) noexcept nogil:
    """Add a run that ends at a cell, above two of no move, and return the new top."""
    cdef const int32_t* delta
    cdef int32_t turn[2]
    cdef bint joins = top.move == run.move
    run.steps += joins * top.steps
    top += not joins
    top[0] = run
    while top[-2].move == top.move:
        if top.move & 1:
            delta = &lattice.moves.table[0][top.move].delta[0]
            turn[0], turn[1] = end[0] - top.steps * delta[0], end[1] - top.steps * delta[1]
            if not may_swap(lattice, turn, top[-2], top - 1):
                break
            top[-2], top[-1] = top[-1], Run(top.move, top[-2].steps + top.steps, 0)
            if top[-3].move == top[-2].move:
                top[-3], top[-2] = Run(top[-2].move, top[-3].steps + top[-2].steps, 0), top[-1]
                top -= 1
        elif may_swap(lattice, end, top[-1], top):
            top[-2] = Run(top.move, top[-2].steps + top.steps, 0)
        else:
            break
        top -= 1
    return top


cdef inline int runs_of_legs(const LatticeC* lattice, const int32_t* cells, size_t count,
                             Runs* runs) except -1 nogil:
    """Set `runs` to a way with few turns along the legs between some cells."""
    cdef int32_t down, right, first, then, diagonal = lattice.moves.count == 8, upright
    cdef int32_t turn[2]
    cdef int64_t work = 0
    cdef size_t i
    reserve_runs(runs, 2 * count + 2)
    runs.items[0] = runs.items[1] = Run(-1, 0, 0)
    cdef Run* top = runs.items + 1
    for i in range(1, count):
        down, right = cells[2 * i] - cells[2 * i - 2], cells[2 * i + 1] - cells[2 * i - 1]
        upright = diagonal & (abs(down) > abs(right))
        first = abs(right) if upright else abs(down)
        then = abs(down) - first if upright else abs(right) - diagonal * first
        down, right = sign(down), sign(right)
        if first:
            turn[0] = cells[2 * i - 2] + first * down
            turn[1] = cells[2 * i - 1] + first * right * diagonal
            top = push_run(lattice, top, Run(
                lattice.moves.by_delta[0][4 + 3 * down + right * diagonal], first, 0), turn)
        if then:
            top = push_run(lattice, top, Run(
                lattice.moves.by_delta[0][4 + (3 * down if upright else right)], then, 0),
                cells + 2 * i)
        poll(&work, top.steps)
    runs.size = top - runs.items - 1
    for i in range(runs.size):
        runs.items[i] = runs.items[i + 2]
    return 0
