# A graph as flat adjacency arrays.

from libc.stdint cimport int32_t, int64_t, uint32_t

from .runtime cimport poll


cdef struct AdjacencyC:
    # Node v's arcs are first[v]:end[v]. Unless the graph is being edited, end is first + 1.
    uint32_t* first
    uint32_t* end
    int32_t* heads
    double* weights


cdef inline int64_t find_arc(const AdjacencyC* arcs, int32_t tail, int32_t head) noexcept nogil:
    """The arc's index, or -1."""
    cdef uint32_t arc
    for arc in range(arcs.first[tail], arcs.end[tail]):
        if arcs.heads[arc] == head:
            return arc
    return -1


cdef inline int32_t find_root(int32_t* parents, int32_t node) noexcept nogil:
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = parents[node]
    return node


cdef inline int32_t number_components(const AdjacencyC* arcs, int32_t size,
                                     int32_t* components) except -1 nogil:
    """Number the components, ignoring direction, by their first nodes. Returns how many."""
    cdef int32_t node, root, other, count = 0
    cdef uint32_t arc
    cdef int64_t work = 0
    for node in range(size):
        components[node] = node
    for node in range(size):
        root = find_root(components, node)
        for arc in range(arcs.first[node], arcs.end[node]):
            if components[arcs.heads[arc]] != root:
                other = find_root(components, arcs.heads[arc])
                components[max(root, other)] = min(root, other)
                root = min(root, other)
        poll(&work, 1)
    # A parent always precedes its child, so it has its final number by the time it is read.
    for node in range(size):
        if components[node] == node:
            components[node] = count
            count += 1
        else:
            components[node] = components[components[node]]
    return count
