# Jump point search (Harabor and Grastien, 2011 and 2014) on a square 2-D grid.
#
# Of all equal paths it follows only those whose diagonal steps come first (on a 4-connected grid,
# the vertical ones). So the way by which a cell was reached leaves few ways on, and a scan runs
# until a wall forces a turn, always at a subgoal, or until it meets a rough cell. A rough cell is
# left one step at a time. Every arc is a *leg*: diagonal steps, then straight ones.
#
# Subgoals are the first nodes. Other cells are numbered after them, as a query meets them.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport abs

from .adjacency cimport AdjacencyC
from .bitmap cimport clearance, is_set
from .changes cimport Box, has_changed
from .index cimport Index, intern, reserve_keys
from .lattice cimport (
    COLUMNS, ROWS, LatticeC, Plane, bit_of, cell_of, column_bit, cost_at, is_plain_diagonal,
    is_rough, list_steps, number_of, sign, square_around,
)
from .moves cimport ALWAYS, ANY_WAY, MAX_MOVES, NEVER, MovesC
from .runtime cimport FAR, NO_NODE, Arcs, bits_from, highest_bit, inlined, load_word, lowest_bit, reserve_arcs
from .subgoals cimport SubgoalsC


cdef enum:
    OPEN_GROUND = 511  # surroundings with no wall


cdef struct Jumper:
    const LatticeC* lattice
    const SubgoalsC* subgoals  # NULL if there are none
    int32_t subgoal_count
    Index* others  # by bit
    # The jumps from subgoal s after move m are the arcs of node 8 * s + m, if stored[s] has m.
    AdjacencyC table
    const uint8_t* stored  # NULL if none are
    const Box* boxes  # the cells on which each of those lists depends
    const uint64_t* changes  # NULL if the grid is the one that they were found on

    int32_t goal
    int32_t goal_cell[3]
    int32_t sight[2][2]  # how far plain ground leads up to the goal, by plane and from either side
    double extra  # what a diagonal is longer than a straight step
    int32_t reach  # longer scans stop at a node, which goes on if the search comes to it
    Arcs* found


cdef inline int32_t node_at(const Jumper* jumper, int32_t bit) noexcept nogil:
    """There must be room for one more among the others."""
    cdef int32_t node = NO_NODE
    if jumper.subgoals != NULL:
        node = number_of(&jumper.subgoals.numbering, bit)
    return jumper.subgoal_count + intern(jumper.others, bit) if node == NO_NODE else node


cdef inline void locate(const Jumper* jumper, int32_t node, int32_t* cell) noexcept nogil:
    if node < jumper.subgoal_count:
        cell[0] = jumper.subgoals.cells[2 * <size_t>node]
        cell[1] = jumper.subgoals.cells[2 * <size_t>node + 1]
    else:
        cell_of(jumper.lattice, jumper.others.keys.items[node - jumper.subgoal_count], cell)


cdef inline size_t most_jumps(const LatticeC* lattice) noexcept nogil:
    """How many jumps one cell can have."""
    if lattice.moves.count == 4:
        return 2 * (<size_t>lattice.shape[0] + 2)
    return 8 * (<size_t>min(lattice.shape[0], lattice.shape[1]) + 1)


cdef struct Scan:
    # What the scans from one cell read and write. A local copy stays in registers.
    Plane planes[2]
    int rule
    bint has_rough
    int32_t reach
    int32_t* extents  # if not NULL: the most steps that were read, by plane and way
    double ground  # the cost of the cells
    int32_t* heads  # as bits
    double* weights


cdef inline inlined land(Scan* scan, int64_t bit, double length) noexcept nogil:
    scan.heads[0], scan.weights[0] = <int32_t>bit, length * scan.ground
    scan.heads, scan.weights = scan.heads + 1, scan.weights + 1


cdef inline inlined extend_to(Scan* scan, int axis, int way, int64_t steps) noexcept nogil:
    cdef int32_t* extent = scan.extents + 2 * axis + (way > 0)
    extent[0] = max(extent[0], <int32_t>steps)


