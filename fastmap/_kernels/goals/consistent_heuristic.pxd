# The finder's heuristic, made *consistent* on a step graph: across any step it changes by no more
# than the step's cost. Queries can do with less, since they reopen nodes. A crowd cannot, because
# it keeps each distance as soon as a search has settled it.
#
# It has a copy of the table, with a row for each node. Rounding is allowed for by scaling it down
# until no step is too cheap for it. Where an edit makes a shortcut, values are lowered instead.

from libc.math cimport INFINITY, floor, frexp, ldexp
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t, uint32_t, uintptr_t
from libc.stdlib cimport free
from libc.string cimport memset

from ..base.lists cimport Arcs, Ints, append
from ..base.runtime cimport poll, zeroed
from ..heuristic.l1_table cimport Table, TableHeuristic, towards_row
from .network_steps cimport FORWARDS
from .step_graph cimport SECTOR_SIZE, StepGraph, direction_count, is_wall, steps_of
from .units cimport MOST_UNITS


cdef enum:
    CACHE_LINE = 64
    SCALE_BITS = 20  # with no more, its product with a 32-bit sum is exact in a double


cdef struct ConsistentHeuristic:
    Table table  # its rows are `rows`; its width is 0 if there is no heuristic
    int32_t* rows
    void* allocation  # in which they lie, aligned
    double scale  # the graph's units for each of the table's
    bint has_groups  # whether some dimensions add up
    int32_t known_count  # the nodes below this have had rows before the present edit
    uint8_t* is_queued  # by node, for `lower_rows`


cdef inline void estimate_sector(const ConsistentHeuristic* heuristic, const Arcs* aims,
                                 int32_t sector, double* h) noexcept nogil:
    """For each node x of a sector, the smallest over some aims of h(x, target) - limit.

    Going through whole sectors wastes some work, but reads the table in order.
    """
    cdef double units, limit, scale = heuristic.scale
    cdef uint32_t sums[SECTOR_SIZE]
    cdef TableHeuristic towards
    cdef size_t aim, i
    memset(sums, 0, sizeof(sums))
    for aim in range(aims.size):
        if heuristic.table.width:
            towards_row(&heuristic.table, aims.heads[aim], &towards)
            heuristic.table.kernels.largest_sums(&towards.sums, sector * SECTOR_SIZE, SECTOR_SIZE,
                                                 sums)
        limit = aims.weights[aim]
        for i in range(SECTOR_SIZE):
            units = <int64_t>min(sums[i] * scale, MOST_UNITS) - limit
            h[i] = min(h[i], units) if aim else units


cdef inline int32_t* row_of(const ConsistentHeuristic* heuristic, size_t node) noexcept nogil:
    return heuristic.rows + heuristic.table.width * node


cdef inline int allocate_rows(ConsistentHeuristic* heuristic,
                              const StepGraph* graph) except -1 nogil:
    """For a `table` that has just been read. All values start too high for any neighbour."""
    cdef size_t i, count = graph.capacity * heuristic.table.width
    heuristic.allocation = zeroed(count + CACHE_LINE, sizeof(int32_t))
    heuristic.rows = <int32_t*>((<uintptr_t>heuristic.allocation | (CACHE_LINE - 1)) + 1)
    heuristic.is_queued = <uint8_t*>zeroed(graph.capacity, sizeof(uint8_t))
    for i in range(count):
        heuristic.rows[i] = INT32_MAX
    return 0


cdef inline int make_consistent(ConsistentHeuristic* heuristic, StepGraph* graph) except -1 nogil:
    """Finish one whose `rows` have been filled in."""
    cdef double full = shortened(heuristic.table.unit * graph.units_per_cost)
    cdef Ints nodes = Ints(NULL, 0, 0)
    cdef int32_t node
    heuristic.table.rows = heuristic.rows
    heuristic.known_count = graph.size
    if not 0 < full < INFINITY:  # there is no table, or it has nothing to do with these costs
        heuristic.table.width = 0
        return 0
    heuristic.has_groups, heuristic.scale = heuristic.table.groups[0] != 0, full
    try:
        for node in range(graph.size):
            append(&nodes, node)
        heuristic.scale = largest_scale(heuristic, graph, &nodes)
        if heuristic.scale < 0.9 * full:  # a few steps would weaken it everywhere
            heuristic.scale = full
            split_groups(heuristic)
            lower_rows(heuristic, graph, &nodes)
    finally:
        free(nodes.items)
    return 0


