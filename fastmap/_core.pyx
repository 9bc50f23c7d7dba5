"""The boundary for queries: it owns scratch memory, releases the GIL and builds the results."""

import os

import numpy as np

cimport cython
cimport numpy as cnp
from cpython.long cimport PyLong_AsLongAndOverflow
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint32_t
from libc.string cimport memcpy

from ._kernels.buffers cimport doubles, indices, int32s
from ._kernels.arcs cimport AdjacencyC
from ._kernels.astar cimport Visit, Search
from ._kernels.bound cimport BoundC, aim, estimate, lanes_fastest, lanes_portable, row_of
from ._kernels.order cimport Order, make_order, smallest_gap
from ._kernels.plan cimport Answer, RouterC, Query, ScratchC, node_for, release_scratch
from ._kernels.query cimport answer_nearest, answer_query
from ._kernels.runtime cimport NO_NODE
from ._kernels.networks cimport Adjacency, Lattice
from ._kernels.shortcuts cimport Subgoals, Hierarchy
from ._kernels.path cimport Path

cnp.import_array()

VISIT_BYTES = sizeof(Visit)

cdef enum:
    CHUNK = 64  # paths found for each release of the GIL


@cython.final
cdef class Scratch:
    """The scratch memory of one query at a time."""

    cdef ScratchC scratch

    def __dealloc__(self):
        release_scratch(&self.scratch)


cdef int set_table(BoundC* bound, const Order* order, table, Py_ssize_t size) except -1:
    if table is not None:
        bound.lanes.vectors = table.rows.shape[1] // 8
        bound.lanes.table = int32s(table.rows, size * 8 * bound.lanes.vectors)
        bound.lanes.joins = int32s(table.joins, 8 * (bound.lanes.vectors + 3))
        bound.unit, bound.margin = table.unit, table.margin
        # Where the closed form takes over from the table, f must not jump to the next bucket.
        if smallest_gap(order, bound.unit * 2.0 ** 31) > 2 * bound.margin:
            bound.form_margin = bound.margin
        portable = os.environ.get("FASTMAP_PORTABLE") == "1"
        bound.kernel = lanes_portable if portable else lanes_fastest()
    return 0


