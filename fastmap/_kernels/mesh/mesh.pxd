# The owner of a mesh's memory. It turns the points that users give into places, and back.

from libc.stdint cimport int32_t

from .box_tree cimport BoxTree
from .faces cimport MeshC, Place


cdef class Mesh:
    cdef MeshC c
    cdef readonly int32_t face_count, edge_count
    cdef int ndim
    # Which of a user's coordinates is the height: 1 or 2. A `Point` has coordinates 0 and
    # 3 - up_axis, so on a 2-D mesh this is 2.
    cdef int up_axis
    cdef BoxTree _boxes
    cdef tuple _arrays

    # Read and locate a point. `space` is the record, which converts or explains unusual ones.
    cdef int read_place(self, space, point, Place* place) except -1
    # The data of an array of places, which raises unless each is off the mesh or in its face.
    cdef const int32_t* checked(self, places) except NULL
    # Some places as an array of the points that users see.
    cdef object points_of(self, const int32_t* places, size_t count)
