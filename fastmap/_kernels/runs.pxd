# A grid path as runs of equal moves: building it, giving it few turns, and listing its cells.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport abs

from .lattice cimport (
    LatticeC, Move, allows, cell_at, is_set, node_at, parity_at, sign, step_cost, surroundings,
)
from .runtime cimport Ints, extend, poll, resized


cdef enum:
    WINDOW = 4  # the most runs reordered at once: a kind of move per axis, and the first again
    MAX_PASSES = 64  # each pass halves a staircase


cdef struct Run:
    int32_t move
    int32_t steps
    int32_t changed  # the last pass of straighten() that touched it


cdef struct Runs:
    Run* items
    size_t size
    size_t capacity


cdef struct Position:
    int64_t cell
    int parity


cdef inline Position position_at(const LatticeC* lattice, const int32_t* point) noexcept nogil:
    return Position(cell_at(lattice, point), parity_at(lattice, point))


cdef inline Position after(const LatticeC* lattice, Position at, Run run) noexcept nogil:
    cdef const Move* odd = &lattice.moves.table[at.parity][run.move]
    if not odd.flips:
        return Position(at.cell + run.steps * odd.offset, at.parity)
    cdef const Move* even = &lattice.moves.table[at.parity ^ 1][run.move]
    return Position(at.cell + (run.steps + 1 >> 1) * odd.offset + (run.steps >> 1) * even.offset,
                    at.parity ^ run.steps & 1)


cdef inline void put(Runs* runs, Run run) noexcept nogil:
    """Add a run for which there is room, joining it to the last if they go the same way."""
    if runs.size and runs.items[runs.size - 1].move == run.move:
        runs.items[runs.size - 1].steps += run.steps
        runs.items[runs.size - 1].changed = max(run.changed, runs.items[runs.size - 1].changed)
    else:
        runs.items[runs.size] = run
        runs.size += 1


cdef inline int add_run(Runs* runs, int move, int32_t steps) except -1 nogil:
    if runs.size == runs.capacity:
        runs.items = <Run*>resized(runs.items, (2 * runs.size + 64) * sizeof(Run))
        runs.capacity = 2 * runs.size + 64
    put(runs, Run(move, steps, 0))
    return 0


cdef inline int add_leg(Runs* runs, const LatticeC* lattice, const int32_t* tail,
                        const int32_t* head) except -1 nogil:
    """Add a shortest way between two cells of a square grid, as if there were no walls."""
    cdef int32_t rows = abs(head[0] - tail[0]), cols = abs(head[1] - tail[1])
    cdef int down = 3 * sign(head[0] - tail[0]), right = sign(head[1] - tail[1])
    cdef int straight = lattice.moves.by_delta[0][4 + (down if rows > cols else right)]
    cdef int32_t diagonals = min(rows, cols), straights = abs(rows - cols)
    if runs.size and runs.items[runs.size - 1].move == straight:
        runs.items[runs.size - 1].steps += straights
        straights = 0
    if lattice.moves.count == 8:
        if diagonals:
            add_run(runs, lattice.moves.by_delta[0][4 + down + right], diagonals)
    else:
        for _ in range(diagonals):
            add_run(runs, lattice.moves.by_delta[0][4 + down], 1)
            add_run(runs, lattice.moves.by_delta[0][4 + right], 1)
    return add_run(runs, straight, straights) if straights else 0


cdef inline bint is_clear(const uint64_t* open, int64_t cell, const Move* move,
                          int32_t steps) noexcept nogil:
    """Whether a run is open, for a simple move."""
    cdef int64_t offset = move.offset, one = move.sides[0], other = move.sides[1]
    if one == 0:
        for _ in range(steps):
            cell += offset
            if not is_set(open, cell):
                return False
        return True
    for _ in range(steps):
        if not (is_set(open, cell + one) and is_set(open, cell + other)
                and is_set(open, cell + offset)):
            return False
        cell += offset
    return True


cdef inline double run_cost(const LatticeC* lattice, Position at, Run run) noexcept nogil:
    """The cost of a run, or infinity if a step is not allowed."""
    cdef const Move* move = &lattice.moves.table[at.parity][run.move]
    cdef double cost = 0
    if lattice.costs == NULL and move.is_simple:
        if not is_clear(lattice.open, at.cell, move, run.steps):
            return INFINITY
        return run.steps * step_cost(lattice, move, 0, 0)
    for _ in range(run.steps):
        move = &lattice.moves.table[at.parity][run.move]
        if not allows(surroundings(lattice, at.cell), move):
            return INFINITY
        cost += step_cost(lattice, move, node_at(lattice, at.cell),
                          node_at(lattice, at.cell + move.offset))
        at = Position(at.cell + move.offset, at.parity ^ move.flips)
    return cost


