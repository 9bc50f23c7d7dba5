"""Smoothing a grid path: drop the waypoints that a clear and no more expensive line makes needless.

A line costs the integral of cell cost along it, as a single "mean" step does. Under "enter" it must
cost no more than its stretch of the path in that sense, and also when the part inside its first
cell is charged as its last cell, which is what a single "enter" step costs.

A large agent's cells are its anchors. Between anchors its body overlaps just what it would at each
of those around it, so it clears walls and fences if a single cell can slide along the line.
"""

from libc.math cimport INFINITY, sqrt
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint32_t
from libc.stdlib cimport abs, free
from libc.string cimport memcpy

from ..base.arrays cimport array_of, int32s
from ..base.lists cimport Ints, append, extend
from ..base.runtime cimport poll
from ..base.tolerances cimport LONG_SUM_TOLERANCE
from ..grid.bodies cimport work_per_cell
from ..grid.extra_costs cimport ExtraCosts, check_extra_costs, view_extra_costs
from ..grid.gridmap cimport (
    GridMap, GridMapC, add_extra_costs, bit_of, can_scan, delta_of, is_inside, move_between,
)
from ..grid.neighbours cimport allows_move, full_cost, is_hop, is_passable, step_between
from .line_of_sight cimport can_slide, mean_cost_beyond, meets_no_wall
from .run_length cimport Run, is_plain, position_at


cdef struct Stretch:
    # A part of a path that has no hop.
    const GridMapC* grid
    const int32_t* cells
    double unit  # the cost of its most expensive cell, which keeps sums of huge costs in range
    int64_t work  # for `poll`


