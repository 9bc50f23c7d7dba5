# One tick of a crowd, by priority inheritance with backtracking (PIBT; Okumura et al., 2022).
#
# Agents decide in order of priority, and each claims the best node that it can. If an undecided
# agent stands there, that one is *pushed*: it has to decide at once, and may push in its turn. If
# it cannot move, it stays, and its pusher tries its own next choice.
#
# On its own that can jam for good, or go round in circles. So now and then, at random, a pushed
# agent chooses more freely, or one that blocks another is *promoted* to the highest priority, with
# which it can push its way out of a dead end.
#
# A chain of pushes can be as long as the crowd is large, so it is kept on a stack of its own.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t
from libc.stdlib cimport free

from ..base.runtime cimport NO_NODE, poll, resized, unlikely
from ..goals.goals cimport distance_to, is_in_zone
from ..goals.step_graph cimport has_step, is_wall
from .choices cimport (
    Choices, add_any_step, add_closing_up, add_detours, add_shortest, add_steps_in_zone,
    add_ways_off_wall, best_choice, break_ties, favour_overtaking, invent_hindrance,
    release_choices, reverse_ranks, take_best, weigh_hindrance,
)
from .corridors cimport partner_to_pull
from .traffic cimport (
    ARRIVED, NOBODY, PROMOTED, Agent, Traffic, claim, draw_lot, has_arrived, is_undecided,
    may_claim, occupant_of, prefetch_agents,
)


cdef enum:
    ODDS_OF_CHANCE = 64  # `by_chance` is true once in so many times
    BATCH = 32  # agents, for `prefetch_agents`


cdef struct Decision:
    # An agent in the chain of pushes.
    int32_t agent
    size_t first_choice
    bint has_detours_left  # whether its list lacks them so far
    int32_t partner  # whom it pulls if it takes `pulling_from`, or NOBODY; see corridors.pxd
    int32_t pulling_from


cdef struct Pibt:
    Traffic* traffic
    Choices choices
    Decision* chain
    size_t length
    size_t capacity


cdef inline bint decide_all(Pibt* pibt, const int32_t* order) except -1 nogil:
    """Give every undecided agent a claim. `order` lists all agents, the highest priority first.

    Those that stand in walls decide first, then those that are under way, and then the others.
    Returns False if one can neither move nor stay, which only claims made beforehand can cause.
    """
    cdef Traffic* traffic = pibt.traffic
    cdef int32_t i, agent
    for i in range(traffic.count):
        if is_wall(traffic.graph, traffic.agents[order[i]].at) and is_undecided(traffic, order[i]):
            decide(pibt, order[i])
    for i in range(traffic.count):
        agent = order[i]
        if i % BATCH == 0:
            prefetch_agents(traffic, order + i, min(BATCH, traffic.count - i))
        if is_undecided(traffic, agent) and is_under_way(traffic, agent):
            if not decide(pibt, agent):
                return False
    for i in range(traffic.count):
        if is_undecided(traffic, order[i]) and not rest(pibt, order[i]):
            return False
    return True


cdef inline bint by_chance(Traffic* traffic) noexcept nogil:
    return draw_lot(traffic) % ODDS_OF_CHANCE == 0


cdef inline bint is_under_way(Traffic* traffic, int32_t agent) except -1 nogil:
    """Whether it has not arrived, and can."""
    cdef Agent* own = traffic.agents + agent
    return not has_arrived(traffic, agent) and (
        distance_to(traffic.goals, own.goal, own.at) != INFINITY)


cdef inline bint rest(Pibt* pibt, int32_t agent) except -1 nogil:
    """Decide for an agent that is not under way, and that nobody has pushed."""
    cdef Traffic* traffic = pibt.traffic
    cdef Agent* own = traffic.agents + agent
    cdef int32_t node = own.at
    if not may_claim(traffic, agent, node):
        return decide(pibt, agent)
    if node != own.goal.node and has_arrived(traffic, agent):
        pibt.choices.size = 0
        add_closing_up(&pibt.choices, traffic, agent)
        node = take_best(&pibt.choices, 0)
        while not may_claim(traffic, agent, node):
            node = take_best(&pibt.choices, 0)
    claim(traffic, agent, node)
    return True


cdef inline bint decide(Pibt* pibt, int32_t first) except -1 nogil:
    """Decide for an agent, and for all that it pushes. Returns False if it has no place left."""
    cdef Traffic* traffic = pibt.traffic
    cdef int32_t agent, node, at = traffic.agents[first].at
    pibt.length = pibt.choices.size = 0
    lengthen_chain(pibt, first)
    while True:
        agent = pibt.chain[pibt.length - 1].agent
        node = next_choice(pibt)
        if node == NO_NODE:
            if pibt.length == 1 and not may_claim(traffic, first, at):
                traffic.agents[first].to = NO_NODE
                return False
            claim(traffic, agent, traffic.agents[agent].at)  # which it takes from its pusher
            pibt.length -= 1
            if pibt.length == 0:
                return True
            if pibt.length == 1 and by_chance(traffic):
                traffic.agents[agent].group = PROMOTED
        elif may_claim(traffic, agent, node):
            claim(traffic, agent, node)
            if not is_undecided(traffic, occupant_of(traffic, node)):
                pull_partners(pibt)
                return True
            lengthen_chain(pibt, occupant_of(traffic, node))


