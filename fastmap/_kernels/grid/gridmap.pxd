# A grid as a bitmap of its open cells. A border of walls makes bounds checks needless, and every
# line starts on a whole byte, so that lines side by side are read with the same shift.
#
# A *cell* is an array index, and its *bit* is its position in the bitmap. Searches take bits for
# their nodes, so a grid needs no adjacency array: neighbours.pxd says which steps a cell has.
#
# A cell is *rough* if it is irregular (see fences_portals.pxd) or an open neighbour differs from it
# in cost. Any other open cell is *plain*. Only across plain cells can a search jump.

from libc.math cimport INFINITY, M_SQRT2
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from ..base.bitmap cimport Numbering, byte_at, is_set
from ..base.runtime cimport load_word
from ..search.network cimport Network
from ..search.tie_breaking cimport TieBreaking, granularity_of, tie_breaking_for
from .extra_costs cimport ExtraCosts
from .fences_portals cimport PassagesC
from .move_tables cimport MAX_MOVES, Moves, MovesC


cdef enum:
    PAGE_BITS = 8  # costs lie in pages, so that an edited grid shares most of them
    PAGE_CELLS = 1 << PAGE_BITS

    # A *scan* reads a line of a square grid a word at a time. So that columns can be scanned too,
    # the bitmaps are kept in two layouts.
    BY_ROW = 0
    BY_COLUMN = 1


cdef struct Bitmaps:
    uint64_t* open
    uint64_t* rough  # NULL if no cell is, or until `GridMap.prepare_scans`
    int64_t words  # in each
    int32_t origin  # the bit of the first cell
    int32_t stride  # the bits from one line to the next


cdef struct GridMapC:
    const MovesC* moves
    int ndim
    int32_t shape[3]
    int32_t strides[3]  # in bits
    int32_t offsets[2][MAX_MOVES]  # by parity: what each move adds to a bit
    Bitmaps bitmaps[2]  # by layout; `GridMap.prepare_scans` adds the second

    double** pages  # of the cells' costs, by bit; NULL if every cell costs `cheapest`
    ExtraCosts* extra_costs  # NULL except in one query's copy of this struct
    bint costs_vary  # whether it has pages or extra costs
    double cheapest  # no cell costs less; after an edit, all may cost more
    double granularity  # of the costs; see tie_breaking.pxd
    double head_share  # as in `MovesC`, unless it is turned round
    const PassagesC* passages  # NULL if no cell is irregular
    int backwards  # 1 if it is turned round

    # For a large agent, the cells are its *anchors*: the lowest index of those that it covers.
    int32_t body[3]  # its length along each axis, all 1 for an agent of one cell
    const GridMapC* ground  # what it walks on, if its whole footprint counts in queries; else NULL


cdef class GridMap(Network):
    cdef GridMapC c
    cdef readonly Moves moves
    cdef readonly tuple shape
    cdef readonly GridMap ground
    cdef object _open, _costs, _pages, _ranks, _cells, _passages
    cdef dict _own_pages  # those that edits have replaced
    cdef tuple _scan_bitmaps
    cdef int64_t _size
    cpdef int prepare_scans(self) except -1
    cdef int set_scan_bitmaps(self, open_columns, rough_rows, rough_columns) except -1
    cdef Numbering numbering(self) except *
    cdef Numbering numbered_as(self, GridMap other) except *
    cdef object cells_of(self, const uint64_t* bitmap, int64_t count)
    cdef object transposed(self, const uint64_t* bitmap)
    cdef bint read_cell(self, cell, int32_t* out) noexcept


# Cells and bits

cdef inline size_t bit_count(const GridMapC* grid) noexcept nogil:
    return 64 * grid.bitmaps[BY_ROW].words


cdef inline bint is_inside(const GridMapC* grid, const int32_t* cell) noexcept nogil:
    cdef int axis
    for axis in range(grid.ndim):
        if not 0 <= cell[axis] < grid.shape[axis]:
            return False
    return True


