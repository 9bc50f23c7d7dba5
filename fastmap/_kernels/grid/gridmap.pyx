"""The owner of a grid's memory. It checks all that kernels rely on."""

import numpy as np

from libc.stdint cimport INT32_MAX, UINT32_MAX

from ..base.arrays cimport (
    FLOAT64, INT32, INT64, POINTER, UINT32, UINT64, View, checked_data, converted, doubles, empty,
    frozen, int32_rows, int32s, uint32s, uint64s, view_of, zeros,
)
from ..base.bitmap cimport fill_ranks, number_of
from ..base.lists cimport Arcs
from ..base.runtime cimport NO_NODE, lowest_bit
from ..graph.adjacency cimport Adjacency
from ..search.network cimport Sources, Tree
from .grid_arcs cimport count_arcs, write_arcs
from .grid_trees cimport dijkstra, straightest_step_down, unite_neighbours
from .read_costs cimport INVALID, VARIED, read_array, readable
from .scan_bitmaps cimport has_few_rough_cells, mark_rough, transpose


cdef extern from "Python.h":
    long PyLong_AsLongAndOverflow(object number, int* overflow)


cdef enum:
    ROUGH_FOR_JUMPS = 18  # percent of the cells at most; with more, A* cell by cell is as quick


class InvalidCost(ValueError):
    """Some cost is negative or NaN."""


