# A record for each cell that a search meets, so that its memory follows the search and not the map.
#
# Cells are numbered from 0 as they are met, a *block* of eight bits at a time, which makes
# neighbours cheap to look up. The records are of whatever struct the search needs, which begins
# with the cell's cost: a double that is infinite until the cell is reached.

from libc.stdint cimport INT32_MAX, int32_t
from libc.stdlib cimport free

from ..base.node_map cimport NodeMap, forget_keys, number_key, release_node_map, reserve_keys
from ..base.runtime cimport NO_NODE, out_of_memory, resized, unlikely


cdef struct CellRecords:
    NodeMap blocks  # by bit // 8
    void* items  # by the cells' numbers
    size_t capacity  # in bytes
    size_t item_size
    size_t max_cells  # past which the search could not number its nodes
    size_t reserved_blocks
    int32_t last_key  # the block that was last looked up
    int32_t last_block  # and its number


cdef inline void begin_records(CellRecords* records, size_t item_size,
                               size_t nodes_per_cell) noexcept nogil:
    forget_keys(&records.blocks)
    records.item_size, records.max_cells = item_size, INT32_MAX // nodes_per_cell
    records.reserved_blocks, records.last_key = 0, NO_NODE


cdef inline void release_records(CellRecords* records) noexcept nogil:
    release_node_map(&records.blocks)
    free(records.items)


cdef inline size_t record_count(const CellRecords* records) noexcept nogil:
    return 8 * records.blocks.keys.size


cdef inline int32_t bit_of_record(const CellRecords* records, int32_t number) noexcept nogil:
    return 8 * records.blocks.keys.items[number >> 3] + (number & 7)


cdef inline double record_cost(const CellRecords* records, size_t number) noexcept nogil:
    return (<const double*>(<const char*>records.items + number * records.item_size))[0]


cdef inline int reserve_cells(CellRecords* records, size_t count) except -1 nogil:
    if unlikely(records.blocks.keys.size + count > records.reserved_blocks):
        grow_records(records, count + 32)
    return 0


cdef inline int grow_records(CellRecords* records, size_t blocks) except -1 nogil:
    cdef size_t cells = 8 * (records.blocks.keys.size + blocks)
    reserve_keys(&records.blocks, blocks)
    if cells > records.max_cells:
        out_of_memory()
    if cells * records.item_size > records.capacity:
        records.items = resized(records.items, 2 * cells * records.item_size)
        records.capacity = 2 * cells * records.item_size
    records.reserved_blocks = cells // 8
    return 0


cdef inline bint look_up_block(CellRecords* records, int32_t bit) noexcept nogil:
    """Make a cell's block the `last_block`. There must be room for one more cell.

    Returns whether the block is new, in which case the caller must fill in its eight records.
    """
    if (bit >> 3) == records.last_key:
        return False
    cdef size_t known = records.blocks.keys.size
    records.last_key, records.last_block = bit >> 3, number_key(&records.blocks, bit >> 3)
    return <size_t>records.last_block == known


cdef inline int32_t number_in_last_block(const CellRecords* records, int32_t bit) noexcept nogil:
    return 8 * records.last_block + (bit & 7)