cdef inline bint restore_consistency(ConsistentHeuristic* heuristic, StepGraph* graph,
                                     const Ints* changed) except -1 nogil:
    """After an edit. Returns whether estimates have changed for any but new nodes."""
    if heuristic.table.width == 0:
        return False
    cdef bint has_changed = lower_rows(heuristic, graph, changed)
    heuristic.known_count = graph.size
    if heuristic.has_groups and (has_changed
                                 or largest_scale(heuristic, graph, changed) < heuristic.scale):
        split_groups(heuristic)
        return True
    return has_changed


cdef inline void split_groups(ConsistentHeuristic* heuristic) noexcept nogil:
    """Let each dimension count by itself, since lowering them can spoil their sums."""
    heuristic.table.joins, heuristic.has_groups = heuristic.table.zeros, False


cdef inline double shortened(double scale) noexcept nogil:
    """Rounded down to SCALE_BITS significant bits."""
    cdef int exponent
    cdef double fraction = frexp(scale, &exponent)
    return ldexp(floor(ldexp(fraction, SCALE_BITS)), exponent - SCALE_BITS)


cdef inline double largest_scale(const ConsistentHeuristic* heuristic, StepGraph* graph,
                                 const Ints* nodes) except -1 nogil:
    """The largest, up to the present one, that is consistent on the steps from some nodes."""
    cdef double scale = heuristic.scale
    cdef TableHeuristic towards
    cdef uint32_t gap
    cdef Arcs steps
    cdef size_t i, j
    for i in range(nodes.size):
        if is_wall(graph, nodes.items[i]):
            continue
        towards_row(&heuristic.table, nodes.items[i], &towards)
        steps = steps_of(graph, nodes.items[i], FORWARDS)
        for j in range(steps.size):
            gap = towards.largest_sum(&towards.sums, steps.heads[j])
            if gap * scale > steps.weights[j]:
                scale = shortened(<double>steps.weights[j] / gap)
        poll(&graph.work, steps.size + 1)
    return scale


cdef inline bint lower_rows(ConsistentHeuristic* heuristic, StepGraph* graph,
                            const Ints* nodes) except -1 nogil:
    """Lower values, from some nodes outwards, until none exceeds a neighbour's by over a step.

    Returns whether that changed the row of any node but new ones.
    """
    cdef Ints queue = Ints(NULL, 0, 0), following = Ints(NULL, 0, 0)
    cdef bint has_changed = False
    cdef size_t i
    try:
        for i in range(nodes.size):
            enqueue(heuristic, &following, nodes.items[i])
        while following.size:
            queue, following = following, queue
            following.size = 0
            for i in range(queue.size):
                heuristic.is_queued[queue.items[i]] = False
                if not is_wall(graph, queue.items[i]):
                    has_changed |= lower_neighbours(heuristic, graph, queue.items[i], &following)
    finally:
        free(queue.items)
        free(following.items)
    return has_changed


cdef inline int enqueue(ConsistentHeuristic* heuristic, Ints* queue, int32_t node) except -1 nogil:
    if not heuristic.is_queued[node]:
        heuristic.is_queued[node] = True
        append(queue, node)
    return 0


cdef inline bint lower_neighbours(ConsistentHeuristic* heuristic, StepGraph* graph, int32_t node,
                                  Ints* queue) except -1 nogil:
    """One node's part in `lower_rows`."""
    cdef bint has_changed = False
    cdef int32_t neighbour
    cdef double allowed
    cdef int direction
    cdef Arcs steps
    cdef size_t i
    for direction in range(direction_count(graph)):
        steps = steps_of(graph, node, direction)
        for i in range(steps.size):
            neighbour = steps.heads[i]
            allowed = min(steps.weights[i] / heuristic.scale, <double>INT32_MAX)
            if lower_row(row_of(heuristic, neighbour), row_of(heuristic, node), <uint32_t>allowed,
                         heuristic.table.width):
                enqueue(heuristic, queue, neighbour)
                has_changed |= neighbour < heuristic.known_count
        poll(&graph.work, 4 * steps.size + 1)
    return has_changed


cdef inline bint lower_row(int32_t* row, const int32_t* other, uint32_t allowed,
                           size_t width) noexcept nogil:
    """Let no value exceed the other row's by more than is `allowed`. Returns whether one did."""
    cdef uint32_t lowered, differences = 0
    cdef size_t i
    for i in range(width):
        lowered = min(<uint32_t>row[i], <uint32_t>other[i] + allowed)
        differences |= lowered ^ <uint32_t>row[i]
        row[i] = <int32_t>lowered
    return differences != 0


cdef inline size_t heuristic_bytes(const ConsistentHeuristic* heuristic,
                                   const StepGraph* graph) noexcept nogil:
    return graph.capacity * (heuristic.table.width * sizeof(int32_t) + sizeof(uint8_t))


cdef inline void release_heuristic(ConsistentHeuristic* heuristic) noexcept nogil:
    free(heuristic.allocation)
    free(heuristic.is_queued)
