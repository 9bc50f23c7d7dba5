# The finder's heuristic, made *consistent* on a step graph: across any step it changes by no more
# than the step's cost. Queries can do with less, since they reopen nodes. A crowd cannot, because
# it keeps each distance as soon as a search has settled it.
#
# It has a copy of the table, with a row for each node. Rounding is allowed for by scaling it down
# until no step is too cheap for it. Where an edit makes a shortcut, values are lowered instead.

from libc.math cimport INFINITY, floor, frexp, ldexp
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint32_t, uint8_t, uintptr_t
from libc.stdlib cimport free
from libc.string cimport memset

from ..base.lists cimport Arcs, Ints, append
from ..base.runtime cimport poll, zeroed
from ..goals.step_graph cimport PATCH_SIZE, StepGraph, direction_count, is_wall, steps_of
from ..goals.units cimport MOST_UNITS
from ..heuristic.l1_table cimport Table, TableHeuristic, towards_row


cdef enum:
    CACHE_LINE = 64
    SCALE_BITS = 20  # with no more, its product with a 32-bit sum is exact in a double


cdef struct Guidance:
    Table table  # its rows are `rows`; its width is 0 if there is no heuristic
    int32_t* rows
    void* allocation  # in which they lie, aligned
    double scale  # the graph's units for each of the table's
    bint has_groups  # whether some dimensions add up
    int32_t known_count  # the nodes below this have had rows before the present edit
    uint8_t* is_queued  # by node, for `lower_rows`


cdef inline void estimate_patch(const Guidance* guidance, const Arcs* aims, int32_t patch,
                                double* h) noexcept nogil:
    """For each node x of a patch, the smallest over some aims of h(x, target) - limit.

    Going through whole patches wastes some work, but reads the table in order.
    """
    cdef double units, limit, scale = guidance.scale
    cdef uint32_t sums[PATCH_SIZE]
    cdef TableHeuristic towards
    cdef size_t aim, i
    memset(sums, 0, sizeof(sums))
    for aim in range(aims.size):
        if guidance.table.width:
            towards_row(&guidance.table, aims.heads[aim], &towards)
            guidance.table.kernels.largest_sums(&towards.sums, patch * PATCH_SIZE, PATCH_SIZE, sums)
        limit = aims.weights[aim]
        for i in range(PATCH_SIZE):
            units = <int64_t>min(sums[i] * scale, MOST_UNITS) - limit
            h[i] = min(h[i], units) if aim else units


cdef inline int32_t* row_of(const Guidance* guidance, size_t node) noexcept nogil:
    return guidance.rows + guidance.table.width * node


cdef inline int allocate_rows(Guidance* guidance, const StepGraph* graph) except -1 nogil:
    """For a `table` that has just been read. All values start too high for any neighbour."""
    cdef size_t i, count = graph.capacity * guidance.table.width
    guidance.allocation = zeroed(count + CACHE_LINE, sizeof(int32_t))
    guidance.rows = <int32_t*>((<uintptr_t>guidance.allocation | (CACHE_LINE - 1)) + 1)
    guidance.is_queued = <uint8_t*>zeroed(graph.capacity, sizeof(uint8_t))
    for i in range(count):
        guidance.rows[i] = INT32_MAX
    return 0


cdef inline int make_consistent(Guidance* guidance, StepGraph* graph) except -1 nogil:
    """Finish a guidance whose `rows` have been filled in."""
    cdef double full = shortened(guidance.table.unit * graph.units_per_cost)
    cdef Ints nodes = Ints(NULL, 0, 0)
    cdef int32_t node
    guidance.table.rows = guidance.rows
    guidance.known_count = graph.size
    if not 0 < full < INFINITY:  # there is no table, or it has nothing to do with these costs
        guidance.table.width = 0
        return 0
    guidance.has_groups, guidance.scale = guidance.table.groups[0] != 0, full
    try:
        for node in range(graph.size):
            append(&nodes, node)
        guidance.scale = largest_scale(guidance, graph, &nodes)
        if guidance.scale < 0.9 * full:  # a few steps would weaken it everywhere
            guidance.scale = full
            split_groups(guidance)
            lower_rows(guidance, graph, &nodes)
    finally:
        free(nodes.items)
    return 0


