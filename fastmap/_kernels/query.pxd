# One query from end to end: seed the searches that a method needs, run them, trace the route.

from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, INT64_MAX, int32_t, int64_t, uint64_t
from libc.stdlib cimport abs
from libc.string cimport memcpy

from .arcs cimport AdjacencyC
from .astar cimport Search, advance, forbid, nothing_found, relax, restart, set_visit
from .bound cimport aim, row_of
from .domain cimport Domain
from .hierarchy cimport HierarchyC, climb_both
from .lattice cimport LatticeC, cell_at, reversed_lattice
from .plan cimport Answer, RouterC, Query, ScratchC, node_for
from .route cimport follow_parents, tidy, trace, write_legs, write_nodes, write_runs
from .runs cimport add_leg, position_at, walk
from .runtime cimport NO_NODE, poll, resized
from .subgoals cimport Scanner, scan, scan_capacity


cdef inline bint may_connect(const RouterC* plan, int32_t source, int32_t target) noexcept nogil:
    if source == NO_NODE or target == NO_NODE:
        return False
    return plan.components == NULL or plan.components[source] == plan.components[target]


cdef inline int prepare(const RouterC* plan, ScratchC* scratch, Search* search, bint on_subgoals,
                        int32_t target, const int32_t* place, double slack) except -1 nogil:
    """Ready one search to head for a node."""
    restart(search, plan.subgoals.size if on_subgoals else plan.size)
    search.order = plan.order
    if slack:
        search.order.grain = 0  # inflated bounds may use up all the slack, leaving no gap to skip
    search.weight = 1 + slack
    search.bound = plan.subgoal_bound if on_subgoals else plan.bound
    aim(&search.bound, row_of(&plan.bound, target), place)
    search.best = &scratch.best
    scratch.best = nothing_found()
    return 0


cdef inline int seed(Domain* domain, Search* search, int32_t node) except -1 nogil:
    cdef double zero = 0
    return relax(domain, search, NO_NODE, 0, &node, &zero, 1)


cdef inline bint search_whole(Domain* domain, Search* search, int32_t source, int32_t target,
                              int64_t budget) except -1 nogil:
    search.goal = target
    seed(domain, search, source)
    return source == target or advance(domain, search, budget)


cdef inline int prepare_both(const RouterC* plan, ScratchC* scratch, const Query* query,
                             int32_t source, int32_t target) except -1 nogil:
    cdef bint on_subgoals = plan.subgoals != NULL
    prepare(plan, scratch, &scratch.forward, on_subgoals, target, query.goal, query.slack)
    prepare(plan, scratch, &scratch.backward, on_subgoals, source, query.start, query.slack)
    scratch.forward.opposite, scratch.backward.opposite = &scratch.backward, &scratch.forward
    return 0


cdef inline bint search_subgoals(const RouterC* plan, ScratchC* scratch,
                                 const Query* query) except -1 nogil:
    """Join both ends to the subgoal graph, and search it or its hierarchy."""
    cdef Scanner* scanner = &scratch.scanner
    cdef HierarchyC* hierarchy = plan.hierarchy
    cdef Search* forward = &scratch.forward
    cdef size_t i
    scan(scanner, query.goal)
    if hierarchy != NULL:
        relax(&hierarchy.down, &scratch.backward, NO_NODE, 0, scanner.heads, scanner.weights,
              scanner.count)
    else:
        for i in range(scanner.count):
            set_visit(&scratch.backward, scanner.heads[i], scanner.weights[i], NO_NODE)
    scan(scanner, query.start)
    relax(scanner, forward, NO_NODE, 0, scanner.heads, scanner.weights, scanner.count)
    if hierarchy != NULL:
        return climb_both(hierarchy, forward, &scratch.backward, query.budget)
    if plan.subgoal_arcs != NULL:
        return advance(plan.subgoal_arcs, forward, query.budget)
    return advance(scanner, forward, query.budget)


