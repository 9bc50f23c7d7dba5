"""The outline of every query, whatever the space and the method. See searcher.pxd."""

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX
from libc.stdlib cimport free

from ..base.arrays cimport array_of
from ..base.heap cimport clear, is_empty, pop, push, reserve_entries
from ..base.lists cimport release_arcs, reverse
from ..base.node_map cimport release_node_map, reserve_keys
from ..base.runtime cimport double_bits, poll
from ..grid.extra_costs cimport check_extra_costs
from ..heuristic.l1_table cimport release_goal_memory
from ..search.astar_state cimport Visit, release_search
from ..search.flood_fill cimport flood_node, is_exhausted, start_flood
from .query cimport forwards_to
from .route cimport current_length, current_path, release_route

VISIT_BYTES = sizeof(Visit)


cdef int answer_query(Searcher method, SpaceSearcher space, Scratch scratch, const Query* query,
                      Answer* answer) except -1 nogil:
    """`space` is the method's `whole_space`, and the query's places must lie inside it.

    If it raises, the scratch may be left half-way, and must not be used again.
    """
    poll(&scratch.forward.work, 64)
    space.begin(scratch, query)
    if query.within:
        space.search_within(method, scratch, query, answer)
    else:
        search_once(method, space, scratch, query, answer)
    if query.partial and answer.length == 0:
        space.search_partial(method, scratch, query, answer)
    space.end(scratch, query)
    return check_extra_costs(query.extra_costs)


cdef int search_once(Searcher method, SpaceSearcher space, Scratch scratch, const Query* query,
                     Answer* answer) except -1 nogil:
    """Search between a query's own ends, and add any path to the scratch's places."""
    cdef Route* route = &scratch.route
    cdef size_t i, width = space.network.place_width
    answer[0] = Answer(cost=INFINITY, expanded=0, effort=0, complete=True, length=0)
    route.begin = route.places.size
    for i in range(query.start_count):
        if space.may_connect(scratch, query.starts + i * width, query.goal):
            method.search(scratch, query, answer)
            break
    answer.length = current_length(route, width)
    if query.backwards and not answer.complete:
        route.places.size = route.begin
        head_for_likeliest(method, space, scratch, query, answer)
    elif query.backwards and answer.length:
        reverse(current_path(route), answer.length, width)
    return 0


cdef int head_for_likeliest(Searcher method, SpaceSearcher space, Scratch scratch,
                            const Query* query, Answer* answer) except -1 nogil:
    """For a backward search that was stopped, whose way so far does not begin at the start.

    Search forwards instead, to the goal with the lowest estimate that is not found unreachable.
    """
    cdef Query forwards = forwards_to(query, NULL)
    cdef size_t i, width = space.network.place_width
    cdef Heap* goals = &scratch.likeliest
    cdef double estimate
    space.set_forwards(scratch)
    clear(goals)
    reserve_entries(goals, query.start_count)
    for i in range(query.start_count, 0, -1):  # so that of equals, the heap favours the first
        forwards.goal = query.starts + (i - 1) * width
        if space.may_connect(scratch, forwards.starts, forwards.goal):
            estimate = space.estimate(scratch, forwards.starts, forwards.goal)
            push(goals, double_bits(estimate + 0.0), <int32_t>(i - 1), 0)
        poll(&scratch.forward.work, 64)
    answer.length = 0
    while answer.length == 0 and not is_empty(goals):
        forwards.goal = query.starts + pop(goals).node * width
        search_once(method, space, scratch, &forwards, answer)
    answer.complete = False
    return 0


