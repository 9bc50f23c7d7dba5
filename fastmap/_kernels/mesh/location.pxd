# Finding the face that holds a point, and the point of the mesh that is nearest another.
#
# A point that was computed to lie on a slanted wall is as likely to be just outside the mesh as
# just inside. So a point within the mesh's tolerance of a face is in it, and gets an `eye` that is
# exactly so. From there on, every test is exact.
#
# A function that takes `faces` uses that list as working memory, unless it says what it lists.

from libc.math cimport fabs
from libc.stdint cimport int32_t

from ..base.lists cimport Ints
from .faces cimport MeshC, Place
from .plane cimport Point


cdef enum:
    ANY_COMPONENT = -1


# Fill in an `unlocated` place. Of floors above one another, it takes the nearest in height.
cdef int locate(const MeshC* mesh, Place* place, Ints* faces) except -1 nogil
# List the faces that hold a located place: several if it is on an edge or a vertex.
cdef int faces_at(const MeshC* mesh, const Place* place, Ints* faces) except -1 nogil
# The place of a point that was computed to lie in this face.
cdef int place_in(const MeshC* mesh, int32_t face, Point point, Ints* faces,
                  Place* place) except -1 nogil
# The same for a point at which an agent is left. A point on a wall of no width is on both its
# sides, so that the agent's next path could pass through. This one stays just short of it.
# `source` is where a straight line to it began, or else the point itself.
cdef int place_on_one_side(const MeshC* mesh, int32_t face, Point point, Point source, Ints* faces,
                           Place* place) except -1 nogil
cdef double height_at(const MeshC* mesh, int32_t face, Point point) noexcept nogil
cdef bint holds(const MeshC* mesh, int32_t face, Point point) noexcept nogil

# The point of a face that is nearest a target in three dimensions, and how far it is.
cdef double nearest_in(const MeshC* mesh, int32_t face, const Place* target,
                       Point* nearest) noexcept nogil
# List faces of a component, which may be ANY_COMPONENT, that are no farther from the target than
# `limit`, which falls to the distance of the nearest. All that tie for the nearest are listed.
cdef int list_nearest(const MeshC* mesh, const Place* target, int32_t component, double* limit,
                      Ints* faces) except -1 nogil


cdef inline bint is_on_floor(const MeshC* mesh, int32_t face, Point point,
                             double height) noexcept nogil:
    """Whether a face has this height at a point. True for a height of NaN."""
    return not fabs(height_at(mesh, face, point) - height) > mesh.height_tolerance
