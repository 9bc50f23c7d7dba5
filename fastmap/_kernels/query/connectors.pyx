"""The connectors of a graph, a grid and a grid's subgoals. See connectors.pxd."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from ..base.arrays cimport int32s
from ..base.bitmap cimport Numbering, number_of
from ..base.lists cimport Arcs, Ints, add_arc
from ..base.runtime cimport ANY_LENGTH
from ..grid.gridmap cimport GridMap, GridMapC, bit_of, cost_at, is_move, reverse_steps
from ..grid.neighbours cimport is_hop
from ..heuristic.grid_heuristic cimport cell_estimate, set_linked_goal
from ..heuristic.l1_table cimport without_table
from ..heuristic.octile cimport octile_estimate
from ..jps.connect_endpoints cimport add_passed_jump_points, jump_to_subgoals
from ..jps.subgoal_graph cimport Subgoals, SubgoalsC, list_links
from ..paths.canonical_paths cimport direct_length, find_elbow, is_unbeatable
from ..paths.grid_paths cimport LINKS, STEPS, cells_for, write_path
from .graph_searcher cimport GraphSearcher
from .grid_searcher cimport RADIUS_GROWTH, CellHeuristic, GridScratch, GridSearcher, first_radius
from .route cimport add_places
from .searcher cimport GOAL, START


def connector_for(SpaceSearcher space not None, heuristic, Subgoals subgoals):
    """For a graph of some `subgoals` or, if None, of all the nodes of the heuristic's space.

    `heuristic` is the record that `space` was made with, which may have no cost decreases.
    """
    if heuristic is not None and heuristic.decreases is not None:
        raise ValueError("a preprocessed graph cannot use a heuristic with cost decreases")
    if subgoals is not None:
        return SubgoalConnector(space, subgoals)
    if isinstance(space, GridSearcher):
        return CellConnector(space, space.network if heuristic is None else heuristic.space.network)
    if isinstance(space, GraphSearcher):
        return NodeConnector(space)
    raise TypeError(f"no connector is known for a {type(space).__name__}")


cdef class Connector:
    """The defaults, for a graph in which every place is a node."""

    cdef int link(self, Scratch scratch, const int32_t* place, int end) except -1 nogil:
        scratch.links[end].size = 0
        return add_arc(&scratch.links[end], place[0], 0)

    cdef double link_ends(self, Scratch scratch, const Query* query, int attempt) except -1 nogil:
        self.link(scratch, query.starts, START)
        self.link(scratch, query.goal, GOAL)
        return INFINITY

    cdef int set_goal(self, Scratch scratch, const Query* query, int end,
                      NodeHeuristic* heuristic) except -1 nogil:
        without_table(&heuristic.table)
        heuristic.by_position = NULL
        return 0

    cdef int write_nodes(self, Scratch scratch, const Query* query, bint complete) except -1 nogil:
        return add_places(&scratch.route, scratch.route.nodes.items, scratch.route.nodes.size, 1)

    cdef object places_at(self, nodes):
        return nodes

    cdef double direct_cost(self, Scratch scratch, const int32_t* start, const int32_t* goal,
                            bint* is_optimal) except -1 nogil:
        return INFINITY

    cdef bint answer_directly(self, Scratch scratch, const Query* query, double cost,
                              Answer* answer) except -1 nogil:
        return False


cdef inline const int32_t* place_of(const Query* query, int end) noexcept nogil:
    return query.starts if end == START else query.goal


@cython.final
cdef class NodeConnector(Connector):
    def __cinit__(self, GraphSearcher space not None):
        self.space, self.size = space, space.network.node_count

    cdef int set_goal(self, Scratch scratch, const Query* query, int end,
                      NodeHeuristic* heuristic) except -1 nogil:
        return (<GraphSearcher>self.space).set_goal(place_of(query, end)[0], &scratch.goals[end],
                                                    heuristic)


cdef class GridConnector(Connector):
    """For a graph whose nodes are some of a grid's cells."""

    cdef const GridMapC* grid
    cdef GridMapC backwards  # for a heuristic that heads for the start, to which portals lead back
    cdef object cell_array
    cdef const int32_t* cells  # by node
    cdef bint nodes_are_rows  # of the heuristic's table

    def __cinit__(self, GridSearcher space not None, nodes):
        """`nodes` is a `GridMap` or `Subgoals`."""
        self.space, self.grid, self.backwards = space, &space.grid, space.grid
        reverse_steps(&self.backwards)
        self.cell_array, self.size = nodes.cells, nodes.size
        self.cells = int32s(self.cell_array, self.size * <int64_t>self.grid.ndim)

    cdef int set_goal(self, Scratch scratch, const Query* query, int end,
                      NodeHeuristic* heuristic) except -1 nogil:
        cdef CellHeuristic* by_cell = &(<GridScratch>scratch).towards[end]
        cdef const GridMapC* grid = self.grid
        if end == START:
            grid = &self.backwards
        set_linked_goal(&(<GridSearcher>self.space).heuristic, grid, place_of(query, end),
                        &scratch.links[end], &scratch.goals[end], &by_cell.heuristic)
        by_cell.cells, by_cell.ndim, heuristic.context = self.cells, grid.ndim, by_cell
        if self.nodes_are_rows:
            heuristic.table, heuristic.by_position = by_cell.heuristic.table, octile_at_node
        else:
            without_table(&heuristic.table)
            heuristic.by_position = estimate_at_node
        return 0

    cdef object places_at(self, nodes):
        return self.cell_array[nodes]


