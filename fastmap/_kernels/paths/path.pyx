"""The result of a query. It is compiled because making one is a large part of a short query."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from ..base.arrays cimport (
    FLOAT64, INT32, View, array_of, converted, doubles, empty, frozen, int32s, view_of,
)
from ..base.lists cimport Ints, append, extend
from ..base.runtime cimport poll
from ..grid.gridmap cimport GridMap, bit_of, is_open
from ..grid.neighbours cimport is_hop, step_between


cdef struct Cells:
    const int32_t* items
    Py_ssize_t count
    int ndim


@cython.no_gc
cdef class Path:
    """A route. `len`, indexing, iteration and `numpy.asarray` all refer to its nodes.

    nodes: both ends and every step, as an (n, ndim) array of cells or an array of node ids.
        On a mesh they are points: the ends and the turns.
    cost: the sum of the steps' costs.
    expanded: how many nodes the search took from its open list, the goal included.
        Labels answer most queries with no search.
    complete: False if it ends short of the goal.
    """

    def __init__(self):
        raise TypeError("paths come from PathFinder.path and other queries")

    @property
    def waypoints(self):
        """The ends, the turns and both ends of each hop. On a graph or a mesh it is every node."""
        if self._movement is None or len(self.nodes) < 3:
            return self.nodes
        cdef Cells cells
        _owner = view_cells(self.nodes, &cells)
        cdef Ints kept = Ints(NULL, 0, 0)
        cdef int hex_axis = -1, hex_shift = 0
        if self._movement.hex is not None:
            hex_axis, hex_shift = self._movement.hex_axis, self._movement.hex_shift
        try:
            list_waypoints(&cells, hex_axis, hex_shift, self._hops, &kept)
            return array_of(kept.items, kept.size // cells.ndim, cells.ndim)
        finally:
            free(kept.items)

    @property
    def hops(self):
        """Each i at which the step from `nodes[i]` is a portal or crosses a wrapped border."""
        return frozen(empty(0, INT32) if self._hops is None else self._hops.view())

    def __len__(self):
        return len(self.nodes)

    def __getitem__(self, index):
        cdef Cells cells
        cdef Py_ssize_t at
        if self._movement is not None and type(index) is int:
            _owner = view_cells(self.nodes, &cells)
            if -cells.count <= index < cells.count:
                at = index if index >= 0 else index + cells.count
                return as_tuple(cells.items + at * cells.ndim, cells.ndim)
        found = self.nodes[index]
        if not isinstance(index, (int, np.integer)):
            return found
        return self.nodes.item(index) if self.nodes.ndim == 1 else tuple(found.tolist())

    def __iter__(self):
        if self._movement is None:
            listed = self.nodes.tolist()
            return iter(listed) if self.nodes.ndim == 1 else map(tuple, listed)
        cdef Cells cells
        cdef Py_ssize_t i
        _owner = view_cells(self.nodes, &cells)
        return iter([as_tuple(cells.items + i * cells.ndim, cells.ndim)
                     for i in range(cells.count)])

    def __array__(self, dtype=None, copy=None):
        if copy is None:
            return np.asarray(self.nodes, dtype)
        return np.array(self.nodes, dtype, copy=copy)

    def __eq__(self, other):
        if not isinstance(other, Path):
            return NotImplemented
        return (self.cost == other.cost and self.complete == other.complete
                and list(self) == list(other))

    def __hash__(self):
        return hash((self.cost, len(self.nodes)))

    def __reduce__(self):
        return restore_path, (self.nodes, self.cost, self.expanded, self.complete, self._movement,
                              self._hops, self._obstacles)

    def __repr__(self):
        first, last = self.nodes[[0, -1]].tolist()
        if self.nodes.ndim == 2:
            first, last = tuple(first), tuple(last)
        ending = "" if self.complete else ", incomplete"
        return f"<Path from {first!r} to {last!r}: {len(self)} nodes, cost {self.cost:g}{ending}>"


def make_path(nodes, cost, expanded, complete, space, obstacles=None):
    """Wrap an array that nothing else will write to. `space` is the record that it is a path on.

    `obstacles` are those of the query that found it, for smoothing.
    """
    cdef GridMap gridmap
    hops = None
    if space.movement is not None:
        gridmap = <GridMap?>space.network
        hops = hops_of(&gridmap.c, gridmap.checked(nodes), len(nodes))
    return restore_path(nodes, cost, expanded, complete, space.movement, hops, obstacles)


def restore_path(nodes, cost, expanded, complete, movement, hops, obstacles):
    """A path from its fields."""
    cdef Path path = Path.__new__(Path)
    path.nodes, path.cost, path.expanded, path.complete = frozen(nodes), cost, expanded, complete
    path._movement, path._obstacles = movement, obstacles
    path._hops = None if hops is None else frozen(converted(hops, INT32))
    return path


def costs_along(GridMap gridmap not None, cells):
    """The cost so far at each cell, which is infinite from the first illegal step."""
    cdef const GridMapC* grid = &gridmap.c
    cdef const int32_t* items = gridmap.checked(cells)
    cdef Py_ssize_t i, count = len(cells)
    cdef int32_t tail, head
    cdef int64_t work = 0
    costs = empty(count, FLOAT64)
    cdef double* out = doubles(costs, count)
    if count:
        out[0] = 0
    for i in range(1, count):
        tail, head = bit_of(grid, items + (i - 1) * grid.ndim), bit_of(grid, items + i * grid.ndim)
        out[i] = INFINITY
        if tail != head and is_open(grid, tail) and is_open(grid, head):
            out[i] = out[i - 1] + step_between(grid, tail, head)
        poll(&work, 16)
    return costs


cdef object hops_of(const GridMapC* grid, const int32_t* cells, size_t count):
    """The indices of a path's hops, or None if it has none."""
    cdef Ints hops = Ints(NULL, 0, 0)
    cdef size_t i
    if grid.passages == NULL:
        return None
    try:
        for i in range(1, count):
            if is_hop(grid, cells + (i - 1) * grid.ndim, cells + i * grid.ndim):
                append(&hops, i - 1)
        return frozen(array_of(hops.items, hops.size, 1)) if hops.size else None
    finally:
        free(hops.items)


