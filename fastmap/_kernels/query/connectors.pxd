# How a space's places join a graph that preprocessing has made of it, and how a path through that
# graph becomes one through the space. Hierarchies and labels need to know nothing else of a space.
#
# An end's *links* are the nodes at which it joins the graph, with their distances from it.

from libc.stdint cimport int32_t

from ..domains.graph_astar cimport NodeHeuristic
from .query cimport Answer, Query
from .searcher cimport Scratch, SpaceSearcher


cdef class Connector:
    cdef SpaceSearcher space
    cdef readonly int32_t size  # of the graph
    cdef bint has_direct_paths  # whether a shortest path may pass no node of the graph

    # List an open place's links as those of one `end` in the scratch, whatever the other may be.
    cdef int link(self, Scratch scratch, const int32_t* place, int end) except -1 nogil
    # List those of both ends in the scratch's `links`. Early attempts, which count from 0, may look
    # only nearby. Returns the cost up to which no path needs any other link.
    cdef double link_ends(self, Scratch scratch, const Query* query, int attempt) except -1 nogil
    # Set a heuristic for the graph's nodes to one `end`, which has been linked.
    cdef int set_goal(self, Scratch scratch, const Query* query, int end,
                      NodeHeuristic* heuristic) except -1 nogil
    # Make the current path the one through the scratch's `route.nodes`.
    cdef int write_nodes(self, Scratch scratch, const Query* query, bint complete) except -1 nogil
    cdef object places_at(self, nodes)

    # With `has_direct_paths`: the cost of the one between two places, or infinity. It sets
    # `is_optimal`, unless that is NULL, if it knows that no other way is cheaper.
    cdef double direct_cost(self, Scratch scratch, const int32_t* start, const int32_t* goal,
                            bint* is_optimal) except -1 nogil
    # Answer with that path. Returns False if the query allows no expansion.
    cdef bint answer_directly(self, Scratch scratch, const Query* query, double cost,
                              Answer* answer) except -1 nogil
