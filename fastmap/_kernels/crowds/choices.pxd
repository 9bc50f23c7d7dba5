# The nodes that an agent could claim, and the order in which it tries them.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint32_t
from libc.stdlib cimport free

from ..base.runtime cimport NO_NODE, resized, unlikely
from .distances cimport settled_distance
from .goals cimport Goal, distance_to, is_in_zone, is_shortest, leads_on, settle_neighbours
from .network_steps cimport BACKWARDS, FORWARDS
from .step_graph cimport Step, Steps, steps_of
from .traffic cimport NOBODY, Traffic, draw_lot, has_arrived, occupant_of


cdef enum:
    # Hindrance takes time in proportion to the square of a node's steps, so hubs do without.
    MOST_STEPS_FOR_HINDRANCE = 32


cdef struct Choice:
    # The lowest rank comes first, then the lowest hindrance, and then the lowest lot.
    int32_t node
    int32_t hindrance  # how many neighbours it would keep the agent in the way of
    double rank
    uint32_t lot


cdef struct Choices:
    # A stack of lists. Each function here works on the top one, which starts at `first`.
    Choice* items
    size_t size
    size_t capacity


cdef inline int add_choice(Choices* choices, Traffic* traffic, int32_t node,
                           double rank) except -1 nogil:
    if unlikely(choices.size == choices.capacity):
        choices.items = <Choice*>resized(choices.items, (2 * choices.size + 64) * sizeof(Choice))
        choices.capacity = 2 * choices.size + 64
    choices.items[choices.size] = Choice(node, 0, rank, draw_lot(traffic))
    choices.size += 1
    return 0


cdef inline bint comes_before(const Choice* one, const Choice* other) noexcept nogil:
    if one.rank != other.rank:
        return one.rank < other.rank
    if one.hindrance != other.hindrance:
        return one.hindrance < other.hindrance
    return one.lot < other.lot


cdef inline Choice* best_choice(const Choices* choices, size_t first) noexcept nogil:
    """Of a list that is not empty."""
    cdef Choice* best = choices.items + first
    cdef size_t i
    for i in range(first + 1, choices.size):
        if comes_before(choices.items + i, best):
            best = choices.items + i
    return best


cdef inline int32_t take_best(Choices* choices, size_t first) noexcept nogil:
    """Remove the best choice and return its node, or NO_NODE if none is left."""
    if choices.size == first:
        return NO_NODE
    cdef Choice* best = best_choice(choices, first)
    cdef int32_t node = best.node
    choices.size -= 1
    best[0] = choices.items[choices.size]
    return node


# For an agent that can reach its goal

cdef inline int add_shortest(Choices* choices, Traffic* traffic, int32_t agent) except -1 nogil:
    """The steps that begin its shortest paths. Mostly one will do, and they need no search."""
    cdef Goal* goal = traffic.agents[agent].goal
    cdef int32_t at = traffic.agents[agent].at
    cdef double distance = distance_to(traffic.goals, goal, at)
    cdef Steps steps = steps_of(traffic.graph, at, FORWARDS)
    cdef size_t i
    for i in range(steps.count):
        if is_shortest(goal, distance, steps.items[i]):
            add_choice(choices, traffic, steps.items[i].node, 0)
    return 0


cdef inline int add_detours(Choices* choices, Traffic* traffic, int32_t agent) except -1 nogil:
    """Its other steps, ranked by what they add to its way. Staying adds as much as a step.

    A step from which there is no way to the goal, such as down a ledge, is never taken.
    """
    cdef Goal* goal = traffic.agents[agent].goal
    cdef int32_t at = traffic.agents[agent].at
    cdef double detour, waiting = 0, distance = distance_to(traffic.goals, goal, at)
    cdef Steps steps = steps_of(traffic.graph, at, FORWARDS)
    cdef Step step
    cdef size_t i
    settle_neighbours(traffic.goals, goal, at)
    for i in range(steps.count):
        step = steps.items[i]
        detour = step.cost + settled_distance(&goal.distances, step.node) - distance
        if detour == 0:
            waiting = max(waiting, <double>step.cost)
        elif detour != INFINITY:
            add_choice(choices, traffic, step.node, detour)
    return add_choice(choices, traffic, at, waiting)


