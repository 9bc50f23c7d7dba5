# What a query reads, what it writes, what it is asked and what it answers.

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport free

from .arcs cimport AdjacencyC
from .astar cimport Best, Search, release
from .bound cimport BoundC
from .hierarchy cimport HierarchyC
from .lattice cimport LatticeC, cell_at, is_set, node_at
from .order cimport Order
from .runs cimport Runs
from .runtime cimport NO_NODE, Ints
from .subgoals cimport Scanner, SubgoalsC


cdef struct RouterC:
    # A *place* is a grid's point or a graph's node number: `width` integers.
    int width
    int32_t size
    LatticeC* lattice  # NULL on a graph
    AdjacencyC* arcs  # NULL on a grid
    const int32_t* components  # NULL if unknown
    Order order
    BoundC bound
    SubgoalsC* subgoals
    AdjacencyC* subgoal_arcs  # NULL to scan for them during the search
    BoundC subgoal_bound
    HierarchyC* hierarchy


cdef struct ScratchC:
    # Each thread has its own.
    Search forward
    Search backward
    Best best
    Scanner scanner
    LatticeC lattice  # the plan's, or a copy of it with more walls
    uint64_t* open  # that copy's bitmap
    Ints nodes
    Ints pending
    Runs runs
    Ints places  # the paths found, end to end


cdef struct Query:
    const int32_t* start
    const int32_t* goal
    const int32_t* avoid
    size_t avoid_count
    double slack
    int64_t budget
    bint wants_path


cdef struct Answer:
    double cost
    int64_t expanded
    int64_t effort  # arcs and cells looked at, which unlike time is repeatable
    bint complete
    size_t length  # places added to the scratch


cdef inline void release_scratch(ScratchC* scratch) noexcept nogil:
    release(&scratch.forward)
    release(&scratch.backward)
    free(scratch.scanner.heads)
    free(scratch.scanner.weights)
    free(scratch.open)
    free(scratch.nodes.items)
    free(scratch.pending.items)
    free(scratch.runs.items)
    free(scratch.places.items)


cdef inline int32_t node_for(const LatticeC* lattice, const int32_t* place) noexcept nogil:
    if lattice == NULL:
        return place[0]
    cdef int64_t cell = cell_at(lattice, place)
    return node_at(lattice, cell) if is_set(lattice.open, cell) else NO_NODE
