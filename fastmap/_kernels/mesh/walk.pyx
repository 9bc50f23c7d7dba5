"""Walks straight lines across a mesh. See walk.pxd."""

from libc.math cimport fabs

from ..base.lists cimport append
from .faces cimport (
    IMPASSABLE, PASSABLE, WALL, anticlockwise, clockwise, end_of, height_along, may_be_joined,
    on_side, previous, side_count, unlocated,
)
from .location cimport faces_at, is_on_floor
from .plane cimport between, clamped, coincide, distance, orientation


cdef enum:
    NO_EDGE = -1


cdef struct Line:
    Point start
    Point end
    double margin  # an orientation no larger than this counts as 0


cdef inline double side_of(const Line* line, Point point) noexcept nogil:
    """Positive on the line's left, negative on its right, and 0 on it."""
    cdef double side = orientation(line.start, line.end, point)
    return side if fabs(side) > line.margin else 0


cdef inline bint is_ahead(const Line* line, Point point, Point other) noexcept nogil:
    """Whether one point on the line is farther along than another."""
    cdef double across = line.end.x - line.start.x, up = line.end.y - line.start.y
    if fabs(across) >= fabs(up):
        return point.x > other.x if across > 0 else point.x < other.x
    return point.y > other.y if up > 0 else point.y < other.y


cdef inline bint runs_to(const Line* line, Point vertex, Point other) noexcept nogil:
    """Whether the line goes on from a vertex on it to another."""
    return side_of(line, other) == 0 and is_ahead(line, other, vertex)


cdef inline Step exit_from(const MeshC* mesh, const Line* line, int32_t edge) noexcept nogil:
    """Go round a face that the line crosses, from a half-edge that starts to the right of it."""
    cdef double side = side_of(line, end_of(mesh, edge))
    while side < 0:
        edge = mesh.edges[edge].next
        side = side_of(line, end_of(mesh, edge))
    return Step(edge, False) if side > 0 else Step(mesh.edges[edge].next, True)


cdef inline bint enters_face(const MeshC* mesh, const Line* line, int32_t edge) noexcept nogil:
    """Whether the line, at the vertex where a half-edge starts, goes on into that one's face."""
    cdef Point vertex = mesh.edges[edge].at, after = end_of(mesh, edge)
    cdef Point before = mesh.edges[previous(mesh, edge)].at
    if side_of(line, after) <= 0 and side_of(line, before) >= 0:
        return True
    # Within a margin, the line can run along one edge although it has the other on the wrong side.
    return line.margin > 0 and (runs_to(line, vertex, after) or runs_to(line, vertex, before))


cdef Step step_from_vertex(const MeshC* mesh, const Line* line, int32_t edge) noexcept nogil:
    """For a half-edge that `enters_face`. Along an edge, the line stops at each vertex."""
    cdef Point vertex = mesh.edges[edge].at
    cdef int32_t before = previous(mesh, edge), after = mesh.edges[edge].next
    if runs_to(line, vertex, mesh.edges[after].at):
        return Step(after, True)
    if runs_to(line, vertex, mesh.edges[before].at):
        return Step(before, True)
    cdef double side = side_of(line, mesh.edges[after].at)
    while side == 0 and after != before:  # within a margin, vertices behind may be on the line
        after = mesh.edges[after].next
        side = side_of(line, mesh.edges[after].at)
    return if_ahead(mesh, line, exit_from(mesh, line, after), vertex) if side < 0 else no_step()


cdef inline Step no_step() noexcept nogil:
    return Step(NO_EDGE, False)


cdef inline Step if_ahead(const MeshC* mesh, const Line* line, Step step,
                          Point here) noexcept nogil:
    """Within a tolerance, a vertex may be on the line and yet no progress."""
    if step.is_vertex and not is_ahead(line, mesh.edges[step.edge].at, here):
        return no_step()
    return step


