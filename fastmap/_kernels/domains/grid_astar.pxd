# A* from cell to cell, as in the paper. Its nodes are the grid's bits.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint32_t

from ..base.bitmap cimport number_of, rank
from ..base.heap cimport reserve_entries
from ..base.runtime cimport NO_NODE, flattened, inlined, lowest_bit, prefetch
from ..grid.bodies cimport work_per_cell
from ..grid.gridmap cimport (
    GridMapC, cell_of, cost_at, is_irregular, paged_cost, parity_at, surroundings,
)
from ..grid.move_tables cimport MAX_MOVES, NO_ARRIVAL, square_move
from ..grid.neighbours cimport (
    add_steps, is_known_plain, moves_within, onward_moves, prefetch_costs_around, price_moves,
    price_with_extra_costs,
)
from ..heuristic.grid_heuristic cimport GridHeuristic, cell_estimate
from ..heuristic.l1_table cimport has_table, prefetch_row, table_estimate
from ..heuristic.octile cimport octile_estimate
from ..search.astar_state cimport Search, Visit, enqueue, found_path, improves, set_visit
from ..search.tie_breaking cimport with_tolerance


cdef struct GridDomain:
    const GridMapC* grid
    GridHeuristic heuristic


ctypedef GridDomain Domain


cdef inline double heuristic_at(const Domain* domain, int32_t bit) noexcept nogil:
    cdef int32_t cell[3]
    cell[2] = 0
    cell_of(domain.grid, bit, cell)
    return cell_estimate(&domain.heuristic, cell, bit)


cdef inline void prefetch_expansion(const Domain* domain, const Search* search,
                                    int32_t bit) noexcept nogil:
    cdef const Visit* visit = search.visits + bit
    prefetch_costs_around(domain.grid, bit)
    prefetch(visit - domain.grid.strides[0])
    prefetch(visit)
    prefetch(visit + domain.grid.strides[0])


cdef inline int64_t expand(Domain* domain, Search* search, int32_t bit, float h) except -1 nogil:
    cdef const GridMapC* grid = domain.grid
    cdef bint is_done
    if search.weight == 1 and domain.heuristic.derived == NULL and not is_irregular(grid, bit):
        reserve_entries(&search.open_list, MAX_MOVES)
        if grid.extra_costs == NULL:
            relax_simple_cell(domain, search, bit)
            return 8
        if grid.moves.square:
            relax_with_extra_costs(domain, search, bit, &is_done)
            if is_done:
                return 8
    search.successors.size = 0
    add_steps(grid, bit, &search.successors)
    relax(domain, search, bit, search.visits[bit].g, &search.successors)
    return search.successors.size * work_per_cell(grid)


include "../search/astar.pxi"


# The rest does what `add_steps` and `relax` would, for the common case, with no list of arcs.

cdef inline flattened relax_simple_cell(Domain* domain, Search* search, int32_t bit) noexcept nogil:
    if domain.grid.moves.square and domain.grid.moves.count == 8:  # compiled with constants
        relax_moves(domain, search, bit, 8, True)
    else:
        relax_moves(domain, search, bit, domain.grid.moves.count, domain.grid.moves.square)


cdef inline inlined relax_moves(Domain* domain, Search* search, int32_t parent, int count,
                                bint square) noexcept nogil:
    cdef const GridMapC* grid = domain.grid
    cdef double weights[MAX_MOVES]
    cdef int32_t cell[3]
    cdef double threshold = with_tolerance(&search.ties, search.visits[parent].g)
    cdef uint32_t rest, improving = 0
    cdef int move
    cell[2] = 0
    cell_of(grid, parent, cell)
    cdef int parity = 0 if square else parity_at(grid, cell)
    cdef const int32_t* offsets = &grid.offsets[parity][0]
    # On plain ground, jump point search's pruning applies. Not where all steps are of one length,
    # though: there it would take away the ties by which A* crosses a plateau.
    if square and count == 8 and grid.moves.diagonal > 1 and is_known_plain(grid, parent):
        rest = onward_moves(grid, parent, arrival_at(grid, search.visits[parent].parent, parent))
        while rest:
            move, rest = lowest_bit(rest), rest & (rest - 1)
            weights[move] = grid.moves.lengths[move] * cost_at(grid, parent)
            improving |= <uint32_t>improves(search, parent + offsets[move],
                                            threshold + weights[move]) << move
    else:
        price_moves(grid, parent, parity, count, weights)
        improving = improving_moves(grid, search, parent, parity, count, weights)
    search.relaxed += count
    open_neighbours(domain, search, parent, cell, parity, improving, weights)


