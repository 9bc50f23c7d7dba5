"""The boundary for queries: it owns scratch memory, releases the GIL and builds the results."""

import numpy as np

cimport cython
cimport numpy as cnp
from cpython.long cimport PyLong_AsLongAndOverflow
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint32_t
from libc.string cimport memcpy

from ._kernels.adjacency cimport Adjacency
from ._kernels.astar cimport Search
from ._kernels.buffers cimport doubles, indices, int32s
from ._kernels.estimates cimport estimate_between
from ._kernels.lattice cimport Lattice
from ._kernels.path cimport Path
from ._kernels.query cimport Answer, Query, ScratchC, release_scratch
from ._kernels.searcher cimport Searcher

cnp.import_array()

cdef enum:
    CHUNK = 64  # paths found for each release of the GIL


@cython.final
cdef class Scratch:
    """The working memory of one query at a time."""

    cdef ScratchC c

    def __dealloc__(self):
        release_scratch(&self.c)


cdef inline Query plain_query(bint wants_path) noexcept:
    return Query(NULL, 1, NULL, False, NULL, NULL, 0, 0, INT64_MAX, wants_path)


@cython.final
cdef class Router:
    """Puts queries on a space's record to a method's `Searcher`.

    Single nodes come as the user gave them, and many as an int32 array of places. Routers that
    are given one list as `idle` share their scratch memory.
    """

    cdef Searcher searcher
    cdef Lattice lattice
    cdef object space, movement, ids
    cdef readonly list idle
    cdef int width

    def __cinit__(self, space, Searcher searcher not None, list idle=None):
        self.space, self.searcher, self.idle = space, searcher, [] if idle is None else idle
        if space.network is not searcher.network:
            raise ValueError("the searcher belongs to another space")
        if isinstance(searcher.network, Lattice):
            self.lattice, self.movement = searcher.network, space.movement
            self.width = self.lattice.c.ndim
        else:
            self.ids, self.width = space.nodes, 1

    cdef inline Scratch take(self):
        cdef Scratch scratch = self.idle.pop() if self.idle else Scratch.__new__(Scratch)
        scratch.c.places.size = 0
        return scratch

    cdef inline int locate(self, node, int32_t* place) except -1:
        cdef int axis, overflow
        cdef long index
        if self.lattice is None:
            place[0] = self.space.directory.number(node)
            return 0
        if type(node) is tuple and len(<tuple>node) == self.width:
            for axis in range(self.width):
                if type((<tuple>node)[axis]) is not int:
                    break
                index = PyLong_AsLongAndOverflow((<tuple>node)[axis], &overflow)
                if not 0 <= index < self.lattice.c.shape[axis]:
                    break
                place[axis] = index
            else:
                return 0
        for axis, index in enumerate(self.space.cell(node)):  # converts, or explains
            place[axis] = index
        return 0

    cdef const int32_t* checked(self, places) except NULL:
        if self.lattice is None:
            return indices(places, len(places), 0, self.searcher.c.node_count)
        return self.lattice.checked(places)

    cdef Path result(self, const Answer* answer, const int32_t* places):
        if answer.length == 0:
            return None
        cdef cnp.npy_intp shape[2]
        shape[0], shape[1] = answer.length, self.width
        cdef cnp.ndarray nodes = cnp.PyArray_SimpleNew(min(2, shape[1]), shape, cnp.NPY_INT32)
        memcpy(cnp.PyArray_DATA(nodes), places, shape[0] * shape[1] * sizeof(int32_t))
        if self.ids is not None:
            nodes = self.ids.take(nodes)
        cnp.PyArray_CLEARFLAGS(nodes, cnp.NPY_ARRAY_WRITEABLE)
        cdef Path path = Path.__new__(Path)
        path.nodes, path.cost, path.expanded = nodes, answer.cost, answer.expanded
        path.complete, path._movement = answer.complete, self.movement
        return path

    cdef inline Scratch ask(self, const Query* query, Answer* answer):
        """Answer one query. The scratch holds its path until it goes back to `idle`."""
        cdef Scratch scratch = self.take()
        with nogil:
            self.searcher.answer(&scratch.c, query, answer)
        return scratch

    cdef inline Path ask_path(self, const Query* query):
        cdef Answer answer
        scratch = self.ask(query, &answer)
        path = self.result(&answer, scratch.c.places.items)
        self.idle.append(scratch)
        return path

    cdef inline int set_ends(self, Query* query, start, goal, int32_t* ends) except -1:
        self.locate(start, ends)
        self.locate(goal, ends + 3)
        query.starts, query.goal = ends, ends + 3
        return 0

    def path(self, start, goal, avoid=None, double slack=0, int64_t budget=INT64_MAX, /):
        cdef Query query = plain_query(True)
        cdef int32_t ends[6]
        query.slack, query.budget = slack, budget
        if avoid is not None:
            query.avoid, query.avoid_count = self.checked(avoid), len(avoid)
        self.set_ends(&query, start, goal, ends)
        return self.ask_path(&query)

    def distance(self, start, goal, /):
        cdef Query query = plain_query(False)
        cdef Answer answer
        cdef int32_t ends[6]
        self.set_ends(&query, start, goal, ends)
        self.idle.append(self.ask(&query, &answer))
        return answer.cost

    def nearest(self, start, goals):
        """Search backwards from all the goals at once, so that the bound has a single target."""
        cdef Query query = plain_query(True)
        cdef int32_t place[3]
        cdef Adjacency reverse
        self.locate(start, place)
        query.starts, query.start_count = self.checked(goals), len(goals)
        query.goal, query.backwards = place, True
        if self.lattice is None:
            reverse = self.space.reverse
            query.reverse = &reverse.c
        return self.ask_path(&query)

    cdef Query batch(self, starts, goals, bint wants_path) except *:
        cdef Query query = plain_query(wants_path)
        if len(starts) != len(goals):
            raise ValueError("starts and goals differ in number")
        query.starts, query.goal = self.checked(starts), self.checked(goals)
        return query

    cdef inline int ask_next(self, ScratchC* scratch, Query* query, Answer* answer) except -1 nogil:
        self.searcher.answer(scratch, query, answer)
        query.starts += self.width
        query.goal += self.width
        return 0

    def paths(self, starts, goals):
        cdef Query query = self.batch(starts, goals, True)
        cdef Answer answers[CHUNK]
        cdef Py_ssize_t i, count, offset, total = len(starts)
        cdef list paths = []
        scratch = self.take()
        while len(paths) < total:
            count = min(total - len(paths), CHUNK)
            offset = scratch.c.places.size = 0
            with nogil:
                for i in range(count):
                    self.ask_next(&scratch.c, &query, &answers[i])
            for i in range(count):
                paths.append(self.result(&answers[i], scratch.c.places.items + offset))
                offset += answers[i].length * self.width
        self.idle.append(scratch)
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
        scratch = self.take()
        with nogil:
            for i in range(count):
                self.ask_next(&scratch.c, &query, &answer)
                out[i] = answer.cost
                effort += answer.effort
                if effort > allowance:
                    break
        self.idle.append(scratch)
        return distances, effort

    def place(self, node):
        """One node as an array of places."""
        places = np.empty([1] if self.lattice is None else [1, self.width], np.int32)
        self.locate(node, int32s(places, self.width))
        return places

    def estimates(self, starts, goals):
        """The bound between each pair, with no search; infinite from or to a wall."""
        cdef Query query = self.batch(starts, goals, False)
        cdef Py_ssize_t i, count = len(starts)
        estimates = np.empty(count)
        cdef double* out = doubles(estimates, count)
        scratch = self.take()
        for i in range(count):
            out[i] = estimate_between(&self.searcher.c, &scratch.c, query.starts + i * self.width,
                                      query.goal + i * self.width)
        self.idle.append(scratch)
        return estimates

    def expanded(self, start, goal):
        """The places that a query expands."""
        cdef Query query = plain_query(False)
        cdef Answer answer
        cdef int32_t ends[6]
        self.set_ends(&query, start, goal, ends)
        scratch = self.ask(&query, &answer)
        cdef const Search* search = &scratch.c.forward
        cdef size_t node
        closed = []
        while answer.expanded > 1 and search != NULL:
            for node in range(search.size):
                if search.visits[node].stamp > search.stamp:
                    closed.append(node)
            search = search.opposite if search == &scratch.c.forward else NULL
        places = self.searcher.places_at(&scratch.c, np.unique(np.array(closed, np.int32)))
        self.idle.append(scratch)
        return places

    def skip_to_stamp(self, uint32_t stamp):
        """Age the idle scratches, so that tests need not run 2^31 queries to see stamps wrap."""
        cdef Scratch scratch
        for scratch in self.idle:
            scratch.c.forward.stamp = scratch.c.backward.stamp = stamp
