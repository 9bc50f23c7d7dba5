# Points in the plane, and the exact test of which side of a line one lies on.
#
# Every decision about what is in sight rests on `orientation`. A rounded answer could contradict an
# earlier one, and so lose a corner or send a walk round in circles. It is exact so long as no
# product overflows or underflows, which the range of coordinates below ensures.

from libc.math cimport fabs, sqrt

from ..base.runtime cimport unlikely


cdef extern from *:
    """
    /* A mesh's coordinates are no larger than the first. Those below the second count as 0. */
    #define LARGEST_COORDINATE 1e100
    #define SMALLEST_COORDINATE 1e-100
    /* Rounding changes a determinant by less than this part of its two products (Shewchuk 1997). */
    #define DETERMINANT_ERROR 3.4e-16
    /* 2^27 + 1. Multiplying by it splits a double into halves of 26 bits (Dekker 1971). */
    #define SPLITTER 134217729.0
    """
    const double LARGEST_COORDINATE
    const double SMALLEST_COORDINATE
    const double DETERMINANT_ERROR
    const double SPLITTER


cdef struct Point:
    double x
    double y


cdef inline double orientation(Point a, Point b, Point c) noexcept nogil:
    """Positive if c lies to the left of the line from a to b, and negative if to the right.

    The sign is exact, and the size is about twice the triangle's area.
    """
    cdef double one = (b.x - a.x) * (c.y - a.y), other = (b.y - a.y) * (c.x - a.x)
    if unlikely(fabs(one - other) < DETERMINANT_ERROR * (fabs(one) + fabs(other))):
        return exact_orientation(a, b, c)
    return one - other


cdef double exact_orientation(Point a, Point b, Point c) noexcept nogil


cdef inline bint coincide(Point a, Point b) noexcept nogil:
    return a.x == b.x and a.y == b.y


cdef inline double squared_distance(Point a, Point b) noexcept nogil:
    return (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y)


cdef inline double distance(Point a, Point b) noexcept nogil:
    return sqrt(squared_distance(a, b))


cdef inline double dot(Point origin, Point a, Point b) noexcept nogil:
    """That of the vectors from the origin to a and b. If all are in line, its sign is exact."""
    return (a.x - origin.x) * (b.x - origin.x) + (a.y - origin.y) * (b.y - origin.y)


cdef inline Point between(Point a, Point b, double share) noexcept nogil:
    """The point that share of the way from a to b."""
    if share == 1:
        return b
    return Point(a.x + share * (b.x - a.x), a.y + share * (b.y - a.y))


cdef inline double clamped(double value, double low, double high) noexcept nogil:
    """NaN gives `low`."""
    return min(value, high) if value > low else low


cdef inline double nearest_share(Point a, Point b, Point point) noexcept nogil:
    """How far along the segment from a to b it comes nearest to a point, from 0 to 1."""
    return clamped(dot(a, b, point) / squared_distance(a, b), 0, 1)


cdef inline Point nearest_on_segment(Point a, Point b, Point point) noexcept nogil:
    return between(a, b, nearest_share(a, b, point))


cdef inline Point in_range(Point point) noexcept nogil:
    """The point with any coordinate that is too small for `orientation` set to 0."""
    return Point(point.x if fabs(point.x) >= SMALLEST_COORDINATE else 0,
                 point.y if fabs(point.y) >= SMALLEST_COORDINATE else 0)
