# What every kind of space offers to work on the whole of it.
#
# A *node* is what searches number from 0: a graph's node, or a cell's position in a grid's bitmap.
# A *place* is how Python names one to a kernel, in a few integers: a node, or a cell's indices.
# On a mesh, the nodes are its corners, and a place is any point; see mesh/faces.pxd.

from libc.stdint cimport int32_t

from ..base.lists cimport Arcs


cdef struct Sources:
    const int32_t* nodes
    const double* values  # the distances that they start with, or NULL for 0
    size_t count
    double ceiling  # nodes at this distance or farther count as unreachable


cdef struct Tree:
    # Shortest paths from some sources, by node.
    int32_t size
    double* distances
    int32_t* parents  # may be NULL


cdef class Network:
    # Python also reads `size`, `arc_count` and `nbytes` of each, and converts by `nodes_at`,
    # `places_at` and `numbers`.
    cdef readonly int32_t node_count
    cdef int place_width  # how many integers a place takes

    # The data of an array of places, which raises unless they all lie inside the space.
    cdef const int32_t* checked(self, places) except NULL
    # Run Dijkstra's algorithm. `backwards` asks a network that can turn its arcs round to do so.
    cdef int grow_tree(self, const Sources* sources, bint backwards, Tree tree) except -1
    # The next node on the way to a source, in a tree that was grown backwards.
    cdef int32_t step_down(self, Tree tree, int32_t node, Arcs* memory) except -2
    # Unite the ends of every arc, as union_find.pxd does, by the nodes' numbers in `numbered`.
    cdef int unite_arcs(self, Network numbered, int32_t* parents) except -1
