# Where the agents stand, which nodes they have *claimed* for the next tick, and the rules that keep
# them apart. Agents are numbered from 0 here, in the order of the crowd's arrays.

from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.stdlib cimport abs, free
from libc.string cimport memset

from ..base.lists cimport Arcs
from ..base.runtime cimport NO_NODE, prefetch, resized, zeroed
from ..goals.distances cimport prefetch_distance, prefetch_entry
from ..goals.goals cimport Goal, Goals, is_in_zone
from ..goals.network_steps cimport FORWARDS
from ..goals.step_graph cimport StepGraph, steps_of
from ..grid.gridmap cimport GridMapC, cell_of, has_portals


cdef enum:
    NOBODY = -1


cdef enum PriorityGroup:
    # Where an agent goes in the next tick's order of priority.
    PROMOTED
    UNDER_WAY
    ARRIVED


cdef struct Agent:
    int32_t at
    int32_t to  # the node that it has claimed, or NO_NODE while it is undecided
    Goal* goal
    bint is_ready
    PriorityGroup group


cdef struct NodeUse:
    # Of one node. Each may be NOBODY.
    int32_t occupant
    int32_t claimant


cdef struct Traffic:
    StepGraph* graph
    Goals* goals
    Agent* agents
    int32_t count
    NodeUse* uses  # by node
    bint has_diagonals  # whether two steps can cross
    uint64_t random  # the state of `draw_lot`


cdef inline uint64_t scrambled(uint64_t value) noexcept nogil:
    """The output function of the SplitMix64 generator (Steele, Lea and Flood, 2014)."""
    value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9ULL
    value = (value ^ (value >> 27)) * 0x94D049BB133111EBULL
    return value ^ (value >> 31)


cdef inline uint32_t draw_lot(Traffic* traffic) noexcept nogil:
    """A random number, which is the same on every platform."""
    traffic.random += 0x9E3779B97F4A7C15ULL
    return scrambled(traffic.random) >> 32


cdef inline int32_t occupant_of(const Traffic* traffic, int32_t node) noexcept nogil:
    return traffic.uses[node].occupant


cdef inline bint is_undecided(const Traffic* traffic, int32_t agent) noexcept nogil:
    """False for NOBODY."""
    return agent != NOBODY and traffic.agents[agent].to == NO_NODE


cdef inline bint has_arrived(const Traffic* traffic, int32_t agent) noexcept nogil:
    return is_in_zone(traffic.agents[agent].goal, traffic.agents[agent].at)


cdef inline void prefetch_agents(const Traffic* traffic, const int32_t* agents,
                                 int32_t count) noexcept nogil:
    """Start to load what some agents will read. Each stage finds the addresses for the next.

    In a large crowd, waiting for one such read after another would take most of a tick.
    """
    cdef const Agent* agent
    cdef Arcs steps
    cdef int32_t i
    cdef int stage
    cdef size_t j
    for i in range(count):
        agent = traffic.agents + agents[i]
        prefetch(agent.goal)
        prefetch(&agent.goal.distances.grain)  # which may be in the next cache line
        prefetch(traffic.graph.lists[FORWARDS] + agent.at)
        prefetch(traffic.uses + agent.at)
    for i in range(count):
        steps = steps_of(traffic.graph, traffic.agents[agents[i]].at, FORWARDS)
        prefetch(steps.heads)
        prefetch(steps.weights)
    for stage in range(2):
        for i in range(count):
            agent = traffic.agents + agents[i]
            steps = steps_of(traffic.graph, agent.at, FORWARDS)
            for j in range(min(steps.size, 8)):
                if stage == 0:
                    prefetch_entry(&agent.goal.distances, steps.heads[j])
                else:
                    prefetch_distance(&agent.goal.distances, steps.heads[j])


# Claims

cdef inline void claim(Traffic* traffic, int32_t agent, int32_t node) noexcept nogil:
    traffic.agents[agent].to, traffic.uses[node].claimant = node, agent


cdef inline bint may_claim(const Traffic* traffic, int32_t agent, int32_t node) noexcept nogil:
    """Whether a step or a stay agrees with all claims so far. The node may still be occupied."""
    cdef int32_t start = traffic.agents[agent].at
    if traffic.uses[node].claimant != NOBODY:
        return False
    if node == start:
        return True
    if is_being_taken(traffic, node, start):  # they would trade places
        return False
    return not (traffic.has_diagonals and crosses_a_step(traffic, start, node))


