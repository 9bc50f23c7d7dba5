"""The paper's A* on the whole of a grid, and all else that a query needs of one."""

from libc.stdint cimport INT32_MAX
from libc.stdlib cimport free

from ..base.arrays cimport int32s
from ..base.bitmap cimport number_of
from ..base.lists cimport Arcs, Ints, resize
from ..base.node_map cimport release_node_map, reserve_keys
from ..base.runtime cimport poll
from ..base.tolerances cimport LONG_SUM_TOLERANCE, NEGLIGIBLE_STEP
from ..domains.cell_records cimport release_records
from ..domains.grid_astar cimport GridDomain, add_start, advance
from ..grid.bodies cimport work_per_cell
from ..grid.extra_costs cimport ExtraCosts, extra_cost_at, view_extra_costs
from ..grid.gridmap cimport GridMap, bit_of, cell_of, cost_at, is_open, lightest_step, reverse_steps
from ..grid.neighbours cimport add_steps, is_passable, portals_from, read_block
from ..heuristic.derived_rows cimport release_derived_rows
from ..heuristic.grid_heuristic cimport begin_goal, estimate_between, read_heuristic, set_goal
from ..paths.grid_paths cimport (
    STEPS, cells_for, path_cost, release_writer, write_direct_path, write_path,
)
from ..search.astar_state cimport Search
from ..search.flood_fill cimport Flood, flood_node, may_spread, next_flooded
from .grid_overlay cimport lay_over, lift_overlay, needs_overlay, release_overlay, set_backwards
from .grid_ranges cimport list_settled, settle_range
from .partial cimport find_partial
from .query cimport is_optimal
from .reachability cimport component_of, join_component
from .regions cimport release_region
from .route cimport Route, add_places, current_length, current_path, erase_loops, trace_back
from .searcher cimport GOAL, STOPPED, Searcher, conclude, run_search
from .turn_queries cimport search_with_turns
from .within cimport find_within


cdef enum:
    SAMPLES = 16  # of an array of extra costs

cdef uint64_t searchers_made = 0


cdef class GridScratch(Scratch):
    def __dealloc__(self):
        release_overlay(&self.overlay)
        release_derived_rows(&self.derived)
        release_node_map(&self.jumps.others)
        free(self.jumps.deferred.entries)
        release_records(&self.records)
        release_writer(&self.writer)
        free(self.ends.items)
        release_region(&self.reachable)
        release_region(&self.unreachable)