cdef class GridMap(Network):
    """A grid's walls and costs, from an array in which 0 and inf are walls.

    The open cells of a boolean array cost `open_cost`.
    """

    def __cinit__(self, values, Moves moves not None, double open_cost=1):
        cdef View array
        self.moves, self.place_width = moves, moves.c.ndim
        if values is None:  # an edit fills it in
            return
        view_of(values, &array)
        if array.ndim != moves.c.ndim:
            raise ValueError("the moves do not fit the grid")
        self.shape, self._size = values.shape, -1
        set_shape(&self.c, &moves.c, array.shape)
        self.node_count = bit_count(&self.c)
        self._open = zeros(self.c.bitmaps[BY_ROW].words, UINT64)
        self.c.bitmaps[BY_ROW].open = uint64s(self._open, self.c.bitmaps[BY_ROW].words)
        take_costs(self, readable(values, &array), &array, open_cost)

    # What any network does

    cdef const int32_t* checked(self, cells) except NULL:
        cdef Py_ssize_t i, count = len(cells)
        cdef const int32_t* items = int32s(cells, count * self.c.ndim)
        for i in range(count):
            if not is_inside(&self.c, items + i * self.c.ndim):
                raise ValueError("a cell is out of range")
        return items

    cdef int grow_tree(self, const Sources* sources, bint backwards, Tree tree) except -1:
        cdef GridMapC grid = self.c
        cdef size_t i
        for i in range(sources.count):
            if not is_open(&grid, sources.nodes[i]):
                raise ValueError("a source is a wall")
        if backwards:
            reverse_steps(&grid)
        with nogil:
            dijkstra(&grid, lightest_step(&grid), sources, tree)
        return 0

    cdef int32_t step_down(self, Tree tree, int32_t node, Arcs* memory) except -2:
        return straightest_step_down(&self.c, tree, node, memory)

    cdef int unite_arcs(self, Network numbered, int32_t* parents) except -1:
        cdef Numbering numbering = self.numbered_as(<GridMap?>numbered)
        with nogil:
            unite_neighbours(&self.c, &numbering, parents)
        return 0

    def set_body(self, lengths, GridMap ground):
        """Tell a grid map that no search has seen yet that its cells are a large agent's anchors.

        `ground` is the grid map that the agent walks on if its footprint counts, or else None.
        """
        cdef int axis
        if len(lengths) != self.c.ndim or not all([
                1 <= length <= room + 1 for length, room in zip(lengths, self.shape)]):
            raise ValueError("the body does not fit the grid")
        if ground is not None and (ground.shape != self.shape or ground.ground is not None):
            raise ValueError("the ground does not fit the grid")
        for axis in range(self.c.ndim):
            self.c.body[axis] = lengths[axis]
        self.ground, self.c.ground = ground, NULL
        if ground is not None:
            self.c.ground = &ground.c

    # Bitmaps for scans

    cpdef int prepare_scans(self) except -1:
        """Add the bitmaps that scans read."""
        cdef Bitmaps* bitmaps = self.c.bitmaps
        if self._scan_bitmaps is not None:
            return 0
        if not self.moves.c.square:
            raise ValueError("scans need a square 2-D grid")
        lay_out(&bitmaps[BY_COLUMN], self.c.shape[1], whole_bytes(self.c.shape[0] + 1), 1)
        open_columns, rough_rows, rough_columns = self.transposed(bitmaps[BY_ROW].open), None, None
        if self.c.pages != NULL or self.c.passages != NULL:
            rough_rows = zeros(bitmaps[BY_ROW].words, UINT64)
            mark_rough(&self.c, uint64s(rough_rows, bitmaps[BY_ROW].words))
            rough_columns = self.transposed(uint64s(rough_rows, bitmaps[BY_ROW].words))
        if self._scan_bitmaps is None:  # allocating may have let another thread finish first
            self.set_scan_bitmaps(open_columns, rough_rows, rough_columns)
        return 0

    cdef int set_scan_bitmaps(self, open_columns, rough_rows, rough_columns) except -1:
        cdef Bitmaps* bitmaps = self.c.bitmaps
        if rough_rows is not None:
            bitmaps[BY_COLUMN].rough = uint64s(rough_columns, bitmaps[BY_COLUMN].words)
            bitmaps[BY_ROW].rough = uint64s(rough_rows, bitmaps[BY_ROW].words)
        bitmaps[BY_COLUMN].open = uint64s(open_columns, bitmaps[BY_COLUMN].words)
        self._scan_bitmaps = (open_columns, rough_rows, rough_columns)
        return 0

    cdef object transposed(self, const uint64_t* bitmap):
        """A bitmap that is laid out by row, as a new one by column."""
        result = zeros(self.c.bitmaps[BY_COLUMN].words, UINT64)
        transpose(&self.c, bitmap, uint64s(result, self.c.bitmaps[BY_COLUMN].words))
        return result

    def jumps_pay(self, int max_rough=ROUGH_FOR_JUMPS):
        """Whether it is square and 2-D, and a sample shows at most this percentage as rough."""
        return self.moves.c.square and has_few_rough_cells(&self.c, max_rough)

    # Cells, bits and numbers

    cdef Numbering numbering(self) except *:
        """The numbers of the open cells."""
        cdef const Bitmaps* rows = &self.c.bitmaps[BY_ROW]
        if self._ranks is None:
            ranks = zeros(rows.words, INT32)
            self._size = fill_ranks(rows.open, rows.words, int32s(ranks, rows.words))
            if self._ranks is None:
                self._ranks = ranks
        return Numbering(rows.open, int32s(self._ranks, rows.words))

    cdef Numbering numbered_as(self, GridMap other) except *:
        """The numbers of another grid's open cells, which include this one's."""
        if other is not self and (other.shape != self.shape or (self._open & ~other._open).any()):
            raise ValueError("the numbering lacks some of the grid's cells")
        return other.numbering()

    cdef object cells_of(self, const uint64_t* bitmap, int64_t count):
        """The `count` cells that are set in a bitmap, in row-major order."""
        cells = int32_rows(count, self.c.ndim)
        cdef int32_t* out = int32s(cells, count * self.c.ndim)
        cdef int64_t word
        cdef uint64_t bits
        for word in range(self.c.bitmaps[BY_ROW].words):
            bits = bitmap[word]
            while bits:
                cell_of(&self.c, 64 * word + lowest_bit(bits), out)
                out += self.c.ndim
                bits &= bits - 1
        return frozen(cells)

    cdef bint read_cell(self, cell, int32_t* out) noexcept:
        """Convert a tuple of Python integers that lies inside. Returns whether it is one."""
        cdef int axis, overflow
        cdef long index
        if type(cell) is not tuple or len(<tuple>cell) != self.c.ndim:
            return False
        for axis in range(self.c.ndim):
            if type((<tuple>cell)[axis]) is not int:
                return False
            index = PyLong_AsLongAndOverflow((<tuple>cell)[axis], &overflow)  # -1 on overflow
            if not 0 <= index < self.c.shape[axis]:
                return False
            out[axis] = index
        return True

    def read_cells(self, cells):
        """A checked copy of an integer array of cells or a collection of tuples, or else None.

        Python converts all other forms, and explains what is wrong.
        """
        if type(cells) is np.ndarray:
            return read_cell_array(&self.c, cells)
        if type(cells) not in (list, set, frozenset, tuple):
            return None
        cdef tuple listed = tuple(cells)
        cdef Py_ssize_t i, count = len(listed)
        result = int32_rows(count, self.c.ndim)
        cdef int32_t* out = int32s(result, count * self.c.ndim)
        for i in range(count):
            if not self.read_cell(listed[i], out + i * self.c.ndim):
                return None
        return result

    def nodes_at(self, cells, bint walls_too=False):
        """Each cell's bit. For a wall it is -1, unless `walls_too`."""
        cdef const int32_t* items = self.checked(cells)
        cdef Py_ssize_t i, count = len(cells)
        nodes = empty(count, INT32)
        cdef int32_t* out = int32s(nodes, count)
        for i in range(count):
            out[i] = bit_of(&self.c, items + i * self.c.ndim)
            if not (walls_too or is_open(&self.c, out[i])):
                out[i] = NO_NODE
        return nodes

    def numbers(self, cells):
        """Each cell's position among the open ones, or -1 for a wall."""
        nodes = self.nodes_at(cells)
        cdef Numbering numbering = self.numbering()
        cdef int32_t* out = int32s(nodes, len(nodes))
        cdef Py_ssize_t i
        for i in range(len(nodes)):
            if out[i] != NO_NODE:
                out[i] = number_of(&numbering, out[i])
        return nodes

    def places_at(self, nodes):
        """The cells of some bits."""
        cdef Py_ssize_t i, count = len(nodes)
        cells = int32_rows(count, self.c.ndim)
        cdef const int32_t* bits = int32s(nodes, count)
        cdef int32_t* out = int32s(cells, count * self.c.ndim)
        for i in range(count):
            cell_of(&self.c, bits[i], out + i * self.c.ndim)
        return cells

    def shaped(self, by_node):
        """A view, in the grid's shape, of an array that has an item for each bit."""
        strides = [self.c.strides[axis] * by_node.itemsize for axis in range(self.c.ndim)]
        offset = self.c.bitmaps[BY_ROW].origin * by_node.itemsize
        return np.ndarray(self.shape, by_node.dtype, by_node, offset, strides)

    # What Python reads of it

    @property
    def size(self):
        """The number of open cells."""
        if self._size < 0:
            self.numbering()
        return self._size

    @property
    def cells(self):
        """The open cells."""
        if self._cells is None:
            self._cells = self.cells_of(self.c.bitmaps[BY_ROW].open, self.size)
        return self._cells

    @property
    def cheapest(self):
        return self.c.cheapest

    def raise_cheapest(self, double floor):
        """Tell a grid map that no search has seen yet that none of its cells costs less."""
        if self.c.pages != NULL:
            self.c.cheapest = max(self.c.cheapest, floor)

    @property
    def uniform(self):
        return self.c.pages == NULL

    @property
    def has_own_pages(self):
        """Whether an edit has changed any cost, other than to or from a wall."""
        return bool(self._own_pages)

    @property
    def nbytes(self):
        arrays = (self._open, self._costs, self._pages, self._ranks, self._cells, self._passages,
                  *(self._scan_bitmaps or ()), *(self._own_pages or {}).values())
        return sum([array.nbytes for array in arrays if array is not None])

    def are_irregular(self, cells):
        """Whether each of some cells has a fence, a ledge, a portal or a wrapped border."""
        cdef const int32_t* items = self.checked(cells)
        cdef Py_ssize_t i
        return np.array([is_irregular(&self.c, bit_of(&self.c, items + i * self.c.ndim))
                         for i in range(len(cells))], bool)

    def open_mask(self):
        """The open cells, as a new boolean array."""
        bits = np.unpackbits(self._open.view(np.uint8), bitorder="little")
        return self.shaped(bits.view(bool)).copy()

    def costs(self):
        """Each cell's cost, with inf at the walls, as a new array."""
        costs = np.empty(self.shape)
        cdef double* out = doubles(costs, costs.size)
        cdef int64_t line, start, bit
        for line in range(line_count(&self.c)):
            start = line_start(&self.c, line)
            for bit in range(start, start + self.c.shape[self.c.ndim - 1]):
                out[0] = cost_or_infinity(&self.c, bit)
                out += 1
        return costs

    @property
    def arc_count(self):
        """The number of steps. Passages can make some of them parallel."""
        with nogil:
            count = count_arcs(&self.c)
        return count

    def adjacency(self, GridMap numbered not None, bint lighter_way=False):
        """The steps, at their own weights or, with no passages, the lighter of their two ways.

        Nodes are the open cells of `numbered`, which has all of this grid's.
        """
        cdef Numbering numbering = self.numbered_as(numbered)
        cdef int64_t size = numbered.size, total = self.arc_count
        if total > UINT32_MAX:
            raise ValueError(f"no grid can have more than {UINT32_MAX:,} arcs")
        offsets = zeros(size + 1, UINT32)
        heads, weights = empty(total, INT32), empty(total, FLOAT64)
        cdef uint32_t* first = uint32s(offsets, size + 1)
        cdef Arcs arcs = Arcs(int32s(heads, total), doubles(weights, total), total, 0)
        with nogil:
            write_arcs(&self.c, &numbering, lighter_way, first, arcs)
        return Adjacency(offsets, heads, weights)


