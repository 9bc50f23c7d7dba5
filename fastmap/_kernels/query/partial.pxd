# `partial`: the path to the reachable cell nearest a goal that cannot be reached.
#
# The nearest cells that the start may be able to reach are looked for in ever larger boxes round
# the goal, and tried. When they prove unreachable, a flood fill rules out their whole region.
# Meanwhile the start's own region is filled, a little for all other work that is done. If that ends
# first it holds the answer, so the time follows the smaller of the gap and the start's region.

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int32_t, int64_t
from libc.string cimport memmove

from ..base.runtime cimport poll
from ..domains.cell_records cimport bit_of_record, record_cost, record_count
from ..grid.bodies cimport (
    CellBox, advance_in_box, begin_anchors_near, body_length, nearest_body_cell, work_per_cell,
)
from ..grid.gridmap cimport GridMapC, bit_of, cell_of, is_open, reverse_steps
from ..grid.metrics cimport squared_distance
from .grid_overlay cimport needs_overlay, note_cell, set_backwards
from .grid_ranges cimport settle_range
from .grid_searcher cimport GridScratch, GridSearcher
from .query cimport Answer, Query, forwards_to, goal_count, goals_of, start_of
from .regions cimport Region, clear_region, is_filled, is_in_region, seed_region, spread_region
from .route cimport Route
from .searcher cimport Searcher, search_once


cdef enum:
    CELLS_PER_SPAN = 16  # looking at so many cells of a box takes about as long as filling a span
    SMALL_BOX = 256  # cells, which are not worth starting a flood fill for


cdef struct Approach:
    const GridMapC* grid
    const Query* query
    const int32_t* goal  # the one being approached
    int64_t squared  # the squared distance from it of the scratch's `ends`, which are to be tried
    # The best path so far, which begins at `begin` among the route's places.
    Answer best
    int64_t best_squared
    size_t begin


cdef inline int find_partial(GridSearcher space, Searcher method, GridScratch scratch,
                             const Query* query, Answer* answer) except -1 nogil:
    """Once a search has found no path."""
    cdef Approach approach = Approach(scratch.grid, query, NULL, 0, answer[0], INT64_MAX,
                                      scratch.route.places.size)
    cdef Query from_start = forwards_to(query, start_of(query))
    cdef size_t i
    if not space.may_connect(scratch, start_of(query), start_of(query)):
        return 0
    if needs_overlay(query):
        set_backwards(&scratch.overlay, False)
    clear_region(&scratch.reachable)
    clear_region(&scratch.unreachable)
    for i in range(goal_count(query)):
        approach.goal = goals_of(query) + i * approach.grid.ndim
        if query.max_cost == INFINITY:
            approach_goal(space, method, scratch, &approach)
            continue
        if i == 0 or query.turn_cost:  # a search with turns overwrites the range's records
            settle_range(space, scratch, &from_start)
        list_nearest_in_range(scratch, &approach)
        try_ends(space, method, scratch, &approach)
    answer[0], answer.complete = approach.best, False
    return 0


cdef inline int64_t squared_to_goal(const Approach* approach, const int32_t* cell) noexcept nogil:
    """The squared distance to the goal. With `within`, a footprint's nearest cell counts."""
    cdef int32_t nearest[3]
    if approach.grid.ground == NULL or not approach.query.within:
        return squared_distance(approach.grid, cell, approach.goal)
    nearest_body_cell(approach.grid, cell, approach.goal, nearest)
    return squared_distance(approach.grid, nearest, approach.goal)


cdef inline int add_end(GridScratch scratch, Approach* approach, const int32_t* cell,
                        int64_t squared) except -1 nogil:
    """List a cell that is at least as near as the ends so far."""
    if squared < approach.squared:
        approach.squared, scratch.ends.size = squared, 0
    return note_cell(&scratch.ends, approach.grid, cell)


