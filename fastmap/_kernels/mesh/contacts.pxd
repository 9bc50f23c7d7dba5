# Where the segments of some outlines touch and cross. A triangulation needs them cut there.
#
# Shapes that were drawn to touch no longer do so exactly once they are rotated or scaled. So a
# vertex touches whatever lies within a tolerance of it.

from libc.stdint cimport int32_t, int64_t

from ..base.lists cimport Ints, append
from ..base.runtime cimport poll
from .box_tree cimport BoxTreeC, box_round, find_overlaps
from .plane cimport Point, nearest_on_segment, orientation, squared_distance


cdef enum:
    # Vertices are welded within this many tolerances. With 1, each of three vertices could touch
    # the segment between the other two, and cutting would never end.
    WELDING_RANGE = 2


cdef struct Contacts:
    const Point* points
    const int32_t* ends  # two for each segment
    double tolerance
    # Lists of pairs.
    Ints welds  # two vertices that are as good as one
    Ints touches  # a segment, and a vertex that lies on it between its ends
    Ints crossings  # two segments
    Ints nearby  # memory for `find_overlaps`


cdef inline int list_contacts(Contacts* contacts, const BoxTreeC* tree, int32_t count,
                              size_t limit) except -1 nogil:
    """`tree` has the boxes of the `count` segments. It stops once a list passes `limit` pairs."""
    cdef const int32_t* ends = contacts.ends
    cdef int32_t one, other
    cdef int64_t work = 0
    cdef size_t i
    cdef bint touch
    for one in range(count):
        find_overlaps(tree, box_round(contacts.points[ends[2 * one]],
                                      contacts.points[ends[2 * one + 1]],
                                      WELDING_RANGE * contacts.tolerance), &contacts.nearby)
        for i in range(contacts.nearby.size):
            other = contacts.nearby.items[i]
            if other < one:
                continue
            touch = note_touch(contacts, one, ends[2 * other])
            touch |= note_touch(contacts, one, ends[2 * other + 1])
            touch |= note_touch(contacts, other, ends[2 * one])
            touch |= note_touch(contacts, other, ends[2 * one + 1])
            if not touch and straddles(contacts, one, other) and straddles(contacts, other, one):
                add_pair(&contacts.crossings, one, other)
        if max(contacts.welds.size, contacts.touches.size, contacts.crossings.size) > 2 * limit:
            break
        poll(&work, 16 * contacts.nearby.size)
    return 0


cdef inline bint note_touch(Contacts* contacts, int32_t segment, int32_t vertex) except -1 nogil:
    """Returns whether the vertex touches the segment, other than by being one of its ends."""
    cdef int32_t end, first = contacts.ends[2 * segment], last = contacts.ends[2 * segment + 1]
    cdef Point a = contacts.points[first], b = contacts.points[last]
    cdef Point point = contacts.points[vertex]
    cdef double squared = contacts.tolerance * contacts.tolerance
    if vertex == first or vertex == last:
        return False
    end = first if squared_distance(point, a) < squared_distance(point, b) else last
    if squared_distance(point, contacts.points[end]) <= WELDING_RANGE * WELDING_RANGE * squared:
        add_pair(&contacts.welds, vertex, end)
        return True
    if squared_distance(point, nearest_on_segment(a, b, point)) <= squared:
        add_pair(&contacts.touches, segment, vertex)
        return True
    return False


cdef inline bint straddles(const Contacts* contacts, int32_t one, int32_t other) noexcept nogil:
    """Whether one segment's ends lie on opposite sides of the other's line."""
    cdef Point a = contacts.points[contacts.ends[2 * other]]
    cdef Point b = contacts.points[contacts.ends[2 * other + 1]]
    cdef double first = orientation(a, b, contacts.points[contacts.ends[2 * one]])
    cdef double last = orientation(a, b, contacts.points[contacts.ends[2 * one + 1]])
    return first < 0 < last or last < 0 < first


cdef inline int add_pair(Ints* pairs, int32_t first, int32_t second) except -1 nogil:
    append(pairs, first)
    return append(pairs, second)
