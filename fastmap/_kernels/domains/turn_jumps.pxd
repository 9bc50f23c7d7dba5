# A* with a cost for turns, by jumps, on a square grid of one cost with no corner cutting.
# "Turn jumps" in docs/optimality.md shows, with drawings, why these arcs are enough.
#
# A run between two turns can slide sideways until it *touches* the corner of a wall, and one way or
# the other that costs nothing more. So some optimal path has only such runs, and the search needs
# nodes (see heading_states.pxd) only where a run touches. An arc goes on along its node's heading,
# which is the node's *ray*, turns once, and ends where the new run first touches a corner.

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport llabs

from ..base.bitmap cimport clearance, low_bits
from ..base.lists cimport Arcs, Ints, reserve_arcs
from ..base.runtime cimport ANY_LENGTH, NO_NODE, bits_from, inlined, lowest_bit
from ..grid.gridmap cimport (
    BY_ROW, Bitmaps, GridMapC, can_scan, cell_of, delta_of, is_open, square_around,
)
from ..grid.move_tables cimport CUT_NEVER, MovesC
from ..jps.block_scan cimport Scan, begin_scan, scan_line
from ..paths.run_length cimport Position, Run, Runs, add_run, after, position_at
from ..search.astar_state cimport Search
from .cell_records cimport reserve_cells
from .heading_states cimport (
    HeadingStates, bit_of_state, cell_of_state, heading_of, is_dominated, make_room_for, offer_arc,
    state_estimate,
)


cdef enum:
    DIAGONALS_PER_READ = 52  # side by side, they fit one read with two cells to spare at each end
    DEEPEST_CUT = 1_000_000  # an elbow that only a deeper cut would pay for is never cut off


cdef struct TurnJumps:
    HeadingStates states
    int32_t goal_cell[3]
    int32_t longest_last_run[8]  # by heading: the most steps of a run that ends at the goal


ctypedef TurnJumps Domain


cdef struct Ray:
    # The node being expanded.
    HeadingStates* states
    const GridMapC* grid
    Arcs* arcs
    double g
    Position at
    int heading
    int32_t max_steps  # more would pass the states' `max_cost`


cdef inline bint can_jump_with_turns(const GridMapC* grid, double turn_cost) noexcept nogil:
    cdef const MovesC* moves = grid.moves
    if not can_scan(grid) or grid.costs_vary or grid.passages != NULL:
        return False
    # Cutting off an elbow adds a turn. It must still pay at 135 degrees, where it saves a diagonal
    # step, and between two diagonals, where two cells of it save the second amount.
    return moves.count == 4 or (moves.corner_rule == CUT_NEVER and turn_cost < grid.cheapest * min(
        moves.diagonal, 4 * (moves.diagonal - 1)))


