"""The boundary for queries: it lends out scratch memory, releases the GIL and builds the results.

The kernels lie in _kernels/, in layers that docs/architecture.md lists. From the paper:

    the binary heap                   _kernels/base/heap.pxd
    Dijkstra's algorithm              _kernels/search/dijkstra.pxi
    the edge-weight decrement loop    _kernels/heuristic/fastmap_embedding.pyx
    Algorithm 1, which calls those    _heuristics/algorithm_1.py
    the L1 heuristic                  _kernels/heuristic/l1_table.pxd
    A*                                _kernels/search/astar.pxi
    the flat adjacency array          _kernels/graph/adjacency.pxd

A query goes on from here to `answer_query`, in _kernels/query/searcher.pyx.
"""

from functools import wraps

cimport cython
from libc.math cimport INFINITY, NAN
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint32_t

from ._kernels.base.arrays cimport (
    FLOAT64, INT32, array_of, converted, doubles, empty, frozen, is_array,
)
from ._kernels.graph.adjacency cimport Adjacency, PatchedAdjacency
from ._kernels.grid.extra_costs cimport ExtraCosts, check_extra_costs
from ._kernels.grid.gridmap cimport GridMap
from ._kernels.paths.path cimport Path, hops_of
from ._kernels.query.options cimport QueryOptions
from ._kernels.query.query cimport Answer, Query, goal_count, goals_of, query_between
from ._kernels.query.searcher cimport Scratch, Searcher, SpaceSearcher, answer_query
from ._kernels.search.astar_state cimport Search, is_closed
from ._kernels.search.network cimport Network

from ._kernels.any_angle.corner_graph import CornerGraph
from ._kernels.any_angle.mesh_searcher import MeshSearcher
from ._kernels.methods.jump_searcher import JumpSearcher
from ._kernels.query.graph_searcher import GraphSearcher
from ._kernels.query.grid_searcher import GridSearcher


cdef enum:
    MAX_PLACE_WIDTH = 18  # a mesh's; see _kernels/mesh/faces.pxd
    PATHS_PER_CHUNK = 64  # found for each release of the GIL
    LARGEST_KEPT = 1 << 22  # the cells of a grid whose scratch `find_path` keeps, at 16 bytes each

# Clearing new scratch memory would take longer than most searches, so it is kept between calls.
cdef list kept_for_find_path = []


cdef struct Request:
    # A query, with the memory that it points to.
    Query query
    ExtraCosts extra_costs
    int32_t start[MAX_PLACE_WIDTH]
    int32_t goal[MAX_PLACE_WIDTH]


def space_searcher(Network network not None, heuristic, components):
    """A* on the whole of any network."""
    if type(network) is GridMap:
        return GridSearcher(network, heuristic, components)
    if type(network) in (Adjacency, PatchedAdjacency):
        return GraphSearcher(network, heuristic, components)
    if type(network) is CornerGraph:
        return MeshSearcher(network, heuristic)
    raise TypeError(f"no searcher is known for a {type(network).__name__}")


