# A grid as a bitmap. A border of walls makes bounds checks needless.
#
# A *point* is a cell's array index, a *cell* its position in the bitmap, and a *node* its rank
# among the numbered cells. Weights are not stored: an arc names its move, and the rest follows.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from .runtime cimport bits_from, count_bits, lowest_bit, poll


cdef enum:
    MAX_MOVES = 26


cdef struct Move:
    int32_t delta[3]
    int64_t offset  # delta, in cells
    uint32_t all_of  # bits of surroundings() that must be set
    uint32_t any_of  # and bits of which one must be
    # A simple move never flips, and needs open just its end and the cells at `sides`, if not 0.
    bint is_simple
    int64_t sides[2]
    int flips  # 1 if it changes the parity
    double length


cdef struct Moves:
    int count
    Move table[2][MAX_MOVES]  # by parity: hex moves depend on whether a row or column is odd
    double uniform_costs[MAX_MOVES]  # of each move, if all cells cost the same
    uint8_t by_delta[2][27]


cdef struct LatticeC:
    int ndim
    int32_t shape[3]
    int64_t strides[3]
    int64_t origin
    int64_t words
    int hex_axis  # the axis whose odd or even lines are shifted, or -1
    int hex_shift  # 0 if the odd ones are, 1 if the even ones
    const Moves* moves

    const uint64_t* open
    const uint64_t* numbered  # the open cells, and any closed since the grid was embedded
    const int32_t* ranks  # numbered cells before each word
    int32_t size
    const double* costs  # by node, or NULL if every cell costs `cheapest`
    double cheapest
    double tail_share  # a step's price per unit of length is a blend of its two cells' costs
    double head_share

    # The adjacency array, made on first use.
    int32_t* points
    uint32_t* first
    int32_t* heads
    uint8_t* arc_moves
    bint masked  # `open` has walls that the adjacency array lacks


cdef inline bint is_set(const uint64_t* bitmap, int64_t cell) noexcept nogil:
    return bitmap[cell >> 6] >> (cell & 63) & 1


cdef inline int32_t rank(const uint64_t* bitmap, const int32_t* ranks, int64_t cell) noexcept nogil:
    return ranks[cell >> 6] + count_bits(bitmap[cell >> 6] & ((<uint64_t>1 << (cell & 63)) - 1))


cdef inline int64_t fill_ranks(const uint64_t* bitmap, int64_t words,
                               int32_t* ranks) noexcept nogil:
    cdef int64_t word, total = 0
    for word in range(words):
        ranks[word] = <int32_t>total
        total += count_bits(bitmap[word])
    return total


cdef inline int64_t cell_at(const LatticeC* lattice, const int32_t* point) noexcept nogil:
    cdef int64_t cell = lattice.origin + point[0] * lattice.strides[0]
    if lattice.ndim == 2:
        return cell + point[1]
    return cell + point[1] * lattice.strides[1] + point[2]


cdef inline int32_t node_at(const LatticeC* lattice, int64_t cell) noexcept nogil:
    return rank(lattice.numbered, lattice.ranks, cell)


cdef inline const int32_t* point_of(const LatticeC* lattice, int32_t node) noexcept nogil:
    return lattice.points + <int64_t>node * lattice.ndim


cdef inline int parity_at(const LatticeC* lattice, const int32_t* point) noexcept nogil:
    return point[lattice.hex_axis] & 1 if lattice.hex_axis >= 0 else 0


cdef inline int sign(int32_t value) noexcept nogil:
    return (value > 0) - (value < 0)


cdef inline int move_between(const LatticeC* lattice, const int32_t* tail,
                             const int32_t* head) noexcept nogil:
    """The index of the move from a point to its neighbour."""
    cdef int axis, code = 0
    for axis in range(lattice.ndim):
        code = 3 * code + 1 + sign(head[axis] - tail[axis])
    return lattice.moves.by_delta[parity_at(lattice, tail)][code]


cdef inline uint32_t square_around(const uint64_t* bitmap, int64_t cell,
                                   int64_t stride) noexcept nogil:
    return <uint32_t>((bits_from(bitmap, cell - stride - 1) & 7)
                      | (bits_from(bitmap, cell - 1) & 7) << 3
                      | (bits_from(bitmap, cell + stride - 1) & 7) << 6)


cdef inline uint32_t surroundings(const LatticeC* lattice, int64_t cell) noexcept nogil:
    """The open cells of the 3x3 or 3x3x3 block around a cell, as bits in row-major order."""
    cdef int64_t outer = lattice.strides[0], inner = lattice.strides[1]
    if lattice.ndim == 2:
        return square_around(lattice.open, cell, outer)
    return (square_around(lattice.open, cell - outer, inner)
            | square_around(lattice.open, cell, inner) << 9
            | square_around(lattice.open, cell + outer, inner) << 18)


cdef inline bint allows(uint32_t around, const Move* move) noexcept nogil:
    return ((around & move.all_of) == move.all_of) & ((around & move.any_of) != 0)


cdef inline double step_cost(const LatticeC* lattice, const Move* move, int32_t tail,
                             int32_t head) noexcept nogil:
    if lattice.costs == NULL:
        return move.length * lattice.cheapest
    return move.length * (lattice.tail_share * lattice.costs[tail]
                          + lattice.head_share * lattice.costs[head])


cdef inline LatticeC reversed_lattice(const LatticeC* lattice) noexcept nogil:
    cdef LatticeC result = lattice[0]
    result.tail_share, result.head_share = lattice.head_share, lattice.tail_share
    return result


cdef inline void list_points(const LatticeC* lattice, const uint64_t* bitmap,
                             int32_t* points) noexcept nogil:
    """Write the points of a bitmap's set cells, in row-major order."""
    cdef int ndim = lattice.ndim
    cdef int32_t line[3]
    cdef int32_t layer, row, word
    cdef int64_t start
    cdef uint64_t bits
    line[1] = line[2] = 0
    for layer in range(lattice.shape[0] if ndim == 3 else 1):
        line[0] = layer
        for row in range(lattice.shape[ndim - 2]):
            line[ndim - 2] = row
            start = cell_at(lattice, line) >> 6
            for word in range(lattice.strides[ndim - 2] >> 6):
                bits = bitmap[start + word]
                while bits:
                    points[0] = layer
                    points[ndim - 2] = row
                    points[ndim - 1] = 64 * word + lowest_bit(bits)
                    points += ndim
                    bits &= bits - 1


cdef inline int64_t list_arcs(LatticeC* lattice) except -1 nogil:
    """Fill the adjacency array, which has room for every move of every node. Returns its size."""
    cdef const Move* moves
    cdef int64_t cell, work = 0
    cdef uint32_t around, arc = 0
    cdef int32_t node
    cdef int move
    for node in range(lattice.size):
        lattice.first[node] = arc
        cell = cell_at(lattice, point_of(lattice, node))
        around = surroundings(lattice, cell)
        moves = lattice.moves.table[parity_at(lattice, point_of(lattice, node))]
        for move in range(lattice.moves.count):
            if allows(around, &moves[move]):
                lattice.heads[arc] = node_at(lattice, cell + moves[move].offset)
                lattice.arc_moves[arc] = move
                arc += 1
        poll(&work, lattice.moves.count)
    lattice.first[lattice.size] = arc
    return arc
