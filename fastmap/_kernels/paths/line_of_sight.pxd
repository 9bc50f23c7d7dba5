# The straight line between two cells' centres: whether it is clear, and what it costs.
#
# On an axis along which the cells are n apart, the line crosses its i-th boundary at the fraction
# (2i + 1) / 2n of its length. Integer arithmetic on those fractions tells exactly which cells and
# corners it meets. It may graze a corner only where a diagonal step could.
#
# Sight and smoothing follow the same line. Walls and fences stop both, but ledges and infinite
# extra costs stop only a line that is *walked*.

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint64_t
from libc.stdlib cimport abs, llabs

from ..base.bitmap cimport BITS_PER_READ, clearance, is_set
from ..base.runtime cimport NO_NODE, bits_from
from ..grid.fences_portals cimport has_fences, is_fenced
from ..grid.gridmap cimport (
    BY_COLUMN, BY_ROW, Bitmaps, GridMapC, bit_of, can_scan, column_bit, is_inside, is_irregular,
    is_open, move_between, sign,
)
from ..grid.move_tables cimport CUT_ALWAYS, CUT_NEVER, sides_needed
from ..grid.neighbours cimport exits_of, full_cost, is_passable


# Walls alone, on a square grid

cdef inline bint are_open(const uint64_t* open, int64_t bit, int64_t count) noexcept nogil:
    """Whether `count` cells in a row are."""
    if count <= BITS_PER_READ:
        return not (~bits_from(open, bit) & ((<uint64_t>1 << count) - 1))
    return clearance(open, NULL, bit - 1, 1, count) == count


cdef inline bint meets_no_wall(const GridMapC* grid, const int32_t* a, const int32_t* b,
                               bint b_may_be_wall) noexcept nogil:
    """Test a line a word at a time. It does not see fences."""
    # The line is followed along its longer axis, where it covers many cells of each bitmap line.
    cdef int along = abs(b[1] - a[1]) >= abs(b[0] - a[0]) or not can_scan(grid)
    cdef int skip_first = 0, skip_last = b_may_be_wall != 0
    if b[along] < a[along]:
        a, b, skip_first, skip_last = b, a, skip_last, skip_first
    cdef const Bitmaps* bitmaps = &grid.bitmaps[BY_ROW if along else BY_COLUMN]
    cdef int64_t length = b[along] - a[along], lines = abs(b[1 - along] - a[1 - along])
    cdef int64_t bit = bit_of(grid, a) if along else column_bit(grid, a)
    cdef int64_t across = sign(b[1 - along] - a[1 - along]) * bitmaps.stride
    cdef int sides = sides_needed(grid.moves)
    # It enters a bitmap line in the cell `entry`, and leaves at `crossing` + rest / (2 * lines).
    # Each crossing is `whole` + part / (2 * lines) cells after the last.
    cdef int64_t whole = 0, part = 0, crossing = 0, rest = 0, entry = skip_first
    if lines:
        whole = <int32_t>length // <int32_t>lines  # a narrow division is the quicker
        part, crossing = 2 * (length - whole * lines), (whole + 1) >> 1
        rest = length + lines - 2 * lines * crossing
    for _ in range(lines):
        if not are_open(bitmaps.open, bit + entry, crossing - entry + (rest != 0)):
            return False
        if rest == 0 and (is_set(bitmaps.open, bit + crossing)  # it passes through a corner
                          + is_set(bitmaps.open, bit + across + crossing - 1)) < sides:
            return False
        bit, entry, rest = bit + across, crossing, rest + part
        crossing += whole + (rest >= 2 * lines)
        rest -= 2 * lines if rest >= 2 * lines else 0
    return are_open(bitmaps.open, bit + entry, length - entry + 1 - skip_last)


cdef inline bint may_meet_fence(const GridMapC* grid, const int32_t* a,
                                const int32_t* b) noexcept nogil:
    """False only if none can lie in the box round a line."""
    cdef int32_t[3] corner = [min(a[0], b[0]), min(a[1], b[1]), 0]
    cdef int64_t row, bit = bit_of(grid, corner), width = abs(b[1] - a[1]) + 1
    cdef uint64_t irregular = 0
    if not has_fences(grid.passages):
        return False
    if width > BITS_PER_READ:
        return True
    for row in range(abs(b[0] - a[0]) + 1):
        irregular |= bits_from(grid.passages.irregular.bitmap, bit + row * grid.strides[0])
    return (irregular << (64 - width)) != 0


# Cell by cell, on any square or cubic grid

