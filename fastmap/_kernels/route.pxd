# From a finished search to the places of a path.

from libc.stdint cimport int32_t
from libc.string cimport memcpy, memmove

from .adjacency cimport weight_between
from .astar cimport Search
from .domain cimport Domain, cell_of_node
from .index cimport intern, reserve_keys
from .jumps cimport Jumper, locate
from .lattice cimport LatticeC, bit_of, is_rough, move_between, step_cost
from .legs cimport runs_of_legs
from .query cimport Answer, Query, ScratchC
from .runs cimport add_leg, list_cells, position_at
from .straighten cimport flatten, straighten
from .runtime cimport NO_NODE, Ints, append, extend, make_room


cdef inline size_t width_of(const ScratchC* scratch) noexcept nogil:
    """How many integers a place takes."""
    return 1 if scratch.lattice == NULL else scratch.lattice.ndim


cdef inline bint conclude(const ScratchC* scratch, const Query* query, bint over,
                          Answer* answer) noexcept nogil:
    """Answer for finished or abandoned searches. Returns whether there is a path to write."""
    cdef const Search* other = scratch.forward.opposite
    answer.expanded = scratch.forward.expanded + (other.expanded if other != NULL else 0)
    answer.effort += scratch.forward.relaxed + (other.relaxed if other != NULL else 0)
    answer.complete = over
    if over and scratch.best.node == NO_NODE:
        return False
    answer.expanded += over  # the goal
    answer.cost = scratch.best.cost
    return query.wants_path


cdef inline int follow_parents(const Search* search, int32_t node, Ints* nodes) except -1 nogil:
    while node != NO_NODE:
        append(nodes, node)
        node = search.visits[node].parent
    return 0