cdef inline inlined jump_straight(Scan* scan, int axis, int64_t position, int way, int64_t bit,
                                  int32_t aside, double so_far) noexcept nogil:
    """Scan along a line of one plane to the next jump point, or to the wall that ends it.

    The line begins `aside` steps along that axis from the cell being expanded.
    """
    cdef const Plane* plane = &scan.planes[axis]
    cdef int64_t steps, stride = plane.stride >> 3
    cdef int64_t byte = position >> 3 if way > 0 else (position >> 3) - 7
    cdef uint64_t line, one, other, stops, inner = 0x7FFFFFFFFFFFFFFEULL
    cdef const uint8_t* bytes
    cdef int stop
    # A word's first and last bits lack a neighbour, so words overlap.
    cdef uint64_t ahead = (inner & inner << (position & 7) if way > 0
                           else inner & inner >> (7 - (position & 7)))
    while True:
        bytes = <const uint8_t*>plane.open + byte
        line, one, other = load_word(bytes), load_word(bytes - stride), load_word(bytes + stride)
        if scan.rule == NEVER:  # a side that opens after a wall
            stops = (one & ~(one << 1) | other & ~(other << 1) if way > 0
                     else one & ~(one >> 1) | other & ~(other >> 1))
        else:  # the last wall before a side opens
            stops = (one >> 1 & ~one | other >> 1 & ~other if way > 0
                     else one << 1 & ~one | other << 1 & ~other)
            if scan.rule != ALWAYS:
                stops &= line >> 1 if way > 0 else line << 1
        if scan.has_rough:
            stops |= load_word(<const uint8_t*>plane.rough + byte)
        stops = (stops | ~line) & ahead
        if stops:
            stop = lowest_bit(stops) if way > 0 else highest_bit(stops)
            if scan.extents != NULL:
                extend_to(scan, axis, way, aside + way * (8 * byte + stop - position))
            if not line >> stop & 1:
                return
            break
        stop = 62 if way > 0 else 1
        if way * (8 * byte + stop - position) >= scan.reach:
            break
        byte, ahead = byte + 7 * way, inner
    steps = way * (8 * byte + stop - position)
    land(scan, bit + steps * way * (1 if axis == ROWS else scan.planes[ROWS].stride), so_far + steps)


cdef inline inlined jump_diagonally(Scan* scan, const MovesC* moves, int64_t bit,
                                    int64_t transposed, int move, int down,
                                    int right) noexcept nogil:
    """Walk a diagonal, scanning along both axes from each cell."""
    cdef const uint8_t* onward = &moves.onward[move][0]
    cdef const Plane* rows = &scan.planes[ROWS]
    cdef uint32_t ways = 0
    cdef int32_t steps = 0
    cdef int64_t across = down * rows.stride
    cdef double diagonal = moves.diagonal
    while True:
        steps += 1
        bit += across + right
        transposed += right * scan.planes[COLUMNS].stride + down
        if scan.rule != NEVER:
            ways = onward[square_around(rows.open, bit, rows.stride)]
        if (ways & ~onward[OPEN_GROUND] or steps >= scan.reach
                or (scan.has_rough and is_set(rows.rough, bit))):
            land(scan, bit, steps * diagonal)
            return
        jump_straight(scan, ROWS, bit, right, bit, steps, steps * diagonal)
        jump_straight(scan, COLUMNS, transposed, down, bit, steps, steps * diagonal)
        if scan.rule == NEVER:
            if 3 & ~(bits_from(rows.open, bit - (right < 0))
                     & bits_from(rows.open, bit + across - (right < 0))):
                return
        elif not ways >> move & 1:
            return


cdef inline inlined jump_vertically(Scan* scan, int64_t bit, int down) noexcept nogil:
    """The same on a 4-connected grid: walk a column, scanning both ways along each row."""
    cdef const Plane* rows = &scan.planes[ROWS]
    cdef int32_t steps = 0
    while is_set(rows.open, bit + down * rows.stride):
        steps += 1
        bit += down * rows.stride
        if scan.extents != NULL:
            extend_to(scan, COLUMNS, down, steps)
        if steps >= scan.reach or (scan.has_rough and is_set(rows.rough, bit)):
            land(scan, bit, steps)
            return
        jump_straight(scan, ROWS, bit, 1, bit, 0, steps)
        jump_straight(scan, ROWS, bit, -1, bit, 0, steps)


