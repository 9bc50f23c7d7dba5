# A lower bound on the distance to one goal: the larger of a table's and a closed form's.

from libc.math cimport M_SQRT2, sqrt
from libc.stdint cimport int32_t, uint32_t
from libc.stdlib cimport abs


cdef extern from "lanes.h" nogil:
    ctypedef struct Lanes:
        const int32_t* table
        const int32_t* joins
        const int32_t* goal
        size_t vectors

    ctypedef void (*LaneKernel)(const Lanes*, const int32_t*, size_t, uint32_t*) noexcept nogil
    void lanes_portable(const Lanes*, const int32_t* nodes, size_t count, uint32_t* sums) noexcept
    LaneKernel lanes_fastest()


cdef enum:
    BATCH = 32  # the most nodes that one call estimates


cdef struct BoundC:
    Lanes lanes  # no table if lanes.vectors is 0
    LaneKernel kernel
    double unit  # the distance that 1 in a lane stands for
    double margin  # the most that rounding the lanes can have added

    int axes  # how many axes one step may change, or 0 for no closed form
    int ndim
    int hex_axis
    int hex_shift
    double cheapest
    double form_margin  # taken off the closed form, to keep it level with the table
    const int32_t* points
    int32_t goal[3]


cdef inline const int32_t* row_of(const BoundC* bound, int32_t node) noexcept nogil:
    if bound.lanes.vectors == 0:
        return NULL
    return bound.lanes.table + 8 * bound.lanes.vectors * node


cdef inline void aim(BoundC* bound, const int32_t* row, const int32_t* point) noexcept nogil:
    cdef int axis
    bound.lanes.goal = row
    for axis in range(bound.ndim):
        bound.goal[axis] = point[axis]


cdef inline double hex_steps(const BoundC* bound, const int32_t* point) noexcept nogil:
    cdef int axis = bound.hex_axis
    cdef int32_t lines = point[axis] - bound.goal[axis]
    cdef int32_t along = point[1 - axis] - bound.goal[1 - axis] - (
        ((point[axis] + bound.hex_shift) >> 1) - ((bound.goal[axis] + bound.hex_shift) >> 1))
    return max(abs(lines), abs(along), abs(lines + along))


cdef inline double voxel_distance(const BoundC* bound, const int32_t* point) noexcept nogil:
    cdef int32_t a = abs(point[0] - bound.goal[0]), b = abs(point[1] - bound.goal[1])
    cdef int32_t c = abs(point[2] - bound.goal[2])
    cdef double longest = max(a, b, c), shortest = min(a, b, c)
    cdef double middle = a + b + c - longest - shortest
    if bound.axes == 1:
        return a + b + c
    if bound.axes == 2:
        return max(longest + (M_SQRT2 - 1) * (middle + shortest), M_SQRT2 / 2 * (a + b + c))
    return longest + (M_SQRT2 - 1) * middle + (sqrt(3) - M_SQRT2) * shortest


cdef inline void estimate(const BoundC* bound, const int32_t* nodes, size_t count,
                          double* out) noexcept nogil:
    cdef uint32_t sums[BATCH]
    cdef const int32_t* point
    cdef int32_t rows, cols
    cdef double steps, extra = 1 if bound.axes == 1 else M_SQRT2 - 1
    cdef bint square = bound.axes and bound.ndim == 2 and bound.hex_axis < 0
    cdef size_t i
    if bound.lanes.vectors:
        bound.kernel(&bound.lanes, nodes, count, sums)
    for i in range(count):
        steps = 0
        if square:
            point = bound.points + 2 * <size_t>nodes[i]
            rows, cols = abs(point[0] - bound.goal[0]), abs(point[1] - bound.goal[1])
            steps = max(rows, cols) + extra * min(rows, cols)
        elif bound.axes:
            point = bound.points + bound.ndim * <size_t>nodes[i]
            steps = hex_steps(bound, point) if bound.ndim == 2 else voxel_distance(bound, point)
        steps = max(0.0, steps * bound.cheapest - bound.form_margin)
        out[i] = max(steps, sums[i] * bound.unit - bound.margin) if bound.lanes.vectors else steps
