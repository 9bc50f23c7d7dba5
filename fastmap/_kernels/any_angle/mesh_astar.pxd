# A* on a mesh's corners. It follows only the arcs that keep a path taut; see corners.pxd.
#
# That loses nothing. If a shortest path goes on from a corner by some arc, the arc is taut after
# every shortest way to that corner, or else there would be a shorter path.
#
# The starts are nodes too, numbered after the corners, so that of many only those that are expanded
# are swept from. The goal is not. Its links are the visits of the search's `opposite`, so a path is
# found as soon as one of them is opened.

from libc.stdint cimport int32_t, int64_t

from ..base.lists cimport Arcs, reserve_arcs
from ..base.runtime cimport prefetch
from ..graph.adjacency cimport AdjacencyC, prefetch_arcs
from ..heuristic.l1_table cimport TableHeuristic, has_table, prefetch_row, table_estimate
from ..mesh.faces cimport PLACE_WIDTH, MeshC, Place, as_place
from ..mesh.plane cimport Point, distance
from ..mesh.walk cimport Walker, is_in_sight
from ..search.astar_state cimport Search, found_path, is_reached
from .corner_graph cimport CornerArcs, can_go_on, list_arcs, list_links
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
    CornerArcs arcs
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
    cdef const CornerArcs* arcs = &domain.arcs
    if node < domain.corner_count:
        prefetch_arcs(arcs.graph, node)
        prefetch(arcs.bearings + arcs.graph.first[node])
        prefetch(arcs.goes_on + arcs.graph.first[node])


cdef inline int64_t expand(Domain* domain, Search* search, int32_t node, float h) except -1 nogil:
    cdef Arcs* arcs = &search.successors
    cdef size_t i
    if node >= domain.corner_count:
        list_first_corners(domain, search, node, arcs)
    else:
        list_next_corners(domain, search, node, arcs)
    for i in range(arcs.size):  # what the heuristic will read
        prefetch(domain.corners + arcs.heads[i])
        if has_table(&domain.table):
            prefetch_row(&domain.table, arcs.heads[i])
    relax(domain, search, node, search.visits[node].g, arcs)
    return arcs.size


cdef inline bint may_end_at(const Search* goal_links, int32_t corner) noexcept nogil:
    """With no goal, a path may end anywhere."""
    return goal_links == NULL or is_reached(goal_links, corner)


cdef inline void keep_useful_links(const Corner* corners, const CornerArcs* arcs, Point eye,
                                   const Search* goal_links, Arcs* links) noexcept nogil:
    """Drop those from which a path can neither go on nor reach the other end."""
    cdef size_t i, kept = 0
    cdef int32_t corner
    if not arcs.is_stored:
        return
    for i in range(links.size):
        corner = links.heads[i]
        links.heads[kept], links.weights[kept] = corner, links.weights[i]
        kept += may_end_at(goal_links, corner) | can_go_on(corners, arcs, corner, eye)
    links.size = kept


cdef inline int list_first_corners(Domain* domain, Search* search, int32_t node,
                                   Arcs* links) except -1 nogil:
    """A start that sees the goal needs none."""
    cdef Place start = start_at(domain, node)
    links.size = 0
    if domain.goal != NULL and is_in_sight(domain.mesh, &start, domain.goal, False, domain.walker):
        found_path(search, node, distance(start.at, domain.goal.at))
    else:
        list_links(domain.mesh, domain.corners, &start, domain.sweeper, links)
        keep_useful_links(domain.corners, &domain.arcs, start.eye, search.opposite, links)
    return 0


cdef inline int list_next_corners(Domain* domain, Search* search, int32_t node,
                                  Arcs* taut) except -1 nogil:
    cdef int32_t parent = search.visits[node].parent
    cdef Point source = (domain.corners[parent].at if parent < domain.corner_count
                         else start_at(domain, parent).eye)
    cdef double low, high
    low, high = taut_bearings(&domain.corners[node], source)
    if not domain.arcs.is_stored:
        return list_arcs(domain.mesh, domain.corners, node, low, high, domain.sweeper, taut)

    # The taut arcs are the first few of the corner's, or the last few.
    cdef const AdjacencyC* graph = domain.arcs.graph
    cdef const float* bearings = domain.arcs.bearings
    cdef int64_t count = graph.end[node] - graph.first[node], step = 1, arc = graph.first[node]
    cdef size_t kept = 0
    if low > 0:
        arc, step = arc + count - 1, -1
    taut.size = 0
    reserve_arcs(taut, count)
    while count and (bearings[arc] >= low) & (bearings[arc] <= high):
        taut.heads[kept], taut.weights[kept] = graph.heads[arc], graph.weights[arc]
        kept += domain.arcs.goes_on[arc] | may_end_at(search.opposite, graph.heads[arc])
        arc, count = arc + step, count - 1
    taut.size = kept
    return 0


include "../search/astar.pxi"
