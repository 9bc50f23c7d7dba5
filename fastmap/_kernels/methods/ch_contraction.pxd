# Building a contraction hierarchy (see ch_graph.pxd).
#
# Nodes are *contracted*, or removed, in order of how little that adds to the graph. A shortcut
# replaces each path through a removed node for which a short search finds no substitute. Such a
# substitute is called a *witness*.

from libc.stdint cimport UINT64_MAX, int32_t, int64_t, uint32_t, uint64_t

from ..base.heap cimport Entry, Heap, pop, push, reserve_entries, smallest_key
from ..base.runtime cimport double_bits, poll
from ..base.tolerances cimport SHORT_SUM_TOLERANCE
from ..domains.graph_astar cimport GraphDomain, advance_on_graph, start_at_node
from ..graph.adjacency cimport AdjacencyC
from ..search.astar_state cimport Best, Search, forbid, is_reached, nothing_found, restart
from ..search.tie_breaking cimport key_beyond
from .ch_graph cimport CORE
from .ch_lists cimport Lists, Origin, degree, remove_arc, set_arc


cdef enum:
    # These caps keep the work per node constant, and so the whole build near-linear.
    MAX_DEGREE = 48
    MAX_GROWTH = 160  # shortcuts added per 100 arcs removed
    MAX_WITNESS_ARCS = 800
    # The effort allowed is spent in parts. Contraction stops after one that removes too few arcs.
    EFFORT_PARTS = 5
    MIN_PERCENT_REMOVED = 8


cdef struct PlannedShortcut:
    int32_t tail
    int32_t head
    double weight
    float length  # in original arcs


cdef struct Contraction:
    Lists lists[2]
    Lists* leaving
    Lists* entering  # the same lists if the graph is undirected
    int32_t size
    int32_t* levels
    Heap queue  # of the nodes that are left
    Search witness
    int64_t effort  # the arcs that witness searches have looked at
    int64_t max_effort  # after which all that is left joins the core
    int64_t arcs  # between the nodes that are left
    int64_t checked_effort  # those two, when contraction was last seen to pay
    int64_t checked_arcs
    PlannedShortcut planned[MAX_DEGREE * MAX_DEGREE]  # for the node that was rated last
    int planned_count


cdef inline int enqueue_all(Contraction* state) except -1 nogil:
    """Queue the nodes that are not already marked as part of the core."""
    cdef int32_t node
    reserve_entries(&state.queue, state.size)
    for node in range(state.size):
        if state.levels[node] != CORE:
            push(&state.queue, rate_node(state, node), node, 0)
        poll(&state.witness.work, 1)
    state.checked_effort, state.checked_arcs = state.effort, state.arcs
    return 0


cdef inline int32_t contract_some(Contraction* state, int32_t count) except -1 nogil:
    """Deal with up to `count` nodes, contracted or left in the core, and return how many."""
    cdef int32_t done = 0
    cdef Entry entry
    cdef uint64_t key
    cdef bint pays
    while done < count:
        entry = pop(&state.queue)
        if entry.key == UINT64_MAX:
            break
        # Keys go stale as neighbours are contracted, and are corrected only on reaching the front.
        pays = still_pays(state)
        key = rate_node(state, entry.node) if pays else core_key()
        poll(&state.witness.work, 1)
        if pays and key > entry.key and (key == core_key() or key > smallest_key(&state.queue)):
            push(&state.queue, key, entry.node, 0)
            continue
        if key == core_key():
            state.levels[entry.node] = CORE
        else:
            contract(state, entry.node)
        done += 1
    return done


cdef inline uint64_t core_key() noexcept nogil:
    """The key of a node that should not be contracted, which comes after all others."""
    return UINT64_MAX - 1


cdef inline bint still_pays(Contraction* state) noexcept nogil:
    """A search of the core takes time by its arcs, so effort pays while it removes them."""
    if state.effort - state.checked_effort > state.max_effort // EFFORT_PARTS:
        if 100 * state.arcs > (100 - MIN_PERCENT_REMOVED) * state.checked_arcs:
            state.max_effort = 0
        state.checked_effort, state.checked_arcs = state.effort, state.arcs
    return state.effort < state.max_effort


cdef inline int arcs_per_shortcut(const Contraction* state) noexcept nogil:
    return 2 if state.entering == state.leaving else 1


