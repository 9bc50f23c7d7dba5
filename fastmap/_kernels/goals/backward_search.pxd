# True distances to a goal, from a search that runs backwards from it and is resumed only when a
# question needs more (Silver, 2005). Each time it is aimed anew, at the node that was asked about.
#
# It is A*, run by the loop of Dijkstra's algorithm with f = g + h for a node's priority. That loop
# suits a crowd, because a wave settles all nodes of one f together and without the heap. An agent
# needs all of those, since it chooses among all of its shortest paths.
#
# All goals share one scratch, into which a search loads each sector as it gets there. Between
# searches a goal keeps only its `Distances`.

from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, SIZE_MAX, int32_t, int64_t, uint8_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from ..base.lists cimport Arcs, Ints, grow_arcs, grow_ints, reserve_ints
from ..base.runtime cimport NO_NODE, prefetch, unlikely, zeroed
from ..search.network cimport Tree
from .consistent_heuristic cimport ConsistentHeuristic, estimate_sector
from .distances cimport (
    Distances, add_sector, distance_at, first_value, forget_distances, is_settled, longest_distance,
    make_room, set_value, settled_distance, value_at, widen_directory,
)
from .network_steps cimport BACKWARDS, FORWARDS
from .step_graph cimport (
    SECTOR_BITS, SECTOR_SIZE, StepGraph, find_components, is_wall, may_lead_to, steps_of,
)


cdef enum:
    # An agent that has left its shortest paths once will soon do so again. So a search that is
    # resumed goes on until it also covers detours of this many steps.
    EXTRA_STEPS = 6
    # Once an agent has less than this much of its way left, a new search is quicker than going
    # through the old one's frontier.
    RESTART_PERCENT = 70


cdef struct Domain:
    StepGraph* graph
    const ConsistentHeuristic* heuristic
    Distances* known  # from earlier searches
    Arcs aims  # a view. The heuristic is the smallest, over these, of h(x, target) - limit

    double* g  # by node; infinite outside a search
    double* h
    uint8_t* is_loaded  # by sector
    int32_t* loaded  # those sectors
    size_t loaded_count


cdef inline void load_sector(Domain* domain, int32_t sector) noexcept nogil:
    """Work out the heuristic of its nodes, and fetch the distances of those that are settled."""
    cdef double* g = domain.g + <size_t>sector * SECTOR_SIZE
    cdef int64_t first = first_value(domain.known, sector)
    cdef size_t i
    domain.is_loaded[sector], domain.loaded[domain.loaded_count] = True, sector
    domain.loaded_count += 1
    estimate_sector(domain.heuristic, &domain.aims, sector, domain.h + <size_t>sector * SECTOR_SIZE)
    if first >= 0:
        for i in range(SECTOR_SIZE):
            g[i] = min(g[i], distance_at(domain.known, first + i))


cdef inline double priority(Domain* domain, int32_t node, double g) noexcept nogil:
    """A node's f. Its sector is loaded if it is the first there to be reached.

    That may show that the node was settled already, with a lower g. Dijkstra then drops its entry
    as stale, or expands it again and improves nothing that it should not.
    """
    if unlikely(not domain.is_loaded[node >> SECTOR_BITS]):
        load_sector(domain, node >> SECTOR_BITS)
    return g + domain.h[node]


cdef inline int list_arcs(Domain* domain, int32_t node, Arcs* memory, Arcs* arcs) noexcept nogil:
    arcs[0] = steps_of(domain.graph, node, BACKWARDS)
    return 0


cdef inline void prefetch_arcs(const Domain* domain, int32_t node) noexcept nogil:
    cdef Arcs steps = steps_of(domain.graph, node, BACKWARDS)
    prefetch(steps.heads)
    prefetch(steps.weights)


include "../search/dijkstra.pxi"


cdef struct BackwardSearch:
    Domain domain
    Frontier frontier
    int64_t sector_count  # how many all searches have loaded: a measure of their work
    Ints still_open  # memory for `keep_results`


