"""The loops that making a mesh needs. The steps between them are in fastmap/_meshes/."""

import numpy as np

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free
from libc.string cimport memset

from ..base.arrays cimport INT32, array_of, copied, doubles, empty, indices, int32s
from ..base.runtime cimport poll
from ..search.union_find cimport find_root, number_sets, unite
from .box_tree cimport BoxTree
from .contacts cimport Contacts, list_contacts
from .faces cimport WALL
from .half_edges cimport REMOVED, UNSEEN, HalfEdges, find_fans, merge_across
from .plane cimport Point


def find_contacts(points, segments, BoxTree tree not None, double tolerance, size_t limit):
    """The welds, touches and crossings of contacts.pxd. `tree` has the segments' boxes."""
    cdef Contacts found
    cdef int32_t count = len(segments)
    if len(tree._items) != count:
        raise ValueError("the boxes are not those of the segments")
    memset(&found, 0, sizeof(Contacts))
    found.points, found.tolerance = <const Point*>doubles(points, 2 * len(points)), tolerance
    found.ends = indices(segments, 2 * <int64_t>count, 0, len(points))
    try:
        with nogil:
            list_contacts(&found, &tree.c, count, limit)
        return (array_of(found.welds.items, found.welds.size // 2, 2),
                array_of(found.touches.items, found.touches.size // 2, 2),
                array_of(found.crossings.items, found.crossings.size // 2, 2))
    finally:
        free(found.welds.items)
        free(found.touches.items)
        free(found.crossings.items)
        free(found.nearby.items)


def group(int32_t size, pairs):
    """A number for each of some items, which is the same for those that pairs join.

    The groups are numbered in the order of their first items.
    """
    cdef Py_ssize_t i, count = len(pairs)
    cdef const int32_t* items = indices(pairs, 2 * count, 0, size)
    groups = np.arange(size, dtype=np.int32)
    cdef int32_t* parents = int32s(groups, size)
    for i in range(count):
        unite(parents, find_root(parents, items[2 * i]), items[2 * i + 1])
    number_sets(parents, size)
    return groups


@cython.final
cdef class LinkedFaces:
    """Convex faces that can be merged.

    `slopes` has a row for each face, and the other arrays for each half-edge.
    """

    cdef HalfEdges c
    cdef readonly object twins
    cdef tuple _arrays

    def __cinit__(self, points, following, twins, faces, slopes):
        cdef int32_t edge, count = len(following), face_count = len(slopes)
        following, self.twins, previous = copied(following), copied(twins), empty(count, INT32)
        merged_into = np.arange(face_count, dtype=np.int32)
        sizes = np.bincount(faces, minlength=face_count).astype(np.int32)
        self._arrays = points, following, previous, faces, merged_into, sizes, slopes
        self.c = HalfEdges(
            count, <const Point*>doubles(points, 2 * <int64_t>count),
            indices(following, count, 0, count), int32s(previous, count),
            indices(self.twins, count, WALL, count), indices(faces, count, 0, face_count),
            int32s(merged_into, face_count), int32s(sizes, face_count),
            <const Point*>doubles(slopes, 2 * <int64_t>face_count))
        previous.fill(REMOVED)
        for edge in range(count):
            self.c.previous[self.c.next[edge]] = edge
            if self.c.twin[edge] != WALL and self.c.twin[self.c.twin[edge]] != edge:
                raise ValueError("a half-edge is not its twin's twin")
        indices(previous, count, 0, count)  # each half-edge follows one, so all lie in rings

    def fans(self):
        """For each half-edge, the first of its fan and the fan's kind. Call it before `merge`."""
        fans, kinds = np.full(self.c.count, UNSEEN, np.int32), empty(self.c.count, INT32)
        find_fans(&self.c, int32s(fans, self.c.count), int32s(kinds, self.c.count))
        return fans, kinds

    def merge(self, edges):
        """Remove those of some half-edges that can go, trying them in order until none can."""
        cdef Py_ssize_t i, count = len(edges)
        cdef const int32_t* order = indices(edges, count, 0, self.c.count)
        cdef int64_t work = 0
        cdef bint changed = True
        while changed:
            changed = False
            for i in range(count):
                changed |= merge_across(&self.c, order[i])
            poll(&work, count)

    def rings(self, order):
        """The half-edges that are left, face by face, and where each face's begin and end.

        A face comes where the first of its half-edges does in `order`, which lists them all.
        """
        cdef const int32_t* starts = indices(order, self.c.count, 0, self.c.count)
        cdef int32_t i, edge, kept = 0, face_count = 0
        edges, offsets = empty(self.c.count, INT32), empty(self.c.count + 1, INT32)
        following = array_of(self.c.next, self.c.count, 1)
        cdef int32_t* out = int32s(edges, self.c.count)
        cdef int32_t* first = int32s(offsets, self.c.count + 1)
        cdef int32_t* unlisted = int32s(following, self.c.count)  # REMOVED once it is listed
        first[0] = 0
        for i in range(self.c.count):
            edge = starts[i]
            while unlisted[edge] != REMOVED:
                out[kept], unlisted[edge] = edge, REMOVED
                edge, kept = self.c.next[edge], kept + 1
            if kept > first[face_count]:
                face_count += 1
                first[face_count] = kept
        return array_of(out, kept, 1), array_of(first, face_count + 1, 1)
