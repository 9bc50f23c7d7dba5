# A grid or a graph as a crowd reads it: a node's steps in either direction, and what an edit may
# have changed. The nodes here are the network's, so on a grid they are bits.

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from ..base.lists cimport Arcs, Ints, add_arc, append
from ..base.runtime cimport lowest_bit, poll
from ..graph.adjacency cimport AdjacencyC, arcs_from
from ..grid.gridmap cimport BY_ROW, PAGE_BITS, GridMapC, cost_at, is_open, parity_of
from ..grid.neighbours cimport add_steps, moves_within, read_block, without_barred


cdef enum:
    FORWARDS = 0
    BACKWARDS = 1


cdef struct NetworkSteps:
    bint is_grid
    bint is_directed
    int32_t node_count  # with a grid's walls and border
    double longest_path  # in steps, whatever edits may follow
    GridMapC grids[2]  # by direction
    const AdjacencyC* graphs[2]


cdef inline bint is_wall_in(const NetworkSteps* network, int32_t node) noexcept nogil:
    return network.is_grid and not is_open(&network.grids[FORWARDS], node)


cdef inline int read_steps(const NetworkSteps* network, int32_t node, int direction,
                           Arcs* steps) except -1 nogil:
    """Fill a list with the steps from a node, or those to it. Two may join the same nodes.

    No step leads to a wall. Those from one are for an agent on whose cell it was built.
    """
    cdef Arcs arcs
    cdef size_t i
    steps.size = 0
    if not network.is_grid:
        arcs = arcs_from(network.graphs[direction], node)
        for i in range(arcs.size):
            add_arc(steps, arcs.heads[i], arcs.weights[i])
    elif not is_wall_in(network, node):
        add_steps(&network.grids[direction], node, steps)
    elif direction == FORWARDS:
        add_ways_out(&network.grids[FORWARDS], node, steps)
    return 0


cdef inline int add_ways_out(const GridMapC* grid, int32_t wall, Arcs* steps) except -1 nogil:
    """The moves that a wall would have if it were open, at no cost."""
    cdef int32_t bits[27]
    cdef double costs[27]
    cdef int parity = parity_of(grid, wall), centre = 4 if grid.ndim == 2 else 13
    cdef uint32_t around = read_block(grid, wall, bits, costs) | (1 << centre)
    cdef uint32_t moves = without_barred(grid, wall, moves_within(grid, around, parity))
    while moves:
        add_arc(steps, bits[grid.moves.table[parity][lowest_bit(moves)].index], 0)
        moves &= moves - 1
    return 0


cdef inline int list_suspects(const NetworkSteps* old, const NetworkSteps* new,
                              Ints* suspects) except -1 nogil:
    """List, with repeats, all nodes whose steps may differ between networks of the same rules.

    On a grid those are the cells that differ, their neighbours, and the irregular cells, whose
    neighbours may be anywhere. A grid's border can be among them. On a graph they are all nodes.
    """
    cdef const GridMapC* grid = &new.grids[FORWARDS]
    cdef int64_t word, work = 0
    cdef uint64_t bits
    cdef int32_t node
    if not new.is_grid:
        for node in range(new.node_count):
            append(suspects, node)
        return 0
    for word in range(grid.bitmaps[BY_ROW].words):
        bits = differing_bits(&old.grids[FORWARDS], grid, word)
        while bits:
            list_block(grid, 64 * word + lowest_bit(bits), suspects)
            bits &= bits - 1
        bits = 0 if grid.passages == NULL else grid.passages.irregular.bitmap[word]
        while bits:
            append(suspects, 64 * word + lowest_bit(bits))
            bits &= bits - 1
        poll(&work, 8)
    return 0


cdef inline uint64_t differing_bits(const GridMapC* old, const GridMapC* new,
                                    int64_t word) noexcept nogil:
    """The cells in one word of the bitmap that have opened, closed or changed their cost."""
    cdef uint64_t were_open = old.bitmaps[BY_ROW].open[word]
    cdef uint64_t are_open = new.bitmaps[BY_ROW].open[word]
    cdef uint64_t differing = were_open ^ are_open, both = were_open & are_open
    cdef int64_t bit, page = (64 * word) >> PAGE_BITS
    if old.pages == NULL and new.pages == NULL and old.cheapest == new.cheapest:
        return differing
    if old.pages != NULL and new.pages != NULL and old.pages[page] == new.pages[page]:
        return differing
    while both:
        bit = 64 * word + lowest_bit(both)
        differing |= <uint64_t>(cost_at(old, bit) != cost_at(new, bit)) << (bit & 63)
        both &= both - 1
    return differing


cdef inline int list_block(const GridMapC* grid, int32_t bit, Ints* bits) except -1 nogil:
    """A cell and its neighbours, among which are both ends of each step that cuts its corner."""
    cdef int32_t block[27]
    cdef double costs[27]
    cdef int i
    read_block(grid, bit, block, costs)
    for i in range(9 if grid.ndim == 2 else 27):
        append(bits, block[i])
    return 0
