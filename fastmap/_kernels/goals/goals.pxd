# The goals that a crowd's agents have, and what can be asked about each. Agents with the same goal
# share one `Goal`, which is freed when the last of them has another.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t
from libc.stdlib cimport free

from ..base.lists cimport Arcs, Ints, append, reserve_ints
from ..base.node_map cimport NodeMap, find_key, node_map_bytes, release_node_map
from ..base.runtime cimport NO_NODE, poll, zeroed
from .arrival_zones cimport find_zone
from .backward_search cimport (
    BackwardSearch, prepare_search, release_backward_search, resume, search_bytes,
)
from .consistent_heuristic cimport ConsistentHeuristic
from .distances cimport Distances, distances_bytes, forget_distances, settled_distance
from .network_steps cimport FORWARDS
from .repairs cimport repair
from .step_graph cimport StepGraph, is_wall, steps_of


cdef struct Goal:
    int32_t node  # NO_NODE for a wall
    int32_t sharers  # how many agents have it
    Distances distances
    NodeMap zone  # see arrival_zones.pxd; only for several sharers
    int32_t zone_sharers  # how many it was found for


cdef struct Goals:
    StepGraph* graph
    Goal** at  # by node; NULL if no agent is going there
    Ints in_use  # those nodes
    Goal wall  # stands for every goal that is one
    BackwardSearch search


# Questions

cdef inline double distance_to(Goals* goals, Goal* goal, int32_t node) except -1 nogil:
    """In units, or infinity if the goal is out of reach."""
    cdef double distance = settled_distance(&goal.distances, node)
    if distance != INFINITY or goal.node == NO_NODE:
        return distance
    resume(&goals.search, &goal.distances, goal.node, node, Arcs(&node, NULL, 1, 0),
           goal.sharers > 1)
    return settled_distance(&goal.distances, node)


cdef inline int settle_neighbours(Goals* goals, Goal* goal, int32_t node) except -1 nogil:
    """Make `settled_distance` true wherever a step from a node leads."""
    if goal.node != NO_NODE:
        resume(&goals.search, &goal.distances, goal.node, node,
               steps_of(goals.graph, node, FORWARDS), goal.sharers > 1)
    return 0


cdef inline bint is_shortest(const Goal* goal, double distance, Arcs steps,
                             size_t i) noexcept nogil:
    """Whether one of the steps from a settled node at this distance begins a shortest path."""
    return steps.weights[i] + settled_distance(&goal.distances, steps.heads[i]) == distance


cdef inline bint leads_on(Goals* goals, Goal* goal, int32_t tail, int32_t head) except -1 nogil:
    """Whether some shortest path from one node begins with a step to another."""
    cdef Arcs steps = steps_of(goals.graph, tail, FORWARDS)
    cdef double distance = distance_to(goals, goal, tail)
    cdef size_t i
    for i in range(steps.size):
        if steps.heads[i] == head:
            return distance != INFINITY and is_shortest(goal, distance, steps, i)
    return False


cdef inline bint has_other_way_on(Goals* goals, Goal* goal, int32_t node,
                                  int32_t back) except -1 nogil:
    """Whether some shortest path from a node that has one begins with a step other than `back`."""
    cdef Arcs steps = steps_of(goals.graph, node, FORWARDS)
    cdef double distance = distance_to(goals, goal, node)
    cdef size_t i
    for i in range(steps.size):
        if steps.heads[i] != back and is_shortest(goal, distance, steps, i):
            return True
    return False


cdef inline bint is_in_zone(const Goal* goal, int32_t node) noexcept nogil:
    """Whether an agent with this goal has arrived if it stands on a node."""
    return node == goal.node or (goal.sharers > 1 and find_key(&goal.zone, node) != NO_NODE)


# Who has which

cdef inline int prepare_goals(Goals* goals, StepGraph* graph,
                              const ConsistentHeuristic* heuristic) except -1 nogil:
    goals.graph, goals.wall.node = graph, NO_NODE
    goals.at = <Goal**>zeroed(graph.capacity, sizeof(Goal*))
    return prepare_search(&goals.search, graph, heuristic)


cdef inline void start_recount(Goals* goals) noexcept nogil:
    """Call this, then `share_goal` for every agent, and then `finish_recount`."""
    cdef size_t i
    for i in range(goals.in_use.size):
        goals.at[goals.in_use.items[i]].sharers = 0


cdef inline Goal* share_goal(Goals* goals, int32_t network_node) except NULL nogil:
    cdef int32_t node = goals.graph.nodes[network_node]
    if node == NO_NODE or is_wall(goals.graph, node):
        return &goals.wall
    if goals.at[node] == NULL:
        reserve_ints(&goals.in_use, 1)  # first, so that no error can lose the new goal
        goals.at[node] = <Goal*>zeroed(1, sizeof(Goal))
        goals.at[node].node = node
        append(&goals.in_use, node)
    goals.at[node].sharers += 1
    return goals.at[node]


cdef inline int finish_recount(Goals* goals) except -1 nogil:
    cdef Goal* goal
    cdef size_t i
    free_unshared(goals)
    for i in range(goals.in_use.size):
        goal = goals.at[goals.in_use.items[i]]
        if goal.sharers > 1 and goal.sharers != goal.zone_sharers:
            find_zone(goals.graph, goal.node, goal.sharers, goals.search.domain.g, &goal.zone)
            goal.zone_sharers = goal.sharers
            poll(&goals.graph.work, 16 * goal.zone.keys.size)
    return 0


cdef inline void free_unshared(Goals* goals) noexcept nogil:
    cdef size_t i, kept = 0
    cdef Goal* goal
    for i in range(goals.in_use.size):
        goal = goals.at[goals.in_use.items[i]]
        if goal.sharers:
            goals.in_use.items[kept] = goal.node
            kept += 1
        else:
            goals.at[goal.node] = NULL
            forget_distances(&goal.distances)
            release_node_map(&goal.zone)
            free(goal)
    goals.in_use.size = kept


# Edits

cdef inline int allow_for_edit(Goals* goals, const Ints* changed, bint may_repair) except -1 nogil:
    """Repair each goal's distances, or forget them. `changed` is as `repair` takes it."""
    cdef Ints memory = Ints(NULL, 0, 0)
    cdef Goal* goal
    cdef size_t i
    try:
        for i in range(goals.in_use.size):
            goal = goals.at[goals.in_use.items[i]]
            goal.zone_sharers = 0
            if not (may_repair
                    and repair(&goals.search, &goal.distances, goal.node, changed, &memory)):
                forget_distances(&goal.distances)
    finally:
        free(memory.items)
    return 0


# Their memory

cdef inline size_t goals_bytes(const Goals* goals) noexcept nogil:
    cdef size_t i, total = goals.graph.capacity * sizeof(Goal*) + search_bytes(&goals.search)
    cdef const Goal* goal
    for i in range(goals.in_use.size):
        goal = goals.at[goals.in_use.items[i]]
        total += sizeof(Goal) + distances_bytes(&goal.distances) + node_map_bytes(&goal.zone)
    return total


cdef inline void release_goals(Goals* goals) noexcept nogil:
    start_recount(goals)
    free_unshared(goals)
    free(goals.at)
    free(goals.in_use.items)
    release_backward_search(&goals.search)
