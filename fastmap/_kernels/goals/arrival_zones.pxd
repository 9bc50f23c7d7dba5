# Where agents that share a goal count as arrived. For k of them, the goal's *zone* is the k nodes
# nearest to it, and any that are as near as the last of those.
#
# Users can work that out for themselves, so it goes by the space's own costs and not rounded ones.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t
from libc.stdlib cimport free
from libc.string cimport memset

from ..base.lists cimport Arcs, Ints, append
from ..base.node_map cimport NodeMap, forget_keys, number_key, reserve_keys
from ..base.tolerances cimport LONG_SUM_TOLERANCE
from ..search.network cimport Tree
from .network_steps cimport BACKWARDS, read_steps
from .step_graph cimport StepGraph


cdef struct Domain:
    const StepGraph* graph
    NodeMap* zone
    Ints seen  # with repeats


cdef inline int list_arcs(Domain* domain, int32_t node, Arcs* memory, Arcs* arcs) except -1 nogil:
    """Dijkstra calls this as it settles the node."""
    cdef const StepGraph* graph = domain.graph
    cdef size_t i
    reserve_keys(domain.zone, 1)
    number_key(domain.zone, node)
    read_steps(&graph.network, graph.network_nodes[node], BACKWARDS, memory)
    for i in range(memory.size):
        memory.heads[i] = graph.nodes[memory.heads[i]]
        append(&domain.seen, memory.heads[i])
    arcs[0] = memory[0]
    return 0


cdef inline void prefetch_arcs(const Domain* domain, int32_t node) noexcept nogil:
    pass


cdef inline double priority(const Domain* domain, int32_t node, double distance) noexcept nogil:
    return distance


include "../search/dijkstra.pxi"


cdef inline int find_zone(const StepGraph* graph, int32_t goal, size_t sharers, double* scratch,
                          NodeMap* zone) except -1 nogil:
    """For a goal that is open. The `scratch` is infinite at every node, and is left so."""
    cdef Domain domain = Domain(graph, zone, Ints(NULL, 0, 0))
    cdef Tree tree = Tree(graph.size, scratch, NULL)
    cdef Frontier frontier
    cdef double radius
    cdef size_t i
    memset(&frontier, 0, sizeof(Frontier))
    clear_frontier(&frontier)
    forget_keys(zone)
    try:
        append(&domain.seen, goal)
        open_source(&domain, tree, &frontier, goal, 0)
        while zone.keys.size < sharers and settle_next_wave(&domain, 0, tree, &frontier):
            pass
        radius = frontier.limit * (1 + LONG_SUM_TOLERANCE)
        while nearest_key(&frontier) <= key_of(radius):
            settle_next_wave(&domain, 0, tree, &frontier)
    finally:
        for i in range(domain.seen.size):
            scratch[domain.seen.items[i]] = INFINITY
        free(domain.seen.items)
        release_frontier(&frontier)
    return 0