cdef inline int approach_goal(GridSearcher space, Searcher method, GridScratch scratch,
                              Approach* approach) except -1 nogil:
    cdef int64_t cells, radius = 1
    while not is_filled(&scratch.reachable):
        cells = list_nearest_in_box(space, scratch, approach, radius)
        if cells > SMALL_BOX:
            spread_from_start(scratch, approach, cells // CELLS_PER_SPAN)
        if not (cells == cell_count(approach.grid) or is_surely_nearest(approach, radius)):
            radius *= 2
        elif scratch.ends.size == 0:
            return 0
        # An end at no distance is the goal itself, to which a search has failed already.
        elif approach.squared and try_ends(space, method, scratch, approach):
            return 0
        else:
            rule_out_ends(scratch, approach)
    list_nearest_in_region(scratch, approach)
    return try_ends(space, method, scratch, approach)


cdef inline int64_t cell_count(const GridMapC* grid) noexcept nogil:
    return <int64_t>grid.shape[0] * grid.shape[1] * (grid.shape[2] if grid.ndim == 3 else 1)


cdef inline bint is_surely_nearest(const Approach* approach, int64_t radius) noexcept nogil:
    """Whether no cell outside the box is as near as the ends."""
    if approach.grid.moves.hex_axis >= 0:  # lines of hexes are sqrt(3) / 2 apart
        return approach.squared <= 3 * radius * radius // 4
    return approach.squared < (radius + 1) * (radius + 1)


cdef inline int64_t list_nearest_in_box(GridSearcher space, GridScratch scratch, Approach* approach,
                                        int64_t radius) except -1 nogil:
    """List the nearest cells that are not known to be unreachable. Returns the box's size."""
    cdef const GridMapC* grid = approach.grid
    cdef int64_t squared
    cdef int32_t bit
    cdef CellBox box
    begin_anchors_near(&box, grid, approach.goal, radius, approach.query.within != 0)
    cdef int64_t size = box.left
    approach.squared, scratch.ends.size = INT64_MAX, 0
    while box.left:
        bit = bit_of(grid, box.cell)
        if is_open(grid, bit) and not is_in_region(&scratch.unreachable, bit):
            squared = squared_to_goal(approach, box.cell)
            if (squared <= approach.squared
                    and space.may_connect(scratch, start_of(approach.query), box.cell)):
                add_end(scratch, approach, box.cell, squared)
        poll(&scratch.forward.work, work_per_cell(grid))
        advance_in_box(&box, grid)
    return size


cdef inline int list_nearest_in_region(GridScratch scratch, Approach* approach) except -1 nogil:
    """List the nearest cells of the start's region. Of each span, only a few can be."""
    cdef const GridMapC* grid = approach.grid
    cdef const int32_t* spans = scratch.reachable.spans.items
    cdef int axis = grid.ndim - 1
    cdef int32_t column, last, high = approach.goal[axis], low = high
    cdef int32_t cell[3]
    cdef int64_t squared
    cdef size_t i
    if approach.query.within:
        low -= body_length(grid, axis) - 1
    approach.squared, scratch.ends.size = INT64_MAX, 0
    for i in range(0, scratch.reachable.spans.size, 2):
        cell_of(grid, spans[i], cell)
        column, last = cell[axis], cell[axis] + spans[i + 1] - 1
        for column in range(min(max(low, column), last), min(max(high, column), last) + 1):
            cell[axis] = column
            squared = squared_to_goal(approach, cell)
            if squared <= approach.squared:
                add_end(scratch, approach, cell, squared)
        poll(&scratch.forward.work, 1)
    return 0


cdef inline int list_nearest_in_range(GridScratch scratch, Approach* approach) except -1 nogil:
    """List the cheapest of the nearest cells that `settle_range` has found."""
    cdef double cost, cheapest = INFINITY
    cdef int32_t cell[3]
    cdef int64_t squared
    cdef size_t number
    approach.squared, scratch.ends.size = INT64_MAX, 0
    for number in range(record_count(&scratch.records)):
        cost = record_cost(&scratch.records, number)
        if cost < INFINITY:
            cell_of(approach.grid, bit_of_record(&scratch.records, number), cell)
            squared = squared_to_goal(approach, cell)
            if squared < approach.squared or (squared == approach.squared and cost < cheapest):
                cheapest, scratch.ends.size = cost, 0
                add_end(scratch, approach, cell, squared)
        poll(&scratch.forward.work, 1)
    return 0


cdef inline int spread_from_start(GridScratch scratch, const Approach* approach,
                                  int64_t spans) except -1 nogil:
    seed_region(&scratch.reachable, approach.grid, bit_of(approach.grid, start_of(approach.query)))
    return spread_region(&scratch.reachable, approach.grid, spans)


cdef inline int rule_out_ends(GridScratch scratch, const Approach* approach) except -1 nogil:
    """Mark all that leads to the ends, unless the start's region turns out to be smaller."""
    cdef GridMapC backwards = approach.grid[0]
    cdef Region* region = &scratch.unreachable
    cdef size_t i
    reverse_steps(&backwards)
    for i in range(scratch.ends.size // backwards.ndim):
        seed_region(region, &backwards, bit_of(&backwards, scratch.ends.items + i * backwards.ndim))
    while not (is_filled(region) or is_filled(&scratch.reachable)):
        spread_region(region, &backwards, 16)
        spread_from_start(scratch, approach, 16)
    return 0


cdef inline bint try_ends(GridSearcher space, Searcher method, GridScratch scratch,
                          Approach* approach) except -1 nogil:
    """Search to each end, and keep the best path. Returns whether any has one."""
    cdef size_t i, ndim = approach.grid.ndim, count = scratch.ends.size // ndim
    cdef Query query = forwards_to(approach.query, NULL)
    cdef bint found = False
    cdef Answer answer
    query.max_cost = INFINITY
    if count > 1:  # only optimal paths can tell which is the cheapest
        query.slack = 0
    for i in range(count):
        query.goal = scratch.ends.items + i * ndim
        search_once(method, space, scratch, &query, &answer)
        if answer.length:
            found = True
            if answer.complete:
                query.max_cost = answer.cost
            keep_if_better(approach, &scratch.route, &answer)
    return found


cdef inline void keep_if_better(Approach* approach, Route* route,
                                const Answer* answer) noexcept nogil:
    """A path that was not stopped is best, then one that ends nearer, then a cheaper one."""
    cdef size_t ndim = approach.grid.ndim
    cdef int64_t squared = squared_to_goal(approach, route.places.items + route.places.size - ndim)
    cdef bint is_better
    if approach.best.length == 0:
        is_better = True
    elif answer.complete != approach.best.complete:
        is_better = answer.complete
    elif squared != approach.best_squared:
        is_better = squared < approach.best_squared
    else:
        is_better = answer.cost < approach.best.cost
    if is_better:
        approach.best, approach.best_squared = answer[0], squared
        memmove(route.places.items + approach.begin, route.places.items + route.begin,
                answer.length * ndim * sizeof(int32_t))
    route.places.size = approach.begin + approach.best.length * ndim
