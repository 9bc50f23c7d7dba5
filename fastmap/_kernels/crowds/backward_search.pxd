# True distances to a goal, from a search that runs backwards from it and is resumed only when a
# question needs more (Silver, 2005). Each time it is aimed anew, at the node that was asked about.
#
# It is A*, in the form of Dijkstra's algorithm on *reduced costs*: a step costs its own cost plus
# the rise of the heuristic across it. What Dijkstra takes for a node's distance is then A*'s
# f = g + h. That form suits a crowd, because a wave settles all nodes of one f together and without
# the heap. An agent needs all of those, since it chooses among all of its shortest paths.
#
# All goals share one scratch. Between searches a goal keeps only its `Distances`.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from ..base.lists cimport Arcs, Ints, append, grow_ints, reserve_arcs, reserve_ints
from ..base.runtime cimport NO_NODE, prefetch, zeroed
from ..heuristic.l1_table cimport TableHeuristic, towards_row
from ..search.network cimport Tree
from .distances cimport Distances, add_patch, is_settled, make_room, settle, settled_distance
from .guidance cimport Guidance, estimate
from .network_steps cimport BACKWARDS, FORWARDS
from .step_graph cimport (
    PATCH_BITS, StepGraph, Steps, find_components, is_wall, may_lead_to, steps_of,
)


cdef struct Domain:
    StepGraph* graph
    const Guidance* guidance
    TableHeuristic towards
    Distances* known  # from earlier searches
    # By node. Outside a search f is infinite and h is -1. Where `known` has a node, f is -infinity.
    double* f
    double* h
    Ints seen  # the nodes that have an h
    Ints settled


cdef inline void see(Domain* domain, int32_t node) noexcept nogil:
    """Work out the heuristic of a node that has none yet. `seen` must have room."""
    domain.seen.items[domain.seen.size] = node
    domain.seen.size += 1
    domain.h[node] = estimate(domain.guidance, &domain.towards, node)
    if domain.known.stored_patches and is_settled(domain.known, node):
        domain.f[node] = -INFINITY


cdef inline int list_arcs(Domain* domain, int32_t node, Arcs* memory, Arcs* arcs) except -1 nogil:
    """Dijkstra calls this as it settles the node."""
    cdef Steps steps = steps_of(domain.graph, node, BACKWARDS)
    cdef double own_h = domain.h[node]
    cdef int32_t other
    cdef size_t i
    append(&domain.settled, node)
    reserve_ints(&domain.seen, steps.count)
    reserve_arcs(memory, steps.count)
    for i in range(steps.count):
        other = steps.items[i].node
        if domain.h[other] < 0:
            see(domain, other)
        memory.heads[i] = other
        memory.weights[i] = steps.items[i].cost + domain.h[other] - own_h
    arcs[0] = Arcs(memory.heads, memory.weights, steps.count, 0)
    return 0


cdef inline void prefetch_arcs(const Domain* domain, int32_t node) noexcept nogil:
    prefetch(steps_of(domain.graph, node, BACKWARDS).items)


include "../search/dijkstra.pxi"


cdef struct BackwardSearch:
    Domain domain
    Frontier frontier
    int64_t settled_count  # by all searches so far


cdef inline int prepare_search(BackwardSearch* search, StepGraph* graph,
                               const Guidance* guidance) except -1 nogil:
    cdef Domain* domain = &search.domain
    cdef int32_t node
    domain.graph, domain.guidance = graph, guidance
    domain.f = <double*>zeroed(graph.capacity, sizeof(double))
    domain.h = <double*>zeroed(graph.capacity, sizeof(double))
    for node in range(graph.capacity):
        domain.f[node], domain.h[node] = INFINITY, -1
    return 0


