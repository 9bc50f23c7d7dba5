# Rows for the cells that have none, where the table holds only the subgoals. See "Derived rows" in
# docs/optimality.md.
#
# A cell's *derived row* holds, in each dimension, the smallest of a linked subgoal's value plus the
# distance to that subgoal. No dimension then differs between two cells by more than their distance.
# A sum of dimensions may, so each counts by itself.
#
# Deriving a row takes a scan. So the cells of a 4x4 block with no wall or subgoal share the row of
# one, their *representative*, and rows are cached. They depend on the table alone, so answers do
# not depend on earlier queries.

from libc.stdint cimport int32_t, uint64_t
from libc.stdlib cimport abs, free
from libc.string cimport memset

from ..base.lists cimport Arcs, Ints, release_arcs, reserve_arcs, resize
from ..base.node_map cimport hash_below
from ..base.runtime cimport bits_from, resized
from ..base.tolerances cimport LONG_SUM_TOLERANCE
from ..grid.gridmap cimport BY_ROW, GridMapC, bit_of, cost_at, is_open
from ..grid.metrics cimport octile_2d
from ..jps.subgoal_graph cimport SubgoalsC, list_links, max_links
from .l1_table cimport LinkedRows, Table, TableHeuristic, links_in_units, table_estimate


cdef enum:
    CACHED_VALUES = 1 << 17
    DERIVING_RADIUS = 512  # a cell that is linked to subgoals farther away does without a row


cdef struct DerivedRows:
    # The cache, in which each representative has one slot that it may share with others.
    #
    # `source` is the rows that it was filled from. Their address tells tables apart, because
    # finders share a scratch only if they have the same table or none.
    const int32_t* source
    size_t slot_count
    int32_t* bits  # the representative in each slot: 0 if none, and negated if it has no row
    int32_t* rows
    Arcs links  # memory for deriving
    Ints work
    # For the current query.
    const Table* table
    const SubgoalsC* subgoals
    TableHeuristic heuristic  # which reads the cache's rows


cdef inline bint derive_row(const Table* table, const SubgoalsC* subgoals, const int32_t* cell,
                            int32_t radius, int32_t* row, Arcs* links, Ints* work) except -1 nogil:
    """Write the row of a cell that is open in the subgoals' grid, and leave its `links`.

    Returns whether the row is unsafe to use, because the radius may have hidden a link.
    """
    cdef bint cut_short = list_links(subgoals, cell, radius, links)
    cdef int32_t* unused_low = resize(work, table.width + links.size)
    cdef LinkedRows linked = links_in_units(table, links, unused_low + table.width)
    table.kernels.find_limits(&linked, row, unused_low)
    if links.size == 0:  # its component has no subgoal, and all its cells get the same row
        memset(row, 0, table.width * sizeof(int32_t))
    return cut_short


cdef inline int prepare_derived_rows(DerivedRows* derived, const Table* table,
                                     const SubgoalsC* subgoals,
                                     const TableHeuristic* by_limits) except -1 nogil:
    """Serve a heuristic from `towards_limits`, and reserve all that `derived_estimate` needs."""
    if derived.source != table.rows:
        derived.source, derived.slot_count = NULL, CACHED_VALUES // table.width + 1
        derived.bits = <int32_t*>resized(derived.bits, derived.slot_count * sizeof(int32_t))
        derived.rows = <int32_t*>resized(derived.rows,
                                         derived.slot_count * table.width * sizeof(int32_t))
        memset(derived.bits, 0, derived.slot_count * sizeof(int32_t))
        derived.links.size = 0
        reserve_arcs(&derived.links, max_links(subgoals.grid))
        resize(&derived.work, table.width + max_links(subgoals.grid))
        derived.source = table.rows
    derived.table, derived.subgoals, derived.heuristic = table, subgoals, by_limits[0]
    derived.heuristic.sums.table = derived.rows
    return 0


cdef inline void release_derived_rows(DerivedRows* derived) noexcept nogil:
    free(derived.bits)
    free(derived.rows)
    free(derived.work.items)
    release_arcs(&derived.links)


cdef inline void find_representative(const SubgoalsC* subgoals, const int32_t* cell,
                                     int32_t* chosen) noexcept nogil:
    """The middle of a cell's 4x4 block, or the cell itself if that has a wall or a subgoal."""
    cdef uint64_t clear = 0b1111
    cdef int row
    chosen[0], chosen[1], chosen[2] = cell[0] & ~3, cell[1] & ~3, 0
    cdef int32_t corner = bit_of(subgoals.grid, chosen)
    for row in range(4):
        if clear:  # or else the grid's border may have been passed
            clear &= bits_from(subgoals.clear[BY_ROW], corner + row * subgoals.grid.strides[0])
    if clear == 0b1111:
        chosen[0], chosen[1] = chosen[0] + 2, chosen[1] + 2
    else:
        chosen[0], chosen[1] = cell[0], cell[1]


cdef inline double derived_estimate(DerivedRows* derived, const int32_t* cell) noexcept nogil:
    """The representative's estimate, less the way from the cell to it. It may be negative."""
    cdef const GridMapC* grid = derived.subgoals.grid
    cdef int32_t chosen[3]
    find_representative(derived.subgoals, cell, chosen)
    cdef int32_t bit = bit_of(grid, chosen)
    if not is_open(grid, bit):  # an edit has opened it since
        return 0
    cdef size_t slot = hash_below(bit, derived.slot_count)
    if abs(derived.bits[slot]) != bit:
        derived.bits[slot] = -bit if derive_row(
            derived.table, derived.subgoals, chosen, DERIVING_RADIUS,
            derived.rows + derived.table.width * slot, &derived.links, &derived.work) else bit
    if derived.bits[slot] < 0:
        return 0
    cdef double apart = octile_2d(cell[0] - chosen[0], cell[1] - chosen[1],
                                  grid.moves.diagonal_excess)
    return (table_estimate(&derived.heuristic, <int32_t>slot)
            - apart * cost_at(grid, bit) * (1 + LONG_SUM_TOLERANCE))
