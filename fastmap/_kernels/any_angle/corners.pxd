# A mesh's corners, and the directions in which a shortest path can pass one.
#
# A shortest path is *taut*, like a string pulled round the obstacles. So each of its lines is
# *tangent* at a corner: it would pass the obstacle there if it went on. And where it turns, the
# obstacle lies inside the turn.
#
# A *bearing* is a direction from a corner, measured anticlockwise from its wall to `after`. A full
# turn is 4. It grows with the angle, though not evenly, and opposite directions differ by 2. So the
# way back and the way on of a taut path differ by at least 2.
#
# Bearings are rounded. They serve only to skip work, and always with room to spare.

from libc.math cimport fabs
from libc.stdint cimport int32_t

from ..mesh.plane cimport Point, orientation


cdef extern from *:
    """
    #define HALF_TURN 2.0
    #define FULL_TURN 4.0
    /* Far above the rounding of a bearing to 32 bits. A turn that is this far from taut is longer
     * than a taut path by more than rounding could hide. */
    #define BEARING_TOLERANCE 1e-4
    """
    const double HALF_TURN
    const double FULL_TURN
    const double BEARING_TOLERANCE


cdef struct Corner:
    Point at
    # The far ends of its walls. If the fan is a full turn or more, they are the same.
    Point after
    Point before
    double span  # the bearing of `before`, or FULL_TURN if bearings could be ambiguous
    int32_t edge  # the first half-edge of its fan


cdef inline bint is_tangent(const Corner* corner, Point other) noexcept nogil:
    """For the line to a point that the corner sees. This test is exact."""
    return ((orientation(corner.at, corner.after, other) <= 0)
            | (orientation(corner.at, corner.before, other) >= 0))


cdef inline double bearing_of(const Corner* corner, Point point) noexcept nogil:
    cdef Point wall = Point(corner.after.x - corner.at.x, corner.after.y - corner.at.y)
    cdef Point line = Point(point.x - corner.at.x, point.y - corner.at.y)
    cdef double along = wall.x * line.x + wall.y * line.y, left = wall.x * line.y - wall.y * line.x
    cdef double share = along / (fabs(along) + fabs(left))
    cdef double bearing = 1 - share if left >= 0 else 3 + share
    # Rounding may put the wall itself just short of a full turn.
    return bearing if 2 * bearing <= corner.span + FULL_TURN else 0


cdef inline Point point_at_bearing(const Corner* corner, double bearing,
                                   double reach) noexcept nogil:
    """A point at this bearing from the corner, and about `reach` away."""
    cdef Point wall = Point(corner.after.x - corner.at.x, corner.after.y - corner.at.y)
    cdef double along = 1 - bearing if bearing <= HALF_TURN else bearing - 3
    cdef double left = 1 - fabs(along) if bearing <= HALF_TURN else fabs(along) - 1
    cdef double scale = reach / (fabs(wall.x) + fabs(wall.y))
    return Point(corner.at.x + scale * (along * wall.x - left * wall.y),
                 corner.at.y + scale * (along * wall.y + left * wall.x))


cdef inline (double, double) taut_bearings(const Corner* corner, Point source) noexcept nogil:
    """The lowest and the highest bearing by which a path from the source can go on.

    The line from the source must be tangent at the corner.
    """
    if corner.span == FULL_TURN:
        return 0, FULL_TURN
    cdef double back = bearing_of(corner, source)
    cdef bint may_go_down = back >= HALF_TURN - BEARING_TOLERANCE
    cdef bint may_go_up = back <= corner.span - HALF_TURN + BEARING_TOLERANCE
    return (0 if may_go_down else back + HALF_TURN - BEARING_TOLERANCE,
            FULL_TURN if may_go_up else back - HALF_TURN + BEARING_TOLERANCE)
