# A* by jumps: jump point search. jps/successors.pxd has its graph.
#
# Nearly every jump leads somewhere new, and most lead where the heuristic shows that the search
# will never go. Those nodes wait in a deferred list (see search/deferred_list.pxd), and their
# octile distance is worked out only if they leave it.

from libc.stdint cimport UINT64_MAX, int32_t, int64_t, uint32_t

from ..base.heap cimport Entry, is_empty, reserve_entries
from ..base.lists cimport Arcs
from ..base.runtime cimport NO_NODE, bits_double, inlined, prefetch
from ..grid.gridmap cimport bit_of
from ..heuristic.grid_heuristic cimport GridHeuristic, row_estimate
from ..heuristic.l1_table cimport has_table, prefetch_row, table_estimate
from ..heuristic.octile cimport octile_estimate
from ..jps.jump_table cimport JumpTableC
from ..jps.subgoal_graph cimport subgoal_cell
from ..jps.successors cimport JumpGraph, jump_node_count, list_successors, locate
from ..search.astar_state cimport (
    Search, Visit, enqueue, f_value, found_path, grow_visits, is_delayed, is_waiting, set_visit,
)
from ..search.deferred_list cimport (
    DeferredList, adapt_increment, clear_deferred, defer, raise_limit, reserve_deferred, smallest_f,
)
from ..search.tie_breaking cimport key_beyond, with_tolerance


cdef enum:
    CACHED_NODES = 2048  # the data of up to this many stays in the processor's cache


cdef struct JumpDomain:
    JumpGraph graph
    GridHeuristic heuristic
    int32_t numbered_rows  # nodes below this are the numbers of their rows in the heuristic's table
    DeferredList* deferred


ctypedef JumpDomain Domain


cdef inline void begin_jumps(Domain* domain, bint rows_are_subgoals) noexcept nogil:
    """Once the heuristic is set."""
    clear_deferred(domain.deferred)
    domain.numbered_rows = 0
    if rows_are_subgoals and has_table(&domain.heuristic.table):
        domain.numbered_rows = domain.graph.subgoal_count


cdef inline double estimate_at(const Domain* domain, int32_t node, bint may_derive) noexcept nogil:
    cdef int32_t cell[3]
    cdef double by_row
    cell[2] = 0
    locate(&domain.graph, node, cell)
    if node < domain.numbered_rows:
        by_row = table_estimate(&domain.heuristic.table, node)
    else:
        by_row = row_estimate(&domain.heuristic, cell, bit_of(domain.graph.grid, cell), may_derive)
    return max(octile_estimate(&domain.heuristic.octile, cell), by_row)


cdef inline double heuristic_at(const Domain* domain, int32_t node) noexcept nogil:
    return estimate_at(domain, node, True)


cdef inline double octile_at(const Domain* domain, int32_t node) noexcept nogil:
    cdef int32_t cell[3]
    cell[2] = 0
    locate(&domain.graph, node, cell)
    return octile_estimate(&domain.heuristic.octile, cell)


cdef inline void prefetch_expansion(const Domain* domain, const Search* search,
                                    int32_t node) noexcept nogil:
    cdef const JumpTableC* table = domain.graph.table
    cdef size_t begin
    if node < domain.graph.subgoal_count and table != NULL:
        begin = table.lists.first[8 * <size_t>node]
        prefetch(table.lists.heads + begin)
        prefetch(table.lists.weights + begin)
        prefetch(table.lists.weights + begin + 8)


cdef inline int64_t expand(Domain* domain, Search* search, int32_t node, float h) except -1 nogil:
    cdef Visit visit = search.visits[node]
    cdef Arcs jumps
    cdef int32_t work = list_successors(&domain.graph, node, visit.parent, h, &search.successors,
                                        &jumps)
    relax_jumps(domain, search, node, visit.g, &jumps, True)
    return work + jumps.size


include "../search/astar.pxi"


cdef inline bint advance_by_jumps(void* domain, Search* search,
                                  int64_t max_expanded) except -1 nogil:
    """`advance`, which goes on with deferred nodes whenever the open list runs empty."""
    while advance(domain, search, max_expanded):
        if not (is_empty(&search.open_list) and refill(<Domain*>domain, search)):
            return True
    return False