cdef inline void look_back_from_goal(Domain* domain) noexcept nogil:
    """Once the states are set up."""
    cdef const GridMapC* grid = domain.states.grid
    cdef int heading
    cell_of(grid, domain.states.goal, domain.goal_cell)
    for heading in range(grid.moves.count):
        domain.longest_last_run[heading] = steps_ahead(
            grid, position_at(grid, domain.goal_cell), turned(grid, heading, grid.moves.count // 2),
            max_steps_from(&domain.states, 0))


cdef inline double heuristic_at(const Domain* domain, int32_t node) noexcept nogil:
    return state_estimate(&domain.states, node)


cdef inline void prefetch_expansion(const Domain* domain, const Search* search,
                                    int32_t node) noexcept nogil:
    pass


cdef inline int64_t expand(Domain* domain, Search* search, int32_t node, float h) except -1 nogil:
    cdef HeadingStates* states = &domain.states
    cdef const GridMapC* grid = states.grid
    cdef double g = search.visits[node].g
    cdef bint is_start = search.visits[node].parent == NO_NODE
    cdef int32_t cell[3]
    cdef int64_t length = 0
    if is_dominated(states, node, g):
        return 0
    cell[2] = 0
    cell_of(grid, bit_of_state(states, node), cell)
    cdef Ray ray = Ray(states, grid, &search.successors, g, position_at(grid, cell),
                       heading_of(states, node), max_steps_from(states, g))
    ray.arcs.size = 0
    if not offer_goal(domain, &ray, cell):
        if is_diagonal(grid, ray.heading):
            length = follow_diagonal(&ray, is_start)
        else:
            length = follow_straight(&ray, is_start)
    make_room_for(states, search, ray.arcs.size)
    relax_each(domain, search, node, g, ray.arcs)
    return ray.arcs.size + length * (16 + length // 64)  # a scan from each cell, of like length


include "../search/astar.pxi"


cdef inline int start_rays_at(Domain* domain, Search* search, int32_t node) except -1 nogil:
    """`add_start` for each heading at a cell, given its first node."""
    cdef int heading
    make_room_for(&domain.states, search, 8)
    for heading in range(domain.states.grid.moves.count):
        add_start(domain, search, node + heading)
    return 0


cdef inline int runs_of_rays(const HeadingStates* states, const Ints* nodes, const int32_t* cells,
                             Runs* runs) except -1 nogil:
    """The path through some nodes, which lie at these cells."""
    cdef int32_t steps[2]
    cdef int32_t node
    cdef int heading, last = 0
    cdef size_t i
    runs.size = 0
    for i in range(nodes.size):
        node = nodes.items[i]
        heading = (cell_of_state(states, node).heading if bit_of_state(states, node) == states.goal
                   else heading_of(states, node))
        if i:
            split_in_runs(states.grid, cells + 2 * i - 2, cells + 2 * i, last, heading, steps)
            add_run(runs, last, steps[0])
            add_run(runs, heading, steps[1])
        last = heading
    return 0


# Headings and runs

cdef inline int turned(const GridMapC* grid, int heading, int by) noexcept nogil:
    return (heading + by) & (grid.moves.count - 1)


cdef inline bint is_diagonal(const GridMapC* grid, int heading) noexcept nogil:
    return heading & (grid.moves.count == 8)


cdef inline int32_t max_steps_from(const HeadingStates* states, double g) noexcept nogil:
    return <int32_t>min(2 + (states.max_cost - g) / states.grid.cheapest, <double>ANY_LENGTH)


cdef inline int32_t steps_ahead(const GridMapC* grid, Position at, int heading,
                                int32_t limit) noexcept nogil:
    """How many steps a run could have, up to a limit."""
    cdef const int32_t* delta = delta_of(grid, heading)
    cdef const uint64_t* open = grid.bitmaps[BY_ROW].open
    cdef int32_t steps = 0
    if not is_diagonal(grid, heading):
        return clearance(grid.bitmaps[delta[0] & 1].open, NULL,
                         at.column_bit if delta[0] else at.bit, delta[0] + delta[1], limit)
    while steps < limit and allows(grid, square_around(open, at.bit, grid.strides[0]), heading):
        steps, at.bit = steps + 1, at.bit + grid.offsets[0][heading]
    return steps


cdef inline bint allows(const GridMapC* grid, uint32_t around, int move) noexcept nogil:
    return (grid.moves.allowed[0][around] >> move) & 1


cdef inline bint split_in_runs(const GridMapC* grid, const int32_t* tail, const int32_t* head,
                               int first, int second, int32_t* steps) noexcept nogil:
    """Write the steps of two runs with these headings that join two cells. False if there are none.

    If the headings are the same, the first run is empty.
    """
    cdef const int32_t* one = delta_of(grid, first)
    cdef const int32_t* other = delta_of(grid, second)
    cdef int64_t down = head[0] - tail[0], right = head[1] - tail[1]
    # By Cramer's rule. The determinant is 0, 1, or for two diagonals 2, with either sign.
    cdef int64_t determinant = one[0] * other[1] - one[1] * other[0]
    cdef int64_t sign = 1 if determinant > 0 else -1, halvings = llabs(determinant) >> 1
    cdef int64_t aside = one[0] * right - one[1] * down
    if determinant == 0:
        steps[0], steps[1] = 0, down * one[0] if one[0] else right * one[1]
        return aside == 0 and steps[1] >= 0
    steps[0] = (sign * (down * other[1] - right * other[0])) >> halvings
    steps[1] = (sign * aside) >> halvings
    return steps[0] >= 0 and steps[1] >= 0 and not (aside & halvings)


# A ray's arcs

cdef inline int reserve_jumps(Ray* ray, size_t count) except -1 nogil:
    reserve_arcs(ray.arcs, count)
    return reserve_cells(ray.states.records, count)


cdef inline void offer_jump(Ray* ray, int32_t along, int heading, int32_t steps) noexcept nogil:
    """Offer the arc that goes some steps along the ray, and then some with another heading."""
    cdef const GridMapC* grid = ray.grid
    cdef const int32_t* offsets = &grid.offsets[0][0]
    cdef double length = (along * grid.moves.lengths[ray.heading]
                          + steps * grid.moves.lengths[heading])
    cdef int64_t end = ray.at.bit + along * offsets[ray.heading] + steps * offsets[heading]
    cdef double weight = length * grid.cheapest + (heading != ray.heading) * ray.states.turn_cost
    offer_arc(ray.states, ray.g, end, heading, weight, True, ray.arcs)


cdef inline bint offer_goal(const Domain* domain, Ray* ray, const int32_t* cell) except -1 nogil:
    """Offer the arcs to the goal. Returns whether no other arc can do better."""
    cdef const GridMapC* grid = ray.grid
    cdef const int32_t* delta = delta_of(grid, ray.heading)
    cdef int32_t steps[2]
    cdef int64_t aside = (delta[1] * <int64_t>(domain.goal_cell[0] - cell[0])
                          - delta[0] * <int64_t>(domain.goal_cell[1] - cell[1]))
    # A goal on the ray's line takes no turn. Any other takes one of up to a right angle.
    cdef int by, heading, gentlest = aside != 0, sharpest = gentlest * (grid.moves.count // 4)
    for by in range(gentlest, sharpest + 1):
        heading = turned(grid, ray.heading, by if aside > 0 else -by)
        if (split_in_runs(grid, cell, domain.goal_cell, ray.heading, heading, steps)
                and steps[1] <= domain.longest_last_run[heading]
                and steps_ahead(grid, ray.at, ray.heading, steps[0]) == steps[0]):
            reserve_jumps(ray, 1)
            offer_jump(ray, steps[0], heading, steps[1])
            if by == gentlest:  # as short as on open ground, with no more turns than it must have
                return True
    return False


cdef inline int32_t follow_straight(Ray* ray, bint is_start) except -1 nogil:
    """Offer the arcs of a straight ray. Returns how far it is open."""
    cdef const GridMapC* grid = ray.grid
    cdef const int32_t* offsets = &grid.offsets[0][0]
    cdef int32_t count, length = steps_ahead(grid, ray.at, ray.heading, ray.max_steps)
    cdef int64_t bit = ray.at.bit, ahead = offsets[ray.heading], aside
    cdef int side, across, has_diagonals = grid.moves.count == 8
    cdef bint touches, is_free
    reserve_jumps(ray, 4 * <size_t>length + 8)
    branch_straight(ray, 1, ray.heading)  # on to its own next touch
    for side in range(-1, 2, 2):
        across = turned(grid, ray.heading, side * (1 + has_diagonals))
        aside = offsets[across]
        # It may turn to the side on which it has just passed a wall. It is *free* to turn to the
        # other where a wall begins, since a run after a right angle slides until it meets one.
        touches = is_open(grid, bit + aside) and not is_open(grid, bit + aside - ahead)
        is_free = is_start or (has_diagonals and is_open(grid, bit - aside)
                               and not is_open(grid, bit - aside + ahead))
        if is_free:
            count = 1 + length
        elif touches:  # only up to the next wall on that side, where it will touch again
            count = 1 + steps_ahead(grid, after(grid, ray.at, Run(across, 1, 0)), ray.heading,
                                    length)
        else:
            continue
        if has_diagonals:
            branch_diagonally(ray, count, turned(grid, ray.heading, side))
            branch_at_right_angles(ray, count, across, touches)
        else:
            branch_straight(ray, count, across)
    return length


cdef inline int32_t follow_diagonal(Ray* ray, bint is_start) except -1 nogil:
    """Offer the arcs of a diagonal ray. Returns how far it was followed."""
    cdef const GridMapC* grid = ray.grid
    cdef const int32_t* offsets = &grid.offsets[0][0]
    cdef const uint64_t* open = grid.bitmaps[BY_ROW].open
    # For each side. The ray touches there where, of the surroundings in `masks`, only the straight
    # neighbour ahead is open, and the cell at a right angle is a wall.
    cdef uint32_t masks[2]
    cdef uint32_t touching[2]
    cdef int32_t counts[2]  # from how many of the ray's cells it may turn to that side
    cdef bint is_free[2]  # whether it may do so past its next touch on that side
    cdef uint32_t around = square_around(open, ray.at.bit, grid.strides[0])
    cdef int32_t along = 0, next_touch = 0, ahead = offsets[ray.heading]
    cdef int i, side, across, heading = ray.heading
    cdef int64_t wall
    for i in range(2):
        side = 2 * i - 1
        across = (heading + 2 * side) & 7
        touching[i] = 1 << grid.moves.table[0][(heading + side) & 7].index
        masks[i] = touching[i] | (1 << grid.moves.table[0][across].index)
        counts[i] = ANY_LENGTH if (around & masks[i]) == touching[i] else 0
        # Only the tip of a thin wall can be rounded by two diagonals, which frees the other side.
        wall = ray.at.bit + offsets[across]
        is_free[1 - i] = is_start or (counts[i] and is_open(grid, wall - ahead)
                                      and is_open(grid, wall - ahead + offsets[across])
                                      and is_open(grid, wall + offsets[(heading + 3 * side) & 7]))
    reserve_jumps(ray, 4)
    for i in range(2):
        across = (heading + 4 * i - 2) & 7
        if counts[i] and allows(grid, around, heading) and steps_ahead(
                grid, after(grid, ray.at, Run(heading, 1, 0)), across, 2) == 2:
            offer_jump(ray, 1, across, 1)  # round such a tip
        if is_free[i]:
            counts[i] = ANY_LENGTH
    while (allows(grid, around, heading) and along < ray.max_steps
           and (next_touch == 0 or counts[0] == ANY_LENGTH or counts[1] == ANY_LENGTH)):
        along += 1
        around = square_around(open, ray.at.bit + along * ahead, grid.strides[0])
        for i in range(2):
            if (around & masks[i]) == touching[i]:
                next_touch = next_touch or along
                if not is_free[i]:
                    counts[i] = min(counts[i], along)
    reserve_jumps(ray, 2 * <size_t>along + 4)
    if next_touch:
        offer_jump(ray, 0, heading, next_touch)
    for i in range(2):
        branch_straight(ray, min(counts[i], along + 1), (heading + 2 * i - 1) & 7)
    return along


# Branches: from each of a ray's first `count` cells, a run with a new heading to its first touch

cdef inline void branch_straight(Ray* ray, int32_t count, int heading) noexcept nogil:
    """Branches along rows or columns. Their touches are jump point search's jump points."""
    cdef const int32_t* delta = delta_of(ray.grid, heading)
    if delta[0] + delta[1] > 0:  # each direction is compiled by itself
        scan_branches(ray, count, heading, delta[0] & 1, 1)
    else:
        scan_branches(ray, count, heading, delta[0] & 1, -1)


cdef inline inlined scan_branches(Ray* ray, int32_t count, int heading, int layout,
                                  int direction) noexcept nogil:
    cdef Position second = after(ray.grid, ray.at, Run(ray.heading, 1, 0))
    cdef int64_t position = ray.at.bit if layout == BY_ROW else ray.at.column_bit
    cdef int64_t step = (second.bit if layout == BY_ROW else second.column_bit) - position
    cdef int32_t along, head
    cdef double steps
    cdef Scan scan
    begin_scan(&scan, ray.grid, ray.max_steps)
    scan.corner_rule, scan.has_rough = CUT_NEVER, False  # as they are, but now constants
    for along in range(count):
        scan.heads, scan.weights, steps = &head, &steps, 0
        scan_line(&scan, layout, position + along * step, direction, 0, 0, 0)
        if steps:
            offer_jump(ray, along, heading, <int32_t>steps)


cdef inline void branch_diagonally(Ray* ray, int32_t count, int heading) noexcept nogil:
    """Diagonal branches from a straight ray."""
    cdef const int32_t* delta = delta_of(ray.grid, ray.heading)
    cdef int32_t first = 0
    while first < count:
        if delta[0] + delta[1] > 0:
            scan_diagonals(ray, first, min(count - first, DIAGONALS_PER_READ), heading, 1)
        else:
            scan_diagonals(ray, first, min(count - first, DIAGONALS_PER_READ), heading, -1)
        first += DIAGONALS_PER_READ


cdef inline inlined scan_diagonals(Ray* ray, int32_t first, int32_t count, int heading,
                                   int direction) noexcept nogil:
    """Follow some diagonals side by side, a line of the bitmap at a time.

    They leave the ray's cells from `first` on, and the ray goes in `direction` along its line.
    """
    cdef int layout = delta_of(ray.grid, ray.heading)[0] & 1
    cdef const Bitmaps* bitmaps = &ray.grid.bitmaps[layout]
    cdef const uint64_t* open = bitmaps.open
    cdef int64_t step = delta_of(ray.grid, heading)[layout] * bitmaps.stride + direction
    cdef int32_t lowest = first if direction > 0 else first + count - 1
    cdef int32_t steps = 0, max_steps = ray.max_steps
    cdef int64_t position = ((ray.at.bit if layout == BY_ROW else ray.at.column_bit)
                             + direction * lowest - 2)
    # Each read moves one cell on, so a diagonal keeps its bit in every line. That is two above its
    # bit in `live`, which has the diagonals that go on. So `line >> 2` is their own cells, and a
    # shift by 2 + direction gives the cells one ahead along the line.
    cdef uint64_t last_line, line = bits_from(open, position)
    cdef uint64_t next_line = bits_from(open, position + step)
    cdef uint64_t live = low_bits(count), touched = 0  # on the ray's line, only one side counts
    while True:
        touched |= (next_line >> (2 - direction)) & ~(next_line >> (2 - 2 * direction))
        touched &= live
        live &= (~touched & (line >> (2 + direction)) & (next_line >> (2 - direction))
                 & (next_line >> 2))
        while touched:
            offer_jump(ray, lowest + direction * lowest_bit(touched), heading, steps)
            touched &= touched - 1
        if not live or steps == max_steps:
            return
        steps, position = steps + 1, position + step
        last_line, line, next_line = line, next_line, bits_from(open, position + step)
        touched = (line >> (2 + direction)) & ~(last_line >> (2 + 2 * direction))


cdef inline void branch_at_right_angles(Ray* ray, int32_t count, int heading,
                                        bint touches) noexcept nogil:
    """Turn where a wall keeps the elbow from being cut off, and go on until a wall is alongside.

    `touches` says that the ray has just passed a wall on that side.
    """
    cdef const GridMapC* grid = ray.grid
    # Each diagonal step across the elbow saves this much, and `cut` of them pay for the new turn.
    cdef double saving = (2 - grid.moves.diagonal) * grid.cheapest, turn_cost = ray.states.turn_cost
    cdef int32_t cut = ANY_LENGTH
    if turn_cost < DEEPEST_CUT * saving:
        cut = 1 + <int32_t>(turn_cost / saving)
    # A cell's `depth` is how far its branch is open. `near_wall` is the last with less than `cut`.
    cdef int32_t along, depth, last_depth = 0 if touches else ANY_LENGTH, near_wall = -1
    cdef Position at = ray.at
    for along in range(count):
        depth = steps_ahead(grid, at, heading, ray.max_steps if along - near_wall <= cut else cut)
        if along - near_wall <= cut and depth > last_depth:
            offer_jump(ray, along, heading, last_depth)
        last_depth, near_wall = depth, along if depth < cut else near_wall
        at = after(grid, at, Run(ray.heading, 1, 0))