cdef inline flattened relax_with_extra_costs(Domain* domain, Search* search, int32_t bit,
                                             bint* is_done) noexcept nogil:
    if domain.grid.moves.count == 8:  # compiled with constants
        relax_square(domain, search, bit, 8, is_done)
    else:
        relax_square(domain, search, bit, 4, is_done)


cdef inline inlined relax_square(Domain* domain, Search* search, int32_t bit, int count,
                                 bint* is_done) noexcept nogil:
    """`relax_moves` with an array of extra costs. It does nothing unless the case is common."""
    cdef double weights[MAX_MOVES]
    cdef int32_t cell[3]
    cell[2] = 0
    cell_of(domain.grid, bit, cell)
    is_done[0] = price_with_extra_costs(domain.grid, bit, cell, count, weights)
    if is_done[0]:
        search.relaxed += count
        open_neighbours(domain, search, bit, cell, 0,
                        improving_moves(domain.grid, search, bit, 0, count, weights), weights)


cdef inline uint32_t improving_moves(const GridMapC* grid, const Search* search, int32_t parent,
                                     int parity, int count, const double* weights) noexcept nogil:
    """The set of moves that the walls allow, and that improve the cells that they lead to."""
    cdef double threshold = with_tolerance(&search.ties, search.visits[parent].g)
    cdef uint32_t improving = 0
    cdef int move
    for move in range(count):
        improving |= <uint32_t>improves(search, parent + grid.offsets[parity][move],
                                        threshold + weights[move]) << move
    return improving & moves_within(grid, surroundings(grid, parent), parity)


cdef inline int arrival_at(const GridMapC* grid, int32_t parent, int32_t bit) noexcept nogil:
    """The move that reached a plain cell from its parent, if it has one."""
    if parent == NO_NODE:
        return NO_ARRIVAL
    cdef int32_t offset = bit - parent, down = (offset > 1) - (offset < -1)
    return square_move(grid.moves, down, offset - down * grid.strides[0])


cdef inline inlined open_neighbours(Domain* domain, Search* search, int32_t parent,
                                    const int32_t* cell, int parity, uint32_t moves,
                                    const double* weights) noexcept nogil:
    """`open_node` for each of a set of moves from a cell."""
    cdef const GridMapC* grid = domain.grid
    cdef const GridHeuristic* heuristic = &domain.heuristic
    cdef const int32_t* offsets = &grid.offsets[parity][0]
    cdef int32_t rows[MAX_MOVES]
    cdef int32_t neighbour[3]
    cdef double h, cost, g = search.visits[parent].g, octile_ceiling = INFINITY
    cdef uint32_t rest = moves
    cdef int32_t bit
    cdef int move, axis
    if moves and has_table(&heuristic.table):
        # On terrain the table mostly gives more than the octile distance could at any neighbour.
        if grid.costs_vary:
            octile_ceiling = (octile_estimate(&heuristic.octile, cell)
                              + 2 * heuristic.octile.cell_cost)
        while rest:  # so that the rows are all on their way from memory before any is read
            move, rest = lowest_bit(rest), rest & (rest - 1)
            rows[move] = number_of(&heuristic.rows, parent + offsets[move])
            prefetch_row(&heuristic.table, max(rows[move], 0))
    while moves:
        move, moves = lowest_bit(moves), moves & (moves - 1)
        bit, cost = parent + offsets[move], g + weights[move]
        set_visit(search, bit, cost, parent)
        if bit == search.goal:
            found_path(search, bit, cost)
            continue
        prefetch_beyond(domain, search, bit + offsets[move])
        h = 0
        if has_table(&heuristic.table) and rows[move] != NO_NODE:
            h = max(h, table_estimate(&heuristic.table, rows[move]))
        if h < octile_ceiling:
            for axis in range(3):
                neighbour[axis] = cell[axis] + grid.moves.table[parity][move].delta[axis]
            h = max(h, octile_estimate(&heuristic.octile, neighbour))
        enqueue(search, bit, cost + h, cost, <float>h)


cdef inline inlined prefetch_beyond(const Domain* domain, const Search* search,
                                    size_t bit) noexcept nogil:
    """Start to load what a cell just beyond the open ones will need."""
    prefetch(search.visits + bit)
    if domain.grid.pages != NULL:
        prefetch(paged_cost(domain.grid, bit))
    if has_table(&domain.heuristic.table):
        prefetch_row(&domain.heuristic.table, rank(&domain.heuristic.rows, bit))
