"""The slow half of the orientation test, for points that are in line or nearly so.

The rounding error of a sum or a product of doubles is itself a double, which a few more operations
find. So a determinant can be written out as a sum of doubles with no error at all.
"""

from ..base.arrays cimport FLOAT64, doubles, empty, indices

COORDINATE_RANGE = SMALLEST_COORDINATE, LARGEST_COORDINATE


cdef inline double sum_error(double a, double b) noexcept nogil:
    """What rounding takes from a + b."""
    cdef double total = a + b
    cdef double b_part = total - a
    return (a - (total - b_part)) + (b - b_part)


cdef inline double product_error(double a, double b) noexcept nogil:
    """What rounding takes from a * b."""
    cdef double a_high = SPLITTER * a - (SPLITTER * a - a)
    cdef double b_high = SPLITTER * b - (SPLITTER * b - b)
    cdef double a_low = a - a_high, b_low = b - b_high
    return a_low * b_low - (((a * b - a_high * b_high) - a_low * b_high) - a_high * b_low)


cdef double exact_orientation(Point a, Point b, Point c) noexcept nogil:
    cdef Point u = Point(b.x - a.x, b.y - a.y), v = Point(c.x - a.x, c.y - a.y)
    if (sum_error(b.x, -a.x) == 0 and sum_error(b.y, -a.y) == 0
            and sum_error(c.x, -a.x) == 0 and sum_error(c.y, -a.y) == 0):  # as on a grid
        if u.x * v.y != u.y * v.x:  # rounding keeps their order
            return u.x * v.y - u.y * v.x
        return product_error(u.x, v.y) - product_error(u.y, v.x)

    cdef double[6] first = [a.x, -a.y, b.x, -b.y, c.x, -c.y]
    cdef double[6] second = [b.y, b.x, c.y, c.x, a.y, a.x]
    cdef double parts[12]
    cdef int i
    for i in range(6):
        add_part(parts, 2 * i, product_error(first[i], second[i]))
        add_part(parts, 2 * i + 1, first[i] * second[i])
    for i in range(11, 0, -1):
        if parts[i] != 0:
            return parts[i]
    return parts[0]


cdef inline void add_part(double* parts, int count, double value) noexcept nogil:
    """Add to a sum of parts, each of which is 0 or outweighs all those before it."""
    cdef int i
    for i in range(count):
        parts[i], value = sum_error(value, parts[i]), value + parts[i]
    parts[count] = value


def orientations(points, a, b, c):
    """`orientation` for many triples, given as indices of points."""
    cdef Py_ssize_t i, count = len(a), size = len(points)
    cdef const Point* at = <const Point*>doubles(points, 2 * size)
    first = indices(a, count, 0, size)
    second = indices(b, count, 0, size)
    third = indices(c, count, 0, size)
    result = empty(count, FLOAT64)
    cdef double* out = doubles(result, count)
    for i in range(count):
        out[i] = orientation(at[first[i]], at[second[i]], at[third[i]])
    return result
