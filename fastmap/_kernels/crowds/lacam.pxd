# A whole plan for a crowd, by LaCAM (Okumura, 2023): a depth-first search of *configurations*, each
# of which is a node for every agent.
#
# A configuration has too many successors to list, so PIBT makes one at a time. The first is what a
# crowd would do. Each time the search comes back, it fixes the moves of the first few agents in a
# new way, and lets PIBT decide the rest. The ways are counted off like an odometer: all moves of
# one agent, then all pairs of moves of two, and so on. In the end that tries every successor, so
# the search is complete.
#
# But memory is bounded, and a search that has filled it starts again, with other random numbers.

from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memset

from ..base.lists cimport Arcs
from ..base.runtime cimport poll, resized
from ..goals.backward_search cimport BackwardSearch
from ..goals.goals cimport distance_to
from ..goals.network_steps cimport FORWARDS
from ..goals.step_graph cimport SECTOR_SIZE, steps_of
from .pibt cimport Pibt, decide_all, reorder
from .traffic cimport Traffic, claim, draw_lot, lift_agents, may_claim, place_agent, scrambled


cdef enum:
    NO_CONFIGURATION = -1
    MEMORY_LIMIT = 1 << 27  # bytes
    # A plan has a configuration for each tick, so some are kept even if they take more: this many,
    # or those of a plan that is several times as long as the longest way of any agent.
    FEWEST_CONFIGURATIONS = 1 << 13
    LONGEST_WAYS = 4
    RETURN_ODDS = 1000  # the search goes back to the start once in so many repeats


cdef enum Outcome:
    SEARCHING
    SOLVED
    UNSOLVABLE


cdef struct Configuration:
    # Three arrays of an item for each agent follow it in memory: see `nodes_in` and the next two.
    int32_t parent
    int32_t fixed_count  # how many agents' moves are fixed next; more than all once it is exhausted
    int32_t above  # its neighbours in the stack of those that are not exhausted
    int32_t below
    int32_t same_hash  # the next in its bucket
    uint32_t lot  # shuffles the order in which moves are fixed


cdef struct Lacam:
    Pibt* pibt
    Traffic* traffic
    char* memory  # of the configurations. The first is the start, and one more is being drafted
    size_t stride  # the bytes of each
    int32_t count
    int32_t capacity  # a power of two
    int32_t* buckets  # as many: a hash table of the configurations
    double least_capacity  # to which it may grow in any case
    int32_t top  # of the stack
    int32_t solution


cdef inline Configuration* configuration_at(const Lacam* lacam, int32_t number) noexcept nogil:
    return <Configuration*>(lacam.memory + number * lacam.stride)


cdef inline int32_t* nodes_in(const Lacam* lacam, int32_t number) noexcept nogil:
    return <int32_t*>(configuration_at(lacam, number) + 1)


cdef inline int32_t* order_in(const Lacam* lacam, int32_t number) noexcept nogil:
    """The agents by priority."""
    return nodes_in(lacam, number) + lacam.traffic.count


cdef inline int32_t* odometer_in(const Lacam* lacam, int32_t number) noexcept nogil:
    """In that order, which of its moves each agent is to make if it is fixed."""
    return order_in(lacam, number) + lacam.traffic.count


cdef inline int start_search(Lacam* lacam, Pibt* pibt, const int32_t* order) except -1 nogil:
    """From where the agents stand."""
    cdef Traffic* traffic = pibt.traffic
    cdef double distance
    cdef int32_t agent
    lacam.pibt, lacam.traffic = pibt, traffic
    lacam.stride = sizeof(Configuration) + 3 * sizeof(int32_t) * traffic.count
    lacam.least_capacity = FEWEST_CONFIGURATIONS
    set_capacity(lacam, 16)
    for agent in range(traffic.count):
        distance = distance_to(traffic.goals, traffic.agents[agent].goal, traffic.agents[agent].at)
        lacam.least_capacity = max(lacam.least_capacity, LONGEST_WAYS * min(
            distance / traffic.graph.lightest, <double>traffic.graph.size))
        nodes_in(lacam, 0)[agent] = traffic.agents[agent].at
        order_in(lacam, 0)[agent] = order[agent]
    return restart(lacam)


