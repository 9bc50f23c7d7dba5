"""Locates points on a mesh. See location.pxd."""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, sqrt

from ..base.lists cimport append
from .box_tree cimport BRANCHES, Box, box_round, find_overlaps
from .faces cimport OFF_MESH, SEVERAL, WALL, end_of, height_along, side_count, unlocated
from .plane cimport (
    between, clamped, coincide, distance, dot, in_range, nearest_on_segment, nearest_share,
    orientation, squared_distance,
)


cdef enum:
    # Where a point lies in relation to a face.
    INSIDE = 0
    ON_EDGE = 1
    NEAR = 2  # outside, but perhaps within the tolerance
    FAR = 3

    NO_WALL = -1
    LONGEST_STEP_BACK = 256  # in tolerances; see `place_on_one_side`


cdef inline double margin_of(const MeshC* mesh, Point a, Point b) noexcept nogil:
    """More than the orientation of any point that is within the tolerance of this line."""
    return 2 * mesh.tolerance * (fabs(b.x - a.x) + fabs(b.y - a.y))


cdef int relation_to(const MeshC* mesh, int32_t face, Point point) noexcept nogil:
    cdef int relation = INSIDE
    cdef int32_t edge
    cdef double side
    cdef Point a, b
    for edge in range(mesh.first[face], mesh.first[face + 1]):
        a, b = mesh.edges[edge].at, end_of(mesh, edge)
        side = orientation(a, b, point)
        if side <= 0:
            if side < -margin_of(mesh, a, b):
                return FAR
            relation = max(relation, ON_EDGE if side == 0 else NEAR)
    return relation


cdef bint holds(const MeshC* mesh, int32_t face, Point point) noexcept nogil:
    return relation_to(mesh, face, point) <= ON_EDGE


cdef int locate(const MeshC* mesh, Place* place, Ints* faces) except -1 nogil:
    cdef Point eye, point = in_range(place.at)
    cdef double gap, shift, best_gap = INFINITY, best_shift = INFINITY
    cdef int32_t face, best = OFF_MESH
    cdef int relation
    cdef size_t i
    find_overlaps(&mesh.boxes, box_round(point, point, mesh.tolerance), faces)
    for i in range(faces.size):
        face, eye = faces.items[i], point
        relation = relation_to(mesh, face, point)
        if relation == FAR:
            continue
        if relation == NEAR:
            eye = nearest_on_edges(mesh, face, point)
            if distance(eye, point) > mesh.tolerance:
                continue
            eye = pulled_into(mesh, face, eye)
        # The nearest floor wins, and on one floor the face that moves the point least.
        gap, shift = fabs(height_at(mesh, face, eye) - place.height), distance(eye, point)
        if gap < best_gap - mesh.height_tolerance or (gap <= best_gap + mesh.height_tolerance
                                                      and shift < best_shift):
            best, best_gap, best_shift, place.eye = face, gap, shift, eye
        if relation == INSIDE and mesh.heights == NULL:
            break
    if best != OFF_MESH:
        complete_place(mesh, best, place, faces)
    return 0


cdef int complete_place(const MeshC* mesh, int32_t face, Place* place, Ints* faces) except -1 nogil:
    """Fill in the rest of a place whose eye is in this face."""
    cdef Point vertex = nearest_vertex(mesh, face, place.eye)
    cdef size_t i
    # Welding may have moved the vertex that the user means, and it may have several fans.
    if distance(vertex, place.eye) <= mesh.tolerance:
        place.eye = vertex
    place.face, place.component = face, mesh.components[face]
    place.height = height_at(mesh, face, place.eye)
    place.is_inside = relation_to(mesh, face, place.eye) == INSIDE
    if not coincide(vertex, place.eye) and wall_beside(mesh, face, place.eye) != NO_WALL:
        find_other_side(mesh, place, faces)
    faces_at(mesh, place, faces)
    for i in range(faces.size):
        if mesh.components[faces.items[i]] != mesh.components[face]:
            place.component = SEVERAL
    return 0


cdef int32_t wall_beside(const MeshC* mesh, int32_t face, Point point) noexcept nogil:
    """A wall of the face that is within the tolerance of the point, or NO_WALL."""
    cdef int32_t edge
    cdef Point a, b
    for edge in range(mesh.first[face], mesh.first[face + 1]):
        a, b = mesh.edges[edge].at, end_of(mesh, edge)
        if (fabs(orientation(a, b, point)) <= margin_of(mesh, a, b)
                and mesh.edges[edge].twin == WALL
                and distance(point, nearest_on_segment(a, b, point)) <= mesh.tolerance):
            return edge
    return NO_WALL


cdef int find_other_side(const MeshC* mesh, Place* place, Ints* faces) except -1 nogil:
    """For a place beside a wall: give it a second eye if a face of its floor lies just behind."""
    cdef int32_t face
    cdef Point eye
    cdef size_t i
    find_overlaps(&mesh.boxes, box_round(place.eye, place.eye, mesh.tolerance), faces)
    for i in range(faces.size):
        face = faces.items[i]
        if (relation_to(mesh, face, place.eye) == NEAR
                and wall_beside(mesh, face, place.eye) != NO_WALL):
            eye = pulled_into(mesh, face, nearest_on_edges(mesh, face, place.eye))
            if is_on_floor(mesh, face, eye, place.height):
                place.other_face, place.other_eye = face, eye
                if mesh.components[face] != place.component:
                    place.component = SEVERAL
    return 0


