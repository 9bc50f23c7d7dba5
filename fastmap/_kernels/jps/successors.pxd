# The graph that a jump point search runs on.
#
# A node's successors come from scans (see block_scan.pxd), or from the jump table where the grid
# has not changed since that was made. A rough cell is left one step at a time. Scans do not look
# for the goal: a node has an arc to it if the canonical path there is plain ground.
#
# Subgoals are the first nodes. Other cells are numbered after them, as a query meets them.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint64_t
from libc.stdlib cimport abs

from ..base.bitmap cimport clearance, number_of
from ..base.lists cimport Arcs, add_arc
from ..base.node_map cimport NodeMap, number_key, reserve_keys
from ..base.runtime cimport ANY_LENGTH, NO_NODE
from ..base.tolerances cimport FLOAT_TOLERANCE
from ..grid.dirty_blocks cimport is_dirty
from ..grid.gridmap cimport (
    BY_ROW, Bitmaps, GridMapC, bit_of, cell_of, column_bit, cost_at, is_rough, sign,
)
from ..grid.metrics cimport octile_2d
from ..grid.move_tables cimport NO_ARRIVAL, MovesC, square_move
from ..grid.neighbours cimport add_steps, onward_moves
from ..paths.canonical_paths cimport Canonical, canonical_path, is_unbeatable, length_if_plain
from .block_scan cimport scan_jumps
from .jump_table cimport JumpTableC
from .subgoal_graph cimport SubgoalsC, subgoal_cell


cdef struct JumpGraph:
    const GridMapC* grid
    const SubgoalsC* subgoals  # NULL if there are none
    int32_t subgoal_count
    NodeMap* others  # by bit
    const JumpTableC* table  # NULL if there is none
    const uint64_t* dirty  # where the grid differs from the table's; NULL if it is that grid
    int32_t max_steps  # of a scan

    int32_t goal
    int32_t goal_cell[3]
    # The most plain steps that lead up to the goal: along its row or column, backwards or forwards.
    int32_t longest_last_run[2][2]


cdef inline size_t jump_node_count(const JumpGraph* graph) noexcept nogil:
    return graph.subgoal_count + graph.others.keys.size


cdef inline int32_t node_at(const JumpGraph* graph, int32_t bit) noexcept nogil:
    """A cell's node. There must be room for one more among the others."""
    cdef int32_t node = NO_NODE
    if graph.subgoals != NULL:
        node = number_of(&graph.subgoals.numbering, bit)
    return graph.subgoal_count + number_key(graph.others, bit) if node == NO_NODE else node


cdef inline void locate(const JumpGraph* graph, int32_t node, int32_t* cell) noexcept nogil:
    """A node's cell."""
    cdef const int32_t* stored
    if node < graph.subgoal_count:
        stored = subgoal_cell(graph.subgoals, node)
        cell[0], cell[1] = stored[0], stored[1]
    else:
        cell_of(graph.grid, graph.others.keys.items[node - graph.subgoal_count], cell)


cdef inline int place_goal(JumpGraph* graph, const int32_t* goal) except -1 nogil:
    cdef const GridMapC* grid = graph.grid
    cdef const Bitmaps* bitmaps
    cdef int32_t bit = bit_of(grid, goal)
    cdef int layout, forwards
    reserve_keys(graph.others, 1)
    graph.goal, graph.goal_cell[0], graph.goal_cell[1] = node_at(graph, bit), goal[0], goal[1]
    for layout in range(2):
        bitmaps = &grid.bitmaps[layout]
        for forwards in range(2):  # scans stop at a rough goal by themselves
            graph.longest_last_run[layout][forwards] = -1 if is_rough(grid, bit) else clearance(
                bitmaps.open, bitmaps.rough, bit if layout == BY_ROW else column_bit(grid, goal),
                1 - 2 * forwards, ANY_LENGTH)
    return 0