cdef inline int resume(BackwardSearch* search, Distances* distances, int32_t goal, int32_t target,
                       Steps wanted) except -1 nogil:
    """Search towards a target, until every `wanted` node that leads to the goal is settled."""
    cdef Domain* domain = &search.domain
    cdef Tree tree = Tree(domain.graph.size, domain.f, NULL)
    cdef bint has_begun = False, has_more = True
    cdef int32_t node
    cdef size_t i
    for i in range(wanted.count):
        node = wanted.items[i].node
        if is_settled(distances, node) or not may_lead_to(domain.graph, node, goal):
            continue
        if not has_begun:
            if distances.frontier.size == 0 and is_settled(distances, goal):
                return 0  # everything that leads to the goal is settled
            begin(search, distances, goal, target)
            has_begun = True
        while has_more and domain.f[node] > search.frontier.limit:
            has_more = settle_next_wave(domain, 0, tree, &search.frontier)
    if has_begun:
        keep_results(search, distances)
    if not has_more and domain.graph.may_have_split:  # spare other goals the same vain search
        find_components(domain.graph)
    return 0


cdef inline int begin(BackwardSearch* search, Distances* distances, int32_t goal,
                      int32_t target) except -1 nogil:
    """Aim at a target, and open the nodes at which the last search stopped."""
    cdef Domain* domain = &search.domain
    cdef int32_t node
    cdef size_t i
    domain.known = distances
    towards_row(&domain.guidance.table, target, &domain.towards)
    clear_frontier(&search.frontier)
    if not is_settled(distances, goal):
        open_node(search, goal, 0)
    for i in range(distances.frontier.size):
        node = distances.frontier.items[i]
        if not is_wall(domain.graph, node):
            open_node(search, node, by_settled_neighbours(domain.graph, distances, node))
    return 0


cdef inline double by_settled_neighbours(const StepGraph* graph, const Distances* distances,
                                         int32_t node) noexcept nogil:
    cdef Steps steps = steps_of(graph, node, FORWARDS)
    cdef double g = INFINITY
    cdef size_t i
    for i in range(steps.count):
        g = min(g, steps.items[i].cost + settled_distance(distances, steps.items[i].node))
    return g


cdef inline int open_node(BackwardSearch* search, int32_t node, double g) except -1 nogil:
    cdef Domain* domain = &search.domain
    if g != INFINITY and domain.h[node] < 0:
        reserve_ints(&domain.seen, 1)
        see(domain, node)
        open_source(Tree(domain.graph.size, domain.f, NULL), &search.frontier, node,
                    g + domain.h[node])
    return 0


cdef inline int keep_results(BackwardSearch* search, Distances* distances) except -1 nogil:
    """Move what a search has found to the goal's own memory, and wipe the scratch."""
    cdef Domain* domain = &search.domain
    cdef Ints* seen = &domain.seen
    cdef int32_t node
    cdef size_t i, still_open = 0
    distances.is_wide = domain.graph.rounding.is_wide
    for i in range(domain.settled.size):
        add_patch(distances, domain.settled.items[i] >> PATCH_BITS)
    make_room(distances)
    for i in range(domain.settled.size):
        node = domain.settled.items[i]
        settle(distances, add_patch(distances, node >> PATCH_BITS), node,
               domain.f[node] - domain.h[node])
    for i in range(seen.size):
        node = seen.items[still_open] = seen.items[i]
        still_open += domain.f[node] > search.frontier.limit
        domain.f[node], domain.h[node] = INFINITY, -1
    grow_ints(&distances.frontier, still_open)
    memcpy(distances.frontier.items, seen.items, still_open * sizeof(int32_t))
    distances.frontier.size = still_open
    search.settled_count += domain.settled.size
    seen.size = domain.settled.size = 0
    return 0


cdef inline size_t search_bytes(const BackwardSearch* search) noexcept nogil:
    cdef const Domain* domain = &search.domain
    return (domain.graph.capacity * 2 * sizeof(double)
            + (domain.seen.capacity + domain.settled.capacity) * sizeof(int32_t))


cdef inline void release_backward_search(BackwardSearch* search) noexcept nogil:
    free(search.domain.f)
    free(search.domain.h)
    free(search.domain.seen.items)
    free(search.domain.settled.items)
    release_frontier(&search.frontier)