cdef int faces_at(const MeshC* mesh, const Place* place, Ints* faces) except -1 nogil:
    cdef size_t i, kept = 0
    cdef int32_t face
    if place.is_inside:
        faces.size = 0
        return append(faces, place.face)
    find_overlaps(&mesh.boxes, box_round(place.eye, place.eye, 0), faces)
    for i in range(faces.size):
        face = faces.items[i]
        if face == place.face or (holds(mesh, face, place.eye)
                                  and is_on_floor(mesh, face, place.eye, place.height)):
            faces.items[kept] = face
            kept += 1
    faces.size = kept
    return 0


cdef int place_in(const MeshC* mesh, int32_t face, Point point, Ints* faces,
                  Place* place) except -1 nogil:
    point = in_range(point)
    if not holds(mesh, face, point):
        point = pulled_into(mesh, face, nearest_on_edges(mesh, face, point))
    place[0] = unlocated(point, 0)
    return complete_place(mesh, face, place, faces)


cdef int place_on_one_side(const MeshC* mesh, int32_t face, Point point, Point source, Ints* faces,
                           Place* place) except -1 nogil:
    cdef double share = DBL_EPSILON, step = 2 * mesh.tolerance, way = distance(point, source)
    cdef Point a, b
    place_in(mesh, face, point, faces, place)
    cdef int32_t wall = wall_beside(mesh, face, place.eye)
    if not is_on_two_sides(mesh, place, faces):
        return 0
    # Back along the line keeps the place in sight of the source.
    while step < min(way, LONGEST_STEP_BACK * mesh.tolerance):
        place_in(mesh, face, between(point, source, step / way), faces, place)
        if not is_on_two_sides(mesh, place, faces):
            return 0
        step *= 2
    if wall != NO_WALL:  # or else straight out from the wall
        a, b = mesh.edges[wall].at, end_of(mesh, wall)
        step = 2 * mesh.tolerance / distance(a, b)
        place_in(mesh, face, Point(point.x - step * (b.y - a.y), point.y + step * (b.x - a.x)),
                 faces, place)
    # Near a vertex, a step straight out from one wall may not be enough.
    while share < 1 and is_on_two_sides(mesh, place, faces):
        place_in(mesh, face, between(point, middle_of(mesh, face), share), faces, place)
        share *= 2
    return 0


cdef bint is_on_two_sides(const MeshC* mesh, const Place* place, Ints* faces) except -1 nogil:
    """Whether several walls would start there or pass through it, for the agent's next query.

    That locates the point afresh, and may find another face, with other walls beside it.
    """
    cdef Place again = unlocated(place.at, place.height)
    cdef int32_t edge
    cdef int count = 0
    cdef size_t i
    locate(mesh, &again, faces)
    if again.face == OFF_MESH:
        return False
    for i in range(faces.size):
        for edge in range(mesh.first[faces.items[i]], mesh.first[faces.items[i] + 1]):
            count += (mesh.edges[edge].twin == WALL and is_on_edge(mesh, edge, again.eye)
                      and not coincide(again.eye, end_of(mesh, edge)))
    return count > 1 or side_count(&again) > 1


cdef inline bint is_on_edge(const MeshC* mesh, int32_t edge, Point point) noexcept nogil:
    cdef Point a = mesh.edges[edge].at, b = end_of(mesh, edge)
    return dot(point, a, b) <= 0 and orientation(a, b, point) == 0


cdef double height_at(const MeshC* mesh, int32_t face, Point point) noexcept nogil:
    """On an edge it depends on that edge alone, so that the faces on both sides agree."""
    if mesh.heights == NULL:
        return 0
    cdef int32_t edge, first = mesh.first[face]
    cdef double low = INFINITY, high = -INFINITY
    for edge in range(first, mesh.first[face + 1]):
        if is_on_edge(mesh, edge, point):
            return height_along(mesh, edge,
                                nearest_share(mesh.edges[edge].at, end_of(mesh, edge), point))
        low, high = min(low, mesh.heights[edge]), max(high, mesh.heights[edge])
    return clamped(height_of_plane(mesh, face, point), low, high)  # a sliver's slope is inexact


cdef inline double height_of_plane(const MeshC* mesh, int32_t face, Point point) noexcept nogil:
    cdef Point origin = mesh.edges[mesh.first[face]].at, slope = mesh.slopes[face]
    return (mesh.heights[mesh.first[face]] + slope.x * (point.x - origin.x)
            + slope.y * (point.y - origin.y))