cdef inline inlined jump_all(Scan* scan, const MovesC* moves, int64_t bit, int64_t transposed,
                             uint32_t ways) noexcept nogil:
    if ways & 1:
        jump_straight(scan, ROWS, bit, 1, bit, 0, 0)
    if ways >> moves.count // 2 & 1:
        jump_straight(scan, ROWS, bit, -1, bit, 0, 0)
    if moves.count == 4:
        if ways & 2:
            jump_vertically(scan, bit, 1)
        if ways & 8:
            jump_vertically(scan, bit, -1)
        return
    if ways & 4:
        jump_straight(scan, COLUMNS, transposed, 1, bit, 0, 0)
    if ways & 64:
        jump_straight(scan, COLUMNS, transposed, -1, bit, 0, 0)
    if ways & 2:
        jump_diagonally(scan, moves, bit, transposed, 1, 1, 1)
    if ways & 8:
        jump_diagonally(scan, moves, bit, transposed, 3, 1, -1)
    if ways & 32:
        jump_diagonally(scan, moves, bit, transposed, 5, -1, -1)
    if ways & 128:
        jump_diagonally(scan, moves, bit, transposed, 7, -1, 1)


cdef inline int scan_jumps(const LatticeC* lattice, const int32_t* cell, uint32_t ways,
                           int32_t reach, int32_t* extents, Arcs* found) except -1 nogil:
    """Add the jumps, with bits for heads, that begin with some moves that the cell allows."""
    cdef int32_t bit = bit_of(lattice, cell)
    cdef Scan scan
    reserve_arcs(found, most_jumps(lattice))
    scan.planes[ROWS], scan.planes[COLUMNS] = lattice.planes[ROWS], lattice.planes[COLUMNS]
    scan.rule, scan.has_rough = lattice.moves.rule, lattice.planes[ROWS].rough != NULL
    scan.reach, scan.extents, scan.ground = reach, extents, cost_at(lattice, bit)
    scan.heads, scan.weights = found.heads + found.size, found.weights + found.size
    # The usual case is compiled by itself, without those tests.
    if scan.rule == NEVER and not scan.has_rough and scan.extents == NULL:
        jump_all(&scan, lattice.moves, bit, column_bit(lattice, cell), ways)
    else:
        jump_all(&scan, lattice.moves, bit, column_bit(lattice, cell), ways)
    found.size = scan.heads - found.heads
    return 0


cdef inline int head_for(Jumper* jumper, const int32_t* goal) except -1 nogil:
    cdef const LatticeC* lattice = jumper.lattice
    cdef const Plane* plane
    cdef int32_t bit = bit_of(lattice, goal)
    cdef int axis, side
    jumper.extra = lattice.moves.diagonal - 1 if lattice.moves.count == 8 else 1
    reserve_keys(jumper.others, 1)
    jumper.goal, jumper.goal_cell[0], jumper.goal_cell[1] = node_at(jumper, bit), goal[0], goal[1]
    for axis in range(2):
        plane = &lattice.planes[axis]
        for side in range(2):  # scans find a rough goal by themselves
            jumper.sight[axis][side] = -1 if is_rough(lattice, bit) else clearance(
                plane.open, plane.rough, bit if axis == ROWS else column_bit(lattice, goal),
                1 - 2 * side, FAR)
    return 0


cdef inline double leg_to_goal(const Jumper* jumper, const int32_t* cell) noexcept nogil:
    """The length of a plain cell's leg to the goal, or infinity unless it is all plain ground."""
    cdef const LatticeC* lattice = jumper.lattice
    cdef const MovesC* moves = lattice.moves
    cdef int32_t down = jumper.goal_cell[0] - cell[0], right = jumper.goal_cell[1] - cell[1]
    cdef bint diagonal = moves.count == 8, upright = diagonal and abs(down) > abs(right)
    cdef int32_t first = min(abs(down), abs(right)) if diagonal else abs(down)
    cdef int32_t then = abs(abs(down) - abs(right)) if diagonal else abs(right)
    if then > jumper.sight[upright][(down if upright else right) > 0]:
        return INFINITY
    if diagonal:
        if not is_plain_diagonal(lattice, bit_of(lattice, cell), sign(down), sign(right), first):
            return INFINITY
        return first * moves.diagonal + then
    cdef const Plane* columns = &lattice.planes[COLUMNS]
    if clearance(columns.open, columns.rough, column_bit(lattice, cell), sign(down), first) < first:
        return INFINITY
    return first + then