cdef inline bint search_near_first(const RouterC* plan, ScratchC* scratch, const Query* query,
                                   int32_t source, int32_t target) except -1 nogil:
    """Search the subgoal graph, with scans in proportion to the query and not to the map."""
    cdef Scanner* scanner = &scratch.scanner
    cdef int64_t radius = 16 + 2 * (<int64_t>abs(query.goal[0] - query.start[0])
                                    + abs(query.goal[1] - query.start[1]))
    cdef bint over
    if scanner.subgoals == NULL:
        scanner.heads = <int32_t*>resized(
            scanner.heads, scan_capacity(plan.lattice) * sizeof(int32_t))
        scanner.weights = <double*>resized(
            scanner.weights, scan_capacity(plan.lattice) * sizeof(double))
        scanner.subgoals = plan.subgoals
    if query.budget != INT64_MAX:
        radius = INT32_MAX  # a second try would spend the budget twice
    while True:
        scanner.radius, scanner.cut_short = min(radius, INT32_MAX - 64), False
        prepare_both(plan, scratch, query, source, target)
        over = search_subgoals(plan, scratch, query)
        # A path through a subgoal that the scans missed is longer than the radius.
        if not scanner.cut_short or scratch.best.cost <= radius * plan.lattice.cheapest:
            return over
        radius *= 8


cdef inline int conclude(const RouterC* plan, ScratchC* scratch, const Query* query, bint over,
                         Answer* answer) except -1 nogil:
    """Turn finished or abandoned searches into an answer."""
    cdef bint two_sided = scratch.forward.opposite != NULL
    answer.expanded = scratch.forward.expanded + (scratch.backward.expanded if two_sided else 0)
    answer.effort += scratch.forward.relaxed + (scratch.backward.relaxed if two_sided else 0)
    answer.complete = over
    if over and scratch.best.node == NO_NODE:
        return 0
    answer.expanded += over  # the goal
    answer.cost = scratch.best.cost
    if not query.wants_path:
        return 0
    trace(plan, scratch, over)
    if two_sided and plan.subgoals != NULL:
        write_legs(plan, scratch, query.start, query.goal, answer)
    else:
        write_nodes(plan, scratch, query.start, answer)
    return tidy(plan, scratch, answer, over and query.slack == 0)


cdef inline bint go_direct(ScratchC* scratch, const Query* query, Answer* answer) except -1 nogil:
    """Answer without a search if nothing stands between the ends."""
    cdef const LatticeC* lattice = &scratch.lattice
    scratch.runs.size = 0
    add_leg(&scratch.runs, lattice, query.start, query.goal)
    answer.cost = walk(lattice, position_at(lattice, query.start), scratch.runs.items,
                       scratch.runs.size)
    if answer.cost == INFINITY:
        return False
    answer.expanded, answer.effort = 1, <int64_t>min(answer.cost / lattice.cheapest, 1e9)
    if query.wants_path:
        write_runs(scratch, query.start, answer)
    return True


cdef inline int set_avoided(const RouterC* plan, ScratchC* scratch, const Query* query,
                            bint walled) except -1 nogil:
    """Wall the avoided cells in the scratch's own bitmap, or restore them."""
    cdef size_t i, size = plan.lattice.words * sizeof(uint64_t)
    cdef int64_t cell
    if scratch.open == NULL:
        scratch.open = <uint64_t*>memcpy(resized(NULL, size), plan.lattice.open, size)
    for i in range(query.avoid_count):
        cell = cell_at(plan.lattice, query.avoid + i * plan.width)
        if walled:
            scratch.open[cell >> 6] &= ~(<uint64_t>1 << (cell & 63))
        else:
            scratch.open[cell >> 6] = plan.lattice.open[cell >> 6]
    scratch.lattice.open, scratch.lattice.masked = scratch.open, True
    return 0


