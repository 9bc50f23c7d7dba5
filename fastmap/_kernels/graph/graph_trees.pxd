# Dijkstra's algorithm and connected components, compiled for a graph.

from libc.stdint cimport int32_t, int64_t

from ..base.lists cimport Arcs
from ..base.runtime cimport poll
from ..search.union_find cimport find_root, unite
from .adjacency cimport AdjacencyC, arcs_from, prefetch_arcs

ctypedef AdjacencyC Domain


cdef inline int list_arcs(Domain* graph, int32_t node, Arcs* memory, Arcs* arcs) noexcept nogil:
    arcs[0] = arcs_from(graph, node)
    return 0


cdef inline double priority(const Domain* graph, int32_t node, double distance) noexcept nogil:
    return distance


include "../search/dijkstra.pxi"


cdef inline int unite_ends(const AdjacencyC* graph, int32_t size, int32_t* parents) except -1 nogil:
    cdef int32_t node, root
    cdef int64_t work = 0
    cdef Arcs arcs
    cdef size_t i
    for node in range(size):
        root, arcs = find_root(parents, node), arcs_from(graph, node)
        for i in range(arcs.size):
            root = unite(parents, root, arcs.heads[i])
        poll(&work, 1 + arcs.size)
    return 0
