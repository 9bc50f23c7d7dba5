"""The owner of a graph's memory. It checks all that kernels rely on."""

import numpy as np

from libc.stdint cimport INT32_MAX

from ..base.arrays cimport FLOAT64, UINT64, doubles, empty, indices, uint32s, uint64s, zeros
from ..base.bitmap cimport assign
from ..base.runtime cimport poll
from ..search.network cimport Sources, Tree
from ..search.tie_breaking cimport finer_granularity, granularity_of, tie_breaking_for
from .graph_trees cimport dijkstra, unite_ends


cdef class Adjacency(Network):
    """A graph as flat arrays: node v's arcs are first[v]:first[v + 1] of heads and weights.

    Heads lie below `size`. It differs from the number of nodes only where the arrays hold some
    other lists, such as a patch or hub labels.
    """

    def __cinit__(self, first, heads, weights, size=None, **_of_subclass):
        self.place_width = 1
        if isinstance(self, PatchedAdjacency):  # Cython runs this first, with its arguments
            return
        if not 1 <= len(first) <= INT32_MAX:
            raise ValueError("the number of nodes is out of range")
        self.size = self.node_count = len(first) - 1
        self.c.first = uint32s(first, self.size + 1)
        self.c.end = self.c.first + 1
        if first[0] != 0 or first[-1] != len(heads) or (first[1:] < first[:-1]).any():
            raise ValueError("the arcs' offsets are out of order")
        self.c.heads = indices(heads, len(heads), 0, self.size if size is None else size)
        self.c.weights = doubles(weights, len(heads))
        self.c.lightest = weights.min(initial=INFINITY)
        if not self.c.lightest >= 0:
            raise ValueError("a weight is negative or NaN")
        self.first, self.heads, self.weights = first, heads, weights

    cdef double lightest_positive(self) except -1:
        """The lightest weight above zero, or infinity."""
        if self._lightest_positive == 0:
            self._lightest_positive = self.weights.min(initial=INFINITY, where=self.weights > 0)
        return self._lightest_positive

    cdef TieBreaking ties(self) except *:
        """How A* should break ties on these weights. It is worked out on first use."""
        cdef double lightest
        if self._ties.linear == 0:
            lightest = self.lightest_positive()
            self._ties = tie_breaking_for(
                granularity_of(self.c.weights, len(self.weights), lightest), False, lightest)
        return self._ties

    cdef const int32_t* checked(self, places) except NULL:
        return indices(places, len(places), 0, self.size)

    cdef int grow_tree(self, const Sources* sources, bint backwards, Tree tree) except -1:
        with nogil:
            dijkstra(&self.c, self.c.lightest, sources, tree)
        return 0

    cdef int unite_arcs(self, Network numbered, int32_t* parents) except -1:
        if numbered.size != self.size:
            raise ValueError("the numbering is for another graph")
        with nogil:
            unite_ends(&self.c, self.size, parents)
        return 0

    @property
    def nbytes(self):
        return self.first.nbytes + self.heads.nbytes + self.weights.nbytes

    @property
    def arc_count(self):
        return len(self.heads)

    def tails(self):
        return np.repeat(np.arange(self.size, dtype=np.int32), np.diff(self.first))

    def weights_of(self, arcs):
        """For each pair of tail and head, with inf where there is no arc."""
        cdef Py_ssize_t i, count = len(arcs)
        cdef const int32_t* ends = indices(arcs, 2 * count, 0, self.size)
        weights = empty(count, FLOAT64)
        cdef double* out = doubles(weights, count)
        cdef int64_t work = 0
        for i in range(count):
            out[i] = weight_between(&self.c, ends[2 * i], ends[2 * i + 1])
            poll(&work, 1 + arcs_from(&self.c, ends[2 * i]).size)
        return weights

    def nodes_at(self, places, bint walls_too=False):
        """A graph's places are its nodes, which are numbered without gaps."""
        return places

    def places_at(self, nodes):
        return nodes

    def numbers(self, places):
        return places


cdef class PatchedAdjacency(Adjacency):
    """A graph in which the `patched` nodes have the arcs of `patch`. Only searches can read it."""

    def __cinit__(self, Adjacency intact not None, patched, Adjacency patch not None):
        cdef int32_t i, count = patch.size
        self.intact, self.patched, self.patch = intact, patched, patch
        self.size = self.node_count = intact.size
        self._bitmap = zeros(self.size // 64 + 1, UINT64)
        cdef uint64_t* bitmap = uint64s(self._bitmap, self.size // 64 + 1)
        self.c = intact.c
        self.c.is_patched, self.c.patch = bitmap, &patch.c
        self.c.patched, self.c.patched_count = indices(patched, count, 0, self.size), count
        indices(patch.heads, patch.arc_count, 0, self.size)
        for i in range(count):
            assign(bitmap, self.c.patched[i], True)
        self.c.lightest = min(intact.c.lightest, patch.c.lightest)
        self._lightest_positive = min(intact.lightest_positive(), patch.lightest_positive())
        self._ties = tie_breaking_for(
            finer_granularity(intact.ties().granularity, patch.c.weights, patch.arc_count), False,
            self._lightest_positive)

    @property
    def nbytes(self):
        return self.intact.nbytes + self.patch.nbytes + self.patched.nbytes + self._bitmap.nbytes

    @property
    def arc_count(self):
        first = self.intact.first
        return int(self.intact.arc_count + self.patch.arc_count
                   - (first[self.patched + 1] - first[self.patched]).sum())