cdef inline uint64_t rate_node(Contraction* state, int32_t node) except 0 nogil:
    """Plan a node's shortcuts, and return its key in the queue.

    It grows with the node's level, and with how the shortcuts compare to its arcs in number and
    length.
    """
    cdef uint32_t arc, leaving = degree(state.leaving, node)
    cdef uint32_t entering = degree(state.entering, node)
    cdef double growth, length = 0, copies = arcs_per_shortcut(state)
    cdef int i
    if max(leaving, entering) > MAX_DEGREE:
        return core_key()
    state.planned_count = 0
    for arc in range(state.entering.arcs.first[node], state.entering.arcs.end[node]):
        plan_shortcuts(state, node, arc)
    growth = copies * state.planned_count / (1.0 + leaving + entering)
    if 100 * growth > MAX_GROWTH:
        return core_key()
    for i in range(state.planned_count):
        length += copies * state.planned[i].length
    length /= 1 + total_length(state.leaving, node) + total_length(state.entering, node)
    return double_bits(1 + 0.25 * state.levels[node] + growth + length)


cdef inline double total_length(const Lists* lists, int32_t node) noexcept nogil:
    cdef double length = 0
    cdef uint32_t arc
    for arc in range(lists.arcs.first[node], lists.arcs.end[node]):
        length += lists.origins[arc].length
    return length


cdef inline int plan_shortcuts(Contraction* state, int32_t node, uint32_t arc_in) except -1 nogil:
    """Plan the shortcuts that start with one arc into `node`."""
    cdef const AdjacencyC* graph = &state.leaving.arcs
    cdef GraphDomain domain = GraphDomain(graph, NULL)
    cdef Search* witness = &state.witness
    cdef int32_t tail = state.entering.arcs.heads[arc_in]
    cdef int begin = state.planned_count
    cdef double heaviest
    cdef Best limit = nothing_found()
    cdef bint over = False
    # An undirected shortcut serves both ways, so each pair of neighbours is looked at once.
    cdef uint32_t arc, first = arc_in + 1 if state.entering == state.leaving else graph.first[node]
    for arc in range(first, graph.end[node]):
        state.planned[state.planned_count] = PlannedShortcut(
            tail, graph.heads[arc], state.entering.arcs.weights[arc_in] + graph.weights[arc],
            state.entering.origins[arc_in].length + state.leaving.origins[arc].length)
        state.planned_count += 1
    restart(witness, state.size)
    witness.best = &limit
    forbid(witness, node)
    start_at_node(&domain, witness, tail)
    while True:  # most witnesses turn up early, and each narrows the search for the rest
        heaviest = drop_witnessed(state, begin)
        if over or heaviest < 0 or witness.relaxed > MAX_WITNESS_ARCS:
            state.effort += witness.relaxed
            return 0
        limit.stopping_key = key_beyond(&witness.ties, heaviest)
        over = advance_on_graph(&domain, witness, witness.expanded + witness.expanded // 2 + 1)


cdef inline double drop_witnessed(Contraction* state, int begin) noexcept nogil:
    """Drop the shortcuts from `begin` on that have a witness. Returns the heaviest left, or -1."""
    cdef const Search* witness = &state.witness
    cdef PlannedShortcut shortcut
    cdef double heaviest = -1
    cdef int i, end = state.planned_count
    state.planned_count = begin
    for i in range(begin, end):
        shortcut = state.planned[i]
        if not (is_reached(witness, shortcut.head) and
                witness.visits[shortcut.head].g * (1 - SHORT_SUM_TOLERANCE) <= shortcut.weight):
            state.planned[state.planned_count] = shortcut
            state.planned_count += 1
            heaviest = max(heaviest, shortcut.weight)
    return heaviest


cdef inline int contract(Contraction* state, int32_t node) except -1 nogil:
    """Replace a node by the shortcuts just planned for it."""
    cdef const PlannedShortcut* shortcut
    cdef int i
    state.arcs += state.planned_count * arcs_per_shortcut(state)
    state.arcs -= <int64_t>degree(state.leaving, node) + degree(state.entering, node)
    detach(state, state.leaving, state.entering, node)
    if state.entering != state.leaving:
        detach(state, state.entering, state.leaving, node)
    for i in range(state.planned_count):
        shortcut = &state.planned[i]
        set_arc(state.leaving, shortcut.tail, shortcut.head, shortcut.weight,
                Origin(node, shortcut.length))
        set_arc(state.entering, shortcut.head, shortcut.tail, shortcut.weight,
                Origin(node, shortcut.length))
    return 0


cdef inline void detach(Contraction* state, const Lists* own, Lists* theirs,
                        int32_t node) noexcept nogil:
    """Remove a node from its neighbours' lists. Its own list stays, as its part of the result."""
    cdef uint32_t arc
    cdef int32_t other
    for arc in range(own.arcs.first[node], own.arcs.end[node]):
        other = own.arcs.heads[arc]
        remove_arc(theirs, other, node)
        if state.levels[other] != CORE:
            state.levels[other] = max(state.levels[other], state.levels[node] + 1)