cdef class GridSearcher(SpaceSearcher):
    """Searches a grid map with a `HeuristicRecord`, or with the octile distance if that is None.

    `components` lists those of the open cells of the heuristic's space, or is None.
    """

    def __cinit__(self, GridMap gridmap not None, heuristic, components, *_):
        global searchers_made
        searchers_made += 1
        self.network, self.grid, self.ties = gridmap, gridmap.c, ties_on(&gridmap.c)
        self.scratch_type, self.table = GridScratch, &self.heuristic.table
        self.serial = searchers_made
        self._kept = (heuristic, components,
                      read_heuristic(heuristic, gridmap, &self.ties, &self.heuristic))
        self.is_edited = self.heuristic.base != &gridmap.c
        cdef GridMap base
        if components is not None:
            base = gridmap if heuristic is None else heuristic.space.network
            self.numbering = base.numbering()
            self.components.by_number = int32s(components, base._size)
            join_components(self)

    cdef int read_place(self, space, node, int32_t* place) except -1:
        if not (<GridMap>self.network).read_cell(node, place):
            for axis, index in enumerate(space.cell(node)):
                place[axis] = index
        return 0

    cdef int read_extra_costs(self, costs, ExtraCosts* extra) except -1:
        return view_extra_costs(costs, self.grid.ndim, self.grid.shape, extra)

    cdef int begin(self, Scratch scratch, const Query* query) except -1 nogil:
        (<GridScratch>scratch).grid = &self.grid
        if needs_overlay(query):
            lay_over(&(<GridScratch>scratch).overlay, &self.grid, self.serial, query)
            (<GridScratch>scratch).grid = &(<GridScratch>scratch).overlay.grid
        return 0

    cdef void end(self, Scratch scratch, const Query* query) noexcept nogil:
        if query.avoid_count or query.extra_count:
            lift_overlay(&(<GridScratch>scratch).overlay, &self.grid)

    cdef void set_forwards(self, Scratch scratch) noexcept nogil:
        set_backwards(&(<GridScratch>scratch).overlay, False)

    cdef int32_t node_at(self, const int32_t* place) noexcept nogil:
        return bit_of(&self.grid, place)

    cdef bint may_connect(self, Scratch scratch, const int32_t* start,
                          const int32_t* goal) noexcept nogil:
        cdef const GridMapC* grid = (<GridScratch>scratch).grid
        cdef int32_t one = bit_of(grid, start), other = bit_of(grid, goal)
        if not (is_passable(grid, one) and is_passable(grid, other)):
            return False
        return self.components.by_number == NULL or (
            component_of(&self.components, number_of(&self.numbering, one))
            == component_of(&self.components, number_of(&self.numbering, other)))

    cdef double estimate(self, Scratch scratch, const int32_t* start,
                         const int32_t* goal) except -1 nogil:
        return estimate_between(&self.heuristic, &self.grid, start, goal, &scratch.goals[GOAL])

    cdef int search(self, Scratch scratch, const Query* query, Answer* answer) except -1 nogil:
        if query.turn_cost:
            return search_with_turns(self, <GridScratch>scratch, query, answer)
        return search_cells(self, <GridScratch>scratch, query, answer)

    cdef bint answer_directly(self, GridScratch scratch, const Query* query, double cost,
                              Answer* answer) except -1 nogil:
        if query.max_expansions == 0 and cost:
            return False
        answer.expanded = max(answer.expanded, 1)
        answer.effort += <int64_t>min(cost / scratch.grid.cheapest, <double>INT32_MAX)
        if cost <= query.max_cost * (1 + LONG_SUM_TOLERANCE):
            answer.cost = cost
            if query.wants_path:
                write_direct_path(&scratch.writer, scratch.grid, query.starts, query.goal,
                                  &scratch.route.places)
        return True

    cdef tuple list_range(self, Scratch scratch, const Query* query):
        with nogil:
            settle_range(self, <GridScratch>scratch, query)
        return list_settled(&(<GridScratch>scratch).records, &scratch.settled)

    cdef int search_within(self, Searcher method, Scratch scratch, const Query* query,
                           Answer* answer) except -1 nogil:
        return find_within(self, method, <GridScratch>scratch, query, answer)

    cdef int search_partial(self, Searcher method, Scratch scratch, const Query* query,
                            Answer* answer) except -1 nogil:
        return find_partial(self, method, <GridScratch>scratch, query, answer)

    cdef int flood(self, Scratch scratch, const Query* query, int64_t max_nodes) except -1 nogil:
        cdef const GridMapC* grid = (<GridScratch>scratch).grid
        cdef Flood* flood = &scratch.flood
        cdef Arcs* steps = &scratch.forward.successors
        cdef GridMapC backwards
        cdef size_t i
        if grid.passages != NULL:  # all other steps have a way back
            backwards, grid = grid[0], &backwards
            reverse_steps(&backwards)
        while may_spread(flood, max_nodes):
            steps.size = 0
            add_steps(grid, next_flooded(flood), steps)
            reserve_keys(&flood.nodes, steps.size)
            for i in range(steps.size):
                flood_node(flood, steps.heads[i])
            poll(&scratch.forward.work, steps.size * work_per_cell(grid))
        return 0

    cdef int finish_path(self, Scratch scratch, const Query* query, Answer* answer,
                         bint had_shortcuts) except -1 nogil:
        cdef const GridMapC* grid = (<GridScratch>scratch).grid
        cdef Route* route = &scratch.route
        cdef int32_t* bits
        cdef size_t i
        # Over steps that cost next to nothing, removing turns can put loops in an optimal path.
        if not is_optimal(query, answer) or lightest_step(grid) <= NEGLIGIBLE_STEP * answer.cost:
            bits = resize(&scratch.eraser.nodes, current_length(route, grid.ndim))
            for i in range(scratch.eraser.nodes.size):
                bits[i] = bit_of(grid, current_path(route) + i * grid.ndim)
            erase_loops(&scratch.eraser, route, grid.ndim)
        if not is_optimal(query, answer):  # the ways to its nodes may have improved since
            answer.cost = path_cost(grid, current_path(route), current_length(route, grid.ndim),
                                    query.turn_cost)
        return 0