cdef inline int start_jumps_at(Domain* domain, Search* search, int32_t node,
                               bint may_derive) except -1 nogil:
    """`add_start`. A start that is sure to be expanded is not worth deriving a row for."""
    cdef double no_cost = 0
    cdef Arcs arc = Arcs(&node, &no_cost, 1, 0)
    return relax_jumps(domain, search, NO_NODE, 0, &arc, may_derive)


cdef inline int relax_jumps(Domain* domain, Search* search, int32_t parent, double g,
                            const Arcs* jumps, bint may_derive) except -1 nogil:
    """`relax`, with the deferred list."""
    cdef const int32_t* heads = jumps.heads
    cdef const double* weights = jumps.weights
    cdef size_t i, count = jumps.size
    reserve_entries(&search.open_list, count)
    reserve_deferred(domain.deferred, count)
    grow_visits(search, jump_node_count(&domain.graph))
    search.relaxed += count
    if search.visit_count > CACHED_NODES:
        for i in range(count):
            prefetch_node(domain, search, heads[i])
    # Local copies stay in registers, where stores to the visits and the lists cannot touch them.
    cdef DeferredList* deferred = domain.deferred
    cdef Visit* visits = search.visits
    cdef uint32_t stamp = search.stamp
    cdef double h, cost, threshold = with_tolerance(&search.ties, g)
    cdef int32_t node, quick_nodes = domain.numbered_rows if search.weight == 1 else 0
    for i in range(count):
        node, cost = heads[i], g + weights[i]
        if visits[node].stamp >= stamp and threshold + weights[i] >= visits[node].g:
            continue
        if node >= quick_nodes or node == search.goal:
            open_jump_point(domain, search, node, parent, cost, may_derive)
            continue
        h = table_estimate(&domain.heuristic.table, node)
        visits[node] = Visit(cost, parent, stamp)
        if cost + h > deferred.f_limit:
            defer(deferred, node, cost + h, h)
        else:
            prefetch_expansion(domain, search, node)
            h = max(h, octile_at(domain, node))
            enqueue_or_defer(deferred, search, node, cost + h, cost, h)
    if search.open_list.front.key != UINT64_MAX:  # that node is likely to be next
        prefetch_expansion(domain, search, search.open_list.front.node)
    return 0


cdef inline inlined open_jump_point(Domain* domain, Search* search, int32_t node, int32_t parent,
                                    double g, bint may_derive) noexcept nogil:
    """`open_node`, with the deferred list."""
    cdef bint delayed = is_delayed(search, node)
    cdef double h
    set_visit(search, node, g, parent)
    if node == search.goal:
        found_path(search, node, g)
    else:
        h = estimate_at(domain, node, may_derive)
        enqueue_or_defer(domain.deferred, search, node, f_value(search, g, h, delayed), g, h)


cdef inline inlined enqueue_or_defer(DeferredList* deferred, Search* search, int32_t node, double f,
                                     double g, double h) noexcept nogil:
    if f > deferred.f_limit:
        defer(deferred, node, f, h)
    else:
        enqueue(search, node, f, g, <float>h)


cdef inline void prefetch_node(const Domain* domain, const Search* search,
                               int32_t node) noexcept nogil:
    """Start to load what opening a node will read."""
    prefetch(search.visits + node)
    if node < domain.numbered_rows and domain.graph.table != NULL:
        prefetch_row(&domain.heuristic.table, node)
        prefetch(subgoal_cell(domain.graph.subgoals, node))
        prefetch(domain.graph.table.lists.first + 8 * <size_t>node)


cdef inline bint refill(Domain* domain, Search* search) except -1 nogil:
    """Move the nearest deferred nodes to the open list. False if none could beat the best path."""
    cdef DeferredList* deferred = domain.deferred
    cdef size_t i, old_size = deferred.size
    cdef double f, g, octile
    cdef Entry entry
    if old_size == 0:
        return False
    f = smallest_f(deferred)
    if key_beyond(&search.ties, f) > search.best.stopping_key:
        return False
    cdef size_t removed = raise_limit(deferred, f)
    reserve_entries(&search.open_list, removed)
    for i in range(old_size, old_size + removed):
        entry = deferred.entries[i]
        if not is_waiting(search, entry.node):
            continue
        g, octile = search.visits[entry.node].g, octile_at(domain, entry.node)
        f = max(bits_double(entry.key), g + search.weight * octile)
        if f > deferred.f_limit:
            defer(deferred, entry.node, f, entry.h)
        else:
            enqueue(search, entry.node, f, g, max(<float>octile, entry.h))
    adapt_increment(deferred, old_size)
    return True
