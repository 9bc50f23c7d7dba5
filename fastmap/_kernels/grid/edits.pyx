"""Edited copies of a grid map, and the lists of cells and costs that an edit needs.

A copy has its own bitmaps and its own table of pages, which take a few bits for each cell of the
map. It shares the pages of costs, apart from those that the edit writes to.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from ..base.arrays cimport (
    FLOAT64, POINTER, UINT64, array_of, checked_data, copied, doubles, empty, int32_rows, int32s,
    uint64s, zeros,
)
from ..base.bitmap cimport assign, is_set
from ..base.lists cimport Ints, extend
from ..base.runtime cimport poll
from ..search.tie_breaking cimport finer_granularity
from .bodies cimport CellBox, advance_in_box, begin_anchors_near, begin_footprint, body_size
from .dirty_blocks cimport BLOCK_ROWS, mark_dirty
from .fences_portals cimport is_fenced
from .gridmap cimport (
    BY_COLUMN, BY_ROW, PAGE_BITS, PAGE_CELLS, GridMap, GridMapC, bit_count, bit_of, can_scan,
    column_bit, cost_at, cost_or_infinity, is_open, paged_cost,
)
from .scan_bitmaps cimport update_rough

from .gridmap import InvalidCost


def edited(GridMap old not None, cells, costs):
    """The grid map with a new cost for each cell, or one for all, and the cells that differ."""
    cdef const int32_t* items = old.checked(cells)
    cdef Py_ssize_t i, count = len(cells), ndim = old.c.ndim, changed = 0
    cdef bint one_for_all = len(costs) == 1
    cdef const double* values = doubles(costs, 1 if one_for_all else count)
    cdef GridMap new = twin_of(old)
    cdef int64_t work = 0
    cdef double cost
    cdef set written = set()
    differing = int32_rows(count, ndim)
    cdef int32_t* out = int32s(differing, count * ndim)
    for i in range(count):
        cost = values[0 if one_for_all else i]
        if not cost >= 0:
            raise InvalidCost(i)
        if edit_cell(new, items + i * ndim, cost or INFINITY, written):
            memcpy(out + changed * ndim, items + i * ndim, ndim * sizeof(int32_t))
            changed += 1
        poll(&work, 16)
    if new.c.bitmaps[BY_ROW].rough != NULL:
        for i in range(changed):
            update_rough(&new.c, out + 2 * i)
            poll(&work, 81)
    return new, differing if changed == count else differing[:changed]


cdef GridMap twin_of(GridMap old):
    """A grid map with bitmaps of its own, which shares the pages of costs."""
    cdef GridMap new = GridMap(None, old.moves)
    new.c, new.shape, new.node_count, new._size = old.c, old.shape, old.node_count, old._size
    new._costs, new._passages, new.ground = old._costs, old._passages, old.ground
    new._open, new._own_pages = copied(old._open), dict(old._own_pages or ())
    if old._pages is not None:
        set_pages(new, copied(old._pages))
    new.c.bitmaps[BY_ROW].open = uint64s(new._open, new.c.bitmaps[BY_ROW].words)
    if old._scan_bitmaps is not None:
        open_columns, rough_rows, rough_columns = old._scan_bitmaps
        new.set_scan_bitmaps(copied(open_columns), copied(rough_rows), copied(rough_columns))
    return new


cdef int set_pages(GridMap gridmap, pages) except -1:
    gridmap._pages, gridmap.c.costs_vary = pages, True
    gridmap.c.pages = <double**>checked_data(pages, POINTER, bit_count(&gridmap.c) // PAGE_CELLS)
    return 0


cdef bint edit_cell(GridMap gridmap, const int32_t* cell, double cost, set written) except -1:
    """Returns whether the cost is new. `written` holds the pages that this edit has copied."""
    cdef GridMapC* grid = &gridmap.c
    cdef int32_t bit = bit_of(grid, cell), page = bit >> PAGE_BITS
    cdef bint opens = cost < INFINITY
    if cost == cost_or_infinity(grid, bit):
        return False
    if gridmap._size >= 0:
        gridmap._size += opens - is_open(grid, bit)
    assign(grid.bitmaps[BY_ROW].open, bit, opens)
    if can_scan(grid):
        assign(grid.bitmaps[BY_COLUMN].open, column_bit(grid, cell), opens)
    if not opens or cost == cost_at(grid, bit):
        return True
    if grid.pages == NULL:
        add_pages(gridmap)
    if page not in written:
        costs = gridmap._own_pages[page] = empty(PAGE_CELLS, FLOAT64)
        written.add(page)
        grid.pages[page] = <double*>memcpy(doubles(costs, PAGE_CELLS), grid.pages[page],
                                           PAGE_CELLS * sizeof(double))
    paged_cost(grid, bit)[0] = cost
    grid.cheapest = min(grid.cheapest, cost)
    grid.granularity = finer_granularity(grid.granularity, &cost, 1)
    return True


cdef int add_pages(GridMap gridmap) except -1:
    """Give a grid map of one cost its pages, which are all the same one, and its rough cells."""
    cdef GridMapC* grid = &gridmap.c
    cdef size_t i, count = bit_count(grid) // PAGE_CELLS
    gridmap._costs = empty(PAGE_CELLS, FLOAT64)
    cdef double* costs = doubles(gridmap._costs, PAGE_CELLS)
    for i in range(<size_t>PAGE_CELLS):
        costs[i] = grid.cheapest
    set_pages(gridmap, empty(count, POINTER))
    for i in range(count):
        grid.pages[i] = costs
    if can_scan(grid) and grid.bitmaps[BY_ROW].rough == NULL:
        gridmap.set_scan_bitmaps(gridmap._scan_bitmaps[0],
                                 zeros(grid.bitmaps[BY_ROW].words, UINT64),
                                 zeros(grid.bitmaps[BY_COLUMN].words, UINT64))
    return 0


def with_changes(dirty, GridMap gridmap not None, cells):
    """A copy of a bitmap of dirty blocks, or a new one for None, with these cells marked."""
    cdef const int32_t* items = gridmap.checked(cells)
    dirty = zeros(BLOCK_ROWS, UINT64) if dirty is None else copied(dirty)
    cdef uint64_t* blocks = uint64s(dirty, BLOCK_ROWS)
    cdef Py_ssize_t i
    for i in range(len(cells)):
        mark_dirty(blocks, &gridmap.c, items + i * gridmap.c.ndim)
    return dirty


def costs_at(GridMap gridmap not None, cells):
    """Each cell's cost, with inf for a wall."""
    cdef const int32_t* items = gridmap.checked(cells)
    cdef Py_ssize_t i, count = len(cells)
    costs = empty(count, FLOAT64)
    cdef double* out = doubles(costs, count)
    for i in range(count):
        out[i] = cost_or_infinity(&gridmap.c, bit_of(&gridmap.c, items + i * gridmap.c.ndim))
    return costs


