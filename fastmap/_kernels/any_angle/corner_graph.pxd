# The network of a mesh. Its nodes are the corners, and its arcs the lines between two that see one
# another and that are tangent at both. A corner's arcs are in order of bearing. See corners.pxd.
#
# Scattered obstacles on open ground have a quadratic number of such lines. Then no arcs are stored,
# and a search sweeps from each corner that it expands.

from libc.stdint cimport int32_t, uint8_t, uint32_t

from ..base.lists cimport Arcs
from ..graph.adjacency cimport Adjacency, AdjacencyC
from ..mesh.faces cimport MeshC, Place
from ..mesh.mesh cimport Mesh
from ..mesh.plane cimport Point
from .corners cimport Corner, taut_bearings
from .sweep cimport Sweeper


cdef struct CornerArcs:
    bint is_stored
    const AdjacencyC* graph
    # By arc.
    const float* bearings  # from its tail
    const uint8_t* goes_on  # `can_go_on` at its head


cdef class Corners:
    cdef readonly Mesh mesh
    cdef readonly int32_t size
    cdef const Corner* items
    cdef object _array


cdef class CornerGraph(Adjacency):
    cdef readonly Corners corners
    cdef CornerArcs arcs
    cdef object _bearings, _goes_on


# The two sweeps of sweep.pxd, compiled once.
cdef int list_links(const MeshC* mesh, const Corner* corners, const Place* place, Sweeper* sweeper,
                    Arcs* links) except -1 nogil
cdef int list_arcs(const MeshC* mesh, const Corner* corners, int32_t corner, double low,
                   double high, Sweeper* sweeper, Arcs* arcs) except -1 nogil


cdef inline bint can_go_on(const Corner* corners, const CornerArcs* arcs, int32_t corner,
                           Point source) noexcept nogil:
    """Whether a path from the source has any taut arc by which to leave a corner.

    Along a jagged wall most have none. Such a path matters only if the corner sees the goal.
    """
    cdef uint32_t first = arcs.graph.first[corner], end = arcs.graph.end[corner]
    cdef double low, high
    low, high = taut_bearings(&corners[corner], source)
    return first < end and (arcs.bearings[end - 1] >= low) & (arcs.bearings[first] <= high)
