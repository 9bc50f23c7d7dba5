"""Builds and searches a tree of bounding boxes. See box_tree.pxd."""

from libc.math cimport INFINITY
from libc.stdint cimport uint32_t, uint64_t

from ..base.arrays cimport FLOAT64, INT32, UINT64, converted, doubles, empty, int32s, uint64s
from ..base.lists cimport append
from ..base.runtime cimport lowest_bit
from .plane cimport clamped


cdef enum:
    CURVE_SIDE = 1 << 16  # the Hilbert curve fills a square of this many cells a side


cdef Box EMPTY = Box(Point(INFINITY, INFINITY), Point(-INFINITY, -INFINITY))


cdef class BoxTree:
    """Each row of `boxes` is the lowest x and y of an item, and then the highest."""

    def __cinit__(self, boxes):
        cdef size_t i, count = len(boxes), size = padded(count), total = size
        cdef const Box* given = <const Box*>doubles(boxes, 4 * count)
        while size > BRANCHES:
            size = padded(size // BRANCHES)
            total += size
        self._items, self._boxes = curve_order(boxes), empty(4 * total, FLOAT64)
        cdef Box* level = <Box*>doubles(self._boxes, 4 * total)
        self.c.items, self.c.levels[0], size = int32s(self._items, count), level, padded(count)
        for i in range(total):
            level[i] = given[self.c.items[i]] if i < count else EMPTY
        while size > BRANCHES:
            for i in range(size):
                level[size + i // BRANCHES] = joined(level[size + i // BRANCHES], level[i])
            level, size = level + size, padded(size // BRANCHES)
            self.c.top += 1
            self.c.levels[self.c.top] = level

    @property
    def nbytes(self):
        return self._boxes.nbytes + self._items.nbytes


cdef inline size_t padded(size_t count) noexcept:
    return max((count + BRANCHES - 1) // BRANCHES, <size_t>1) * BRANCHES


def curve_order(boxes):
    """The order in which a Hilbert curve passes the middles of some boxes."""
    cdef size_t i, count = len(boxes)
    cdef const Box* given = <const Box*>doubles(boxes, 4 * count)
    cdef Box whole = EMPTY
    for i in range(count):
        whole = joined(whole, given[i])
    cdef double scale = CURVE_SIDE / max(whole.high.x - whole.low.x, whole.high.y - whole.low.y)
    cdef double x, y
    keys = empty(count, UINT64)
    cdef uint64_t* out = uint64s(keys, count)
    for i in range(count):
        x = scale * ((given[i].low.x + given[i].high.x) / 2 - whole.low.x)
        y = scale * ((given[i].low.y + given[i].high.y) / 2 - whole.low.y)
        # With the index in the key, no two are equal, and every sort gives the same order.
        out[i] = (along_curve(<uint32_t>clamped(x, 0, CURVE_SIDE - 1),
                              <uint32_t>clamped(y, 0, CURVE_SIDE - 1)) << 32) | i
    keys.sort()
    return converted(keys & 0x7FFFFFFF, INT32)  # the indices


cdef inline uint64_t along_curve(uint32_t x, uint32_t y) noexcept:
    """How many cells the curve passes before this one."""
    cdef uint64_t passed = 0
    cdef uint32_t right, upper, flip, swap, half = CURVE_SIDE // 2
    while half:
        right, upper = (x & half) != 0, (y & half) != 0
        passed = 4 * passed + ((3 * right) ^ upper)
        # In the two lower quarters the curve is mirrored, in one diagonal or the other.
        flip, swap = (right & ~upper) * (half - 1), (1 - upper) * (x ^ y)
        x, y, half = x ^ flip ^ swap, y ^ flip ^ swap, half // 2
    return passed


cdef int find_overlaps(const BoxTreeC* tree, Box box, Ints* found) except -1 nogil:
    found.size = 0
    return add_overlaps(tree, tree.top, 0, &box, found)


cdef int add_overlaps(const BoxTreeC* tree, int level, size_t first, const Box* box,
                      Ints* found) except -1 nogil:
    cdef const Box* boxes = tree.levels[level] + first
    cdef uint64_t overlapping = 0
    cdef int i
    for i in range(BRANCHES):  # with no branches, which would be hard to predict
        overlapping |= <uint64_t>((boxes[i].low.x <= box.high.x) & (box.low.x <= boxes[i].high.x)
                                  & (boxes[i].low.y <= box.high.y)
                                  & (box.low.y <= boxes[i].high.y)) << i
    while overlapping:
        i = lowest_bit(overlapping)
        overlapping &= overlapping - 1
        if level:
            add_overlaps(tree, level - 1, (first + i) * BRANCHES, box, found)
        else:
            append(found, tree.items[first + i])
    return 0