cdef Step first_step(const MeshC* mesh, const Line* line, int32_t face) noexcept nogil:
    """From the start of the line, which the face holds."""
    cdef int32_t edge, on_right = NO_EDGE
    cdef double side
    cdef Point a, b
    for edge in range(mesh.first[face], mesh.first[face + 1]):
        a, b = mesh.edges[edge].at, end_of(mesh, edge)
        side = side_of(line, a)
        if side < 0:
            on_right = edge
        elif coincide(a, line.start):
            if not enters_face(mesh, line, edge):
                return no_step()
            return step_from_vertex(mesh, line, edge)
        elif side == 0 and side_of(line, b) == 0:  # the line runs along this edge
            if is_ahead(line, b, line.start) and is_ahead(line, line.start, a):
                return Step(mesh.edges[edge].next, True)
            if is_ahead(line, a, line.start) and is_ahead(line, line.start, b):
                return Step(edge, True)
    if on_right == NO_EDGE:
        return no_step()
    return if_ahead(mesh, line, exit_from(mesh, line, on_right), line.start)


cdef int32_t way_on(const MeshC* mesh, const Line* line, int32_t arrival,
                    bint turns_clockwise) noexcept nogil:
    """The first half-edge of a fan that `enters_face`, going one way round from this, or WALL."""
    cdef int32_t edge = arrival
    while edge != WALL and not enters_face(mesh, line, edge):
        edge = clockwise(mesh, edge) if turns_clockwise else anticlockwise(mesh, edge)
        if edge == arrival:
            return WALL
    return edge


cdef int32_t corner_beyond(const MeshC* mesh, Point eye, int32_t edge) noexcept nogil:
    cdef Line line = Line(eye, mesh.edges[edge].at, 0)
    cdef Step step = Step(edge, True)
    while step.edge != NO_EDGE:
        if not step.is_vertex:
            edge = mesh.edges[step.edge].twin
            step = no_step() if edge == WALL else exit_from(mesh, &line, mesh.edges[edge].next)
        elif mesh.edges[step.edge].corner != PASSABLE:
            return mesh.edges[step.edge].corner
        else:
            edge = way_on(mesh, &line, step.edge, False)
            if edge == WALL:
                edge = way_on(mesh, &line, step.edge, True)
            step = no_step() if edge == WALL else step_from_vertex(mesh, &line, edge)
    return IMPASSABLE


cdef int walk_line(const MeshC* mesh, Point start, Point end, double end_height, double tolerance,
                   Walker* walker, Stop* stop) except -1 nogil:
    cdef Line line = Line(start, end, tolerance * distance(start, end))
    cdef const int32_t* way
    cdef size_t i
    walker.pending.size = walker.forks.size = walker.trail.size = 0
    stop[0] = Stop(False, walker.faces.items[0], start)
    if coincide(start, end):
        stop.arrived = is_on_floor(mesh, stop.face, end, end_height)
        return 0
    for i in range(walker.faces.size):
        put_off(walker, first_step(mesh, &line, walker.faces.items[i]))
    while walker.pending.size and not stop.arrived:
        walker.pending.size -= 3
        way = walker.pending.items + walker.pending.size
        walker.trail.size = way[2]
        follow(mesh, &line, Step(way[0], way[1]), end_height, walker, stop)
    return 0


cdef int walk_with_tolerance(const MeshC* mesh, Point start, Point end, double end_height,
                             Walker* walker, Stop* stop) except -1 nogil:
    cdef Stop second
    walk_line(mesh, start, end, end_height, 0, walker, stop)
    if not stop.arrived:
        walk_line(mesh, start, end, end_height, mesh.tolerance, walker, &second)
        if second.arrived or distance(start, second.at) > distance(start, stop.at):
            stop[0] = second
    return 0


cdef bint is_in_sight(const MeshC* mesh, const Place* start, const Place* end, bint with_tolerance,
                      Walker* walker) except -1 nogil:
    cdef int side, end_side
    cdef Place here
    cdef Point there
    cdef Stop stop
    if not may_be_joined(start, end):
        return False
    for side in range(side_count(start)):
        here = on_side(start, side)
        faces_at(mesh, &here, &walker.faces)
        for end_side in range(side_count(end)):
            there = on_side(end, end_side).eye
            if with_tolerance:
                walk_with_tolerance(mesh, here.eye, there, end.height, walker, &stop)
            else:
                walk_line(mesh, here.eye, there, end.height, 0, walker, &stop)
            if stop.arrived:
                return True
    return False


