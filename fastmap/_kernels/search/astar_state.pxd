# The state of one A* search: what it knows of each node, its open list, and its best path so far.
# astar.pxi has the loop. A state that is all zeros is ready for `restart`.

from libc.math cimport INFINITY
from libc.stdint cimport UINT32_MAX, UINT64_MAX, int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from ..base.heap cimport Entry, Heap, clear, pop, push
from ..base.lists cimport Arcs, Ints, append, release_arcs
from ..base.runtime cimport NO_NODE, inlined, resized, unlikely, zeroed
from ..base.tolerances cimport LONG_SUM_TOLERANCE, SMALLEST_DOUBLE
from .tie_breaking cimport TieBreaking, key_beyond, key_for, stopping_key


cdef struct Visit:
    double g
    int32_t parent
    # The search's stamp if the node is open, one more if it is closed, and less if this search has
    # not reached it. So raising the search's stamp forgets all visits at once.
    uint32_t stamp


cdef struct Best:
    # The cheapest path seen so far. The two halves of a bidirectional search share one.
    double cost  # until one is found, the most that it may cost
    int32_t node  # the goal, or where the halves meet; NO_NODE until one is found
    uint64_t stopping_key  # nodes with this key or more are not worth expanding


cdef struct Search:
    Heap open_list
    Visit* visits  # by node
    size_t visit_count
    uint32_t stamp
    Arcs successors  # memory for the arcs of the node being expanded, if they are not stored

    TieBreaking ties
    double weight  # of the heuristic: 1 + slack
    Best* best
    int32_t goal  # may be NO_NODE
    const Search* opposite  # the other half of a bidirectional search, or NULL

    int64_t expanded
    int64_t relaxed  # arcs looked at
    int64_t work  # for `poll`
    int32_t closest  # the expanded node with the smallest heuristic, for a search that is stopped
    float closest_h


# How callers that serve any domain hold its A*: see `advance` in astar.pxi.
ctypedef bint (*Advance)(void* domain, Search* search, int64_t max_expanded) except -1 nogil


cdef inline int restart(Search* search, size_t node_count) except -1 nogil:
    """Forget the last search, in constant time unless the visits must grow or the stamp wraps."""
    if unlikely(node_count > search.visit_count or search.stamp >= UINT32_MAX - 3):
        free(search.visits)
        search.visits = NULL  # in case the allocation fails
        search.visit_count = search.stamp = 0
        search.visits = <Visit*>zeroed(node_count + 1, sizeof(Visit))
        search.visit_count = node_count
    search.stamp += 2
    clear(&search.open_list)
    search.goal = search.closest = NO_NODE
    search.opposite = NULL
    search.expanded = search.relaxed = 0
    search.closest_h = INFINITY
    return 0


cdef inline int grow_visits(Search* search, size_t node_count) except -1 nogil:
    """For domains that number their nodes as the search meets them: there are now this many."""
    if unlikely(node_count > search.visit_count):
        node_count += node_count // 8 + 256
        search.visits = <Visit*>resized(search.visits, node_count * sizeof(Visit))
        memset(search.visits + search.visit_count, 0,
               (node_count - search.visit_count) * sizeof(Visit))
        search.visit_count = node_count
    return 0


cdef inline void release_search(Search* search) noexcept nogil:
    free(search.open_list.tree)
    free(search.visits)
    release_arcs(&search.successors)


cdef inline bint is_reached(const Search* search, int32_t node) noexcept nogil:
    return search.visits[node].stamp >= search.stamp


cdef inline bint is_waiting(const Search* search, int32_t node) noexcept nogil:
    """Whether a node is open: reached, and not expanded since."""
    return search.visits[node].stamp == search.stamp


cdef inline bint is_closed(const Search* search, int32_t node) noexcept nogil:
    return search.visits[node].stamp > search.stamp


cdef inline bint improves(const Search* search, int32_t node, double g) noexcept nogil:
    """Whether `g` is the first or the cheapest way to a node so far."""
    return (search.visits[node].stamp < search.stamp) | (g < search.visits[node].g)


cdef inline void set_visit(Search* search, int32_t node, double g, int32_t parent) noexcept nogil:
    search.visits[node] = Visit(g, parent, search.stamp)


cdef inline void close_node(Search* search, int32_t node) noexcept nogil:
    search.visits[node].stamp += 1


cdef inline void forbid(Search* search, int32_t node) noexcept nogil:
    """Keep the search out of a node, by a visit that nothing can improve."""
    set_visit(search, node, -1, NO_NODE)


cdef inline bint is_forbidden(const Search* search, int32_t node) noexcept nogil:
    return is_reached(search, node) and search.visits[node].g < 0


cdef inline void allow(Search* search, int32_t node) noexcept nogil:
    """Undo `forbid`."""
    search.visits[node].stamp = 0


cdef inline Best nothing_found() noexcept nogil:
    return Best(INFINITY, NO_NODE, UINT64_MAX)


cdef inline void limit_cost(Search* search, double max_cost) noexcept nogil:
    """Accept no path that costs more. None may have been found yet."""
    max_cost *= 1 + LONG_SUM_TOLERANCE
    if max_cost < search.best.cost:
        search.best[0] = Best(max_cost + SMALLEST_DOUBLE, NO_NODE,
                              key_beyond(&search.ties, max_cost))


cdef inline void found_path(Search* search, int32_t node, double cost) noexcept nogil:
    """Keep a whole path through this node, if it is the cheapest so far."""
    cdef Best* best = search.best
    if cost < best.cost:
        best[0] = Best(cost, node, min(best.stopping_key, stopping_key(&search.ties, cost)))


cdef inline bint is_delayed(const Search* search, int32_t node) noexcept nogil:
    """Whether slack lets a node that is about to be reopened wait longer than usual."""
    return search.weight != 1 and is_closed(search, node)


cdef inline double f_value(const Search* search, double g, double h, bint delayed) noexcept nogil:
    # The delay keeps the cost within the slack, and avoids cascades of reopening.
    return search.weight * (g + h) if delayed else g + search.weight * h


cdef inline inlined enqueue(Search* search, int32_t node, double f, double g,
                            float h) noexcept nogil:
    """Put a node on the open list, which must have room, unless it cannot beat the best path."""
    cdef uint64_t key = key_for(&search.ties, f, g)
    if key < search.best.stopping_key:
        push(&search.open_list, key, node, h)


cdef inline int32_t peek(Search* search) noexcept nogil:
    """The node that `advance` would expand next, or NO_NODE if the search is over."""
    cdef Entry entry = pop(&search.open_list)
    while entry.key < search.best.stopping_key and not is_waiting(search, entry.node):
        entry = pop(&search.open_list)
    search.open_list.front = entry
    return entry.node if entry.key < search.best.stopping_key else NO_NODE


cdef inline int follow_parents(const Search* search, int32_t node, Ints* nodes) except -1 nogil:
    """Append the way from a node back to the start."""
    while node != NO_NODE:
        append(nodes, node)
        node = search.visits[node].parent
    return 0
