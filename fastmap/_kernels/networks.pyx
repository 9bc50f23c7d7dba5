"""Owners of the memory behind a graph and a grid. They check all that kernels rely on."""

import numpy as np

cimport numpy as cnp
from libc.stdint cimport INT32_MAX, UINT32_MAX, int32_t, int64_t, uint8_t, uint32_t

from .buffers cimport checked_data, doubles, indices, int32s, uint32s, words
from .arcs cimport AdjacencyC, number_components
from .lattice cimport LatticeC, Move, fill_ranks, list_arcs, list_points, step_cost
from .runtime cimport count_bits

cnp.import_array()


cdef tuple components_of(const AdjacencyC* arcs, int32_t size):
    components = np.empty(size, np.int32)
    cdef int32_t* out = int32s(components, size)
    cdef int32_t count
    with nogil:
        count = number_components(arcs, size, out)
    return components, count


cdef class Adjacency:
    """A graph as flat arrays: node v's arcs are first[v]:first[v + 1] of heads and weights."""

    def __cinit__(self, first, heads, weights):
        if not 1 <= len(first) <= INT32_MAX:
            raise ValueError("the number of nodes is out of range")
        self.size = len(first) - 1
        self.arcs.first = uint32s(first, self.size + 1)
        self.arcs.end = self.arcs.first + 1
        if first[0] != 0 or first[-1] != len(heads) or (first[1:] < first[:-1]).any():
            raise ValueError("the arcs' offsets are out of order")
        self.arcs.heads = indices(heads, len(heads), 0, self.size)
        self.arcs.weights = doubles(weights, len(heads))
        self.lightest = weights.min(initial=np.inf)
        if not self.lightest >= 0:
            raise ValueError("a weight is negative or NaN")
        self.first, self.heads, self.weights = first, heads, weights

    @property
    def nbytes(self):
        return self.first.nbytes + self.heads.nbytes + self.weights.nbytes

    @property
    def arc_count(self):
        return len(self.heads)

    def tails(self):
        return np.repeat(np.arange(self.size, dtype=np.int32), np.diff(self.first))

    def components(self):
        """Each node's component, ignoring direction, and how many there are."""
        return components_of(&self.arcs, self.size)


