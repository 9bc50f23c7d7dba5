# A flood fill for regions of a grid that may be large, which can be paused.
#
# It marks cells in a bitmap, and lists them as *spans*: cells side by side along the last axis. On
# a square grid with no passages or array of extra costs, a span runs from wall to wall and is found
# a word at a time. On any other, each cell is a span by itself.

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.stdlib cimport free

from ..base.bitmap cimport BITS_PER_READ, clearance, is_set, low_bits, set_range
from ..base.lists cimport Arcs, Ints, extend, release_arcs
from ..base.runtime cimport ANY_LENGTH, bits_from, lowest_bit, poll, zeroed
from ..grid.bodies cimport work_per_cell
from ..grid.gridmap cimport BY_ROW, GridMapC
from ..grid.move_tables cimport CUT_ALWAYS
from ..grid.neighbours cimport add_steps


cdef struct Region:
    uint64_t* bitmap  # NULL until the first cell is added
    size_t words
    Ints spans  # for each, its first bit and its length
    size_t taken  # the integers of the spans whose neighbours have been added
    Arcs steps
    int64_t work  # for `poll`


cdef inline void clear_region(Region* region) noexcept nogil:
    cdef size_t i
    cdef int64_t word
    for i in range(0, region.spans.size, 2):
        for word in range(region.spans.items[i] >> 6,
                          ((<int64_t>region.spans.items[i] + region.spans.items[i + 1]) >> 6) + 1):
            region.bitmap[word] = 0
    region.spans.size = region.taken = 0


cdef inline void release_region(Region* region) noexcept nogil:
    free(region.bitmap)
    free(region.spans.items)
    release_arcs(&region.steps)


cdef inline bint is_in_region(const Region* region, int32_t bit) noexcept nogil:
    return region.spans.size != 0 and is_set(region.bitmap, bit)


cdef inline bint is_filled(const Region* region) noexcept nogil:
    """Whether it has some cells, and all that they lead to."""
    return region.spans.size != 0 and region.taken == region.spans.size


cdef inline bint has_long_spans(const GridMapC* grid) noexcept nogil:
    return grid.moves.square and grid.passages == NULL and grid.extra_costs == NULL


cdef inline int seed_region(Region* region, const GridMapC* grid, int32_t bit) except -1 nogil:
    """Add an open cell. All cells must be of one grid until the region is cleared."""
    cdef size_t words = grid.bitmaps[BY_ROW].words
    if words > region.words:
        free(region.bitmap)
        region.words, region.bitmap = 0, NULL  # in case the next line fails
        region.bitmap = <uint64_t*>zeroed(words, sizeof(uint64_t))
        region.words = words
    return add_span(region, grid, bit)


cdef inline int add_span(Region* region, const GridMapC* grid, int32_t bit) except -1 nogil:
    """Add the span that holds an open cell, unless the region has it."""
    cdef int32_t before = 0, after = 0
    if is_set(region.bitmap, bit):
        return 0
    if has_long_spans(grid):
        before = clearance(grid.bitmaps[BY_ROW].open, NULL, bit, -1, ANY_LENGTH)
        after = clearance(grid.bitmaps[BY_ROW].open, NULL, bit, 1, ANY_LENGTH)
    cdef int32_t* span = extend(&region.spans, 2)
    span[0], span[1] = bit - before, before + 1 + after
    set_range(region.bitmap, span[0], span[1])
    return 0


cdef inline int spread_region(Region* region, const GridMapC* grid, int64_t count) except -1 nogil:
    """Add the cells that the grid's steps lead to from up to `count` more spans."""
    cdef int32_t first, length
    cdef size_t i
    # Only a step between two walls reaches a cell that no straight steps do.
    cdef int wider = grid.moves.count == 8 and grid.moves.corner_rule == CUT_ALWAYS
    while count > 0 and region.taken < region.spans.size:
        first, length = region.spans.items[region.taken], region.spans.items[region.taken + 1]
        region.taken, count = region.taken + 2, count - 1
        if has_long_spans(grid):
            add_spans_in(region, grid, first - grid.strides[0] - wider, length + 2 * wider)
            add_spans_in(region, grid, first + grid.strides[0] - wider, length + 2 * wider)
        else:
            region.steps.size = 0
            add_steps(grid, first, &region.steps)
            for i in range(region.steps.size):
                add_span(region, grid, region.steps.heads[i])
        poll(&region.work, 8 * work_per_cell(grid) + length // 8)
    return 0


cdef inline int add_spans_in(Region* region, const GridMapC* grid, int64_t bit,
                             int64_t count) except -1 nogil:
    """Add every span that has one of `count` cells in a row."""
    cdef uint64_t new
    while count > 0:
        new = (bits_from(grid.bitmaps[BY_ROW].open, bit) & ~bits_from(region.bitmap, bit)
               & low_bits(min(count, <int64_t>BITS_PER_READ)))
        if new:
            add_span(region, grid, <int32_t>(bit + lowest_bit(new)))
        else:
            bit, count = bit + BITS_PER_READ, count - BITS_PER_READ
    return 0
