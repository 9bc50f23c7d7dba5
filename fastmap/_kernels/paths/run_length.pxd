# A grid path as *runs* of equal moves: building it, pricing it and listing its cells.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport abs
from libc.string cimport memcpy

from ..base.lists cimport Ints, extend, reserve_ints
from ..base.runtime cimport resized, unlikely
from ..grid.gridmap cimport (
    BY_COLUMN, BY_ROW, GridMapC, bit_of, can_scan, column_bit, cost_at, delta_of, is_open,
    move_between, paged_cost, parity_at, sign,
)
from ..grid.move_tables cimport Move, MovesC, sides_needed, square_move
from ..grid.neighbours cimport allows_move, blend, move_cost
from ..grid.plain_runs cimport is_plain_run


cdef struct Run:
    int32_t move
    int32_t steps
    int32_t note  # 0, unless the code that removes turns is noting what it has tried


cdef struct Runs:
    Run* items
    size_t size
    size_t capacity


cdef struct Position:
    # A cell, in the forms that following a run needs.
    int64_t bit
    int64_t column_bit  # of use only where the grid can be scanned
    int parity


cdef inline Position position_at(const GridMapC* grid, const int32_t* cell) noexcept nogil:
    return Position(bit_of(grid, cell), column_bit(grid, cell), parity_at(grid, cell))


cdef inline Position after(const GridMapC* grid, Position at, Run run) noexcept nogil:
    """Where a run ends."""
    cdef const Move* move = &grid.moves.table[0][run.move]
    cdef int64_t steps = run.steps, offset = grid.offsets[at.parity][run.move]
    if not move.flips_parity:
        return Position(at.bit + steps * offset, at.column_bit + steps * (
            move.delta[0] + move.delta[1] * grid.bitmaps[BY_COLUMN].stride), at.parity)
    cdef int64_t other = grid.offsets[at.parity ^ 1][run.move]  # the two offsets alternate
    return Position(at.bit + ((steps + 1) >> 1) * offset + (steps >> 1) * other, 0,
                    at.parity ^ (steps & 1))


cdef inline int reserve_runs(Runs* runs, size_t count) except -1 nogil:
    cdef size_t total = runs.size + count
    if unlikely(total > runs.capacity):
        runs.items = <Run*>resized(runs.items, (2 * total + 64) * sizeof(Run))
        runs.capacity = 2 * total + 64
    return 0


cdef inline void put_run(Runs* runs, Run run) noexcept nogil:
    """Add a run for which there is room, joining it to the last if they go the same way."""
    if runs.size and runs.items[runs.size - 1].move == run.move:
        runs.items[runs.size - 1].steps += run.steps
        runs.items[runs.size - 1].note = max(run.note, runs.items[runs.size - 1].note)
    else:
        runs.items[runs.size] = run
        runs.size += 1


cdef inline int add_run(Runs* runs, int move, int32_t steps) except -1 nogil:
    if steps:
        reserve_runs(runs, 1)
        put_run(runs, Run(move, steps, 0))
    return 0


cdef inline int add_runs_between(Runs* runs, const GridMapC* grid, const int32_t* tail,
                                 const int32_t* head, bint stairs) except -1 nogil:
    """Add the move to a neighbour or, on a square grid, the canonical path to any cell.

    With `stairs`, a 4-connected path follows the 8-connected one, two steps for each diagonal.
    """
    cdef const MovesC* moves = grid.moves
    cdef int32_t rows = abs(head[0] - tail[0]), cols = abs(head[1] - tail[1])
    cdef int32_t both = min(rows, cols)
    cdef int down = sign(head[0] - tail[0]), right = sign(head[1] - tail[1])
    if not moves.square:
        return add_run(runs, move_between(grid, tail, head), 1)
    if max(rows, cols) == 1 and (moves.count == 8 or not both):
        return add_run(runs, square_move(moves, down, right), 1)
    if moves.count == 8:
        add_run(runs, square_move(moves, down, right), both)
    elif stairs:
        for _ in range(both):
            add_run(runs, square_move(moves, down, 0), 1)
            add_run(runs, square_move(moves, 0, right), 1)
    else:
        both = 0
    add_run(runs, square_move(moves, down, 0), rows - both)
    return add_run(runs, square_move(moves, 0, right), cols - both)


