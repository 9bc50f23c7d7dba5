# Listing the corners that a point sees, by *triangular expansion* (Bungiu et al. 2014).
#
# A *wedge* of sight is pushed through each edge of the eye's face. In the next face, each vertex
# strictly inside the wedge is in sight, and splits it. The parts go on through the edges between
# those vertices, until they meet walls.
#
#          left o-----o-----o right          A wedge is two rays from the eye through vertices,
#                \    :    /                 so that every test is an exact orientation.
#                 o---:---o
#                  \  :  /
#                    eye
#
# A wedge leaves out its two rays. A ray that meets a corner ends there, since a path can go on from
# that corner at no extra cost. One that meets a PASSABLE vertex is followed by itself.

from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from ..base.lists cimport Arcs, Ints, append, reserve_arcs, reserve_ints
from ..base.runtime cimport poll, prefetch, resized, unlikely
from ..mesh.faces cimport (
    PASSABLE, WALL, Edge, MeshC, Place, anticlockwise, on_side, previous, side_count,
)
from ..mesh.location cimport faces_at
from ..mesh.plane cimport Point, coincide, distance, dot, in_range, orientation
from ..mesh.walk cimport corner_beyond
from .corners cimport FULL_TURN, Corner, bearing_of, is_tangent, point_at_bearing


cdef struct Wedge:
    Point right
    Point left
    int32_t entrance  # the half-edge by which it enters a face


cdef struct Sweeper:
    # Memory for sweeps. One that is all zeros is ready for use.
    Wedge* wedges  # a stack of those that are yet to be followed
    size_t size
    size_t capacity
    Ints faces
    Ints seen  # the half-edges that start at the vertices in sight
    int64_t work  # for `poll`


cdef inline void release_sweeper(Sweeper* sweeper) noexcept nogil:
    free(sweeper.wedges)
    free(sweeper.faces.items)
    free(sweeper.seen.items)


cdef inline int sweep_from_place(const MeshC* mesh, const Corner* corners, const Place* place,
                                 Sweeper* sweeper, Arcs* links) except -1 nogil:
    """List the corners in sight to which the line is tangent, with their distances."""
    cdef Place part
    cdef int side
    links.size = 0
    for side in range(side_count(place)):
        part = on_side(place, side)
        add_first_wedges(mesh, &part, sweeper)
        expand_wedges(mesh, corners, part.eye, sweeper)
        add_tangents(mesh, corners, part.eye, part.at, sweeper, links)
    return 0


cdef inline int add_first_wedges(const MeshC* mesh, const Place* place,
                                 Sweeper* sweeper) except -1 nogil:
    cdef size_t i
    cdef int32_t edge, face
    sweeper.size = sweeper.seen.size = 0
    faces_at(mesh, place, &sweeper.faces)
    for i in range(sweeper.faces.size):
        face = sweeper.faces.items[i]
        for edge in range(mesh.first[face], mesh.first[face + 1]):
            if place.is_inside or is_first_in_line(mesh, place.eye, edge):
                append(&sweeper.seen, edge)
            add_wedge(mesh, sweeper, place.eye, edge, NULL, NULL)
    return 0


cdef inline int sweep_from_corner(const MeshC* mesh, const Corner* corners, const Corner* corner,
                                  double low, double high, Sweeper* sweeper,
                                  Arcs* arcs) except -1 nogil:
    """List the corners in sight between two bearings, to which the line is tangent at both ends."""
    cdef bint is_limited = corner.span < FULL_TURN  # or else its bearings cannot be relied on
    cdef Point right = in_range(point_at_bearing(corner, max(low, 0), mesh.magnitude))
    cdef Point left = in_range(point_at_bearing(corner, min(high, FULL_TURN), mesh.magnitude))
    cdef int32_t edge, member = corner.edge
    cdef double start, end  # the bearings of an edge's ends
    sweeper.size = sweeper.seen.size = 0
    while member != WALL:  # each face of the fan
        edge = mesh.edges[member].next
        end = bearing_of(corner, mesh.edges[edge].at)
        while edge != member:
            start = end
            if (not is_limited or low <= start <= high) and is_first_in_line(mesh, corner.at, edge):
                append(&sweeper.seen, edge)
            if mesh.edges[edge].next != member:
                end = bearing_of(corner, mesh.edges[mesh.edges[edge].next].at)
                if not is_limited or (start <= high and low <= end):
                    add_wedge(mesh, sweeper, corner.at, edge,
                              &right if is_limited and start < low else NULL,
                              &left if is_limited and high < end else NULL)
            edge = mesh.edges[edge].next
        member = anticlockwise(mesh, member)
        if member == corner.edge:
            break
    expand_wedges(mesh, corners, corner.at, sweeper)
    arcs.size = 0
    add_tangents(mesh, corners, corner.at, corner.at, sweeper, arcs)
    cdef size_t i, kept = 0
    for i in range(arcs.size):
        arcs.heads[kept], arcs.weights[kept] = arcs.heads[i], arcs.weights[i]
        kept += is_tangent(corner, corners[arcs.heads[i]].at)
    arcs.size = kept
    return 0


