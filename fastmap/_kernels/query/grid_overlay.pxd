# A grid as one query sees it: turned round, with walls for its avoided cells, or with extra costs.
#
# Changes go in the overlay's own copies of the bitmaps and of the table of pages, and are undone
# after the query. So the copies are made once for each searcher that uses a scratch, and a query
# takes time only for the cells that it changes.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from ..base.bitmap cimport assign, is_set
from ..base.lists cimport Ints, extend
from ..base.runtime cimport poll, resized
from ..grid.bodies cimport CellBox, advance_in_box, begin_anchors_near, body_size, covers
from ..grid.gridmap cimport (
    BY_COLUMN, BY_ROW, PAGE_BITS, PAGE_CELLS, GridMapC, add_extra_costs, bit_count, bit_of,
    can_scan, column_bit, cost_at, is_open, paged_cost, reverse_steps,
)
from ..search.tie_breaking cimport finer_granularity
from .query cimport Query, goal_count, goals_of, start_of


cdef struct GridOverlay:
    GridMapC grid
    Ints closed  # the cells that it has made walls of
    Ints raised  # and those whose costs it has raised
    int64_t work  # for `poll`

    # Each set of copies has the serial number of the searcher that it was made for, or 0.
    uint64_t open_serial
    uint64_t* open[2]  # by layout
    uint64_t costs_serial
    uint64_t* rough[2]
    double** pages
    double uniform_page[PAGE_CELLS]  # stands for every page of a grid of one cost

    double* own_pages  # copies of the pages that the query writes to
    size_t own_count
    size_t own_capacity


cdef inline bint needs_overlay(const Query* query) noexcept nogil:
    return (query.backwards or query.avoid_count or query.extra_costs != NULL or query.extra_count
            or query.turn_cost or query.within)


cdef inline int lay_over(GridOverlay* overlay, const GridMapC* grid, uint64_t serial,
                         const Query* query) except -1 nogil:
    overlay.grid = grid[0]
    overlay.closed.size = overlay.raised.size = 0
    set_backwards(overlay, query.backwards)
    if query.avoid_count or query.extra_count:
        copy_open(overlay, grid, serial)
        add_walls(overlay, grid, query)
    if query.extra_count:
        copy_costs(overlay, grid, serial, query.extra_count)
        raise_costs(overlay, grid, query)
    if query.turn_cost:
        overlay.grid.granularity = finer_granularity(overlay.grid.granularity, &query.turn_cost, 1)
    if query.extra_costs != NULL:
        add_extra_costs(&overlay.grid, query.extra_costs)
    return 0


cdef inline void set_backwards(GridOverlay* overlay, bint backwards) noexcept nogil:
    if overlay.grid.backwards != backwards:
        reverse_steps(&overlay.grid)