cdef inline void reverse_ranks(Choices* choices, size_t first) noexcept nogil:
    cdef size_t i
    for i in range(first, choices.size):
        choices.items[i].rank, choices.items[i].hindrance = -choices.items[i].rank, 0


cdef inline int count_hindrance(Choices* choices, size_t first, Traffic* traffic,
                                int32_t agent) except -1 nogil:
    """For each choice, count the neighbours whose way leads through the agent's node and on to it.

    That is *hindrance* (Okumura and Nagai, 2025). It makes a pushed agent step aside, not ahead.
    """
    cdef int32_t other, at = traffic.agents[agent].at
    cdef Steps steps = steps_of(traffic.graph, at, BACKWARDS)
    cdef Goal* goal
    cdef size_t i, j
    cdef size_t count = choices.size - first
    if count < 2 or max(steps.count, count) > MOST_STEPS_FOR_HINDRANCE:
        return 0
    for i in range(steps.count):
        other = occupant_of(traffic, steps.items[i].node)
        if other == NOBODY or has_arrived(traffic, other):
            continue
        goal = traffic.agents[other].goal
        if leads_on(traffic.goals, goal, steps.items[i].node, at):
            for j in range(first, choices.size):
                choices.items[j].hindrance += leads_on(traffic.goals, goal, at,
                                                       choices.items[j].node)
    return 0


# For the others

cdef inline int add_any_step(Choices* choices, Traffic* traffic, int32_t agent) except -1 nogil:
    """For one that is pushed, and cannot reach its goal. Free nodes come first."""
    cdef Steps steps = steps_of(traffic.graph, traffic.agents[agent].at, FORWARDS)
    cdef size_t i
    for i in range(steps.count):
        add_choice(choices, traffic, steps.items[i].node,
                   occupant_of(traffic, steps.items[i].node) != NOBODY)
    return 0


cdef inline int add_ways_off_wall(Choices* choices, Traffic* traffic,
                                  int32_t agent) except -1 nogil:
    """For one on whose cell a wall was built. It prefers to stay in reach of its goal."""
    cdef Goal* goal = traffic.agents[agent].goal
    cdef size_t i, first = choices.size
    cdef Choice* choice
    add_any_step(choices, traffic, agent)
    settle_neighbours(traffic.goals, goal, traffic.agents[agent].at)
    for i in range(first, choices.size):
        choice = choices.items + i
        choice.hindrance = occupant_of(traffic, choice.node) != NOBODY
        choice.rank = settled_distance(&goal.distances, choice.node)
    return 0


cdef inline int add_steps_in_zone(Choices* choices, Traffic* traffic,
                                  int32_t agent) except -1 nogil:
    """For one that has arrived, and makes room for another with the same goal.

    It keeps to the zone, so the pushing goes on until it finds a free node there. Those lie at the
    rim, and so the farthest nodes come first.
    """
    cdef Goal* goal = traffic.agents[agent].goal
    cdef int32_t node, at = traffic.agents[agent].at
    cdef Steps steps = steps_of(traffic.graph, at, FORWARDS)
    cdef size_t i
    settle_neighbours(traffic.goals, goal, at)
    for i in range(steps.count):
        node = steps.items[i].node
        if is_in_zone(goal, node):
            add_choice(choices, traffic, node, -INFINITY if occupant_of(traffic, node) == NOBODY
                       else -settled_distance(&goal.distances, node))
    return 0


cdef inline int add_closing_up(Choices* choices, Traffic* traffic, int32_t agent) except -1 nogil:
    """For one that has arrived: the free nodes that are nearer the goal, and then its own."""
    cdef Goal* goal = traffic.agents[agent].goal
    cdef int32_t node, occupant, at = traffic.agents[agent].at
    cdef double nearer, distance = distance_to(traffic.goals, goal, at)
    cdef Steps steps = steps_of(traffic.graph, at, FORWARDS)
    cdef size_t i
    for i in range(steps.count):
        node = steps.items[i].node
        occupant = occupant_of(traffic, node)
        if (occupant == NOBODY or traffic.agents[occupant].to not in (NO_NODE, node)) and (
                is_in_zone(goal, node)):
            nearer = distance_to(traffic.goals, goal, node)
            if nearer < distance:
                add_choice(choices, traffic, node, nearer)
    return add_choice(choices, traffic, at, distance)


cdef inline void release_choices(Choices* choices) noexcept nogil:
    free(choices.items)
