"""Changed copies of a lattice and of a bound's breaches, in time that depends on the change."""

import numpy as np

cimport numpy as cnp
from libc.math cimport INFINITY, floor
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint64_t
from libc.string cimport memcpy

from .adjacency cimport weight_between
from .aim cimport is_new, own_row
from .bitmap cimport assign
from .bound cimport BoundC
from .breaches cimport ROUNDING, Breaches, are_neighbours
from .buffers cimport doubles, int32s, words, zeros
from .changes cimport BLOCKS, mark_changed
from .lattice cimport (
    COLUMNS, PAGE, PAGE_BITS, ROWS, Lattice, LatticeC, bit_count, bit_of, column_bit, cost_at,
    is_inside, is_open, surroundings,
)
from .order cimport finer_grain
from .query cimport ScratchC
from .runtime cimport FAR, make_room, poll
from .searcher cimport Scratch, Searcher

from .lattice import InvalidCost

cnp.import_array()


def cells_in(list ranges):
    """The cells of a box with a `range` for each axis, in row-major order."""
    cdef Py_ssize_t i, count = 1, ndim = len(ranges)
    cdef int64_t[3] starts, steps, sizes, at
    cdef int axis
    for axis in range(min(ndim, 3)):
        starts[axis], sizes[axis], at[axis] = ranges[axis].start, len(ranges[axis]), 0
        steps[axis] = ranges[axis].step if sizes[axis] > 1 else 1
        count *= sizes[axis]
    cells = np.empty((count, min(ndim, 3)), np.int32)
    cdef int32_t* out = int32s(cells, count * ndim)
    for i in range(count):
        for axis in range(ndim):
            out[i * ndim + axis] = starts[axis] + at[axis] * steps[axis]
        for axis in range(ndim - 1, -1, -1):
            at[axis] = (at[axis] + 1) % sizes[axis]
            if at[axis]:
                break
    return cells


cdef inline double price_of(const LatticeC* lattice, int32_t bit) noexcept nogil:
    return cost_at(lattice, bit) if is_open(lattice, bit) else INFINITY


def costs_at(Lattice lattice not None, cells):
    cdef const int32_t* items = lattice.checked(cells)
    costs = zeros(len(cells), cnp.NPY_FLOAT64)
    cdef double* out = doubles(costs, len(cells))
    cdef Py_ssize_t i
    for i in range(len(cells)):
        out[i] = price_of(&lattice.c, bit_of(&lattice.c, items + i * lattice.c.ndim))
    return costs


cdef object copied(cnp.ndarray array):
    return cnp.PyArray_NewCopy(array, cnp.NPY_CORDER)


cdef Lattice twin_of(Lattice old):
    """A lattice with bitmaps of its own, which shares the pages of costs."""
    cdef Lattice new = Lattice(None, old.moves)
    new.c, new.shape, new._size, new._costs = old.c, old.shape, old._size, old._costs
    new._open, new._own_pages = copied(old._open), dict(old._own_pages or ())
    if old._pages is not None:
        new._pages = copied(old._pages)
        new.c.pages = <double**>cnp.PyArray_DATA(new._pages)
    new.c.planes[ROWS].open = words(new._open, new.c.planes[ROWS].words)
    if old._planes is not None:
        new.set_planes(*[None if bitmap is None else copied(bitmap) for bitmap in old._planes])
    return new


cdef int vary(Lattice lattice) except -1:
    """Give a uniform lattice pages, which are all the same one."""
    cdef size_t page, count = bit_count(&lattice.c) // PAGE
    lattice._costs, lattice._pages = np.full(PAGE, lattice.c.cheapest), zeros(count, cnp.NPY_UINTP)
    cdef double* costs = doubles(lattice._costs, PAGE)
    lattice.c.pages, lattice.c.varied = <double**>cnp.PyArray_DATA(lattice._pages), True
    for page in range(count):
        lattice.c.pages[page] = costs
    if lattice._planes is not None:
        lattice.set_planes(lattice._planes[0], zeros(lattice.c.planes[ROWS].words, cnp.NPY_UINT64),
                           zeros(lattice.c.planes[COLUMNS].words, cnp.NPY_UINT64))
    return 0


cdef int set_cost(Lattice lattice, int32_t bit, double cost, set written) except -1:
    cdef LatticeC* own = &lattice.c
    cdef int32_t page = bit >> PAGE_BITS
    if own.pages == NULL:
        vary(lattice)
    if page not in written:
        costs = lattice._own_pages[page] = np.empty(PAGE)
        written.add(page)
        own.pages[page] = <double*>memcpy(doubles(costs, PAGE), own.pages[page], PAGE * sizeof(double))
    own.pages[page][bit & (PAGE - 1)] = cost
    own.cheapest, own.grain = min(own.cheapest, cost), finer_grain(own.grain, &cost, 1)
    return 0


