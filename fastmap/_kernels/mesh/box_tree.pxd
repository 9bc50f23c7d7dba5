# A tree of bounding boxes, which finds the faces or segments near a point.
#
# The items' boxes are sorted along a Hilbert curve, so that neighbours in the list are near one
# another. They are level 0. Each box of a higher level holds the next BRANCHES boxes of the level
# below. Every level is padded with empty boxes to a multiple of BRANCHES, and the top level
# has just that many.

from libc.stdint cimport int32_t

from ..base.lists cimport Ints
from .plane cimport Point


cdef enum:
    BRANCHES = 8
    MAX_LEVELS = 12  # enough for 2^31 items


cdef struct Box:
    Point low
    Point high


cdef struct BoxTreeC:
    const Box* levels[MAX_LEVELS]
    int top
    const int32_t* items  # the one that each box of level 0 stands for


cdef class BoxTree:
    cdef BoxTreeC c
    cdef object _boxes, _items


# Replace a list's items by those whose boxes overlap or touch this one.
cdef int find_overlaps(const BoxTreeC* tree, Box box, Ints* found) except -1 nogil


cdef inline Box box_round(Point a, Point b, double margin) noexcept nogil:
    return Box(Point(min(a.x, b.x) - margin, min(a.y, b.y) - margin),
               Point(max(a.x, b.x) + margin, max(a.y, b.y) + margin))


cdef inline Box joined(Box a, Box b) noexcept nogil:
    return Box(Point(min(a.low.x, b.low.x), min(a.low.y, b.low.y)),
               Point(max(a.high.x, b.high.x), max(a.high.y, b.high.y)))
