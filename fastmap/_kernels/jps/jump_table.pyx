"""Builds and owns the stored jumps. See jump_table.pxd."""

from libc.stdint cimport INT32_MAX, UINT32_MAX, int32_t, int64_t, uint32_t

from ..base.arrays cimport UINT8, UINT32, arrays_of, indices, uint8s, uint32s, zeros
from ..base.bitmap cimport number_of
from ..base.lists cimport Arcs, release_arcs
from ..base.runtime cimport ANY_LENGTH, poll
from ..grid.dirty_blocks cimport box_around
from ..grid.gridmap cimport GridMapC, bit_of, is_rough, surroundings
from ..grid.move_tables cimport ALL_OPEN, MovesC
from ..grid.neighbours cimport onward_moves
from .block_scan cimport scan_jumps
from .subgoal_graph cimport SubgoalsC, subgoal_cell


cdef class JumpTable:
    def __cinit__(self, Subgoals subgoals not None, Adjacency arcs not None, boxes):
        cdef const GridMapC* grid = subgoals.c.grid
        cdef int64_t node, size = subgoals.c.size
        if arcs.size != 8 * size:
            raise ValueError("the jumps do not fit the subgoals")
        indices(arcs.heads, arcs.arc_count, 0, size)
        self.subgoals, self.arcs, self.boxes = subgoals, arcs, boxes
        self._arrivals = zeros(size, UINT8)
        cdef uint8_t* arrivals = uint8s(self._arrivals, size)
        self.c = JumpTableC(arcs.c, <const Box*>uint8s(boxes, 8 * size * sizeof(Box)), arrivals)
        for node in range(size):
            arrivals[node] = arrivals_at(grid, bit_of(grid, subgoal_cell(&subgoals.c, node)))

    @property
    def nbytes(self):
        return self.arcs.nbytes + self.boxes.nbytes + self._arrivals.nbytes


def find_all_jumps(Subgoals subgoals not None, size_t max_arcs):
    """A `JumpTable`, or None if it would have more than `max_arcs` arcs."""
    cdef Arcs arcs = Arcs(NULL, NULL, 0, 0)
    cdef int64_t node, work = 0, size = subgoals.c.size, lists = 8 * size
    if lists >= INT32_MAX:
        return None
    offsets, boxes = zeros(lists + 1, UINT32), zeros(lists * sizeof(Box), UINT8)
    cdef uint32_t* first = uint32s(offsets, lists + 1)
    cdef Box* box = <Box*>uint8s(boxes, lists * sizeof(Box))
    max_arcs = min(max_arcs, <size_t>UINT32_MAX)
    try:
        with nogil:
            for node in range(size):
                add_lists(&subgoals.c, node, &arcs, first + 8 * node, box + 8 * node, &work)
                if arcs.size > max_arcs:
                    break
                poll(&work, 256)
        if arcs.size > max_arcs:
            return None
        return JumpTable(subgoals, Adjacency(offsets, *arrays_of(&arcs)),
                         boxes.reshape(lists, sizeof(Box)))
    finally:
        release_arcs(&arcs)


cdef int add_lists(const SubgoalsC* subgoals, int32_t node, Arcs* arcs, uint32_t* first,
                   Box* boxes, int64_t* work) except -1 nogil:
    """Add one subgoal's eight lists to `arcs`, and write where each ends and what it read."""
    cdef const GridMapC* grid = subgoals.grid
    cdef const int32_t* cell = subgoal_cell(subgoals, node)
    cdef int32_t bit = bit_of(grid, cell)
    cdef uint32_t arrivals = arrivals_at(grid, bit)
    cdef int32_t extents[4]  # left, right, up and down
    cdef size_t arc, begin = arcs.size
    cdef int move
    for move in range(8):
        if (arrivals >> move) & 1:
            extents[0] = extents[1] = extents[2] = extents[3] = 0
            poll(work, scan_jumps(grid, cell, onward_moves(grid, bit, move), ANY_LENGTH, extents,
                                  NULL, arcs))
            # A scan looks one cell aside, and a change makes its neighbours rough: two more cells.
            boxes[move] = box_around(grid, cell, extents[2] + 2, extents[3] + 2, extents[0] + 2,
                                     extents[1] + 2)
        first[move + 1] = arcs.size
    for arc in range(begin, arcs.size):
        arcs.heads[arc] = number_of(&subgoals.numbering, arcs.heads[arc])
    return 0


cdef uint32_t arrivals_at(const GridMapC* grid, int32_t bit) noexcept nogil:
    """The moves that can end at a subgoal: those that force a turn there, or leave a rough cell.

    A rough subgoal has no lists, since it is left a step at a time.
    """
    cdef const MovesC* moves = grid.moves
    cdef uint32_t arrivals = 0, around = surroundings(grid, bit)
    cdef int move, back
    if is_rough(grid, bit):
        return 0
    for move in range(moves.count):
        back = move ^ (moves.count // 2)
        if (moves.allowed[0][around] >> back) & 1 and (
                (moves.onward[move][around] & ~moves.onward[move][ALL_OPEN])
                or is_rough(grid, bit + grid.offsets[0][back])):
            arrivals |= 1 << move
    return arrivals
