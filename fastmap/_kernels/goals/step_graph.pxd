# A crowd's own copy of its space: for each node, the steps from it and those to it, with their
# costs in whole units. So grids of every kind and graphs all look alike to the rest of the crowd.
#
# It numbers its nodes afresh, in sectors of SECTOR_SIZE that lie close together, because
# distances.pxd stores a sector at a time. `node` means one of these numbers here and in crowds/,
# and `network_node` a graph's node or a grid's bit. No move depends on the numbers.
#
# It follows edits in place. A cell that opens gets a spare number, and one that closes keeps it.

from libc.math cimport INFINITY
from libc.stdint cimport UINT32_MAX, int32_t, int64_t, uint8_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memmove, memset

from ..base.lists cimport Arcs, Ints, append, grow_arcs, release_arcs
from ..base.runtime cimport NO_NODE, out_of_memory, poll, zeroed
from ..search.union_find cimport find_root, unite
from .network_steps cimport BACKWARDS, FORWARDS, NetworkSteps, is_wall_in, read_steps
from .units cimport MOST_UNITS, in_units


cdef enum:
    SECTOR_BITS = 6
    SECTOR_SIZE = 1 << SECTOR_BITS


cdef struct StepList:
    uint32_t first
    uint32_t count


cdef struct StepGraph:
    NetworkSteps network
    double units_per_cost
    double lightest  # of the steps that cost more than nothing, in units
    double grain  # a power of two, of which every step's cost is a multiple
    int32_t size
    size_t capacity  # of all arrays by node, here and in the crowd's other structs: whole sectors
    int32_t* nodes  # by network node; NO_NODE for a cell that has always been a wall
    int32_t* network_nodes
    uint8_t* is_open

    StepList* lists[2]  # by direction; one array serves as both if the space is undirected
    uint32_t* room[2]  # how long each list can get where it lies
    Arcs steps  # of all lists. Backwards, a step's "head" is the node that it comes from

    int32_t* components  # union-find parents, ignoring direction
    bint may_have_split  # whether an edit may have parted nodes that are united there

    Arcs memory  # for `read_steps`
    uint32_t* slots  # by node: where it is in the list being written, if it is there
    int64_t work  # for `poll`


cdef inline Arcs steps_of(const StepGraph* graph, int32_t node, int direction) noexcept nogil:
    cdef StepList listed = graph.lists[direction][node]
    return Arcs(graph.steps.heads + listed.first, graph.steps.weights + listed.first,
                listed.count, 0)


cdef inline bint is_wall(const StepGraph* graph, int32_t node) noexcept nogil:
    return not graph.is_open[node]


cdef inline bint has_step(const StepGraph* graph, int32_t tail, int32_t head) noexcept nogil:
    cdef Arcs steps = steps_of(graph, tail, FORWARDS)
    cdef size_t i
    for i in range(steps.size):
        if steps.heads[i] == head:
            return True
    return False


cdef inline int direction_count(const StepGraph* graph) noexcept nogil:
    """How many lists each node has."""
    return 2 if graph.network.is_directed else 1


cdef inline int32_t component_of(const StepGraph* graph, int32_t node) noexcept nogil:
    """Unlike `find_root` it writes nothing, so searches on several threads can ask."""
    while graph.components[node] != node:
        node = graph.components[node]
    return node


cdef inline bint may_lead_to(const StepGraph* graph, int32_t start, int32_t end) noexcept nogil:
    """False if there is certainly no path."""
    return (not is_wall(graph, start) and not is_wall(graph, end)
            and component_of(graph, start) == component_of(graph, end))


# Making one