cdef int follow(const MeshC* mesh, const Line* line, Step step, double end_height, Walker* walker,
                Stop* stop) except -1 nogil:
    """Take one way to its end, and put that in `stop` if it is the best so far."""
    cdef Step following
    cdef int32_t twin, face
    while True:
        face = mesh.face_of[step.edge]
        if passes_end(mesh, line, step):
            if is_on_floor(mesh, face, line.end, end_height):
                stop[0] = Stop(True, face, line.end)
            return 0
        if walker.keeps_trail:
            append(&walker.trail, step.edge)
            append(&walker.trail, step.is_vertex)
        if step.is_vertex:
            pass_vertex(mesh, line, step.edge, walker, &following)
        else:
            twin = mesh.edges[step.edge].twin
            following = no_step() if twin == WALL else exit_from(mesh, line, mesh.edges[twin].next)
        if following.edge == NO_EDGE:
            break
        step = following
    cdef Point blocked = place_of_step(mesh, line.start, line.end, step).at
    if is_ahead(line, blocked, stop.at):
        stop.face, stop.at = face, blocked
    return 0


cdef inline bint passes_end(const MeshC* mesh, const Line* line, Step step) noexcept nogil:
    """Whether the line ends before this step, or at it."""
    if step.is_vertex:
        return not is_ahead(line, line.end, mesh.edges[step.edge].at)
    return orientation(mesh.edges[step.edge].at, end_of(mesh, step.edge), line.end) >= 0


cdef int pass_vertex(const MeshC* mesh, const Line* line, int32_t arrival, Walker* walker,
                     Step* following) except -1 nogil:
    """Find the step after a vertex, by going round its fan both ways from the `arrival`.

    At the tip of a wall of no width that lies along the line, the two ways end on different sides
    of the wall. One of those steps is then put off.
    """
    cdef int32_t corner = mesh.edges[arrival].corner
    cdef int32_t one = way_on(mesh, line, arrival, False), other = way_on(mesh, line, arrival, True)
    cdef size_t i
    following[0] = no_step()
    if one == arrival:  # the line runs along this face, so the other way round starts behind it
        if is_ahead(line, end_of(mesh, arrival), mesh.edges[arrival].at):
            other = way_on(mesh, line, anticlockwise(mesh, arrival), False)
        else:
            other = way_on(mesh, line, clockwise(mesh, arrival), True)
    if one != WALL and other != WALL and one != other and corner >= 0:
        for i in range(walker.forks.size):
            if walker.forks.items[i] == corner:  # the walk has been here by another way
                return 0
        append(&walker.forks, corner)
        put_off(walker, step_from_vertex(mesh, line, other))
    if one != WALL or other != WALL:
        following[0] = step_from_vertex(mesh, line, other if one == WALL else one)
    return 0


cdef int put_off(Walker* walker, Step step) except -1 nogil:
    if step.edge != NO_EDGE:
        append(&walker.pending, step.edge)
        append(&walker.pending, step.is_vertex)
        append(&walker.pending, walker.trail.size)
    return 0


cdef Place place_of_step(const MeshC* mesh, Point start, Point end, Step step) noexcept nogil:
    cdef Point right = mesh.edges[step.edge].at, left = end_of(mesh, step.edge)
    cdef Point crossing = right
    cdef double side, share = 0
    if not step.is_vertex:
        side = orientation(start, end, right)
        share = clamped(side / (side - orientation(start, end, left)), 0, 1)
        crossing = between(right, left, share)
        # A line along an axis keeps its other coordinate exactly.
        crossing = Point(start.x if start.x == end.x else crossing.x,
                         start.y if start.y == end.y else crossing.y)
    return unlocated(crossing, 0 if mesh.heights == NULL else height_along(mesh, step.edge, share))