cdef inline int answer_plainly(const RouterC* plan, ScratchC* scratch, const Query* query,
                               int32_t source, int32_t target, Answer* answer) except -1 nogil:
    """A* on the whole space, the one method that can leave nodes out."""
    cdef Search* search = &scratch.forward
    cdef size_t i
    cdef bint over
    prepare(plan, scratch, search, False, target, query.goal, query.slack)
    if plan.lattice == NULL:
        for i in range(query.avoid_count):
            if query.avoid[i] == source or query.avoid[i] == target:
                return 0
            forbid(search, query.avoid[i])
        over = search_whole(plan.arcs, search, source, target, query.budget)
        return conclude(plan, scratch, query, over, answer)
    try:
        if query.avoid_count:
            set_avoided(plan, scratch, query, True)
            if not may_connect(plan, node_for(&scratch.lattice, query.start),
                               node_for(&scratch.lattice, query.goal)):
                return 0
        over = search_whole(&scratch.lattice, search, source, target, query.budget)
        return conclude(plan, scratch, query, over, answer)
    finally:
        if scratch.lattice.masked:
            set_avoided(plan, scratch, query, False)


cdef inline int begin(const RouterC* plan, ScratchC* scratch, Answer* answer) except -1 nogil:
    answer[0] = Answer(INFINITY, 0, 0, True, 0)
    if plan.lattice != NULL:
        scratch.lattice = plan.lattice[0]
    return poll(&scratch.forward.work, 64)


cdef inline int answer_query(const RouterC* plan, ScratchC* scratch, const Query* query,
                             Answer* answer) except -1 nogil:
    """Places must lie inside the space, and plain A* needs a grid's adjacency array."""
    cdef int32_t source = node_for(plan.lattice, query.start)
    cdef int32_t target = node_for(plan.lattice, query.goal)
    cdef bint over
    begin(plan, scratch, answer)
    if not may_connect(plan, source, target):
        return 0
    if query.avoid_count or (plan.subgoals == NULL and plan.hierarchy == NULL):
        return answer_plainly(plan, scratch, query, source, target, answer)
    if plan.subgoals != NULL:
        if (query.budget or source == target) and go_direct(scratch, query, answer):
            return 0
        over = search_near_first(plan, scratch, query, source, target)
    else:
        prepare_both(plan, scratch, query, source, target)
        seed(&plan.hierarchy.down, &scratch.backward, target)
        seed(&plan.hierarchy.up, &scratch.forward, source)
        over = source == target or climb_both(
            plan.hierarchy, &scratch.forward, &scratch.backward, query.budget)
    return conclude(plan, scratch, query, over, answer)


cdef inline int search_back(Domain* reverse_domain, const RouterC* plan, Search* search,
                            const int32_t* goals, size_t count) except -1 nogil:
    cdef size_t i
    cdef int32_t node
    for i in range(count):
        node = node_for(plan.lattice, goals + i * plan.width)
        if may_connect(plan, search.goal, node):
            seed(reverse_domain, search, node)
    return advance(reverse_domain, search, INT64_MAX)


cdef inline int answer_nearest(const RouterC* plan, ScratchC* scratch, AdjacencyC* reverse_arcs,
                               const int32_t* start, const int32_t* goals, size_t count,
                               Answer* answer) except -1 nogil:
    """Search backwards from all the goals at once, so that the bound has a single target."""
    cdef int32_t source = node_for(plan.lattice, start)
    cdef Search* search = &scratch.forward
    cdef LatticeC backwards
    begin(plan, scratch, answer)
    if source == NO_NODE:
        return 0
    prepare(plan, scratch, search, False, source, start, 0)
    search.goal = source
    if plan.lattice == NULL:
        search_back(reverse_arcs, plan, search, goals, count)
    else:
        backwards = reversed_lattice(plan.lattice)
        search_back(&backwards, plan, search, goals, count)
    if scratch.best.node == NO_NODE:
        return 0
    answer.cost, answer.expanded = scratch.best.cost, search.expanded + 1
    scratch.nodes.size = 0
    follow_parents(search, source, &scratch.nodes)
    write_nodes(plan, scratch, start, answer)
    return tidy(plan, scratch, answer, True)
