# Walking a straight line across a mesh, from face to face.
#
# A line may pass through a vertex if it stays in one fan. So it can run along a wall and graze a
# corner, but not pass where two obstacles touch. At the tip of a wall of no width that lies along
# the line, it can go on by either side, and the walk tries both.

from libc.stdint cimport int32_t
from libc.stdlib cimport free

from ..base.lists cimport Ints
from .faces cimport MeshC, Place
from .plane cimport Point


cdef struct Step:
    # Where a line leaves a face: across a half-edge, or at the vertex where that starts.
    int32_t edge
    int32_t is_vertex


cdef struct Walker:
    # Memory for walks. One that is all zeros is ready for use.
    Ints faces  # those that hold the start, which the caller lists
    Ints pending  # each way that is yet to be tried: a step, and the trail's size before it
    Ints forks  # the corners that have had two ways on
    Ints trail  # the steps that a walk took before it arrived, if it `keeps_trail`
    bint keeps_trail


cdef struct Stop:
    # Where a walk ended.
    bint arrived  # or else a wall stopped it
    int32_t face
    Point at


# Walk from a point in the walker's faces to `end`, and arrive only on the floor at `end_height`,
# unless that is NaN. A vertex within `tolerance` of the line counts as on it.
cdef int walk_line(const MeshC* mesh, Point start, Point end, double end_height, double tolerance,
                   Walker* walker, Stop* stop) except -1 nogil
# Walk exactly and, if that does not arrive, again within the mesh's tolerance. Rounding then cannot
# stop a line that runs along a slanted wall.
cdef int walk_with_tolerance(const MeshC* mesh, Point start, Point end, double end_height,
                             Walker* walker, Stop* stop) except -1 nogil
# Whether the line between two places is clear, by either kind of walk.
cdef bint is_in_sight(const MeshC* mesh, const Place* start, const Place* end, bint with_tolerance,
                      Walker* walker) except -1 nogil
# The line from the eye goes on through the PASSABLE vertex at which `edge` starts. Returns the
# first corner that it then meets, or IMPASSABLE.
cdef int32_t corner_beyond(const MeshC* mesh, Point eye, int32_t edge) noexcept nogil
# The place at which a line between two points takes a step.
cdef Place place_of_step(const MeshC* mesh, Point start, Point end, Step step) noexcept nogil


cdef inline void release_walker(Walker* walker) noexcept nogil:
    free(walker.faces.items)
    free(walker.pending.items)
    free(walker.forks.items)
    free(walker.trail.items)
