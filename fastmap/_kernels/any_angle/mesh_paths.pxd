# Writing out a path on a mesh: its ends, its turns and, in 3-D, each change of slope.

from libc.math cimport fabs
from libc.stdint cimport int32_t

from ..base.lists cimport Ints, append
from ..mesh.faces cimport WALL, MeshC, Place, add_place, anticlockwise, unlocated
from ..mesh.location cimport faces_at
from ..mesh.plane cimport Point, coincide, distance, dot, nearest_share, orientation
from ..mesh.walk cimport Step, Stop, Walker, place_of_step, walk_line
from .corners cimport Corner


cdef struct PathWriter:
    # The latest point is held back until the next one shows whether the path bends there.
    const MeshC* mesh
    Ints* places
    Point written
    double written_height
    Point latest  # the same as `written` if none is held back
    double latest_height


cdef inline double height_of(const MeshC* mesh, const Corner* corner) noexcept nogil:
    return 0 if mesh.heights == NULL else mesh.heights[corner.edge]


cdef inline int list_fan(const MeshC* mesh, const Corner* corner, Ints* faces) except -1 nogil:
    """The faces round a corner. Unlike `faces_at`, it leaves out the vertex's other fans."""
    cdef int32_t edge = corner.edge
    faces.size = 0
    while True:
        append(faces, mesh.face_of[edge])
        edge = anticlockwise(mesh, edge)
        if edge == WALL or edge == corner.edge:
            return 0


cdef inline int write_path(const MeshC* mesh, const Corner* corners, const Place* start,
                           const Ints* nodes, const Place* goal, Walker* walker,
                           Ints* places) except -1 nogil:
    """Add to `places` the path by way of the corners in `nodes`."""
    cdef PathWriter writer = PathWriter(mesh, places, start.at, 0, start.at, start.height)
    cdef const Corner* corner
    cdef Point eye = start.eye
    cdef size_t i
    write_latest(&writer)
    if mesh.heights != NULL:
        faces_at(mesh, start, &walker.faces)
    for i in range(nodes.size):
        corner = &corners[nodes.items[i]]
        if mesh.heights != NULL:
            add_crossings(&writer, eye, corner.at, height_of(mesh, corner), walker)
            list_fan(mesh, corner, &walker.faces)
            eye = corner.at
        add_point(&writer, corner.at, height_of(mesh, corner))
    if mesh.heights != NULL:
        add_crossings(&writer, eye, goal.eye, goal.height, walker)
    add_point(&writer, goal.at, goal.height)
    if not coincide(writer.latest, writer.written):
        write_latest(&writer)
    return 0


cdef inline int add_crossings(PathWriter* writer, Point start, Point end, double end_height,
                              Walker* walker) except -1 nogil:
    """Add the points at which a line from the walker's faces passes from one face to another."""
    cdef Place crossing
    cdef Stop stop
    cdef size_t i
    walker.keeps_trail = True
    walk_line(writer.mesh, start, end, end_height, 0, walker, &stop)
    walker.keeps_trail = False
    cdef const int32_t* trail = walker.trail.items
    for i in range(0, walker.trail.size, 2):
        crossing = place_of_step(writer.mesh, start, end, Step(trail[i], trail[i + 1]))
        if min(distance(crossing.at, start), distance(crossing.at, end)) > writer.mesh.tolerance:
            add_point(writer, crossing.at, crossing.height)
    return 0


cdef inline int add_point(PathWriter* writer, Point point, double height) except -1 nogil:
    if not (coincide(writer.latest, writer.written) or coincide(writer.latest, point)
            or goes_straight_on(writer, point, height)):
        write_latest(writer)
    writer.latest, writer.latest_height = point, height
    return 0


cdef inline int write_latest(PathWriter* writer) except -1 nogil:
    cdef Place place = unlocated(writer.latest, writer.latest_height)
    add_place(writer.places, &place)
    writer.written, writer.written_height = writer.latest, writer.latest_height
    return 0


cdef inline bint goes_straight_on(const PathWriter* writer, Point after,
                                  double height) noexcept nogil:
    """Whether the path does so at the latest point, which can then be left out.

    It allows only a part of the tolerance, so that the points on either side see each other.
    """
    cdef Point before = writer.written, middle = writer.latest
    cdef double about_length = fabs(after.x - before.x) + fabs(after.y - before.y)
    if (fabs(orientation(before, after, middle)) > writer.mesh.tolerance / 4 * about_length
            or dot(middle, before, after) > 0):
        return False
    cdef double rise = nearest_share(before, after, middle) * (height - writer.written_height)
    return (fabs(writer.written_height + rise - writer.latest_height)
            <= writer.mesh.height_tolerance)