cdef int run_search(SpaceSearcher space, Scratch scratch, const Query* query, Advance advance,
                    void* domain, bint may_be_enclosed) except -1 nogil:
    """Run the scratch's forward search from its starts, and return how it ended.

    A search learns that walls enclose its goal only by running out of everything else. So where
    that `may_be_enclosed`, it alternates with a flood fill from the goal. Both go four times as far
    in each round, and the flood stays a small part of the work.
    """
    cdef Search* search = &scratch.forward
    cdef int64_t expansions = 8
    if scratch.best.cost == 0:
        return FINISHED
    if may_be_enclosed:
        start_flood(&scratch.flood, space.node_at(query.goal))
    while True:
        if may_be_enclosed and scratch.best.node == NO_NODE:
            space.flood(scratch, query, min(expansions // 4, 64 + expansions // 32))
            if is_exhausted(&scratch.flood):
                if not has_a_start(space, &scratch.flood, query):
                    return ENCLOSED
                may_be_enclosed = False
        expansions = 4 * expansions if may_be_enclosed else INT64_MAX
        if advance(domain, search, min(expansions, query.max_expansions)):
            return FINISHED
        if search.expanded >= query.max_expansions:
            return STOPPED


cdef bint has_a_start(SpaceSearcher space, Flood* flood, const Query* query) except -1 nogil:
    """Whether a finished flood has found one of the starts. It is of no use afterwards."""
    cdef size_t i, size = flood.nodes.keys.size, width = space.network.place_width
    reserve_keys(&flood.nodes, query.start_count)
    for i in range(query.start_count):
        if <size_t>flood_node(flood, space.node_at(query.starts + i * width)) < size:
            return True
    return False


cdef class Scratch:
    def __dealloc__(self):
        cdef int end
        release_search(&self.forward)
        release_search(&self.backward)
        for end in range(2):
            release_goal_memory(&self.goals[end])
            release_arcs(&self.links[end])
            release_arcs(&self.merge.ratings[end])
        release_node_map(&self.flood.nodes)
        free(self.likeliest.tree)
        free(self.settled.items)
        free(self.merge.hubs.distances)
        release_route(&self.route, &self.eraser)


cdef int not_implemented() except -1 with gil:
    raise NotImplementedError


cdef class Searcher:
    @property
    def uses_avx2(self):
        """Whether it has a table, and reads that with AVX2 and not by the portable code."""
        return self.whole_space().table.kernels.uses_avx2

    cdef SpaceSearcher whole_space(self):
        raise NotImplementedError

    cdef int search(self, Scratch scratch, const Query* query, Answer* answer) except -1 nogil:
        return not_implemented()

    cdef object places_at(self, Scratch scratch, nodes):
        raise NotImplementedError


cdef class SpaceSearcher(Searcher):
    """The defaults, for the methods that have one."""

    cdef SpaceSearcher whole_space(self):
        if self.network is None:
            raise NotImplementedError
        return self

    cdef object places_at(self, Scratch scratch, nodes):
        return self.network.places_at(nodes)

    cdef int read_place(self, space, node, int32_t* place) except -1:
        raise NotImplementedError

    cdef int read_extra_costs(self, costs, ExtraCosts* extra) except -1:
        raise ValueError("this space takes no extra costs")

    cdef object path_nodes(self, const int32_t* places, size_t count):
        return array_of(places, count, self.network.place_width)

    cdef object ids_in(self, space):
        return None

    cdef Adjacency reverse_graph(self, space, bint needed):
        return None

    cdef int begin(self, Scratch scratch, const Query* query) except -1 nogil:
        return 0

    cdef void end(self, Scratch scratch, const Query* query) noexcept nogil:
        pass

    cdef void set_forwards(self, Scratch scratch) noexcept nogil:
        pass

    cdef int32_t node_at(self, const int32_t* place) noexcept nogil:
        return place[0]

    cdef bint may_connect(self, Scratch scratch, const int32_t* start,
                          const int32_t* goal) noexcept nogil:
        return True

    cdef double estimate(self, Scratch scratch, const int32_t* start,
                         const int32_t* goal) except -1 nogil:
        return 0

    cdef tuple list_range(self, Scratch scratch, const Query* query):
        raise NotImplementedError

    cdef int flood(self, Scratch scratch, const Query* query, int64_t max_nodes) except -1 nogil:
        return not_implemented()

    cdef int search_within(self, Searcher method, Scratch scratch, const Query* query,
                           Answer* answer) except -1 nogil:
        return not_implemented()

    cdef int search_partial(self, Searcher method, Scratch scratch, const Query* query,
                            Answer* answer) except -1 nogil:
        return not_implemented()

    cdef int finish_path(self, Scratch scratch, const Query* query, Answer* answer,
                         bint had_shortcuts) except -1 nogil:
        return not_implemented()
