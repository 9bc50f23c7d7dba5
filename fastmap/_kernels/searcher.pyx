"""What all search methods share, and the paper's A* on the whole space."""

from itertools import count

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.stdlib cimport getenv
from libc.string cimport memcpy, strcmp

from .adjacency cimport Adjacency
from .aim cimport aim
from .astar cimport Visit, forbid
from .bitmap cimport assign
from .bound cimport has_avx2
from .breaches cimport Breaches
from .buffers cimport doubles, indices, int32s
from .index cimport forget_keys
from .lattice cimport COLUMNS, ROWS, Lattice, Plane, column_bit, is_inside, turn_round
from .order cimport smallest_gap
from .pocket cimport advance_warily
from .query cimport release_scratch
from .route cimport conclude, last_path, node_of, reverse, width_of, write_path
from .runtime cimport FAR, poll, resized
from .subgoals cimport Subgoals

cnp.import_array()

VISIT_BYTES = sizeof(Visit)
cdef bint AVX2 = has_avx2()
cdef object serials = count(1)


cdef bint wants_portable() noexcept:
    cdef const char* value = getenv("FASTMAP_PORTABLE")
    return value != NULL and strcmp(value, "1") == 0


@cython.final
cdef class Scratch:
    """The working memory of one query at a time."""

    def __dealloc__(self):
        release_scratch(&self.c)


cdef class Searcher:
    """Searches a space's network with a `Bound`, or with the closed form if that is None.

    `components` lists those of the nodes of the bound's space.
    """

    def __cinit__(self, network, bound, components, *_):
        cdef SearcherC* own = &self.c
        cdef Adjacency graph
        cdef Lattice lattice
        cdef double cheapest
        own.bound.lanes.avx2 = AVX2 and not wants_portable()
        base = network if bound is None else bound.space.network
        self.network, self._owned = network, (bound, components)
        own.serial, own.node_count = next(serials), network.node_count
        if isinstance(network, Adjacency):
            graph = network
            if base.size != graph.size:
                raise ValueError("the bound does not fit the graph")
            own.graph, own.order = &graph.c, graph.order()
            own.bound.rows_by_node = graph.size
        else:
            lattice = network
            own.lattice, own.order = lattice.c, order_on(&lattice.c)
            own.bound.lattice = &own.lattice
            own.bound.axes = lattice.c.moves.axes if bound is None else bound.axes
            own.bound.square = lattice.c.moves.square
            own.bound.extra = 1 if own.bound.axes == 1 else lattice.c.moves.diagonal - 1
            cheapest = lattice.c.cheapest if bound is None else bound.cheapest
            if own.bound.axes and cheapest > 1e-300:  # subnormal steps round unpredictably
                own.bound.cheapest = cheapest
            own.bound.base = &(<Lattice?>base).c
            if base is not lattice and base.shape != lattice.shape:
                raise ValueError("the bound does not fit the grid")
            if bound is not None:
                own.bound.rows = own.numbering = (<Lattice>base).numbering()
        own.edited = network is not base
        if bound is not None:
            self._owned += set_table(own, bound, base)
        if own.breaches.count and own.graph == NULL:
            take_debt(&own.bound, bound.breaches.costs)
        if components is not None:
            own.components = int32s(components, base.size)
            join_components(own)

    cdef const int32_t* checked(self, places) except NULL:
        if self.c.graph != NULL:
            return indices(places, len(places), 0, self.c.node_count)
        return (<Lattice>self.network).checked(places)

    cdef int begin(self, ScratchC* scratch, const Query* query) except -1 nogil:
        """Show the scratch the space as the query sees it."""
        forget_keys(&scratch.index)
        scratch.graph, scratch.reverse = self.c.graph, query.reverse
        if query.backwards:
            scratch.graph, scratch.reverse = query.reverse, self.c.graph
        scratch.lattice = NULL if self.c.graph != NULL else &self.c.lattice
        scratch.extra.faulty = False
        if scratch.lattice == NULL or not (query.backwards or query.avoid_count or query.extra):
            return 0
        scratch.changed, scratch.lattice = self.c.lattice, &scratch.changed
        if query.backwards:
            turn_round(scratch.lattice)
        if query.avoid_count:
            add_walls(&self.c, scratch, query)
        if query.extra != NULL:  # any cell may be rough, so nothing can be scanned
            scratch.extra, scratch.changed.extra = query.extra[0], &scratch.extra
            scratch.changed.varied, scratch.changed.planes[COLUMNS].open = True, NULL
        return 0

    cdef void end(self, ScratchC* scratch, const Query* query) noexcept nogil:
        if scratch.lattice != NULL:
            remove_walls(&self.c, scratch, query)

    cdef int answer(self, ScratchC* scratch, const Query* query, Answer* answer) except -1 nogil:
        cdef size_t i
        answer[0] = Answer(INFINITY, 0, 0, True, 0)
        poll(&scratch.forward.work, 64)
        self.begin(scratch, query)
        cdef size_t width = width_of(scratch)
        try:
            for i in range(query.start_count):
                if may_connect(&self.c, scratch.lattice, query.starts + i * width, query.goal):
                    self.search(scratch, query, answer)
                    break
        finally:
            self.end(scratch, query)
        if scratch.extra.faulty:
            refuse_extra(scratch)
        if query.backwards and answer.length:
            reverse(last_path(scratch, answer), answer.length, width)
        return 0

    cdef int search(self, ScratchC* scratch, const Query* query, Answer* answer) except -1 nogil:
        cdef size_t i
        prepare(&self.c, scratch, &scratch.forward, self.c.node_count, query.slack)
        if scratch.lattice != NULL:
            return search_whole(scratch.lattice, &self.c, scratch, query, answer)
        for i in range(query.avoid_count):
            if query.avoid[i] == query.goal[0]:
                return 0
            forbid(&scratch.forward, query.avoid[i])
        return search_whole(scratch.graph, &self.c, scratch, query, answer)

    cdef object places_at(self, const ScratchC* scratch, nodes):
        """The places of some nodes of the last search."""
        return self.network.places_at(nodes)


