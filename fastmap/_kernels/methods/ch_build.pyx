"""The boundary for building a contraction hierarchy. ch_contraction.pxd does the work."""

from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.stdlib cimport free

from ..base.arrays cimport FLOAT64, INT32, doubles, empty, int32s
from ..base.heap cimport clear
from ..base.runtime cimport zeroed
from ..graph.adjacency cimport Adjacency
from ..search.astar_state cimport release_search
from ..search.tie_breaking cimport tie_breaking_for
from .ch_contraction cimport Contraction, contract_some, enqueue_all
from .ch_graph cimport CORE
from .ch_lists cimport Lists, copy_graph, degree, release_lists


cdef enum:
    NODES_PER_REPORT = 4096


def contract_graph(Adjacency graph not None, Adjacency reverse not None, levels, int64_t max_effort,
                   int32_t core_size, report):
    """Contract the nodes whose level is not CORE_LEVEL, and set their levels.

    Returns the arcs leaving and the arcs entering each node when it was removed. An undirected
    graph is its own `reverse`. `report` is called with the number of nodes newly dealt with.
    It stops once it has looked at `max_effort` arcs, has ceased to pay or has `core_size` left.
    """
    if reverse.size != graph.size:
        raise ValueError("the reverse graph differs in size")
    cdef int32_t* level_of = int32s(levels, graph.size)
    cdef double lightest = graph.lightest_positive()
    cdef int32_t done = 1, left = (levels != CORE).sum() - core_size
    cdef Contraction* state = <Contraction*>zeroed(1, sizeof(Contraction))
    try:
        state.size, state.levels = graph.size, level_of
        state.max_effort, state.arcs = max_effort, graph.arc_count
        state.witness.ties, state.witness.weight = tie_breaking_for(0, False, lightest), 1
        clear(&state.queue)
        state.leaving = state.entering = &state.lists[0]
        copy_graph(state.leaving, &graph.c, graph.size)
        if reverse is not graph:
            state.entering = &state.lists[1]
            copy_graph(state.entering, &reverse.c, graph.size)
        with nogil:
            enqueue_all(state)
        while done:
            if left <= 0:  # the rest join the core
                state.max_effort, left = 0, graph.size
            with nogil:
                done = contract_some(state, min(left, NODES_PER_REPORT))
            left -= done
            report(done)
        return export(state.leaving, graph.size), export(state.entering, graph.size)
    finally:
        release_lists(&state.lists[0])
        release_lists(&state.lists[1])
        release_search(&state.witness)
        free(state.queue.tree)
        free(state)


cdef tuple export(const Lists* lists, int32_t size):
    """The lists as arrays of tails, heads, weights and skipped nodes."""
    cdef int64_t count = 0, i = 0
    cdef int32_t node
    cdef uint32_t arc
    for node in range(size):
        count += degree(lists, node)
    arrays = empty(count, INT32), empty(count, INT32), empty(count, FLOAT64), empty(count, INT32)
    cdef int32_t* tails = int32s(arrays[0], count)
    cdef int32_t* heads = int32s(arrays[1], count)
    cdef double* weights = doubles(arrays[2], count)
    cdef int32_t* via = int32s(arrays[3], count)
    for node in range(size):
        for arc in range(lists.arcs.first[node], lists.arcs.end[node]):
            tails[i], heads[i] = node, lists.arcs.heads[arc]
            weights[i], via[i] = lists.arcs.weights[arc], lists.origins[arc].via
            i += 1
    return arrays
