# Joining a query's ends to the subgoal graph by jumps, which are fewer and quicker than links.
#
# Some shortest way from a cell to any other is one canonical path, or begins with one of the cell's
# jumps. So the start's jumps are enough. The goal's are too, with one addition: the two ends' jumps
# may pass each other along a wall, so the goal also takes those of the start's jump points to which
# it has a canonical path.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint64_t

from ..base.bitmap cimport number_of
from ..base.lists cimport Arcs, add_arc
from ..base.runtime cimport NO_NODE, poll
from ..grid.gridmap cimport GridMapC, bit_of, cost_at
from ..grid.move_tables cimport NO_ARRIVAL
from ..grid.neighbours cimport onward_moves
from ..paths.canonical_paths cimport direct_length
from .block_scan cimport scan_jumps
from .subgoal_graph cimport SubgoalsC, subgoal_cell


cdef inline bint jump_to_subgoals(const SubgoalsC* subgoals, const int32_t* cell, int32_t radius,
                                  Arcs* jumps, int64_t* work) except -1 nogil:
    """List an open cell's jumps, or itself if a subgoal. Returns whether the radius cut any off."""
    cdef const GridMapC* grid = subgoals.grid
    cdef int32_t bit = bit_of(grid, cell), node = number_of(&subgoals.numbering, bit)
    cdef double longest = 0
    cdef size_t i, kept = 0
    jumps.size = 0
    if node != NO_NODE:
        add_arc(jumps, node, 0)
        return False
    poll(work, scan_jumps(grid, cell, onward_moves(grid, bit, NO_ARRIVAL), radius, NULL,
                          <const uint64_t**>subgoals.leads_to_jump, jumps))
    for i in range(jumps.size):  # a scan that the radius stopped need not end at a subgoal
        longest = max(longest, jumps.weights[i])
        jumps.heads[kept] = number_of(&subgoals.numbering, jumps.heads[i])
        jumps.weights[kept] = jumps.weights[i]
        kept += jumps.heads[kept] != NO_NODE
    jumps.size = kept
    return longest >= radius * cost_at(grid, bit)


cdef inline int add_passed_jump_points(const SubgoalsC* subgoals, const int32_t* goal,
                                       const Arcs* of_start, Arcs* of_goal) except -1 nogil:
    """Add to the goal's jumps those of the start's jump points that its scans went past."""
    cdef const GridMapC* grid = subgoals.grid
    cdef int32_t bit = bit_of(grid, goal)
    cdef double length
    cdef size_t i
    if number_of(&subgoals.numbering, bit) != NO_NODE:
        return 0
    for i in range(of_start.size):
        length = direct_length(grid, goal, subgoal_cell(subgoals, of_start.heads[i]))
        if length != INFINITY:
            add_arc(of_goal, of_start.heads[i], cost_at(grid, bit) * length)
    return 0
