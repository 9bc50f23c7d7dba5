# Dijkstra's algorithm and connected components, compiled for a grid.

from libc.math cimport fabs
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport abs

from ..base.bitmap cimport Numbering, number_of
from ..base.lists cimport Arcs, release_arcs
from ..base.runtime cimport NO_NODE, poll
from ..base.tolerances cimport SHORT_SUM_TOLERANCE, STRAIGHT_STEP_BONUS
from ..search.network cimport Tree
from ..search.union_find cimport find_root, unite
from .gridmap cimport GridMapC, bit_count, is_irregular, surroundings
from .neighbours cimport add_steps, prefetch_costs_around

ctypedef GridMapC Domain


cdef enum:
    UPPER_LEFT = 0b000_011_011  # of a cell's surroundings: itself, and those left and above


cdef inline int list_arcs(const Domain* grid, int32_t bit, Arcs* memory,
                          Arcs* arcs) except -1 nogil:
    memory.size = 0
    add_steps(grid, bit, memory)
    arcs[0] = memory[0]
    return 0


cdef inline void prefetch_arcs(const Domain* grid, int32_t bit) noexcept nogil:
    prefetch_costs_around(grid, bit)


cdef inline double priority(const Domain* grid, int32_t node, double distance) noexcept nogil:
    return distance


include "../search/dijkstra.pxi"


cdef inline int32_t straightest_step_down(const GridMapC* grid, Tree tree, int32_t bit,
                                          Arcs* memory) except -2 nogil:
    """The heaviest step on a shortest way to a source, in a tree that was grown backwards.

    Parents fall to whichever equal way came first, and zigzag. A fixed preference goes straight.
    """
    cdef Arcs steps
    cdef double here = tree.distances[bit], there, weight, heaviest = -1
    cdef int32_t chosen = tree.parents[bit]
    cdef size_t i
    list_arcs(grid, bit, memory, &steps)
    for i in range(steps.size):
        there, weight = tree.distances[steps.heads[i]], steps.weights[i]
        if there < here and there + weight - here <= 2 * SHORT_SUM_TOLERANCE * fabs(here):
            if abs(steps.heads[i] - bit) in (1, grid.strides[0]):
                weight *= 1 + STRAIGHT_STEP_BONUS
            if weight > heaviest:
                chosen, heaviest = steps.heads[i], weight
    return chosen


cdef inline int unite_neighbours(const GridMapC* grid, const Numbering* numbering,
                                 int32_t* parents) except -1 nogil:
    """`numbering` must cover the grid's open cells."""
    cdef int32_t bit, number, root
    cdef int64_t work = 0
    cdef Arcs steps, memory = Arcs(NULL, NULL, 0, 0)
    cdef size_t i
    try:
        for bit in range(<int32_t>bit_count(grid)):
            number = number_of(numbering, bit)
            if number == NO_NODE:
                continue
            if (grid.moves.square and grid.passages == NULL
                    and (surroundings(grid, bit) & UPPER_LEFT) == UPPER_LEFT):
                parents[number] = parents[number - 1]  # the other three are united already
                continue
            root = find_root(parents, number)
            list_arcs(grid, bit, &memory, &steps)
            for i in range(steps.size):
                # A step to a later cell is seen from there, unless it may have no way back.
                if steps.heads[i] < bit or is_irregular(grid, bit):
                    root = unite(parents, root, number_of(numbering, steps.heads[i]))
            poll(&work, 1 + steps.size)
    finally:
        release_arcs(&memory)
    return 0
