"""A* on a mesh, and how a query's ends join a hierarchy or labels on its corners."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, INT64_MAX, int32_t
from libc.string cimport memcpy, memmove, memset

from ..base.arrays cimport indices, int32_rows, int32s
from ..base.lists cimport Arcs, Ints, append, resize
from ..base.runtime cimport NO_NODE, out_of_memory
from ..base.tolerances cimport LONG_SUM_TOLERANCE
from ..domains.graph_astar cimport NodeHeuristic, node_estimate
from ..heuristic.l1_table cimport Table, read_table, towards_links, without_table
from ..mesh.faces cimport OFF_MESH, PLACE_WIDTH, MeshC, Place, as_place, may_be_joined, unlocated
from ..mesh.mesh cimport Mesh
from ..mesh.plane cimport distance
from ..mesh.walk cimport Walker, is_in_sight, release_walker
from ..query.connectors cimport Connector
from ..query.query cimport Answer, Query, forwards_to, start_of
from ..query.route cimport Route, add_places, current_length, current_path, erase_loops, trace_back
from ..query.searcher cimport (
    GOAL, START, Scratch, Searcher, SpaceSearcher, begin_search, conclude, search_once,
)
from ..search.astar_state cimport Search, peek, restart, set_visit
from ..search.tie_breaking cimport tie_breaking_for
from .corner_graph cimport CornerGraph, list_links
from .corners cimport Corner
from .mesh_astar cimport (
    MeshDomain, StraightLine, add_start, advance, keep_useful_links, straight_estimate,
)
from .mesh_partial cimport (
    Candidates, find_nearest_points, find_nearest_within_cost, release_candidates,
)
from .mesh_paths cimport height_of, write_path
from .sweep cimport Sweeper, release_sweeper


@cython.final
cdef class MeshScratch(Scratch):
    cdef Sweeper sweeper
    cdef Walker walker
    cdef StraightLine towards[2]  # each end
    cdef Candidates candidates

    def __dealloc__(self):
        release_sweeper(&self.sweeper)
        release_walker(&self.walker)
        release_candidates(&self.candidates)


@cython.final
cdef class MeshSearcher(SpaceSearcher):
    """Searches a mesh with a `HeuristicRecord`, or with no heuristic if that is None."""

    cdef Mesh owner
    cdef CornerGraph graph
    cdef const MeshC* mesh
    cdef const Corner* corners
    cdef Table stored  # the heuristic's
    cdef bint uses_straight_line

    def __cinit__(self, CornerGraph graph not None, heuristic):
        self.network = self.graph = graph
        self.owner, self.corners = graph.corners.mesh, graph.corners.items
        self.mesh, self.scratch_type, self.table = &self.owner.c, MeshScratch, &self.stored
        self.ties = tie_breaking_for(0, False, 1)  # links have any length, whatever the arcs have
        if heuristic is not None:
            self.uses_straight_line = heuristic.axes > 0
            if heuristic.table is not None:
                self._kept = read_table(heuristic.table, graph.size, &self.stored)

    cdef int read_place(self, space, node, int32_t* integers) except -1:
        cdef Place place
        self.owner.read_place(space, node, &place)
        memcpy(integers, &place, sizeof(Place))
        return 0

    cdef object path_nodes(self, const int32_t* places, size_t count):
        return self.owner.points_of(places, count)

    cdef object places_at(self, Scratch scratch, nodes):
        """The starts are left out."""
        return places_of_corners(self, nodes[nodes < self.graph.size])

    cdef bint may_connect(self, Scratch scratch, const int32_t* start,
                          const int32_t* goal) noexcept nogil:
        cdef Place a = as_place(start), b = as_place(goal)
        return may_be_joined(&a, &b)

    cdef int link(self, MeshScratch scratch, const int32_t* integers, int end) except -1 nogil:
        cdef Place place = as_place(integers)
        return list_links(self.mesh, self.corners, &place, &scratch.sweeper, &scratch.links[end])

    cdef int set_goal(self, MeshScratch scratch, const int32_t* place, int end,
                      NodeHeuristic* heuristic) except -1 nogil:
        """For one end, which has been linked."""
        scratch.towards[end] = StraightLine(self.corners, as_place(place).at)
        heuristic.context, heuristic.by_position = &scratch.towards[end], NULL
        if self.uses_straight_line:
            heuristic.by_position = straight_estimate
        if self.stored.width and scratch.links[end].size:
            return towards_links(&self.stored, &scratch.links[end], &scratch.goals[end].fitted,
                                 &heuristic.table)
        without_table(&heuristic.table)
        return 0

    cdef double estimate(self, Scratch scratch, const int32_t* start,
                         const int32_t* goal) except -1 nogil:
        """A path that is not straight begins with one of the start's links."""
        cdef Place a = as_place(start), b = as_place(goal)
        cdef const Arcs* links = &scratch.links[START]
        cdef double lowest = INFINITY
        cdef NodeHeuristic heuristic
        cdef size_t i
        if self.stored.width == 0:
            return distance(a.at, b.at) if self.uses_straight_line else 0
        if is_in_sight(self.mesh, &a, &b, False, &(<MeshScratch>scratch).walker):
            return distance(a.at, b.at)
        self.link(<MeshScratch>scratch, start, START)
        self.link(<MeshScratch>scratch, goal, GOAL)
        self.set_goal(<MeshScratch>scratch, goal, GOAL, &heuristic)
        for i in range(links.size):
            lowest = min(lowest, links.weights[i] + node_estimate(&heuristic, links.heads[i]))
        return lowest

    cdef int begin_on_corners(self, MeshScratch scratch, const Query* query,
                              MeshDomain* domain) except -1 nogil:
        """Prepare the forward search, and a domain with no goal and no heuristic."""
        if query.start_count >= <size_t>(INT32_MAX - self.graph.size):
            out_of_memory()
        memset(domain, 0, sizeof(MeshDomain))
        domain.mesh, domain.corners, domain.corner_count = self.mesh, self.corners, self.graph.size
        domain.arcs, domain.starts = self.graph.arcs, query.starts
        domain.sweeper, domain.walker = &scratch.sweeper, &scratch.walker
        return begin_search(&scratch.forward, &scratch.best, self.graph.size + query.start_count,
                            &self.ties, query)

    cdef int visit_links(self, Search* search, const Arcs* links,
                         size_t start_count) except -1 nogil:
        """Make a search one that has reached these links and nothing else."""
        cdef size_t i
        restart(search, self.graph.size + start_count)
        for i in range(links.size):
            set_visit(search, links.heads[i], links.weights[i], NO_NODE)
        return 0

    cdef int search(self, Scratch any_scratch, const Query* query, Answer* answer) except -1 nogil:
        return self.search_corners(<MeshScratch>any_scratch, query, answer)

    cdef int search_corners(self, MeshScratch scratch, const Query* query,
                            Answer* answer) except -1 nogil:
        cdef Place start = as_place(query.starts), goal = as_place(query.goal)
        cdef Search* search = &scratch.forward
        cdef NodeHeuristic heuristic
        cdef MeshDomain domain
        cdef size_t i
        # This test is exact. If rounding blocks the line, the path takes in a corner on it.
        if query.start_count == 1 and is_in_sight(self.mesh, &start, &goal, False, &scratch.walker):
            return self.answer_directly(scratch, query, distance(start.at, goal.at), answer)

        self.begin_on_corners(scratch, query, &domain)
        self.link(scratch, query.goal, GOAL)
        self.visit_links(&scratch.backward, &scratch.links[GOAL], query.start_count)
        search.opposite = &scratch.backward
        self.set_goal(scratch, query.goal, GOAL, &heuristic)
        domain.table = heuristic.table
        domain.goal = &goal if query.start_count > 1 else NULL
        domain.line = &scratch.towards[GOAL] if self.uses_straight_line else NULL
        for i in range(query.start_count):
            if self.may_connect(scratch, query.starts + i * PLACE_WIDTH, query.goal):
                add_start(&domain, search, <int32_t>(self.graph.size + i))
        advance(&domain, search, INT64_MAX)
        if not conclude(search, query, False, answer):
            return 0

        cdef Ints* nodes = &scratch.route.nodes
        trace_back(&scratch.route, search, True)
        cdef size_t chosen = nodes.items[0] - self.graph.size  # the first node is a start
        nodes.size -= 1
        memmove(nodes.items, nodes.items + 1, nodes.size * sizeof(int32_t))
        self.write_corners(scratch, query, query.starts + chosen * PLACE_WIDTH)
        return self.finish_path(scratch, query, answer, False)

    cdef int answer_directly(self, MeshScratch scratch, const Query* query, double cost,
                             Answer* answer) except -1 nogil:
        if cost <= query.max_cost * (1 + LONG_SUM_TOLERANCE):
            answer.cost, answer.expanded = cost, 1
            if query.wants_path:
                scratch.route.nodes.size = 0
                self.write_corners(scratch, query, query.starts)
        return 0

    cdef int write_corners(self, MeshScratch scratch, const Query* query,
                           const int32_t* start) except -1 nogil:
        """Make the current path the one through the scratch's `route.nodes`."""
        cdef Route* route = &scratch.route
        cdef size_t count = route.nodes.size
        if query.slack and count > 2:  # the path may come back to a corner
            add_places(route, route.nodes.items, count, 1)
            memcpy(resize(&scratch.eraser.nodes, count), route.nodes.items, count * sizeof(int32_t))
            erase_loops(&scratch.eraser, route, 1)
            route.nodes.size = current_length(route, 1)
            memcpy(route.nodes.items, current_path(route), route.nodes.size * sizeof(int32_t))
            route.places.size = route.begin
        cdef Place first = as_place(start), last = as_place(query.goal)
        return write_path(self.mesh, self.corners, &first, &route.nodes, &last, &scratch.walker,
                          &route.places)

    cdef int finish_path(self, Scratch scratch, const Query* query, Answer* answer,
                         bint had_shortcuts) except -1 nogil:
        cdef const int32_t* places = current_path(&scratch.route)
        cdef size_t i
        if query.slack:  # the ways to its corners may have improved since
            answer.cost = 0
            for i in range(1, current_length(&scratch.route, PLACE_WIDTH)):
                answer.cost += distance(as_place(places + (i - 1) * PLACE_WIDTH).at,
                                        as_place(places + i * PLACE_WIDTH).at)
        return 0

    cdef int search_partial(self, Searcher method, Scratch scratch, const Query* query,
                            Answer* answer) except -1 nogil:
        cdef Candidates* candidates = &(<MeshScratch>scratch).candidates
        cdef Query outwards = forwards_to(query, NULL), unlimited = query[0]
        cdef Place start = as_place(start_of(query))
        cdef MeshDomain domain
        if start.face == OFF_MESH:
            return 0
        find_nearest_points(self.mesh, query, candidates)
        self.go_to_cheapest(method, scratch, query, candidates, answer)
        if answer.length == 0 and query.max_cost < INFINITY:
            self.begin_on_corners(<MeshScratch>scratch, &outwards, &domain)
            settle_range(&domain, &scratch.forward, &scratch.settled)
            find_nearest_within_cost(&domain, query, &scratch.forward, &scratch.settled,
                                     &scratch.likeliest, candidates)
            unlimited.max_cost = INFINITY  # rounding could put them just past it
            self.go_to_cheapest(method, scratch, &unlimited, candidates, answer)
            answer.cost = min(answer.cost, query.max_cost) if answer.length else INFINITY
        answer.complete = False
        return 0

    cdef int go_to_cheapest(self, Searcher method, Scratch scratch, const Query* query,
                            const Candidates* candidates, Answer* answer) except -1 nogil:
        """One candidate is left to the method. Several need one search from all of them."""
        cdef Query onward = forwards_to(query, candidates.places.items)
        if candidates.places.size == PLACE_WIDTH:
            return search_once(method, self, scratch, &onward, answer)
        onward.goal, onward.starts, onward.backwards = onward.starts, onward.goal, True
        onward.start_count = candidates.places.size // PLACE_WIDTH
        return search_once(self, self, scratch, &onward, answer)


