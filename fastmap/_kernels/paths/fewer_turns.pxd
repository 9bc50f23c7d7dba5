# Giving any grid path few turns, by changes to its runs that cost nothing.
#
# Runs near one another trade places wherever that joins two of them, the new way is open, and it
# costs no more. The result has few turns, though not always the fewest.
#
#       S - - .                   S - - - - .
#              \          -->                \
#               - - G                         G

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport abs

from ..base.runtime cimport poll
from ..base.tolerances cimport SHORT_SUM_TOLERANCE
from ..grid.gridmap cimport GridMapC, bit_count, delta_of, is_open
from .run_length cimport Position, Run, Runs, add_runs_between, after, cost_of_runs, put_run


cdef enum:
    WINDOW = 4  # the most runs reordered at once: a kind of move per axis, and the first again
    MAX_PASSES = 64  # each pass halves a staircase


cdef inline bint is_as_good(const GridMapC* grid, Position at, const Run* new, size_t new_count,
                            const Run* old, size_t old_count) noexcept nogil:
    """Whether some runs are open, and cost no more than the equally long ones they replace."""
    cdef double cost = cost_of_runs(grid, at, new, new_count)
    return cost != INFINITY and (not grid.costs_vary or (
        cost * (1 - SHORT_SUM_TOLERANCE) <= cost_of_runs(grid, at, old, old_count)))


cdef inline bint try_swap(const GridMapC* grid, Position at, Run* runs, size_t count,
                          size_t split) noexcept nogil:
    """Put runs[split:count] before runs[:split], if that way is as good."""
    cdef Run swapped[WINDOW]
    cdef size_t i
    # The new turning point is the cell most likely to be a wall, or off the map.
    cdef uint64_t corner = after(grid, at, runs[split]).bit
    if corner >= bit_count(grid) or not is_open(grid, corner):
        return False
    for i in range(count):
        swapped[i] = runs[i + split if i + split < count else i + split - count]
    if not is_as_good(grid, at, swapped, count, runs, count):
        return False
    for i in range(count):
        runs[i] = swapped[i]
    return True


cdef inline size_t join_ahead(const GridMapC* grid, Position at, Run* runs, size_t count,
                              int32_t this_pass) noexcept nogil:
    """Bring the first run next to a later one like it. Returns how many runs that took in."""
    cdef int32_t last_change = runs[0].note
    cdef size_t last
    for last in range(1, min(count, <size_t>grid.ndim + 1)):
        last_change = max(last_change, runs[last].note)
        if runs[last].move == runs[0].move:
            # Runs that the pass before left alone were tried then, and would fail again.
            if last_change >= this_pass - 1 and (
                    try_swap(grid, after(grid, at, runs[0]), runs + 1, last, last - 1)
                    or try_swap(grid, at, runs, last, 1)):
                return last + 1
            break
    return 0


cdef inline int straighten(const GridMapC* grid, Position start, Runs* runs) except -1 nogil:
    """Reorder runs so that equal ones join up. Each notes the last pass that changed it."""
    cdef size_t i, joined, count
    cdef int64_t work = 0
    cdef int32_t this_pass
    cdef Position at
    for this_pass in range(1, MAX_PASSES):
        count, runs.size, at, joined = runs.size, 0, start, 0
        for i in range(count):  # the list is rewritten in place, and never overtakes the reading
            if joined == 0:
                joined = join_ahead(grid, at, runs.items + i, count - i, this_pass)
            if joined:
                runs.items[i].note = this_pass
                joined -= 1
            at = after(grid, at, runs.items[i])
            put_run(runs, runs.items[i])
        if runs.size == count:
            break
        poll(&work, count)
    return 0


cdef inline bint cut_across(const GridMapC* grid, Position at, Runs* runs,
                            size_t count) except -1 nogil:
    """Replace the last few runs, which end at `at`, by one or two if they swing to and fro."""
    cdef Run* last = runs.items + runs.size - count
    cdef Run both[3]
    cdef Runs direct = Runs(&both[0], 0, 3)
    cdef int32_t origin[2]
    cdef int32_t net[2]
    cdef int64_t gross = 0
    cdef size_t i, axis
    for axis in range(2):
        origin[axis] = net[axis] = 0
        for i in range(count):
            net[axis] += last[i].steps * delta_of(grid, last[i].move)[axis]
            gross += last[i].steps * abs(delta_of(grid, last[i].move)[axis])
    if gross == abs(net[0]) + abs(net[1]):
        return False
    for i in range(count):
        at = after(grid, at, Run(last[i].move, -last[i].steps, 0))
    add_runs_between(&direct, grid, origin, net, False)
    for _ in range(direct.size):  # try both orders
        if is_as_good(grid, at, both, direct.size, last, count):
            runs.size -= count
            for i in range(direct.size):
                put_run(runs, both[i])
            return True
        both[0], both[direct.size - 1] = both[direct.size - 1], both[0]
    return False


cdef inline int remove_zigzags(const GridMapC* grid, Position at, Runs* runs) except -1 nogil:
    """For grids whose diagonal steps are as long as straight ones, where a zigzag costs nothing."""
    cdef size_t i, count, total = runs.size
    cdef int64_t work = 0
    runs.size = 0
    for i in range(total):
        at = after(grid, at, runs.items[i])
        poll(&work, runs.items[i].steps)
        put_run(runs, runs.items[i])
        count = 2
        while count <= min(runs.size, <size_t>WINDOW):
            count = 2 if cut_across(grid, at, runs, count) else count + 1
    return 0
