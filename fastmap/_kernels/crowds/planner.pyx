"""The owner of a crowd's memory. It checks all that kernels rely on.

A `Planner` is only a cache. Python holds where the agents are and where they are going, as the
network's nodes, and passes that to `place` before each tick. A new planner gives the same
answers as an old one.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from ..base.arrays cimport (
    BOOL, FLOAT64, INT32, checked_data, doubles, empty, indices, int32_rows, int32s,
)
from ..base.bitmap cimport Numbering, number_of
from ..base.lists cimport Arcs, Ints
from ..base.runtime cimport NO_NODE, zeroed
from ..goals.backward_search cimport BackwardSearch, prepare_search, release_backward_search, resume
from ..goals.consistent_heuristic cimport (
    ConsistentHeuristic, allocate_rows, heuristic_bytes, make_consistent, release_heuristic,
    restore_consistency, row_of,
)
from ..goals.goals cimport (
    Goal, Goals, allow_for_edit, distance_to, finish_recount, goals_bytes, prepare_goals,
    release_goals, share_goal, start_recount,
)
from ..goals.network_steps cimport BACKWARDS, FORWARDS, NetworkSteps, list_suspects
from ..goals.step_graph cimport (
    StepGraph, copy_all_steps, find_components, follow_edit, graph_bytes, has_numbers_for,
    may_lead_to, number_nodes, release_graph,
)
from ..goals.units cimport choose_units, units_suit
from ..graph.adjacency cimport Adjacency
from ..grid.gridmap cimport GridMap, line_count, reverse_steps
from ..heuristic.l1_table cimport read_table, table_row
from .lacam cimport (
    NO_CONFIGURATION, SEARCHING, SOLVED, Lacam, configuration_at, nodes_in, release_lacam,
    search_for, start_search,
)
from .pibt cimport Pibt, decide_all, release_pibt, reorder
from .traffic cimport (
    NOBODY, Traffic, claim, has_arrived, occupant_of, place_agent, prepare_traffic, release_traffic,
    set_count, traffic_bytes,
)


cdef enum:
    # Between looks at the clock: some milliseconds each.
    WORK_PER_SLICE = 1 << 16
    SECTORS_PER_SLICE = 1 << 14


@cython.final
cdef class Planner:
    """For a `SpaceRecord`, on whose walls some of the `positions` may lie.

    `table` is a heuristic's, or None, with a row for each open node of the network `numbered`.
    `units_per_cost` is that of an earlier planner for the same space, or 0 to choose it.
    After any error, it may only be thrown away.
    """

    cdef StepGraph graph
    cdef ConsistentHeuristic heuristic
    cdef Goals goals
    cdef Traffic traffic
    cdef Pibt pibt
    cdef object networks, table  # which the structs point into
    cdef object placed_positions, placed_goals  # the first is None if placing must be done anew

    def __cinit__(self, space, table, numbered, positions, double units_per_cost):
        cdef StepGraph* graph = &self.graph
        self.networks = read_network(space, &graph.network)
        cdef size_t count = len(positions)
        cdef const int32_t* occupied = self.checked(positions, count)
        cdef int64_t open_count = space.size
        graph.units_per_cost = units_per_cost
        with nogil:
            number_nodes(graph, open_count, occupied, count)
            if units_per_cost == 0:
                graph.units_per_cost = choose_units(&graph.network, &graph.memory)
            copy_all_steps(graph)
        if table is not None:
            self.copy_table(table, numbered)
        with nogil:
            make_consistent(&self.heuristic, graph)
            prepare_goals(&self.goals, graph, &self.heuristic)
            prepare_traffic(&self.traffic, graph, &self.goals)
        self.pibt.traffic = &self.traffic

    def __dealloc__(self):
        release_pibt(&self.pibt)
        release_traffic(&self.traffic)
        release_goals(&self.goals)
        release_heuristic(&self.heuristic)
        release_graph(&self.graph)

    cdef int copy_table(self, table, numbered) except -1:
        cdef const StepGraph* graph = &self.graph
        cdef ConsistentHeuristic* heuristic = &self.heuristic
        cdef Numbering numbering = Numbering(NULL, NULL)
        cdef int32_t node, row
        if graph.network.is_grid:
            numbering = (<GridMap>self.networks[FORWARDS]).numbered_as(<GridMap?>numbered)
        elif numbered.size != graph.size:
            raise ValueError("the table is for another graph")
        self.table = read_table(table, numbered.size, &heuristic.table)[1]
        allocate_rows(heuristic, graph)
        for node in range(graph.size):
            row = graph.network_nodes[node]
            if graph.network.is_grid:
                row = number_of(&numbering, row)
            if row != NO_NODE:
                memcpy(row_of(heuristic, node), table_row(&heuristic.table, row),
                       heuristic.table.width * sizeof(int32_t))
        return 0

    cdef const int32_t* checked(self, network_nodes, Py_ssize_t count) except NULL:
        return indices(network_nodes, count, 0, self.graph.network.node_count)

    @property
    def units_per_cost(self):
        return self.graph.units_per_cost

    @property
    def nbytes(self):
        return (graph_bytes(&self.graph) + heuristic_bytes(&self.heuristic, &self.graph)
                + goals_bytes(&self.goals) + traffic_bytes(&self.traffic))

    def follow(self, space):
        """Take on a space with the same rules and other costs, unless that needs a new planner.

        Returns whether it has, and whether its units suit the space.
        """
        cdef StepGraph* graph = &self.graph
        cdef Ints suspects = Ints(NULL, 0, 0), changed = Ints(NULL, 0, 0)
        cdef double old_grain = graph.grain
        cdef bint estimates_changed
        cdef NetworkSteps network
        self.placed_positions = None
        networks = read_network(space, &network)
        if ((network.is_grid, network.is_directed, network.node_count)
                != (graph.network.is_grid, graph.network.is_directed, graph.network.node_count)):
            raise ValueError("the space has other rules")
        try:
            list_suspects(&graph.network, &network, &suspects)
            if (not units_suit(graph.units_per_cost, &network, &suspects, &graph.memory)
                    and choose_units(&network, &graph.memory) != graph.units_per_cost):
                return False, False
            if not has_numbers_for(graph, &network, &suspects):
                return False, True
            self.networks = networks
            with nogil:
                follow_edit(graph, &network, &suspects, &changed)
                if changed.size:
                    estimates_changed = restore_consistency(&self.heuristic, graph, &changed)
                    allow_for_edit(&self.goals, &changed,
                                   graph.grain == old_grain and not estimates_changed)
        finally:
            free(suspects.items)
            free(changed.items)
        return True, True

    def place(self, positions, goals):
        """Replace the agents by these. The calls below are about them.

        The arrays must never change, since it does nothing if it has just placed the same two.
        """
        if positions is self.placed_positions and goals is self.placed_goals:
            return
        cdef Traffic* traffic = &self.traffic
        cdef int32_t agent, node, count = len(positions)
        cdef const int32_t* starts = self.checked(positions, count)
        cdef const int32_t* ends = self.checked(goals, count)
        set_count(traffic, count)
        start_recount(&self.goals)
        for agent in range(count):
            node = self.graph.nodes[starts[agent]]
            if node == NO_NODE or occupant_of(traffic, node) != NOBODY:
                raise ValueError("an agent stands in a wall, or on another")
            place_agent(traffic, agent, node)
            traffic.agents[agent].goal = share_goal(&self.goals, ends[agent])
        with nogil:
            finish_recount(&self.goals)
        self.placed_positions, self.placed_goals = positions, goals

    def arrived(self):
        """Whether each agent is in the zone of its goal. A wall has none."""
        cdef int32_t agent, count = self.traffic.count
        result = empty(count, BOOL)
        cdef uint8_t* out = <uint8_t*>checked_data(result, BOOL, count)
        for agent in range(count):
            out[agent] = has_arrived(&self.traffic, agent)
        return result

    def step(self, order, ready, uint64_t random):
        """One tick, for agents that have just been placed. `ready` is a flag for each, or None.

        Returns their next positions, their next order of priority, and the next `random`.
        """
        cdef Traffic* traffic = &self.traffic
        cdef int32_t agent, count = traffic.count
        cdef const int32_t* priorities = permutation(order, count)
        cdef const uint8_t* is_ready = NULL
        if ready is not None:
            is_ready = <const uint8_t*>checked_data(ready, BOOL, count)
        positions, next_order = empty(count, INT32), empty(count, INT32)
        cdef int32_t* out = int32s(positions, count)
        cdef int32_t* next_priorities = int32s(next_order, count)
        traffic.random, self.placed_positions = random, None
        with nogil:
            if is_ready != NULL:
                for agent in range(count):
                    if not is_ready[agent]:
                        traffic.agents[agent].is_ready = False
                        claim(traffic, agent, traffic.agents[agent].at)
            decide_all(&self.pibt, priorities)
            reorder(traffic, priorities, next_priorities)
            for agent in range(count):
                out[agent] = self.graph.network_nodes[traffic.agents[agent].to]
        return positions, next_order, traffic.random

    def count_unsearched(self):
        """How many agents have goals for which no search has begun, and one will have to."""
        cdef int32_t agent, count = 0
        for agent in range(self.traffic.count):
            count += needs_first_search(&self.traffic, agent)
        return count

    def update_components(self):
        """Find the components anew if edits may have split them, as a failed search would."""
        if self.graph.may_have_split:
            find_components(&self.graph)

    def search_part(self, int part, int parts, check_time=None):
        """Do one part of the searches that `count_unsearched` counts.

        After `update_components`, parts can run side by side. `check_time` is called now and then.
        """
        cdef BackwardSearch search
        cdef int32_t agent = 0
        if not 0 <= part < parts:
            raise ValueError("there is no such part")
        memset(&search, 0, sizeof(BackwardSearch))
        try:
            prepare_search(&search, &self.graph, &self.heuristic)
            while agent < self.traffic.count:
                if agent and check_time is not None:
                    check_time()
                with nogil:  # for many searches, or the threads would keep waiting for one another
                    search.sector_count = 0
                    while agent < self.traffic.count and search.sector_count < SECTORS_PER_SLICE:
                        if self.traffic.agents[agent].goal.node % parts == part:
                            search_first(&search, &self.traffic, agent)
                        agent += 1
        finally:
            release_backward_search(&search)

    def distances(self):
        """Each agent's distance from its goal, in units."""
        cdef Traffic* traffic = &self.traffic
        cdef int32_t agent
        result = empty(traffic.count, FLOAT64)
        cdef double* out = doubles(result, traffic.count)
        with nogil:
            for agent in range(traffic.count):
                out[agent] = distance_to(&self.goals, traffic.agents[agent].goal,
                                         traffic.agents[agent].at)
        return result

    def plan(self, order, uint64_t random, check_time):
        """The network's nodes by agent and tick, or None if there is no plan.

        It is for agents that have just been placed, and can each reach a goal of its own.
        """
        cdef int outcome
        cdef Lacam lacam
        memset(&lacam, 0, sizeof(Lacam))
        self.traffic.random, self.placed_positions = random, None
        try:
            start_search(&lacam, &self.pibt, permutation(order, self.traffic.count))
            while True:
                with nogil:
                    outcome = search_for(&lacam, WORK_PER_SLICE)
                if outcome != SEARCHING:
                    return self.solution(&lacam) if outcome == SOLVED else None
                check_time()
        finally:
            release_lacam(&lacam)

    cdef object solution(self, const Lacam* lacam):
        cdef int32_t agent, number = lacam.solution, count = self.traffic.count
        cdef Py_ssize_t tick, ticks = 0
        while number != NO_CONFIGURATION:
            number, ticks = configuration_at(lacam, number).parent, ticks + 1
        plan = int32_rows(count, ticks)
        cdef int32_t* out = int32s(plan, count * ticks)
        number = lacam.solution
        for tick in range(ticks - 1, -1, -1):
            for agent in range(count):
                out[agent * ticks + tick] = self.graph.network_nodes[nodes_in(lacam, number)[agent]]
            number = configuration_at(lacam, number).parent
        return plan


