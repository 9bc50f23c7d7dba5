"""Tables of distances, from hubs.

Each target leaves its distances in the *buckets* of its hubs. A source reads those of its own.
"""

from libc.stdint cimport UINT32_MAX, int32_t, int64_t, uint32_t

from ..base.arrays cimport UINT32, arrays_of, doubles, indices, uint32s, zeros
from ..base.lists cimport Arcs, release_arcs, reserve_arcs
from ..base.runtime cimport out_of_memory, poll
from ..graph.adjacency cimport Adjacency, AdjacencyC
from ..query.connectors cimport Connector
from ..query.query cimport Query, query_between
from ..query.searcher cimport Scratch, SpaceSearcher
from .ch_searcher cimport HierarchySearcher


def hubs_of_targets(HierarchySearcher searcher not None, targets):
    """Where each target's hubs begin, the hubs, and their distances to it."""
    cdef SpaceSearcher space = searcher.whole_space()
    cdef Scratch scratch = space.scratch_type()
    cdef const int32_t* places = space.network.checked(targets)
    cdef size_t i, hub, count = len(targets), width = space.network.place_width
    cdef Arcs hubs = Arcs(NULL, NULL, 0, 0), found = hubs
    cdef int64_t work = 0
    offsets = zeros(count + 1, UINT32)
    cdef uint32_t* first = uint32s(offsets, count + 1)
    try:
        with nogil:
            for i in range(count):
                list_hubs_at(searcher, scratch, places + i * width, True, &hubs)
                reserve_arcs(&found, hubs.size)
                for hub in range(hubs.size):
                    found.heads[found.size + hub] = hubs.heads[hub]
                    found.weights[found.size + hub] = hubs.weights[hub]
                found.size += hubs.size
                if found.size > UINT32_MAX:
                    out_of_memory()
                first[i + 1] = found.size
                poll(&work, 64 + hubs.size)
        return offsets, *arrays_of(&found)
    finally:
        release_arcs(&hubs)
        release_arcs(&found)


def fill_rows(HierarchySearcher searcher not None, Adjacency buckets not None, targets, sources,
              table):
    """Lower a table's rows to the distances from the sources. The buckets' heads are columns."""
    cdef Connector connector = searcher.connector
    cdef Scratch scratch = connector.space.scratch_type()
    cdef const int32_t* start = connector.space.network.checked(sources)
    cdef const int32_t* goals = connector.space.network.checked(targets)
    cdef size_t i, rows = len(sources), columns = len(targets)
    cdef double* row = doubles(table, rows * columns)
    cdef Arcs hubs = Arcs(NULL, NULL, 0, 0)
    cdef int64_t work = 0
    cdef int32_t hub
    indices(buckets.heads, buckets.arc_count, 0, columns)
    try:
        with nogil:
            for _ in range(rows):
                if list_hubs_at(searcher, scratch, start, False, &hubs):
                    for i in range(hubs.size):
                        hub = hubs.heads[i]
                        if hub < buckets.size:
                            poll(&work, read_bucket(&buckets.c, hub, hubs.weights[i], row))
                    if connector.has_direct_paths:
                        try_direct_paths(connector, scratch, start, goals, columns, row)
                        poll(&work, 16 * columns)
                start, row = start + connector.space.network.place_width, row + columns
    finally:
        release_arcs(&hubs)


cdef bint list_hubs_at(HierarchySearcher searcher, Scratch scratch, const int32_t* place,
                       bint backwards, Arcs* hubs) except -1 nogil:
    """Returns whether the place is open. A wall has no hubs."""
    cdef Query query = query_between(place, place)
    searcher.connector.space.begin(scratch, &query)  # with no options, there is nothing to end
    hubs.size = 0
    if not searcher.connector.space.may_connect(scratch, place, place):
        return False
    searcher.list_hubs(scratch, &query, backwards, hubs)
    return True


cdef size_t read_bucket(const AdjacencyC* buckets, int32_t hub, double distance,
                        double* row) noexcept nogil:
    """Returns its size."""
    cdef const int32_t* columns = buckets.heads
    cdef const double* weights = buckets.weights
    cdef size_t i
    for i in range(buckets.first[hub], buckets.end[hub]):
        row[columns[i]] = min(row[columns[i]], distance + weights[i])
    return buckets.end[hub] - buckets.first[hub]


cdef int try_direct_paths(Connector connector, Scratch scratch, const int32_t* start,
                          const int32_t* goal, size_t count, double* row) except -1 nogil:
    """Lower a row by the ways to its `count` targets that pass no hub."""
    cdef double cost
    cdef size_t column
    for column in range(count):
        cost = connector.direct_cost(scratch, start, goal, NULL)
        if cost < row[column] and connector.space.may_connect(scratch, goal, goal):
            row[column] = cost
        goal += connector.space.network.place_width
    return 0
