# Giving few turns to a chain of canonical paths across plain ground, in one pass. That is much of
# what a short query has to do, and fewer_turns.pxd, which serves any path, takes several passes.
#
# In such a chain the diagonal steps come as early as they can. So the only way to fewer turns is to
# move a straight run ahead of the diagonal one before it, and a stack of runs finds where that
# joins two. On a 4-connected grid, read vertical for diagonal. Either way those moves are odd.

from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.stdlib cimport abs

from ..base.runtime cimport inlined, poll
from ..grid.gridmap cimport BY_COLUMN, GridMapC, bit_of, column_bit, delta_of, is_open, sign
from ..grid.plain_runs cimport is_plain_diagonal, is_plain_run
from .run_length cimport Run, Runs, reserve_runs


cdef struct RunStack:
    # Positions are packed as a cell's bit plus its column bit times 2^32, so one sum moves both.
    const GridMapC* grid
    int64_t offsets[8]  # what each move adds to a position
    int64_t end  # of the path so far
    Run* top  # the last run; two of no move lie under the first


cdef inline bint is_plain_from(const RunStack* stack, int64_t position,
                               const Run* run) noexcept nogil:
    cdef const int32_t* delta = delta_of(stack.grid, run.move)
    return is_plain_run(stack.grid, <uint32_t>position, position >> 32, delta[0], delta[1],
                        run.steps)


cdef inline bint may_swap(const RunStack* stack, int64_t end, Run* diagonal) noexcept nogil:
    """Whether a diagonal run and the straight one after it are plain in the other order too.

    They end at `end`. The straight one notes that it has been tried, so that it is tried once.
    """
    cdef Run* straight = diagonal + 1
    if straight.note | (straight.move & 1) | (~diagonal.move & 1):
        return False
    straight.note = True
    cdef int64_t elbow = end - diagonal.steps * stack.offsets[diagonal.move]
    cdef int64_t start = elbow - straight.steps * stack.offsets[straight.move]
    return (is_open(stack.grid, <uint32_t>elbow) and is_plain_from(stack, start, straight)
            and is_plain_from(stack, elbow, diagonal))


cdef inline inlined push_run(RunStack* stack, int32_t move, int32_t steps) noexcept nogil:
    """Add a run, and join it to the one before last for as long as a swap allows that."""
    cdef Run* top = stack.top
    cdef int32_t joins = top.move == move
    stack.end += steps * stack.offsets[move]
    steps += joins * top.steps
    top += 1 - joins
    top.move, top.steps, top.note = move, steps, False
    while top[-2].move == move:
        if move & 1:  # diagonal, straight, diagonal: the straight run goes first
            if not may_swap(stack, stack.end - steps * stack.offsets[move], top - 2):
                break
            steps += top[-2].steps
            if top[-3].move == top[-1].move:
                top[-3].steps, top[-3].note = top[-3].steps + top[-1].steps, False
                top -= 1
            else:
                top[-2].move, top[-2].steps, top[-2].note = top[-1].move, top[-1].steps, True
            top -= 1
            top.move, top.steps, top.note = move, steps, False
        elif may_swap(stack, stack.end, top - 1):  # straight, diagonal, straight: it goes last
            top -= 1
            top[-1].steps, top[-1].note = top[-1].steps + steps, False
            move, steps = top.move, top.steps
        else:
            break
    stack.top = top


