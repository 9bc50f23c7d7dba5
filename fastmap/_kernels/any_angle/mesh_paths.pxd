# Writing out a path on a mesh: its ends, its turns and, in 3-D, each change of slope.

from libc.math cimport fabs
from libc.stdint cimport int32_t
from libc.string cimport memcpy

from ..base.lists cimport Ints, append, extend
from ..mesh.faces cimport PLACE_WIDTH, WALL, MeshC, Place, anticlockwise, as_place, unlocated
from ..mesh.location cimport faces_at
from ..mesh.plane cimport coincide, distance, dot, nearest_share, orientation, squared_distance
from ..mesh.walk cimport Step, Stop, Walker, place_of_step, walk_line
from ..query.route cimport Route, current_length
from .corners cimport Corner


cdef inline Place place_of_corner(const MeshC* mesh, const Corner* corner) noexcept nogil:
    cdef double height = 0 if mesh.heights == NULL else mesh.heights[corner.edge]
    cdef Place place = unlocated(corner.at, height)
    place.face = mesh.face_of[corner.edge]
    place.component = mesh.components[place.face]
    return place


cdef inline int list_fan(const MeshC* mesh, const Corner* corner, Ints* faces) except -1 nogil:
    """Unlike `faces_at`, this leaves out the faces of the vertex's other fans."""
    cdef int32_t edge = corner.edge
    faces.size = 0
    while edge != WALL and not (faces.size and edge == corner.edge):
        append(faces, mesh.face_of[edge])
        edge = anticlockwise(mesh, edge)
    return 0


cdef inline double write_path(const MeshC* mesh, const Corner* corners, Place start, Place goal,
                              Route* route, Walker* walker) except -1 nogil:
    """Make the current path the one through the corners in `route.nodes`. Returns its length."""
    cdef const int32_t* nodes = route.nodes.items
    cdef size_t i, count = route.nodes.size
    cdef Place there, here = start
    cdef double length = 0
    add_point(mesh, route, start)
    for i in range(count + 1):
        there = place_of_corner(mesh, &corners[nodes[i]]) if i < count else goal
        if mesh.heights != NULL:
            if i == 0:
                faces_at(mesh, &start, &walker.faces)
            else:
                list_fan(mesh, &corners[nodes[i - 1]], &walker.faces)
            add_crossings(mesh, &here, &there, route, walker)
        add_point(mesh, route, there)
        length += distance(here.at, there.at)
        here = there
    return length


cdef inline int add_crossings(const MeshC* mesh, const Place* start, const Place* end, Route* route,
                              Walker* walker) except -1 nogil:
    """Add the points at which a line from the walker's faces passes from one face to another."""
    cdef Stop stop
    cdef size_t i
    walker.keeps_trail = True
    walk_line(mesh, start.eye, end.eye, end.height, 0, walker, &stop)
    walker.keeps_trail = False
    cdef const int32_t* trail = walker.trail.items
    for i in range(0, walker.trail.size, 2):
        add_point(mesh, route,
                  place_of_step(mesh, start.eye, end.eye, Step(trail[i], trail[i + 1])))
    return 0


cdef inline int add_point(const MeshC* mesh, Route* route, Place point) except -1 nogil:
    """It replaces the last one if the path goes straight on there."""
    cdef size_t length = current_length(route, PLACE_WIDTH)
    cdef Place last
    if length:
        last = as_place(route.places.items + route.places.size - PLACE_WIDTH)
        if coincide(last.at, point.at):
            return 0
        if length > 1 and is_straight(
                mesh, as_place(route.places.items + route.places.size - 2 * PLACE_WIDTH), last,
                point):
            route.places.size -= PLACE_WIDTH
    memcpy(extend(&route.places, PLACE_WIDTH), &point, sizeof(Place))
    return 0


cdef inline bint is_straight(const MeshC* mesh, Place before, Place middle,
                             Place after) noexcept nogil:
    """To within so little of the mesh's tolerance that the ends are still in sight."""
    cdef double side = orientation(before.at, after.at, middle.at)
    if (dot(middle.eye, before.eye, after.eye) > 0
            or fabs(side) > mesh.tolerance / 4 * distance(before.at, after.at)):
        return False
    cdef double share = nearest_share(before.at, after.at, middle.at)
    cdef double height = before.height + share * (after.height - before.height)
    return fabs(middle.height - height) <= mesh.height_tolerance
