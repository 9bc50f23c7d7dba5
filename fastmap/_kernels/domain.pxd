# What a search can run on. Dijkstra and A* are compiled once for each kind of domain.

from libc.stdint cimport int32_t, uint32_t

from .arcs cimport AdjacencyC
from .lattice cimport (
    MAX_MOVES, LatticeC, Move, allows, cell_at, parity_at, point_of, step_cost, surroundings,
)
from .runtime cimport prefetch
from .subgoals cimport Scanner, scan


ctypedef fused Domain:
    AdjacencyC
    LatticeC
    Scanner  # a subgoal graph whose arcs are found as they are needed


cdef struct Successors:
    size_t count
    const int32_t* heads
    const double* weights
    int32_t own_heads[MAX_MOVES]
    double own_weights[MAX_MOVES]


cdef inline void drop_masked(const LatticeC* lattice, int32_t node, Successors* out) noexcept nogil:
    cdef const int32_t* point = point_of(lattice, node)
    cdef const Move* moves = lattice.moves.table[parity_at(lattice, point)]
    cdef uint32_t around = surroundings(lattice, cell_at(lattice, point))
    cdef size_t i, kept = 0
    for i in range(out.count):
        out.own_heads[kept] = out.heads[i]
        out.own_weights[kept] = out.weights[i]
        kept += allows(around, &moves[lattice.arc_moves[lattice.first[node] + i]])
    out.count, out.heads, out.weights = kept, out.own_heads, out.own_weights


cdef inline void list_successors(Domain* domain, int32_t node, Successors* out) noexcept nogil:
    cdef size_t i, begin
    if Domain is AdjacencyC:
        begin = domain.first[node]
        out.count = domain.end[node] - begin
        out.heads = domain.heads + begin
        out.weights = domain.weights + begin
    elif Domain is LatticeC:
        begin = domain.first[node]
        out.count = domain.first[node + 1] - begin
        out.heads = domain.heads + begin
        out.weights = &domain.moves.uniform_costs[0]
        if domain.costs != NULL or out.count < <size_t>domain.moves.count:
            out.weights = out.own_weights
            for i in range(out.count):
                out.own_weights[i] = step_cost(
                    domain, &domain.moves.table[0][domain.arc_moves[begin + i]], node, out.heads[i])
        if domain.masked:
            drop_masked(domain, node, out)
    else:
        scan(domain, domain.subgoals.points + 2 * <size_t>node)
        out.count = domain.count
        out.heads = domain.heads
        out.weights = domain.weights


cdef inline void prefetch_successors(Domain* domain, int32_t node) noexcept nogil:
    if Domain is AdjacencyC:
        prefetch(domain.heads + domain.first[node])
        prefetch(domain.weights + domain.first[node])
        prefetch(domain.weights + domain.first[node] + 7)
    elif Domain is LatticeC:
        prefetch(domain.heads + domain.first[node])