cdef inline bint is_being_taken(const Traffic* traffic, int32_t tail, int32_t head) noexcept nogil:
    """Whether an agent has decided on this step. The tail may be NO_NODE."""
    cdef int32_t agent = NOBODY if tail == NO_NODE else occupant_of(traffic, tail)
    return agent != NOBODY and traffic.agents[agent].to == head


cdef inline bint is_free_or_being_left(const Traffic* traffic, int32_t node) noexcept nogil:
    cdef int32_t agent = occupant_of(traffic, node)
    return agent == NOBODY or traffic.agents[agent].to not in (NO_NODE, node)


cdef inline bint crosses_a_step(const Traffic* traffic, int32_t tail, int32_t head) noexcept nogil:
    """Whether an agent has decided on another diagonal of the square or cube that a step spans."""
    cdef const StepGraph* graph = traffic.graph
    cdef const GridMapC* grid = &graph.network.grids[FORWARDS]
    cdef int32_t start = graph.network_nodes[tail], end = graph.network_nodes[head]
    cdef int32_t one[3]
    cdef int32_t other[3]
    cdef int32_t offsets[3]  # what the step adds to a bit, along each axis that it changes
    cdef int32_t gap, offset
    cdef int axis, corner, axes = 0
    cell_of(grid, start, one)
    cell_of(grid, end, other)
    for axis in range(grid.ndim):
        gap = other[axis] - one[axis]
        if abs(gap) > 1 and not (grid.moves.wrap[axis] and abs(gap) == grid.shape[axis] - 1):
            return False  # a portal
        offsets[axes] = gap * grid.strides[axis]
        axes += gap != 0
    # Each other corner of the square or cube, as the set of axes along which it lies from `start`.
    # Its diagonal leads to the corner that lies as far back from `end`.
    for corner in range(1, (1 << axes) - 1):
        offset = 0
        for axis in range(axes):
            offset += offsets[axis] if (corner >> axis) & 1 else 0
        if graph.nodes[end - offset] != NO_NODE and is_being_taken(
                traffic, graph.nodes[start + offset], graph.nodes[end - offset]):
            return True
    return False


cdef inline void drop_claims(Traffic* traffic) noexcept nogil:
    cdef Agent* agent
    cdef int32_t i
    for i in range(traffic.count):
        agent = traffic.agents + i
        if agent.to != NO_NODE:
            traffic.uses[agent.to].claimant, agent.to = NOBODY, NO_NODE


# Placing the agents

cdef inline int prepare_traffic(Traffic* traffic, StepGraph* graph, Goals* goals) except -1 nogil:
    traffic.graph, traffic.goals = graph, goals
    traffic.uses = <NodeUse*>zeroed(graph.capacity, sizeof(NodeUse))
    memset(traffic.uses, NOBODY, graph.capacity * sizeof(NodeUse))
    cdef const GridMapC* grid = &graph.network.grids[FORWARDS]
    # A portal may join two cells that touch at a corner, and then counts as a diagonal step.
    traffic.has_diagonals = graph.network.is_grid and grid.moves.hex_axis < 0 and (
        grid.moves.axes > 1 or has_portals(grid))
    return 0


cdef inline int set_count(Traffic* traffic, int32_t count) except -1 nogil:
    """Replace the agents by so many that are yet to be placed and to get goals."""
    cdef int32_t i
    lift_agents(traffic)
    if count != traffic.count:
        traffic.agents = <Agent*>resized(traffic.agents, count * sizeof(Agent))
        traffic.count = count
    for i in range(count):
        traffic.agents[i] = Agent(NO_NODE, NO_NODE, NULL, True, UNDER_WAY)
    return 0


cdef inline void lift_agents(Traffic* traffic) noexcept nogil:
    """Take all agents and their claims off the map."""
    cdef int32_t i
    drop_claims(traffic)
    for i in range(traffic.count):
        if traffic.agents[i].at != NO_NODE:
            traffic.uses[traffic.agents[i].at].occupant = NOBODY
            traffic.agents[i].at = NO_NODE


cdef inline void place_agent(Traffic* traffic, int32_t agent, int32_t node) noexcept nogil:
    traffic.agents[agent].at, traffic.uses[node].occupant = node, agent
    traffic.agents[agent].group = UNDER_WAY


cdef inline size_t traffic_bytes(const Traffic* traffic) noexcept nogil:
    return traffic.graph.capacity * sizeof(NodeUse) + traffic.count * sizeof(Agent)


cdef inline void release_traffic(Traffic* traffic) noexcept nogil:
    free(traffic.agents)
    free(traffic.uses)
