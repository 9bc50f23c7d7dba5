# The points that a `partial` query may end at: those that the start can reach and that are nearest
# a goal. If several tie, the searcher takes the cheapest.
#
# With no `max_cost`, they are the nearest points of the start's component. With one, the last line
# of the path leaves a *source*: the start, or a corner that is within that cost. It heads straight
# for the goal until the cost runs out, or it ends on a wall, as near the goal as the cost allows.

from libc.math cimport INFINITY, NAN, sqrt
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from ..base.heap cimport Entry, Heap, clear, is_empty, pop, push, reserve_entries
from ..base.lists cimport Ints, append, resize
from ..base.runtime cimport bits_double, double_bits, poll
from ..mesh.box_tree cimport Box, box_round, find_overlaps
from ..mesh.faces cimport (
    PLACE_WIDTH, SEVERAL, WALL, MeshC, Place, add_place, as_place, end_of, on_side, side_count,
)
from ..mesh.location cimport faces_at, list_nearest, nearest_in, place_on_one_side
from ..mesh.plane cimport (
    Point, between, clamped, distance, dot, in_range, orientation, squared_distance,
)
from ..mesh.walk cimport Stop, Walker, walk_with_tolerance
from ..query.query cimport Query, goal_count, goals_of, start_of
from ..search.astar_state cimport Search
from .mesh_astar cimport MeshDomain
from .mesh_paths cimport list_fan


cdef struct Candidates:
    Ints places
    double gap  # from each of those to its goal
    # Memory.
    Ints components
    Ints nearby
    Ints faces
    int64_t work  # for `poll`


cdef inline void release_candidates(Candidates* candidates) noexcept nogil:
    free(candidates.places.items)
    free(candidates.components.items)
    free(candidates.nearby.items)
    free(candidates.faces.items)


cdef inline double tie_margin(const MeshC* mesh) noexcept nogil:
    """Gaps that differ by no more than this are equal.

    Keeping a point to one side of a wall moves it by up to twice the tolerance.
    """
    return 4 * mesh.tolerance


cdef inline int find_nearest_points(const MeshC* mesh, const Query* query,
                                    Candidates* candidates) except -1 nogil:
    cdef Ints* components = &candidates.components
    cdef Place goal, start = as_place(start_of(query))
    cdef size_t i, k
    candidates.places.size, candidates.gap = 0, INFINITY
    if start.component == SEVERAL:  # repeats do no harm
        faces_at(mesh, &start, components)
        if side_count(&start) > 1:
            append(components, start.other_face)
        for k in range(components.size):
            components.items[k] = mesh.components[components.items[k]]
    else:
        resize(components, 1)[0] = start.component
    for i in range(goal_count(query)):
        goal = as_place(goals_of(query) + i * PLACE_WIDTH)
        for k in range(components.size):
            offer_nearest(mesh, candidates, components.items[k], &goal)
    return 0


cdef inline int find_nearest_within_cost(const MeshDomain* domain, const Query* query,
                                         const Search* search, const Ints* sources, Heap* likeliest,
                                         Candidates* candidates) except -1 nogil:
    """The sources are the nodes that the search has expanded, of which the first is the start.

    They are tried in order of how near the goal they could come, until none could come nearer.
    """
    cdef Place goal, start = as_place(start_of(query))
    cdef double reach, least_gap
    cdef Entry entry
    cdef int32_t node
    cdef size_t i, k
    candidates.places.size, candidates.gap = 0, INFINITY
    for i in range(goal_count(query)):
        goal = as_place(goals_of(query) + i * PLACE_WIDTH)
        clear(likeliest)
        reserve_entries(likeliest, sources.size)
        for k in range(sources.size):
            node = sources.items[k]
            reach = query.max_cost - search.visits[node].g
            least_gap = distance(domain.corners[node].at if k else start.eye, goal.at) - reach
            if reach >= 0:
                push(likeliest, double_bits(least_gap if least_gap > 0 else 0), node, 0)
        poll(&candidates.work, sources.size)
        while not is_empty(likeliest):
            entry = pop(likeliest)
            if bits_double(entry.key) > candidates.gap + domain.mesh.tolerance:
                break
            offer_from_node(domain, candidates, &start, entry.node,
                            query.max_cost - search.visits[entry.node].g, &goal)
    return 0


