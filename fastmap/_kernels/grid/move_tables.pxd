# A grid's rules of movement, as tables that do not depend on its size. Python's `Movement` lists
# the moves and what each needs to be open; this is that list in the form that kernels read.
#
# A *move* is an index into the list. On a square 2-D grid moves go clockwise from east, so with 8
# neighbours the odd ones are diagonal, and with 4 they are vertical. A set of moves is a bit mask.
#
# A cell's *surroundings* are a bit for each cell of the 3x3 or 3x3x3 block round it, in row-major
# order, set where that cell is open:
#
#       moves          bits of the surroundings
#       5  6  7        0  1  2
#       4  .  0        3  4  5
#       3  2  1        6  7  8
#
# On hexes the moves depend on whether a cell's line is odd or even, which is its *parity*.

from libc.stdint cimport int32_t, uint8_t, uint32_t


cdef enum:
    MAX_MOVES = 26
    NO_ARRIVAL = 8  # in place of the move by which a cell of a square grid was reached
    ALL_OPEN = 511  # surroundings in 2-D with no wall

    # When a diagonal step may cut the corner of a wall, as in `cut_corners`.
    CUT_NEVER = 0
    CUT_ONE_OPEN = 1
    CUT_ALWAYS = 2


cdef struct Move:
    int32_t delta[3]
    int index  # of its end, in the surroundings of its start
    uint32_t all_of  # bits of a cell's surroundings that must be set
    uint32_t any_of  # and bits of which one must be
    int flips_parity  # 1 or 0


cdef struct MovesC:
    int ndim
    int axes  # how many axes one step may change
    int count
    int corner_rule
    int hex_axis  # the axis whose odd or even lines are shifted, or -1
    int hex_shift  # 0 if the odd ones are, 1 if the even ones
    bint wrap[3]
    bint wraps  # on any axis
    double diagonal  # the length of a diagonal step in 2-D
    double diagonal_excess  # how much more than 1 it takes to go one cell along both axes
    double head_share  # the weight of the cell entered, in a step's blend of its two cells' costs
    Move table[2][MAX_MOVES]  # by parity
    double lengths[MAX_MOVES]
    uint8_t by_index[2][27]  # by parity: the move that ends at each bit of the surroundings
    uint8_t straight[3][2]  # by axis: the moves that lower and raise that index alone; not on hexes

    bint square  # whether the grid is 2-D with square cells
    # In 2-D, sets of moves by a cell's surroundings.
    uint8_t allowed[2][512]  # by parity: those that the walls allow
    uint8_t onward[NO_ARRIVAL + 1][512]  # by arrival: those that jump point search keeps


cdef class Moves:
    cdef MovesC c


cdef inline int square_move(const MovesC* moves, int down, int right) noexcept nogil:
    """The move on a square grid that changes the row and the column by -1, 0 or 1."""
    return moves.by_index[0][4 + 3 * down + right]


cdef inline int sides_needed(const MovesC* moves) noexcept nogil:
    """How many of the two cells beside a diagonal step must be open."""
    return 2 if moves.corner_rule == CUT_NEVER else moves.corner_rule != CUT_ALWAYS


cdef inline uint32_t allowed_moves(const MovesC* moves, uint32_t around, int parity) noexcept nogil:
    """The set of moves that a cell's surroundings allow."""
    cdef const Move* move = moves.table[parity]
    cdef uint32_t allowed = 0
    cdef int i
    for i in range(moves.count):
        allowed |= <uint32_t>(((around & move[i].all_of) == move[i].all_of)
                              & ((around & move[i].any_of) != 0)) << i
    return allowed
