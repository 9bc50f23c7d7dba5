# The classes through which a query reaches a search. `answer_query` in searcher.pyx is its outline.
#
# A `Searcher` is a search method's kernel. A `SpaceSearcher` is A* on the whole of one kind of
# space, and does all else that depends on the kind, so that its callers need not know which it is.
# Queries only read searchers. All that a query writes is in a `Scratch` that it has borrowed.

from libc.stdint cimport int32_t, int64_t

from ..base.heap cimport Heap
from ..base.lists cimport Arcs, Ints
from ..base.runtime cimport NO_NODE
from ..graph.adjacency cimport Adjacency
from ..graph.hub_labels cimport HubDistances, LabelEntry
from ..grid.extra_costs cimport ExtraCosts
from ..heuristic.l1_table cimport GoalMemory, Table
from ..search.astar_state cimport Advance, Best, Search, limit_cost, nothing_found, restart
from ..search.flood_fill cimport Flood
from ..search.network cimport Network
from ..search.tie_breaking cimport TieBreaking
from .query cimport Answer, Query
from .reachability cimport Components
from .route cimport LoopEraser, Route


cdef enum:
    # The two ends of a query, for what each has one of. A search from one heads for the other.
    START = 0
    GOAL = 1

    # How a search ended.
    FINISHED = 0  # with the best path, if there is one
    STOPPED = 1  # by `max_expansions`
    ENCLOSED = 2  # a flood fill found that no start can reach the goal


cdef struct LabelMerge:
    HubDistances hubs
    Arcs ratings[2]  # for each end, in the weights: a lower bound on the paths by each link
    LabelEntry met[2]  # for each end: the entry that has the best path's hub


cdef class Scratch:
    # The memory of one running query, with a struct for each job. A kind of space may add to it.
    cdef Search forward, backward
    cdef Best best
    cdef GoalMemory goals[2]  # for a heuristic that heads for each end
    cdef Flood flood
    cdef Heap likeliest  # of several goals, by their estimates
    cdef Ints settled  # the nodes of a movement range
    cdef Arcs links[2]  # the nodes at which each end joins a preprocessed graph
    cdef LabelMerge merge
    cdef Route route
    cdef LoopEraser eraser


cdef class Searcher:
    # The searcher of the space that it works on, which may be itself.
    cdef SpaceSearcher whole_space(self)
    # Answer a query, once it is known that some start may reach the goal.
    cdef int search(self, Scratch scratch, const Query* query, Answer* answer) except -1 nogil
    # The places of some nodes of the last search.
    cdef object places_at(self, Scratch scratch, nodes)


cdef class SpaceSearcher(Searcher):
    cdef readonly Network network
    cdef type scratch_type
    cdef const Table* table
    cdef TieBreaking ties
    cdef Components components
    cdef bint is_edited  # whether the space differs from the one that has those components
    cdef tuple _kept

    # Reading arguments. `space` is the `SpaceRecord`, which converts or explains unusual ones.
    cdef int read_place(self, space, node, int32_t* place) except -1
    cdef int read_extra_costs(self, costs, ExtraCosts* extra) except -1
    # A path's places as an array. Users see that, unless the space has ids.
    cdef object path_nodes(self, const int32_t* places, size_t count)
    # The ids by which users know its places, or None if they use the places themselves.
    cdef object ids_in(self, space)
    # For `Query.reverse`, or None. One that would have to be made is made only if it is `needed`.
    cdef Adjacency reverse_graph(self, space, bint needed)

    # Set a scratch to see the space as a query does, and undo that. All below lies between the two.
    cdef int begin(self, Scratch scratch, const Query* query) except -1 nogil
    cdef void end(self, Scratch scratch, const Query* query) noexcept nogil
    # After a query that runs backwards has begun, prepare for searches that run forwards.
    cdef void set_forwards(self, Scratch scratch) noexcept nogil

    cdef int32_t node_at(self, const int32_t* place) noexcept nogil
    # False if either place is a wall, or they are known to be in different components.
    cdef bint may_connect(self, Scratch scratch, const int32_t* start,
                          const int32_t* goal) noexcept nogil
    # The heuristic between two places that may connect.
    cdef double estimate(self, Scratch scratch, const int32_t* start,
                         const int32_t* goal) except -1 nogil
    # The nodes within `max_cost` of the start, cheapest first, their costs, and the node before
    # each.
    cdef tuple list_range(self, Scratch scratch, const Query* query)
    # Spread the scratch's flood to nodes that lead into it, until it has more than `max_nodes`.
    cdef int flood(self, Scratch scratch, const Query* query, int64_t max_nodes) except -1 nogil
    # For spaces that have straight lines: a query with `within`, and what a `partial` one does when
    # it has found no path. Both search by `search_once`.
    cdef int search_within(self, Searcher method, Scratch scratch, const Query* query,
                           Answer* answer) except -1 nogil
    cdef int search_partial(self, Searcher method, Scratch scratch, const Query* query,
                            Answer* answer) except -1 nogil
    # Tidy the current path. One that may not be optimal can have loops, which are erased, and a
    # stale cost, which is added up again. Over steps that cost next to nothing, any can have loops.
    cdef int finish_path(self, Scratch scratch, const Query* query, Answer* answer,
                         bint had_shortcuts) except -1 nogil


cdef int answer_query(Searcher method, SpaceSearcher space, Scratch scratch, const Query* query,
                      Answer* answer) except -1 nogil
cdef int search_once(Searcher method, SpaceSearcher space, Scratch scratch, const Query* query,
                     Answer* answer) except -1 nogil
cdef int run_search(SpaceSearcher space, Scratch scratch, const Query* query, Advance advance,
                    void* domain, bint may_be_enclosed) except -1 nogil


cdef inline int begin_search(Search* search, Best* best, size_t node_count, const TieBreaking* ties,
                             const Query* query) except -1 nogil:
    restart(search, node_count)
    search.ties, search.weight, search.best = ties[0], 1 + query.slack, best
    if query.slack:  # the inflated heuristic may use up all the slack, leaving no gap to skip
        search.ties.granularity = 0
    best[0] = nothing_found()
    limit_cost(search, query.max_cost)
    return 0


cdef inline bint sees_changes(SpaceSearcher space, const Query* query) noexcept nogil:
    """Whether a query may see another space than one that was preprocessed."""
    return (space.is_edited or query.avoid_count or query.extra_costs != NULL or query.extra_count
            or space.components.by_number == NULL)


cdef inline bint conclude(const Search* search, const Query* query, bint stopped,
                          Answer* answer) noexcept nogil:
    """Fill in an answer from a search. Returns whether there is a path to write."""
    cdef const Search* other = search.opposite
    answer.expanded = search.expanded + (other.expanded if other != NULL else 0)
    answer.effort += search.relaxed + (other.relaxed if other != NULL else 0)
    answer.complete = not stopped
    if answer.complete and search.best.node == NO_NODE:
        return False
    answer.expanded += answer.complete  # the goal
    answer.cost = search.best.cost
    return query.wants_path