cdef inline const int32_t* cell_at_node(const CellHeuristic* by_cell, size_t node) noexcept nogil:
    return by_cell.cells + node * by_cell.ndim


cdef double octile_at_node(const void* context, int32_t node) noexcept nogil:
    cdef const CellHeuristic* by_cell = <const CellHeuristic*>context
    return octile_estimate(&by_cell.heuristic.octile, cell_at_node(by_cell, node))


cdef double estimate_at_node(const void* context, int32_t node) noexcept nogil:
    cdef const CellHeuristic* by_cell = <const CellHeuristic*>context
    cdef const int32_t* cell = cell_at_node(by_cell, node)
    return cell_estimate(&by_cell.heuristic, cell, bit_of(by_cell.heuristic.octile.grid, cell))


cdef inline void copy_cells(const int32_t* by_node, const Ints* nodes, size_t ndim,
                            int32_t* cells) noexcept nogil:
    cdef size_t i, axis
    for i in range(nodes.size):
        for axis in range(ndim):
            cells[i * ndim + axis] = by_node[nodes.items[i] * ndim + axis]


@cython.final
cdef class CellConnector(GridConnector):
    """The nodes are the open cells of a `base`, which has all of the grid's."""

    cdef GridMap base
    cdef Numbering numbering

    def __cinit__(self, GridSearcher space not None, GridMap base not None):
        if space.heuristic.subgoals != NULL or space.heuristic.base != &base.c:
            raise ValueError("the heuristic's rows are not those of the cells")
        self.base, self.numbering = base, (<GridMap>space.network).numbered_as(base)
        self.nodes_are_rows = True

    cdef int link(self, Scratch scratch, const int32_t* place, int end) except -1 nogil:
        scratch.links[end].size = 0
        return add_arc(&scratch.links[end], number_of(&self.numbering, bit_of(self.grid, place)), 0)

    cdef int write_nodes(self, Scratch scratch, const Query* query, bint complete) except -1 nogil:
        cdef const GridMapC* grid = self.grid
        cdef size_t i, count = scratch.route.nodes.size, ndim = grid.ndim
        cdef int32_t* cells = cells_for(&(<GridScratch>scratch).writer, grid, count)
        copy_cells(self.cells, &scratch.route.nodes, ndim, cells)
        # The graph may come from a damaged file. On a square grid any two cells can be joined, but
        # on others, moves towards a cell that is no neighbour could leave the grid.
        if not grid.moves.square:
            for i in range(1, count):
                if not (is_move(grid, cells + (i - 1) * ndim, cells + i * ndim)
                        or is_hop(grid, cells + (i - 1) * ndim, cells + i * ndim)):
                    return add_places(&scratch.route, cells, count, ndim)
        return write_path(&(<GridScratch>scratch).writer, grid, count, STEPS, &scratch.route.places)


