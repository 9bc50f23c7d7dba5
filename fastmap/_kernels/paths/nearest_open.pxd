# The open cell that is nearest a target in a straight line. Ties go to the lowest bit.
#
# The target may lie far outside the grid, and nothing need lead to the cell. For the nearest cell
# that a start can reach, see query/partial.pxd.

from libc.stdint cimport UINT64_MAX, int32_t, int64_t, uint64_t
from libc.stdlib cimport llabs

from ..base.runtime cimport NO_NODE, poll
from ..grid.gridmap cimport GridMapC, bit_of, is_open


cdef enum:
    FARTHEST = 1 << 29  # cells from the grid to a target: squared gaps fit in 64 bits


cdef struct Snap:
    # A *gap* is a squared distance from the target. On hexes it is counted in half cells.
    const GridMapC* grid
    const int64_t* target
    int64_t start[3]  # the cell of the grid that is nearest it
    int64_t at[3]  # the cell in hand, which may lie beyond a wrapped border
    uint64_t min_gaps[4]  # what the axes from each one on add to any gap, at the least
    uint64_t max_gap  # no larger gap is of interest
    bint was_cut  # whether that has ruled out any cell
    int32_t found  # a bit, or NO_NODE
    int64_t work


cdef inline int32_t nearest_open(const GridMapC* grid, const int64_t* target) except -2:
    """Its bit, or NO_NODE. The target may lie outside the grid, except along a wrapped axis."""
    cdef Snap search
    cdef uint64_t excess = 4
    cdef int axis
    search.grid, search.target, search.found, search.work = grid, target, NO_NODE, 0
    search.min_gaps[grid.ndim] = 0
    for axis in range(grid.ndim - 1, -1, -1):
        search.start[axis] = max(min(target[axis], grid.shape[axis] - 1), 0)
        search.min_gaps[axis] = (search.min_gaps[axis + 1]
                                 + added_gap(&search, axis, search.start[axis]))
    # Ever larger balls, so that the work follows the gap and not the map.
    search.was_cut = True
    while search.found == NO_NODE and search.was_cut:
        search.max_gap = search.min_gaps[0] + min(excess, UINT64_MAX - search.min_gaps[0])
        search.was_cut, excess = False, 4 * excess if excess <= UINT64_MAX // 4 else UINT64_MAX
        search_axis(&search, 0, 0)
    return search.found


cdef inline uint64_t added_gap(const Snap* search, int axis, int64_t index) noexcept:
    """What an index adds to a gap. Along a line of hexagons it may add more."""
    cdef uint64_t gap = llabs(index - search.target[axis])
    if search.grid.moves.hex_axis < 0:
        return gap * gap
    if axis == search.grid.moves.hex_axis:
        return 3 * gap * gap
    return (2 * gap - 1) * (2 * gap - 1) if gap else 0


cdef inline int search_axis(Snap* search, int axis, uint64_t so_far) except -1:
    """Try the indices along one axis, outwards in both directions."""
    cdef const GridMapC* grid = search.grid
    cdef int64_t index, low = 0, high = grid.shape[axis] - 1, start = search.start[axis]
    cdef uint64_t gap
    cdef int way
    if grid.moves.wrap[axis]:
        low, high = start - grid.shape[axis] // 2 - 1, start + grid.shape[axis] // 2 + 1
    for way in range(-1, 2, 2):
        index = start + (way > 0)
        while low <= index <= high:
            gap = so_far + added_gap(search, axis, index)
            if gap + search.min_gaps[axis + 1] > search.max_gap:
                search.was_cut = True
                break
            search.at[axis] = index
            if axis == 0 or (axis == 1 and grid.ndim == 3):
                search_axis(search, axis + 1, gap)
            else:
                try_cell(search, gap)
            poll(&search.work, 1)
            index += way
    return 0


cdef inline void try_cell(Snap* search, uint64_t gap) noexcept:
    cdef const GridMapC* grid = search.grid
    cdef int32_t[3] cell = [0, 0, 0]
    cdef int axis, lines = grid.moves.hex_axis, shift = grid.moves.hex_shift
    cdef uint64_t halves
    for axis in range(grid.ndim):
        cell[axis] = <int32_t>search.at[axis]
        if grid.moves.wrap[axis]:
            cell[axis] = (search.at[axis] + grid.shape[axis]) % grid.shape[axis]
    cdef int32_t bit = bit_of(grid, cell)
    if not is_open(grid, bit):
        return
    if lines >= 0:
        halves = llabs(2 * (search.at[1 - lines] - search.target[1 - lines])
                       + ((search.at[lines] + shift) & 1) - ((search.target[lines] + shift) & 1))
        gap = added_gap(search, lines, search.at[lines]) + halves * halves
    if gap > search.max_gap:
        search.was_cut = True
    elif gap < search.max_gap or search.found == NO_NODE or bit < search.found:
        search.max_gap, search.found = gap, bit