cdef inline int offer_from_node(const MeshDomain* domain, Candidates* candidates,
                                const Place* start, int32_t node, double reach,
                                const Place* goal) except -1 nogil:
    cdef Walker* walker = domain.walker
    cdef Place source
    cdef int side
    if node < domain.corner_count:
        list_fan(domain.mesh, &domain.corners[node], &walker.faces)
        return offer_from_source(domain.mesh, candidates, domain.corners[node].at, reach, goal,
                                 walker)
    for side in range(side_count(start)):
        source = on_side(start, side)
        faces_at(domain.mesh, &source, &walker.faces)
        offer_from_source(domain.mesh, candidates, source.eye, reach, goal, walker)
    return 0


cdef inline int offer(const MeshC* mesh, Candidates* candidates, const Place* place,
                      const Place* goal) except -1 nogil:
    """Keep a place that the start can reach, unless a nearer one is known."""
    cdef double gap = sqrt(squared_distance(place.at, goal.at) + (place.height - goal.height) ** 2)
    if gap < candidates.gap - tie_margin(mesh):
        candidates.places.size = 0
    if gap <= candidates.gap + tie_margin(mesh):
        add_place(&candidates.places, place)
        candidates.gap = min(candidates.gap, gap)
    return 0


cdef inline int offer_nearest(const MeshC* mesh, Candidates* candidates, int32_t component,
                              const Place* goal) except -1 nogil:
    cdef double limit = candidates.gap
    cdef Point nearest
    cdef Place place
    cdef size_t i
    list_nearest(mesh, goal, component, &limit, &candidates.nearby)
    for i in range(candidates.nearby.size):
        nearest_in(mesh, candidates.nearby.items[i], goal, &nearest)
        place_on_one_side(mesh, candidates.nearby.items[i], nearest, nearest, &candidates.faces,
                          &place)
        offer(mesh, candidates, &place, goal)
    return poll(&candidates.work, 1024 * (1 + candidates.nearby.size))


cdef inline int offer_towards(const MeshC* mesh, Candidates* candidates, Point source, Point end,
                              const Place* goal, Walker* walker) except -1 nogil:
    """Offer where a line stops. The walker has the source's faces."""
    cdef Place place
    cdef Stop stop
    walk_with_tolerance(mesh, source, in_range(end), NAN, walker, &stop)
    place_on_one_side(mesh, stop.face, stop.at, source, &candidates.faces, &place)
    poll(&candidates.work, 256)
    return offer(mesh, candidates, &place, goal)


cdef inline int offer_from_source(const MeshC* mesh, Candidates* candidates, Point source,
                                  double reach, const Place* goal, Walker* walker) except -1 nogil:
    """`reach` is the cost that is left at the source. The walker has the source's faces."""
    cdef double away = distance(source, goal.at)
    cdef int32_t edge, face
    cdef Point end
    cdef size_t i
    end = goal.at if reach >= away else between(source, goal.at, reach / away)
    offer_towards(mesh, candidates, source, end, goal, walker)
    cdef Box in_reach = box_round(source, source, reach)
    cdef Box nearer = box_round(goal.at, goal.at, candidates.gap + tie_margin(mesh))
    find_overlaps(&mesh.boxes, Box(
        Point(max(in_reach.low.x, nearer.low.x), max(in_reach.low.y, nearer.low.y)),
        Point(min(in_reach.high.x, nearer.high.x), min(in_reach.high.y, nearer.high.y)),
    ), &candidates.nearby)
    for i in range(candidates.nearby.size):
        face = candidates.nearby.items[i]
        for edge in range(mesh.first[face], mesh.first[face + 1]):
            if (mesh.edges[edge].twin == WALL
                    and nearest_in_reach(mesh.edges[edge].at, end_of(mesh, edge), source, reach,
                                         goal.at, &end)
                    and distance(end, goal.at) <= candidates.gap + tie_margin(mesh)):
                offer_towards(mesh, candidates, source, end, goal, walker)
    return poll(&candidates.work, 16 * candidates.nearby.size)


cdef inline bint nearest_in_reach(Point a, Point b, Point source, double reach, Point goal,
                                  Point* nearest) noexcept nogil:
    """Find the point nearest the goal of those on a wall that are within reach of the source.

    Returns whether there is any.
    """
    cdef double length = distance(a, b)
    cdef double aside = orientation(a, b, source) / length, foot = dot(a, b, source) / length
    if aside * aside > reach * reach:
        return False
    cdef double half_chord = sqrt(reach * reach - aside * aside)
    cdef double low = max(foot - half_chord, 0), high = min(foot + half_chord, length)
    if low > high:
        return False
    nearest[0] = between(a, b, clamped(dot(a, b, goal) / length, low, high) / length)
    return True
