# The bound between any two places, outside a search.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t
from libc.string cimport memset

from .bound cimport BoundC, Links, aim_at_row, closed_form, find_limits, links_in_units, from_table
from .lattice cimport bit_of, is_open, number_of
from .query cimport ScratchC
from .runtime cimport FAR, make_room
from .searcher cimport SearcherC
from .subgoals cimport link


cdef inline int derive_row(const BoundC* bound, ScratchC* scratch, const int32_t* cell,
                            int32_t* row) except -1 nogil:
    """Extend each lane of the subgoals' rows to a cell.

    Such lanes differ by no more than distances do, but their sums may.
    """
    cdef size_t width = 8 * bound.lanes.vectors
    link(bound.subgoals, cell, FAR, &scratch.arcs)
    make_room(&scratch.pending, width + scratch.arcs.size)
    cdef Links links = links_in_units(bound, scratch.arcs.heads, scratch.arcs.weights,
                                      scratch.arcs.size, scratch.pending.items + width)
    find_limits(&bound.lanes, &links, row, scratch.pending.items)
    if links.count == 0:
        memset(row, 0, width * sizeof(int32_t))
    return 0


cdef inline double estimate_between(const SearcherC* searcher, ScratchC* scratch,
                                    const int32_t* start, const int32_t* goal) except -1 nogil:
    cdef BoundC bound = searcher.bound
    cdef int32_t source = start[0], target = goal[0]
    cdef size_t width = 8 * bound.lanes.vectors
    cdef double least = 0
    cdef int axis
    if bound.lattice != NULL:
        source, target = bit_of(bound.lattice, start), bit_of(bound.lattice, goal)
        if not (is_open(bound.lattice, source) and is_open(bound.lattice, target)):
            return INFINITY
        for axis in range(bound.lattice.ndim):
            bound.goal[axis] = goal[axis]
        bound.form_margin = 0
        least = closed_form(&bound, start)
    if width == 0:
        return least
    if bound.subgoals != NULL:
        make_room(&scratch.nodes, 2 * width)
        derive_row(&bound, scratch, start, scratch.nodes.items)
        derive_row(&bound, scratch, goal, scratch.nodes.items + width)
        bound.lanes.table, bound.lanes.joins, source, target = scratch.nodes.items, bound.zeros, 0, 1
        bound.margin += bound.unit
    elif bound.lattice != NULL:
        source, target = number_of(&bound.rows, source), number_of(&bound.rows, target)
    aim_at_row(&bound, target)
    return max(least, from_table(&bound, source))
