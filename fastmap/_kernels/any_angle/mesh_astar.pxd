# A* on a mesh's corners. It follows only the arcs that keep a path taut; see corners.pxd.
#
# That loses nothing. If a shortest path goes on from a corner by some arc, the arc is taut after
# every shortest way to that corner, or else there would be a shorter path.
#
# The starts are nodes too, numbered after the corners, so that of many only those that are expanded
# are swept from. The goal is not. Its links are the visits of the search's `opposite`, so a path is
# found as soon as one of them is opened.

from libc.stdint cimport int32_t, int64_t, uint8_t

from ..base.lists cimport Arcs, reserve_arcs
from ..base.runtime cimport prefetch
from ..graph.adjacency cimport AdjacencyC, prefetch_arcs
from ..heuristic.l1_table cimport TableHeuristic, has_table, table_estimate
from ..mesh.faces cimport PLACE_WIDTH, MeshC, Place, as_place
from ..mesh.plane cimport Point, distance
from ..mesh.walk cimport Walker, is_in_sight
from ..search.astar_state cimport Search, found_path, is_reached
from .corner_graph cimport can_go_on, list_arcs, list_links
from .corners cimport Corner, taut_bearings
from .sweep cimport Sweeper


cdef struct StraightLine:
    # The heuristic that is the distance to one point.
    const Corner* corners
    Point target


cdef struct MeshDomain:
    const MeshC* mesh
    const Corner* corners
    int32_t corner_count
    const AdjacencyC* arcs
    const float* bearings  # of the arcs, or NULL if they are not stored
    const uint8_t* lead_on
    const int32_t* starts  # places
    const Place* goal  # if a start should look for it when it is expanded, or else NULL
    const StraightLine* line  # NULL for none
    TableHeuristic table
    Sweeper* sweeper
    Walker* walker


ctypedef MeshDomain Domain


cdef inline double straight_estimate(const void* line, int32_t corner) noexcept nogil:
    return distance((<const StraightLine*>line).corners[corner].at,
                    (<const StraightLine*>line).target)


cdef inline Place start_at(const Domain* domain, int32_t node) noexcept nogil:
    return as_place(domain.starts + <size_t>(node - domain.corner_count) * PLACE_WIDTH)


cdef inline double heuristic_at(const Domain* domain, int32_t node) noexcept nogil:
    if node >= domain.corner_count:
        return 0 if domain.line == NULL else distance(start_at(domain, node).at, domain.line.target)
    cdef double h = 0 if domain.line == NULL else straight_estimate(domain.line, node)
    return max(h, table_estimate(&domain.table, node)) if has_table(&domain.table) else h


cdef inline void prefetch_expansion(const Domain* domain, const Search* search,
                                    int32_t node) noexcept nogil:
    if node < domain.corner_count:
        prefetch_arcs(domain.arcs, node)
        prefetch(domain.bearings + domain.arcs.first[node])


cdef inline int64_t expand(Domain* domain, Search* search, int32_t node, float h) except -1 nogil:
    if node >= domain.corner_count:
        list_first_corners(domain, search, node, &search.successors)
    else:
        list_next_corners(domain, search, node, &search.successors)
    relax(domain, search, node, search.visits[node].g, &search.successors)
    return search.successors.size


cdef inline bint may_end_at(const Search* search, int32_t corner) noexcept nogil:
    """With no goal, a path may end anywhere."""
    return search.opposite == NULL or is_reached(search.opposite, corner)


cdef inline int list_first_corners(Domain* domain, Search* search, int32_t node,
                                   Arcs* links) except -1 nogil:
    """A start that sees the goal needs none."""
    cdef Place start = start_at(domain, node)
    cdef size_t i, kept = 0
    links.size = 0
    if domain.goal != NULL and is_in_sight(domain.mesh, &start, domain.goal, False, domain.walker):
        found_path(search, node, distance(start.at, domain.goal.at))
        return 0
    list_links(domain.mesh, domain.corners, &start, domain.sweeper, links)
    if domain.bearings != NULL:
        for i in range(links.size):
            links.heads[kept], links.weights[kept] = links.heads[i], links.weights[i]
            kept += may_end_at(search, links.heads[i]) | can_go_on(
                domain.corners, domain.arcs, domain.bearings, links.heads[i], start.eye)
        links.size = kept
    return 0


cdef inline int list_next_corners(Domain* domain, Search* search, int32_t node,
                                  Arcs* taut) except -1 nogil:
    cdef int32_t parent = search.visits[node].parent
    cdef Point source = (domain.corners[parent].at if parent < domain.corner_count
                         else start_at(domain, parent).eye)
    cdef double low, high
    low, high = taut_bearings(&domain.corners[node], source)
    if domain.bearings == NULL:
        return list_arcs(domain.mesh, domain.corners, node, low, high, domain.sweeper, taut)

    # The taut arcs are the first few of the corner's, or the last few.
    cdef const AdjacencyC* arcs = domain.arcs
    cdef int64_t count = arcs.end[node] - arcs.first[node], step = 1, arc = arcs.first[node]
    cdef size_t kept = 0
    if low > 0:
        arc, step = arc + count - 1, -1
    taut.size = 0
    reserve_arcs(taut, count)
    while count and (domain.bearings[arc] >= low) & (domain.bearings[arc] <= high):
        taut.heads[kept], taut.weights[kept] = arcs.heads[arc], arcs.weights[arc]
        kept += domain.lead_on[arc] | may_end_at(search, arcs.heads[arc])
        arc, count = arc + step, count - 1
    taut.size = kept
    return 0


include "../search/astar.pxi"