cdef inline bint restore_consistency(Guidance* guidance, StepGraph* graph,
                                     const Ints* changed) except -1 nogil:
    """After an edit. Returns whether estimates have changed for any but new nodes."""
    if guidance.table.width == 0:
        return False
    cdef bint has_changed = lower_rows(guidance, graph, changed)
    guidance.known_count = graph.size
    if guidance.has_groups and (has_changed
                                or largest_scale(guidance, graph, changed) < guidance.scale):
        split_groups(guidance)
        return True
    return has_changed


cdef inline void split_groups(Guidance* guidance) noexcept nogil:
    """Let each dimension count by itself, since lowering them can spoil their sums."""
    guidance.table.joins, guidance.has_groups = guidance.table.zeros, False


cdef inline double shortened(double scale) noexcept nogil:
    """Rounded down to SCALE_BITS significant bits."""
    cdef int exponent
    cdef double fraction = frexp(scale, &exponent)
    return ldexp(floor(ldexp(fraction, SCALE_BITS)), exponent - SCALE_BITS)


cdef inline double largest_scale(const Guidance* guidance, StepGraph* graph,
                                 const Ints* nodes) except -1 nogil:
    """The largest, up to the present one, that is consistent on the steps from some nodes."""
    cdef double scale = guidance.scale
    cdef TableHeuristic towards
    cdef uint32_t gap
    cdef Arcs steps
    cdef size_t i, j
    for i in range(nodes.size):
        if is_wall(graph, nodes.items[i]):
            continue
        towards_row(&guidance.table, nodes.items[i], &towards)
        steps = steps_of(graph, nodes.items[i], 0)
        for j in range(steps.size):
            gap = towards.largest_sum(&towards.sums, steps.heads[j])
            if gap * scale > steps.weights[j]:
                scale = shortened(<double>steps.weights[j] / gap)
        poll(&graph.work, steps.size + 1)
    return scale


cdef inline bint lower_rows(Guidance* guidance, StepGraph* graph,
                            const Ints* nodes) except -1 nogil:
    """Lower values, from some nodes outwards, until none exceeds a neighbour's by over a step.

    Returns whether that changed the row of any node but new ones.
    """
    cdef Ints queue = Ints(NULL, 0, 0), following = Ints(NULL, 0, 0)
    cdef bint has_changed = False
    cdef size_t i
    try:
        for i in range(nodes.size):
            enqueue(guidance, &following, nodes.items[i])
        while following.size:
            queue, following = following, queue
            following.size = 0
            for i in range(queue.size):
                guidance.is_queued[queue.items[i]] = False
                if not is_wall(graph, queue.items[i]):
                    has_changed |= lower_neighbours(guidance, graph, queue.items[i], &following)
    finally:
        free(queue.items)
        free(following.items)
    return has_changed


cdef inline int enqueue(Guidance* guidance, Ints* queue, int32_t node) except -1 nogil:
    if not guidance.is_queued[node]:
        guidance.is_queued[node] = True
        append(queue, node)
    return 0


cdef inline bint lower_neighbours(Guidance* guidance, StepGraph* graph, int32_t node,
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
            allowed = min(steps.weights[i] / guidance.scale, <double>INT32_MAX)
            if lower_row(row_of(guidance, neighbour), row_of(guidance, node), <uint32_t>allowed,
                         guidance.table.width):
                enqueue(guidance, queue, neighbour)
                has_changed |= neighbour < guidance.known_count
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


cdef inline size_t guidance_bytes(const Guidance* guidance, const StepGraph* graph) noexcept nogil:
    return graph.capacity * (guidance.table.width * sizeof(int32_t) + sizeof(uint8_t))


cdef inline void release_guidance(Guidance* guidance) noexcept nogil:
    free(guidance.allocation)
    free(guidance.is_queued)
