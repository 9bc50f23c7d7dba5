# Rows for the cells that have none, where the table is for subgoals.
#
# A cell's *derived* row holds in each lane the least of a linked subgoal's value plus the distance
# to it. No lane then differs between two cells by more than their distance, but sums of lanes may.
# Deriving takes a scan, so the cells of a plain 4x4 block share the row of one, their *anchor*,
# and rows are remembered. They depend on the table alone, so answers do not depend on history.

from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.stdlib cimport abs, free
from libc.string cimport memset

from .bound cimport (
    Anchors, BoundC, Links, find_limits, largest_sum, links_in_units,
)
from .lattice cimport ROWS, LatticeC, bit_of, cost_at, is_open
from .runtime cimport Arcs, Ints, bits_from, make_room, release_arcs, reserve_arcs, resized
from .subgoals cimport link, most_links


cdef enum:
    KEPT_LANES = 1 << 17
    RADIUS = 512  # a cell that sees farther does without a row


cdef inline bint derive_row(const BoundC* bound, const int32_t* cell, int32_t radius, int32_t* row,
                            Arcs* arcs, Ints* work) except -1 nogil:
    """For a cell that was open. Returns whether the radius spoiled the row."""
    cdef size_t width = 8 * bound.lanes.vectors
    cdef bint cut_short = link(bound.subgoals, cell, radius, arcs)
    make_room(work, width + arcs.size)
    cdef Links links = links_in_units(bound, arcs.heads, arcs.weights, arcs.size,
                                      work.items + width)
    find_limits(&bound.lanes, &links, row, work.items)
    if links.count == 0:
        memset(row, 0, width * sizeof(int32_t))
    return cut_short


cdef inline int prepare_anchors(Anchors* anchors, const BoundC* bound) except -1 nogil:
    """Reserve all the memory that `from_anchor` needs."""
    cdef size_t width = 8 * bound.lanes.vectors, most = most_links(bound.subgoals.lattice)
    if anchors.table == bound.lanes.table:
        return 0
    anchors.table, anchors.count = NULL, KEPT_LANES // width + 1
    anchors.keys = <int32_t*>resized(anchors.keys, anchors.count * sizeof(int32_t))
    anchors.rows = <int32_t*>resized(anchors.rows, anchors.count * width * sizeof(int32_t))
    memset(anchors.keys, 0, anchors.count * sizeof(int32_t))
    anchors.arcs.size = 0
    reserve_arcs(&anchors.arcs, most)
    make_room(&anchors.work, width + most)
    anchors.table = bound.lanes.table
    return 0


cdef inline void release_anchors(Anchors* anchors) noexcept nogil:
    free(anchors.keys)
    free(anchors.rows)
    free(anchors.work.items)
    release_arcs(&anchors.arcs)


cdef inline double from_anchor(const BoundC* bound, const int32_t* cell) noexcept nogil:
    cdef const LatticeC* lattice = bound.subgoals.lattice
    cdef Anchors* anchors = bound.anchors
    cdef int32_t anchor[3]
    cdef uint64_t plain = 15
    cdef int row
    anchor[0], anchor[1], anchor[2] = cell[0] & ~3, cell[1] & ~3, 0
    cdef int32_t bit = bit_of(lattice, anchor)
    for row in range(4):
        if plain:  # else the border may have been passed
            plain &= bits_from(bound.subgoals.plain[ROWS], bit + row * lattice.strides[0])
    if plain == 15:
        anchor[0], anchor[1] = anchor[0] + 2, anchor[1] + 2
    else:
        anchor[0], anchor[1] = cell[0], cell[1]
    bit = bit_of(lattice, anchor)
    if not is_open(lattice, bit):
        return 0
    cdef size_t slot = <uint32_t>(<uint32_t>bit * 0x9E3779B1U) * <uint64_t>anchors.count >> 32
    if abs(anchors.keys[slot]) != bit:
        anchors.keys[slot] = -bit if derive_row(
            bound, anchor, RADIUS, anchors.rows + 8 * bound.lanes.vectors * slot, &anchors.arcs,
            &anchors.work) else bit
    if anchors.keys[slot] < 0:
        return 0
    cdef int32_t rows = abs(cell[0] - anchor[0]), cols = abs(cell[1] - anchor[1])
    cdef double extra = lattice.moves.diagonal - 1 if lattice.moves.count == 8 else 1
    return (largest_sum(&bound.apart, <int32_t>slot) * bound.unit - bound.apart_margin
            - (max(rows, cols) + min(rows, cols) * extra) * cost_at(lattice, bit) * (1 + 1e-12))