@cython.final
cdef class Router:
    """Puts queries on a space's record to a method's `Searcher`.

    Single nodes come as the user gave them, and many as an int32 array of places. Routers that
    are given one list as `idle` share their scratch memory. `options` may be None.
    """

    cdef readonly Searcher searcher
    cdef readonly object space
    cdef SpaceSearcher whole
    cdef Network network
    cdef Adjacency reverse
    cdef object movement, ids
    cdef list idle
    cdef int width

    def __cinit__(self, space, Searcher searcher not None, list idle=None):
        self.space, self.searcher, self.idle = space, searcher, [] if idle is None else idle
        self.whole = searcher.whole_space()
        self.network, self.width = self.whole.network, self.whole.network.place_width
        if space.network is not self.network:
            raise ValueError("the searcher belongs to another space")
        self.movement, self.ids = space.movement, self.whole.ids_in(space)
        self.reverse = self.whole.reverse_graph(space, False)

    cdef inline Scratch borrow(self):
        """A scratch, which goes back to `idle` only if its query raises no error."""
        scratch = self.idle.pop() if self.idle else None
        if type(scratch) is not self.whole.scratch_type:
            scratch = self.whole.scratch_type()
        (<Scratch>scratch).route.places.size = 0
        return <Scratch>scratch

    # From arguments to a request

    cdef inline int read_options(self, Request* request, QueryOptions options,
                                 bint wants_path) except -1:
        """Fill in all but the ends. The caller keeps `options` alive."""
        cdef Query* query = &request.query
        query[0] = query_between(request.start, request.goal)
        query.wants_path = wants_path
        if self.reverse is not None:
            query.reverse = &self.reverse.c
        if options is None:
            return 0
        query.open_ends, query.within = options.open_ends, options.within
        query.in_sight, query.partial = options.in_sight, options.partial and wants_path
        query.slack, query.max_expansions = options.slack, options.max_expansions
        query.max_cost, query.turn_cost = options.max_cost, options.turn_cost
        if options.avoid is not None:
            query.avoid, query.avoid_count = self.network.checked(options.avoid), len(options.avoid)
        if options.extra_cells is not None:
            query.extra_cells = self.network.checked(options.extra_cells)
            query.extra_count = len(options.extra_cells)
            query.extra_values = doubles(options.extra_values, query.extra_count)
        if options.extra_array is not None:
            self.whole.read_extra_costs(options.extra_array, &request.extra_costs)
            query.extra_costs = &request.extra_costs
        return 0

    cdef inline int read_pair(self, Request* request, start, goal, QueryOptions options,
                              bint wants_path) except -1:
        self.read_options(request, options, wants_path)
        self.whole.read_place(self.space, start, request.start)
        return self.whole.read_place(self.space, goal, request.goal)

    cdef int read_pairs(self, Request* request, starts, goals, QueryOptions options,
                        bint wants_path) except -1:
        """The query is for the first pair; see `answer_next`."""
        if len(starts) != len(goals):
            raise ValueError("starts and goals differ in number")
        self.read_options(request, options, wants_path)
        request.query.starts = self.network.checked(starts)
        request.query.goal = self.network.checked(goals)
        return 0

    # From a request to a result

    cdef inline Scratch answer(self, const Query* query, Answer* answer):
        """The scratch holds the path until it goes back to `idle`."""
        cdef Scratch scratch = self.borrow()
        with nogil:
            answer_query(self.searcher, self.whole, scratch, query, answer)
        return scratch

    cdef inline int answer_next(self, Scratch scratch, Query* query,
                                Answer* answer) except -1 nogil:
        answer_query(self.searcher, self.whole, scratch, query, answer)
        query.starts += self.width
        query.goal += self.width
        return 0

    cdef inline Path find_path(self, const Query* query, QueryOptions options):
        cdef Answer answer
        scratch = self.answer(query, &answer)
        path = self.make_path(&answer, scratch.route.places.items)
        self.note_obstacles(path, options, goals_of(query), goal_count(query))
        self.idle.append(scratch)
        return path

    cdef inline object named(self, places):
        """As users know them, and read-only."""
        return frozen(places if self.ids is None else self.ids.take(places))

    cdef Path make_path(self, const Answer* answer, const int32_t* places):
        if answer.length == 0:
            return None
        cdef Path path = Path.__new__(Path)
        path.nodes = self.named(self.whole.path_nodes(places, answer.length))
        path.cost, path.expanded, path.complete = answer.cost, answer.expanded, answer.complete
        path._movement = self.movement
        if self.movement is not None:
            path._hops = hops_of(&(<GridMap?>self.network).c, places, answer.length)
        return path

    cdef int note_obstacles(self, Path path, QueryOptions options, const int32_t* goals,
                            size_t count) except -1:
        """Keep with a path what smoothing it needs: the options, and any goals that are exempt."""
        if path is None or options is None or self.movement is None:
            return 0
        if options.open_ends and (options.within or not path.complete or count > 1):
            path._obstacles = options, array_of(goals, count, self.width)
        else:  # the one goal is the path's end
            path._obstacles = options, None
        return 0

    # Queries

    cpdef path(self, start, goal, QueryOptions options=None):
        cdef Request request
        self.read_pair(&request, start, goal, options, True)
        return self.find_path(&request.query, options)

    cpdef distance(self, start, goal, QueryOptions options=None):
        cdef Request request
        cdef Answer answer
        self.read_pair(&request, start, goal, options, False)
        self.idle.append(self.answer(&request.query, &answer))
        return answer.cost

    def nearest(self, start, goals, QueryOptions options):
        """Search backwards from all the goals at once, so that the heuristic has one target."""
        cdef Request request
        cdef Query* query = &request.query
        self.read_options(&request, options, True)
        self.whole.read_place(self.space, start, request.goal)
        query.starts, query.start_count = self.network.checked(goals), len(goals)
        query.backwards = True
        cdef Adjacency reverse = self.whole.reverse_graph(self.space, True)
        if reverse is not None:
            query.reverse = &reverse.c
        return self.find_path(query, options)

    def paths(self, starts, goals, QueryOptions options=None):
        cdef Request request
        self.read_pairs(&request, starts, goals, options, True)
        cdef Answer answers[PATHS_PER_CHUNK]
        cdef Py_ssize_t i, count, offset, total = len(starts)
        cdef const int32_t* first_goal = request.query.goal
        cdef list paths = []
        scratch = self.borrow()
        while len(paths) < total:
            count = min(total - len(paths), PATHS_PER_CHUNK)
            offset = scratch.route.places.size = 0
            with nogil:
                for i in range(count):
                    self.answer_next(scratch, &request.query, &answers[i])
            for i in range(count):
                path = self.make_path(&answers[i], scratch.route.places.items + offset)
                self.note_obstacles(path, options, first_goal + len(paths) * self.width, 1)
                paths.append(path)
                offset += answers[i].length * self.width
        self.idle.append(scratch)
        return paths

    def distances(self, starts, goals, QueryOptions options=None):
        return self.measure(starts, goals, INT64_MAX, options)[0]

    def measure(self, starts, goals, int64_t max_effort, QueryOptions options=None):
        """The distances and the total effort. Once that passes `max_effort`, the rest are NaN."""
        cdef Request request
        self.read_pairs(&request, starts, goals, options, False)
        cdef Answer answer
        cdef Py_ssize_t i, count = len(starts)
        cdef int64_t effort = 0
        distances = empty(count, FLOAT64)
        cdef double* out = doubles(distances, count)
        scratch = self.borrow()
        with nogil:
            for i in range(count):
                out[i] = NAN
                if effort <= max_effort:
                    self.answer_next(scratch, &request.query, &answer)
                    out[i], effort = answer.cost, effort + answer.effort
        self.idle.append(scratch)
        return distances, effort

    def reach(self, start, double max_cost, QueryOptions options):
        """All within a cost as users name it, its nodes, their costs, and the node before each.

        They come cheapest first, beginning with the start. The options may have no `turn_cost`.
        """
        cdef Request request
        self.read_pair(&request, start, start, options, False)
        request.query.max_cost = max_cost
        scratch = self.borrow()
        self.whole.begin(scratch, &request.query)
        nodes, costs, before = self.whole.list_range(scratch, &request.query)
        self.whole.end(scratch, &request.query)
        check_extra_costs(request.query.extra_costs)
        self.idle.append(scratch)
        return self.named(self.network.places_at(nodes)), nodes, costs, before

    # For heuristics and pictures

    def place(self, node):
        """One node as an array of places."""
        cdef int32_t place[MAX_PLACE_WIDTH]
        self.whole.read_place(self.space, node, place)
        return array_of(place, 1, self.width)

    def estimates(self, starts, goals):
        """The heuristic between each pair, with no search; infinite from or to a wall."""
        cdef Request request
        self.read_pairs(&request, starts, goals, None, False)
        cdef Py_ssize_t i, count = len(starts)
        estimates = empty(count, FLOAT64)
        cdef double* out = doubles(estimates, count)
        scratch = self.borrow()
        self.whole.begin(scratch, &request.query)
        for i in range(count):
            start, goal = request.query.starts + i * self.width, request.query.goal + i * self.width
            out[i] = INFINITY
            if self.whole.may_connect(scratch, start, goal):
                out[i] = self.whole.estimate(scratch, start, goal)
        self.whole.end(scratch, &request.query)
        self.idle.append(scratch)
        return estimates

    def expanded(self, start, goal):
        """The places that a query expands."""
        cdef Request request
        cdef Answer answer
        self.read_pair(&request, start, goal, None, False)
        scratch = self.answer(&request.query, &answer)
        cdef set closed = set()
        if answer.expanded > 1:  # or else no search may have run
            add_closed(&scratch.forward, closed)
            if scratch.forward.opposite != NULL:
                add_closed(scratch.forward.opposite, closed)
        places = self.searcher.places_at(scratch, converted(sorted(closed), INT32))
        self.idle.append(scratch)
        return places

    def skip_to_stamp(self, uint32_t stamp):
        """Age the idle scratches, so that tests need not run 2^31 queries to see stamps wrap."""
        cdef Scratch scratch
        for scratch in self.idle:
            scratch.forward.stamp = scratch.backward.stamp = stamp


