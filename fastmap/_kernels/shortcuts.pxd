from .hierarchy cimport HierarchyC
from .subgoals cimport SubgoalsC
from .networks cimport Adjacency, Lattice


cdef class Subgoals:
    cdef SubgoalsC subgoals
    cdef readonly Lattice cells
    cdef readonly object points
    cdef tuple _arrays


cdef class Hierarchy:
    cdef HierarchyC hierarchy
    cdef readonly Adjacency up, down
    cdef readonly object levels
    cdef object _steps