def smooth_cells(GridMap gridmap not None, cells, extra_costs=None):
    """The cells to keep of a path on a square or cubic grid, or None if it is no legal path."""
    cdef size_t count = len(cells), ndim = gridmap.c.ndim
    if not 0 < count <= INT32_MAX or gridmap.c.moves.hex_axis >= 0:
        return None
    if gridmap.c.moves.square and gridmap.c.pages == NULL:
        gridmap.prepare_scans()
    cdef GridMapC grid = gridmap.c
    cdef const int32_t* path = int32s(cells, count * ndim)
    cdef Ints waypoints = Ints(NULL, 0, 0), kept = waypoints
    cdef ExtraCosts extra
    if extra_costs is not None:
        view_extra_costs(extra_costs, grid.ndim, grid.shape, &extra)
        add_extra_costs(&grid, &extra)
    try:
        with nogil:
            legal = smooth_path(&grid, path, count, &waypoints, &kept)
        check_extra_costs(grid.extra_costs)
        return array_of(kept.items, kept.size // ndim, ndim) if legal else None
    finally:
        free(waypoints.items)
        free(kept.items)


cdef bint smooth_path(const GridMapC* grid, const int32_t* cells, size_t count, Ints* waypoints,
                      Ints* kept) except -1 nogil:
    """Append the cells to keep, with both ends of each hop. Returns whether the path is legal."""
    cdef Stretch stretch = Stretch(grid, cells, 0, 0)
    cdef const int32_t* tail
    cdef const int32_t* head
    cdef size_t i, first = 0
    if grid.passages != NULL:
        for i in range(1, count):
            tail, head = cells + (i - 1) * grid.ndim, cells + i * grid.ndim
            if not (is_inside(grid, tail) and is_inside(grid, head)):
                return False
            if is_hop(grid, tail, head):
                if (step_between(grid, bit_of(grid, tail), bit_of(grid, head)) == INFINITY
                        or not smooth_stretch(&stretch, i - first, waypoints, kept)):
                    return False
                stretch.cells, first = head, i
    return smooth_stretch(&stretch, count - first, waypoints, kept)


cdef bint smooth_stretch(Stretch* stretch, size_t count, Ints* waypoints,
                         Ints* kept) except -1 nogil:
    """Append the cells to keep of one stretch. Returns whether its steps are legal."""
    cdef const GridMapC* grid = stretch.grid
    cdef size_t i
    waypoints.size, stretch.unit = 0, grid.cheapest
    if not find_turns(stretch, count, waypoints):
        return False
    if waypoints.size > 2:
        if grid.costs_vary:
            for i in range(count):
                stretch.unit = max(stretch.unit, full_cost(grid, bit_of(grid, cell(stretch, i))))
        if can_join(stretch, 0, count - 1):
            waypoints.items[1], waypoints.size = count - 1, 2
        else:
            drop_waypoints(stretch, waypoints)
    for i in range(waypoints.size):
        memcpy(extend(kept, grid.ndim), cell(stretch, waypoints.items[i]),
               grid.ndim * sizeof(int32_t))
    return True


cdef inline const int32_t* cell(const Stretch* stretch, size_t index) noexcept nogil:
    return stretch.cells + index * stretch.grid.ndim


cdef bint find_turns(Stretch* stretch, size_t count, Ints* turns) except -1 nogil:
    """List the indices of the ends and the turns. Returns whether every step is legal."""
    cdef const GridMapC* grid = stretch.grid
    cdef size_t first = 0, last
    cdef const int32_t* here = stretch.cells
    cdef const int32_t* following
    cdef int axis, move
    append(turns, 0)
    if not (is_inside(grid, here) and is_passable(grid, bit_of(grid, here))):
        return False
    while first + 1 < count:
        here, following = cell(stretch, first), cell(stretch, first + 1)
        if not is_inside(grid, following):
            return False
        move, last = move_between(grid, here, following), end_of_run(stretch, first, count)
        for axis in range(grid.ndim):
            if following[axis] - here[axis] != delta_of(grid, move)[axis]:
                return False
        if not is_walkable(grid, here, move, last - first):
            return False
        append(turns, last)
        first = last
    return True


cdef inline size_t end_of_run(const Stretch* stretch, size_t first, size_t count) noexcept nogil:
    """The last index that repeats of the step from `first` lead to."""
    cdef size_t ndim = stretch.grid.ndim, i = (first + 2) * ndim
    cdef const uint32_t* items = <const uint32_t*>stretch.cells  # unsigned, so sums may wrap
    while i < count * ndim and items[i] + items[i - 2 * ndim] == 2 * items[i - ndim]:
        i += 1
    return i // ndim - 1


cdef inline bint is_walkable(const GridMapC* grid, const int32_t* start, int move,
                             size_t steps) noexcept nogil:
    cdef int32_t bit = bit_of(grid, start)
    if can_scan(grid) and is_plain(grid, position_at(grid, start), Run(move, steps, 0)):
        return True
    for _ in range(steps):
        if not allows_move(grid, bit, 0, move):
            return False
        bit += grid.offsets[0][move]
    return True


cdef int drop_waypoints(Stretch* stretch, Ints* waypoints) except -1 nogil:
    """Drop each waypoint whose neighbours can be joined, and two where one between them will do."""
    cdef int32_t* kept = waypoints.items
    cdef int32_t waypoint, middle
    cdef size_t i, count = 1
    for i in range(1, waypoints.size):
        waypoint = kept[i]
        while count >= 2 and can_join(stretch, kept[count - 2], waypoint):
            count -= 1
        # A path often passes an obstacle between two turns, so the best place to turn lies there.
        if count >= 3 and kept[count - 1] - kept[count - 2] > 1:
            middle = kept[count - 2] + (kept[count - 1] - kept[count - 2]) // 2
            if can_join(stretch, middle, waypoint) and can_join(stretch, kept[count - 3], middle):
                count -= 2
                while count >= 2 and can_join(stretch, kept[count - 2], middle):
                    count -= 1
                kept[count], count = middle, count + 1
                while count >= 2 and can_join(stretch, kept[count - 2], waypoint):
                    count -= 1
        kept[count], count = waypoint, count + 1
    waypoints.size = count
    return 0


cdef bint can_join(Stretch* stretch, size_t first, size_t last) except -1 nogil:
    """Whether one line can replace the path between two of its cells."""
    cdef const GridMapC* grid = stretch.grid
    cdef const int32_t* a = cell(stretch, first)
    cdef const int32_t* b = cell(stretch, last)
    cdef double length, by_mean = 0, by_entry = 0, longest = 1
    cdef bint is_large = max(grid.body[0], grid.body[1], grid.body[2]) > 1
    cdef size_t i
    poll(&stretch.work, (last - first) * work_per_cell(stretch.grid))
    if not grid.costs_vary and can_scan(grid):
        if not meets_no_wall(grid, a, b, False):
            return False
        if grid.passages == NULL and not is_large:
            return True
    if is_large:
        if not can_slide(grid, a, b):
            return False
        if not grid.costs_vary:
            return True
    cdef double beyond = mean_cost_beyond(grid, a, b, stretch.unit)
    if beyond == INFINITY or not grid.costs_vary:
        return beyond != INFINITY
    for i in range(first, last):
        length = length_between(stretch, i, i + 1)
        by_mean += length * (cost_of(stretch, i) + cost_of(stretch, i + 1)) / 2
        by_entry += length * cost_of(stretch, i + 1)
    for i in range(<size_t>grid.ndim):  # the first cell holds half a cell of the longest axis
        longest = max(longest, abs(b[i] - a[i]))
    length = length_between(stretch, first, last)
    by_mean, by_entry = by_mean * (1 + LONG_SUM_TOLERANCE), by_entry * (1 + LONG_SUM_TOLERANCE)
    if length * (beyond + cost_of(stretch, first) / 2 / longest) > by_mean:
        return False
    return (grid.head_share != 1
            or length * (beyond + cost_of(stretch, last) / 2 / longest) <= by_entry)


cdef inline double cost_of(const Stretch* stretch, size_t index) noexcept nogil:
    return full_cost(stretch.grid, bit_of(stretch.grid, cell(stretch, index))) / stretch.unit


cdef inline double length_between(const Stretch* stretch, size_t first, size_t last) noexcept nogil:
    cdef double gap, square = 0
    cdef int axis
    for axis in range(stretch.grid.ndim):
        gap = cell(stretch, last)[axis] - cell(stretch, first)[axis]
        square += gap * gap
    return sqrt(square)
