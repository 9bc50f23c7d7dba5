# Simple subgoal graphs (Uras, Koenig and Hernandez, 2013) on a uniform 2-D grid.
#
# A subgoal is a cell diagonal to the convex corner of a wall. Two cells are joined when every
# ordering of their straight and diagonal steps is clear and meets no other subgoal. The same
# graph serves 4-connected grids, where a diagonal stands for two straight steps.

from libc.stdint cimport int32_t, int64_t, uint64_t

from .lattice cimport LatticeC, cell_at, is_set, rank
from .runtime cimport bits_from, highest_bit, lowest_bit


cdef enum:
    SPAN = 56  # cells that one read of a bitmap examines


cdef struct SubgoalsC:
    const LatticeC* lattice
    uint64_t* corners
    int32_t* ranks
    int32_t* points
    int32_t size
    # Walls and subgoals, by rows and again by columns, so that a straight scan reads whole words.
    uint64_t* row_stops
    uint64_t* column_stops
    int64_t column_stride
    double diagonal_extra  # what a diagonal step costs beyond a straight one


cdef struct Scanner:
    const SubgoalsC* subgoals
    int32_t radius  # subgoals farther than this many steps may be missed
    bint cut_short  # whether the radius ended any scan
    int32_t* heads  # both have room for scan_capacity() items
    double* weights
    size_t count


cdef inline size_t scan_capacity(const LatticeC* lattice) noexcept nogil:
    return 8 * (<size_t>min(lattice.shape[0], lattice.shape[1]) + 1)


cdef inline int64_t column_cell(const SubgoalsC* subgoals, int64_t row, int64_t col) noexcept nogil:
    return 64 + (col + 1) * subgoals.column_stride + row


cdef inline void mark_corners(SubgoalsC* subgoals) noexcept nogil:
    """Fill `corners`, which starts clear, and `row_stops`."""
    cdef const LatticeC* lattice = subgoals.lattice
    cdef const uint64_t* open = lattice.open
    cdef int64_t word, other, stride = lattice.strides[0] >> 6
    cdef uint64_t left, right, found
    cdef int side
    for word in range(lattice.origin >> 6, (lattice.origin >> 6) + lattice.shape[0] * stride):
        left = open[word] << 1 | open[word - 1] >> 63
        right = open[word] >> 1 | open[word + 1] << 63
        found = 0
        for side in range(-1, 2, 2):
            other = word + side * stride
            found |= open[other] & (left & ~(open[other] << 1 | open[other - 1] >> 63)
                                    | right & ~(open[other] >> 1 | open[other + 1] << 63))
        subgoals.corners[word] = found & open[word]
    for word in range(lattice.words):
        subgoals.row_stops[word] = ~open[word] | subgoals.corners[word]


cdef inline void transpose_block(uint64_t* block) noexcept nogil:
    """Transpose 64x64 bits, by swapping ever smaller quarters."""
    cdef uint64_t swap, mask = 0xFFFFFFFFULL
    cdef int row, half = 32
    while half:
        row = 0
        while row < 64:
            swap = (block[row] >> half ^ block[row + half]) & mask
            block[row] ^= swap << half
            block[row + half] ^= swap
            row = (row + half + 1) & ~half
        half >>= 1
        mask ^= mask << half


cdef inline void transpose_stops(SubgoalsC* subgoals) noexcept nogil:
    """Fill `column_stops`, which starts all set."""
    cdef const LatticeC* lattice = subgoals.lattice
    cdef uint64_t block[64]
    cdef int64_t top, left, i, height = lattice.shape[0], width = lattice.shape[1]
    for top in range(0, height, 64):
        for left in range(0, width, 64):
            for i in range(64):
                block[i] = ~<uint64_t>0 if top + i >= height else subgoals.row_stops[
                    (lattice.origin + (top + i) * lattice.strides[0] + left) >> 6]
            transpose_block(block)
            for i in range(min(64, width - left)):
                subgoals.column_stops[column_cell(subgoals, top, left + i) >> 6] = block[i]


