"""The boundary for the smaller graphs: subgoal graphs and contraction hierarchies."""

import numpy as np

cimport numpy as cnp
from libc.math cimport M_SQRT2
from libc.stdint cimport INT32_MAX, UINT32_MAX, UINT64_MAX, int32_t, int64_t, uint32_t
from libc.stdlib cimport calloc, free

from .buffers cimport doubles, indices, int32s, uint32s, words
from .astar cimport release
from .contraction cimport (
    Contraction, Lists, contract_some, copy_graph, degree, enqueue_all, release_lists,
)
from .heap cimport clear
from .hierarchy cimport CORE, HierarchyC, Step, split_steps
from .lattice cimport LatticeC, cell_at, fill_ranks, list_points, node_at
from .order cimport make_order
from .runtime cimport NO_NODE, poll
from .subgoals cimport (
    Scanner, SubgoalsC, mark_corners, scan, scan_capacity, transpose_stops,
)
from .networks cimport Adjacency, Lattice

cnp.import_array()

CORE_LEVEL = CORE


cdef class Subgoals:
    """The subgoals of a uniform 2-D grid, and the bitmaps that scans for them read."""

    def __cinit__(self, Lattice cells not None):
        cdef SubgoalsC* subgoals = &self.subgoals
        cdef const LatticeC* lattice = &cells.lattice
        if lattice.ndim != 2 or lattice.hex_axis >= 0 or lattice.costs != NULL:
            raise ValueError("subgoals need a uniform square grid")
        self.cells = cells
        subgoals.lattice = lattice
        subgoals.diagonal_extra = lattice.cheapest * (
            M_SQRT2 - 1 if lattice.moves.count == 8 else 1)
        subgoals.column_stride = 64 * (lattice.shape[0] // 64 + 1)
        corners, ranks = np.zeros(lattice.words, np.uint64), np.empty(lattice.words, np.int32)
        by_row = np.empty(lattice.words, np.uint64)
        by_column = np.full((lattice.shape[1] + 2) * (subgoals.column_stride // 64) + 3,
                            UINT64_MAX, np.uint64)
        subgoals.corners = words(corners, lattice.words)
        subgoals.ranks = int32s(ranks, lattice.words)
        subgoals.row_stops = words(by_row, lattice.words)
        subgoals.column_stops = words(by_column, len(by_column))
        mark_corners(subgoals)
        transpose_stops(subgoals)
        subgoals.size = fill_ranks(subgoals.corners, lattice.words, subgoals.ranks)
        self.points = np.empty((subgoals.size, 2), np.int32)
        subgoals.points = int32s(self.points, self.points.size)
        list_points(lattice, subgoals.corners, subgoals.points)
        self._arrays = (corners, ranks, by_row, by_column, self.points)

    @property
    def nbytes(self):
        return sum([array.nbytes for array in self._arrays])

    def nodes(self):
        """Each subgoal's node in the grid."""
        nodes = np.empty(self.subgoals.size, np.int32)
        cdef int32_t* out = int32s(nodes, self.subgoals.size)
        cdef const LatticeC* lattice = self.subgoals.lattice
        cdef int64_t i
        for i in range(self.subgoals.size):
            out[i] = node_at(lattice, cell_at(lattice, self.subgoals.points + 2 * i))
        return nodes

    def join(self, int64_t most_arcs):
        """The subgoal graph, or None if it has more than `most_arcs` arcs."""
        cdef Scanner scanner = Scanner(&self.subgoals, INT32_MAX - 64, False, NULL, NULL, 0)
        cdef int64_t size = self.subgoals.size, node = 0, used = 0, work = 0, room = 0
        cdef int64_t spare = scan_capacity(self.subgoals.lattice)
        first = np.zeros(size + 1, np.uint32)
        heads, weights = np.empty(0, np.int32), np.empty(0)
        cdef uint32_t* offsets = uint32s(first, size + 1)
        while node < size:
            room = max(2 * room, 8 * size)
            heads.resize(room + spare, refcheck=False)
            weights.resize(room + spare, refcheck=False)
            scanner.heads = int32s(heads, room + spare) + used
            scanner.weights = doubles(weights, room + spare) + used
            with nogil:
                while node < size and used <= room:
                    scan(&scanner, self.subgoals.points + 2 * node)
                    scanner.heads += scanner.count
                    scanner.weights += scanner.count
                    used += scanner.count
                    node += 1
                    offsets[node] = <uint32_t>used
                    poll(&work, 64 + scanner.count)
            if used > min(most_arcs, <int64_t>UINT32_MAX):
                return None
        heads.resize(used, refcheck=False)
        weights.resize(used, refcheck=False)
        return Adjacency(first, heads, weights)


cdef class Hierarchy:
    """A contraction hierarchy's arrays, checked so that unpacking any shortcut comes to an end."""

    def __cinit__(self, Adjacency up not None, up_via, Adjacency down not None, down_via, levels):
        if up.size != down.size:
            raise ValueError("the halves of a hierarchy differ in size")
        count = up.arc_count + down.arc_count
        if count > INT32_MAX:
            raise ValueError(f"no hierarchy can have more than {INT32_MAX:,} arcs")
        indices(up_via, up.arc_count, NO_NODE, up.size)
        indices(down_via, down.arc_count, NO_NODE, up.size)
        self.up, self.down, self.levels = up, down, levels
        self._steps = np.zeros((count, 3), np.int32)
        self._steps[:, 0] = np.concatenate([up_via, down_via])
        self.hierarchy = HierarchyC(up.arcs, down.arcs, up.arc_count,
                                   <Step*>int32s(self._steps, 3 * count), int32s(levels, up.size))
        if not split_shortcuts(&self.hierarchy, levels, count):
            raise ValueError("a shortcut does not match the arcs below it")

    @property
    def up_via(self):
        return self._steps[:self.up.arc_count, 0].copy()

    @property
    def down_via(self):
        return self._steps[self.up.arc_count:, 0].copy()

    @property
    def nbytes(self):
        return self.up.nbytes + self.down.nbytes + self._steps.nbytes + self.levels.nbytes


cdef bint split_shortcuts(HierarchyC* hierarchy, levels, Py_ssize_t steps) except -1:
    """Whether every shortcut stands for two steps below it, and unpacks to a sane length."""
    order, lengths = np.argsort(levels, kind="stable").astype(np.int32), np.zeros(steps)
    cdef Py_ssize_t i, size = len(levels)
    cdef const int32_t* nodes = int32s(order, size)
    cdef double* out = doubles(lengths, steps)
    for i in range(size):
        if not (split_steps(hierarchy, nodes[i], True, out)
                and split_steps(hierarchy, nodes[i], False, out)):
            return False
    # A shortcut may pass a node twice, but only a forged one goes round and round.
    return lengths.max(initial=0) <= 16 * size + 1024


cdef tuple export(const Lists* lists, int32_t size):
    """The lists as arrays of tails, heads, weights and skipped nodes."""
    cdef int64_t count = 0, done = 0
    cdef int32_t node
    cdef uint32_t arc
    for node in range(size):
        count += degree(lists, node)
    ends, weights = np.empty((3, count), np.int32), np.empty(count)
    cdef int32_t* ints = int32s(ends, 3 * count)
    cdef double* reals = doubles(weights, count)
    for node in range(size):
        for arc in range(lists.arcs.first[node], lists.arcs.end[node]):
            ints[done], ints[count + done] = node, lists.arcs.heads[arc]
            reals[done], ints[2 * count + done] = lists.arcs.weights[arc], lists.origins[arc].via
            done += 1
    return ends[0], ends[1], weights, ends[2]


def contract(Adjacency graph not None, Adjacency reverse not None, levels, report):
    """Contract the nodes whose level is not CORE_LEVEL, and set their levels.

    Returns the arcs leaving and the arcs entering each node when it was removed. An undirected
    graph is its own `reverse`. `report` is called with the number of nodes newly dealt with.
    """
    if reverse.size != graph.size:
        raise ValueError("the reverse graph differs in size")
    cdef int32_t* level_of = int32s(levels, graph.size)
    cdef double lightest = graph.weights.min(initial=1, where=graph.weights > 0)
    cdef int32_t settled = 1
    cdef Contraction* state = <Contraction*>calloc(1, sizeof(Contraction))
    if state == NULL:
        raise MemoryError
    try:
        state.size, state.levels = graph.size, level_of
        state.witness.order, state.witness.weight = make_order(0, False, lightest), 1
        clear(&state.queue)
        state.leaving = state.entering = &state.lists[0]
        copy_graph(state.leaving, &graph.arcs, graph.size)
        if reverse is not graph:
            state.entering = &state.lists[1]
            copy_graph(state.entering, &reverse.arcs, graph.size)
        with nogil:
            enqueue_all(state)
        while settled:
            with nogil:
                settled = contract_some(state, 4096)
            report(settled)
        return export(state.leaving, graph.size), export(state.entering, graph.size)
    finally:
        release_lists(&state.lists[0])
        release_lists(&state.lists[1])
        release(&state.witness)
        free(state.queue.tree)
        free(state)
