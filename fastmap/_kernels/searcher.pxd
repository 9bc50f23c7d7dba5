# The kernel of a search method. `Searcher` itself is A* on the whole space.

from libc.stdint cimport int32_t, uint64_t

from .adjacency cimport AdjacencyC
from .astar cimport Search, nothing_found, relax, restart
from .bound cimport BoundC, aim_at_links, aim_at_row
from .domain cimport Domain
from .lattice cimport LatticeC, Numbering, bit_of, is_open, number_of
from .order cimport Order
from .query cimport Answer, Query, ScratchC
from .runtime cimport NO_NODE
from .subgoals cimport link


cdef struct SearcherC:
    AdjacencyC* graph  # NULL on a grid
    LatticeC lattice
    int32_t node_count
    const int32_t* components  # NULL if unknown; on a grid, of the cells that `numbering` has
    Numbering numbering
    Order order
    BoundC bound
    uint64_t serial


cdef class Searcher:
    cdef SearcherC c
    cdef readonly object network
    cdef tuple _owned
    # Places must lie inside the space.
    cdef int answer(self, ScratchC* scratch, const Query* query, Answer* answer) except -1 nogil
    # What a method does once `answer` has found that some start may reach the goal.
    cdef int search(self, ScratchC* scratch, const Query* query, Answer* answer) except -1 nogil
    cdef object places_at(self, const ScratchC* scratch, nodes)


cdef inline bint may_connect(const SearcherC* searcher, const LatticeC* lattice,
                             const int32_t* start, const int32_t* goal) noexcept nogil:
    cdef int32_t source = start[0], target = goal[0]
    if lattice != NULL:
        source, target = bit_of(lattice, start), bit_of(lattice, goal)
        if not (is_open(lattice, source) and is_open(lattice, target)):
            return False
    if searcher.components == NULL:
        return True
    if lattice != NULL:
        source = number_of(&searcher.numbering, source)
        target = number_of(&searcher.numbering, target)
    return searcher.components[source] == searcher.components[target]


cdef inline int prepare(const SearcherC* searcher, ScratchC* scratch, Search* search, size_t size,
                        double slack) except -1 nogil:
    restart(search, size)
    search.order, search.bound, search.weight = searcher.order, searcher.bound, 1 + slack
    if slack:
        search.order.grain = 0  # inflated bounds may use up all the slack, leaving no gap to skip
    search.best = &scratch.best
    scratch.best = nothing_found()
    return 0


cdef inline bint aim(ScratchC* scratch, Search* search, const int32_t* place,
                     int32_t radius) except -1 nogil:
    """Head for a place. If the bound has rows only for subgoals, this lists its links.

    Returns whether the bound holds only for paths of up to `radius` steps.
    """
    cdef BoundC* bound = &search.bound
    cdef bint cut_short = False
    cdef int axis
    for axis in range(bound.lattice.ndim if bound.lattice != NULL else 0):
        bound.goal[axis] = place[axis]
    if bound.subgoals != NULL:
        cut_short = link(bound.subgoals, place, radius, &scratch.arcs)
        if scratch.arcs.size == 0:
            bound.lanes.vectors = 0
        if bound.lanes.vectors:
            aim_at_links(bound, scratch.arcs.heads, scratch.arcs.weights, scratch.arcs.size,
                         &scratch.targets[search == &scratch.backward])
            if bound.groups[0] > 1:  # which costs about as much as relaxing the links
                search.relaxed += 16 + scratch.arcs.size
    elif bound.lanes.vectors:
        aim_at_row(bound, place[0] if bound.lattice == NULL
                   else number_of(&bound.rows, bit_of(bound.lattice, place)))
    return cut_short


cdef inline int seed(Domain* domain, Search* search, int32_t node) except -1 nogil:
    cdef double zero = 0
    return relax(domain, search, NO_NODE, 0, &node, &zero, 1)
