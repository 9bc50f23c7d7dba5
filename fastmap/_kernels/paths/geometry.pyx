"""What a game asks of a grid without a search: world positions, sight and the nearest open cell.

These calls surround every query, so they read the common forms of their arguments themselves. For
any other they return None; Python then converts it, or explains what is wrong.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, floor, fmod, isfinite, isnan
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t

from ..base.arrays cimport (
    BOOL, FLOAT64, View, checked_data, converted, doubles, empty, float64_rows, int32_rows, int32s,
    view_of,
)
from ..base.runtime cimport NO_NODE, poll
from ..grid.gridmap cimport GridMap, GridMapC, cell_of
from .line_of_sight cimport has_line_of_sight
from .nearest_open cimport FARTHEST, nearest_open
from .path cimport Path, as_tuple

cdef double FAR_AWAY = 2.0 ** 32  # in hexagons: past any grid, but near enough to compare gaps
cdef object NumpyInteger = np.integer, NumpyArray = np.ndarray


class OffTheMap(IndexError):
    """The position whose index this holds is in no cell."""


# Reading cells

cdef struct Cells:
    const int32_t* items
    Py_ssize_t count
    bint is_single  # whether it was given as one cell, and not as a list
    int32_t single[3]


cdef bint read_single(GridMap gridmap, cell, int32_t* out) except -1:
    """Whether it is one cell inside the grid, as a tuple, a list or an array."""
    cdef View array
    if gridmap.read_cell(cell, out):
        return True
    if type(cell) is NumpyArray:
        view_of(cell, &array)
        return (array.ndim == 1 and array.shape[0] == gridmap.c.ndim
                and gridmap.read_cell(tuple(cell.tolist()), out))
    if type(cell) not in (tuple, list) or len(cell) != gridmap.c.ndim:
        return False
    for index in cell:
        if type(index) is not int and not isinstance(index, NumpyInteger):
            return False
    return gridmap.read_cell(tuple([int(index) for index in cell]), out)


cdef object read_cells(GridMap gridmap, given, Cells* cells):
    """Returns what must be kept while they are in use, or None if it cannot read them."""
    cells.items, cells.count = cells.single, 1
    cells.is_single = read_single(gridmap, given, cells.single)
    if cells.is_single:
        return given
    array = gridmap.read_cells((<Path>given).nodes if type(given) is Path else given)
    if array is not None:
        cells.count = len(array)
        cells.items = int32s(array, cells.count * gridmap.c.ndim)
    return array


# World positions

@cython.final
cdef class Placement:
    """Converts between a 2-D grid's cells and the positions of a `Frame`.

    Arrays of two go by the grid's axes if they are in cells, and are (x, y) if in the world.
    """

    cdef GridMap gridmap
    cdef const GridMapC* grid
    cdef double origin[2]
    cdef double cell_size[2]
    cdef double axes[4]
    cdef bint is_upright
    cdef double pitch
    cdef int32_t body[2]  # the lengths of the box whose centre a position is

    def __cinit__(self, GridMap gridmap not None, frame):
        cdef int i
        if gridmap.c.ndim != 2:
            raise ValueError("positions need a 2-D grid")
        self.gridmap, self.grid, self.pitch = gridmap, &gridmap.c, frame.pitch
        for i in range(2):
            self.origin[i], self.cell_size[i] = frame.origin[i], frame.cell_size[i]
            self.body[i] = 1 if gridmap.ground is None else gridmap.c.body[i]
        for i in range(4):
            self.axes[i] = frame.axes[i]
        self.is_upright = frame.axes == (1, 0, 0, 1)

    def position_of(self, given):
        """The centre of one cell, or those of many."""
        cdef Cells cells
        cdef Py_ssize_t i
        owner = read_cells(self.gridmap, given, &cells)
        if owner is None:
            return None
        positions = empty(2, FLOAT64) if cells.is_single else float64_rows(cells.count, 2)
        cdef double* out = doubles(positions, 2 * cells.count)
        for i in range(cells.count):
            self.write_position(cells.items + 2 * i, out + 2 * i)
        return positions

    def cell_at(self, position, bint clip):
        """For a tuple or a list of two numbers."""
        cdef int32_t cell[2]
        if type(position) not in (tuple, list) or len(position) != 2:
            return None
        x, y = position
        if not (is_number(x) and is_number(y) and self.find_cell(x, y, clip, cell)):
            return None
        return as_tuple(cell, 2)

    def cells_at(self, positions, bint clip):
        """For an array of shape (n, 2), or (2,)."""
        positions = converted(positions, FLOAT64)
        cdef Py_ssize_t i, count = positions.size // 2
        cdef const double* items = doubles(positions, 2 * count)
        cdef int64_t work = 0
        cells = int32_rows(count, 2)
        cdef int32_t* out = int32s(cells, 2 * count)
        for i in range(count):
            if not self.find_cell(items[2 * i], items[2 * i + 1], clip, out + 2 * i):
                raise OffTheMap(i)
            poll(&work, 8)
        return cells

    cdef inline double stagger(self, double line) noexcept:
        """How far along a line of hexagons lies, compared with the first."""
        return 0.5 - self.grid.moves.hex_shift if fmod(line, 2) else 0

    cdef void write_position(self, const int32_t* cell, double* position) noexcept:
        cdef double[2] centre = [cell[0], cell[1]]
        cdef int i, axis = self.grid.moves.hex_axis
        if axis >= 0:
            centre[1 - axis] += self.stagger(cell[axis] & 1)
            centre[axis] *= self.pitch
        cdef double x = centre[1] + self.body[1] / 2.0, y = centre[0] + self.body[0] / 2.0
        for i in range(2):
            position[i] = ((x * self.axes[i] + y * self.axes[2 + i]) * self.cell_size[i]
                           + self.origin[i])

    cdef bint find_cell(self, double x, double y, bint clip, int32_t* cell) noexcept:
        """Returns whether there is one."""
        cdef const double* axes = self.axes
        cdef double determinant = axes[0] * axes[3] - axes[1] * axes[2], length, index
        cdef int axis
        x, y = (x - self.origin[0]) / self.cell_size[0], (y - self.origin[1]) / self.cell_size[1]
        cdef double[2] point = [y, x]
        if not self.is_upright:
            point[0] = (y * axes[0] - x * axes[1]) / determinant
            point[1] = (x * axes[3] - y * axes[2]) / determinant
        for axis in range(2):
            if isnan(point[axis]) or self.grid.shape[axis] == 0:
                return False
            if not isfinite(point[axis]) and (self.grid.moves.wrap[axis] or not clip):
                return False
        if self.grid.moves.hex_axis >= 0:
            self.move_to_hexagon(point, clip)
        for axis in range(2):
            length, index = self.grid.shape[axis], floor(point[axis] - (self.body[axis] - 1) / 2.0)
            if self.grid.moves.wrap[axis]:
                index = fmod(index, length)
                index += length * (index < 0)
            elif clip or 0 <= point[axis] < length:
                index = clamped(index, 0, length - self.body[axis])
            else:
                return False
            if not 0 <= index < length:
                return False
            cell[axis] = <int32_t>index
        return True

    cdef void move_to_hexagon(self, double* point, bint clip) noexcept:
        """Replace a point by the indices of its hexagon.

        That is the one whose centre is nearest, once the plane is stretched to suit its slopes.
        """
        cdef int axis = self.grid.moves.hex_axis, second
        cdef double across = (point[axis] - 0.5) / self.pitch, along = point[1 - axis] - 0.5
        cdef double first = floor(across), last = INFINITY, nearest = INFINITY, line, step, gap
        cdef bint clips_along = clip and not self.grid.moves.wrap[1 - axis]
        if clip and not self.grid.moves.wrap[axis]:
            last = self.grid.shape[axis] - 1
            across, first = clamped(across, -FAR_AWAY, FAR_AWAY), clamped(first, 0, last - 1)
        if clips_along:
            along = clamped(along, -FAR_AWAY, FAR_AWAY)
        for second in range(2):
            line = min(first + second, last)
            step = floor(along - self.stagger(line) + 0.5)
            if clips_along:
                step = clamped(step, 0, self.grid.shape[1 - axis] - 1)
            gap = (self.pitch * (line - across) ** 2
                   + 4 * (1 - self.pitch) * (step + self.stagger(line) - along) ** 2)
            if gap <= nearest:
                nearest, point[axis], point[1 - axis] = gap, line, step


cdef inline bint is_number(value) except -1:
    return isinstance(value, float) or (type(value) is int and -INT32_MAX < value < INT32_MAX)


cdef inline double clamped(double value, double low, double high) noexcept:
    """`low` wins if the two cross."""
    return max(min(value, high), low)


# Sight

def line_of_sight(GridMap gridmap not None, a, b):
    """Between two cells, from one to many, or pair by pair. With a footprint, on the ground."""
    cdef Cells starts, ends
    if gridmap.ground is not None:
        gridmap = gridmap.ground
    owners = read_cells(gridmap, a, &starts), read_cells(gridmap, b, &ends)
    if owners[0] is None or owners[1] is None:
        return None
    cdef const GridMapC* grid = &gridmap.c
    if starts.is_single and ends.is_single:
        return has_line_of_sight(grid, starts.items, ends.items, False)
    if starts.count != ends.count and starts.count != 1 and ends.count != 1:
        raise ValueError(f"a has {starts.count} cells and b has {ends.count}; line_of_sight needs "
                         f"as many of each, or one of either")
    cdef Py_ssize_t i, count = ends.count if starts.count == 1 else starts.count
    cdef int start_step = grid.ndim * (starts.count != 1), end_step = grid.ndim * (ends.count != 1)
    cdef int64_t work = 0, longest = max(grid.shape[0], grid.shape[1], grid.shape[grid.ndim - 1])
    answers = empty(count, BOOL)
    cdef uint8_t* out = <uint8_t*>checked_data(answers, BOOL, count)
    for i in range(count):
        out[i] = has_line_of_sight(grid, starts.items + i * start_step, ends.items + i * end_step,
                                   False)
        poll(&work, longest)
    return answers


# The nearest open cell

def snap(GridMap gridmap not None, tuple cell):
    """The open cell nearest to one that may lie outside, or None."""
    cdef const GridMapC* grid = &gridmap.c
    cdef int64_t target[3]
    cdef int32_t[3] found = [0, 0, 0]
    cdef int axis
    if len(cell) != grid.ndim:
        raise ValueError("the cell does not fit the grid")
    if 0 in gridmap.shape:
        return None
    for axis in range(grid.ndim):
        index = cell[axis] % gridmap.shape[axis] if grid.moves.wrap[axis] else cell[axis]
        if not -FARTHEST <= index <= grid.shape[axis] + FARTHEST:
            raise IndexError(f"cell {cell} is more than {<int>FARTHEST:,} cells outside the grid")
        target[axis] = index
    cdef int32_t bit = nearest_open(grid, target)
    if bit == NO_NODE:
        return None
    cell_of(grid, bit, found)
    return as_tuple(found, grid.ndim)
