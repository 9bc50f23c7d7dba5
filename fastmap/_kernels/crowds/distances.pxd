# What is known of the distances to one goal. backward_search.pxd adds to it as it is asked.
#
# Three things hold between searches:
#
# - A *settled* node's distance is exact.
# - Every shortest path from a settled node passes settled nodes alone. So an agent that keeps to
#   one needs no more searching.
# - The `frontier` has every other node with a step to a settled one.
#
# Only the patches of the step graph that have settled nodes take memory. One that is all zeros is
# empty and ready for use.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memset

from ..base.lists cimport Ints, append
from ..base.node_map cimport (
    NodeMap, find_key, node_map_bytes, number_key, release_node_map, reserve_keys,
)
from ..base.runtime cimport NO_NODE, resized
from .step_graph cimport PATCH_BITS, PATCH_SIZE


cdef struct Distances:
    NodeMap patches
    void* values  # for each node of those patches: its distance plus 1, or 0 if it is not settled
    bint is_wide  # see rounding.pxd
    size_t stored_patches  # how many of them `values` has room for
    Ints frontier


cdef inline size_t patch_bytes(const Distances* distances) noexcept nogil:
    return PATCH_SIZE * (sizeof(int64_t) if distances.is_wide else sizeof(uint32_t))


cdef inline int64_t value_at(const Distances* distances, size_t index) noexcept nogil:
    if distances.is_wide:
        return (<const int64_t*>distances.values)[index]
    return (<const uint32_t*>distances.values)[index]


cdef inline void set_value(Distances* distances, size_t index, int64_t value) noexcept nogil:
    if distances.is_wide:
        (<int64_t*>distances.values)[index] = value
    else:
        (<uint32_t*>distances.values)[index] = <uint32_t>value


cdef inline double settled_distance(const Distances* distances, int32_t node) noexcept nogil:
    """Infinity if the node is not settled."""
    cdef int32_t number = find_key(&distances.patches, node >> PATCH_BITS)
    if number == NO_NODE:
        return INFINITY
    cdef int64_t value = value_at(distances, <size_t>number * PATCH_SIZE + node % PATCH_SIZE)
    return value - 1 if value else INFINITY


cdef inline bint is_settled(const Distances* distances, int32_t node) noexcept nogil:
    return settled_distance(distances, node) != INFINITY


cdef inline int add_patch(Distances* distances, int32_t patch) except -1 nogil:
    """Add it if it is new. `make_room` must follow before any distance is read or set."""
    reserve_keys(&distances.patches, 1)
    return number_key(&distances.patches, patch)


cdef inline int make_room(Distances* distances) except -1 nogil:
    cdef size_t count = distances.patches.keys.size, size = patch_bytes(distances)
    if count > distances.stored_patches:
        distances.values = resized(distances.values, count * size)
        memset(<char*>distances.values + distances.stored_patches * size, 0,
               (count - distances.stored_patches) * size)
        distances.stored_patches = count
    return 0


cdef inline void settle(Distances* distances, int32_t patch_number, int32_t node,
                        double distance) noexcept nogil:
    """`patch_number` is what `add_patch` returned for the node's patch."""
    set_value(distances, <size_t>patch_number * PATCH_SIZE + node % PATCH_SIZE,
              <int64_t>distance + 1)


cdef inline int unsettle_from(Distances* distances, double limit) except -1 nogil:
    """Forget the distances that are `limit` or more."""
    cdef size_t i
    for i in range(distances.stored_patches * PATCH_SIZE):
        if value_at(distances, i) > limit:
            set_value(distances, i, 0)
            append(&distances.frontier,
                   distances.patches.keys.items[i >> PATCH_BITS] * PATCH_SIZE + i % PATCH_SIZE)
    return 0


cdef inline size_t distances_bytes(const Distances* distances) noexcept nogil:
    return (node_map_bytes(&distances.patches) + distances.stored_patches * patch_bytes(distances)
            + distances.frontier.capacity * sizeof(int32_t))


cdef inline void forget_distances(Distances* distances) noexcept nogil:
    """Empty it, and free its memory."""
    release_node_map(&distances.patches)
    free(distances.values)
    free(distances.frontier.items)
    memset(distances, 0, sizeof(Distances))