cdef inline int resume(BackwardSearch* search, Distances* distances, int32_t goal, int32_t target,
                       Arcs wanted, bint is_shared) except -1 nogil:
    """Search towards a target, until every `wanted` node that leads to the goal is settled.

    Unless the goal `is_shared`, this may forget distances beyond the target's.
    """
    cdef Domain* domain = &search.domain
    cdef int32_t node = first_missing(domain.graph, distances, goal, wanted)
    cdef bint has_more = True, is_resumed = distances.aims.size != 0
    cdef size_t i
    if node == NO_NODE:
        return 0
    if is_wall(domain.graph, target):
        target = node
    if not is_shared and (by_neighbours(domain.graph, distances, target)
                          < longest_distance(distances) * RESTART_PERCENT / 100):
        forget_distances(distances)
    aim_at(search, distances, goal, target)
    for i in range(wanted.size):
        node = wanted.heads[i]
        if not is_settled(distances, node) and may_lead_to(domain.graph, node, goal):
            while has_more and domain.g[node] + domain.h[node] > search.frontier.limit:
                has_more = advance(search)
    if is_resumed:
        advance_to(search, search.frontier.limit + EXTRA_STEPS * domain.graph.lightest, SIZE_MAX)
    distances.aims.weights[distances.aims.size - 1] = search.frontier.limit
    keep_results(search, search.frontier.limit)
    if not has_more and domain.graph.may_have_split:  # spare other goals the same vain search
        find_components(domain.graph)
    return 0


cdef inline int32_t first_missing(const StepGraph* graph, const Distances* distances, int32_t goal,
                                  Arcs wanted) noexcept nogil:
    """The first `wanted` node that a search might yet settle, or NO_NODE."""
    cdef size_t i
    if distances.frontier.size or distances.aims.size == 0:
        for i in range(wanted.size):
            if not is_settled(distances, wanted.heads[i]) and may_lead_to(graph, wanted.heads[i],
                                                                          goal):
                return wanted.heads[i]
    return NO_NODE


cdef inline int aim_at(BackwardSearch* search, Distances* distances, int32_t goal,
                       int32_t target) except -1 nogil:
    """Add an aim whose limit is yet to be found, and open the nodes where the last search ended."""
    cdef Arcs* aims = &distances.aims
    cdef size_t i
    if aims.size == aims.capacity:
        grow_arcs(aims, 2 * aims.size + 4)
    aims.heads[aims.size], aims.weights[aims.size] = target, 0
    begin(search, distances, Arcs(aims.heads + aims.size, aims.weights + aims.size, 1, 0))
    aims.size += 1
    if aims.size == 1:
        open_node(search, goal, 0)
    for i in range(distances.frontier.size):
        open_by_neighbours(search, distances.frontier.items[i])
    distances.frontier.size = 0
    return 0


# The parts of a search, which repairs.pxd uses too

cdef inline void begin(BackwardSearch* search, Distances* distances, Arcs aims) noexcept nogil:
    search.domain.known, search.domain.aims = distances, aims
    clear_frontier(&search.frontier)


cdef inline Tree tree_of(const BackwardSearch* search) noexcept nogil:
    return Tree(search.domain.graph.size, search.domain.g, NULL)


cdef inline double by_neighbours(const StepGraph* graph, const Distances* distances,
                                 int32_t node) noexcept nogil:
    """The cost of the cheapest way from a node whose first step is to a settled one."""
    cdef Arcs steps = steps_of(graph, node, FORWARDS)
    cdef double g = INFINITY
    cdef size_t i
    if not is_wall(graph, node):
        for i in range(steps.size):
            g = min(g, steps.weights[i] + settled_distance(distances, steps.heads[i]))
    return g


cdef inline int open_by_neighbours(BackwardSearch* search, int32_t node) except -1 nogil:
    return open_node(search, node, by_neighbours(search.domain.graph, search.domain.known, node))


cdef inline int open_node(BackwardSearch* search, int32_t node, double g) except -1 nogil:
    if g != INFINITY:
        open_source(&search.domain, tree_of(search), &search.frontier, node, g)
    return 0


cdef inline bint advance(BackwardSearch* search) except -1 nogil:
    """Settle a wave. Returns False if no node was open.

    The wave is a little wide, so that it has all the nodes whose f differs only by rounding.
    """
    return settle_next_wave(&search.domain, search.domain.graph.lightest / 4, tree_of(search),
                            &search.frontier)


cdef inline bint advance_to(BackwardSearch* search, double limit,
                            size_t max_sectors) except -1 nogil:
    """Settle all nodes whose f is within a limit. Returns False if that loads too many sectors."""
    while nearest_key(&search.frontier) <= key_of(limit):
        if search.domain.loaded_count > max_sectors:
            return False
        advance(search)
    return True