cdef inline bint is_plain(const GridMapC* grid, Position at, Run run) noexcept nogil:
    """Whether a run keeps to plain ground, on a grid that can be scanned."""
    cdef const int32_t* delta = delta_of(grid, run.move)
    return is_plain_run(grid, at.bit, at.column_bit, delta[0], delta[1], run.steps)


cdef inline double terrain_run_cost(const GridMapC* grid, size_t bit, Run run) noexcept nogil:
    """`run_cost` on a square grid that has pages, and whose cells all have simple steps."""
    cdef const int32_t* delta = delta_of(grid, run.move)
    cdef int64_t across = delta[0] * grid.strides[0], along = delta[1]
    cdef int sides = sides_needed(grid.moves) if across and along else 0
    cdef double head, tail = paged_cost(grid, bit)[0], cost = 0
    for _ in range(run.steps):
        if sides and is_open(grid, bit + across) + is_open(grid, bit + along) < sides:
            return INFINITY
        bit += across + along
        if not is_open(grid, bit):
            return INFINITY
        head = paged_cost(grid, bit)[0]
        cost += grid.moves.lengths[run.move] * blend(grid, tail, head)
        tail = head
    return cost


cdef inline double run_cost(const GridMapC* grid, Position at, Run run) noexcept nogil:
    """The cost of a run from an open cell, or infinity if a step is not allowed."""
    cdef const Move* move = &grid.moves.table[0][run.move]
    cdef int32_t head, bit = <int32_t>at.bit
    cdef double cost = 0
    if can_scan(grid):
        if is_plain(grid, at, run):
            return run.steps * grid.moves.lengths[run.move] * cost_at(grid, bit)
        if grid.bitmaps[BY_ROW].rough == NULL:  # then it met a wall
            return INFINITY
    if grid.moves.square and grid.pages != NULL and grid.passages == NULL and (
            grid.extra_costs == NULL):
        return terrain_run_cost(grid, bit, run)
    for _ in range(run.steps):
        if not allows_move(grid, bit, at.parity, run.move):
            return INFINITY
        head = bit + grid.offsets[at.parity][run.move]
        cost += move_cost(grid, run.move, bit, head)
        bit, at.parity = head, at.parity ^ move.flips_parity
    return cost


cdef inline double cost_of_runs(const GridMapC* grid, Position at, const Run* runs,
                                size_t count) noexcept nogil:
    cdef double cost = 0
    cdef size_t i
    for i in range(count):
        cost += run_cost(grid, at, runs[i])
        if cost == INFINITY:
            break
        at = after(grid, at, runs[i])
    return cost


cdef inline int list_cells(const GridMapC* grid, const int32_t* start, const Runs* runs,
                           Ints* cells) except -1 nogil:
    """Append the cells of a path, both ends included."""
    cdef int axis, ndim = grid.ndim
    cdef size_t i, total = 1
    cdef const Move* move
    cdef const Run* run
    for i in range(runs.size):
        total += runs.items[i].steps
    reserve_ints(cells, (total + 16) * ndim)
    cdef int32_t* cell = extend(cells, total * ndim)
    for axis in range(ndim):
        cell[axis] = start[axis]
    for i in range(runs.size):
        run = runs.items + i
        if grid.moves.square:
            list_square_run(cell, &grid.moves.table[0][run.move], run.steps)
            cell += 2 * <size_t>run.steps
            continue
        for _ in range(run.steps):
            move = &grid.moves.table[parity_at(grid, cell)][run.move]
            for axis in range(ndim):
                cell[ndim + axis] = cell[axis] + move.delta[axis]
            cell += ndim
    return 0


cdef inline void list_square_run(int32_t* cell, const Move* move, size_t steps) noexcept nogil:
    """Write a run's cells after its first. It writes sixteen at a time, and may overshoot."""
    # A row and a column make one 64-bit number, so that a single sum moves both.
    cdef uint64_t step = move.delta[0] + (<uint64_t>move.delta[1] << 32)
    cdef uint64_t first = cell[0] + (<uint64_t>cell[1] << 32)
    cdef uint64_t pair[2]
    cdef size_t done
    cdef int i
    pair[0], pair[1] = first + step, first + 2 * step
    for done in range(0, 2 * steps, 32):
        for i in range(8):
            memcpy(cell + done + 4 * i + 2, pair, 16)
            pair[0], pair[1] = pair[0] + 2 * step, pair[1] + 2 * step