@cython.final
cdef class Router:
    """Answers queries on one space with one bound and one method. See `_engine.Engine`.

    Single nodes come as the user gave them. Many come as *places*: an int32 array of cells, or
    of a graph's node numbers.
    """

    cdef RouterC plan
    cdef Lattice cells
    cdef object space, movement, ids
    cdef tuple owned
    cdef list idle

    def __cinit__(self, space, network, table=None, int axes=0, double cheapest=0, *,
                  components=None, grain=(0, False, 1), Subgoals corners=None,
                  Adjacency subgoal_arcs=None, subgoal_table=None, Hierarchy ladder=None):
        cdef RouterC* plan = &self.plan
        self.space, self.idle = space, []
        plan.size, plan.width = network.size, 1
        plan.order = make_order(grain[0], grain[1], grain[2])
        if components is not None:
            plan.components = int32s(components, plan.size)
        if isinstance(network, Lattice):
            self.cells, self.movement = network, space.movement
            plan.lattice = &self.cells.lattice
            plan.width = plan.bound.ndim = plan.lattice.ndim
            plan.bound.axes, plan.bound.cheapest = axes, cheapest
            plan.bound.hex_axis = plan.lattice.hex_axis
            plan.bound.hex_shift = plan.lattice.hex_shift
        else:
            self.ids, plan.arcs = space.nodes, &(<Adjacency?>network).arcs
        plan.subgoal_bound = plan.bound
        set_table(&plan.bound, &plan.order, table, plan.size)
        cdef int32_t searched = plan.size
        if corners is not None:
            if corners.cells is not network:
                raise ValueError("the subgoals belong to another grid")
            plan.subgoals, searched = &corners.subgoals, corners.subgoals.size
            plan.subgoal_bound.points = plan.subgoals.points
            set_table(&plan.subgoal_bound, &plan.order, subgoal_table, searched)
            if plan.subgoal_bound.lanes.vectors != plan.bound.lanes.vectors:
                raise ValueError("the subgoals' table does not fit the grid's")
        if subgoal_arcs is not None:
            plan.subgoal_arcs = &subgoal_arcs.arcs
        if ladder is not None:
            plan.hierarchy = &ladder.hierarchy
        for part in (subgoal_arcs, ladder and ladder.up):
            if part is not None and part.size != searched:
                raise ValueError("the preprocessed graph does not fit the space")
        self.owned = (network, components, table, corners, subgoal_arcs, subgoal_table, ladder)

    cdef inline int ready(self, bint whole_space) except -1:
        """A search of the whole grid needs its adjacency array, which subgoals do without."""
        if self.plan.bound.points == NULL and self.cells is not None and (
                whole_space or self.plan.subgoals == NULL):
            self.cells.connect()
            self.plan.bound.points = self.cells.lattice.points
        return 0

    cdef inline Scratch take(self):
        cdef Scratch workspace = self.idle.pop() if self.idle else Scratch.__new__(Scratch)
        workspace.scratch.places.size = 0
        return workspace

    cdef inline int locate(self, node, int32_t* place) except -1:
        cdef int axis, overflow
        cdef long index
        if self.cells is None:
            place[0] = self.space.directory.number(node)
            return 0
        if type(node) is tuple and len(<tuple>node) == self.plan.width:
            for axis in range(self.plan.width):
                if type((<tuple>node)[axis]) is not int:
                    break
                index = PyLong_AsLongAndOverflow((<tuple>node)[axis], &overflow)
                if not 0 <= index < self.plan.lattice.shape[axis]:
                    break
                place[axis] = index
            else:
                return 0
        for axis, index in enumerate(self.space.cell(node)):  # converts, or explains
            place[axis] = index
        return 0

    cdef const int32_t* checked(self, places) except NULL:
        cdef Py_ssize_t i, count = len(places)
        cdef int axis, width = self.plan.width
        if self.cells is None:
            return indices(places, count, 0, self.plan.size)
        cdef const int32_t* items = int32s(places, count * width)
        for i in range(count):
            for axis in range(width):
                if not 0 <= items[i * width + axis] < self.plan.lattice.shape[axis]:
                    raise ValueError("a cell is out of range")
        return items

    cdef Path result(self, const Answer* answer, const int32_t* places):
        if answer.length == 0:
            return None
        cdef cnp.npy_intp shape[2]
        shape[0], shape[1] = answer.length, self.plan.width
        cdef cnp.ndarray nodes = cnp.PyArray_SimpleNew(min(2, shape[1]), shape, cnp.NPY_INT32)
        memcpy(cnp.PyArray_DATA(nodes), places, shape[0] * shape[1] * sizeof(int32_t))
        if self.ids is not None:
            nodes = self.ids.take(nodes)
        cnp.PyArray_CLEARFLAGS(nodes, cnp.NPY_ARRAY_WRITEABLE)
        cdef Path path = Path.__new__(Path)
        path.nodes, path.cost, path.expanded = nodes, answer.cost, answer.expanded
        path.complete, path._movement = answer.complete, self.movement
        return path

    cdef inline Scratch ask(self, start, goal, Query* query, Answer* answer):
        """Answer one query. The workspace holds its path until it goes back to `idle`."""
        cdef int32_t ends[2][3]
        self.locate(start, ends[0])
        self.locate(goal, ends[1])
        query.start, query.goal = ends[0], ends[1]
        self.ready(query.avoid_count > 0)
        cdef Scratch workspace = self.take()
        with nogil:
            answer_query(&self.plan, &workspace.scratch, query, answer)
        return workspace

    def path(self, start, goal, avoid=None, double slack=0, int64_t budget=INT64_MAX, /):
        cdef Query query = Query(NULL, NULL, NULL, 0, slack, budget, True)
        cdef Answer answer
        if avoid is not None:
            query.avoid, query.avoid_count = self.checked(avoid), len(avoid)
        workspace = self.ask(start, goal, &query, &answer)
        path = self.result(&answer, workspace.scratch.places.items)
        self.idle.append(workspace)
        return path

    def distance(self, start, goal, /):
        cdef Query query = Query(NULL, NULL, NULL, 0, 0, INT64_MAX, False)
        cdef Answer answer
        self.idle.append(self.ask(start, goal, &query, &answer))
        return answer.cost

    def nearest(self, start, goals):
        cdef int32_t place[3]
        cdef Answer answer
        cdef size_t count = len(goals)
        cdef const int32_t* targets = self.checked(goals)
        self.locate(start, place)
        self.ready(True)
        cdef Adjacency reverse = self.space.reverse if self.cells is None else None
        cdef AdjacencyC* back = NULL if reverse is None else &reverse.arcs
        workspace = self.take()
        with nogil:
            answer_nearest(&self.plan, &workspace.scratch, back, place, targets, count, &answer)
        path = self.result(&answer, workspace.scratch.places.items)
        self.idle.append(workspace)
        return path

    cdef Query batch(self, starts, goals, bint wants_path) except *:
        if len(starts) != len(goals):
            raise ValueError("starts and goals differ in number")
        self.ready(False)
        return Query(self.checked(starts), self.checked(goals), NULL, 0, 0, INT64_MAX, wants_path)

    cdef inline int ask_next(self, ScratchC* scratch, Query* query, Answer* answer) except -1 nogil:
        answer_query(&self.plan, scratch, query, answer)
        query.start += self.plan.width
        query.goal += self.plan.width
        return 0

    def paths(self, starts, goals):
        cdef Query query = self.batch(starts, goals, True)
        cdef Answer answers[CHUNK]
        cdef Py_ssize_t i, count, offset, total = len(starts)
        cdef list paths = []
        workspace = self.take()
        while len(paths) < total:
            count = min(total - len(paths), CHUNK)
            offset = workspace.scratch.places.size = 0
            with nogil:
                for i in range(count):
                    self.ask_next(&workspace.scratch, &query, &answers[i])
            for i in range(count):
                paths.append(self.result(&answers[i], workspace.scratch.places.items + offset))
                offset += answers[i].length * self.plan.width
        self.idle.append(workspace)
        return paths

    def distances(self, starts, goals):
        return self.measure(starts, goals, INT64_MAX)[0]

    def measure(self, starts, goals, int64_t allowance):
        """The distances and the total effort, giving up once that passes `allowance`."""
        cdef Query query = self.batch(starts, goals, False)
        cdef Answer answer
        cdef Py_ssize_t i, count = len(starts)
        cdef int64_t effort = 0
        distances = np.full(count, np.nan)
        cdef double* out = doubles(distances, count)
        workspace = self.take()
        with nogil:
            for i in range(count):
                self.ask_next(&workspace.scratch, &query, &answer)
                out[i] = answer.cost
                effort += answer.effort
                if effort > allowance:
                    break
        self.idle.append(workspace)
        return distances, effort

    def numbers(self, places):
        """The node at each place, or -1 for a wall."""
        cdef Py_ssize_t i, count = len(places)
        cdef const int32_t* items = self.checked(places)
        nodes = np.empty(count, np.int32)
        cdef int32_t* out = int32s(nodes, count)
        for i in range(count):
            out[i] = node_for(self.plan.lattice, items + i * self.plan.width)
        return nodes

    def number(self, node):
        cdef int32_t place[3]
        self.locate(node, place)
        return node_for(self.plan.lattice, place)

    cdef double bound_between(self, const int32_t* start, const int32_t* goal) except -1:
        cdef int32_t source = node_for(self.plan.lattice, start)
        cdef int32_t target = node_for(self.plan.lattice, goal)
        cdef BoundC bound = self.plan.bound
        cdef double least
        if source == NO_NODE or target == NO_NODE:
            return INFINITY
        if self.cells is not None:
            bound.points = int32s(self.cells.points, <Py_ssize_t>self.plan.size * self.plan.width)
        bound.form_margin = 0
        aim(&bound, row_of(&bound, target), goal)
        estimate(&bound, &source, 1, &least)
        return least

    def estimate(self, start, goal):
        """The bound that searches use; infinite from or to a wall."""
        cdef int32_t ends[2][3]
        self.locate(start, ends[0])
        self.locate(goal, ends[1])
        return self.bound_between(ends[0], ends[1])

    def estimates(self, starts, goals):
        cdef Query query = self.batch(starts, goals, False)
        cdef Py_ssize_t i, width = self.plan.width
        return np.array([self.bound_between(query.start + i * width, query.goal + i * width)
                         for i in range(len(starts))])

    def expanded(self, start, goal):
        """The nodes, or the subgoals if there are any, that a query expands."""
        cdef Query query = Query(NULL, NULL, NULL, 0, 0, INT64_MAX, False)
        cdef Answer answer
        workspace = self.ask(start, goal, &query, &answer)
        cdef Search* sides[2]
        sides[0], sides[1] = &workspace.scratch.forward, &workspace.scratch.backward
        cdef int side
        cdef size_t node
        closed = []
        for side in range(1 + (sides[0].opposite != NULL) if answer.expanded > 1 else 0):
            for node in range(sides[side].size):
                if sides[side].visits[node].stamp > sides[side].stamp:
                    closed.append(node)
        self.idle.append(workspace)
        return np.unique(np.array(closed, np.int32))

    def skip_to_stamp(self, uint32_t stamp):
        """Age the idle workspaces, so that tests need not run 2^31 queries to see stamps wrap."""
        cdef Scratch workspace
        for workspace in self.idle:
            workspace.scratch.forward.stamp = workspace.scratch.backward.stamp = stamp
