# The nodes that an agent could claim, and the order in which it tries them.

from libc.math cimport INFINITY
from libc.stdint cimport UINT32_MAX, int32_t, uint32_t
from libc.stdlib cimport free

from ..base.lists cimport Arcs
from ..base.runtime cimport NO_NODE, resized, unlikely
from ..goals.distances cimport settled_distance
from ..goals.goals cimport (
    Goal, distance_to, has_other_way_on, is_in_zone, is_shortest, leads_on, settle_neighbours,
)
from ..goals.network_steps cimport BACKWARDS, FORWARDS
from ..goals.step_graph cimport has_step, steps_of
from ..goals.units cimport MOST_UNITS
from .traffic cimport (
    NOBODY, Traffic, draw_lot, has_arrived, is_free_or_being_left, is_undecided, occupant_of,
)


cdef enum:
    # `break_ties` takes time in proportion to the square of a node's steps, so it has a limit.
    MOST_STEPS_FOR_TIES = 32


cdef enum Crowding:
    FREE = 0
    OCCUPIED = 1  # by an agent that would have to be pushed
    ONCOMING = 2  # and that agent wants to come the other way


cdef struct Choice:
    # Choices are compared by these fields in turn, and the lowest comes first.
    double rank
    int32_t hindrance  # how many neighbours it would keep the agent in the way of
    Crowding crowding
    uint32_t lot
    int32_t node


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
    choices.items[choices.size] = Choice(rank, 0, FREE, draw_lot(traffic), node)
    choices.size += 1
    return 0


cdef inline bint comes_before(const Choice* one, const Choice* other) noexcept nogil:
    if one.rank != other.rank:
        return one.rank < other.rank
    if one.hindrance != other.hindrance:
        return one.hindrance < other.hindrance
    if one.crowding != other.crowding:
        return one.crowding < other.crowding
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
    cdef Arcs steps = steps_of(traffic.graph, at, FORWARDS)
    cdef size_t i
    for i in range(steps.size):
        if is_shortest(goal, distance, steps, i):
            add_choice(choices, traffic, steps.heads[i], 0)
    return 0


cdef inline int add_detours(Choices* choices, Traffic* traffic, int32_t agent) except -1 nogil:
    """Its other steps, ranked by what they add to its way. Staying adds the cheapest step.

    A step from which there is no way to the goal, such as down a ledge, is never taken.
    """
    cdef Goal* goal = traffic.agents[agent].goal
    cdef int32_t at = traffic.agents[agent].at
    cdef double detour, waiting = MOST_UNITS, distance = distance_to(traffic.goals, goal, at)
    cdef Arcs steps = steps_of(traffic.graph, at, FORWARDS)
    cdef size_t i
    settle_neighbours(traffic.goals, goal, at)
    for i in range(steps.size):
        detour = steps.weights[i] + settled_distance(&goal.distances, steps.heads[i]) - distance
        waiting = min(waiting, steps.weights[i])
        if 0 < detour < INFINITY:
            add_choice(choices, traffic, steps.heads[i], detour)
    return add_choice(choices, traffic, at, waiting)


cdef inline void reverse_ranks(Choices* choices, size_t first) noexcept nogil:
    cdef size_t i
    for i in range(first, choices.size):
        choices.items[i].rank *= -1
        choices.items[i].hindrance, choices.items[i].crowding = 0, FREE


cdef inline int break_ties(Choices* choices, size_t first, Traffic* traffic,
                           int32_t agent) except -1 nogil:
    """Fill in each choice's hindrance and crowding.

    *Hindrance* (Okumura and Nagai, 2025) counts the neighbours whose way leads through the agent's
    node and on to the choice. It makes a pushed agent step aside, not ahead.
    """
    cdef int32_t other, node, at = traffic.agents[agent].at
    cdef Arcs steps = steps_of(traffic.graph, at, BACKWARDS)
    cdef size_t i, j, count = choices.size - first
    cdef bint is_coming
    cdef Choice* choice
    cdef Goal* goal
    if count < 2 or max(steps.size, count) > MOST_STEPS_FOR_TIES:
        return 0
    for i in range(steps.size):
        node = steps.heads[i]
        other = occupant_of(traffic, node)
        if other == NOBODY:
            continue
        goal = traffic.agents[other].goal
        is_coming = not has_arrived(traffic, other) and leads_on(traffic.goals, goal, node, at)
        for j in range(count):
            choice = choices.items + first + j
            if choice.node == node and is_undecided(traffic, other):
                choice.crowding = ONCOMING if is_coming else OCCUPIED
            if is_coming:
                choice.hindrance += leads_on(traffic.goals, goal, at, choice.node)
    return 0