cdef int search_cells(GridSearcher searcher, GridScratch scratch, const Query* query,
                      Answer* answer) except -1 nogil:
    cdef const GridMapC* grid = scratch.grid
    cdef Search* search = &scratch.forward
    cdef const int32_t* start
    cdef GridDomain domain
    cdef size_t i
    domain.grid = grid
    begin_grid_search(searcher, scratch, searcher.network.node_count, query)
    if grid.extra_costs != NULL and extra_costs_dominate(grid, query.starts, query.goal):
        begin_goal(&searcher.heuristic, grid, query.goal, &domain.heuristic)
    else:
        set_goal(&searcher.heuristic, grid, query.goal, ANY_LENGTH, &scratch.goals[GOAL],
                 &scratch.derived, &domain.heuristic)
    search.goal = bit_of(grid, query.goal)
    for i in range(query.start_count):
        start = query.starts + i * grid.ndim
        if searcher.may_connect(scratch, start, query.goal):
            add_start(&domain, search, bit_of(grid, start))
        poll(&search.work, work_per_cell(grid))
    cdef int ending = run_search(searcher, scratch, query, advance, &domain,
                                 may_be_enclosed(searcher, query))
    if conclude(search, query, ending == STOPPED, answer):
        trace_back(&scratch.route, search, answer.complete)
        write_bits(scratch, query)
        searcher.finish_path(scratch, query, answer, False)
    return 0


cdef bint extra_costs_dominate(const GridMapC* grid, const int32_t* start,
                               const int32_t* goal) noexcept nogil:
    """Whether an array adds half or more to the cost of most cells on the line between two ends.

    The table knows nothing of those costs, so it would save less time than reading it takes.
    """
    cdef ExtraCosts extra = grid.extra_costs[0]  # a copy: only a search's reads may find faults
    cdef int32_t[3] cell = [0, 0, 0]
    cdef int32_t bit
    cdef int sample, axis, majority = 0
    for sample in range(SAMPLES + 1):
        for axis in range(grid.ndim):
            cell[axis] = start[axis] + <int64_t>(goal[axis] - start[axis]) * sample // SAMPLES
        bit = bit_of(grid, cell)
        if is_open(grid, bit):
            majority += 1 if (2 * extra_cost_at(&extra, cell[0], cell[1], cell[2])
                              >= cost_at(grid, bit)) else -1
    return majority > 0


cdef int write_bits(GridScratch scratch, const Query* query) except -1 nogil:
    """Write the path through the route's nodes, which are bits."""
    cdef const GridMapC* grid = scratch.grid
    cdef Ints* bits = &scratch.route.nodes
    cdef size_t i
    if bits.size == 0:
        return add_places(&scratch.route, query.starts, 1, grid.ndim)
    if grid.moves.square and grid.passages == NULL:
        keep_turns(bits)
    cdef int32_t* cells = cells_for(&scratch.writer, grid, bits.size)
    for i in range(bits.size):
        cell_of(grid, bits.items[i], cells + i * grid.ndim)
    return write_path(&scratch.writer, grid, bits.size, STEPS, &scratch.route.places)


cdef inline void keep_turns(Ints* bits) noexcept nogil:
    """Leave out of a path the cells that it goes straight through."""
    cdef int32_t* path = bits.items
    cdef size_t i, kept = 1
    if bits.size < 3:
        return
    cdef int32_t before = path[0], here
    for i in range(1, bits.size - 1):
        path[kept] = here = path[i]
        kept += here - before != path[i + 1] - here
        before = here
    path[kept], bits.size = path[bits.size - 1], kept + 1


cdef void join_components(GridSearcher searcher) noexcept:
    """Join the components of all cells that a step leads to or from an opened wall."""
    cdef GridMapC grid = searcher.grid
    cdef int32_t bit
    cdef int32_t bits[27]
    cdef double costs[27]
    cdef Arcs portals
    cdef size_t i
    for i in range(searcher.heuristic.decreases.count):
        bit = bit_of(&grid, searcher.heuristic.decreases.places + 3 * i)
        if is_open(searcher.heuristic.base, bit):  # only a wall that has opened makes new steps
            continue
        read_block(&grid, bit, bits, costs)
        join_bits(searcher, bits, 9 if grid.ndim == 2 else 27)
        for _ in range(2):
            portals = portals_from(&grid, bit)
            join_bits(searcher, portals.heads, portals.size)
            reverse_steps(&grid)


cdef void join_bits(GridSearcher searcher, const int32_t* bits, size_t count) noexcept:
    cdef size_t i
    for i in range(count):
        join_component(&searcher.components, number_of(&searcher.numbering, bits[i]))
