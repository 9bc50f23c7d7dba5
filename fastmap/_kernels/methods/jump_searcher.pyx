"""The kernel of the subgoal method: jump point search, by scans or from a table of them."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy, memset

from ..base.arrays cimport int32_rows, int32s, uint64s
from ..base.lists cimport Ints
from ..base.node_map cimport forget_keys, reserve_keys
from ..base.runtime cimport ANY_LENGTH, NO_NODE
from ..domains.jump_astar cimport JumpDomain, advance_by_jumps, begin_jumps, start_jumps_at
from ..grid.dirty_blocks cimport BLOCK_ROWS, mark_dirty
from ..grid.gridmap cimport GridMap, GridMapC, bit_of, can_scan, is_rough
from ..heuristic.derived_rows cimport DerivedRows
from ..heuristic.grid_heuristic cimport set_goal
from ..jps.jump_table cimport JumpTable
from ..jps.successors cimport JumpGraph, length_to_goal, locate, node_at, place_goal
from ..paths.canonical_paths cimport is_unbeatable
from ..paths.grid_paths cimport JUMPS, cells_for, write_path
from ..query.grid_overlay cimport GridOverlay
from ..query.grid_searcher cimport (
    RADIUS_GROWTH, GridScratch, GridSearcher, begin_grid_search, first_radius, may_be_enclosed,
)
from ..query.query cimport Answer, Query, may_be_stopped
from ..query.route cimport add_places, trace_back
from ..query.searcher cimport ENCLOSED, GOAL, STOPPED, Scratch, conclude, run_search, sees_changes
from ..search.astar_state cimport Search, limit_cost


@cython.final
cdef class JumpSearcher(GridSearcher):
    """The grid map must be prepared for scans. A heuristic's subgoals must be the table's.

    `dirty` marks the blocks in which the grid differs from the table's, or is None for no change.
    """

    cdef JumpTable jump_table
    cdef object dirty
    cdef JumpGraph graph  # a query fills in the rest of its own copy

    def __cinit__(self, GridMap gridmap not None, heuristic, components, JumpTable table, dirty):
        cdef JumpGraph* graph = &self.graph
        if not can_scan(&self.grid):
            raise ValueError("the grid map is not prepared for scans")
        self.jump_table, self.dirty, graph.subgoals = table, dirty, self.heuristic.subgoals
        if table is not None:
            if table.subgoals.gridmap.shape != gridmap.shape or (
                    graph.subgoals != NULL and graph.subgoals != &table.subgoals.c):
                raise ValueError("the jumps belong to another grid")
            graph.subgoals, graph.table = &table.subgoals.c, &table.c
            if dirty is not None:
                graph.dirty = uint64s(dirty, BLOCK_ROWS)
        if graph.subgoals != NULL:
            graph.subgoal_count = graph.subgoals.size

    cdef int search(self, Scratch scratch, const Query* query, Answer* answer) except -1 nogil:
        if query.extra_costs != NULL or query.turn_cost:
            return GridSearcher.search(self, scratch, query, answer)
        return self.search_by_jumps(<GridScratch>scratch, query, answer)

    cdef int search_by_jumps(self, GridScratch scratch, const Query* query,
                             Answer* answer) except -1 nogil:
        cdef JumpDomain domain
        cdef JumpGraph* graph = &domain.graph
        domain.graph, domain.deferred = self.graph, &scratch.jumps.deferred
        graph.grid, graph.others = scratch.grid, &scratch.jumps.others
        forget_keys(graph.others)
        place_goal(graph, query.goal)
        if query.start_count == 1 and self.try_direct_path(graph, scratch, query, answer):
            return 0
        if (query.avoid_count or query.extra_count) and graph.table != NULL:
            mark_changes(graph, &scratch.overlay, scratch.jumps.dirty)
        if conclude(&scratch.forward, query, self.run(&domain, scratch, query) == STOPPED, answer):
            trace_back(&scratch.route, &scratch.forward, answer.complete)
            write_jumps(graph, scratch, query)
            self.finish_path(scratch, query, answer, False)
        return 0

    cdef inline bint try_direct_path(self, const JumpGraph* graph, GridScratch scratch,
                                     const Query* query, Answer* answer) except -1 nogil:
        """Answer without a search if only the cheapest ground lies between the ends."""
        cdef const GridMapC* grid = graph.grid
        cdef double length = length_to_goal(graph, query.starts)
        return (is_unbeatable(grid, query.starts, query.goal, length)
                and not is_rough(grid, bit_of(grid, query.starts))
                and self.answer_directly(scratch, query, length * grid.cheapest, answer))

    cdef int run(self, JumpDomain* domain, GridScratch scratch, const Query* query) except -1 nogil:
        """Search, within a radius that grows until it is enough. Returns how the search ended."""
        cdef JumpGraph* graph = &domain.graph
        cdef Search* search = &scratch.forward
        cdef const int32_t* start
        cdef int64_t radius = first_radius(query)
        cdef double horizon  # a path that costs no more stays within the radius
        cdef bint cut_short
        cdef int ending
        cdef size_t i
        # On the grid that was preprocessed, the only node that is no subgoal is a start. It needs a
        # derived row only to compete with other starts, or as the end of a stopped search.
        cdef bint rates_starts = query.start_count != 1 or may_be_stopped(query)
        cdef DerivedRows* derived = NULL
        if rates_starts or sees_changes(self, query):
            derived = &scratch.derived
        while True:
            graph.max_steps, horizon = min(radius, ANY_LENGTH), radius * graph.grid.cheapest
            begin_grid_search(self, scratch, graph.subgoal_count, query)
            cut_short = set_goal(&self.heuristic, graph.grid, query.goal, graph.max_steps,
                                 &scratch.goals[GOAL], derived, &domain.heuristic)
            if cut_short:
                limit_cost(search, horizon)
            begin_jumps(domain, self.heuristic.subgoals != NULL)
            search.goal = graph.goal
            reserve_keys(graph.others, query.start_count)
            for i in range(query.start_count):
                start = query.starts + 2 * i
                if query.start_count == 1 or self.may_connect(scratch, start, query.goal):
                    start_jumps_at(domain, search, node_at(graph, bit_of(graph.grid, start)),
                                   rates_starts)
            ending = run_search(self, scratch, query, advance_by_jumps, domain,
                                may_be_enclosed(self, query))
            if (scratch.best.node != NO_NODE or ending == ENCLOSED or not cut_short
                    or horizon >= query.max_cost):
                return ending
            radius *= RADIUS_GROWTH

    cdef object places_at(self, Scratch scratch, nodes):
        cdef JumpGraph graph = self.graph
        cdef Py_ssize_t i, count = len(nodes)
        graph.grid, graph.others = &self.grid, &(<GridScratch>scratch).jumps.others
        cells = int32_rows(count, 2)
        cdef int32_t* out = int32s(cells, 2 * count)
        for i in range(count):
            locate(&graph, nodes[i], out + 2 * i)
        return cells


cdef void mark_changes(JumpGraph* graph, const GridOverlay* overlay,
                       uint64_t* dirty) noexcept nogil:
    """Give the graph a copy of its dirty blocks that has those that a query changes too."""
    cdef size_t i
    if graph.dirty == NULL:
        memset(dirty, 0, BLOCK_ROWS * sizeof(uint64_t))
    else:
        memcpy(dirty, graph.dirty, BLOCK_ROWS * sizeof(uint64_t))
    for i in range(0, overlay.closed.size, 2):
        mark_dirty(dirty, graph.grid, overlay.closed.items + i)
    for i in range(0, overlay.raised.size, 2):
        mark_dirty(dirty, graph.grid, overlay.raised.items + i)
    graph.dirty = dirty


cdef int write_jumps(const JumpGraph* graph, GridScratch scratch,
                     const Query* query) except -1 nogil:
    """Write the path through the route's nodes."""
    cdef const Ints* nodes = &scratch.route.nodes
    cdef size_t i
    if nodes.size == 0:
        return add_places(&scratch.route, query.starts, 1, 2)
    cdef int32_t* cells = cells_for(&scratch.writer, graph.grid, nodes.size)
    for i in range(nodes.size):
        locate(graph, nodes.items[i], cells + 2 * i)
    return write_path(&scratch.writer, graph.grid, nodes.size, JUMPS, &scratch.route.places)
