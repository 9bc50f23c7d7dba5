# Dijkstra's algorithm, from some sources to every node. Embeddings and flow fields run it. Crowds
# run it a wave at a time, and stop early.
#
# It settles nodes in *waves*. An open node that is within the lightest weight of the nearest one
# cannot be improved, so all such nodes are settled together, in any order. Only nodes that are due
# later than the next two waves enter the heap. On a grid of one cost that is none. Where weights
# can be zero, as in FastMap's residual graph, a wave spreads to all that it reaches at no cost.
#
# This file is a template. A kind of space gets its own compiled Dijkstra by including the file
# after it has defined these names. graph/graph_trees.pxd is an example.
#
#   Domain                                 the struct that its functions take
#   list_arcs(domain, node, memory, arcs)  point `arcs` at a node's arcs, which may go in `memory`
#   prefetch_arcs(domain, node)            start to load what `list_arcs` will read for a node
#   priority(domain, node, distance)       the distance, by which nodes are settled. A crowd adds a
#                                          consistent heuristic to it, which makes this search A*
#
# A wave may be made wider than the lightest weight. A node that is improved within it is then
# settled again, so all are still right at its end.

from libc.math cimport INFINITY
from libc.stdint cimport UINT64_MAX, int32_t, int64_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memset

from ..base.heap cimport Entry, Heap, clear, pop, push, reserve_entries, smallest_key
from ..base.lists cimport Arcs, Ints, append, release_arcs, reserve_ints
from ..base.runtime cimport NO_NODE, bits_double, double_bits, poll, prefetch, resized
from ..search.network cimport Sources, Tree


cdef struct Frontier:
    # The open nodes. Entries are keyed by priority, and are stale once that has been improved.
    Ints wave  # those being settled
    Entry* recent  # those that are not in the heap yet, and may be due before they need be
    size_t recent_count
    size_t recent_capacity
    Heap heap
    double limit  # all nodes up to this priority are settled
    Arcs memory  # for `list_arcs`
    int64_t work  # for `poll`


cdef inline int dijkstra(Domain* domain, double lightest, const Sources* sources,
                         Tree tree) except -1 nogil:
    """Fill a tree with each node's distance from the nearest source.

    No arc may weigh less than `lightest`.
    """
    cdef Frontier frontier
    cdef size_t node
    memset(&frontier, 0, sizeof(Frontier))
    clear_frontier(&frontier)
    try:
        open_sources(domain, sources, tree, &frontier)
        while settle_next_wave(domain, lightest, tree, &frontier):
            pass
    finally:
        release_frontier(&frontier)
    cdef double ceiling = sources.ceiling
    if ceiling != INFINITY:
        for node in range(<size_t>tree.size):
            if tree.distances[node] == ceiling:
                tree.distances[node] = INFINITY
    return 0


cdef inline void clear_frontier(Frontier* frontier) noexcept nogil:
    """Empty it. A new one, which is all zeros, needs this too."""
    clear(&frontier.heap)
    frontier.recent_count, frontier.limit = 0, -INFINITY


cdef inline void release_frontier(Frontier* frontier) noexcept nogil:
    free(frontier.wave.items)
    free(frontier.recent)
    free(frontier.heap.tree)
    release_arcs(&frontier.memory)


cdef inline int open_sources(Domain* domain, const Sources* sources, Tree tree,
                             Frontier* frontier) except -1 nogil:
    """Start every node at the ceiling, which only a shorter way improves, and open the sources."""
    cdef double value, ceiling = sources.ceiling
    cdef size_t i
    for i in range(<size_t>tree.size):
        tree.distances[i] = ceiling
    if tree.parents != NULL:
        for i in range(<size_t>tree.size):
            tree.parents[i] = NO_NODE
    for i in range(sources.count):
        value = 0 if sources.values == NULL else sources.values[i] + 0.0  # turns -0.0 into 0.0
        open_source(domain, tree, frontier, sources.nodes[i], value)
    return 0


cdef inline int open_source(Domain* domain, Tree tree, Frontier* frontier, int32_t node,
                            double distance) except -1 nogil:
    if distance < tree.distances[node]:
        tree.distances[node] = distance
        reserve_entries(&frontier.heap, 1)
        push(&frontier.heap, key_of(priority(domain, node, distance)), node, 0)
    return 0


