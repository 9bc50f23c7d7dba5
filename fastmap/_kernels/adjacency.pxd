# A graph as flat adjacency arrays.

from libc.stdint cimport int32_t, int64_t, uint32_t

from .order cimport Order


cdef struct AdjacencyC:
    # Node v's arcs are first[v]:end[v]. Unless the graph is being edited, end is first + 1.
    uint32_t* first
    uint32_t* end
    int32_t* heads
    double* weights


cdef class Adjacency:
    cdef AdjacencyC c
    cdef readonly int32_t size
    cdef double lightest
    cdef readonly object first, heads, weights
    cdef Order _order
    cdef Order order(self) except *


cdef inline int64_t find_arc(const AdjacencyC* arcs, int32_t tail, int32_t head) noexcept nogil:
    """The arc's index, or -1."""
    cdef uint32_t arc
    for arc in range(arcs.first[tail], arcs.end[tail]):
        if arcs.heads[arc] == head:
            return arc
    return -1