cdef tuple set_table(SearcherC* searcher, record, base):
    """Returns what must be kept alive."""
    cdef BoundC* bound = &searcher.bound
    cdef Subgoals subgoals = record.subgoals
    cdef Py_ssize_t size = base.size if subgoals is None else subgoals.c.size
    if subgoals is not None:
        if subgoals.lattice is not base:
            raise ValueError("the subgoals belong to another grid")
        bound.subgoals, bound.rows = &subgoals.c, subgoals.c.numbering
        bound.rows_by_node = subgoals.c.size
    if record.breaches is not None:
        searcher.breaches = (<Breaches?>record.breaches).c
    table = record.table
    if table is None:
        return ()
    bound.lanes.vectors = table.rows.shape[1] // 8
    bound.lanes.table = int32s(table.rows, size * 8 * bound.lanes.vectors)
    layout = table.layout
    bound.lanes.joins = int32s(layout.joins, 8 * (bound.lanes.vectors + 3))
    bound.lanes.bonus = bound.zeros = int32s(layout.zeros, 8 * (bound.lanes.vectors + 3))
    bound.groups = int32s(layout.groups, len(layout.groups))
    bound.singles = int32s(layout.singles, 8 * bound.lanes.vectors)
    bound.unit, bound.margin = table.unit, table.margin
    # Where the closed form takes over from the table, f must not jump to the next bucket.
    if smallest_gap(&searcher.order, bound.unit * 2.0 ** 31) > 2 * bound.margin:
        bound.form_margin = bound.margin
    return table, layout


cdef int take_debt(BoundC* bound, costs) except -1:
    """A few cheap cells weaken the closed form less as a sum of savings than as a lower rate."""
    cdef const LatticeC* base = bound.base
    cdef const double* values = doubles(costs, len(costs))
    cdef double debt = 0
    cdef Py_ssize_t i
    for i in range(len(costs)):  # a path spends at most the longest step's length in a cell
        debt += max(base.cheapest - values[i], 0.0) * (base.moves.diagonal if bound.square else 2)
    cdef double length = max(base.shape[0], base.shape[1]) / 8.0  # of a fairly short path
    if bound.cheapest and debt < (base.cheapest - bound.cheapest) * length:
        bound.cheapest, bound.form_margin = base.cheapest, bound.form_margin + debt
        bound.debt = debt
    return 0


