# A user's array of extra costs, read where it lies. Another thread may be writing to it, so each
# value is read once and checked before it is used.

from libc.math cimport INFINITY
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t


cdef struct Extra:
    const char* data  # aligned, in the processor's byte order
    int64_t strides[3]
    char kind  # NumPy's: f, i, or else unsigned
    int size
    bint faulty  # whether a negative or NaN value was met
    int32_t fault[3]


cdef inline double extra_at(Extra* extra, int32_t i, int32_t j, int32_t k) noexcept nogil:
    """A faulty value is noted, and read as a wall."""
    cdef const char* item = (extra.data + i * extra.strides[0] + j * extra.strides[1]
                             + k * extra.strides[2])
    cdef double value
    cdef int size = extra.size
    if extra.kind == b"f":
        value = (<const double*>item)[0] if size == 8 else (<const float*>item)[0]
    elif extra.kind == b"i":
        value = ((<const int64_t*>item)[0] if size == 8 else (<const int32_t*>item)[0] if size == 4
                 else (<const int16_t*>item)[0] if size == 2 else (<const int8_t*>item)[0])
    else:
        value = ((<const uint64_t*>item)[0] if size == 8
                 else (<const uint32_t*>item)[0] if size == 4
                 else (<const uint16_t*>item)[0] if size == 2 else (<const uint8_t*>item)[0])
    if value >= 0:
        return value
    extra.faulty, extra.fault[0], extra.fault[1], extra.fault[2] = True, i, j, k
    return INFINITY