cdef object view_cells(nodes, Cells* cells):
    """Returns the array to keep meanwhile, which is a copy if unpickling left it unaligned."""
    cdef View array
    view_of(nodes, &array)
    if array.ndim != 2 or not 2 <= array.shape[1] <= 3:
        raise ValueError("the path's nodes are no longer cells")
    nodes = converted(nodes, INT32)
    cells.count, cells.ndim = array.shape[0], <int>array.shape[1]
    cells.items = int32s(nodes, cells.count * cells.ndim)
    return nodes


cdef inline bint is_turn(const int32_t* cell, int ndim, int hex_axis, int hex_shift) noexcept:
    """Whether the steps to and from a cell of a path differ."""
    cdef const int32_t* before = cell - ndim
    cdef const int32_t* after = cell + ndim
    cdef int64_t bend
    cdef int axis
    for axis in range(ndim):
        bend = <int64_t>before[axis] + after[axis] - 2 * <int64_t>cell[axis]
        if hex_axis >= 0 and axis != hex_axis:  # in half cells, since every other line is shifted
            bend = 2 * bend + (((before[hex_axis] ^ hex_shift) & 1)
                               + ((after[hex_axis] ^ hex_shift) & 1)
                               - 2 * ((cell[hex_axis] ^ hex_shift) & 1))
        if bend:
            return True
    return False


cdef int list_waypoints(const Cells* cells, int hex_axis, int hex_shift, hops,
                        Ints* kept) except -1:
    cdef Py_ssize_t i, passed = 0, hop_count = 0 if hops is None else len(hops)
    cdef const int32_t* hop_at = NULL if hops is None else int32s(hops, hop_count)
    cdef const int32_t* cell
    cdef int ndim = cells.ndim
    for i in range(cells.count):
        cell = cells.items + i * ndim
        if passed < hop_count and hop_at[passed] < i - 1:
            passed += 1
        if (i == 0 or i == cells.count - 1 or (passed < hop_count and hop_at[passed] <= i)
                or is_turn(cell, ndim, hex_axis, hex_shift)):
            memcpy(extend(kept, ndim), cell, ndim * sizeof(int32_t))
    return 0
