"""Finds the arcs between a mesh's corners, and holds them. See corner_graph.pxd."""

cimport cython
from libc.stdlib cimport free, qsort
from libc.string cimport memset

from ..base.arrays cimport (
    FLOAT64, INT32, UINT8, UINT32, arrays_of, doubles, empty, indices, int32s, uint8s, uint32s,
    zeros,
)
from ..base.lists cimport Ints, add_arc, extend, release_arcs
from ..mesh.faces cimport PLACE_WIDTH, WALL, anticlockwise, end_of, previous
from ..mesh.plane cimport distance
from .corners cimport BEARING_TOLERANCE, FULL_TURN, HALF_TURN, bearing_of
from .sweep cimport release_sweeper, sweep_from_corner, sweep_from_place


cdef struct Sighting:
    float bearing
    int32_t corner


cdef int list_links(const MeshC* mesh, const Corner* corners, const Place* place, Sweeper* sweeper,
                    Arcs* links) except -1 nogil:
    return sweep_from_place(mesh, corners, place, sweeper, links)


cdef int list_arcs(const MeshC* mesh, const Corner* corners, int32_t corner, double low,
                   double high, Sweeper* sweeper, Arcs* arcs) except -1 nogil:
    return sweep_from_corner(mesh, corners, &corners[corner], low, high, sweeper, arcs)


