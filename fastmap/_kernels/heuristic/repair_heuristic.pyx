"""Finds a heuristic's cost decreases as its space is edited. See cost_decreases.pxd."""

cimport cython
from libc.math cimport floor
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memmove

from ..base.arrays cimport FLOAT64, INT32, doubles, empty, indices, int32_rows, int32s
from ..base.lists cimport Arcs, resize
from ..base.runtime cimport ANY_LENGTH, poll, resized
from ..graph.adjacency cimport Adjacency, PatchedAdjacency, arcs_from, weight_between
from ..grid.gridmap cimport (
    GridMap, GridMapC, bit_of, cell_of, cost_or_infinity, is_irregular, is_open, reverse_steps,
    surroundings, ties_on,
)
from ..grid.move_tables cimport ALL_OPEN
from ..grid.neighbours cimport portals_from, read_block
from ..search.tie_breaking cimport TieBreaking
from .cost_decreases cimport CostDecreases, are_neighbours, may_hop
from .grid_heuristic cimport StoredHeuristic, is_new, read_heuristic, write_row
from .l1_table cimport ROUNDING_UNITS, GoalMemory, Table, read_table, release_goal_memory, table_row


cdef enum:
    NEW = -1


cdef struct Decrease:
    int32_t place[3]  # with 0 in a column that is not used
    int32_t old_index  # among the decreases before the edit, or NEW
    double cost


cdef struct Decreases:
    Decrease* items  # in order of place
    Py_ssize_t size


cdef struct Limits:
    # One decrease's rows of `highs` and `lows`.
    int32_t* high
    int32_t* low


cdef class Repairer:
    """What finding decreases needs to know of the space that a table was made for."""

    cdef const Table* table
    cdef object kept  # what that points into
    cdef int columns  # of a cell, or of an edge as a pair of nodes

    cdef const int32_t* checked(self, places) except NULL:
        raise NotImplementedError

    cdef double old_cost(self, const int32_t* place) except -1:
        raise NotImplementedError

    cdef int add_entrances(self, const int32_t* place, double cost, Limits limits) except -1:
        """Call `add_entrance` for each. The distances of two entrances must sum to at most the cost
        of any way between them that the decrease has made cheaper.
        """
        raise NotImplementedError

    cdef void mark_adjacent(self, const Decreases* found, int32_t* harmless) noexcept:
        """Clear `harmless` for the decreases between which there may be no entrance."""


def repairer_for(heuristic):
    """For a `HeuristicRecord` that has no decreases. It keeps no reference to the record."""
    network = heuristic.space.network
    if type(network) is GridMap:
        return CellRepairer(network, heuristic)
    if type(network) in (Adjacency, PatchedAdjacency):
        return EdgeRepairer(network, heuristic)
    raise TypeError(f"a heuristic on a {type(network).__name__} cannot be repaired")


def find_decreases(Repairer repairer not None, CostDecreases old, places, costs,
                   Py_ssize_t max_count):
    """A heuristic's cost decreases once some cells, or edges as pairs of nodes, have new costs.

    The result may be `old` itself, or None. Raises OverflowError if there would be more than
    `max_count`.
    """
    cdef Py_ssize_t i, count = len(places), old_count = 0 if old is None else old.c.count
    cdef const int32_t* place = repairer.checked(places)
    cdef const double* values = doubles(costs, count)
    cdef Py_ssize_t room = old_count + min(count, max_count + 1)
    cdef Decreases found = Decreases(<Decrease*>resized(NULL, (room + 1) * sizeof(Decrease)), 0)
    cdef Decrease new = Decrease([0, 0, 0], NEW, 0)
    cdef bint differs = False
    try:
        if old is not None:
            list_old(old, &found)
        for i in range(count):
            memcpy(new.place, place, repairer.columns * sizeof(int32_t))
            if values[i] < repairer.old_cost(place):
                new.cost, differs = values[i], True
                put_decrease(&found, &new)
                if found.size > max_count + old_count:  # even if all the old ones went
                    break
            else:
                differs |= drop_decrease(&found, &new)
            place += repairer.columns
        if found.size > max_count:
            raise OverflowError
        if not differs:
            return old
        return gather(repairer, old, &found) if found.size else None
    finally:
        free(found.items)


cdef int compare_places(const int32_t* a, const int32_t* b) noexcept:
    cdef int axis = 0 if a[0] != b[0] else 1 if a[1] != b[1] else 2
    return (a[axis] > b[axis]) - (a[axis] < b[axis])


cdef int list_old(CostDecreases old, Decreases* found) except -1:
    """Merge the harmful ones with the others. Each kind is in order of place."""
    cdef const double* costs = doubles(old.costs, old.c.count)
    cdef size_t index, harmful = 0, harmless = old.c.harmful
    cdef Decrease* item
    for _ in range(old.c.count):
        if harmless == old.c.count or (harmful < old.c.harmful and compare_places(
                old.c.places + 3 * harmful, old.c.places + 3 * harmless) < 0):
            index, harmful = harmful, harmful + 1
        else:
            index, harmless = harmless, harmless + 1
        item, found.size = found.items + found.size, found.size + 1
        memcpy(item.place, old.c.places + 3 * index, sizeof(item.place))
        item.old_index, item.cost = index, costs[index]
    return 0