cdef inline int runs_of_jumps(const GridMapC* grid, const int32_t* cells, size_t count,
                              Runs* runs) except -1 nogil:
    """Set `runs` to a way with few turns along the canonical paths between some cells."""
    cdef int32_t down, right, first, second, kind, ends_vertically
    cdef int32_t has_diagonals = grid.moves.count == 8
    # These strings are tables with a move in each byte; grid/move_tables.pxd draws the moves. A
    # canonical path's `kind` is their index: 1 if it goes left, plus 2 if up, plus 4 if it ends
    # along a column.
    cdef const char* first_moves = b"\1\3\7\5\1\3\7\5" if has_diagonals else b"\1\1\3\3"
    cdef const char* second_moves = b"\0\4\0\4\2\2\6\6" if has_diagonals else b"\0\2\0\2"
    cdef const int32_t* delta
    cdef int64_t work = 0
    cdef size_t i
    cdef RunStack stack
    runs.size = 0
    reserve_runs(runs, 2 * count + 2)
    runs.items[0] = runs.items[1] = Run(-1, 0, 0)
    stack.grid, stack.top = grid, runs.items + 1
    stack.end = bit_of(grid, cells) + (<int64_t>column_bit(grid, cells) << 32)
    for i in range(<size_t>grid.moves.count):
        delta = delta_of(grid, i)
        stack.offsets[i] = grid.offsets[0][i] + 0x100000000LL * (
            delta[0] + delta[1] * grid.bitmaps[BY_COLUMN].stride)
    for i in range(1, count):
        down, right = cells[2 * i] - cells[2 * i - 2], cells[2 * i + 1] - cells[2 * i - 1]
        ends_vertically = has_diagonals & (abs(down) > abs(right))
        first = abs(right) if ends_vertically else abs(down)
        second = abs(down) - first if ends_vertically else abs(right) - has_diagonals * first
        kind = (right < 0) + 2 * (down < 0) + 4 * ends_vertically
        if first:
            push_run(&stack, first_moves[kind], first)
        if second:
            push_run(&stack, second_moves[kind], second)
        poll(&work, stack.top.steps)
    runs.size = stack.top - runs.items - 1
    for i in range(runs.size):
        runs.items[i] = runs.items[i + 2]
    return 0


cdef inline size_t merge_links(const GridMapC* grid, int32_t* cells, size_t count) noexcept nogil:
    """Make a path through subgoals fit for `runs_of_jumps`. Returns how many cells are left.

    Unlike jump points, subgoals can hold diagonal steps back for no reason. Those are dropped.
    """
    cdef int32_t* last = cells + 2  # the end of the canonical path that may grow
    cdef const int32_t* cell
    cdef size_t i
    for i in range(2, count):
        cell = cells + 2 * i
        last += 2 * (not can_merge(grid, last - 2, last, cell))
        last[0], last[1] = cell[0], cell[1]
    return min(count, <size_t>(last - cells) // 2 + 1)


cdef inline bint can_merge(const GridMapC* grid, const int32_t* tail, const int32_t* middle,
                           const int32_t* head) noexcept nogil:
    """Whether two plain canonical paths in a row can be replaced by one that is as long."""
    cdef int32_t rows = abs(head[0] - tail[0]), cols = abs(head[1] - tail[1])
    cdef int32_t down = sign(head[0] - tail[0]), right = sign(head[1] - tail[1])
    cdef int vertical = rows > cols  # also the axis along which only diagonal steps go
    # The first path's steps, of which some are diagonal, and the second's diagonal ones.
    cdef int32_t steps = down * (middle[0] - tail[0]) if vertical else right * (middle[1] - tail[1])
    cdef int32_t diagonal = abs(middle[vertical] - tail[vertical]), straight = steps - diagonal
    cdef int32_t later = abs(head[vertical] - middle[vertical])
    cdef int32_t elbow[3]
    if diagonal + later != min(rows, cols) or straight < 0 or later > max(rows, cols) - steps:
        return False
    if straight == 0 or later == 0:
        return True
    # Only the two runs that trade places cross new ground.
    elbow[0], elbow[1], elbow[2] = tail[0] + down * diagonal, tail[1] + right * diagonal, 0
    if not is_plain_diagonal(grid, bit_of(grid, elbow), down, right, later):
        return False
    elbow[0], elbow[1] = elbow[0] + down * later, elbow[1] + right * later
    return is_plain_run(grid, bit_of(grid, elbow), column_bit(grid, elbow), down * vertical,
                        right * (1 - vertical), straight)
