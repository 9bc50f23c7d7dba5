# A navigation mesh: convex faces, as seen from above.
#
# Each face is a ring of *half-edges*, which run anticlockwise, so that the face is on their left.
# A half-edge's *twin* is the same edge in the neighbouring face. One that has none is a *wall*.
# Floors may overlap when seen from above, so it is twins that decide what is in sight, and never
# positions alone.
#
# A *fan* is the faces that lie side by side round a vertex. Where two obstacles touch, the vertex
# has two fans, and no path leads from one to the other. A *corner* is a fan of more than a half
# turn that has walls. Shortest paths turn at corners and nowhere else.
#
#                   free                    The corner's fan runs anticlockwise from
#     before o-------->o corner             the wall to `after` round to the wall
#            ##########|       free         from `before`.
#            ##########v
#            ##########o after

from libc.stdint cimport int32_t
from libc.string cimport memcpy

from ..base.lists cimport Ints, extend
from .box_tree cimport BoxTreeC
from .plane cimport Point


cdef enum:
    WALL = -1  # as a twin
    # As a half-edge's `corner`, if its fan is not one.
    IMPASSABLE = -1  # under a half turn, so that no line passes through the vertex
    PASSABLE = -2  # on a straight wall, or with no wall
    # As a place's face and component.
    OFF_MESH = -1
    SEVERAL = -2  # it lies where components touch
    PLACE_WIDTH = 18  # a `Place`, in 32-bit integers


cdef struct Edge:
    # A half-edge, and the vertex at which it starts.
    Point at
    int32_t next
    int32_t twin
    int32_t onward  # the twin, or WALL if there is no corner to be seen through it
    int32_t corner


cdef struct Place:
    # A point that a user gave, and where it lies on the mesh.
    Point at  # as given. Lengths are measured from here
    double height  # of the surface there, or as given if it is off the mesh
    Point eye  # exactly in the face, and within rounding of `at`. Sight is tested from here
    int32_t face
    int32_t component
    int32_t is_inside  # whether it is off the face's edges, and so in no other face
    # A point on a wall of no width is on both its sides. If the wall is slanted, no double is
    # exactly on it, so each side has its own eye. `other_face` is OFF_MESH if one eye serves.
    int32_t other_face
    Point other_eye


cdef struct MeshC:
    # By half-edge.
    const Edge* edges
    const int32_t* face_of
    const double* heights  # NULL on a 2-D mesh
    # By face.
    const int32_t* first  # face f has the half-edges first[f]:first[f + 1]
    const int32_t* components
    const Point* slopes  # how much it rises for a unit of x, and of y
    BoxTreeC boxes

    int32_t largest_face  # in edges
    double magnitude  # the largest coordinate, or more
    double tolerance  # how far rounding may have moved a point
    double height_tolerance  # surfaces that are nearer than this are one floor


cdef inline int32_t previous(const MeshC* mesh, int32_t edge) noexcept nogil:
    cdef int32_t face = mesh.face_of[edge]
    return (mesh.first[face + 1] if edge == mesh.first[face] else edge) - 1


cdef inline Point end_of(const MeshC* mesh, int32_t edge) noexcept nogil:
    return mesh.edges[mesh.edges[edge].next].at


cdef inline double height_along(const MeshC* mesh, int32_t edge, double share) noexcept nogil:
    """On a 3-D mesh, the height that share of the way along a half-edge."""
    cdef double start = mesh.heights[edge], end = mesh.heights[mesh.edges[edge].next]
    return end if share == 1 else start + share * (end - start)


cdef inline int32_t anticlockwise(const MeshC* mesh, int32_t edge) noexcept nogil:
    """The next half-edge of the same fan, or WALL."""
    return mesh.edges[previous(mesh, edge)].twin


cdef inline int32_t clockwise(const MeshC* mesh, int32_t edge) noexcept nogil:
    cdef int32_t twin = mesh.edges[edge].twin
    return WALL if twin == WALL else mesh.edges[twin].next


cdef inline Place as_place(const int32_t* integers) noexcept nogil:
    """Queries pass places as integers, whatever the space."""
    cdef Place place
    memcpy(&place, integers, sizeof(Place))
    return place


cdef inline int add_place(Ints* places, const Place* place) except -1 nogil:
    memcpy(extend(places, PLACE_WIDTH), place, sizeof(Place))
    return 0


cdef inline Place unlocated(Point at, double height) noexcept nogil:
    """A place that is only a point, since no face has been found for it."""
    return Place(at, height, at, OFF_MESH, OFF_MESH, False, OFF_MESH, at)


cdef inline int side_count(const Place* place) noexcept nogil:
    return 1 if place.other_face == OFF_MESH else 2


cdef inline Place on_side(const Place* place, int side) noexcept nogil:
    """The place with its own eye, for side 0, or with the other."""
    cdef Place result = place[0]
    if side:
        result.eye, result.face, result.is_inside = place.other_eye, place.other_face, False
    return result


cdef inline bint may_be_joined(const Place* a, const Place* b) noexcept nogil:
    """False if either is off the mesh, or they are known to be in different components."""
    return (a.face != OFF_MESH and b.face != OFF_MESH
            and (a.component == b.component or a.component == SEVERAL or b.component == SEVERAL))