cdef bint look_up(const Decreases* found, const Decrease* wanted, Py_ssize_t* at) noexcept:
    """Whether its place is listed. `at` is set to where it is, or where it would go."""
    cdef Py_ssize_t middle, low = 0, end = found.size
    while low < end:
        middle = (low + end) // 2
        if compare_places(found.items[middle].place, wanted.place) < 0:
            low = middle + 1
        else:
            end = middle
    at[0] = low
    return low < found.size and compare_places(found.items[low].place, wanted.place) == 0


cdef void put_decrease(Decreases* found, const Decrease* new) noexcept:
    """Replace the one at its place, or else add it, for which there must be room."""
    cdef Py_ssize_t at
    if not look_up(found, new, &at):
        memmove(found.items + at + 1, found.items + at, (found.size - at) * sizeof(Decrease))
        found.size += 1
    found.items[at] = new[0]


cdef bint drop_decrease(Decreases* found, const Decrease* gone) noexcept:
    """Returns whether there was one at its place."""
    cdef Py_ssize_t at
    if not look_up(found, gone, &at):
        return False
    found.size -= 1
    memmove(found.items + at, found.items + at + 1, (found.size - at) * sizeof(Decrease))
    return True


cdef CostDecreases gather(Repairer repairer, CostDecreases old, const Decreases* found):
    """Give each decrease its limits, and put the harmful ones first."""
    cdef Py_ssize_t i, j, count = found.size, width = repairer.table.width
    cdef size_t row_bytes = width * sizeof(int32_t)
    work = empty(count * (2 * width + 1), INT32)
    cdef int32_t* harmless = int32s(work, count * (2 * width + 1))
    cdef int32_t* rows = harmless + count  # each one's high limits, and then its low ones
    cdef Limits limits
    for i in range(count):
        limits = Limits(rows + 2 * i * width, rows + (2 * i + 1) * width)
        find_limits(repairer, old, found.items + i, limits)
        # Limits that do not cross show that no way through it beats the table in that dimension.
        harmless[i] = True
        for j in range(width):
            if <int64_t>limits.high[j] - limits.low[j] < ROUNDING_UNITS:
                harmless[i] = False
                break
    repairer.mark_adjacent(found, harmless)

    places, costs = int32_rows(count, 3), empty(count, FLOAT64)
    highs, lows = int32_rows(count, width), int32_rows(count, width)
    cdef int32_t* place = int32s(places, 3 * count)
    cdef double* cost = doubles(costs, count)
    cdef Py_ssize_t harmful = count
    for i in range(count):
        harmful -= harmless[i]
    cdef Py_ssize_t[2] next_of_kind = [0, harmful]
    limits = Limits(int32s(highs, count * width), int32s(lows, count * width))
    for i in range(count):
        j = next_of_kind[harmless[i]]
        next_of_kind[harmless[i]], cost[j] = j + 1, found.items[i].cost
        memcpy(place + 3 * j, found.items[i].place, 3 * sizeof(int32_t))
        memcpy(limits.high + j * width, rows + 2 * i * width, row_bytes)
        memcpy(limits.low + j * width, rows + (2 * i + 1) * width, row_bytes)
    return CostDecreases(places, costs, highs, lows, harmful)


cdef int find_limits(Repairer repairer, CostDecreases old, const Decrease* decrease,
                     Limits limits) except -1:
    cdef size_t i, width = repairer.table.width
    if decrease.old_index != NEW:
        memcpy(limits.high, old.c.highs + decrease.old_index * width, width * sizeof(int32_t))
        memcpy(limits.low, old.c.lows + decrease.old_index * width, width * sizeof(int32_t))
        return 0
    for i in range(width):
        limits.high[i], limits.low[i] = INT32_MAX, 0
    return repairer.add_entrances(decrease.place, decrease.cost, limits)


cdef void add_entrance(const Table* table, const int32_t* row, double distance,
                       Limits limits) noexcept:
    """Narrow a decrease's limits by the row of an entrance that is this far from it."""
    cdef double largest = <int64_t>1 << 31
    cdef int64_t units = <int64_t>floor(max(min(distance / table.unit, largest), -largest))
    cdef size_t i
    for i in range(table.width):
        limits.high[i] = <int32_t>max(min(limits.high[i], row[i] + units), 0)
        limits.low[i] = <int32_t>min(max(limits.low[i], row[i] - units), INT32_MAX)