cdef inline int lengthen_chain(Pibt* pibt, int32_t agent) except -1 nogil:
    """Put an agent at the end of the chain, and list its choices."""
    cdef Traffic* traffic = pibt.traffic
    cdef Agent* own = traffic.agents + agent
    cdef Choices* choices = &pibt.choices
    if unlikely(pibt.length == pibt.capacity):
        pibt.chain = <Decision*>resized(pibt.chain, (2 * pibt.length + 16) * sizeof(Decision))
        pibt.capacity = 2 * pibt.length + 16
    cdef Decision* decision = pibt.chain + pibt.length
    decision[0] = Decision(agent, choices.size, False, NOBODY, NO_NODE)
    pibt.length += 1
    if is_wall(traffic.graph, own.at):
        return add_ways_off_wall(choices, traffic, agent)
    if pibt.length > 1 and own.goal == traffic.agents[pibt.chain[0].agent].goal and (
            is_in_zone(own.goal, own.at)):
        return add_steps_in_zone(choices, traffic, agent)
    if distance_to(traffic.goals, own.goal, own.at) == INFINITY:
        add_any_step(choices, traffic, agent)
        return break_ties(choices, decision.first_choice, traffic, agent)
    add_shortest(choices, traffic, agent)
    if pibt.length > 1 and by_chance(traffic):
        add_detours(choices, traffic, agent)
        invent_hindrance(choices, decision.first_choice, traffic)
        weigh_hindrance(choices, decision.first_choice, traffic)
        return 0
    break_ties(choices, decision.first_choice, traffic, agent)
    decision.has_detours_left = True
    if choices.size > decision.first_choice:
        decision.partner = partner_to_pull(traffic, agent,
                                           best_choice(choices, decision.first_choice).node)
    if decision.partner != NOBODY:  # it backs out: the worst choice comes first
        if pibt.length == 1 and by_chance(traffic):
            traffic.agents[decision.partner].group = PROMOTED
        add_detours(choices, traffic, agent)
        reverse_ranks(choices, decision.first_choice)
        decision.has_detours_left = False
        decision.pulling_from = best_choice(choices, decision.first_choice).node
    return 0


cdef inline int32_t next_choice(Pibt* pibt) except -2 nogil:
    """For the agent at the end of the chain. NO_NODE if it has tried all."""
    cdef Decision* decision = pibt.chain + pibt.length - 1
    cdef Choices* choices = &pibt.choices
    if choices.size == decision.first_choice and decision.has_detours_left:
        decision.has_detours_left = False
        add_detours(choices, pibt.traffic, decision.agent)
        break_ties(choices, decision.first_choice, pibt.traffic, decision.agent)
        if pibt.length > 1:
            weigh_hindrance(choices, decision.first_choice, pibt.traffic)
        else:
            favour_overtaking(choices, decision.first_choice, pibt.traffic, decision.agent)
    poll(&pibt.traffic.graph.work, 16 + choices.size - decision.first_choice)
    return take_best(choices, decision.first_choice)


cdef inline int pull_partners(Pibt* pibt) except -1 nogil:
    """Once a chain has succeeded, let each partner follow the agent that backed out for it."""
    cdef Traffic* traffic = pibt.traffic
    cdef const Decision* decision
    cdef const Agent* own
    cdef size_t i
    for i in reversed(range(pibt.length)):
        decision = pibt.chain + i
        own = traffic.agents + decision.agent
        if (is_undecided(traffic, decision.partner) and own.to == decision.pulling_from
                and can_follow(traffic, decision.partner, own.at)):
            claim(traffic, decision.partner, own.at)
    return 0


cdef inline bint can_follow(Traffic* traffic, int32_t agent, int32_t node) except -1 nogil:
    """Whether an agent has a step to a node, may claim it, and does not lose its goal by it."""
    cdef Agent* own = traffic.agents + agent
    return has_step(traffic.graph, own.at, node) and may_claim(traffic, agent, node) and (
        distance_to(traffic.goals, own.goal, node) != INFINITY
        or distance_to(traffic.goals, own.goal, own.at) == INFINITY)


cdef inline void reorder(Traffic* traffic, const int32_t* order,
                         int32_t* next_order) noexcept nogil:
    """The priorities for the next tick, once all have decided.

    Who arrives goes to the back, so an agent's priority grows for as long as it is under way.
    """
    cdef int32_t i, count = 0
    cdef Agent* agent
    cdef int group
    for i in range(traffic.count):
        agent = traffic.agents + i
        if is_in_zone(agent.goal, agent.to):
            agent.group = ARRIVED
    for group in range(PROMOTED, ARRIVED + 1):
        for i in range(traffic.count):
            if traffic.agents[order[i]].group == group:
                next_order[count] = order[i]
                count += 1


cdef inline void release_pibt(Pibt* pibt) noexcept nogil:
    release_choices(&pibt.choices)
    free(pibt.chain)