cdef inline void weigh_hindrance(Choices* choices, size_t first, Traffic* traffic) noexcept nogil:
    """Let hindrance count against a pushed agent's detours even where their ranks differ.

    On terrain ranks seldom tie, and two agents would push each other to and fro for ever. The
    weight is random, with a long tail, so that in time one steps aside however much that costs.
    """
    cdef double weight = INFINITY
    cdef size_t i
    for i in range(first, choices.size):
        if choices.items[i].rank > 0:
            weight = min(weight, choices.items[i].rank)
    weight *= (UINT32_MAX + 1.0) / (draw_lot(traffic) + 1.0)
    for i in range(first, choices.size):
        if choices.items[i].hindrance:
            choices.items[i].rank += weight * choices.items[i].hindrance


cdef inline int favour_overtaking(Choices* choices, size_t first, Traffic* traffic,
                                  int32_t agent) except -1 nogil:
    """Behind an agent that is not ready, rank the detours that lead round it higher, half the time.

    Without diagonal steps such a detour adds two steps, so waiting would otherwise always win.
    """
    cdef Goal* goal = traffic.agents[agent].goal
    cdef int32_t node, at = traffic.agents[agent].at
    cdef size_t i
    if not is_behind_unready(traffic, agent) or draw_lot(traffic) & 1:
        return 0
    for i in range(first, choices.size):
        node = choices.items[i].node
        if node != at and has_other_way_on(traffic.goals, goal, node, at):
            choices.items[i].rank /= 3
    return 0


cdef inline bint is_behind_unready(Traffic* traffic, int32_t agent) except -1 nogil:
    cdef int32_t other, at = traffic.agents[agent].at
    cdef Arcs steps = steps_of(traffic.graph, at, FORWARDS)
    cdef double distance = distance_to(traffic.goals, traffic.agents[agent].goal, at)
    cdef size_t i
    for i in range(steps.size):
        other = occupant_of(traffic, steps.heads[i])
        if (other != NOBODY and not traffic.agents[other].is_ready
                and is_shortest(traffic.agents[agent].goal, distance, steps, i)):
            return True
    return False


cdef inline void invent_hindrance(Choices* choices, size_t first, Traffic* traffic) noexcept nogil:
    """Give half of the choices a hindrance at random, and the others none."""
    cdef size_t i
    for i in range(first, choices.size):
        choices.items[i].hindrance, choices.items[i].crowding = draw_lot(traffic) & 1, FREE


# For the others

cdef inline int add_any_step(Choices* choices, Traffic* traffic, int32_t agent) except -1 nogil:
    """For one that is pushed, and cannot reach its goal. Free nodes come first.

    Steps with no step back come last, since an edit may yet open the way to the goal.
    """
    cdef int32_t node, at = traffic.agents[agent].at
    cdef Arcs steps = steps_of(traffic.graph, at, FORWARDS)
    cdef bint is_one_way
    cdef size_t i
    for i in range(steps.size):
        node = steps.heads[i]
        is_one_way = traffic.graph.network.is_directed and not has_step(traffic.graph, node, at)
        add_choice(choices, traffic, node, 2 * is_one_way + (occupant_of(traffic, node) != NOBODY))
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
        choice.crowding = FREE if occupant_of(traffic, choice.node) == NOBODY else OCCUPIED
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
    cdef Arcs steps = steps_of(traffic.graph, at, FORWARDS)
    cdef size_t i
    settle_neighbours(traffic.goals, goal, at)
    for i in range(steps.size):
        node = steps.heads[i]
        if is_in_zone(goal, node):
            add_choice(choices, traffic, node, -INFINITY if occupant_of(traffic, node) == NOBODY
                       else -settled_distance(&goal.distances, node))
    return 0


cdef inline int add_closing_up(Choices* choices, Traffic* traffic, int32_t agent) except -1 nogil:
    """For one that has arrived: the free nodes that are nearer the goal, and then its own."""
    cdef Goal* goal = traffic.agents[agent].goal
    cdef int32_t node, at = traffic.agents[agent].at
    cdef double nearer, distance = distance_to(traffic.goals, goal, at)
    cdef Arcs steps = steps_of(traffic.graph, at, FORWARDS)
    cdef size_t i
    for i in range(steps.size):
        node = steps.heads[i]
        if is_free_or_being_left(traffic, node) and is_in_zone(goal, node):
            nearer = distance_to(traffic.goals, goal, node)
            if nearer < distance:
                add_choice(choices, traffic, node, nearer)
    return add_choice(choices, traffic, at, distance)


cdef inline void release_choices(Choices* choices) noexcept nogil:
    free(choices.items)