cdef void join_components(SearcherC* searcher) noexcept:
    cdef const LatticeC* lattice = &searcher.lattice
    cdef const int32_t* place
    cdef int32_t gate[3]
    cdef int32_t component
    cdef size_t i
    cdef int k
    for i in range(searcher.breaches.count):
        place = searcher.breaches.places + 3 * i
        for k in range(2 if searcher.graph != NULL else 9 if lattice.ndim == 2 else 27):
            gate[0], gate[1] = place[0] + k % 3 - 1, place[1] + k // 3 % 3 - 1
            gate[2] = place[2] + k // 9 - 1
            if searcher.graph != NULL:
                component = component_at(searcher, place[k])
            elif is_inside(lattice, gate):
                component = component_at(searcher, bit_of(lattice, gate))
            else:
                continue
            if component == NO_NODE:
                continue
            if searcher.joined_count == MOST_JOINED:
                searcher.components = NULL
                return
            searcher.joined[searcher.joined_count] = component
            searcher.joined_count += 1


cdef int refuse_extra(const ScratchC* scratch) except -1 with gil:
    cell = tuple([scratch.extra.fault[axis] for axis in range(scratch.lattice.ndim)])
    raise ValueError(f"extra_costs is negative or NaN at cell {cell}")


cdef int search_whole(Domain* domain, const SearcherC* searcher, ScratchC* scratch,
                      const Query* query, Answer* answer) except -1 nogil:
    cdef Search* search = &scratch.forward
    cdef const int32_t* start
    cdef size_t i
    aim(&search.bound, &searcher.breaches, scratch, scratch.targets, query.goal, FAR, True)
    search.goal = node_of(scratch.lattice, query.goal)
    for i in range(query.start_count):
        start = query.starts + i * width_of(scratch)
        if may_connect(searcher, scratch.lattice, start, query.goal):
            seed(domain, search, node_of(scratch.lattice, start))
    cdef bint over = advance_warily(domain, scratch, query, is_doubtful(searcher, scratch, query))
    if conclude(scratch, query, over, answer):
        write_path(domain, scratch, query, answer)
    return 0


cdef inline int64_t avoided_bit(const LatticeC* lattice, const Query* query, size_t i,
                                int plane) noexcept nogil:
    cdef const int32_t* cell = query.avoid + i * lattice.ndim
    return bit_of(lattice, cell) if plane == ROWS else column_bit(lattice, cell)


cdef int add_walls(const SearcherC* searcher, ScratchC* scratch,
                   const Query* query) except -1 nogil:
    """Wall the avoided cells in the scratch's own copies of the bitmaps."""
    cdef const Plane* planes = &searcher.lattice.planes[0]
    cdef int plane, plane_count = 1 + (planes[COLUMNS].open != NULL)
    cdef size_t i, size
    if scratch.copied_from != searcher.serial:
        scratch.copied_from = 0
        for plane in range(plane_count):
            size = planes[plane].words * sizeof(uint64_t)
            scratch.open[plane] = <uint64_t*>resized(scratch.open[plane], size)
            memcpy(scratch.open[plane], planes[plane].open, size)
        scratch.copied_from = searcher.serial
    for plane in range(plane_count):
        scratch.changed.planes[plane].open = scratch.open[plane]
        for i in range(query.avoid_count):
            assign(scratch.open[plane], avoided_bit(&searcher.lattice, query, i, plane), False)
    return 0


cdef void remove_walls(const SearcherC* searcher, ScratchC* scratch,
                       const Query* query) noexcept nogil:
    cdef const Plane* planes = &searcher.lattice.planes[0]
    cdef int64_t word
    cdef int plane
    cdef size_t i
    for plane in range(1 + (planes[COLUMNS].open != NULL)):
        for i in range(query.avoid_count):
            word = avoided_bit(&searcher.lattice, query, i, plane) >> 6
            scratch.open[plane][word] = planes[plane].open[word]
