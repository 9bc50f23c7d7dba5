# What a search can run on. Dijkstra and A* are compiled once for each kind of domain.

from libc.stdint cimport int32_t

from .adjacency cimport AdjacencyC, arcs_from
from .anchors cimport from_anchor
from .bound cimport BoundC, closed_form, from_table
from .jumps cimport Jumper, list_jumps, locate
from .lattice cimport PAGE, PAGE_BITS, LatticeC, bit_of, cell_of, list_steps, number_of
from .moves cimport MAX_MOVES
from .runtime cimport NO_NODE, Arcs, prefetch


ctypedef fused Domain:
    AdjacencyC
    LatticeC
    Jumper


cdef struct Successors:
    size_t count
    const int32_t* heads
    const double* weights
    int32_t own_heads[MAX_MOVES]
    double own_weights[MAX_MOVES]


cdef inline int list_successors(Domain* domain, int32_t node, int32_t parent, float least,
                                Successors* out) except -1 nogil:
    """Jumps depend on the node's parent, and on the `least` that the goal can be away."""
    cdef Arcs arcs
    if Domain is AdjacencyC:
        arcs = arcs_from(domain, node)
    elif Domain is LatticeC:
        arcs.heads, arcs.weights = &out.own_heads[0], &out.own_weights[0]
        arcs.size = list_steps(domain, node, arcs.heads, arcs.weights)
    else:
        list_jumps(domain, node, parent, least, &arcs)
    out.count, out.heads, out.weights = arcs.size, arcs.heads, arcs.weights
    return 0


cdef inline void prefetch_successors(Domain* domain, int32_t node) noexcept nogil:
    cdef size_t begin
    cdef int line
    if Domain is AdjacencyC:
        prefetch(domain.heads + domain.first[node])
        prefetch(domain.weights + domain.first[node])
        prefetch(domain.weights + domain.first[node] + 7)
    elif Domain is LatticeC:
        for line in range(-1, 2 if domain.pages != NULL else -1):
            begin = node + line * domain.strides[0]
            prefetch(domain.pages[begin >> PAGE_BITS] + (begin & (PAGE - 1)))
    elif Domain is Jumper:
        if node < domain.subgoal_count and domain.stored != NULL:
            begin = domain.table.first[8 * <size_t>node]
            prefetch(domain.table.heads + begin)
            prefetch(domain.table.weights + begin)
            prefetch(domain.table.weights + begin + 8)


cdef inline void cell_of_node(Domain* domain, const BoundC* bound, int32_t node,
                              int32_t* cell) noexcept nogil:
    """For searches on a grid, or on a graph over its cells."""
    cdef const int32_t* stored
    if Domain is AdjacencyC:
        stored = bound.cells + bound.lattice.ndim * <size_t>node
        cell[0], cell[1], cell[2] = stored[0], stored[1], stored[bound.lattice.ndim - 1]
    elif Domain is LatticeC:
        cell_of(domain, node, cell)
    else:
        cell[2] = 0
        locate(domain, node, cell)


cdef inline double from_cell(Domain* domain, const BoundC* bound, int32_t node) noexcept nogil:
    """The closed form's part of a node's bound."""
    cdef int32_t cell[3]
    if Domain is AdjacencyC:
        if bound.lattice == NULL:
            return 0
    cell_of_node(domain, bound, node, cell)
    return closed_form(bound, cell)


cdef inline double from_row(Domain* domain, const BoundC* bound, int32_t node) noexcept nogil:
    """The table's part of a node's bound."""
    cdef int32_t cell[3]
    if bound.lanes.vectors == 0:
        return 0
    cdef int32_t row = node
    if Domain is LatticeC:
        row = number_of(&bound.rows, node)
    elif node >= bound.rows_by_node:
        cell_of_node(domain, bound, node, cell)
        row = number_of(&bound.rows, bit_of(bound.lattice, cell))
    if row != NO_NODE:
        return max(0.0, from_table(bound, row))
    if Domain is not AdjacencyC:
        if bound.anchors != NULL:
            cell_of_node(domain, bound, node, cell)
            return max(0.0, from_anchor(bound, cell))
    return 0


cdef inline void prefetch_node(const Jumper* jumper, const BoundC* bound,
                               int32_t node) noexcept nogil:
    if node < bound.rows_by_node and jumper.stored != NULL:
        prefetch(bound.lanes.table + 8 * bound.lanes.vectors * node)
        prefetch(jumper.subgoals.cells + 2 * <size_t>node)
        prefetch(jumper.table.first + 8 * <size_t>node)