cdef inline int number_nodes(StepGraph* graph, int64_t open_count, const int32_t* occupied,
                             size_t occupied_count) except -1 nogil:
    """Begin a graph that has only its `network`. Walls that are `occupied` get numbers too."""
    cdef int64_t spare = open_count // 8 + occupied_count + 256 if graph.network.is_grid else 0
    cdef int32_t network_node
    cdef int direction
    cdef size_t i
    graph.capacity = (min(open_count + spare, graph.network.node_count) | (SECTOR_SIZE - 1)) + 1
    graph.nodes = <int32_t*>zeroed(graph.network.node_count, sizeof(int32_t))
    memset(graph.nodes, NO_NODE, graph.network.node_count * sizeof(int32_t))
    graph.network_nodes = <int32_t*>zeroed(graph.capacity, sizeof(int32_t))
    graph.is_open = <uint8_t*>zeroed(graph.capacity, sizeof(uint8_t))
    graph.components = <int32_t*>zeroed(graph.capacity, sizeof(int32_t))
    graph.slots = <uint32_t*>zeroed(graph.capacity, sizeof(uint32_t))
    for direction in range(direction_count(graph)):
        graph.lists[direction] = <StepList*>zeroed(graph.capacity, sizeof(StepList))
        graph.room[direction] = <uint32_t*>zeroed(graph.capacity, sizeof(uint32_t))
    if not graph.network.is_directed:
        graph.lists[BACKWARDS] = graph.lists[FORWARDS]

    for network_node in range(graph.network.node_count):
        if graph.nodes[network_node] == NO_NODE and not is_wall_in(&graph.network, network_node):
            grow_sector(graph, network_node)
        poll(&graph.work, 1)
    for i in range(occupied_count):
        add_node(graph, occupied[i])
    return 0


cdef inline void add_node(StepGraph* graph, int32_t network_node) noexcept nogil:
    """Give it the next number, unless it has one. There must be a spare one."""
    if graph.nodes[network_node] == NO_NODE:
        graph.nodes[network_node] = graph.components[graph.size] = graph.size
        graph.network_nodes[graph.size] = network_node
        graph.size += 1


cdef inline int grow_sector(StepGraph* graph, int32_t seed) except -1 nogil:
    """Number the nodes round one, breadth first, until the sector is full or no more are found."""
    cdef int32_t node = graph.size
    cdef size_t i
    add_node(graph, seed)
    while node < graph.size and graph.size % SECTOR_SIZE:
        read_steps(&graph.network, graph.network_nodes[node], FORWARDS, &graph.memory)
        for i in range(graph.memory.size):
            if graph.size % SECTOR_SIZE:
                add_node(graph, graph.memory.heads[i])
        node += 1
        poll(&graph.work, graph.memory.size)
    return 0


cdef inline int copy_all_steps(StepGraph* graph) except -1 nogil:
    """Finish a graph that has its numbers and its units."""
    cdef int32_t node
    graph.lightest = graph.grain = MOST_UNITS
    for node in range(graph.size):
        copy_steps(graph, node)
    set_step_capacity(graph, graph.steps.size + 1024)
    return find_components(graph)


cdef inline bint copy_steps(StepGraph* graph, int32_t node) except -1 nogil:
    """Bring a node's state and lists up to date. Returns whether they have changed."""
    cdef bint wall = is_wall_in(&graph.network, graph.network_nodes[node])
    cdef bint has_changed = wall != is_wall(graph, node)
    cdef int direction
    graph.is_open[node] = not wall
    for direction in range(direction_count(graph)):
        has_changed |= replace_list(graph, node, direction, draft_list(graph, node, direction))
    return has_changed


cdef inline int64_t draft_list(StepGraph* graph, int32_t node, int direction) except -1 nogil:
    """Write a node's steps after all lists, as a draft, and count them.

    Of those that join the same two nodes, only the cheapest stays.
    """
    cdef Arcs* read = &graph.memory
    cdef uint32_t slot, count = 0
    cdef int32_t other
    cdef double cost
    cdef size_t i, end = graph.steps.size
    read_steps(&graph.network, graph.network_nodes[node], direction, read)
    if end + read.size >= graph.steps.capacity:
        set_step_capacity(graph, 2 * end + read.size + 1024)
    cdef int32_t* heads = graph.steps.heads + end
    cdef double* costs = graph.steps.weights + end
    for i in range(read.size):
        other = graph.nodes[read.heads[i]]
        if other == node or read.weights[i] == INFINITY:  # two huge costs can overflow
            continue
        cost = in_units(graph.units_per_cost, read.weights[i], graph.network.longest_path)
        slot = graph.slots[other]
        if direction == FORWARDS and not is_wall(graph, node):
            note_cost(graph, cost)
        if slot < count and heads[slot] == other:
            costs[slot] = min(costs[slot], cost)
        else:
            heads[count], costs[count], graph.slots[other] = other, cost, count
            count += 1
    poll(&graph.work, read.size + 1)
    return count