cdef inline int restart(Lacam* lacam) except -1 nogil:
    """Forget all configurations but the start."""
    lacam.count, lacam.top = 0, NO_CONFIGURATION
    set_capacity(lacam, lacam.capacity)
    keep_draft(lacam, NO_CONFIGURATION)
    return 0


cdef inline int search_for(Lacam* lacam, int64_t work) except -1 nogil:
    """Go on for about as long as it takes to settle so many nodes. Returns an `Outcome`."""
    cdef const BackwardSearch* search = &lacam.traffic.goals.search
    cdef int64_t earlier_sectors = search.sector_count
    cdef int32_t current
    while work > SECTOR_SIZE * (search.sector_count - earlier_sectors):
        current = lacam.top
        if current == NO_CONFIGURATION:
            return UNSOLVABLE
        if place_agents(lacam, current):
            lacam.solution = current
            return SOLVED
        if lacam.count == lacam.capacity and not make_room(lacam):
            restart(lacam)
        else:
            try_successor(lacam, current)
        work -= 4 * lacam.traffic.count + 1
        poll(&lacam.traffic.graph.work, lacam.traffic.count + 1)
    return SEARCHING


cdef inline bint place_agents(Lacam* lacam, int32_t number) noexcept nogil:
    """Returns whether all are on their goals."""
    cdef Traffic* traffic = lacam.traffic
    cdef const int32_t* nodes = nodes_in(lacam, number)
    cdef bint all_arrived = True
    cdef int32_t agent
    lift_agents(traffic)
    for agent in range(traffic.count):
        place_agent(traffic, agent, nodes[agent])
        all_arrived &= nodes[agent] == traffic.agents[agent].goal.node
    return all_arrived


cdef inline int try_successor(Lacam* lacam, int32_t current) except -1 nogil:
    """Make the next successor of the configuration on top of the stack, and put that on top."""
    cdef Traffic* traffic = lacam.traffic
    cdef int32_t agent, known, wanted = configuration_at(lacam, current).fixed_count
    cdef int32_t fixed = fix_moves(lacam, current)
    # If some move could not be fixed, all readings that share the moves up to it are skipped.
    turn_odometer(lacam, current, min(fixed, wanted - 1))
    if is_exhausted(lacam, current):
        remove_from_stack(lacam, current)
    if fixed < wanted or not decide_all(lacam.pibt, order_in(lacam, current)):
        return 0
    for agent in range(traffic.count):
        nodes_in(lacam, lacam.count)[agent] = traffic.agents[agent].to
    known = find_draft(lacam)
    if known == NO_CONFIGURATION:
        reorder(traffic, order_in(lacam, current), order_in(lacam, lacam.count))
        keep_draft(lacam, current)
        return 0
    # Coming round to a known one suggests a trap. Now and then the search leaves it for the start.
    if draw_lot(traffic) % RETURN_ODDS == 0:
        known = 0
    if not is_exhausted(lacam, known):
        remove_from_stack(lacam, known)
        put_on_stack(lacam, known)
    return 0


# The odometer

cdef inline int32_t fix_moves(Lacam* lacam, int32_t number) except -1 nogil:
    """Make the claims that the odometer reads, until one is not allowed. Returns how many were."""
    cdef Traffic* traffic = lacam.traffic
    cdef const Configuration* configuration = configuration_at(lacam, number)
    cdef int32_t i, agent, node
    cdef uint64_t move
    cdef Arcs steps
    for i in range(configuration.fixed_count):
        agent = order_in(lacam, number)[i]
        node = traffic.agents[agent].at
        steps = steps_of(traffic.graph, node, FORWARDS)
        move = ((scrambled(<uint64_t>configuration.lot + i) >> 32)
                + odometer_in(lacam, number)[i]) % (steps.size + 1)
        if move < steps.size:  # the last is to stay
            node = steps.heads[move]
        if not may_claim(traffic, agent, node) or (
                distance_to(traffic.goals, traffic.agents[agent].goal, node) == INFINITY):
            return i
        claim(traffic, agent, node)
    return configuration.fixed_count