@cython.final
cdef class SubgoalConnector(GridConnector):
    cdef Subgoals subgoals

    def __cinit__(self, GridSearcher space not None, Subgoals subgoals not None):
        self.nodes_are_rows = space.heuristic.subgoals != NULL
        if subgoals.gridmap is not space.network or (self.nodes_are_rows
                                                     and space.heuristic.subgoals != &subgoals.c):
            raise ValueError("the subgoals belong to another grid")
        # The subgoals' grid has the bitmaps for scans, which the searcher's copy may lack.
        self.subgoals, self.grid, self.has_direct_paths = subgoals, subgoals.c.grid, True

    cdef int link(self, Scratch scratch, const int32_t* place, int end) except -1 nogil:
        list_links(&self.subgoals.c, place, ANY_LENGTH, &scratch.links[end])
        return 0

    cdef double link_ends(self, Scratch scratch, const Query* query, int attempt) except -1 nogil:
        cdef const SubgoalsC* subgoals = &self.subgoals.c
        cdef Arcs* links = scratch.links
        cdef int64_t* work = &scratch.forward.work
        cdef int64_t radius = min(first_radius(query), <int64_t>ANY_LENGTH)
        for _ in range(attempt):
            radius = min(radius * RADIUS_GROWTH, <int64_t>ANY_LENGTH)
        cdef bint cut_short = jump_to_subgoals(subgoals, query.starts, radius, &links[START], work)
        cut_short |= jump_to_subgoals(subgoals, query.goal, radius, &links[GOAL], work)
        add_passed_jump_points(subgoals, query.goal, &links[START], &links[GOAL])
        # A path through a subgoal that the scans missed is longer than the radius.
        return radius * self.grid.cheapest if cut_short and radius < ANY_LENGTH else INFINITY

    cdef int write_nodes(self, Scratch scratch, const Query* query, bint complete) except -1 nogil:
        """The ends' jumps go diagonally first, from each end, so their elbows are put in too."""
        cdef size_t count = scratch.route.nodes.size
        cdef int32_t* start = cells_for(&(<GridScratch>scratch).writer, self.grid, count + 4)
        cdef int32_t* first = start + 2 * 2
        cdef int32_t* last = first + 2 * (count - 1)
        cdef int32_t* goal = last + 2 * 2
        copy_cells(self.cells, &scratch.route.nodes, 2, first)
        memcpy(start, query.starts, 2 * sizeof(int32_t))
        memcpy(goal, query.goal, 2 * sizeof(int32_t))
        find_elbow(self.grid, start, first, start + 2)
        find_elbow(self.grid, goal, last, goal - 2)
        return write_path(&(<GridScratch>scratch).writer, self.grid, count + (4 if complete else 2),
                          LINKS, &scratch.route.places)

    cdef double direct_cost(self, Scratch scratch, const int32_t* start, const int32_t* goal,
                            bint* is_optimal) except -1 nogil:
        cdef double length = direct_length(self.grid, start, goal)
        if length == INFINITY:
            return INFINITY
        if is_optimal != NULL:
            is_optimal[0] = is_unbeatable(self.grid, start, goal, length)
        return length * cost_at(self.grid, bit_of(self.grid, start))

    cdef bint answer_directly(self, Scratch scratch, const Query* query, double cost,
                              Answer* answer) except -1 nogil:
        return (<GridSearcher>self.space).answer_directly(<GridScratch>scratch, query, cost, answer)