cdef struct Line:
    const GridMapC* grid
    bint is_walked
    int32_t exempt  # the bit of a wall that blocks nothing, or NO_NODE
    int32_t bit  # of the cell that it has reached
    int64_t end  # the time at which it ends
    # These have an item for each of the `count` axes along which it moves. A set of those axes is
    # a bit mask, and so names a corner of the box that a crossing spans.
    int count
    int moves[3]  # the straight move that way
    int32_t strides[3]  # what that adds to a bit
    int32_t room[3]  # how many such moves it can make before the grid's border
    int32_t lengths[3]  # of the grid
    int64_t times[3]  # of the next crossing
    int64_t periods[3]


cdef inline void start_line(Line* line, const GridMapC* grid, const int32_t* a, const int32_t* b,
                            bint is_walked) noexcept nogil:
    """`b` may lie beyond a wrapped border."""
    cdef int axis, way, i = 0
    line.grid, line.is_walked, line.exempt = grid, is_walked, NO_NODE
    line.bit, line.end = bit_of(grid, a), 2
    for axis in range(grid.ndim):
        line.end *= max(abs(b[axis] - a[axis]), 1)
    for axis in range(grid.ndim - 1, -1, -1):
        way = sign(b[axis] - a[axis])
        if way:
            line.moves[i] = grid.moves.straight[axis][way > 0]
            line.strides[i], line.lengths[i] = way * grid.strides[axis], grid.shape[axis]
            line.room[i] = a[axis] if way < 0 else grid.shape[axis] - 1 - a[axis]
            line.periods[i] = line.end // abs(b[axis] - a[axis])
            line.times[i] = line.periods[i] // 2
            i += 1
    line.count = i


cdef inline int64_t next_crossing(const Line* line, int* axes) noexcept nogil:
    """Its time, which is at least `end` if there is none, and the axes that change at it."""
    cdef int64_t now = INT64_MAX
    cdef int i
    axes[0] = 0
    for i in range(line.count):
        now = min(now, line.times[i])
    for i in range(line.count):
        axes[0] |= (line.times[i] == now) << i
    return now


cdef inline int32_t bit_across(const Line* line, int axes) noexcept nogil:
    """The cell that is one further along each of some axes."""
    cdef int32_t bit = line.bit
    cdef int i
    for i in range(line.count):
        if (axes >> i) & 1:
            bit += line.strides[i] if line.room[i] else line.strides[i] * (1 - line.lengths[i])
    return bit


cdef inline void cross(Line* line, int axes) noexcept nogil:
    cdef int i
    line.bit = bit_across(line, axes)
    for i in range(line.count):
        if (axes >> i) & 1:
            line.room[i] = (line.room[i] or line.lengths[i]) - 1
            line.times[i] += line.periods[i]


cdef inline bint may_enter(const Line* line, int corner) noexcept nogil:
    cdef int32_t bit = bit_across(line, corner)
    if line.is_walked:
        return is_passable(line.grid, bit)
    return is_open(line.grid, bit) or bit == line.exempt


cdef inline bint may_leave(const Line* line, int corner, int axes) noexcept nogil:
    """Whether no fence or ledge stops it from going on from a corner, along any of some axes."""
    cdef const GridMapC* grid = line.grid
    if grid.passages == NULL:
        return True
    cdef int32_t bit = bit_across(line, corner)
    cdef int i
    if not is_irregular(grid, bit):
        return True
    for i in range(line.count):
        if (axes >> i) & 1:
            if is_fenced(grid.passages, bit, line.moves[i]):
                return False
            if line.is_walked and not (exits_of(grid, bit).unbarred[0] >> line.moves[i]) & 1:
                return False
    return True


cdef inline bint is_box_clear(const Line* line, int axes) noexcept nogil:
    """Whether every way to the cell across some axes is open."""
    cdef int corner = axes
    while corner:  # through the subsets of the axes
        if not (may_enter(line, corner) and may_leave(line, axes ^ corner, corner)):
            return False
        corner = (corner - 1) & axes
    return True


cdef inline bint may_cross(const Line* line, int axes) noexcept nogil:
    """Whether a line may pass to the next cell, through a side, an edge or a corner."""
    cdef int rule = line.grid.moves.corner_rule, middle = (axes - 1) & axes
    cdef int changed = (axes & 1) + ((axes >> 1) & 1) + (axes >> 2)
    # Where the grid has no such step at all, every way round the corner must be open.
    if rule == CUT_NEVER or changed == 1 or changed > line.grid.moves.axes:
        return is_box_clear(line, axes)
    if not may_enter(line, axes):
        return False
    while middle:
        if ((rule == CUT_ALWAYS or may_enter(line, middle))
                and may_leave(line, 0, middle) and may_leave(line, middle, axes ^ middle)):
            return True
        middle = (middle - 1) & axes
    return False