@cython.final
cdef class EdgeRepairer(Repairer):
    """An edge's entrances are its two ends."""

    cdef Adjacency graph
    cdef Table stored
    cdef int64_t work  # for `poll`

    def __cinit__(self, Adjacency graph not None, heuristic):
        self.graph, self.table, self.columns = graph, &self.stored, 2
        if heuristic.table is not None:
            self.kept = read_table(heuristic.table, graph.size, &self.stored)

    cdef const int32_t* checked(self, places) except NULL:
        return indices(places, 2 * len(places), 0, self.graph.size)

    cdef double old_cost(self, const int32_t* place) except -1:
        poll(&self.work, 1 + arcs_from(&self.graph.c, place[0]).size)
        return weight_between(&self.graph.c, place[0], place[1])

    cdef int add_entrances(self, const int32_t* place, double cost, Limits limits) except -1:
        add_entrance(self.table, table_row(self.table, place[0]), cost / 2, limits)
        add_entrance(self.table, table_row(self.table, place[1]), cost / 2, limits)
        return 0


@cython.final
cdef class CellRepairer(Repairer):
    """A cell's entrances are the old cells that one step joins to it, or that pass its corner."""

    cdef GridMap gridmap
    cdef StoredHeuristic heuristic
    cdef GoalMemory memory

    def __cinit__(self, GridMap gridmap not None, heuristic):
        cdef TieBreaking ties = ties_on(&gridmap.c)
        self.gridmap, self.table, self.columns = gridmap, &self.heuristic.table, gridmap.c.ndim
        self.kept = heuristic.subgoals, read_heuristic(heuristic, gridmap, &ties, &self.heuristic)

    def __dealloc__(self):
        release_goal_memory(&self.memory)

    cdef const int32_t* checked(self, places) except NULL:
        return self.gridmap.checked(places)

    cdef double old_cost(self, const int32_t* place) except -1:
        return cost_or_infinity(self.heuristic.base, bit_of(self.heuristic.base, place))

    cdef int add_cell(self, int32_t bit, double distance, Limits limits) except -1:
        cdef int32_t cell[3]
        cdef int32_t* row = resize(&self.memory.fitted, self.table.width)
        cell_of(self.heuristic.base, bit, cell)
        write_row(&self.heuristic, cell, ANY_LENGTH, &self.memory, row)
        add_entrance(self.table, row, distance, limits)
        return 0

    cdef int add_entrances(self, const int32_t* place, double cost, Limits limits) except -1:
        cdef const GridMapC* base = self.heuristic.base
        cdef int32_t bits[27]
        cdef double costs[27]
        cdef int32_t bit = bit_of(base, place)
        cdef int i, axes
        cdef double length, unit_cost = min(cost, base.cheapest)  # of a step into it, by length
        if base.head_share != 1:
            unit_cost = unit_cost / 2 + base.cheapest / 2
        if (base.moves.square and base.pages == NULL and surroundings(base, bit) == ALL_OPEN
                and not is_irregular(base, bit)):
            # On open ground no entrance's row differs from the cell's own by more than an old step.
            # So that one row serves for all, at the step's saving as a negative distance.
            length = base.moves.diagonal if base.moves.axes == 2 else 1
            return self.add_cell(bit, length * (unit_cost - base.cheapest), limits)
        cdef uint32_t around = read_block(base, bit, bits, costs)
        for i in range(27):
            if not ((around >> i) & 1):
                continue
            axes = (i % 3 != 1) + (i // 3 % 3 != 1) + (base.ndim == 3 and i // 9 != 1)
            if not base.moves.square:
                length = 0.5 * (axes != 0)
            elif axes > base.moves.axes:
                continue
            elif axes == 1 and base.moves.axes == 2 and is_new(&self.heuristic, place):
                length = base.moves.diagonal / 2  # of a step past its corner, which it forbade
            else:
                length = base.moves.diagonal if axes == 2 else axes
            self.add_cell(bits[i], length * unit_cost, limits)
        if not is_open(base, bit):
            self.add_portals(bit, limits)
        return 0

    cdef int add_portals(self, int32_t bit, Limits limits) except -1:
        """Opening a wall opens its portals, in and out."""
        cdef GridMapC base = self.heuristic.base[0]
        cdef Arcs portals
        cdef size_t i
        for _ in range(2):
            portals = portals_from(&base, bit)
            for i in range(portals.size):
                if is_open(&base, portals.heads[i]):
                    self.add_cell(portals.heads[i], portals.weights[i], limits)
            reverse_steps(&base)
        return 0

    cdef void mark_adjacent(self, const Decreases* found, int32_t* harmless) noexcept:
        cdef const Decrease* items = found.items
        cdef Py_ssize_t i, j
        for i in range(found.size):
            if may_hop(self.heuristic.base, items[i].place):
                harmless[i] = False
            for j in range(i + 1, found.size):
                if items[j].place[0] > items[i].place[0] + 1:  # so are all later rows
                    break
                if are_neighbours(items[i].place, items[j].place):
                    harmless[i] = harmless[j] = False