cdef inline void reverse(int32_t* items, size_t count, size_t width) noexcept nogil:
    cdef size_t i, axis
    for i in range(count // 2):
        one, other = items + i * width, items + (count - 1 - i) * width
        for axis in range(width):
            one[axis], other[axis] = other[axis], one[axis]


cdef inline int write_runs(ScratchC* scratch, const int32_t* start, bint straight,
                           Answer* answer) except -1 nogil:
    """Output the scratch's runs, which may be `straight` already."""
    cdef size_t before = scratch.places.size
    if scratch.lattice.moves.diagonal == 1:
        flatten(scratch.lattice, position_at(scratch.lattice, start), &scratch.runs)
    if not straight:
        straighten(scratch.lattice, position_at(scratch.lattice, start), &scratch.runs)
    list_cells(scratch.lattice, start, &scratch.runs, &scratch.places)
    answer.length = (scratch.places.size - before) // scratch.lattice.ndim
    return 0


cdef inline bint write_jumps(const Jumper* jumper, ScratchC* scratch,
                             Answer* answer) except -1 nogil:
    """Output the route through the scratch's nodes, unless one of them is rough."""
    cdef size_t i, count = scratch.nodes.size
    make_room(&scratch.pending, 2 * count + 1)
    cdef int32_t* cells = scratch.pending.items
    for i in range(count):
        locate(jumper, scratch.nodes.items[i], cells + 2 * i)
    for i in range(count if jumper.lattice.pages != NULL else 0):
        if is_rough(jumper.lattice, bit_of(jumper.lattice, cells + 2 * i)):
            return False
    runs_of_legs(jumper.lattice, cells, count, &scratch.runs)
    write_runs(scratch, cells, True, answer)
    return True


cdef inline int write_nodes(Domain* domain, ScratchC* scratch, const Query* query, bint linked,
                            Answer* answer) except -1 nogil:
    """Output the route through the scratch's nodes, to which the query's ends may be `linked`."""
    cdef const int32_t* nodes = scratch.nodes.items
    cdef size_t i, count = scratch.nodes.size
    cdef int32_t start[3]
    cdef int32_t cells[2][3]
    cdef const int32_t* here = start
    if scratch.lattice == NULL:
        answer.length = max(count, <size_t>1)
        memcpy(extend(&scratch.places, answer.length), nodes if count else query.starts,
               answer.length * sizeof(int32_t))
        return 0
    if Domain is Jumper:
        if count and write_jumps(domain, scratch, answer):
            return 0
    if linked or count == 0:
        memcpy(start, query.starts, scratch.lattice.ndim * sizeof(int32_t))
    else:
        cell_of_node(domain, &scratch.forward.bound, nodes[0], start)
    scratch.runs.size = 0
    for i in range(not linked, count):
        cell_of_node(domain, &scratch.forward.bound, nodes[i], cells[i & 1])
        add_leg(&scratch.runs, scratch.lattice, here, cells[i & 1], linked)
        here = cells[i & 1]
    if linked and answer.complete:
        add_leg(&scratch.runs, scratch.lattice, here, query.goal, True)
    return write_runs(scratch, start, False, answer)


cdef inline int write_path(Domain* domain, ScratchC* scratch, const Query* query,
                           Answer* answer) except -1 nogil:
    """Output the forward search's way to the goal, or to its most promising node."""
    scratch.nodes.size = 0
    follow_parents(&scratch.forward,
                   scratch.best.node if answer.complete else scratch.forward.closest,
                   &scratch.nodes)
    reverse(scratch.nodes.items, scratch.nodes.size, 1)
    write_nodes(domain, scratch, query, False, answer)
    return tidy(scratch, query, answer, False)


cdef inline int32_t* last_path(const ScratchC* scratch, const Answer* answer) noexcept nogil:
    return scratch.places.items + scratch.places.size - answer.length * width_of(scratch)


cdef inline int32_t node_of(const LatticeC* lattice, const int32_t* place) noexcept nogil:
    return place[0] if lattice == NULL else bit_of(lattice, place)


cdef inline int erase_loops(ScratchC* scratch, Answer* answer) except -1 nogil:
    """Cut the last path wherever it comes back to a place."""
    cdef int32_t* places = last_path(scratch, answer)
    cdef size_t i, kept = 0, width = width_of(scratch)
    make_room(&scratch.pending, 2 * answer.length)
    cdef int32_t* numbers = scratch.pending.items
    cdef int32_t* last_seen = numbers + answer.length
    cdef size_t known = scratch.index.keys.size
    reserve_keys(&scratch.index, answer.length)
    for i in range(answer.length):
        # Negative keys leave alone those by which the search numbered its nodes.
        numbers[i] = intern(&scratch.index, ~node_of(scratch.lattice, places + i * width)) - known
        last_seen[numbers[i]] = <int32_t>i
    i = 0
    while i < answer.length:
        memmove(places + kept * width, places + i * width, width * sizeof(int32_t))
        i, kept = last_seen[numbers[i]] + 1, kept + 1
    scratch.places.size -= (answer.length - kept) * width
    answer.length = kept
    return 0


cdef inline double sum_steps(const ScratchC* scratch, const Answer* answer) noexcept nogil:
    """The cost of the last path."""
    cdef const LatticeC* lattice = scratch.lattice
    cdef const int32_t* tail = last_path(scratch, answer)
    cdef const int32_t* head
    cdef double cost = 0
    for _ in range(answer.length - 1):
        head = tail + width_of(scratch)
        if lattice == NULL:
            cost += weight_between(scratch.graph, tail[0], head[0])
        else:
            cost += step_cost(lattice, move_between(lattice, tail, head), bit_of(lattice, tail),
                              bit_of(lattice, head))
        tail = head
    return cost


cdef inline int tidy(ScratchC* scratch, const Query* query, Answer* answer,
                     bint unpacked) except -1 nogil:
    """Mend the last path where the way that it was found calls for it."""
    cdef bint optimal = answer.complete and query.slack == 0
    # Steps that cost nothing, or next to nothing, let shortcuts and straightening make loops.
    if not optimal or (unpacked if scratch.lattice == NULL
                       else scratch.lattice.cheapest < 1e-8 * answer.cost):
        erase_loops(scratch, answer)
    if not optimal:  # visits along it may have improved since they were passed on
        answer.cost = sum_steps(scratch, answer)
    return 0