cdef inline bint is_first_in_line(const MeshC* mesh, Point eye, int32_t edge) noexcept nogil:
    """For an eye in the half-edge's face: whether its start is not the eye, nor behind a vertex."""
    cdef Point vertex = mesh.edges[edge].at
    return not (coincide(vertex, eye)
                or is_between(mesh.edges[mesh.edges[edge].next].at, eye, vertex)
                or is_between(mesh.edges[previous(mesh, edge)].at, eye, vertex))


cdef inline bint is_between(Point middle, Point a, Point b) noexcept nogil:
    return dot(middle, a, b) < 0 and orientation(a, b, middle) == 0


cdef inline int add_wedge(const MeshC* mesh, Sweeper* sweeper, Point eye, int32_t edge,
                          const Point* right, const Point* left) except -1 nogil:
    """Look through an edge of a face that holds the eye. Rays that are given narrow the view."""
    cdef const Edge* through = &mesh.edges[edge]
    cdef Wedge wedge = Wedge(through.at, mesh.edges[through.next].at, through.onward)
    if wedge.entrance == WALL or orientation(eye, wedge.right, wedge.left) <= 0:
        return 0
    if right != NULL and is_in_wedge(eye, &wedge, right[0]):
        wedge.right = right[0]
    if left != NULL and is_in_wedge(eye, &wedge, left[0]):
        wedge.left = left[0]
    reserve_wedges(sweeper, 1)
    sweeper.wedges[sweeper.size] = wedge
    sweeper.size += 1
    return 0


cdef inline bint is_in_wedge(Point eye, const Wedge* wedge, Point point) noexcept nogil:
    return orientation(eye, wedge.right, point) > 0 and orientation(eye, wedge.left, point) < 0


cdef inline int reserve_wedges(Sweeper* sweeper, size_t count) except -1 nogil:
    cdef size_t needed = sweeper.size + count
    if unlikely(needed > sweeper.capacity):
        sweeper.wedges = <Wedge*>resized(sweeper.wedges, 2 * needed * sizeof(Wedge))
        sweeper.capacity = 2 * needed
    return 0


cdef inline int expand_wedges(const MeshC* mesh, const Corner* corners, Point eye,
                              Sweeper* sweeper) except -1 nogil:
    """Follow the sweeper's wedges to their ends, and add the vertices that they show to `seen`."""
    cdef const Edge* edges = mesh.edges
    cdef Wedge wedge
    cdef int32_t edge, following
    cdef int64_t entered = 0
    while sweeper.size:
        sweeper.size -= 1
        wedge = sweeper.wedges[sweeper.size]
        reserve_wedges(sweeper, mesh.largest_face)
        reserve_ints(&sweeper.seen, mesh.largest_face)
        entered += 1
        # The far side of the face runs from right to left, and ends where the entrance starts.
        edge = edges[wedge.entrance].next
        following = edges[edge].next
        while (following != wedge.entrance
               and orientation(eye, wedge.right, edges[following].at) <= 0):
            edge, following = following, edges[following].next
        while following != wedge.entrance and orientation(eye, wedge.left, edges[following].at) < 0:
            sweeper.seen.items[sweeper.seen.size] = following
            sweeper.seen.size += 1
            prefetch(corners + max(edges[following].corner, 0))
            push_wedge(sweeper, edges, Wedge(wedge.right, edges[following].at, edges[edge].onward))
            wedge.right = edges[following].at
            edge, following = following, edges[following].next
        push_wedge(sweeper, edges, Wedge(wedge.right, wedge.left, edges[edge].onward))
    return poll(&sweeper.work, 4 * entered + 16)


cdef inline void push_wedge(Sweeper* sweeper, const Edge* edges, Wedge wedge) noexcept nogil:
    """One that has met a wall is written but not counted, which saves an unpredictable branch."""
    sweeper.wedges[sweeper.size] = wedge
    sweeper.size += wedge.entrance != WALL
    prefetch(edges + max(wedge.entrance, 0))


cdef inline int add_tangents(const MeshC* mesh, const Corner* corners, Point eye, Point origin,
                             const Sweeper* sweeper, Arcs* arcs) except -1 nogil:
    """Turn the vertices in sight into arcs, whose lengths are measured from `origin`."""
    cdef size_t i, count = arcs.size
    cdef int32_t corner
    reserve_arcs(arcs, sweeper.seen.size)
    for i in range(sweeper.seen.size):
        corner = mesh.edges[sweeper.seen.items[i]].corner
        if corner == PASSABLE:
            corner = corner_beyond(mesh, eye, sweeper.seen.items[i])
        if corner >= 0:
            arcs.heads[count] = corner
            count += is_tangent(&corners[corner], eye)
    for i in range(arcs.size, count):
        arcs.weights[i] = distance(origin, corners[arcs.heads[i]].at)
    arcs.size = count
    return 0