cdef class Lattice:
    """A grid as a bitmap, with an adjacency array that is made on first use.

    Nodes are the `numbered` cells, which include the open ones. `costs` has one item for each
    node, or is None if all cost `cheapest`.
    """

    def __cinit__(self, is_open, numbered, costs, double cheapest, movement):
        cdef LatticeC* lattice = &self.lattice
        cdef int axis
        self.shape = is_open.shape
        lattice.ndim = len(self.shape)
        if not 2 <= lattice.ndim <= 3 or numbered.shape != self.shape:
            raise ValueError("a grid has two or three axes")
        if max(is_open.size, sum(self.shape)) > INT32_MAX // 2:
            raise ValueError(f"no grid can have more than {INT32_MAX // 2:,} cells")
        # The walls after one line also stand before the next. Spare words allow wide reads.
        lattice.words, lattice.origin = 1, 64
        for axis in range(lattice.ndim - 1, -1, -1):
            lattice.shape[axis] = self.shape[axis]
            lattice.strides[axis] = lattice.words
            if axis == lattice.ndim - 1:
                lattice.words = 64 * (lattice.shape[axis] // 64 + 1)
            else:
                lattice.origin += lattice.strides[axis]
                lattice.words *= lattice.shape[axis] + 1
        lattice.words = (lattice.origin + lattice.words) // 64 + 2

        self._open = self.pack(is_open)
        self._numbered = self._open if numbered is is_open else self.pack(numbered) | self._open
        self._ranks = np.empty(lattice.words, np.int32)
        lattice.open = words(self._open, lattice.words)
        lattice.numbered = words(self._numbered, lattice.words)
        lattice.ranks = int32s(self._ranks, lattice.words)
        lattice.size = fill_ranks(lattice.numbered, lattice.words, <int32_t*>lattice.ranks)
        self.costs = costs
        lattice.costs = NULL if costs is None else doubles(costs, lattice.size)
        lattice.cheapest = cheapest
        set_movement(self, movement)

    cdef object pack(self, mask):
        bitmap = np.zeros(self.lattice.words, np.uint64)
        bits = np.packbits(mask, axis=-1, bitorder="little")
        steps = [self.lattice.strides[axis] // 8 for axis in range(self.lattice.ndim - 1)]
        if bits.size:
            np.ndarray(bits.shape, np.uint8, bitmap, self.lattice.origin // 8,
                       (*steps, 1))[...] = bits
        return bitmap

    def open_mask(self):
        """The open cells, as a new boolean array."""
        if 0 in self.shape:
            return np.zeros(self.shape, bool)
        steps = [self.lattice.strides[axis] // 8 for axis in range(self.lattice.ndim - 1)]
        bits = np.ndarray((*self.shape[:-1], steps[-1]), np.uint8, self._open,
                          self.lattice.origin // 8, (*steps, 1))
        return np.unpackbits(bits, axis=-1, count=self.shape[-1], bitorder="little").view(bool)

    @property
    def size(self):
        return self.lattice.size

    @property
    def cheapest(self):
        return self.lattice.cheapest

    @property
    def nbytes(self):
        self.connect()
        arrays = (self._open, self._numbered, self._ranks, self.costs, self._points, self._first,
                  self._heads, self._arc_moves)
        return sum({id(array): array.nbytes for array in arrays if array is not None}.values())

    @property
    def points(self):
        """Each node's array index."""
        if self._points is None:
            points = np.empty((self.lattice.size, self.lattice.ndim), np.int32)
            list_points(&self.lattice, self.lattice.numbered, int32s(points, points.size))
            points.flags.writeable = False
            if self._points is None:
                self._points, self.lattice.points = points, int32s(points, points.size)
        return self._points

    cdef int connect(self) except -1:
        if self._first is not None:
            return 0
        cdef int64_t count = <int64_t>len(self.points) * self.moves.count
        if count > UINT32_MAX:
            raise ValueError(f"no grid can have more than {UINT32_MAX:,} arcs")
        first = np.empty(self.lattice.size + 1, np.uint32)
        heads, arc_moves = np.empty(count, np.int32), np.empty(count, np.uint8)
        cdef LatticeC draft = self.lattice
        draft.first, draft.heads = uint32s(first, len(first)), int32s(heads, count)
        draft.arc_moves = <uint8_t*>checked_data(arc_moves, cnp.NPY_UINT8, count)
        with nogil:
            count = list_arcs(&draft)
        heads.resize(count, refcheck=False)
        arc_moves.resize(count, refcheck=False)
        if self._first is None:  # another thread may have finished first
            self.lattice.first, self.lattice.heads = draft.first, int32s(heads, count)
            self.lattice.arc_moves = <uint8_t*>checked_data(arc_moves, cnp.NPY_UINT8, count)
            self._first, self._heads, self._arc_moves = first, heads, arc_moves
        return 0

    @property
    def arc_count(self):
        self.connect()
        return len(self._heads)

    def components(self):
        """Each node's component, and how many there are."""
        self.connect()
        cdef AdjacencyC arcs = AdjacencyC(self.lattice.first, self.lattice.first + 1, self.lattice.heads, NULL)
        return components_of(&arcs, self.lattice.size)

    def adjacency(self, bint lighter_way=False):
        """The arcs with a new array of weights: their own, or the lighter of their two ways."""
        weights = np.empty(self.arc_count)
        cdef double* out = doubles(weights, len(weights))
        cdef const LatticeC* lattice = &self.lattice
        cdef const Move* move
        cdef int32_t node
        cdef uint32_t arc
        with nogil:
            for node in range(lattice.size):
                for arc in range(lattice.first[node], lattice.first[node + 1]):
                    move = &lattice.moves.table[0][lattice.arc_moves[arc]]
                    out[arc] = step_cost(lattice, move, node, lattice.heads[arc])
                    if lighter_way and lattice.tail_share != lattice.head_share:
                        out[arc] = min(out[arc], step_cost(lattice, move, lattice.heads[arc], node))
        return Adjacency(self._first, self._heads, weights)


cdef int set_movement(Lattice cells, movement) except -1:
    cdef LatticeC* lattice = &cells.lattice
    cdef Move* move
    cdef int parity, index, axis, code
    if movement.ndim != lattice.ndim:
        raise ValueError("the moves do not fit the grid")
    lattice.head_share = 1 if movement.step_cost == "enter" else 0.5
    lattice.tail_share = 1 - lattice.head_share
    lattice.hex_axis, lattice.hex_shift = movement.hex_axis, movement.hex_shift
    lattice.moves = &cells.moves
    for parity, steps in enumerate(movement.moves):
        cells.moves.count = len(steps)
        for index, step in enumerate(steps):
            move = &cells.moves.table[parity][index]
            delta, move.all_of, move.any_of, move.length = step
            code = 0
            for axis in range(lattice.ndim):
                move.delta[axis] = delta[axis]
                move.offset += move.delta[axis] * lattice.strides[axis]
                code = 3 * code + 1 + move.delta[axis]
            move.flips = lattice.hex_axis >= 0 and move.delta[lattice.hex_axis] != 0
            cells.moves.uniform_costs[index] = move.length * lattice.cheapest
            cells.moves.by_delta[parity][code] = index
            move.is_simple = not move.flips and count_bits(move.all_of | move.any_of) == 2
            if lattice.ndim == 2 and count_bits(move.all_of) == 4:
                move.is_simple = True
                move.sides[0], move.sides[1] = move.delta[1], move.offset - move.delta[1]
    return 0