@cython.final
cdef class Corners:
    """A mesh's corners. `is_wide` has a 1 for each whose fan is a full turn or more."""

    def __cinit__(self, Mesh mesh not None, is_wide):
        cdef int32_t edge, number, size = len(is_wide)
        cdef const int32_t* wide = int32s(is_wide, size)
        cdef const MeshC* faces = &mesh.c
        self.mesh, self.size = mesh, size
        self._array = zeros(size * sizeof(Corner) // sizeof(double), FLOAT64)
        cdef Corner* items = <Corner*>doubles(self._array, len(self._array))
        for edge in range(mesh.edge_count):
            number = faces.edges[edge].corner
            if number >= size:
                raise ValueError("the mesh has more corners")
            # A fan begins at its wall. One with no wall may begin anywhere.
            if number >= 0 and (faces.edges[edge].twin == WALL or items[number].span == 0):
                items[number].edge, items[number].span = edge, FULL_TURN
        for number in range(size):
            measure_corner(faces, &items[number], wide[number])
        self.items = items

    @property
    def nbytes(self):
        return self.mesh.nbytes + self._array.nbytes

    def find_arcs(self, tails, size_t limit):
        """The arrays of an `Adjacency` with the arcs of these corners, or None past `limit`."""
        cdef size_t i, count = len(tails)
        cdef const int32_t* numbers = indices(tails, count, 0, self.size)
        offsets, last_seen_from = zeros(count + 1, UINT32), zeros(self.size, UINT32)
        cdef uint32_t* first = uint32s(offsets, count + 1)
        cdef Collector collector
        memset(&collector, 0, sizeof(Collector))
        collector.marks = uint32s(last_seen_from, self.size)
        try:
            with nogil:
                for i in range(count):
                    collect_arcs(&self.mesh.c, self.items, numbers[i], &collector)
                    first[i + 1] = <uint32_t>collector.arcs.size
                    if collector.arcs.size > limit:
                        break
            return None if collector.arcs.size > limit else (offsets, *arrays_of(&collector.arcs))
        finally:
            release_sweeper(&collector.sweeper)
            release_arcs(&collector.swept)
            release_arcs(&collector.arcs)
            free(collector.sightings.items)


cdef void measure_corner(const MeshC* mesh, Corner* corner, bint is_wide) noexcept:
    """Fill in a corner that has only its `edge`."""
    cdef int32_t last = corner.edge
    corner.at, corner.after = mesh.edges[last].at, end_of(mesh, last)
    corner.before, corner.span = corner.after, FULL_TURN
    if is_wide or mesh.edges[last].twin != WALL:
        return
    while anticlockwise(mesh, last) != WALL:
        last = anticlockwise(mesh, last)
    corner.before = mesh.edges[previous(mesh, last)].at
    cdef double span = bearing_of(corner, corner.before)
    # At a sharp spike the span is almost a full turn, or rounding has wrapped it to almost none.
    if 1 < span < FULL_TURN - 16 * BEARING_TOLERANCE:
        corner.span = span


cdef struct Collector:
    Arcs arcs  # of all corners so far
    Sweeper sweeper
    Arcs swept
    Ints sightings  # those of the current corner, each as two integers
    uint32_t* marks  # by corner: 1 + the last corner that has an arc to it


cdef int collect_arcs(const MeshC* mesh, const Corner* corners, int32_t tail,
                      Collector* collector) except -1 nogil:
    """Lines are tangent in two opposite ranges of bearings, one beside each wall."""
    cdef const Corner* corner = &corners[tail]
    cdef double width = corner.span - HALF_TURN + BEARING_TOLERANCE
    collector.sightings.size = 0
    add_sightings(mesh, corners, tail, 0, width, collector)
    if corner.span < FULL_TURN:
        add_sightings(mesh, corners, tail, corner.span - width, FULL_TURN, collector)
    cdef Sighting* sightings = <Sighting*>collector.sightings.items
    cdef size_t i, count = collector.sightings.size // 2
    if count > 1:
        qsort(sightings, count, sizeof(Sighting), compare_sightings)
    for i in range(count):
        add_arc(&collector.arcs, sightings[i].corner,
                distance(corner.at, corners[sightings[i].corner].at))
    return 0


cdef int add_sightings(const MeshC* mesh, const Corner* corners, int32_t tail, double low,
                       double high, Collector* collector) except -1 nogil:
    cdef Sighting* sighting
    cdef int32_t head
    cdef size_t i
    list_arcs(mesh, corners, tail, low, high, &collector.sweeper, &collector.swept)
    for i in range(collector.swept.size):
        head = collector.swept.heads[i]
        if collector.marks[head] != <uint32_t>tail + 1:  # it is seen twice along an edge
            collector.marks[head] = tail + 1
            sighting = <Sighting*>extend(&collector.sightings, 2)
            sighting[0] = Sighting(<float>bearing_of(&corners[tail], corners[head].at), head)
    return 0


cdef int compare_sightings(const void* one, const void* other) noexcept nogil:
    cdef const Sighting* a = <const Sighting*>one
    cdef const Sighting* b = <const Sighting*>other
    if a.bearing != b.bearing:
        return -1 if a.bearing < b.bearing else 1
    return a.corner - b.corner


@cython.final
cdef class CornerGraph(Adjacency):
    """The arrays are those of `Corners.find_arcs`, or have no arcs unless it `is_stored`."""

    def __cinit__(self, first, heads, weights, *, Corners corners not None, bint is_stored):
        cdef int32_t tail
        cdef uint32_t arc
        if self.size != corners.size:
            raise ValueError("the arcs are not those of the corners")
        self.corners, self.place_width = corners, PLACE_WIDTH
        self._bearings = empty(len(heads), INT32)
        cdef float* bearings = <float*>int32s(self._bearings, len(heads))
        for tail in range(self.size):
            for arc in range(self.c.first[tail], self.c.end[tail]):
                bearings[arc] = <float>bearing_of(&corners.items[tail],
                                                  corners.items[self.c.heads[arc]].at)
        self._goes_on = empty(len(heads), UINT8)
        cdef uint8_t* goes_on = uint8s(self._goes_on, len(heads))
        self.arcs = CornerArcs(is_stored, &self.c, bearings, goes_on)
        for tail in range(self.size):
            for arc in range(self.c.first[tail], self.c.end[tail]):
                goes_on[arc] = can_go_on(corners.items, &self.arcs, self.c.heads[arc],
                                         corners.items[tail].at)

    cdef const int32_t* checked(self, places) except NULL:
        return self.corners.mesh.checked(places)

    @property
    def is_stored(self):
        return self.arcs.is_stored

    @property
    def nbytes(self):
        arrays = self.first, self.heads, self.weights, self._bearings, self._goes_on
        return self.corners.nbytes + sum([array.nbytes for array in arrays])