cdef inline bint settle_next_wave(Domain* domain, double lightest, Tree tree,
                                  Frontier* frontier) except -1 nogil:
    """Returns False if no node was open."""
    cdef uint64_t key = nearest_key(frontier)
    if key == UINT64_MAX:
        return False
    cdef double limit = distance_of(key) + lightest
    gather_wave(domain, tree, frontier, limit, limit + lightest)
    if frontier.heap.size:
        prefetch(tree.distances + frontier.heap.tree[1].node)
        prefetch_arcs(domain, frontier.heap.tree[1].node)
    settle_wave(domain, tree, frontier, limit)
    frontier.limit = limit
    return True


cdef inline int settle_wave(Domain* domain, Tree tree, Frontier* frontier,
                            double limit) except -1 nogil:
    """Relax the arcs of the wave's nodes. Heads that come within `limit` join the wave."""
    cdef double* distances = tree.distances
    cdef Ints* wave = &frontier.wave
    cdef size_t i, done = 0, in_wave = wave.size, recent = frontier.recent_count
    cdef double here, there
    cdef int32_t node, head
    cdef Arcs arcs
    while done < in_wave:
        node = wave.items[done]
        done += 1
        here = distances[node]
        list_arcs(domain, node, &frontier.memory, &arcs)
        if in_wave + arcs.size >= wave.capacity:
            wave.size = in_wave
            reserve_ints(wave, arcs.size)
        if recent + arcs.size > frontier.recent_capacity:
            frontier.recent = <Entry*>resized(frontier.recent,
                                              2 * (recent + arcs.size) * sizeof(Entry))
            frontier.recent_capacity = 2 * (recent + arcs.size)
        for i in range(arcs.size):
            head, there = arcs.heads[i], here + arcs.weights[i]
            if there < distances[head]:
                distances[head] = there
                if tree.parents != NULL:
                    tree.parents[head] = node
                prefetch_arcs(domain, head)
                there = priority(domain, head, there)
                # Written to both lists and counted in one, which saves an unpredictable branch.
                wave.items[in_wave] = frontier.recent[recent].node = head
                frontier.recent[recent].key = key_of(there)
                in_wave += there <= limit
                recent += there > limit
        poll(&frontier.work, arcs.size + 1)
    wave.size, frontier.recent_count = 0, recent
    return 0


cdef inline uint64_t nearest_key(Frontier* frontier) noexcept nogil:
    cdef uint64_t key = smallest_key(&frontier.heap)
    cdef size_t i
    for i in range(frontier.recent_count):
        key = min(key, frontier.recent[i].key)
    return key


cdef inline int gather_wave(Domain* domain, Tree tree, Frontier* frontier, double limit,
                            double next_limit) except -1 nogil:
    """Move the open nodes up to `limit` into the wave, and those past `next_limit` to the heap."""
    cdef Heap* heap = &frontier.heap
    cdef Entry entry
    cdef size_t i, kept = 0
    reserve_entries(heap, frontier.recent_count)
    for i in range(frontier.recent_count):
        entry = frontier.recent[i]
        if is_stale(domain, tree, entry):
            continue
        if entry.key <= key_of(limit):
            append(&frontier.wave, entry.node)
        elif entry.key <= key_of(next_limit):
            frontier.recent[kept] = entry
            kept += 1
        else:
            push(heap, entry.key, entry.node, 0)
    frontier.recent_count = kept
    while smallest_key(heap) <= key_of(limit):
        entry = pop(heap)
        if not is_stale(domain, tree, entry):
            append(&frontier.wave, entry.node)
    return 0


cdef inline bint is_stale(Domain* domain, Tree tree, Entry entry) noexcept nogil:
    return entry.key != key_of(priority(domain, entry.node, tree.distances[entry.node]))


cdef inline uint64_t key_of(double distance) noexcept nogil:
    """Sorts as the distances do: a negative one has all its bits flipped, any other its sign."""
    cdef uint64_t bits = double_bits(distance)
    return bits ^ (<uint64_t>(<int64_t>bits >> 63) | (<uint64_t>1 << 63))


cdef inline double distance_of(uint64_t key) noexcept nogil:
    return bits_double(key ^ (<uint64_t>(<int64_t>~key >> 63) | (<uint64_t>1 << 63)))