cdef inline void lift_overlay(GridOverlay* overlay, const GridMapC* grid) noexcept nogil:
    """Make the copies equal to the grid's again."""
    cdef const int32_t* cell
    cdef size_t i, page
    restore_open(overlay, grid, overlay.closed.items, overlay.closed.size // grid.ndim)
    for i in range(overlay.raised.size // grid.ndim):
        cell = overlay.raised.items + i * grid.ndim
        page = bit_of(grid, cell) >> PAGE_BITS
        overlay.pages[page] = original_page(overlay, grid, page)
        if can_scan(grid):
            set_rough_around(overlay, grid, cell, False)


cdef inline void release_overlay(GridOverlay* overlay) noexcept nogil:
    cdef int layout
    for layout in range(2):
        free(overlay.open[layout])
        free(overlay.rough[layout])
    free(overlay.pages)
    free(overlay.own_pages)
    free(overlay.closed.items)
    free(overlay.raised.items)


cdef inline int note_cell(Ints* cells, const GridMapC* grid, const int32_t* cell) except -1 nogil:
    cdef int32_t* out = extend(cells, grid.ndim)
    out[0], out[1], out[grid.ndim - 1] = cell[0], cell[1], cell[grid.ndim - 1]
    return 0


cdef inline int copy_bitmaps(const GridMapC* grid, bint rough, uint64_t** copies) except -1 nogil:
    """Copy the open or the `rough` cells, in each layout that the grid has."""
    cdef const uint64_t* source
    cdef size_t size
    cdef int layout
    for layout in range(2 if can_scan(grid) else 1):
        source = grid.bitmaps[layout].rough if rough else grid.bitmaps[layout].open
        size = grid.bitmaps[layout].words * sizeof(uint64_t)
        copies[layout] = <uint64_t*>resized(copies[layout], size)
        if source == NULL:
            memset(copies[layout], 0, size)
        else:
            memcpy(copies[layout], source, size)
    return 0


# Walls

cdef inline int copy_open(GridOverlay* overlay, const GridMapC* grid,
                          uint64_t serial) except -1 nogil:
    if overlay.open_serial != serial:
        copy_bitmaps(grid, False, overlay.open)
        overlay.open_serial = serial
    overlay.grid.bitmaps[BY_ROW].open = overlay.open[BY_ROW]
    if can_scan(grid):
        overlay.grid.bitmaps[BY_COLUMN].open = overlay.open[BY_COLUMN]
    return 0


cdef inline int close_cell(GridOverlay* overlay, const GridMapC* grid,
                           const int32_t* cell) except -1 nogil:
    assign(overlay.open[BY_ROW], bit_of(grid, cell), False)
    if can_scan(grid):
        assign(overlay.open[BY_COLUMN], column_bit(grid, cell), False)
    return note_cell(&overlay.closed, grid, cell)


cdef inline void restore_open(GridOverlay* overlay, const GridMapC* grid, const int32_t* cells,
                              size_t count) noexcept nogil:
    cdef const int32_t* cell
    cdef bint was_open
    cdef size_t i
    for i in range(count):
        cell = cells + i * grid.ndim
        was_open = is_open(grid, bit_of(grid, cell))
        assign(overlay.open[BY_ROW], bit_of(grid, cell), was_open)
        if can_scan(grid):
            assign(overlay.open[BY_COLUMN], column_bit(grid, cell), was_open)


cdef inline int add_walls(GridOverlay* overlay, const GridMapC* grid,
                          const Query* query) except -1 nogil:
    cdef size_t i
    if grid.ground != NULL:
        for i in range(query.avoid_count):
            avoid_ground(overlay, grid, query, query.avoid + i * grid.ndim)
        return 0
    for i in range(query.avoid_count):
        close_cell(overlay, grid, query.avoid + i * grid.ndim)
    if query.open_ends:
        restore_open(overlay, grid, query.starts, query.start_count)
        restore_open(overlay, grid, query.goal, 1)
    return 0


cdef inline int avoid_ground(GridOverlay* overlay, const GridMapC* grid, const Query* query,
                             const int32_t* cell) except -1 nogil:
    """Close the anchors at which a large agent would cover a cell, unless that is exempt."""
    cdef CellBox anchors
    cdef size_t i
    poll(&overlay.work, body_size(grid) + query.start_count)
    if query.open_ends:
        if covers(grid, start_of(query), cell):
            return 0
        if not query.within:  # or else the goals are no anchors
            for i in range(goal_count(query)):
                if covers(grid, goals_of(query) + i * grid.ndim, cell):
                    return 0
    begin_anchors_near(&anchors, grid, cell, 0, True)
    while anchors.left:
        if is_set(overlay.open[BY_ROW], bit_of(grid, anchors.cell)):
            close_cell(overlay, grid, anchors.cell)
        advance_in_box(&anchors, grid)
    return 0


# Costs

cdef inline double* original_page(GridOverlay* overlay, const GridMapC* grid,
                                  size_t page) noexcept nogil:
    if grid.pages == NULL:
        return overlay.uniform_page
    return grid.pages[page]


cdef inline int copy_costs(GridOverlay* overlay, const GridMapC* grid, uint64_t serial,
                           size_t cell_count) except -1 nogil:
    """Also make room for the pages of so many cells, which cannot move once they are in use."""
    cdef size_t i, page_count = bit_count(grid) // PAGE_CELLS
    cdef size_t needed = <size_t>min(<double>cell_count * body_size(grid), <double>page_count)
    if overlay.costs_serial != serial:
        overlay.pages = <double**>resized(overlay.pages, page_count * sizeof(double*))
        for i in range(<size_t>PAGE_CELLS):
            overlay.uniform_page[i] = grid.cheapest
        for i in range(page_count):
            overlay.pages[i] = original_page(overlay, grid, i)
        if can_scan(grid):
            copy_bitmaps(grid, True, overlay.rough)
        overlay.costs_serial = serial
    if needed > overlay.own_capacity:
        overlay.own_pages = <double*>resized(overlay.own_pages,
                                             needed * PAGE_CELLS * sizeof(double))
        overlay.own_capacity = needed
    overlay.own_count = 0
    return 0


cdef inline int raise_costs(GridOverlay* overlay, const GridMapC* grid,
                            const Query* query) except -1 nogil:
    """Add a mapping's extra costs. A large agent pays the most of the cells that it covers."""
    cdef const GridMapC* ground = grid if grid.ground == NULL else grid.ground
    cdef const int32_t* cell
    cdef CellBox anchors
    cdef double cost
    cdef size_t i
    for i in range(query.extra_count):
        cell = query.extra_cells + i * grid.ndim
        cost = cost_at(ground, bit_of(grid, cell)) + query.extra_values[i]
        begin_anchors_near(&anchors, grid, cell, 0, True)
        poll(&overlay.work, 16 * anchors.left)
        while anchors.left:
            raise_cost(overlay, grid, anchors.cell, cost)
            advance_in_box(&anchors, grid)
    return 0


cdef inline int raise_cost(GridOverlay* overlay, const GridMapC* grid, const int32_t* cell,
                           double cost) except -1 nogil:
    cdef GridMapC* seen = &overlay.grid
    cdef int32_t bit = bit_of(grid, cell), page = bit >> PAGE_BITS
    if not (is_open(seen, bit) and cost > cost_at(seen, bit)):
        return 0
    if cost == INFINITY:
        return close_cell(overlay, grid, cell)
    note_cell(&overlay.raised, grid, cell)
    seen.pages, seen.costs_vary = overlay.pages, True
    if overlay.pages[page] == original_page(overlay, grid, page):
        overlay.pages[page] = <double*>memcpy(overlay.own_pages + overlay.own_count * PAGE_CELLS,
                                              overlay.pages[page], PAGE_CELLS * sizeof(double))
        overlay.own_count += 1
    paged_cost(seen, bit)[0] = cost
    seen.granularity = finer_granularity(seen.granularity, &cost, 1)
    if can_scan(grid):
        seen.bitmaps[BY_ROW].rough = overlay.rough[BY_ROW]
        seen.bitmaps[BY_COLUMN].rough = overlay.rough[BY_COLUMN]
        set_rough_around(overlay, grid, cell, True)
    return 0


cdef inline void set_rough_around(GridOverlay* overlay, const GridMapC* grid, const int32_t* cell,
                                  bint rough) noexcept nogil:
    """Mark the 3x3 block round a cell as rough, or else as it is in the grid.

    A cell that is marked without need only stops a scan early.
    """
    cdef const uint64_t* original
    cdef int64_t centre, bit
    cdef int layout, line, along
    for layout in range(2):
        original = grid.bitmaps[layout].rough
        centre = bit_of(grid, cell) if layout == BY_ROW else column_bit(grid, cell)
        for line in range(-1, 2):
            for along in range(-1, 2):
                bit = centre + line * grid.bitmaps[layout].stride + along
                assign(overlay.rough[layout], bit,
                       rough or (original != NULL and is_set(original, bit)))
