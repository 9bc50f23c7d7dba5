# A query's `extra_costs` array, read where it lies. Another thread may be writing to it, so each
# value is read once and checked before it is used.

from libc.math cimport INFINITY
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from ..base.arrays cimport View, view_of
from ..base.runtime cimport prefetch
from .move_tables cimport ALL_OPEN


cdef struct ExtraCosts:
    View array
    bint has_fault  # whether a negative or NaN value was met
    int32_t fault[3]  # its cell


cdef inline int view_extra_costs(object costs, int ndim, const int32_t* shape,
                                 ExtraCosts* extra) except -1:
    """For a grid of this shape. The caller keeps the array alive."""
    cdef const View* array = &extra.array
    cdef int axis
    view_of(costs, &extra.array)
    extra.has_fault = False
    # Items go by their size and not by C's name for them: MSVC's long double is a double.
    cdef bint fits = array.is_readable and array.ndim == ndim and (
        array.item_size in (4, 8) if array.kind == b"f" else array.kind in b"biu")
    for axis in range(ndim):
        fits = fits and array.shape[axis] == shape[axis]
    if not fits:
        raise ValueError("the extra costs have the wrong type, layout or shape")
    return 0


cdef inline int refuse_fault(const ExtraCosts* extra) except -1 with gil:
    cell = (extra.fault[0], extra.fault[1], extra.fault[2])[:extra.array.ndim]
    raise ValueError(f"extra_costs is negative or NaN at cell {cell}")


cdef inline int check_extra_costs(const ExtraCosts* extra) except -1 nogil:
    """Raise if a value that has been read was faulty. `extra` may be NULL."""
    if extra != NULL and extra.has_fault:
        refuse_fault(extra)
    return 0


cdef inline double extra_cost_at(ExtraCosts* extra, int32_t i, int32_t j, int32_t k) noexcept nogil:
    """A faulty value is noted, and read as a wall."""
    cdef const View* array = &extra.array
    cdef const char* item = (array.data + i * array.strides[0] + j * array.strides[1]
                             + k * array.strides[2])
    cdef double value
    cdef int size = array.item_size
    if array.kind == b"f":
        value = (<const double*>item)[0] if size == 8 else (<const float*>item)[0]
    elif array.kind == b"i":
        value = ((<const int64_t*>item)[0] if size == 8 else (<const int32_t*>item)[0] if size == 4
                 else (<const int16_t*>item)[0] if size == 2 else (<const int8_t*>item)[0])
    else:
        value = ((<const uint64_t*>item)[0] if size == 8
                 else (<const uint32_t*>item)[0] if size == 4
                 else (<const uint16_t*>item)[0] if size == 2 else (<const uint8_t*>item)[0])
    if value >= 0:
        return value
    extra.has_fault, extra.fault[0], extra.fault[1], extra.fault[2] = True, i, j, k
    return INFINITY


cdef inline bint read_square(const ExtraCosts* extra, const int32_t* cell, uint32_t around,
                             double* values) noexcept nogil:
    """Read the 3x3 values round a cell that is not on the border, with 0 for those not `around`.

    This is quicker than `extra_cost_at`, but returns False unless all are finite and valid floats.
    """
    cdef const View* array = &extra.array
    cdef int64_t down = array.strides[0], right = array.strides[1]
    cdef const char* corner = array.data + (cell[0] - 1) * down + (cell[1] - 1) * right
    cdef double total = 0, lowest = 0
    cdef int i
    if array.kind != b"f":
        return False
    prefetch(corner - down + right)
    prefetch(corner + 3 * down + right)
    if array.item_size == 8:
        for i in range(9):
            values[i] = (<const double*>(corner + i // 3 * down + i % 3 * right))[0]
    else:
        for i in range(9):
            values[i] = (<const float*>(corner + i // 3 * down + i % 3 * right))[0]
    if around != ALL_OPEN:
        for i in range(9):
            values[i] = values[i] if (around >> i) & 1 else 0
    for i in range(9):
        total, lowest = total + values[i], min(lowest, values[i])
    return lowest >= 0 and total < INFINITY  # a NaN spoils the total
