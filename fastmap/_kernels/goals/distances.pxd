# What is known of the distances to one goal. backward_search.pxd adds to it as it is asked.
#
# Each search had an *aim*: a target node t and a limit F. A node x is *settled*, and has its exact
# distance d(x) here, if d(x) + h(x, t) <= F for some aim. Since the heuristic h is consistent,
# every shortest path from a settled node passes settled nodes alone. So an agent that keeps to such
# a path needs no more searching.
#
# Distances take most of a crowd's memory. So only those sectors of the step graph are stored that
# have settled nodes, and values take as few bytes as the longest distance needs.
#
# One that is all zeros is empty and ready for use.

from libc.math cimport INFINITY
from libc.stdint cimport UINT16_MAX, UINT32_MAX, int32_t, int64_t, uint16_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memmove, memset

from ..base.lists cimport Arcs, Ints, release_arcs
from ..base.runtime cimport prefetch, resized
from .step_graph cimport SECTOR_BITS, SECTOR_SIZE


cdef struct Distances:
    # For a range of the step graph's sectors: where each comes among the stored ones, or -1.
    int32_t* directory
    int32_t first_sector
    uint32_t directory_size
    size_t sector_count
    # For each node of the stored sectors: 0 if it is not settled, and else 1 + distance / grain.
    void* values
    size_t width  # of each, in bytes: 2, 4 or 8
    size_t value_count
    double grain  # see `StepGraph`
    Ints frontier  # has every node that is not settled, but has a step to one that is
    Arcs aims  # the targets as heads, and the limits as weights


cdef inline int64_t value_at(const void* values, size_t width, size_t index) noexcept nogil:
    if width == 2:
        return (<const uint16_t*>values)[index]
    if width == 4:
        return (<const uint32_t*>values)[index]
    return (<const int64_t*>values)[index]


cdef inline void set_value(void* values, size_t width, size_t index, int64_t value) noexcept nogil:
    if width == 2:
        (<uint16_t*>values)[index] = <uint16_t>value
    elif width == 4:
        (<uint32_t*>values)[index] = <uint32_t>value
    else:
        (<int64_t*>values)[index] = value


cdef inline int64_t first_value(const Distances* distances, int32_t sector) noexcept nogil:
    """The index at which a sector's values start. It is negative if the sector is not stored."""
    cdef uint32_t entry = sector - distances.first_sector
    if entry >= distances.directory_size:
        return -1
    return <int64_t>distances.directory[entry] * SECTOR_SIZE


cdef inline double distance_at(const Distances* distances, size_t index) noexcept nogil:
    cdef int64_t value = value_at(distances.values, distances.width, index)
    return (value - 1) * distances.grain if value else INFINITY


cdef inline double settled_distance(const Distances* distances, int32_t node) noexcept nogil:
    """Infinity if the node is not settled."""
    cdef int64_t first = first_value(distances, node >> SECTOR_BITS)
    return INFINITY if first < 0 else distance_at(distances, first + (node & (SECTOR_SIZE - 1)))


cdef inline bint is_settled(const Distances* distances, int32_t node) noexcept nogil:
    return settled_distance(distances, node) != INFINITY


cdef inline double longest_distance(const Distances* distances) noexcept nogil:
    """No settled node is farther from the goal."""
    cdef double longest = 0
    cdef size_t i
    for i in range(distances.aims.size):
        longest = max(longest, distances.aims.weights[i])
    return longest


cdef inline void prefetch_entry(const Distances* distances, int32_t node) noexcept nogil:
    """Start to load what `prefetch_distance` reads."""
    cdef uint32_t entry = (node >> SECTOR_BITS) - distances.first_sector
    if entry < distances.directory_size:
        prefetch(distances.directory + entry)


cdef inline void prefetch_distance(const Distances* distances, int32_t node) noexcept nogil:
    cdef int64_t first = first_value(distances, node >> SECTOR_BITS)
    if first >= 0:
        prefetch(<char*>distances.values + distances.width * (first + (node & (SECTOR_SIZE - 1))))


cdef inline void unsettle(Distances* distances, int32_t node) noexcept nogil:
    """For a node that is settled."""
    set_value(distances.values, distances.width,
              first_value(distances, node >> SECTOR_BITS) + (node & (SECTOR_SIZE - 1)), 0)


cdef inline int widen_directory(Distances* distances, int32_t first, int32_t end) except -1 nogil:
    """Make its range take in the sectors from `first` until `end`."""
    cdef size_t before = 0, old_size = distances.directory_size
    if old_size:
        end = max(end, distances.first_sector + <int32_t>old_size)
        first = min(first, distances.first_sector)
        before = distances.first_sector - first
    cdef size_t size = end - first
    cdef int32_t* directory = <int32_t*>resized(distances.directory, size * sizeof(int32_t))
    memmove(directory + before, directory, old_size * sizeof(int32_t))
    memset(directory, -1, before * sizeof(int32_t))
    memset(directory + before + old_size, -1, (size - before - old_size) * sizeof(int32_t))
    distances.directory, distances.first_sector, distances.directory_size = directory, first, size
    return 0


cdef inline void add_sector(Distances* distances, int32_t sector) noexcept nogil:
    """For one in the directory's range. `make_room` must follow before any value is read or set."""
    cdef int32_t* entry = distances.directory + (sector - distances.first_sector)
    if entry[0] < 0:
        entry[0] = <int32_t>distances.sector_count
        distances.sector_count += 1


cdef inline int make_room(Distances* distances, double grain) except -1 nogil:
    """For all sectors, and for the distances that the aims allow."""
    cdef double largest = longest_distance(distances) / grain + 1
    cdef size_t width = 2 if largest <= UINT16_MAX else 4 if largest <= UINT32_MAX else 8
    cdef size_t i, old_count = distances.value_count
    cdef size_t count = distances.sector_count * SECTOR_SIZE
    width = max(width, distances.width)
    if count > old_count or width > distances.width:
        distances.values = resized(distances.values, count * width)
    if width > distances.width:
        for i in reversed(range(old_count)):
            set_value(distances.values, width, i, value_at(distances.values, distances.width, i))
    memset(<char*>distances.values + old_count * width, 0, (count - old_count) * width)
    distances.width, distances.value_count, distances.grain = width, count, grain
    return 0


cdef inline size_t distances_bytes(const Distances* distances) noexcept nogil:
    return (distances.directory_size * sizeof(int32_t) + distances.value_count * distances.width
            + distances.frontier.capacity * sizeof(int32_t)
            + distances.aims.capacity * (sizeof(int32_t) + sizeof(double)))


cdef inline void forget_distances(Distances* distances) noexcept nogil:
    """Empty it, and free its memory."""
    free(distances.directory)
    free(distances.values)
    free(distances.frontier.items)
    release_arcs(&distances.aims)
    memset(distances, 0, sizeof(Distances))
