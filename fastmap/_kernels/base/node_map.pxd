# Numbers from 0 for the few nodes of a large space that one query meets: a hash table with linear
# probing. One that is all zeros is empty and ready for use.

from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.stdlib cimport free

from .lists cimport Ints, reserve_ints
from .runtime cimport NO_NODE, unlikely, zeroed


cdef struct NodeMap:
    Ints keys  # in order of number
    int32_t* slots  # a number plus one, or 0 for an empty slot
    size_t slot_count  # a power of two, or 0


cdef inline size_t hash_below(int32_t key, size_t count) noexcept nogil:
    """Spread keys evenly over 0 to `count` - 1, by Fibonacci hashing."""
    return (<uint32_t>(<uint32_t>key * 0x9E3779B1U) * <uint64_t>count) >> 32


cdef inline int32_t find_key(const NodeMap* nodes, int32_t key) noexcept nogil:
    """A key's number, or NO_NODE if it has none."""
    if nodes.slot_count == 0:
        return NO_NODE
    cdef size_t slot = hash_below(key, nodes.slot_count)
    while nodes.slots[slot] and nodes.keys.items[nodes.slots[slot] - 1] != key:
        slot = (slot + 1) & (nodes.slot_count - 1)
    return nodes.slots[slot] - 1


cdef inline int32_t number_key(NodeMap* nodes, int32_t key) noexcept nogil:
    """A key's number. If it is new it gets the next one, for which there must be room."""
    cdef size_t slot = hash_below(key, nodes.slot_count)
    while nodes.slots[slot]:
        if nodes.keys.items[nodes.slots[slot] - 1] == key:
            return nodes.slots[slot] - 1
        slot = (slot + 1) & (nodes.slot_count - 1)
    nodes.keys.items[nodes.keys.size] = key
    nodes.keys.size += 1
    nodes.slots[slot] = <int32_t>nodes.keys.size
    return nodes.slots[slot] - 1


cdef inline int reserve_keys(NodeMap* nodes, size_t count) except -1 nogil:
    if unlikely(4 * (nodes.keys.size + count) > nodes.slot_count):
        rehash(nodes, count)
    return 0


cdef inline int rehash(NodeMap* nodes, size_t count) except -1 nogil:
    cdef size_t i, slot_count = 256, known = nodes.keys.size
    while slot_count < 8 * (known + count):
        slot_count *= 2
    reserve_ints(&nodes.keys, slot_count // 4 - known)
    cdef int32_t* slots = <int32_t*>zeroed(slot_count, sizeof(int32_t))
    free(nodes.slots)
    nodes.slots, nodes.slot_count, nodes.keys.size = slots, slot_count, 0
    for i in range(known):
        number_key(nodes, nodes.keys.items[i])
    return 0


cdef inline void forget_keys(NodeMap* nodes) noexcept nogil:
    """Empty it, in time that depends on the keys and not on the number of slots."""
    cdef size_t i, slot
    for i in range(nodes.keys.size):
        slot = hash_below(nodes.keys.items[i], nodes.slot_count)
        while nodes.slots[slot]:
            nodes.slots[slot] = 0
            slot = (slot + 1) & (nodes.slot_count - 1)
    nodes.keys.size = 0


cdef inline size_t node_map_bytes(const NodeMap* nodes) noexcept nogil:
    return (nodes.keys.capacity + nodes.slot_count) * sizeof(int32_t)


cdef inline void release_node_map(NodeMap* nodes) noexcept nogil:
    free(nodes.keys.items)
    free(nodes.slots)