cdef inline void turn_odometer(Lacam* lacam, int32_t number, int32_t digit) noexcept nogil:
    """Add one to a digit. Once that carries past the first, one more agent gets fixed."""
    cdef Configuration* configuration = configuration_at(lacam, number)
    cdef int32_t* odometer = odometer_in(lacam, number)
    cdef int32_t node
    memset(odometer + digit + 1, 0, (configuration.fixed_count - digit - 1) * sizeof(int32_t))
    while digit >= 0:
        node = nodes_in(lacam, number)[order_in(lacam, number)[digit]]
        if <size_t>odometer[digit] < steps_of(lacam.traffic.graph, node, FORWARDS).size:
            odometer[digit] += 1
            return
        odometer[digit] = 0
        digit -= 1
    configuration.fixed_count += 1


cdef inline bint is_exhausted(const Lacam* lacam, int32_t number) noexcept nogil:
    return configuration_at(lacam, number).fixed_count > lacam.traffic.count


# The stack

cdef inline void put_on_stack(Lacam* lacam, int32_t number) noexcept nogil:
    cdef Configuration* configuration = configuration_at(lacam, number)
    configuration.above, configuration.below = NO_CONFIGURATION, lacam.top
    if lacam.top != NO_CONFIGURATION:
        configuration_at(lacam, lacam.top).above = number
    lacam.top = number


cdef inline void remove_from_stack(Lacam* lacam, int32_t number) noexcept nogil:
    cdef const Configuration* configuration = configuration_at(lacam, number)
    if configuration.below != NO_CONFIGURATION:
        configuration_at(lacam, configuration.below).above = configuration.above
    if configuration.above == NO_CONFIGURATION:
        lacam.top = configuration.below
    else:
        configuration_at(lacam, configuration.above).below = configuration.below


# The known configurations

cdef inline int32_t* bucket_of(const Lacam* lacam, int32_t number) noexcept nogil:
    cdef const int32_t* nodes = nodes_in(lacam, number)
    cdef uint64_t mixed = 0
    cdef int32_t agent
    for agent in range(lacam.traffic.count):
        mixed = (mixed + nodes[agent]) * 0x9E3779B97F4A7C15ULL
    return lacam.buckets + (scrambled(mixed) & (lacam.capacity - 1))


cdef inline int32_t find_draft(const Lacam* lacam) noexcept nogil:
    """The known configuration that has the draft's nodes, if there is one."""
    cdef int32_t known = bucket_of(lacam, lacam.count)[0]
    while known != NO_CONFIGURATION and memcmp(
            nodes_in(lacam, known), nodes_in(lacam, lacam.count),
            lacam.traffic.count * sizeof(int32_t)):
        known = configuration_at(lacam, known).same_hash
    return known


cdef inline void keep_draft(Lacam* lacam, int32_t parent) noexcept nogil:
    """Add the draft, which has its nodes and its order, and put it on the stack."""
    cdef Configuration* draft = configuration_at(lacam, lacam.count)
    draft.parent, draft.fixed_count, draft.lot = parent, 0, draw_lot(lacam.traffic)
    memset(odometer_in(lacam, lacam.count), 0, lacam.traffic.count * sizeof(int32_t))
    add_to_bucket(lacam, lacam.count)
    put_on_stack(lacam, lacam.count)
    lacam.count += 1


cdef inline void add_to_bucket(Lacam* lacam, int32_t number) noexcept nogil:
    cdef int32_t* bucket = bucket_of(lacam, number)
    configuration_at(lacam, number).same_hash, bucket[0] = bucket[0], number


cdef inline bint make_room(Lacam* lacam) except -1 nogil:
    """Double the capacity. Returns False if that would take too much memory."""
    if lacam.capacity > INT32_MAX // 2 or (lacam.capacity >= lacam.least_capacity
                                           and lacam.stride * 2 * lacam.capacity > MEMORY_LIMIT):
        return False
    set_capacity(lacam, 2 * lacam.capacity)
    return True


cdef inline int set_capacity(Lacam* lacam, int32_t capacity) except -1 nogil:
    cdef int32_t number
    lacam.memory = <char*>resized(lacam.memory, capacity * lacam.stride)
    lacam.buckets = <int32_t*>resized(lacam.buckets, capacity * sizeof(int32_t))
    lacam.capacity = capacity
    memset(lacam.buckets, NO_CONFIGURATION, capacity * sizeof(int32_t))
    for number in range(lacam.count):
        add_to_bucket(lacam, number)
    return 0


cdef inline void release_lacam(Lacam* lacam) noexcept nogil:
    free(lacam.memory)
    free(lacam.buckets)