cdef inline void note_cost(StepGraph* graph, double cost) noexcept nogil:
    cdef int64_t whole = <int64_t>cost
    graph.grain = min(graph.grain, <double>(whole & -whole))  # that is its lowest bit
    if cost > 1:
        graph.lightest = min(graph.lightest, cost)


cdef inline bint replace_list(StepGraph* graph, int32_t node, int direction,
                              uint32_t count) noexcept nogil:
    """Make the draft a node's list, in the old one's place if it fits.

    Returns whether the two differ.
    """
    cdef StepList* listed = graph.lists[direction] + node
    cdef Arcs old = steps_of(graph, node, direction)
    cdef const int32_t* heads = graph.steps.heads + graph.steps.size
    cdef const double* costs = graph.steps.weights + graph.steps.size
    if (count == old.size and memcmp(old.heads, heads, count * sizeof(int32_t)) == 0
            and memcmp(old.weights, costs, count * sizeof(double)) == 0):
        return False
    if count <= graph.room[direction][node]:
        memmove(old.heads, heads, count * sizeof(int32_t))
        memmove(old.weights, costs, count * sizeof(double))
    else:
        listed.first, graph.room[direction][node] = <uint32_t>graph.steps.size, count
        graph.steps.size += count
    listed.count = count
    return True


cdef inline int set_step_capacity(StepGraph* graph, size_t capacity) except -1 nogil:
    if capacity > UINT32_MAX:
        out_of_memory()
    return grow_arcs(&graph.steps, capacity)


cdef inline int find_components(StepGraph* graph) except -1 nogil:
    cdef int32_t node
    for node in range(graph.size):
        graph.components[node] = node
    for node in range(graph.size):
        unite_with_neighbours(graph, node)
    for node in range(graph.size):
        graph.components[node] = find_root(graph.components, node)
    graph.may_have_split = False
    return 0


cdef inline int unite_with_neighbours(StepGraph* graph, int32_t node) except -1 nogil:
    cdef Arcs steps = steps_of(graph, node, FORWARDS)
    cdef int32_t root = find_root(graph.components, node)
    cdef size_t i
    if not is_wall(graph, node):
        for i in range(steps.size):
            root = unite(graph.components, root, steps.heads[i])
    return poll(&graph.work, steps.size + 1)


# Edits

cdef inline bint has_numbers_for(const StepGraph* graph, const NetworkSteps* network,
                                 const Ints* suspects) noexcept nogil:
    """Whether there are surely enough spare numbers for the cells that an edit opens.

    The `suspects`, here and below, are those of `list_suspects`.
    """
    cdef int64_t needed = 0
    cdef size_t i
    for i in range(suspects.size):
        if not is_wall_in(network, suspects.items[i]):
            needed += graph.nodes[suspects.items[i]] == NO_NODE
    return graph.size + needed <= <int64_t>graph.capacity


cdef inline int follow_edit(StepGraph* graph, const NetworkSteps* network, const Ints* suspects,
                            Ints* changed) except -1 nogil:
    """Take on an edited network, and list both ends of every step that differs."""
    cdef int32_t node
    cdef size_t i
    graph.network = network[0]
    for i in range(suspects.size):
        if not is_wall_in(network, suspects.items[i]):
            add_node(graph, suspects.items[i])
    for i in range(suspects.size):
        node = graph.nodes[suspects.items[i]]
        if node != NO_NODE and copy_steps(graph, node):
            append(changed, node)
            unite_with_neighbours(graph, node)
            graph.may_have_split = True
    return 0


# Its memory

cdef inline size_t graph_bytes(const StepGraph* graph) noexcept nogil:
    cdef size_t by_node = (3 * sizeof(int32_t) + sizeof(uint8_t)
                           + direction_count(graph) * (sizeof(StepList) + sizeof(uint32_t)))
    return (graph.capacity * by_node + graph.network.node_count * sizeof(int32_t)
            + graph.steps.capacity * (sizeof(int32_t) + sizeof(double)))


cdef inline void release_graph(StepGraph* graph) noexcept nogil:
    cdef int direction
    for direction in range(direction_count(graph)):
        free(graph.lists[direction])
        free(graph.room[direction])
    free(graph.nodes)
    free(graph.network_nodes)
    free(graph.is_open)
    release_arcs(&graph.steps)
    free(graph.components)
    free(graph.slots)
    release_arcs(&graph.memory)
