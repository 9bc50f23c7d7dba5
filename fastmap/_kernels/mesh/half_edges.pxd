# A mesh while it is being built: finding its corners, and merging its faces. See faces.pxd.
#
# Here a face is a ring of linked half-edges, so that two can be merged in constant time.

from libc.math cimport fabs
from libc.stdint cimport int32_t

from ..search.union_find cimport find_root
from .faces cimport IMPASSABLE, PASSABLE, WALL
from .plane cimport Point, dot, orientation


cdef extern from *:
    """
    /* Faces whose slopes differ by no more than this lie in one plane. */
    #define SLOPE_TOLERANCE 1e-11
    """
    const double SLOPE_TOLERANCE


cdef enum:
    REMOVED = -1  # as a half-edge's `next`
    UNSEEN = -1  # as its fan
    # The kinds of fan, besides IMPASSABLE and PASSABLE. Both are corners.
    CORNER_FAN = 0
    WIDE_FAN = 1  # a full turn or more
    LARGEST_FACE = 24  # in edges. A sweep reads about half of those of each face that it enters


cdef struct HalfEdges:
    int32_t count
    # By half-edge.
    const Point* points  # where it starts
    int32_t* next
    int32_t* previous
    int32_t* twin
    const int32_t* face  # the one that it had before any merging
    # By face.
    int32_t* merged_into  # a union-find
    int32_t* sizes
    const Point* slopes


cdef inline void find_fans(const HalfEdges* mesh, int32_t* fans, int32_t* kinds) noexcept nogil:
    """Give each half-edge the first of its fan, going anticlockwise, and the fan's kind.

    `fans` starts as all UNSEEN.
    """
    cdef int32_t edge, first, member, kind
    for edge in range(mesh.count):
        if fans[edge] != UNSEEN:
            continue
        first = edge
        while mesh.twin[first] != WALL:
            first = mesh.next[mesh.twin[first]]
            if first == edge:
                break
        member, kind = first, kind_of_fan(mesh, first)
        while member != WALL and fans[member] == UNSEEN:
            fans[member], kinds[member] = first, kind
            member = mesh.twin[mesh.previous[member]]


cdef inline int32_t kind_of_fan(const HalfEdges* mesh, int32_t first) noexcept nogil:
    """It counts the half turns that the fan completes. No face spans more than one.

    Take the line along the fan's first edge. Each time the edges change from one side of it to the
    other, a half turn is complete.
    """
    cdef Point vertex = mesh.points[first], start = mesh.points[mesh.next[first]], end
    cdef int32_t edge = first, half_turns = 0
    cdef bint in_second_half
    cdef double side
    while True:
        end = mesh.points[mesh.previous[edge]]
        side = orientation(vertex, start, end)
        in_second_half = side < 0 or (side == 0 and dot(vertex, start, end) < 0)
        if in_second_half != (half_turns % 2 == 1):
            half_turns += 1
        edge = mesh.twin[mesh.previous[edge]]
        if edge == first:
            return PASSABLE if half_turns == 2 else WIDE_FAN
        if edge == WALL:
            if half_turns == 1:
                return PASSABLE if side == 0 else CORNER_FAN
            return IMPASSABLE if half_turns == 0 else WIDE_FAN


cdef inline bint merge_across(HalfEdges* mesh, int32_t edge) noexcept nogil:
    """Remove an edge if its faces make one that is convex and plane. Returns whether it did."""
    cdef int32_t twin = mesh.twin[edge]
    if mesh.next[edge] == REMOVED or twin == WALL:
        return False
    cdef int32_t face = find_root(mesh.merged_into, mesh.face[edge])
    cdef int32_t other = find_root(mesh.merged_into, mesh.face[twin])
    cdef int32_t one_end = mesh.next[twin], other_end = mesh.next[edge]
    if (mesh.sizes[face] + mesh.sizes[other] - 2 > LARGEST_FACE
            or fabs(mesh.slopes[face].x - mesh.slopes[other].x) > SLOPE_TOLERANCE
            or fabs(mesh.slopes[face].y - mesh.slopes[other].y) > SLOPE_TOLERANCE
            or not is_convex(mesh, mesh.previous[edge], one_end)
            or not is_convex(mesh, mesh.previous[twin], other_end)):
        return False
    link(mesh, mesh.previous[edge], one_end)
    link(mesh, mesh.previous[twin], other_end)
    mesh.next[edge] = mesh.next[twin] = REMOVED
    mesh.merged_into[other] = face
    mesh.sizes[face] += mesh.sizes[other] - 2
    drop_needless_vertex(mesh, one_end)
    drop_needless_vertex(mesh, other_end)
    return True


cdef inline bint is_convex(const HalfEdges* mesh, int32_t entering, int32_t leaving) noexcept nogil:
    """Whether two half-edges in a row turn left or go straight on."""
    cdef Point before = mesh.points[entering], vertex = mesh.points[leaving]
    cdef Point after = mesh.points[mesh.next[leaving]]
    cdef double turn = orientation(before, vertex, after)
    return turn > 0 or (turn == 0 and dot(vertex, before, after) < 0)


cdef inline void drop_needless_vertex(HalfEdges* mesh, int32_t edge) noexcept nogil:
    """Join a half-edge to the one before it, if they are in line and no other edge meets them."""
    cdef int32_t before = mesh.previous[edge], twin = mesh.twin[edge]
    if mesh.twin[before] != (WALL if twin == WALL else mesh.next[twin]):
        return
    if orientation(mesh.points[before], mesh.points[edge], mesh.points[mesh.next[edge]]) != 0:
        return
    if twin != WALL:
        unlink(mesh, mesh.next[twin])
        mesh.twin[before], mesh.twin[twin] = twin, before
    unlink(mesh, edge)


cdef inline void link(HalfEdges* mesh, int32_t edge, int32_t following) noexcept nogil:
    mesh.next[edge], mesh.previous[following] = following, edge


cdef inline void unlink(HalfEdges* mesh, int32_t edge) noexcept nogil:
    link(mesh, mesh.previous[edge], mesh.next[edge])
    mesh.next[edge] = REMOVED
    mesh.sizes[find_root(mesh.merged_into, mesh.face[edge])] -= 1