cdef inline double mean_cost_beyond(const GridMapC* grid, const int32_t* a, const int32_t* b,
                                    double unit) noexcept nogil:
    """The mean cost along a walked line, or infinity if it is blocked.

    The part inside its first cell counts as free. Costs are measured in the `unit`.
    """
    cdef Line line
    cdef int64_t now, entered = -1
    cdef double total = 0
    cdef int axes
    start_line(&line, grid, a, b, True)
    while True:
        now = min(next_crossing(&line, &axes), line.end)
        if entered >= 0:
            total += <double>(now - entered) / line.end * (full_cost(grid, line.bit) / unit)
        if now == line.end:
            return total
        if not may_cross(&line, axes):
            return INFINITY
        cross(&line, axes)
        entered = now


cdef inline bint can_slide(const GridMapC* grid, const int32_t* a, const int32_t* b) noexcept nogil:
    """Whether a square or cube as large as a cell can slide from one open cell to another.

    On the way it overlaps two cells along each axis that it moves on. The line follows the hindmost
    of them, which changes half a period after the centre's does.
    """
    cdef Line line
    cdef int i, axes
    start_line(&line, grid, a, b, True)
    for i in range(line.count):
        line.times[i] = line.periods[i]
    while is_box_clear(&line, (1 << line.count) - 1):
        if next_crossing(&line, &axes) >= line.end:
            return True
        cross(&line, axes)
    return False


cdef inline bint sees_across_squares(const GridMapC* grid, const int32_t* a, const int32_t* b,
                                     int32_t exempt) noexcept nogil:
    """`b` may lie beyond a wrapped border."""
    cdef Line line
    cdef int axes
    if grid.ndim == 2 and is_inside(grid, b):
        if not meets_no_wall(grid, a, b, exempt != NO_NODE):
            return False
        if not may_meet_fence(grid, a, b):
            return True
    start_line(&line, grid, a, b, False)
    line.exempt = exempt
    while next_crossing(&line, &axes) < line.end:
        if not may_cross(&line, axes):
            return False
        cross(&line, axes)
    return True


# On hexes

cdef struct Hex:
    # A hexagon's centre, or the way from one to another.
    int64_t lines
    int64_t halves  # along a line, in half cells


cdef inline Hex hex_at(const GridMapC* grid, const int32_t* cell) noexcept nogil:
    cdef int axis = grid.moves.hex_axis
    return Hex(cell[axis], 2 * <int64_t>cell[1 - axis] + ((cell[axis] + grid.moves.hex_shift) & 1))


cdef inline Hex hex_sum(Hex one, Hex other) noexcept nogil:
    return Hex(one.lines + other.lines, one.halves + other.halves)


