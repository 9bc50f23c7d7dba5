"""Finds all the jumps from a cell. See block_scan.pxd."""

from ..base.bitmap cimport clearance, set_range
from ..base.lists cimport reserve_arcs
from ..base.runtime cimport ANY_LENGTH, bits_from
from ..grid.gridmap cimport bit_of, column_bit, cost_at, square_around
from ..grid.move_tables cimport ALL_OPEN, MovesC


cdef int32_t scan_jumps(const GridMapC* grid, const int32_t* cell, uint32_t moves,
                        int32_t max_steps, int32_t* extents, const uint64_t** leads_to_jump,
                        Arcs* jumps) except -1 nogil:
    """Add the jumps, with bits for heads, that begin with some moves that a plain cell allows.

    `Scan` explains the three arguments after those. Returns the work for `poll`, which the number
    of jumps does not show: on open ground a scan can cross the map and find none.
    """
    cdef int32_t bit = bit_of(grid, cell)
    cdef Scan scan
    reserve_arcs(jumps, max_jumps(grid))
    begin_scan(&scan, grid, max_steps)
    scan.extents, scan.leads_to_jump, scan.cell_cost = extents, leads_to_jump, cost_at(grid, bit)
    scan.heads, scan.weights = jumps.heads + jumps.size, jumps.weights + jumps.size
    # The four calls are the same, but each is compiled by itself. In the first three, which are the
    # common cases, the compiler knows these conditions and drops their tests from the loops.
    cdef bint is_common = scan.corner_rule == CUT_NEVER and extents == NULL
    if is_common and not scan.has_rough and leads_to_jump != NULL:
        scan_moves(&scan, grid.moves, bit, column_bit(grid, cell), moves)
    elif is_common and not scan.has_rough:
        scan_moves(&scan, grid.moves, bit, column_bit(grid, cell), moves)
    elif is_common and leads_to_jump == NULL:
        scan_moves(&scan, grid.moves, bit, column_bit(grid, cell), moves)
    else:
        scan_moves(&scan, grid.moves, bit, column_bit(grid, cell), moves)
    jumps.size = scan.heads - jumps.heads
    return scan.work


cdef inline size_t max_jumps(const GridMapC* grid) noexcept nogil:
    """How many jumps one cell can have: two for each cell of a diagonal, or of a column."""
    if grid.moves.count == 4:
        return 2 * (<size_t>grid.shape[0] + 2)
    return 8 * (<size_t>min(grid.shape[0], grid.shape[1]) + 1)


cdef inline inlined scan_moves(Scan* scan, const MovesC* moves, int64_t bit, int64_t by_column,
                               uint32_t wanted) noexcept nogil:
    """Each direction is written out, so that its scan is compiled with constant offsets."""
    if wanted & 1:
        scan_line(scan, BY_ROW, bit, 1, bit, 0, 0)
    if (wanted >> (moves.count // 2)) & 1:
        scan_line(scan, BY_ROW, bit, -1, bit, 0, 0)
    if moves.count == 4:
        if wanted & (1 << 1):
            scan_column_and_rows(scan, bit, 1)
        if wanted & (1 << 3):
            scan_column_and_rows(scan, bit, -1)
        return
    if wanted & (1 << 2):
        scan_line(scan, BY_COLUMN, by_column, 1, bit, 0, 0)
    if wanted & (1 << 6):
        scan_line(scan, BY_COLUMN, by_column, -1, bit, 0, 0)
    if wanted & (1 << 1):
        scan_diagonal(scan, moves, bit, by_column, 1, 1, 1)
    if wanted & (1 << 3):
        scan_diagonal(scan, moves, bit, by_column, 3, 1, -1)
    if wanted & (1 << 5):
        scan_diagonal(scan, moves, bit, by_column, 5, -1, -1)
    if wanted & (1 << 7):
        scan_diagonal(scan, moves, bit, by_column, 7, -1, 1)


cdef inline inlined scan_diagonal(Scan* scan, const MovesC* moves, int64_t bit, int64_t by_column,
                                  int move, int down, int right) noexcept nogil:
    """Walk a diagonal, scanning along the row and the column from each cell."""
    cdef const uint8_t* onward_by_surroundings = &moves.onward[move][0]
    cdef const Bitmaps* rows = &scan.bitmaps[BY_ROW]
    cdef uint32_t onward = 0
    cdef int32_t steps = 0
    cdef int64_t across = down * rows.stride
    cdef double diagonal = moves.diagonal
    while True:
        steps += 1
        bit += across + right
        by_column += right * scan.bitmaps[BY_COLUMN].stride + down
        if scan.corner_rule != CUT_NEVER:  # only then can a wall force a turn on the diagonal
            onward = onward_by_surroundings[square_around(rows.open, bit, rows.stride)]
        if ((onward & ~onward_by_surroundings[ALL_OPEN]) or steps >= scan.max_steps
                or (scan.has_rough and is_set(rows.rough, bit))):
            add_jump(scan, bit, steps * diagonal)
            break
        scan_line(scan, BY_ROW, bit, right, bit, steps, steps * diagonal)
        scan_line(scan, BY_COLUMN, by_column, down, bit, steps, steps * diagonal)
        if scan.corner_rule == CUT_NEVER:  # the next step needs a 2x2 block of open cells
            if 3 & ~(bits_from(rows.open, bit - (right < 0))
                     & bits_from(rows.open, bit + across - (right < 0))):
                break
        elif not ((onward >> move) & 1):
            break
    scan.work += steps


cdef inline inlined scan_column_and_rows(Scan* scan, int64_t bit, int down) noexcept nogil:
    """On a 4-connected grid: walk a column, scanning both ways along the row from each cell."""
    cdef const Bitmaps* rows = &scan.bitmaps[BY_ROW]
    cdef int32_t steps = 0
    while is_set(rows.open, bit + down * rows.stride):
        steps += 1
        bit += down * rows.stride
        if scan.extents != NULL:
            note_extent(scan, BY_COLUMN, down, steps)
        if steps >= scan.max_steps or (scan.has_rough and is_set(rows.rough, bit)):
            add_jump(scan, bit, steps)
            break
        scan_line(scan, BY_ROW, bit, 1, bit, 0, steps)
        scan_line(scan, BY_ROW, bit, -1, bit, 0, steps)
    scan.work += steps


cdef void mark_leads_to_jump(const GridMapC* grid, int layout, int direction,
                             uint64_t* marks) noexcept nogil:
    """Mark the cells from which a scan in one direction finds a jump point.

    Most scans end at a wall and find nothing, and with these marks they need not be made.
    """
    cdef const Bitmaps* bitmaps = &grid.bitmaps[layout]
    cdef int64_t position = 0 if direction > 0 else 64 * bitmaps.words - 1
    cdef int32_t head
    cdef double steps
    cdef Scan scan
    begin_scan(&scan, grid, ANY_LENGTH)
    while 0 <= position < 64 * bitmaps.words:
        if not is_set(bitmaps.open, position):
            if bitmaps.open[position >> 6] == 0:  # skip to the end of a word of walls
                position = (position | 63) if direction > 0 else (position & ~63)
            position += direction
            continue
        scan.heads, scan.weights, steps = &head, &steps, 0
        scan_line(&scan, layout, position, direction, 0, 0, 0)
        if steps == 0:
            position += direction * (
                clearance(bitmaps.open, NULL, position, direction, ANY_LENGTH) + 1)
        else:
            set_range(marks, position if direction > 0 else position + 1 - <int64_t>steps,
                      <int64_t>steps)
            position += direction * <int64_t>steps