@cython.final
cdef class InUse:
    """Makes one call at a time. Another that comes meanwhile gets a `RuntimeError`.

    Written in Python, it could be left locked by a Ctrl-C that came between two of its lines. So
    could a context manager: Python 3.14 looks for signals between `__enter__` and the block.
    """

    cdef bint is_held

    def call(self, function, tuple args, dict kwargs):
        if self.is_held:
            raise RuntimeError("this Crowd is in use by another thread; it serves one at a time, "
                               "so guard it with a lock")
        self.is_held = True
        try:
            return function(*args, **kwargs)
        finally:
            self.is_held = False


cdef bint needs_first_search(const Traffic* traffic, int32_t agent) noexcept nogil:
    cdef const Goal* goal = traffic.agents[agent].goal
    return (goal.node != NO_NODE and goal.distances.aims.size == 0
            and not has_arrived(traffic, agent)
            and may_lead_to(traffic.graph, traffic.agents[agent].at, goal.node))


cdef int search_first(BackwardSearch* search, const Traffic* traffic,
                      int32_t agent) except -1 nogil:
    cdef Goal* goal = traffic.agents[agent].goal
    cdef int32_t at = traffic.agents[agent].at
    if needs_first_search(traffic, agent):
        resume(search, &goal.distances, goal.node, at, Arcs(&at, NULL, 1, 0), goal.sharers > 1)
    return 0