cdef inline double length_to_goal(const JumpGraph* graph, const int32_t* cell) noexcept nogil:
    """`direct_length` from a cell to the goal, whose second run needs only a comparison."""
    cdef Canonical path = canonical_path(graph.grid, cell, graph.goal_cell)
    cdef int forwards = (path.down if path.ends_vertically else path.right) > 0
    if path.second_steps > graph.longest_last_run[path.ends_vertically][forwards]:
        return INFINITY
    return length_if_plain(graph.grid, cell, path)


cdef inline int last_move(const MovesC* moves, int32_t down, int32_t right) noexcept nogil:
    """The move with which a canonical path of so many rows and columns ends."""
    cdef int32_t goes_down = abs(down) >= abs(right) if moves.count == 8 else right == 0
    cdef int32_t goes_right = (abs(right) >= abs(down)) | (moves.count == 4)
    return square_move(moves, sign(down) * goes_down, sign(right) * goes_right)


cdef inline int32_t list_successors(JumpGraph* graph, int32_t node, int32_t parent, float h,
                                    Arcs* memory, Arcs* arcs) except -1 nogil:
    """Point `arcs` at those worth trying from a node, which was reached from `parent`.

    `h` is the node's heuristic. Arcs that are not stored are written to `memory`. Returns the work
    of any scans, for `poll`.
    """
    cdef const GridMapC* grid = graph.grid
    cdef const JumpTableC* table = graph.table
    cdef int32_t cell[3]
    cdef int32_t before[3]
    cdef int arrival = NO_ARRIVAL
    cell[2] = 0
    locate(graph, node, cell)
    if parent != NO_NODE:
        locate(graph, parent, before)
        arrival = last_move(grid.moves, cell[0] - before[0], cell[1] - before[1])
    # A heuristic above the cost of a direct way shows that something blocks it, with no test.
    cdef double to_goal = INFINITY, direct = cost_at(grid, bit_of(grid, cell)) * octile_2d(
        cell[0] - graph.goal_cell[0], cell[1] - graph.goal_cell[1], grid.moves.diagonal_excess)
    if not <float>(direct * (1 + FLOAT_TOLERANCE)) < h:
        to_goal = length_to_goal(graph, cell)
    cdef size_t begin, number = 8 * <size_t>node + arrival
    if (to_goal == INFINITY and table != NULL and node < graph.subgoal_count
            and (table.arrivals[node] >> arrival) & 1
            and not (graph.dirty != NULL and is_dirty(graph.dirty, table.boxes[number]))):
        begin = table.lists.first[number]
        arcs[0] = Arcs(table.lists.heads + begin, table.lists.weights + begin,
                       table.lists.first[number + 1] - begin, 0)
        return 0
    cdef int32_t work = find_successors(graph, cell, arrival, to_goal, memory)
    arcs[0] = memory[0]
    return work


cdef inline int32_t find_successors(JumpGraph* graph, const int32_t* cell, int arrival,
                                    double to_goal, Arcs* arcs) except -1 nogil:
    """`list_successors` without the jump table. `to_goal` is its `length_to_goal`."""
    cdef const GridMapC* grid = graph.grid
    cdef const uint64_t** leads_to_jump = NULL
    cdef int32_t bit = bit_of(grid, cell), work = 0
    cdef size_t i
    arcs.size = 0
    if is_rough(grid, bit):
        add_steps(grid, bit, arcs)
    else:
        if to_goal != INFINITY:
            add_arc(arcs, bit_of(grid, graph.goal_cell), to_goal * cost_at(grid, bit))
        if not is_unbeatable(grid, cell, graph.goal_cell, to_goal):
            if graph.table != NULL and graph.dirty == NULL:  # then it is the subgoals' own grid
                leads_to_jump = <const uint64_t**>graph.subgoals.leads_to_jump
            work = scan_jumps(grid, cell, onward_moves(grid, bit, arrival), graph.max_steps, NULL,
                              leads_to_jump, arcs)
    reserve_keys(graph.others, arcs.size)
    for i in range(arcs.size):
        arcs.heads[i] = node_at(graph, arcs.heads[i])
    return work
