# The A* loop. Plain searches, subgoal graphs, both halves of a hierarchy query and the witness
# searches of contraction all run it. It keeps the cheapest way to the goal seen so far, stops
# when nothing open could beat that, and can be resumed.

from libc.math cimport INFINITY
from libc.stdint cimport UINT32_MAX, UINT64_MAX, int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free

from .bound cimport BATCH, BoundC, estimate
from .domain cimport Domain, Successors, list_successors, prefetch_successors
from .heap cimport Entry, Heap, clear, pop, push, reserve
from .order cimport Order, key_for, stopping_key, with_noise
from .runtime cimport NO_NODE, out_of_memory, poll


cdef struct Visit:
    double g
    int32_t parent
    uint32_t stamp  # the search's stamp if open, one more if closed, less if never reached


cdef struct Best:
    double cost
    int32_t node  # the goal, or where the two halves of the path meet
    uint64_t stop  # keys from here up are not worth expanding


cdef struct Search:
    Heap heap
    Visit* visits
    size_t size
    uint32_t stamp
    int64_t work

    Order order
    BoundC bound
    double weight  # 1 + slack
    Best* best
    int32_t goal
    Search* opposite  # if set, every node that it has labelled leads to the goal

    int64_t expanded
    int64_t relaxed  # arcs looked at
    int32_t closest  # the expanded node with the smallest bound
    float closest_bound


cdef inline Best nothing_found() noexcept nogil:
    return Best(INFINITY, NO_NODE, UINT64_MAX)


cdef inline int restart(Search* search, size_t size) except -1 nogil:
    """Forget the last search, in constant time unless the visits must grow or the stamp wraps."""
    if size > search.size or search.stamp >= UINT32_MAX - 3:
        free(search.visits)
        search.size = search.stamp = 0
        search.visits = <Visit*>calloc(size + 1, sizeof(Visit))
        if search.visits == NULL:
            out_of_memory()
        search.size = size
    search.stamp += 2
    clear(&search.heap)
    search.goal = search.closest = NO_NODE
    search.opposite = NULL
    search.expanded = search.relaxed = 0
    search.closest_bound = INFINITY
    return 0


cdef inline void release(Search* search) noexcept nogil:
    free(search.heap.tree)
    free(search.visits)


cdef inline bint is_reached(const Search* search, int32_t node) noexcept nogil:
    return search.visits[node].stamp >= search.stamp


cdef inline void set_visit(Search* search, int32_t node, double g, int32_t parent) noexcept nogil:
    search.visits[node] = Visit(g, parent, search.stamp)


cdef inline void forbid(Search* search, int32_t node) noexcept nogil:
    """Keep the search out of a node, by a visit that nothing can improve."""
    set_visit(search, node, -1, NO_NODE)


cdef inline void offer(Search* search, int32_t node, double cost) noexcept nogil:
    if cost < search.best.cost:
        search.best[0] = Best(cost, node, stopping_key(&search.order, cost))


cdef inline void open_nodes(Domain* domain, Search* search, int32_t parent, double g,
                            const int32_t* nodes, const double* weights,
                            size_t count) noexcept nogil:
    """Visit and queue at most BATCH nodes, for which the heap has room."""
    cdef double bounds[BATCH]
    # Local copies stay in registers, where stores to visits and the heap cannot touch them.
    cdef Order order = search.order
    cdef Heap heap = search.heap
    cdef Visit* visits = search.visits
    cdef uint32_t stamp = search.stamp
    cdef double cost, f, weight = search.weight
    cdef int32_t node, goal = search.goal
    cdef uint64_t key
    cdef size_t i
    estimate(&search.bound, nodes, count, bounds)
    for i in range(count):
        node, cost = nodes[i], g + weights[i]
        f = cost + weight * bounds[i]
        if weight != 1 and visits[node].stamp > stamp:
            # Slack lets a reopened node wait this long, which avoids cascades of reopening.
            f = weight * (cost + bounds[i])
        visits[node] = Visit(cost, parent, stamp)
        if node == goal:
            offer(search, node, cost)
            continue
        if search.opposite != NULL and is_reached(search.opposite, node):
            offer(search, node, cost + search.opposite.visits[node].g)
        key = key_for(&order, f, cost)
        if key < search.best.stop:
            push(&heap, key, node, <float>bounds[i])
    search.heap = heap
    if heap.waiting.key != UINT64_MAX:
        prefetch_successors(domain, heap.waiting.node)


cdef inline int relax(Domain* domain, Search* search, int32_t parent, double g,
                      const int32_t* heads, const double* weights, size_t count) except -1 nogil:
    """Open the heads that these arcs improve. With no parent, this seeds a search."""
    cdef int32_t improved[BATCH]
    cdef double their_weights[BATCH]
    cdef const Visit* visits = search.visits
    cdef uint32_t stamp = search.stamp
    cdef double threshold = with_noise(&search.order, g)
    cdef size_t i, found, done = 0
    reserve(&search.heap, count)
    search.relaxed += count
    while done < count:
        found = 0
        # Every arc is written and only the improving ones counted, which needs no branch.
        for i in range(done, min(done + BATCH, count)):
            improved[found], their_weights[found] = heads[i], weights[i]
            found += ((visits[heads[i]].stamp < stamp)
                      | (threshold + weights[i] < visits[heads[i]].g))
        done += BATCH
        open_nodes(domain, search, parent, g, improved, their_weights, found)
    return 0


cdef inline bint advance(Domain* domain, Search* search, int64_t budget) except -1 nogil:
    """Expand up to `budget` nodes. Returns whether the search is over."""
    cdef Successors out
    cdef Entry entry
    cdef Visit* visit
    while budget > 0:
        entry = pop(&search.heap)
        if entry.key >= search.best.stop:
            return True
        if search.heap.size:
            prefetch_successors(domain, search.heap.tree[1].node)
        visit = &search.visits[entry.node]
        if visit.stamp != search.stamp:
            continue
        visit.stamp += 1
        budget -= 1
        search.expanded += 1
        if entry.bound <= search.closest_bound:
            search.closest, search.closest_bound = entry.node, entry.bound
        list_successors(domain, entry.node, &out)
        relax(domain, search, entry.node, visit.g, out.heads, out.weights, out.count)
        poll(&search.work, out.count + 1)
    return False