cdef int settle_range(MeshDomain* domain, Search* search, Ints* settled) except -1 nogil:
    """Expand the one start and the corners within the search's limit on cost, and list them."""
    settled.size = 0
    add_start(domain, search, domain.corner_count)
    while peek(search) != NO_NODE:
        append(settled, peek(search))
        advance(domain, search, search.expanded + 1)
    return 0


cdef object places_of_corners(MeshSearcher space, nodes):
    cdef size_t i, count = len(nodes)
    cdef const int32_t* numbers = indices(nodes, count, 0, space.graph.size)
    places = int32_rows(count, PLACE_WIDTH)
    cdef int32_t* out = int32s(places, count * PLACE_WIDTH)
    cdef const Corner* corner
    cdef Place place
    for i in range(count):
        corner = &space.corners[numbers[i]]
        place = unlocated(corner.at, height_of(space.mesh, corner))
        memcpy(out + i * PLACE_WIDTH, &place, sizeof(Place))
    return places


@cython.final
cdef class MeshConnector(Connector):
    """For a graph of all the corners."""

    cdef MeshSearcher searcher

    def __cinit__(self, MeshSearcher space not None):
        self.space = self.searcher = space
        self.size, self.has_direct_paths = space.graph.size, True

    cdef int link(self, Scratch scratch, const int32_t* place, int end) except -1 nogil:
        return self.searcher.link(<MeshScratch>scratch, place, end)

    cdef double link_ends(self, Scratch scratch, const Query* query, int attempt) except -1 nogil:
        self.link(scratch, query.starts, START)
        self.link(scratch, query.goal, GOAL)
        self.drop_dead_ends(scratch, query.starts, START)
        self.drop_dead_ends(scratch, query.goal, GOAL)
        return INFINITY

    cdef int drop_dead_ends(self, Scratch scratch, const int32_t* place, int end) except -1 nogil:
        """Of the links that have no taut way on, keep only those that the other end has too."""
        cdef int other_end = GOAL if end == START else START
        self.searcher.visit_links(&scratch.backward, &scratch.links[other_end], 0)
        keep_useful_links(self.searcher.corners, &self.searcher.graph.arcs, as_place(place).eye,
                          &scratch.backward, &scratch.links[end])
        return 0

    cdef int set_goal(self, Scratch scratch, const Query* query, int end,
                      NodeHeuristic* heuristic) except -1 nogil:
        cdef const int32_t* place = query.starts if end == START else query.goal
        return self.searcher.set_goal(<MeshScratch>scratch, place, end, heuristic)

    cdef int write_nodes(self, Scratch scratch, const Query* query, bint complete) except -1 nogil:
        return self.searcher.write_corners(<MeshScratch>scratch, query, query.starts)

    cdef object places_at(self, nodes):
        return places_of_corners(self.searcher, nodes)

    cdef double direct_cost(self, Scratch scratch, const int32_t* start, const int32_t* goal,
                            bint* is_optimal) except -1 nogil:
        cdef Place a = as_place(start), b = as_place(goal)
        if not is_in_sight(self.searcher.mesh, &a, &b, False, &(<MeshScratch>scratch).walker):
            return INFINITY
        if is_optimal != NULL:
            is_optimal[0] = True
        return distance(a.at, b.at)

    cdef bint answer_directly(self, Scratch scratch, const Query* query, double cost,
                              Answer* answer) except -1 nogil:
        self.searcher.answer_directly(<MeshScratch>scratch, query, cost, answer)
        return True
