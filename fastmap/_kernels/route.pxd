# From a search's visits to the places of a path.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy, memmove

from .arcs cimport find_arc
from .astar cimport Search, restart
from .hierarchy cimport unpack
from .lattice cimport move_between, point_of, step_cost
from .plan cimport Answer, RouterC, ScratchC, node_for
from .runs cimport add_leg, add_run, list_cells, position_at, straighten
from .runtime cimport NO_NODE, Ints, append, extend


cdef inline int follow_parents(const Search* search, int32_t node, Ints* nodes) except -1 nogil:
    while node != NO_NODE:
        append(nodes, node)
        node = search.visits[node].parent
    return 0


cdef inline void reverse(Ints* ints) noexcept nogil:
    cdef size_t i, last = ints.size - 1
    for i in range(ints.size // 2):
        ints.items[i], ints.items[last - i] = ints.items[last - i], ints.items[i]


cdef inline int trace(const RouterC* plan, ScratchC* scratch, bint complete) except -1 nogil:
    """List the searched graph's nodes on the way to the goal, or to the most promising node."""
    cdef Search* forward = &scratch.forward
    cdef Ints* backwards = &scratch.pending
    cdef int32_t end = scratch.best.node if complete else forward.closest
    backwards.size = 0
    if complete and forward.opposite != NULL:
        follow_parents(&scratch.backward, scratch.backward.visits[end].parent, backwards)
        reverse(backwards)
    follow_parents(forward, end, backwards)
    if plan.hierarchy != NULL and forward.opposite != NULL:
        unpack(plan.hierarchy, backwards, &scratch.nodes)
    else:
        reverse(backwards)
        scratch.nodes, scratch.pending = scratch.pending, scratch.nodes
    return 0


cdef inline int write_runs(ScratchC* scratch, const int32_t* start, Answer* answer) except -1 nogil:
    cdef size_t before = scratch.places.size
    straighten(&scratch.lattice, position_at(&scratch.lattice, start), &scratch.runs)
    list_cells(&scratch.lattice, start, &scratch.runs, &scratch.places)
    answer.length = (scratch.places.size - before) // scratch.lattice.ndim
    return 0


cdef inline int write_nodes(const RouterC* plan, ScratchC* scratch, const int32_t* start,
                            Answer* answer) except -1 nogil:
    """Output a route whose every step is in the scratch's list of nodes."""
    cdef const int32_t* nodes = scratch.nodes.items
    cdef size_t i, count = scratch.nodes.size
    if plan.lattice == NULL:
        answer.length = max(count, <size_t>1)
        memcpy(extend(&scratch.places, answer.length), nodes if count else start,
               answer.length * sizeof(int32_t))
        return 0
    scratch.runs.size = 0
    for i in range(1, count):
        add_run(&scratch.runs, move_between(plan.lattice, point_of(plan.lattice, nodes[i - 1]),
                                            point_of(plan.lattice, nodes[i])), 1)
    return write_runs(scratch, start, answer)


cdef inline int write_legs(const RouterC* plan, ScratchC* scratch, const int32_t* start,
                           const int32_t* goal, Answer* answer) except -1 nogil:
    """Output a route that passes the subgoals in the scratch's list of nodes."""
    cdef const int32_t* here = start
    cdef const int32_t* there
    cdef size_t i
    scratch.runs.size = 0
    for i in range(scratch.nodes.size):
        there = plan.subgoals.points + 2 * <size_t>scratch.nodes.items[i]
        add_leg(&scratch.runs, plan.lattice, here, there)
        here = there
    if answer.complete:
        add_leg(&scratch.runs, plan.lattice, here, goal)
    return write_runs(scratch, start, answer)


cdef inline int32_t* last_path(const RouterC* plan, ScratchC* scratch,
                               const Answer* answer) noexcept nogil:
    return scratch.places.items + scratch.places.size - answer.length * plan.width


cdef inline int erase_loops(const RouterC* plan, ScratchC* scratch, Answer* answer) except -1 nogil:
    """Cut the last path wherever it comes back to a node. Labels note each one's last visit."""
    cdef int32_t* places = last_path(plan, scratch, answer)
    cdef size_t i, kept = 0, width = plan.width
    restart(&scratch.forward, plan.size)
    for i in range(answer.length):
        scratch.forward.visits[node_for(plan.lattice, places + i * width)].parent = <int32_t>i
    i = 0
    while i < answer.length:
        if kept < i:
            memmove(places + kept * width, places + i * width, width * sizeof(int32_t))
        i = scratch.forward.visits[node_for(plan.lattice, places + i * width)].parent + 1
        kept += 1
    scratch.places.size -= (answer.length - kept) * width
    answer.length = kept
    return 0


cdef inline double sum_steps(const RouterC* plan, ScratchC* scratch,
                             const Answer* answer) noexcept nogil:
    """The cost of the last path."""
    cdef const int32_t* tail = last_path(plan, scratch, answer)
    cdef const int32_t* head
    cdef double cost = 0
    cdef int64_t arc
    cdef int move
    for _ in range(answer.length - 1):
        head = tail + plan.width
        if plan.lattice == NULL:
            arc = find_arc(plan.arcs, tail[0], head[0])
            cost += plan.arcs.weights[arc] if arc >= 0 else INFINITY
        else:
            move = move_between(plan.lattice, tail, head)
            cost += step_cost(plan.lattice, &plan.lattice.moves.table[0][move],
                              node_for(plan.lattice, tail), node_for(plan.lattice, head))
        tail = head
    return cost


cdef inline int tidy(const RouterC* plan, ScratchC* scratch, Answer* answer,
                     bint optimal) except -1 nogil:
    """Mend the last path where the way that it was found calls for it."""
    # Steps that cost nothing, or next to nothing, let shortcuts and straightening make loops.
    if not optimal or (plan.hierarchy != NULL if plan.lattice == NULL
                       else plan.lattice.costs != NULL):
        erase_loops(plan, scratch, answer)
    if not optimal:  # visits along it may have improved since they were passed on
        answer.cost = sum_steps(plan, scratch, answer)
    return 0