cdef inline int keep_results(BackwardSearch* search, double limit) except -1 nogil:
    """Store the distances of the nodes whose f is within a limit, and wipe the scratch."""
    cdef Domain* domain = &search.domain
    cdef Distances* distances = domain.known
    cdef Ints* frontier = &search.still_open
    cdef size_t i
    frontier.size = 0
    reserve_ints(frontier, distances.frontier.size + domain.loaded_count * SECTOR_SIZE)
    for i in range(distances.frontier.size):  # those that this search has not reached
        frontier.items[frontier.size] = distances.frontier.items[i]
        frontier.size += domain.g[distances.frontier.items[i]] == INFINITY
    add_sectors(domain, limit)
    for i in range(domain.loaded_count):
        unload_sector(domain, domain.loaded[i], limit, frontier)
    search.sector_count += domain.loaded_count
    domain.loaded_count = 0
    grow_ints(&distances.frontier, frontier.size)
    memcpy(distances.frontier.items, frontier.items, frontier.size * sizeof(int32_t))
    distances.frontier.size = frontier.size
    return 0


cdef inline int add_sectors(Domain* domain, double limit) except -1 nogil:
    """Make room for the loaded sectors that have a node whose f is within a limit."""
    cdef int32_t first = INT32_MAX, end = 0
    cdef size_t i
    for i in range(domain.loaded_count):
        first, end = min(first, domain.loaded[i]), max(end, domain.loaded[i] + 1)
    if domain.loaded_count:
        widen_directory(domain.known, first, end)
    for i in range(domain.loaded_count):
        if has_any_within(domain, domain.loaded[i], limit):
            add_sector(domain.known, domain.loaded[i])
    return make_room(domain.known, domain.graph.grain)


cdef inline bint has_any_within(const Domain* domain, size_t sector, double limit) noexcept nogil:
    cdef size_t i
    for i in range(SECTOR_SIZE):
        if domain.g[sector * SECTOR_SIZE + i] + domain.h[sector * SECTOR_SIZE + i] <= limit:
            return True
    return False


cdef inline void unload_sector(Domain* domain, size_t sector, double limit,
                               Ints* frontier) noexcept nogil:
    """Store its new distances, and add its open nodes to a list that has room."""
    cdef Distances* distances = domain.known
    cdef double* g = domain.g + sector * SECTOR_SIZE
    cdef const double* h = domain.h + sector * SECTOR_SIZE
    cdef int64_t first = first_value(distances, <int32_t>sector)
    cdef double per_grain = 1 / distances.grain  # see `Distances.values`
    cdef void* values = distances.values
    cdef size_t i, width = distances.width
    for i in range(SECTOR_SIZE):
        if g[i] + h[i] <= limit:
            set_value(values, width, first + i, <int64_t>(g[i] * per_grain) + 1)
        elif g[i] != INFINITY and (first < 0 or value_at(values, width, first + i) == 0):
            frontier.items[frontier.size] = <int32_t>(sector * SECTOR_SIZE + i)
            frontier.size += 1
    for i in range(SECTOR_SIZE):
        g[i] = INFINITY
    domain.is_loaded[sector] = False


# Its memory

cdef inline int prepare_search(BackwardSearch* search, StepGraph* graph,
                               const ConsistentHeuristic* heuristic) except -1 nogil:
    cdef Domain* domain = &search.domain
    cdef size_t node
    domain.graph, domain.heuristic = graph, heuristic
    domain.g = <double*>zeroed(graph.capacity, sizeof(double))
    domain.h = <double*>zeroed(graph.capacity, sizeof(double))
    domain.is_loaded = <uint8_t*>zeroed(graph.capacity // SECTOR_SIZE, sizeof(uint8_t))
    domain.loaded = <int32_t*>zeroed(graph.capacity // SECTOR_SIZE, sizeof(int32_t))
    for node in range(graph.capacity):
        domain.g[node] = INFINITY
    return 0


cdef inline size_t search_bytes(const BackwardSearch* search) noexcept nogil:
    return (search.domain.graph.capacity * 2 * sizeof(double)
            + search.still_open.capacity * sizeof(int32_t))


cdef inline void release_backward_search(BackwardSearch* search) noexcept nogil:
    free(search.domain.g)
    free(search.domain.h)
    free(search.domain.is_loaded)
    free(search.domain.loaded)
    free(search.still_open.items)
    release_frontier(&search.frontier)
