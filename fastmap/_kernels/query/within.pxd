# Queries that end `within` some distance of a goal, and perhaps `in_sight` of it.
#
# The cells at which a path may end are listed, and one search runs backwards from them all. For a
# large agent whose footprint counts, the goal is a cell of the ground, and some one cell of the
# body must be near enough and see it.

from libc.math cimport sqrt
from libc.stdint cimport int32_t, int64_t

from ..base.lists cimport Ints
from ..base.runtime cimport poll
from ..base.tolerances cimport LONG_SUM_TOLERANCE
from ..grid.bodies cimport (
    CellBox, advance_in_box, begin_anchors_near, begin_footprint, body_size, nearest_body_cell,
)
from ..grid.gridmap cimport GridMapC, bit_of, has_portals, is_open
from ..grid.metrics cimport hex_steps, squared_distance
from ..paths.line_of_sight cimport has_line_of_sight
from .grid_overlay cimport note_cell, set_backwards
from .grid_searcher cimport GridScratch, GridSearcher
from .query cimport Answer, Query, goal_count, goals_of, start_of
from .searcher cimport Searcher, search_once


cdef extern from *:
    """
    #define LONGEST_MOVE 1.75 /* a little more than a voxel's diagonal */
    """
    const double LONGEST_MOVE


cdef struct Target:
    const GridMapC* grid  # without the query's avoided cells, which block no sight
    const int32_t* goal
    double radius
    bint in_sight


cdef inline int find_within(GridSearcher space, Searcher method, GridScratch scratch,
                            const Query* query, Answer* answer) except -1 nogil:
    cdef const GridMapC* grid = &space.grid
    cdef Ints* ends = &scratch.ends
    cdef Query backwards = query[0]
    cdef Target near = Target(grid, NULL, 0, query.in_sight)
    cdef size_t i
    near.radius = min(query.within * (1 + LONG_SUM_TOLERANCE),
                      <double>grid.shape[0] + grid.shape[1] + grid.shape[2])
    ends.size = 0
    for i in range(goal_count(query)):
        near.goal = goals_of(query) + i * grid.ndim
        if may_end_at(&near, start_of(query), distance_from(&near, start_of(query))):
            ends.size = 0
            note_cell(ends, grid, start_of(query))
            break
        list_ends(&near, ends, &scratch.forward.work)
    backwards.starts, backwards.start_count = ends.items, ends.size // grid.ndim
    backwards.goal, backwards.backwards = start_of(query), True
    set_backwards(&scratch.overlay, True)
    return search_once(method, space, scratch, &backwards, answer)


cdef inline int list_ends(const Target* near, Ints* ends, int64_t* work) except -1 nogil:
    """Add the open cells at which a path from outside can first be in range."""
    cdef const GridMapC* grid = near.grid
    # A path enters a disc at its rim, unless it lands by a portal or must go on to see the goal.
    cdef double distance, inner = -1
    cdef CellBox box
    if not (near.in_sight or has_portals(grid)):
        inner = near.radius - LONGEST_MOVE
    begin_anchors_near(&box, grid, near.goal, <int64_t>near.radius, True)
    while box.left:
        if is_open(grid, bit_of(grid, box.cell)):
            distance = distance_from(near, box.cell)
            if distance > inner and may_end_at(near, box.cell, distance):
                note_cell(ends, grid, box.cell)
        poll(work, body_size(grid) * (1 + <int64_t>near.radius) if near.in_sight else 1)
        advance_in_box(&box, grid)
    return 0


cdef inline double cell_distance(const Target* near, const int32_t* cell) noexcept nogil:
    """What `within` measures: the straight line, or hex steps."""
    if near.grid.moves.hex_axis >= 0:
        return hex_steps(near.grid, cell, near.goal)
    return sqrt(squared_distance(near.grid, cell, near.goal))


cdef inline double distance_from(const Target* near, const int32_t* anchor) noexcept nogil:
    cdef int32_t nearest[3]
    if near.grid.ground == NULL:
        return cell_distance(near, anchor)
    nearest_body_cell(near.grid, anchor, near.goal, nearest)
    return cell_distance(near, nearest)


cdef inline bint may_end_at(const Target* near, const int32_t* anchor,
                            double distance) noexcept nogil:
    """`distance` is its `distance_from`."""
    cdef const GridMapC* ground = near.grid if near.grid.ground == NULL else near.grid.ground
    cdef CellBox body
    if distance > near.radius or not near.in_sight:
        return distance <= near.radius
    begin_footprint(&body, near.grid, anchor)
    while body.left:
        if (cell_distance(near, body.cell) <= near.radius
                and has_line_of_sight(ground, body.cell, near.goal, True)):
            return True
        advance_in_box(&body, near.grid)
    return False