cdef inline uint32_t ways_on(const LatticeC* lattice, int32_t bit, int arrival) noexcept nogil:
    """The moves that a node tries after the one that reached it."""
    cdef const MovesC* moves = lattice.moves
    # Where a diagonal equals two straight steps, a tie could hide the one way that leads on.
    return moves.onward[arrival if moves.diagonal < 1.999 else ANY_WAY][
        square_around(lattice.planes[ROWS].open, bit, lattice.strides[0])]


cdef inline int last_move(const MovesC* moves, int32_t down, int32_t right) noexcept nogil:
    """The move with which a leg ends."""
    cdef int32_t upright = abs(down) >= abs(right) if moves.count == 8 else right == 0
    cdef int32_t level = (abs(right) >= abs(down)) | (moves.count == 4)
    return moves.by_delta[0][4 + 3 * sign(down) * upright + sign(right) * level]


cdef inline int list_jumps(Jumper* jumper, int32_t node, int32_t parent, float least,
                           Arcs* out) except -1 nogil:
    """Point `out` at the arcs that are worth trying from a node that was reached from `parent`."""
    cdef const LatticeC* lattice = jumper.lattice
    cdef int32_t cell[3]
    cdef int32_t before[3]
    cdef int arrival = ANY_WAY
    cdef size_t begin, key = 8 * <size_t>node
    cell[2] = 0
    locate(jumper, node, cell)
    if parent != NO_NODE:
        locate(jumper, parent, before)
        arrival = last_move(lattice.moves, cell[0] - before[0], cell[1] - before[1])
    cdef int32_t rows = abs(cell[0] - jumper.goal_cell[0]), cols = abs(cell[1] - jumper.goal_cell[1])
    cdef double length = max(rows, cols) + min(rows, cols) * jumper.extra
    if lattice.pages != NULL:
        length *= cost_at(lattice, bit_of(lattice, cell)) / lattice.cheapest
    # The bound mostly shows that something is in the way.
    length = (INFINITY if <float>(length * lattice.cheapest * 1.000001) < least
              else leg_to_goal(jumper, cell))
    if (length == INFINITY and node < jumper.subgoal_count and jumper.stored != NULL
            and jumper.stored[node] >> arrival & 1
            and not (jumper.changes != NULL
                     and has_changed(jumper.changes, jumper.boxes[key + arrival]))):
        begin = jumper.table.first[key + arrival]
        out[0] = Arcs(jumper.table.heads + begin, jumper.table.weights + begin,
                      jumper.table.first[key + arrival + 1] - begin, 0)
        return 0
    find_jumps(jumper, cell, arrival, length)
    out[0] = jumper.found[0]
    return 0


cdef inline int find_jumps(Jumper* jumper, const int32_t* cell, int arrival,
                           double to_goal) except -1 nogil:
    cdef const LatticeC* lattice = jumper.lattice
    cdef int32_t bit = bit_of(lattice, cell)
    cdef Arcs* found = jumper.found
    cdef size_t i
    found.size = 0
    reserve_arcs(found, MAX_MOVES)
    if is_rough(lattice, bit):
        found.size = list_steps(lattice, bit, found.heads, found.weights)
    else:
        if to_goal != INFINITY:
            found.heads[0], found.size = bit_of(lattice, jumper.goal_cell), 1
            found.weights[0] = to_goal * cost_at(lattice, bit)
        if to_goal == INFINITY or cost_at(lattice, bit) != lattice.cheapest:  # else none is shorter
            scan_jumps(lattice, cell, ways_on(lattice, bit, arrival), jumper.reach, NULL, found)
    reserve_keys(jumper.others, found.size)
    for i in range(found.size):
        found.heads[i] = node_at(jumper, found.heads[i])
    return 0
