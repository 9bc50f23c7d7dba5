"""Finds a grid's subgoals, and the links between them. See subgoal_graph.pxd."""

from libc.stdint cimport UINT32_MAX, int64_t, uint32_t

from ..base.arrays cimport INT32, UINT32, UINT64, arrays_of, int32s, uint32s, uint64s, zeros
from ..base.bitmap cimport BITS_PER_READ, clearance, fill_ranks, is_set, number_of, rank, word_at
from ..base.lists cimport add_arc, release_arcs, reserve_arcs
from ..base.runtime cimport ANY_LENGTH, NO_NODE, bits_from, highest_bit, inlined, lowest_bit, poll
from ..graph.adjacency cimport Adjacency
from ..grid.gridmap cimport (
    BY_COLUMN, BY_ROW, Bitmaps, bit_of, column_bit, cost_at, is_open, is_rough,
)
from ..grid.move_tables cimport CUT_ALWAYS, CUT_NEVER, sides_needed
from ..grid.neighbours cimport add_steps
from .block_scan cimport line_direction, mark_leads_to_jump


cdef class Subgoals:
    def __cinit__(self, GridMap gridmap not None):
        gridmap.prepare_scans()
        cdef const GridMapC* grid = &gridmap.c
        cdef int64_t word, words = grid.bitmaps[BY_ROW].words
        cdef int layout, direction
        bitmap, ranks, other_rows = zeros(words, UINT64), zeros(words, INT32), zeros(words, UINT64)
        cdef uint64_t* subgoals = uint64s(bitmap, words)
        cdef uint64_t* others = uint64s(other_rows, words)
        for word in range(words):
            if grid.bitmaps[BY_ROW].open[word]:
                subgoals[word] = subgoals_in_word(grid, 64 * word)
                others[word] = grid.bitmaps[BY_ROW].open[word] & ~subgoals[word]
        other_columns = gridmap.transposed(others)
        self.c.size = fill_ranks(subgoals, words, int32s(ranks, words))
        self.gridmap, self.cells = gridmap, gridmap.cells_of(subgoals, self.c.size)
        self.c.grid, self.c.cells = grid, int32s(self.cells, 2 * <int64_t>self.c.size)
        self.c.numbering = Numbering(subgoals, int32s(ranks, words))
        self.c.clear[BY_ROW] = others
        self.c.clear[BY_COLUMN] = uint64s(other_columns, grid.bitmaps[BY_COLUMN].words)
        self._arrays = (bitmap, ranks, other_rows, other_columns, self.cells)
        for layout in range(2):
            for direction in range(-1, 2, 2):
                marks = zeros(grid.bitmaps[layout].words, UINT64)
                self._arrays += (marks,)
                self.c.leads_to_jump[line_direction(layout, direction)] = uint64s(marks, len(marks))
                mark_leads_to_jump(grid, layout, direction, uint64s(marks, len(marks)))

    @property
    def size(self):
        return self.c.size

    @property
    def nbytes(self):
        return sum([array.nbytes for array in self._arrays])

    def graph(self, size_t max_arcs):
        """The subgoal graph, or None if it has more than `max_arcs` arcs."""
        cdef const SubgoalsC* subgoals = &self.c
        cdef Arcs arcs = Arcs(NULL, NULL, 0, 0)
        cdef int64_t node, work = 0
        # On open ground a scan can follow a diagonal across the map and find no link.
        cdef int64_t work_per_scan = 64 + min(subgoals.grid.shape[0], subgoals.grid.shape[1]) // 8
        cdef int32_t bit
        cdef size_t arc
        offsets = zeros(subgoals.size + 1, UINT32)
        cdef uint32_t* first = uint32s(offsets, subgoals.size + 1)
        max_arcs = min(max_arcs, <size_t>UINT32_MAX)
        try:
            with nogil:
                for node in range(subgoals.size):
                    bit = bit_of(subgoals.grid, subgoal_cell(subgoals, node))
                    if is_rough(subgoals.grid, bit):  # all its neighbours are subgoals
                        add_steps(subgoals.grid, bit, &arcs)
                        for arc in range(first[node], arcs.size):
                            arcs.heads[arc] = number_of(&subgoals.numbering, arcs.heads[arc])
                    else:
                        scan_links(subgoals, subgoal_cell(subgoals, node), ANY_LENGTH, &arcs)
                    if arcs.size > max_arcs:
                        break
                    first[node + 1] = arcs.size
                    poll(&work, work_per_scan + arcs.size - first[node])
            return None if arcs.size > max_arcs else Adjacency(offsets, *arrays_of(&arcs))
        finally:
            release_arcs(&arcs)


cdef uint64_t subgoals_in_word(const GridMapC* grid, int64_t bit) noexcept nogil:
    """Which of the 64 cells from `bit` on are subgoals."""
    cdef const Bitmaps* rows = &grid.bitmaps[BY_ROW]
    cdef uint64_t vertical, horizontal, diagonal, found = 0
    cdef int down, right, rule = grid.moves.corner_rule
    for down in range(-1, 2):
        for right in range(-1, 2):
            if rows.rough != NULL:
                found |= word_at(rows.rough, bit + down * rows.stride + right)
            if down and right:
                vertical = word_at(rows.open, bit + down * rows.stride)
                horizontal = word_at(rows.open, bit + right)
                diagonal = word_at(rows.open, bit + down * rows.stride + right)
                if rule == CUT_NEVER:  # the cell off a wall's corner
                    found |= vertical & horizontal & ~diagonal
                elif rule == CUT_ALWAYS:  # the ends of a step that cuts a corner
                    found |= diagonal & ~(vertical & horizontal)
                else:
                    found |= diagonal & (vertical ^ horizontal)
    return found & rows.open[bit >> 6]