cdef inline Hex hex_turned(Hex way, int sense) noexcept nogil:
    """By 60 degrees, in the `sense` 1 or -1."""
    return Hex((way.lines + sense * way.halves) // 2, (way.halves - sense * 3 * way.lines) // 2)


cdef inline int64_t hex_dot(Hex one, Hex other) noexcept nogil:
    """The scalar product, in units that make it 2 for a step with itself."""
    return (3 * one.lines * other.lines + one.halves * other.halves) // 2


cdef inline void hex_cell(const GridMapC* grid, Hex centre, int32_t* cell) noexcept nogil:
    cell[grid.moves.hex_axis] = <int32_t>centre.lines
    cell[1 - grid.moves.hex_axis] = <int32_t>(centre.halves >> 1)


cdef inline int32_t wrapped_bit(const GridMapC* grid, const int32_t* cell) noexcept nogil:
    """The bit of a 2-D cell that may lie up to a lap outside, or NO_NODE if it is off the map."""
    cdef int32_t inside[3]
    cdef int axis
    for axis in range(2):
        inside[axis] = cell[axis]
        if grid.moves.wrap[axis]:
            inside[axis] += grid.shape[axis] * ((cell[axis] < 0) - (cell[axis] >= grid.shape[axis]))
    inside[2] = 0
    return bit_of(grid, inside) if is_inside(grid, inside) else NO_NODE


cdef inline bint sees_next_hex(const GridMapC* grid, Hex here, Hex step,
                               int32_t exempt) noexcept nogil:
    cdef int32_t tail[3]
    cdef int32_t head[3]
    hex_cell(grid, hex_sum(here, step), head)
    cdef int32_t bit = wrapped_bit(grid, head)
    if bit == NO_NODE or not (is_open(grid, bit) or bit == exempt):
        return False
    if not has_fences(grid.passages):
        return True
    hex_cell(grid, here, tail)
    return not is_fenced(grid.passages, wrapped_bit(grid, tail), move_between(grid, tail, head))


cdef inline bint sees_along_borders(const GridMapC* grid, Hex here, Hex goal, Hex one, Hex other,
                                    int32_t exempt) noexcept nogil:
    """For a line that goes midway between two steps, and so between two hexagons at a time."""
    while here.lines != goal.lines or here.halves != goal.halves:
        if not ((sees_next_hex(grid, here, one, exempt)
                 and sees_next_hex(grid, hex_sum(here, one), other, exempt))
                or (sees_next_hex(grid, here, other, exempt)
                    and sees_next_hex(grid, hex_sum(here, other), one, exempt))):
            return False
        here = hex_sum(here, hex_sum(one, other))
    return True


cdef inline bint sees_across_hexes(const GridMapC* grid, const int32_t* a, const int32_t* b,
                                   int32_t exempt) noexcept nogil:
    """`b` may lie beyond a wrapped border. A hexagon touched only at a corner blocks nothing."""
    cdef Hex here = hex_at(grid, a), goal = hex_at(grid, b)
    cdef Hex way = Hex(goal.lines - here.lines, goal.halves - here.halves)
    cdef Hex step, ahead = Hex(0, 2 if way.halves > 0 else -2)  # the step most like the way
    if llabs(way.halves) < 3 * llabs(way.lines):
        ahead = Hex(1 if way.lines > 0 else -1, ahead.halves // 2)
    cdef Hex left = hex_turned(ahead, 1), right = hex_turned(ahead, -1)
    cdef int64_t to_left = hex_dot(way, left), to_right = hex_dot(way, right)
    if to_left == 0 or to_right == 0:
        return sees_along_borders(grid, here, goal, ahead, left if to_left else right, exempt)
    # As in Bresenham's algorithm, `drift` measures how far the line is to the left of the centre
    # in hand. Between -to_left and to_right it leaves by the side ahead.
    cdef int64_t drift = 0
    while here.lines != goal.lines or here.halves != goal.halves:
        if drift > to_right:
            step = left
            drift -= to_left + 2 * to_right
        elif drift < -to_left:
            step = right
            drift += 2 * to_left + to_right
        else:
            step = ahead
            drift += to_left - to_right
        if not sees_next_hex(grid, here, step, exempt):
            return False
        here = hex_sum(here, step)
    return True


# On any grid

cdef inline bint sees(const GridMapC* grid, const int32_t* a, const int32_t* b,
                      int32_t exempt) noexcept nogil:
    if grid.moves.hex_axis >= 0:
        return sees_across_hexes(grid, a, b, exempt)
    return sees_across_squares(grid, a, b, exempt)


cdef inline bint sees_round_borders(const GridMapC* grid, const int32_t* a, const int32_t* b,
                                    int32_t exempt) noexcept nogil:
    """Look the shorter way round each wrapped axis, and both ways where they tie."""
    cdef int32_t images[2][3]  # of `b`: the nearer, and the one the other way round
    cdef int32_t image[3]
    cdef int64_t halves
    cdef int axis, choice, ties = 0
    for axis in range(grid.ndim):
        halves = 2 * <int64_t>(b[axis] - a[axis])
        if axis == 1 - grid.moves.hex_axis and grid.moves.hex_axis >= 0:
            halves = hex_at(grid, b).halves - hex_at(grid, a).halves
        images[0][axis] = b[axis]
        images[1][axis] = b[axis] + (-grid.shape[axis] if halves > 0 else grid.shape[axis])
        if grid.moves.wrap[axis]:
            ties |= (llabs(halves) == grid.shape[axis]) << axis
            if llabs(halves) > grid.shape[axis]:
                images[0][axis] = images[1][axis]
    for choice in range(ties + 1):
        if (choice & ties) == choice:
            for axis in range(grid.ndim):
                image[axis] = images[(choice >> axis) & 1][axis]
            if sees(grid, a, image, exempt):
                return True
    return False


cdef inline bint has_line_of_sight(const GridMapC* grid, const int32_t* a, const int32_t* b,
                                   bint b_may_be_wall) noexcept nogil:
    """Whether the line between two cells of the grid is clear. It is symmetric.

    It is false from or to a wall, except that with `b_may_be_wall` that cell blocks nothing.
    """
    cdef int32_t start = bit_of(grid, a), end = bit_of(grid, b)
    cdef int32_t exempt = end if b_may_be_wall else NO_NODE
    if not ((is_open(grid, start) or start == exempt) and (b_may_be_wall or is_open(grid, end))):
        return False
    if start == end:
        return True
    if grid.moves.wraps:
        return sees_round_borders(grid, a, b, exempt)
    return sees(grid, a, b, exempt)
