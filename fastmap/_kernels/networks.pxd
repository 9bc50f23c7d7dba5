from libc.stdint cimport int32_t

from .arcs cimport AdjacencyC
from .lattice cimport LatticeC, Moves


cdef class Adjacency:
    cdef AdjacencyC arcs
    cdef readonly int32_t size
    cdef double lightest
    cdef readonly object first, heads, weights


cdef class Lattice:
    cdef LatticeC lattice
    cdef Moves moves
    cdef readonly tuple shape
    cdef readonly object costs
    cdef object _open, _numbered, _ranks, _points, _first, _heads, _arc_moves
    cdef int connect(self) except -1
    cdef object pack(self, mask)