cdef tuple read_network(space, NetworkSteps* out):
    """Point `out` at a space's networks, and return those, which must be kept alive."""
    cdef GridMap gridmap
    memset(out, 0, sizeof(NetworkSteps))
    forwards, backwards = space.network, space.reverse
    out.is_grid, out.is_directed = isinstance(forwards, GridMap), space.directed
    out.node_count = forwards.node_count
    if out.is_grid:
        gridmap = forwards
        out.grids[FORWARDS] = out.grids[BACKWARDS] = gridmap.c
        reverse_steps(&out.grids[BACKWARDS])
        out.longest_path = line_count(&gridmap.c) * gridmap.c.shape[gridmap.c.ndim - 1] - 1
    else:
        if backwards.size != forwards.size:
            raise ValueError("the reversed graph is of another size")
        out.graphs[FORWARDS] = &(<Adjacency?>forwards).c
        out.graphs[BACKWARDS] = &(<Adjacency?>backwards).c
        out.longest_path = out.node_count - 1
    return forwards, backwards


cdef const int32_t* permutation(order, int32_t count) except NULL:
    """The data of an array that has each agent once."""
    cdef const int32_t* agents = indices(order, count, 0, count)
    cdef uint8_t* is_listed = <uint8_t*>zeroed(count, sizeof(uint8_t))
    cdef int32_t i, distinct = 0
    for i in range(count):
        distinct += not is_listed[agents[i]]
        is_listed[agents[i]] = True
    free(is_listed)
    if distinct != count:
        raise ValueError("the order lacks an agent")
    return agents
