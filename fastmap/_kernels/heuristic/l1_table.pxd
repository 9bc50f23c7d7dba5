# The stored part of a heuristic: a table with a *row* of coordinates for each node.
#
# Its dimensions fall into *groups*. In each group, the L1 distance between two nodes' rows is at
# most the distance between the nodes, and the heuristic is the largest of those. A FastMap
# embedding is one group. Each pivot of a differential heuristic is a group of one dimension.
#
# Coordinates are rounded to whole *units*, so that 16 of them fill one cache line.

from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint32_t
from libc.stdlib cimport free

from ..base.lists cimport Arcs, Ints, release_arcs
from ..base.runtime cimport inlined, prefetch


cdef extern from "heuristic/l1_kernels.h" nogil:
    ctypedef struct L1Sums:
        const int32_t* table
        const int32_t* joins
        const int32_t* goal
        const int32_t* bonus
        size_t width

    ctypedef struct LinkedRows:
        const int32_t* table
        const int32_t* rows
        const int32_t* distances
        size_t count
        size_t width

    ctypedef uint32_t (*LargestSum)(const L1Sums* sums, int32_t row) noexcept nogil

    ctypedef struct L1Kernels:
        bint uses_avx2
        LargestSum largest_sum
        void (*largest_sums)(const L1Sums* sums, int32_t first, int32_t count,
                             uint32_t* out) noexcept nogil
        void (*find_limits)(const LinkedRows* links, int32_t* high, int32_t* low) noexcept nogil
        int32_t (*separation)(size_t width, const int32_t* high, const int32_t* low,
                              const int32_t* other_high, const int32_t* other_low) noexcept nogil
        int64_t (*fit_group)(const LinkedRows* links, const int32_t* group, int32_t* goal,
                             int32_t* work) noexcept nogil


cdef enum:
    ROUNDING_UNITS = 4  # by which two values in one dimension may seem to differ more than they do


cdef struct Table:
    const int32_t* rows
    size_t width  # the values in a row; 0 if there is no table
    double unit  # the distance that 1 stands for
    double margin  # taken off each sum: at least what rounding can have added to it
    L1Kernels kernels
    # The groups, in three forms.
    const int32_t* joins  # see l1_simd.h
    const int32_t* groups  # those of several dimensions: a size and the dimensions; then a 0
    const int32_t* singles  # for each dimension, -1 if it is a group by itself and else 0
    const int32_t* zeros  # as many as there are joins: no bonus, or no dimensions joined


cdef struct TableHeuristic:
    # A table, set to estimate the way to one goal.
    L1Sums sums
    LargestSum largest_sum
    double unit
    double margin


cdef struct GoalMemory:
    # For a goal that has no row of its own, or whose row has to allow for cost decreases.
    Arcs links  # the subgoals that it is linked to
    Ints fitted  # its coordinates and bonuses, from `towards_links`
    Ints limits  # those that `towards_limits` takes
    Ints work


cdef object read_table(object table, Py_ssize_t size, Table* out)
cdef int towards_links(const Table* table, const Arcs* links, Ints* memory,
                       TableHeuristic* heuristic) except -1 nogil
cdef void towards_limits(const Table* table, int32_t* high, int32_t* low,
                         TableHeuristic* heuristic) noexcept nogil


cdef inline void release_goal_memory(GoalMemory* memory) noexcept nogil:
    release_arcs(&memory.links)
    free(memory.fitted.items)
    free(memory.limits.items)
    free(memory.work.items)


cdef inline const int32_t* table_row(const Table* table, size_t row) noexcept nogil:
    return table.rows + table.width * row


cdef inline void towards_row(const Table* table, int32_t row,
                             TableHeuristic* heuristic) noexcept nogil:
    """Set the goal to a node that has a row."""
    heuristic.sums = L1Sums(table.rows, table.joins, table_row(table, row), table.zeros,
                            table.width)
    heuristic.largest_sum, heuristic.unit = table.kernels.largest_sum, table.unit
    heuristic.margin = table.margin


cdef inline void without_table(TableHeuristic* heuristic) noexcept nogil:
    heuristic.sums.width = 0


cdef inline bint has_table(const TableHeuristic* heuristic) noexcept nogil:
    return heuristic.sums.width != 0


cdef inline double table_estimate(const TableHeuristic* heuristic, int32_t row) noexcept nogil:
    """A lower bound on the cost from a row's node to the goal. It may be slightly negative."""
    return heuristic.largest_sum(&heuristic.sums, row) * heuristic.unit - heuristic.margin


cdef inline inlined prefetch_row(const TableHeuristic* heuristic, int32_t row) noexcept nogil:
    prefetch(heuristic.sums.table + heuristic.sums.width * row)


cdef inline LinkedRows links_in_units(const Table* table, const Arcs* links,
                                      int32_t* distances) noexcept nogil:
    """Convert links to rows, writing their distances. Rounding down can only weaken a heuristic."""
    cdef double unit = table.unit
    cdef size_t i
    for i in range(links.size):
        distances[i] = <int32_t>min(links.weights[i] / unit, <double>INT32_MAX)
    return LinkedRows(table.rows, links.heads, distances, links.size, table.width)
