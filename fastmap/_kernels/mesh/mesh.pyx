"""A mesh as Python sees it: locating points, snapping, sight and rays."""

cimport cython
from libc.math cimport INFINITY, NAN, fabs, isfinite
from libc.stdint cimport INT32_MAX, int64_t, uint8_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from ..base.arrays cimport (
    BOOL, checked_data, doubles, empty, float64_rows, indices, int32_rows, int32s, is_array,
)
from ..base.lists cimport Ints
from ..base.runtime cimport poll
from .box_tree cimport Box, box_round, joined
from .faces cimport (
    OFF_MESH, PASSABLE, PLACE_WIDTH, WALL, Edge, as_place, on_side, side_count, unlocated,
)
from .location cimport (
    ANY_COMPONENT, faces_at, holds, list_nearest, locate, nearest_in, place_in, place_on_one_side,
)
from .plane cimport LARGEST_COORDINATE, Point, coincide, distance, in_range
from .walk cimport Stop, Walker, is_in_sight, release_walker, walk_with_tolerance


@cython.final
cdef class Mesh:
    """From the `Layout` of fastmap/_meshes/layout.py, whose faces must be exactly convex.

    `up_axis` is None on a 2-D mesh.
    """

    def __cinit__(self, layout, up_axis):
        cdef int32_t face, edge, count = len(layout.twins), face_count = len(layout.first) - 1
        self.face_count, self.edge_count = face_count, count
        self.ndim, self.up_axis = (2, 2) if up_axis is None else (3, 1 if up_axis == 1 else 2)
        edge_array = float64_rows(count, sizeof(Edge) // sizeof(double))
        face_array = int32_rows(count, 1)
        boxes = float64_rows(face_count, 4)
        cdef Edge* edges = <Edge*>doubles(edge_array, edge_array.size)
        cdef int32_t* face_of = int32s(face_array, count)
        cdef Box* box = <Box*>doubles(boxes, 4 * <int64_t>face_count)
        cdef const Point* points = <const Point*>doubles(layout.points, 2 * <int64_t>count)
        cdef const int32_t* twins = indices(layout.twins, count, WALL, count)
        cdef const int32_t* corners = indices(layout.corners, count, PASSABLE, INT32_MAX)
        cdef const int32_t* first = indices(layout.first, face_count + 1, 0, count + 1)
        if first[0] != 0 or first[face_count] != count:
            raise ValueError("the faces do not hold all the half-edges")
        for face in range(face_count):
            if first[face + 1] - first[face] < 3:
                raise ValueError("a face has fewer than three edges")
            box[face] = box_round(points[first[face]], points[first[face]], 0)
            for edge in range(first[face], first[face + 1]):
                edges[edge] = Edge(points[edge], edge + 1, twins[edge], twins[edge], corners[edge])
                face_of[edge], box[face] = face, joined(box[face], Box(points[edge], points[edge]))
            edges[first[face + 1] - 1].next = first[face]
            self.c.largest_face = max(self.c.largest_face, first[face + 1] - first[face])
        for edge in range(count):
            if twins[edge] != WALL and is_empty_pocket(edges, twins[edge]):
                edges[edge].onward = WALL

        self._boxes = BoxTree(boxes)
        self._arrays = edge_array, face_array, layout.first, layout.components
        self.c.edges, self.c.face_of, self.c.first = edges, face_of, first
        self.c.components = indices(layout.components, face_count, 0, INT32_MAX)
        self.c.boxes, self.c.magnitude = self._boxes.c, abs(boxes).max()
        self.c.tolerance, self.c.height_tolerance = layout.tolerance, layout.height_tolerance
        if up_axis is not None:
            self._arrays += layout.heights, layout.slopes
            self.c.heights = doubles(layout.heights, count)
            self.c.slopes = <const Point*>doubles(layout.slopes, 2 * <int64_t>face_count)

    @property
    def nbytes(self):
        return self._boxes.nbytes + sum([array.nbytes for array in self._arrays])

    cdef int read_place(self, space, point, Place* place) except -1:
        cdef Ints faces = Ints(NULL, 0, 0)
        read_point(self, space, point, place)
        try:
            return locate(&self.c, place, &faces)
        finally:
            free(faces.items)

    cdef const int32_t* checked(self, places) except NULL:
        cdef Py_ssize_t i, count = len(places)
        cdef const int32_t* items = int32s(places, count * PLACE_WIDTH)
        cdef Place place
        for i in range(count):
            place = as_place(items + i * PLACE_WIDTH)
            if not is_sound(self, &place):
                raise ValueError("a place does not belong to this mesh")
        return items

    cdef object points_of(self, const int32_t* places, size_t count):
        points = float64_rows(count, self.ndim)
        cdef double* out = doubles(points, count * self.ndim)
        cdef size_t i
        for i in range(count):
            write_point(self, as_place(places + i * PLACE_WIDTH), out + i * self.ndim)
        return points

    def places(self, points):
        """Locate each row of an array of finite points."""
        cdef Py_ssize_t i, count = len(points)
        cdef const double* given = doubles(points, count * self.ndim)
        places = int32_rows(count, PLACE_WIDTH)
        cdef int32_t* out = int32s(places, count * PLACE_WIDTH)
        cdef Ints faces = Ints(NULL, 0, 0)
        cdef int64_t work = 0
        cdef Place place
        try:
            with nogil:
                for i in range(count):
                    place = place_of(self, given + i * self.ndim)
                    locate(&self.c, &place, &faces)
                    memcpy(out + i * PLACE_WIDTH, &place, sizeof(Place))
                    poll(&work, 64)
        finally:
            free(faces.items)
        return places

    def plan_of(self, places):
        """Where some places are, as seen from above."""
        cdef const int32_t* items = self.checked(places)
        cdef Py_ssize_t i, count = len(places)
        plan = float64_rows(count, 2)
        cdef Point* out = <Point*>doubles(plan, 2 * count)
        for i in range(count):
            out[i] = as_place(items + i * PLACE_WIDTH).at
        return plan

    def face_at(self, space, point):
        """The face that holds a point, or -1."""
        cdef Place place
        self.read_place(space, point, &place)
        return place.face

    def snap(self, space, point):
        cdef Ints faces = Ints(NULL, 0, 0)
        cdef double limit = INFINITY
        cdef Point nearest
        cdef Place place
        read_point(self, space, point, &place)
        try:
            list_nearest(&self.c, &place, ANY_COMPONENT, &limit, &faces)
            nearest_in(&self.c, faces.items[0], &place, &nearest)
            place_in(&self.c, faces.items[0], nearest, &faces, &place)
        finally:
            free(faces.items)
        return as_tuple(self, place)

    def raycast(self, space, a, b):
        cdef Place start, end
        cdef Walker walker
        self.read_place(space, a, &start)
        read_point(self, space, b, &end)
        if start.face == OFF_MESH:
            return None
        memset(&walker, 0, sizeof(Walker))
        try:
            cast_ray(&self.c, &start, in_range(end.at), &walker, &end)
        finally:
            release_walker(&walker)
        return as_tuple(self, end)

    def sees(self, a, b):
        """Whether two points are in sight of each other. None if `read_numbers` refuses either."""
        cdef double first[3]
        cdef double second[3]
        cdef Walker walker
        if not (read_numbers(a, self.ndim, first) and read_numbers(b, self.ndim, second)):
            return None
        cdef Place start = place_of(self, first), end = place_of(self, second)
        memset(&walker, 0, sizeof(Walker))
        try:
            locate(&self.c, &start, &walker.faces)
            locate(&self.c, &end, &walker.faces)
            return is_in_sight(&self.c, &start, &end, True, &walker)
        finally:
            release_walker(&walker)

    def lines_of_sight(self, starts, ends):
        """The same for two arrays of places, pair by pair."""
        cdef const int32_t* a = self.checked(starts)
        cdef const int32_t* b = self.checked(ends)
        cdef Py_ssize_t i, count = min(len(starts), len(ends))
        cdef Place start, end
        clear = empty(count, BOOL)
        cdef uint8_t* out = <uint8_t*>checked_data(clear, BOOL, count)
        cdef int64_t work = 0
        cdef Walker walker
        memset(&walker, 0, sizeof(Walker))
        try:
            with nogil:
                for i in range(count):
                    start, end = as_place(a + i * PLACE_WIDTH), as_place(b + i * PLACE_WIDTH)
                    out[i] = is_in_sight(&self.c, &start, &end, True, &walker)
                    poll(&work, 1024)
        finally:
            release_walker(&walker)
        return clear


cdef int cast_ray(const MeshC* mesh, const Place* start, Point target, Walker* walker,
                  Place* end) except -1 nogil:
    """Put in `end` where a straight walk towards the target ends."""
    cdef Stop stop, best = Stop(False, start.face, start.eye)
    cdef Place here
    cdef int side
    for side in range(side_count(start)):
        here = on_side(start, side)
        faces_at(mesh, &here, &walker.faces)
        walk_with_tolerance(mesh, here.eye, target, NAN, walker, &stop)
        if stop.arrived or distance(stop.at, target) <= mesh.tolerance:
            place_in(mesh, stop.face, stop.at, &walker.faces, end)
            end.at = target  # as it was given, though rounding may put that just outside the face
            return 0
        if distance(start.eye, stop.at) > distance(start.eye, best.at):
            best = stop
    if coincide(best.at, start.eye):
        end[0] = start[0]
        return 0
    return place_on_one_side(mesh, best.face, best.at, start.eye, &walker.faces, end)


cdef bint is_empty_pocket(const Edge* edges, int32_t entrance) noexcept:
    """Whether a face has only walls besides one half-edge, and no corner but that one's ends."""
    cdef int32_t edge = edges[entrance].next
    while edge != entrance:
        if edges[edge].twin != WALL or (edges[edge].corner >= 0 and edge != edges[entrance].next):
            return False
        edge = edges[edge].next
    return True


cdef bint is_sound(Mesh mesh, const Place* place) noexcept:
    """Whether walks and sweeps can rely on a place that has come from Python."""
    cdef Place part
    cdef int side
    if not fabs(place.at.x) + fabs(place.at.y) + fabs(place.height) <= 16 * LARGEST_COORDINATE:
        return False
    if place.face == OFF_MESH:
        return True
    for side in range(side_count(place)):
        part = on_side(place, side)
        if not (0 <= part.face < mesh.face_count and coincide(part.eye, in_range(part.eye))
                and fabs(part.eye.x) + fabs(part.eye.y) <= 2 * mesh.c.magnitude
                and holds(&mesh.c, part.face, part.eye)):
            return False
    return True


cdef int read_point(Mesh mesh, space, point, Place* place) except -1:
    """Read a point as a user gave it, and leave it unlocated."""
    cdef double coordinates[3]
    if not read_numbers(point, mesh.ndim, coordinates):
        if not read_numbers(space.point(point), mesh.ndim, coordinates):
            raise ValueError("the mesh's record did not convert a point")
    place[0] = place_of(mesh, coordinates)
    return 0


cdef bint read_numbers(point, int count, double* coordinates) except -1:
    """Read a point if it is a tuple, list or array of finite numbers. Returns whether it was."""
    cdef int axis
    if is_array(point) and point.shape == (count,):
        point = point.tolist()
    if (type(point) is not tuple and type(point) is not list) or len(point) != count:
        return False
    for axis in range(count):
        number = point[axis]
        if not (isinstance(number, float) or (type(number) is int and abs(number) < INT32_MAX)):
            return False
        coordinates[axis] = number
        if not isfinite(coordinates[axis]):
            return False
    return True


cdef Place place_of(Mesh mesh, const double* coordinates) noexcept nogil:
    """A point that is too far for exact tests is brought nearer, but not onto the mesh."""
    cdef Point at = Point(coordinates[0], coordinates[3 - mesh.up_axis])
    cdef double height = coordinates[mesh.up_axis] if mesh.ndim == 3 else 0
    cdef double farthest = 4 * LARGEST_COORDINATE, size = max(fabs(at.x), fabs(at.y))
    if size > farthest:
        at = Point(at.x / size * farthest, at.y / size * farthest)
    return unlocated(at, max(-farthest, min(height, farthest)))


cdef inline void write_point(Mesh mesh, Place place, double* coordinates) noexcept:
    coordinates[0], coordinates[3 - mesh.up_axis] = place.at.x, place.at.y
    if mesh.ndim == 3:
        coordinates[mesh.up_axis] = place.height


cdef tuple as_tuple(Mesh mesh, Place place):
    cdef double coordinates[3]
    write_point(mesh, place, coordinates)
    if mesh.ndim == 2:
        return coordinates[0], coordinates[1]
    return coordinates[0], coordinates[1], coordinates[2]