cdef void mend_rough(LatticeC* lattice, const int32_t* centre) noexcept nogil:
    cdef int32_t cell[3]
    cdef int32_t bit, other
    cdef int i, j
    cdef bint rough
    for i in range(9):
        cell[0], cell[1], cell[2] = centre[0] + i // 3 - 1, centre[1] + i % 3 - 1, 0
        if is_inside(lattice, cell):
            bit, rough = bit_of(lattice, cell), False
            for j in range(9 if is_open(lattice, bit) else 0):
                other = bit + (j // 3 - 1) * lattice.strides[0] + j % 3 - 1
                rough |= is_open(lattice, other) and cost_at(lattice, other) != cost_at(lattice, bit)
            assign(lattice.planes[ROWS].rough, bit, rough)
            assign(lattice.planes[COLUMNS].rough, column_bit(lattice, cell), rough)


def edited(Lattice old not None, cells, costs):
    """The lattice with a new cost for each cell, or one for all, and the cells that differ."""
    cdef const int32_t* cell = old.checked(cells)
    cdef Py_ssize_t i, count = len(cells), each = len(costs) > 1, ndim = old.c.ndim, changed = 0
    cdef const double* values = doubles(costs, count if each else min(len(costs), max(count, 1)))
    cdef Lattice new = twin_of(old)
    cdef LatticeC* lattice = &new.c
    cdef int64_t work = 0
    cdef int32_t bit
    cdef double cost
    cdef set written = set()
    differing = np.empty((count, ndim), np.int32)
    cdef int32_t* out = int32s(differing, count * ndim)
    for i in range(count if len(costs) else 0):
        bit, cost = bit_of(lattice, cell + i * ndim), values[i * each]
        if not cost >= 0:
            raise InvalidCost(i)
        cost = cost or INFINITY
        poll(&work, 16)
        if cost == price_of(lattice, bit):
            continue
        if new._size >= 0:
            new._size += (cost < INFINITY) - is_open(lattice, bit)
        assign(lattice.planes[ROWS].open, bit, cost < INFINITY)
        if new._planes is not None:
            assign(lattice.planes[COLUMNS].open, column_bit(lattice, cell + i * ndim), cost < INFINITY)
        if cost < INFINITY and cost != cost_at(lattice, bit):
            set_cost(new, bit, cost, written)
        memcpy(out + changed * ndim, cell + i * ndim, ndim * sizeof(int32_t))
        changed += 1
    for i in range(changed if lattice.planes[ROWS].rough != NULL else 0):
        mend_rough(lattice, out + 2 * i)
        poll(&work, 81)
    return new, differing[:changed]


def with_changes(changes, Lattice lattice not None, cells):
    """A copy of a coarse bitmap of changes, or a new one for None, with these cells marked."""
    cdef const int32_t* items = lattice.checked(cells)
    changes = zeros(BLOCKS, cnp.NPY_UINT64) if changes is None else copied(changes)
    cdef uint64_t* blocks = words(changes, BLOCKS)
    cdef Py_ssize_t i
    for i in range(len(cells)):
        mark_changed(blocks, &lattice.c, items + i * lattice.c.ndim)
    return changes


cdef int admit_gate(const BoundC* bound, ScratchC* scratch, const int32_t* gate, double distance,
                    int32_t* high, int32_t* low) except -1:
    cdef size_t lane, width = 8 * bound.lanes.vectors
    cdef int64_t units = <int64_t>floor(max(min(distance / bound.unit, 2.0 ** 31), -2.0 ** 31))
    make_room(&scratch.nodes, width)
    own_row(bound, scratch, gate, FAR, scratch.nodes.items)
    for lane in range(width):
        high[lane] = <int32_t>max(min(high[lane], scratch.nodes.items[lane] + units), 0)
        low[lane] = <int32_t>min(max(low[lane], scratch.nodes.items[lane] - units), INT32_MAX)
    return 0


cdef int find_gates(const BoundC* bound, ScratchC* scratch, const int32_t* place, double cost,
                    int32_t* high, int32_t* low) except -1:
    """Set a breach's limits. No step that it cheapens costs less than its gates' distances."""
    cdef const LatticeC* base = bound.base
    cdef int32_t gate[3]
    cdef int i, axes
    cdef double length
    for i in range(8 * bound.lanes.vectors):
        high[i], low[i] = INT32_MAX, 0
    if base == NULL:
        admit_gate(bound, scratch, place, cost / 2, high, low)
        return admit_gate(bound, scratch, place + 1, cost / 2, high, low)
    cdef double rate = min(cost, base.cheapest)
    if base.head_share != 1:
        rate = rate / 2 + base.cheapest / 2
    if base.moves.square and base.pages == NULL and surroundings(base, bit_of(base, place)) == 511:
        # In open ground no gate's row differs from the cell's own by more than a step.
        length = base.moves.diagonal if base.moves.axes == 2 else 1
        return admit_gate(bound, scratch, place, length * (rate - base.cheapest), high, low)
    for i in range(9 if base.ndim == 2 else 27):
        gate[0], gate[1] = place[0] + i % 3 - 1, place[1] + i // 3 % 3 - 1
        gate[2] = place[2] + i // 9 - 1 if base.ndim == 3 else 0
        axes = (gate[0] != place[0]) + (gate[1] != place[1]) + (gate[2] != place[2])
        if not is_inside(base, gate) or is_new(bound, gate):
            continue
        if not base.moves.square:
            length = 0.5 * (axes != 0)
        elif axes > base.moves.axes:
            continue
        elif axes == 1 and base.moves.axes == 2 and is_new(bound, place):
            length = base.moves.diagonal / 2  # of a step that a wall here forbade
        else:
            length = base.moves.diagonal if axes == 2 else axes
        admit_gate(bound, scratch, gate, length * rate, high, low)
    return 0


def breached(Searcher intact not None, Breaches old, places, costs, Py_ssize_t most):
    """A bound's breaches once some cells, or edges as pairs of nodes, have new costs.

    They may be `old` itself, or None. Raises OverflowError if there would be more than `most`.
    """
    cdef const BoundC* bound = &intact.c.bound
    cdef Py_ssize_t i, count = len(places), width = 2 if bound.base == NULL else bound.base.ndim
    cdef const int32_t* place = intact.checked(places.reshape(-1) if bound.base == NULL else places)
    cdef const double* values = doubles(costs, count)
    cdef double before
    cdef dict rows = {}  # for each breach: its row among the old ones or None, and its cost
    for i in range(0 if old is None else old.c.count):
        rows[old.c.places[3 * i], old.c.places[3 * i + 1], old.c.places[3 * i + 2]] = i, old.costs[i]
    cdef bint differs = False
    for i in range(count):
        if bound.base == NULL:
            before = weight_between(intact.c.graph, place[0], place[1])
        else:
            before = price_of(bound.base, bit_of(bound.base, place))
        if values[i] < before:
            rows[place[0], place[1], place[2] if width == 3 else 0] = None, values[i]
            differs = True
            if len(rows) > most + (0 if old is None else old.c.count):
                break
        elif rows and rows.pop((place[0], place[1], place[2] if width == 3 else 0), None):
            differs = True
        place += width
    if len(rows) > most:
        raise OverflowError
    return gather(bound, old, sorted(rows.items())) if differs and rows else None if differs else old


cdef Breaches gather(const BoundC* bound, Breaches old, list entries):
    cdef Py_ssize_t i, j, count = len(entries), width = 8 * bound.lanes.vectors
    places, costs = np.empty((count, 3), np.int32), np.empty(count)
    highs, lows = np.empty((count, width), np.int32), np.empty((count, width), np.int32)
    cdef int32_t* place = int32s(places, 3 * count)
    cdef int32_t* high = int32s(highs, count * width)
    cdef int32_t* low = int32s(lows, count * width)
    cdef double* cost = doubles(costs, count)
    cdef Scratch scratch = Scratch()
    for i in range(count):
        (place[3 * i], place[3 * i + 1], place[3 * i + 2]), (row, cost[i]) = entries[i]
        if row is None:
            find_gates(bound, &scratch.c, place + 3 * i, cost[i], high + i * width, low + i * width)
        else:
            memcpy(high + i * width, old.c.highs + <size_t>row * width, width * sizeof(int32_t))
            memcpy(low + i * width, old.c.lows + <size_t>row * width, width * sizeof(int32_t))
    harmless = np.ones(count, np.int32)
    cdef int32_t* is_harmless = int32s(harmless, count)
    for i in range(count):
        for j in range(i * width, (i + 1) * width):
            is_harmless[i] &= <int64_t>high[j] - low[j] >= ROUNDING
        for j in range(i + 1, count if bound.base != NULL else 0):  # they are in order of row
            if place[3 * j] > place[3 * i] + 1:
                break
            if are_neighbours(place + 3 * i, place + 3 * j):
                is_harmless[i] = is_harmless[j] = False
    order = harmless.argsort(kind="stable")
    return Breaches(places.take(order, 0), costs.take(order), highs.take(order, 0),
                    lows.take(order, 0), count - np.count_nonzero(harmless))