cdef inline int32_t bit_of(const GridMapC* grid, const int32_t* cell) noexcept nogil:
    cdef int32_t bit = grid.bitmaps[BY_ROW].origin + cell[0] * grid.strides[0]
    if grid.ndim == 2:
        return bit + cell[1]
    return bit + cell[1] * grid.strides[1] + cell[2]


cdef inline int32_t column_bit(const GridMapC* grid, const int32_t* cell) noexcept nogil:
    """A cell's position in the bitmaps that are laid out by column."""
    return grid.bitmaps[BY_COLUMN].origin + cell[1] * grid.bitmaps[BY_COLUMN].stride + cell[0]


cdef inline void cell_of(const GridMapC* grid, int32_t bit, int32_t* cell) noexcept nogil:
    cdef uint32_t rest = bit - grid.bitmaps[BY_ROW].origin, stride = grid.strides[0]
    cell[0], cell[1] = rest // stride, rest % stride
    if grid.ndim == 3:
        rest, stride = cell[1], grid.strides[1]
        cell[1], cell[2] = rest // stride, rest % stride


cdef inline int64_t line_count(const GridMapC* grid) noexcept nogil:
    """How many lines there are along the last axis."""
    return <int64_t>grid.shape[0] * (grid.shape[1] if grid.ndim == 3 else 1)


cdef inline int64_t line_start(const GridMapC* grid, int64_t line) noexcept nogil:
    """The bit of the first cell in one of those lines."""
    if grid.ndim == 3:
        line += line // grid.shape[1]  # each layer ends with a line of walls
    return grid.bitmaps[BY_ROW].origin + line * grid.strides[grid.ndim - 2]


cdef inline int parity_at(const GridMapC* grid, const int32_t* cell) noexcept nogil:
    return (cell[grid.moves.hex_axis] & 1) if grid.moves.hex_axis >= 0 else 0


cdef inline int parity_of(const GridMapC* grid, int32_t bit) noexcept nogil:
    cdef int32_t cell[3]
    if grid.moves.hex_axis < 0:
        return 0
    cell_of(grid, bit, cell)
    return parity_at(grid, cell)


cdef inline int sign(int32_t value) noexcept nogil:
    return (value > 0) - (value < 0)


cdef inline const int32_t* delta_of(const GridMapC* grid, int move) noexcept nogil:
    """What a move adds to each index of a cell. Not for hexes, where that depends on the cell."""
    return &grid.moves.table[0][move].delta[0]


cdef inline int move_between(const GridMapC* grid, const int32_t* tail,
                             const int32_t* head) noexcept nogil:
    """The move from a cell to its neighbour."""
    cdef int axis, index = 0
    for axis in range(grid.ndim):
        index = 3 * index + 1 + sign(head[axis] - tail[axis])
    return grid.moves.by_index[parity_at(grid, tail)][index]


cdef inline bint is_move(const GridMapC* grid, const int32_t* tail,
                         const int32_t* head) noexcept nogil:
    """Whether one move leads from a cell to another, walls aside."""
    cdef int axis, index = 0, parity = parity_at(grid, tail)
    for axis in range(grid.ndim):
        if not -1 <= head[axis] - tail[axis] <= 1:
            return False
        index = 3 * index + 1 + head[axis] - tail[axis]
    return grid.moves.table[parity][grid.moves.by_index[parity][index]].index == index


# What lies at a bit

cdef inline bint is_open(const GridMapC* grid, int64_t bit) noexcept nogil:
    return is_set(grid.bitmaps[BY_ROW].open, bit)


cdef inline bint is_rough(const GridMapC* grid, int64_t bit) noexcept nogil:
    """For a grid that can be scanned."""
    return grid.bitmaps[BY_ROW].rough != NULL and is_set(grid.bitmaps[BY_ROW].rough, bit)


