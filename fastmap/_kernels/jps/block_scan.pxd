# The scans of jump point search (Harabor and Grastien, 2011 and 2014) on a square 2-D grid.
#
# Of all equal paths they follow only the canonical ones (see paths/canonical_paths.pxd). So the
# move by which a cell was reached leaves few moves to try, and a scan runs on until a wall forces a
# turn or it meets a rough cell. Where it stops is a *jump point*, and the way there is a *jump*.
#
# This file has the scan along one line, 56 cells at a time. block_scan.pyx builds the rest on it.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from ..base.bitmap cimport is_set
from ..base.lists cimport Arcs
from ..base.runtime cimport highest_bit, inlined, load_word, lowest_bit
from ..grid.gridmap cimport BY_COLUMN, BY_ROW, Bitmaps, GridMapC
from ..grid.move_tables cimport CUT_ALWAYS, CUT_NEVER


cdef struct Scan:
    # What the scans from one cell read and write. A local copy stays in registers.
    Bitmaps bitmaps[2]
    int corner_rule
    bint has_rough
    int32_t max_steps  # a longer scan stops at a node, and goes on if the search expands that
    # These two have an item for each `line_direction`, and may be NULL.
    int32_t* extents  # to be raised to the most steps that were read
    const uint64_t** leads_to_jump  # the cells from which a scan finds a jump point
    double cell_cost
    int32_t* heads  # where the next jump point goes, as a bit
    double* weights
    int32_t work  # for `poll`: how many cells it has scanned lines from


cdef int32_t scan_jumps(const GridMapC* grid, const int32_t* cell, uint32_t moves,
                        int32_t max_steps, int32_t* extents, const uint64_t** leads_to_jump,
                        Arcs* jumps) except -1 nogil
cdef void mark_leads_to_jump(const GridMapC* grid, int layout, int direction,
                             uint64_t* marks) noexcept nogil


cdef inline int line_direction(int layout, int direction) noexcept nogil:
    """0 for left, 1 for right, 2 for up and 3 for down."""
    return 2 * layout + (direction > 0)


cdef inline inlined begin_scan(Scan* scan, const GridMapC* grid, int32_t max_steps) noexcept nogil:
    scan.bitmaps[BY_ROW], scan.bitmaps[BY_COLUMN] = grid.bitmaps[BY_ROW], grid.bitmaps[BY_COLUMN]
    scan.corner_rule, scan.has_rough = grid.moves.corner_rule, grid.bitmaps[BY_ROW].rough != NULL
    scan.max_steps, scan.extents, scan.leads_to_jump, scan.cell_cost = max_steps, NULL, NULL, 1
    scan.work = 0


cdef inline inlined add_jump(Scan* scan, int64_t bit, double length) noexcept nogil:
    scan.heads[0], scan.weights[0] = <int32_t>bit, length * scan.cell_cost
    scan.heads, scan.weights = scan.heads + 1, scan.weights + 1


cdef inline inlined note_extent(Scan* scan, int layout, int direction,
                                int64_t steps) noexcept nogil:
    cdef int32_t* extent = scan.extents + line_direction(layout, direction)
    extent[0] = max(extent[0], <int32_t>steps)


cdef inline inlined scan_line(Scan* scan, int layout, int64_t position, int direction, int64_t bit,
                              int32_t aside, double length) noexcept nogil:
    """Scan along a line to the next jump point, and add that, or to the wall that ends it.

    The line begins at the cell `bit`, which is at `position` in this layout. That cell is `length`
    from the one being expanded, and `aside` steps from it along this line's axis.
    """
    cdef const Bitmaps* bitmaps = &scan.bitmaps[layout]
    cdef int64_t steps, stride = bitmaps.stride >> 3
    cdef int64_t byte = position >> 3 if direction > 0 else (position >> 3) - 7
    cdef uint64_t line, one, other, stops  # `one` and `other` are the lines to either side
    cdef const uint8_t* bytes
    cdef int stop
    if scan.leads_to_jump != NULL and not is_set(
            scan.leads_to_jump[line_direction(layout, direction)], position):
        return
    # A word's first and last bits lack a neighbour, so they are left out and words overlap.
    cdef uint64_t inner = 0x7FFFFFFFFFFFFFFEULL
    cdef uint64_t ahead = inner & (inner << (position & 7) if direction > 0
                                   else inner >> (7 - (position & 7)))
    while True:
        bytes = <const uint8_t*>bitmaps.open + byte
        line, one, other = load_word(bytes), load_word(bytes - stride), load_word(bytes + stride)
        if scan.corner_rule == CUT_NEVER:  # a side that opens after a wall
            stops = ((one & ~(one << 1)) | (other & ~(other << 1)) if direction > 0
                     else (one & ~(one >> 1)) | (other & ~(other >> 1)))
        else:  # the last wall before a side opens
            stops = (((one >> 1) & ~one) | ((other >> 1) & ~other) if direction > 0
                     else ((one << 1) & ~one) | ((other << 1) & ~other))
            if scan.corner_rule != CUT_ALWAYS:  # cutting past it needs the cell ahead to be open
                stops &= line >> 1 if direction > 0 else line << 1
        if scan.has_rough:
            stops |= load_word(<const uint8_t*>bitmaps.rough + byte)
        stops = (stops | ~line) & ahead
        if stops:
            stop = lowest_bit(stops) if direction > 0 else highest_bit(stops)
            if scan.extents != NULL:
                note_extent(scan, layout, direction,
                            aside + direction * (8 * byte + stop - position))
            if not ((line >> stop) & 1):  # a wall
                return
            break
        stop = 62 if direction > 0 else 1
        if direction * (8 * byte + stop - position) >= scan.max_steps:
            break
        byte, ahead = byte + 7 * direction, inner
    steps = direction * (8 * byte + stop - position)
    add_jump(scan,
             bit + steps * direction * (1 if layout == BY_ROW else scan.bitmaps[BY_ROW].stride),
             length + steps)