cdef inline int64_t whole_bytes(int64_t bits) noexcept:
    return (bits + 7) // 8 * 8


cdef int lay_out(Bitmaps* bitmaps, int64_t lines, int64_t stride, int64_t inner_stride) except -1:
    """The wall after one line also stands before the next. Spare words allow wide reads."""
    cdef int64_t margin = 128 + 2 * (stride + whole_bytes(inner_stride))
    bitmaps.words = ((2 * margin + lines * stride) // PAGE_CELLS + 1) * (PAGE_CELLS // 64)
    if 64 * bitmaps.words > INT32_MAX:
        raise ValueError(f"no grid can have more than {INT32_MAX:,} cells, with its border")
    bitmaps.origin, bitmaps.stride = margin, stride
    return 0


cdef int set_shape(GridMapC* grid, const MovesC* moves, const int64_t* shape) except -1:
    cdef int axis, parity, move
    cdef int64_t stride = 1
    grid.moves, grid.ndim, grid.head_share = moves, moves.ndim, moves.head_share
    grid.body[0] = grid.body[1] = grid.body[2] = 1
    for axis in range(grid.ndim - 1, -1, -1):
        if max(stride, shape[axis]) > INT32_MAX // 2:
            raise ValueError(f"no grid can have more than {INT32_MAX // 2:,} cells")
        grid.shape[axis], grid.strides[axis] = shape[axis], stride
        stride = whole_bytes(stride * (shape[axis] + 1))
    lay_out(&grid.bitmaps[BY_ROW], grid.shape[0], grid.strides[0], grid.strides[1])
    for parity in range(2):
        for move in range(moves.count):
            for axis in range(grid.ndim):
                grid.offsets[parity][move] += (moves.table[parity][move].delta[axis]
                                               * grid.strides[axis])
    return 0


cdef int take_costs(GridMap gridmap, values, const View* array, double open_cost) except -1:
    """Fill the bitmap from `array`, a view of `values`, and store costs only if they differ."""
    cdef GridMapC* grid = &gridmap.c
    cdef size_t page, count = 0, total = bit_count(grid)
    cdef double* costs = NULL
    cdef int found = read_array(grid, array, NULL)
    if found == VARIED:
        gridmap._open.fill(0)  # another thread may be changing the array
        gridmap._costs, gridmap._pages = zeros(total, FLOAT64), zeros(total // PAGE_CELLS, POINTER)
        costs, count = doubles(gridmap._costs, total), total
        grid.pages = <double**>checked_data(gridmap._pages, POINTER, total // PAGE_CELLS)
        grid.costs_vary = True
        for page in range(total // PAGE_CELLS):
            grid.pages[page] = costs + PAGE_CELLS * page
        found = read_array(grid, array, costs)
    if found == INVALID or not 0 < open_cost < INFINITY:
        raise InvalidCost("a cost is negative or NaN")
    if array.kind == b"b":
        grid.cheapest = open_cost
    grid.granularity = granularity_of(costs, count, grid.cheapest)
    return 0


cdef object read_cell_array(const GridMapC* grid, cells):
    cdef View array
    view_of(cells, &array)
    if array.kind != b"i" or array.ndim != 2 or array.shape[1] != grid.ndim:
        return None
    cdef Py_ssize_t i, axis, count = array.shape[0], ndim = grid.ndim
    cells, result = converted(cells, INT64), int32_rows(count, ndim)
    cdef const int64_t* wide = <const int64_t*>checked_data(cells, INT64, count * ndim)
    cdef int32_t* out = int32s(result, count * ndim)
    for i in range(count):
        for axis in range(ndim):
            out[i * ndim + axis] = <int32_t>min(max(wide[i * ndim + axis], -1), INT32_MAX)
        if not is_inside(grid, out + i * ndim):
            return None
    return result