cdef inline bint is_irregular(const GridMapC* grid, int64_t bit) noexcept nogil:
    return grid.passages != NULL and is_set(grid.passages.irregular.bitmap, bit)


cdef inline uint32_t square_around(const uint64_t* bitmap, int64_t bit,
                                   int64_t stride) noexcept nogil:
    """The 3x3 bits round one, in row-major order."""
    cdef const uint8_t* line = byte_at(bitmap, bit - 1)
    cdef int shift = (bit - 1) & 7
    cdef uint64_t mask = 7 << shift
    cdef uint64_t above = load_word(line - (stride >> 3)) & mask
    cdef uint64_t below = load_word(line + (stride >> 3)) & mask
    return <uint32_t>((above | ((load_word(line) & mask) << 3) | (below << 6)) >> shift)


cdef inline uint32_t surroundings(const GridMapC* grid, int64_t bit) noexcept nogil:
    """The open cells of the block round a cell; see move_tables.pxd."""
    cdef const uint64_t* open = grid.bitmaps[BY_ROW].open
    cdef int64_t outer = grid.strides[0], inner = grid.strides[1]
    if grid.ndim == 2:
        return square_around(open, bit, outer)
    return (square_around(open, bit - outer, inner) | (square_around(open, bit, inner) << 9)
            | (square_around(open, bit + outer, inner) << 18))


cdef inline double* paged_cost(const GridMapC* grid, size_t bit) noexcept nogil:
    """Where a cell's cost is stored, on a grid that has pages."""
    return grid.pages[bit >> PAGE_BITS] + (bit & (PAGE_CELLS - 1))


cdef inline double cost_at(const GridMapC* grid, int32_t bit) noexcept nogil:
    """An open cell's own cost."""
    return grid.cheapest if grid.pages == NULL else paged_cost(grid, bit)[0]


cdef inline double cost_or_infinity(const GridMapC* grid, int32_t bit) noexcept nogil:
    """Any cell's own cost, which for a wall is infinite."""
    return cost_at(grid, bit) if is_open(grid, bit) else INFINITY


# The grid as a whole

cdef inline bint can_scan(const GridMapC* grid) noexcept nogil:
    return grid.bitmaps[BY_COLUMN].open != NULL


cdef inline bint has_portals(const GridMapC* grid) noexcept nogil:
    return grid.passages != NULL and grid.passages.portal_count != 0


cdef inline double lightest_step(const GridMapC* grid) noexcept nogil:
    """No step costs less."""
    return grid.cheapest if grid.passages == NULL else min(grid.cheapest, grid.passages.lightest)


cdef inline void reverse_steps(GridMapC* grid) noexcept nogil:
    """Turn a copy of the struct round, so that every step leads the other way."""
    grid.head_share, grid.backwards = 1 - grid.head_share, 1 - grid.backwards


cdef inline void add_extra_costs(GridMapC* grid, ExtraCosts* extra) noexcept nogil:
    """Lay an array over a copy of the struct. Any cell may then be rough, so nothing is scanned."""
    grid.extra_costs, grid.costs_vary, grid.bitmaps[BY_COLUMN].open = extra, True, NULL


cdef inline TieBreaking ties_on(const GridMapC* grid) noexcept nogil:
    """How A* should break ties on the grid's steps."""
    cdef const MovesC* moves = grid.moves
    cdef double granularity = grid.granularity if moves.axes < 3 and grid.extra_costs == NULL else 0
    cdef bint has_sqrt2 = moves.axes == 2 and moves.diagonal == M_SQRT2
    if grid.pages != NULL and moves.head_share != 1:
        granularity /= 2  # a step costs the mean of two cells
    if moves.axes == 2 and not has_sqrt2:
        granularity *= granularity_of(&moves.diagonal, 1, 1)
    return tie_breaking_for(granularity, has_sqrt2, grid.cheapest)
