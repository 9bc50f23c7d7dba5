# When two agents in a corridor have to trade places, and can: PIBT's *swap* (Okumura, 2023).
#
#       . A B . g       A is going to g, and B has to get out. Pushing B to the dead end would be
#       # . # # #       futile. So A backs out to the junction, and pulls B after it. There A steps
#                       aside, B passes, and A goes in again.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t

from ..base.lists cimport Arcs
from ..base.runtime cimport poll
from ..goals.goals cimport Goal, distance_to, leads_on
from ..goals.network_steps cimport BACKWARDS, FORWARDS
from ..goals.step_graph cimport steps_of
from .traffic cimport NOBODY, Traffic, has_arrived, is_undecided, occupant_of


cdef enum:
    DEAD_END = -2
    JUNCTION = -3


cdef inline int32_t partner_to_pull(Traffic* traffic, int32_t agent,
                                    int32_t ahead) except -2 nogil:
    """The agent for which one should back out, and not step `ahead`. It may be NOBODY."""
    cdef int32_t at = traffic.agents[agent].at, other = occupant_of(traffic, ahead)
    cdef Arcs steps = steps_of(traffic.graph, at, BACKWARDS)
    cdef size_t i
    if next_in_corridor(traffic, at, ahead) == JUNCTION:
        return NOBODY
    if is_undecided(traffic, other) and is_pushing_futile(traffic, agent, other, at, ahead):
        return other if leads_to_junction(traffic, ahead, at) else NOBODY
    # At the junction the one that was pulled stands beside it. If it went in first, the two would
    # be in the wrong order again.
    for i in range(steps.size):
        other = occupant_of(traffic, steps.heads[i])
        if other != NOBODY and steps.heads[i] != ahead and is_pushing_futile(
                traffic, other, agent, at, ahead):
            return other if leads_to_junction(traffic, ahead, at) else NOBODY
    return NOBODY


cdef inline int32_t next_in_corridor(const Traffic* traffic, int32_t behind,
                                     int32_t node) noexcept nogil:
    """The one way on from a node, or else DEAD_END or JUNCTION.

    A niche in which an agent has arrived is no way on.
    """
    cdef Arcs steps = steps_of(traffic.graph, node, FORWARDS)
    cdef int32_t other, occupant, onward = DEAD_END
    cdef size_t i
    for i in range(steps.size):
        other = steps.heads[i]
        if other == behind:
            continue
        if steps_of(traffic.graph, other, FORWARDS).size == 1:
            occupant = occupant_of(traffic, other)
            if occupant != NOBODY and has_arrived(traffic, occupant):
                continue
        if onward != DEAD_END:
            return JUNCTION
        onward = other
    return onward


cdef inline bint is_pushing_futile(Traffic* traffic, int32_t pusher, int32_t pushed,
                                   int32_t behind, int32_t front) except -1 nogil:
    """Whether two agents would still be in each other's way after one has pushed all that it can.

    They set out from `behind` and `front`.
    """
    cdef Goal* own = traffic.agents[pusher].goal
    cdef Goal* other = traffic.agents[pushed].goal
    cdef bint is_stuck = False
    cdef int32_t onward
    if own == other:
        return False
    while not is_stuck and leads_on(traffic.goals, own, behind, front):
        onward = next_in_corridor(traffic, behind, front)
        if onward == JUNCTION:
            return False
        if onward == DEAD_END:
            is_stuck = True
        else:
            behind, front = front, onward
        poll(&traffic.graph.work, 16)
    if not (is_stuck or behind == own.node):  # the pusher turns off before that
        return False
    if distance_to(traffic.goals, other, front) == INFINITY:  # it has nowhere to go
        return is_stuck
    return leads_on(traffic.goals, other, front, behind)


cdef inline bint leads_to_junction(Traffic* traffic, int32_t behind, int32_t node) except -1 nogil:
    """Whether a corridor does, which is entered at a node from the one `behind`."""
    cdef int32_t start = behind
    for _ in range(traffic.graph.size):  # one-way steps can lead into a loop
        behind, node = node, next_in_corridor(traffic, behind, node)
        if node == JUNCTION or node == DEAD_END or node == start:
            break
        poll(&traffic.graph.work, 4)
    return node == JUNCTION