def anchors_over(GridMap anchors not None, GridMap ground not None, cells):
    """The anchors at which a footprint covers any of some cells, and their costs on a new ground.

    The time follows the cells. For a whole grid, `anchor_costs` in _spaces/anchors.py is quicker.
    """
    cdef const GridMapC* grid = &anchors.c
    cdef const int32_t* items = anchors.checked(cells)
    if anchors.ground is None or ground.shape != anchors.shape or ground.c.moves.hex_axis >= 0:
        raise ValueError("the ground does not fit the grid")
    bitmap = zeros(grid.bitmaps[BY_ROW].words, UINT64)
    cdef uint64_t* listed = uint64s(bitmap, grid.bitmaps[BY_ROW].words)
    cdef Ints found = Ints(NULL, 0, 0)
    cdef CellBox box
    cdef int64_t i, work = 0
    try:
        for i in range(len(cells)):
            begin_anchors_near(&box, grid, items + i * grid.ndim, 0, True)
            while box.left:
                if not is_set(listed, bit_of(grid, box.cell)):
                    assign(listed, bit_of(grid, box.cell), True)
                    memcpy(extend(&found, grid.ndim), box.cell, grid.ndim * sizeof(int32_t))
                poll(&work, 4)
                advance_in_box(&box, grid)
        covering = array_of(found.items, found.size // grid.ndim, grid.ndim)
        costs = empty(len(covering), FLOAT64)
        for i in range(len(covering)):
            costs[i] = body_cost(grid, &ground.c, found.items + i * grid.ndim, &work)
        return covering, costs
    finally:
        free(found.items)


cdef double body_cost(const GridMapC* grid, const GridMapC* ground, const int32_t* anchor,
                      int64_t* work) except -1:
    """The most that a cell under the body costs, or infinity if it does not fit there."""
    cdef int32_t last[3]  # the body's last index along each axis
    cdef double cost = 0
    cdef int32_t bit
    cdef int axis
    cdef CellBox box
    begin_footprint(&box, grid, anchor)
    if box.left != body_size(grid):  # it hangs over a border, or wraps round to meet its own tail
        return INFINITY
    for axis in range(grid.ndim):
        last[axis] = (anchor[axis] + grid.body[axis] - 1) % grid.shape[axis]
    while box.left and cost < INFINITY:
        bit = bit_of(ground, box.cell)
        cost = max(cost, cost_or_infinity(ground, bit))
        for axis in range(grid.ndim):
            if (box.cell[axis] != last[axis]
                    and is_fenced(ground.passages, bit, ground.moves.straight[axis][1])):
                return INFINITY
        poll(work, 4)
        advance_in_box(&box, grid)
    return cost


def cells_in(list ranges):
    """The cells of a box with a `range` for each axis, in row-major order."""
    cdef Py_ssize_t i, count = 1, ndim = len(ranges)
    cdef int64_t[3] starts, steps, sizes, at
    cdef int axis
    if ndim > 3:
        raise ValueError("a grid has at most three axes")
    for axis in range(ndim):
        starts[axis], sizes[axis], at[axis] = ranges[axis].start, len(ranges[axis]), 0
        steps[axis] = ranges[axis].step if sizes[axis] > 1 else 1
        count *= sizes[axis]
    cells = int32_rows(count, ndim)
    cdef int32_t* out = int32s(cells, count * ndim)
    for i in range(count):
        for axis in range(ndim):
            out[i * ndim + axis] = starts[axis] + at[axis] * steps[axis]
        for axis in range(ndim - 1, -1, -1):
            at[axis] = (at[axis] + 1) % sizes[axis]
            if at[axis]:
                break
    return cells