cdef int add_closed(const Search* search, set closed) except -1:
    cdef size_t node
    for node in range(search.visit_count):
        if is_closed(search, node):
            closed.add(node)
    return 0


@cython.binding(True)
def with_shortcut(general):
    """Let a finder's `path` or `distance` go straight to its router when it gets no options.

    Filling in the defaults of a Python function would take a tenth of a short query.
    """
    def path(self, start, goal, **options):
        if options:
            return general(self, start, goal, **options)
        return (<Router?>self._router).path(start, goal)

    def distance(self, start, goal, **options):
        if options:
            return general(self, start, goal, **options)
        return (<Router?>self._router).distance(start, goal)

    return wraps(general)({"path": path, "distance": distance}[general.__name__])


@cython.binding(True)
def with_array_shortcut(grid_of, frozenset grid_options):
    """Like `with_shortcut`, for `find_path` on an array with only the options of `grid_of`."""
    def decorate(general):
        @wraps(general)
        def find_path(costs, start, goal, **options):
            if not is_array(costs) or (options and not grid_options.issuperset(options)):
                return general(costs, start, goal, **options)
            return single_use_router(grid_of(costs, options)).path(start, goal)

        return find_path

    return decorate


cpdef Router single_use_router(grid, bint keeps_scratch=True):
    """For a grid's record, with nothing prepared but its bitmaps."""
    cdef GridMap gridmap = <GridMap?>grid.network
    if gridmap.jumps_pay():
        gridmap.prepare_scans()
        searcher = JumpSearcher(gridmap, None, None, None, None)
    else:
        searcher = GridSearcher(gridmap, None, None)
    keeps_scratch &= gridmap.node_count <= LARGEST_KEPT
    return Router(grid, searcher, kept_for_find_path if keeps_scratch else None)