cdef bint list_links(const SubgoalsC* subgoals, const int32_t* cell, int32_t radius,
                     Arcs* links) except -1 nogil:
    """List the subgoals through which an open cell reaches all others, with their distances.

    A subgoal lists only itself. Returns whether any that are more than `radius` steps away may have
    been missed. It cannot fail if the list has room for `max_links`.
    """
    cdef int32_t own = number_of(&subgoals.numbering, bit_of(subgoals.grid, cell))
    links.size = 0
    if own == NO_NODE:
        return scan_links(subgoals, cell, radius, links)
    add_arc(links, own, 0)
    return False


cdef struct LinkScan:
    # What the scans from one cell read and write. A local copy stays in registers.
    const GridMapC* grid
    const uint64_t* clear[2]
    int64_t strides[2]
    int32_t* ends  # the bits at which scans stopped: subgoals or walls
    double* lengths
    double diagonal_excess
    bint cut_short


cdef bint scan_links(const SubgoalsC* subgoals, const int32_t* cell, int32_t radius,
                     Arcs* links) except -1 nogil:
    """Add the subgoals that are linked to a plain cell. Returns what `list_links` does."""
    cdef const GridMapC* grid = subgoals.grid
    cdef int64_t bit = bit_of(grid, cell), by_column = column_bit(grid, cell)
    cdef int32_t left = radius, right = radius, up = radius, down = radius
    cdef double cost = cost_at(grid, bit)
    cdef size_t i, kept = links.size
    cdef LinkScan scan
    reserve_arcs(links, max_links(grid))
    for i in range(2):
        scan.clear[i], scan.strides[i] = subgoals.clear[i], grid.bitmaps[i].stride
    scan.grid, scan.ends, scan.lengths = grid, links.heads + kept, links.weights + kept
    scan.diagonal_excess = grid.moves.diagonal_excess
    scan_line(&scan, BY_ROW, bit, -1, &left, bit, 0)
    scan_line(&scan, BY_ROW, bit, 1, &right, bit, 0)
    scan_line(&scan, BY_COLUMN, by_column, -1, &up, bit, 0)
    scan_line(&scan, BY_COLUMN, by_column, 1, &down, bit, 0)
    scan.cut_short = max(left, right, up, down) == radius
    scan_quadrant(&scan, bit, by_column, -1, -1, left, up, radius)
    scan_quadrant(&scan, bit, by_column, -1, 1, right, up, radius)
    scan_quadrant(&scan, bit, by_column, 1, -1, left, down, radius)
    scan_quadrant(&scan, bit, by_column, 1, 1, right, down, radius)
    for i in range(links.size, <size_t>(scan.ends - links.heads)):  # drop the walls
        links.heads[kept], links.weights[kept] = links.heads[i], cost * links.weights[i]
        kept += is_set(subgoals.numbering.bitmap, links.heads[kept])
    for i in range(links.size, kept):
        links.heads[i] = rank(&subgoals.numbering, links.heads[i])
    links.size = kept
    return scan.cut_short


cdef inline inlined scan_quadrant(LinkScan* scan, int64_t bit, int64_t by_column, int down,
                                  int right, int32_t along_row, int32_t along_column,
                                  int32_t radius) noexcept nogil:
    """Walk a diagonal, scanning along both axes no farther than the line before reached."""
    cdef int64_t across = down * scan.strides[BY_ROW]
    cdef int sides = sides_needed(scan.grid.moves)
    cdef double length
    cdef int32_t steps
    for steps in range(1, radius + 1):
        # Only beside a wall can a line have no room, and only there are the sides in doubt.
        if not (along_row and along_column):
            if is_open(scan.grid, bit + right) + is_open(scan.grid, bit + across) < sides:
                return
        bit += across + right
        by_column += right * scan.strides[BY_COLUMN] + down
        length = steps + steps * scan.diagonal_excess
        if not is_set(scan.clear[BY_ROW], bit):
            add_end(scan, bit, length, True)
            return
        scan_line(scan, BY_ROW, bit, right, &along_row, bit, length)
        scan_line(scan, BY_COLUMN, by_column, down, &along_column, bit, length)
    scan.cut_short = True


cdef inline inlined scan_line(LinkScan* scan, int layout, int64_t position, int direction,
                              int32_t* limit, int64_t bit, double length) noexcept nogil:
    """Scan one straight line of at most `limit` cells, and lower that limit for the next.

    The line begins at the cell `bit`, which is at `position` in this layout, and `length` away.
    """
    cdef const uint64_t* cells = scan.clear[layout]
    cdef int32_t clear
    if limit[0] == 0:
        return
    if limit[0] > BITS_PER_READ:
        clear = clearance(cells, NULL, position, direction, limit[0])
    elif direction > 0:  # in one read, with a stop put at the limit
        clear = lowest_bit(~bits_from(cells, position + 1) | (<uint64_t>1 << limit[0]))
    else:
        clear = 63 - highest_bit(
            (~bits_from(cells, position - BITS_PER_READ) << (64 - BITS_PER_READ))
            | (<uint64_t>1 << (63 - limit[0])))
    add_end(scan, bit + (clear + 1) * direction * (1 if layout == BY_ROW else scan.strides[BY_ROW]),
            length + clear + 1, clear < limit[0])
    limit[0] = clear


cdef inline inlined add_end(LinkScan* scan, int64_t bit, double length, bint counts) noexcept nogil:
    """Every end is written and only some are counted, which needs no branch."""
    scan.ends[0], scan.lengths[0] = <int32_t>bit, length
    scan.ends, scan.lengths = scan.ends + counts, scan.lengths + counts
