"""The owner of a graph's memory. It checks all that kernels rely on."""

import numpy as np

cimport numpy as cnp
from libc.stdint cimport INT32_MAX

from .buffers cimport doubles, indices, uint32s
from .order cimport grain_of, make_order

cnp.import_array()


cdef class Adjacency:
    """A graph as flat arrays: node v's arcs are first[v]:first[v + 1] of heads and weights."""

    def __cinit__(self, first, heads, weights):
        if not 1 <= len(first) <= INT32_MAX:
            raise ValueError("the number of nodes is out of range")
        self.size = len(first) - 1
        self.c.first = uint32s(first, self.size + 1)
        self.c.end = self.c.first + 1
        if first[0] != 0 or first[-1] != len(heads) or (first[1:] < first[:-1]).any():
            raise ValueError("the arcs' offsets are out of order")
        self.c.heads = indices(heads, len(heads), 0, self.size)
        self.c.weights = doubles(weights, len(heads))
        self.lightest = weights.min(initial=np.inf)
        if not self.lightest >= 0:
            raise ValueError("a weight is negative or NaN")
        self.first, self.heads, self.weights = first, heads, weights

    cdef Order order(self) except *:
        if self._order.linear == 0:
            lightest = self.weights.min(initial=np.inf, where=self.weights > 0)
            grain = grain_of(self.c.weights, len(self.weights), lightest)
            self._order = make_order(grain, False, lightest)
        return self._order

    @property
    def nbytes(self):
        return self.first.nbytes + self.heads.nbytes + self.weights.nbytes

    @property
    def node_count(self):
        return self.size

    @property
    def arc_count(self):
        return len(self.heads)

    def tails(self):
        return np.repeat(np.arange(self.size, dtype=np.int32), np.diff(self.first))

    def nodes_at(self, places):
        """A graph's places are its nodes."""
        return places

    def places_at(self, nodes):
        return nodes

    def numbers(self, places):
        return places