cdef Point pulled_into(const MeshC* mesh, int32_t face, Point point) noexcept nogil:
    """A point that is exactly in a face, and hardly differs from one computed on its edge."""
    cdef Point pulled = in_range(point), middle = middle_of(mesh, face)
    cdef double share = DBL_EPSILON
    while not holds(mesh, face, pulled):
        if share > 1:  # the face is thinner than the gaps between doubles
            return nearest_vertex(mesh, face, point)
        pulled, share = in_range(between(point, middle, share)), 2 * share
    return pulled


cdef Point middle_of(const MeshC* mesh, int32_t face) noexcept nogil:
    cdef int32_t i, first = mesh.first[face]
    cdef Point middle = mesh.edges[first].at
    for i in range(1, mesh.first[face + 1] - first):
        middle = between(middle, mesh.edges[first + i].at, 1.0 / (i + 1))
    return middle


cdef Point nearest_vertex(const MeshC* mesh, int32_t face, Point point) noexcept nogil:
    cdef int32_t edge, best = mesh.first[face]
    cdef double squared, smallest = INFINITY
    for edge in range(mesh.first[face], mesh.first[face + 1]):
        squared = squared_distance(mesh.edges[edge].at, point)
        best, smallest = edge if squared < smallest else best, min(squared, smallest)
    return mesh.edges[best].at


cdef Point nearest_on_edges(const MeshC* mesh, int32_t face, Point point) noexcept nogil:
    """As seen from above."""
    cdef Point on_edge, best = mesh.edges[mesh.first[face]].at
    cdef int32_t edge
    for edge in range(mesh.first[face], mesh.first[face + 1]):
        on_edge = nearest_on_segment(mesh.edges[edge].at, end_of(mesh, edge), point)
        if squared_distance(on_edge, point) < squared_distance(best, point):
            best = on_edge
    return best


cdef double nearest_in(const MeshC* mesh, int32_t face, const Place* target,
                       Point* nearest) noexcept nogil:
    if mesh.heights == NULL:
        nearest[0] = in_range(target.at)
        if not holds(mesh, face, nearest[0]):
            nearest[0] = nearest_on_edges(mesh, face, target.at)
        return distance(nearest[0], target.at)

    cdef Point a, b, slope = mesh.slopes[face]
    cdef double above = target.height - height_of_plane(mesh, face, target.at)
    cdef double steepness = 1 + slope.x * slope.x + slope.y * slope.y
    nearest[0] = in_range(Point(target.at.x + slope.x * above / steepness,
                                target.at.y + slope.y * above / steepness))
    if fabs(nearest.x) + fabs(nearest.y) <= 2 * mesh.magnitude and holds(mesh, face, nearest[0]):
        return fabs(above) / sqrt(steepness)  # the foot of the perpendicular

    cdef double rise, share, squared, smallest = INFINITY
    cdef int32_t edge
    for edge in range(mesh.first[face], mesh.first[face + 1]):
        a, b = mesh.edges[edge].at, end_of(mesh, edge)
        rise = mesh.heights[mesh.edges[edge].next] - mesh.heights[edge]
        above = target.height - mesh.heights[edge]
        share = clamped((dot(a, b, target.at) + rise * above)
                        / (squared_distance(a, b) + rise * rise), 0, 1)
        squared = squared_distance(between(a, b, share), target.at) + (above - share * rise) ** 2
        if squared < smallest:
            nearest[0], smallest = between(a, b, share), squared
    return sqrt(smallest)


cdef int list_nearest(const MeshC* mesh, const Place* target, int32_t component, double* limit,
                      Ints* faces) except -1 nogil:
    faces.size = 0
    return add_nearest(mesh, mesh.boxes.top, 0, target, component, limit, faces)


cdef int add_nearest(const MeshC* mesh, int level, size_t first, const Place* target,
                     int32_t component, double* limit, Ints* faces) except -1 nogil:
    """Search some boxes of one level, the nearest first, so that most of the others are too far."""
    cdef double gaps[BRANCHES]
    cdef double gap
    cdef int32_t face
    cdef Point nearest
    cdef int i, best
    for i in range(BRANCHES):
        gaps[i] = distance_to_box(mesh.boxes.levels[level][first + i], target.at)
    while True:
        best = 0
        for i in range(1, BRANCHES):
            best = i if gaps[i] < gaps[best] else best
        if gaps[best] == INFINITY or gaps[best] > limit[0] + mesh.tolerance:
            return 0
        gaps[best] = INFINITY
        if level:
            add_nearest(mesh, level - 1, (first + best) * BRANCHES, target, component, limit, faces)
            continue
        face = mesh.boxes.items[first + best]
        if component == ANY_COMPONENT or component == mesh.components[face]:
            gap = nearest_in(mesh, face, target, &nearest)
            if gap < limit[0] - mesh.tolerance:
                faces.size = 0
            if gap <= limit[0] + mesh.tolerance:
                append(faces, face)
                limit[0] = min(limit[0], gap)


cdef inline double distance_to_box(Box box, Point point) noexcept nogil:
    """Infinite for an empty box."""
    return distance(point, Point(max(box.low.x, min(point.x, box.high.x)),
                                 max(box.low.y, min(point.y, box.high.y))))