cdef inline double walk(const LatticeC* lattice, Position at, const Run* runs,
                        size_t count) noexcept nogil:
    cdef double cost = 0
    cdef size_t i
    for i in range(count):
        cost += run_cost(lattice, at, runs[i])
        if cost == INFINITY:
            break
        at = after(lattice, at, runs[i])
    return cost


cdef inline bint try_swap(const LatticeC* lattice, Position at, Run* runs, size_t count,
                          size_t split) noexcept nogil:
    """Put runs[split:count] before runs[:split], if that way is open and costs no more."""
    cdef Run swapped[WINDOW]
    cdef double cost
    cdef size_t i
    # The new turning point is the cell most likely to be a wall, or off the map.
    cdef uint64_t corner = after(lattice, at, runs[split]).cell
    if corner >= 64 * <uint64_t>lattice.words or not is_set(lattice.open, corner):
        return False
    for i in range(count):
        swapped[i] = runs[i + split if i + split < count else i + split - count]
    cost = walk(lattice, at, swapped, count)
    if cost == INFINITY or (lattice.costs != NULL
                            and cost * (1 - 1e-14) > walk(lattice, at, runs, count)):
        return False
    for i in range(count):
        runs[i] = swapped[i]
    return True


cdef inline size_t join_ahead(const LatticeC* lattice, Position at, Run* runs, size_t count,
                              int32_t turn) noexcept nogil:
    """Bring the first run next to a later one like it. Returns how many runs that took in."""
    cdef int32_t changed = runs[0].changed
    cdef size_t last
    for last in range(1, min(count, <size_t>lattice.ndim + 1)):
        changed = max(changed, runs[last].changed)
        if runs[last].move == runs[0].move:
            # Runs untouched since the pass before last were tried then.
            if changed >= turn - 1 and (
                    try_swap(lattice, after(lattice, at, runs[0]), runs + 1, last, last - 1)
                    or try_swap(lattice, at, runs, last, 1)):
                return last + 1
            break
    return 0


cdef inline int straighten(const LatticeC* lattice, Position start, Runs* runs) except -1 nogil:
    """Reorder runs so that equal ones join up, which removes turns at no cost."""
    cdef size_t i, joined, count
    cdef int64_t work = 0
    cdef int32_t turn
    cdef Position at
    for turn in range(1, MAX_PASSES):
        count, runs.size, at, joined = runs.size, 0, start, 0
        for i in range(count):
            if joined == 0:
                joined = join_ahead(lattice, at, runs.items + i, count - i, turn)
            if joined:
                runs.items[i].changed = turn
                joined -= 1
            at = after(lattice, at, runs.items[i])
            put(runs, runs.items[i])
        if runs.size == count:
            break
        poll(&work, count)
    return 0


cdef inline int list_cells(const LatticeC* lattice, const int32_t* start, const Runs* runs,
                           Ints* points) except -1 nogil:
    """Append the points of the path, both ends included."""
    cdef int axis, ndim = lattice.ndim
    cdef size_t i, total = 1
    cdef int32_t row, col, down, right
    cdef const Move* move
    cdef int32_t* point
    for i in range(runs.size):
        total += runs.items[i].steps
    point = extend(points, total * ndim)
    for axis in range(ndim):
        point[axis] = start[axis]
    for i in range(runs.size):
        if ndim == 2 and lattice.hex_axis < 0:  # the common case, in a loop that vectorises
            move = &lattice.moves.table[0][runs.items[i].move]
            row, col, down, right = point[0], point[1], move.delta[0], move.delta[1]
            for _ in range(runs.items[i].steps):
                row, col, point = row + down, col + right, point + 2
                point[0], point[1] = row, col
            continue
        for _ in range(runs.items[i].steps):
            move = &lattice.moves.table[parity_at(lattice, point)][runs.items[i].move]
            for axis in range(ndim):
                point[ndim + axis] = point[axis] + move.delta[axis]
            point += ndim
    return 0