cdef inline int32_t clearance(const uint64_t* stops, int64_t cell, int way,
                              int32_t limit) noexcept nogil:
    """How many cells follow `cell`, going `way` (1 or -1), before a stop. At most `limit`."""
    cdef int32_t clear = 0
    cdef uint64_t bits
    while clear < limit:
        if way > 0:
            bits = bits_from(stops, cell + clear + 1) << (64 - SPAN)
            if bits:
                return min(limit, clear + lowest_bit(bits) - (64 - SPAN))
        else:
            bits = bits_from(stops, cell - clear - SPAN) << (64 - SPAN)
            if bits:
                return min(limit, clear + 63 - highest_bit(bits))
        clear += SPAN
    return limit


cdef inline void note(Scanner* scanner, int64_t cell, int32_t steps,
                      int32_t diagonals) noexcept nogil:
    """Record the cell at which a scan stopped, if it is a subgoal and not a wall."""
    cdef const SubgoalsC* subgoals = scanner.subgoals
    if is_set(subgoals.corners, cell):
        scanner.heads[scanner.count] = rank(subgoals.corners, subgoals.ranks, cell)
        scanner.weights[scanner.count] = (steps * subgoals.lattice.cheapest
                                          + diagonals * subgoals.diagonal_extra)
        scanner.count += 1


cdef inline int32_t look(Scanner* scanner, const uint64_t* stops, int64_t position, int way,
                         int32_t limit, int64_t cell, int64_t step,
                         int32_t diagonals) noexcept nogil:
    """Scan one straight line of at most `limit` cells, and return the limit for the next."""
    cdef int32_t clear = clearance(stops, position, way, limit)
    if clear < limit:
        note(scanner, cell + (clear + 1) * step, diagonals + clear + 1, diagonals)
    return clear


cdef inline void scan_quadrant(Scanner* scanner, int64_t cell, int64_t transposed, int down,
                               int right, int32_t along_row, int32_t along_column) noexcept nogil:
    """Walk a diagonal, looking along both axes no farther than the line before reached."""
    cdef const SubgoalsC* subgoals = scanner.subgoals
    cdef const uint64_t* open = subgoals.lattice.open
    cdef int64_t row_step = down * subgoals.lattice.strides[0]
    cdef int32_t steps
    for steps in range(1, scanner.radius + 1):
        if not (is_set(open, cell + right) & is_set(open, cell + row_step)):
            return
        cell += row_step + right
        transposed += right * subgoals.column_stride + down
        if is_set(subgoals.row_stops, cell):
            note(scanner, cell, steps, steps)
            return
        along_row = look(scanner, subgoals.row_stops, cell, right, along_row, cell, right, steps)
        along_column = look(scanner, subgoals.column_stops, transposed, down, along_column, cell,
                            row_step, steps)
    scanner.cut_short = True


cdef inline void scan(Scanner* scanner, const int32_t* point) noexcept nogil:
    """List the subgoals joined to an open cell, with their distances."""
    cdef const SubgoalsC* subgoals = scanner.subgoals
    cdef int64_t cell = cell_at(subgoals.lattice, point), stride = subgoals.lattice.strides[0]
    cdef int64_t transposed = column_cell(subgoals, point[0], point[1])
    cdef int32_t left, right, up, down, radius = scanner.radius
    scanner.count = 0
    left = look(scanner, subgoals.row_stops, cell, -1, radius, cell, -1, 0)
    right = look(scanner, subgoals.row_stops, cell, 1, radius, cell, 1, 0)
    up = look(scanner, subgoals.column_stops, transposed, -1, radius, cell, -stride, 0)
    down = look(scanner, subgoals.column_stops, transposed, 1, radius, cell, stride, 0)
    if max(left, right, up, down) == radius:
        scanner.cut_short = True
    scan_quadrant(scanner, cell, transposed, -1, -1, left, up)
    scan_quadrant(scanner, cell, transposed, -1, 1, right, up)
    scan_quadrant(scanner, cell, transposed, 1, -1, left, down)
    scan_quadrant(scanner, cell, transposed, 1, 1, right, down)
