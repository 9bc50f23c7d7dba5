# A crowd's own copy of its space: for each node, the steps from it and those to it, with their
# costs in whole units. So grids of every kind and graphs all look alike to the rest of this layer.
#
# It numbers its nodes afresh, in patches of PATCH_SIZE that lie close together, because
# distances.pxd stores a patch at a time. `node` means one of these numbers in this layer, and
# `network_node` a graph's node or a grid's bit. Nothing that an agent does depends on the numbers.
#
# It follows edits in place. A cell that opens gets a spare number, and one that closes keeps it.

from libc.math cimport INFINITY
from libc.stdint cimport UINT32_MAX, int32_t, int64_t, uint8_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memmove, memset

from ..base.lists cimport Arcs, Ints, append, release_arcs
from ..base.runtime cimport NO_NODE, out_of_memory, poll, resized, zeroed
from ..search.union_find cimport find_root, unite
from .network_steps cimport BACKWARDS, FORWARDS, NetworkSteps, is_wall_in, read_steps
from .rounding cimport ROUNDING_CHOICES, Rounding, in_units, rounding_choice, suits


cdef enum:
    PATCH_BITS = 6
    PATCH_SIZE = 1 << PATCH_BITS


cdef enum NodeState:
    WALL = 0
    OPEN = 1
    JUST_OPENED = 2  # from `follow_edit` until `finish_edit`


cdef struct Step:
    int32_t node  # at its other end
    float cost  # a whole number


cdef struct StepList:
    uint32_t first
    uint32_t count


cdef struct Steps:
    # A view of one node's steps.
    const Step* items
    size_t count


cdef struct StepGraph:
    NetworkSteps network
    Rounding rounding
    int32_t size
    int32_t capacity  # of all arrays by node, here and in the rest of this layer
    int32_t* nodes  # by network node; NO_NODE for a cell that has always been a wall
    int32_t* network_nodes
    uint8_t* states

    StepList* lists[2]  # by direction; one array serves as both if the space is undirected
    uint32_t* room[2]  # how long each list can get where it lies
    Step* steps
    size_t step_count
    size_t step_capacity

    int32_t* components  # union-find parents, ignoring direction
    bint may_have_split  # whether an edit may have parted nodes that are united there

    Arcs memory  # for `read_steps`
    uint32_t* positions  # by node: where it is in the list being written, if it is there
    int64_t work  # for `poll`


cdef inline Steps steps_of(const StepGraph* graph, int32_t node, int direction) noexcept nogil:
    cdef StepList listed = graph.lists[direction][node]
    return Steps(graph.steps + listed.first, listed.count)


cdef inline bint is_wall(const StepGraph* graph, int32_t node) noexcept nogil:
    return graph.states[node] == WALL


cdef inline int direction_count(const StepGraph* graph) noexcept nogil:
    """How many lists each node has."""
    return 2 if graph.network.is_directed else 1


cdef inline bint may_lead_to(StepGraph* graph, int32_t start, int32_t end) noexcept nogil:
    """False if there is certainly no path."""
    return (not is_wall(graph, start) and not is_wall(graph, end)
            and find_root(graph.components, start) == find_root(graph.components, end))


# Making one

cdef inline int number_nodes(StepGraph* graph, int64_t open_count, const int32_t* occupied,
                             size_t occupied_count) except -1 nogil:
    """Begin a graph that has only its `network`. Walls that are `occupied` get numbers too."""
    cdef int64_t spare = open_count // 8 + occupied_count + 256 if graph.network.is_grid else 0
    cdef int32_t network_node
    cdef int direction
    cdef size_t i
    graph.capacity = <int32_t>min(open_count + spare, graph.network.node_count)
    graph.nodes = <int32_t*>zeroed(graph.network.node_count, sizeof(int32_t))
    memset(graph.nodes, NO_NODE, graph.network.node_count * sizeof(int32_t))
    graph.network_nodes = <int32_t*>zeroed(graph.capacity, sizeof(int32_t))
    graph.states = <uint8_t*>zeroed(graph.capacity, sizeof(uint8_t))
    graph.components = <int32_t*>zeroed(graph.capacity, sizeof(int32_t))
    graph.positions = <uint32_t*>zeroed(graph.capacity, sizeof(uint32_t))
    for direction in range(direction_count(graph)):
        graph.lists[direction] = <StepList*>zeroed(graph.capacity, sizeof(StepList))
        graph.room[direction] = <uint32_t*>zeroed(graph.capacity, sizeof(uint32_t))
    if not graph.network.is_directed:
        graph.lists[BACKWARDS] = graph.lists[FORWARDS]

    for network_node in range(graph.network.node_count):
        if graph.nodes[network_node] == NO_NODE and not is_wall_in(&graph.network, network_node):
            grow_patch(graph, network_node)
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


cdef inline int grow_patch(StepGraph* graph, int32_t seed) except -1 nogil:
    """Number the nodes round one, breadth first, until the patch is full or no more are found."""
    cdef int32_t node = graph.size
    cdef size_t i
    add_node(graph, seed)
    while node < graph.size and graph.size % PATCH_SIZE:
        read_steps(&graph.network, graph.network_nodes[node], FORWARDS, &graph.memory)
        for i in range(graph.memory.size):
            if graph.size % PATCH_SIZE:
                add_node(graph, graph.memory.heads[i])
        node += 1
        poll(&graph.work, graph.memory.size)
    return 0


cdef inline int choose_rounding(StepGraph* graph) except -1 nogil:
    cdef double heaviest = 0
    cdef int32_t node
    cdef int choice
    cdef size_t i
    for node in range(graph.size):
        read_steps(&graph.network, graph.network_nodes[node], FORWARDS, &graph.memory)
        for i in range(graph.memory.size):
            heaviest = max(heaviest, graph.memory.weights[i])
        poll(&graph.work, graph.memory.size + 1)
    for choice in range(ROUNDING_CHOICES):
        graph.rounding = rounding_choice(choice, heaviest, graph.network.longest_path)
        if graph.rounding.is_wide or rounding_suits(graph, &graph.network, graph.network_nodes,
                                                    graph.size):
            break
    return 0


cdef inline bint rounding_suits(StepGraph* graph, const NetworkSteps* network,
                                const int32_t* network_nodes, size_t count) except -1 nogil:
    """Whether the graph's rounding suits all steps from those of some nodes that are open."""
    cdef size_t i, j
    for i in range(count):
        if not is_wall_in(network, network_nodes[i]):
            read_steps(network, network_nodes[i], FORWARDS, &graph.memory)
            for j in range(graph.memory.size):
                if not suits(&graph.rounding, graph.memory.weights[j], network.longest_path):
                    return False
            poll(&graph.work, graph.memory.size + 1)
    return True


cdef inline int copy_all_steps(StepGraph* graph) except -1 nogil:
    """Finish a graph that has its numbers and its rounding."""
    cdef int32_t node
    for node in range(graph.size):
        copy_steps(graph, node)
        graph.states[node] = min(graph.states[node], <uint8_t>OPEN)
    set_step_capacity(graph, graph.step_count + 1024)
    return find_components(graph)


cdef inline bint copy_steps(StepGraph* graph, int32_t node) except -1 nogil:
    """Bring a node's state and lists up to date. Returns whether they have changed."""
    cdef bint wall = is_wall_in(&graph.network, graph.network_nodes[node])
    cdef bint has_changed = wall != is_wall(graph, node)
    cdef int direction
    if has_changed:
        graph.states[node] = WALL if wall else JUST_OPENED
    for direction in range(direction_count(graph)):
        has_changed |= replace_list(graph, node, direction, draft_list(graph, node, direction))
    return has_changed


cdef inline int64_t draft_list(StepGraph* graph, int32_t node, int direction) except -1 nogil:
    """Write a node's steps after all lists, and count them. Of parallel ones the cheapest stays."""
    cdef Arcs* read = &graph.memory
    cdef uint32_t position, count = 0
    cdef Step step
    cdef size_t i
    read_steps(&graph.network, graph.network_nodes[node], direction, read)
    if graph.step_count + read.size >= graph.step_capacity:
        set_step_capacity(graph, graph.step_count + graph.step_count // 4 + read.size + 1024)
    cdef Step* draft = graph.steps + graph.step_count
    for i in range(read.size):
        step = Step(graph.nodes[read.heads[i]], in_units(&graph.rounding, read.weights[i]))
        position = graph.positions[step.node]
        if position < count and draft[position].node == step.node:
            draft[position].cost = min(draft[position].cost, step.cost)
        elif step.node != node and read.weights[i] < INFINITY:
            draft[count], graph.positions[step.node] = step, count
            count += 1
    poll(&graph.work, read.size + 1)
    return count


cdef inline bint replace_list(StepGraph* graph, int32_t node, int direction,
                              uint32_t count) noexcept nogil:
    """Make the draft a node's list, in the old one's place if it fits. Returns if it differs."""
    cdef StepList* listed = graph.lists[direction] + node
    cdef const Step* draft = graph.steps + graph.step_count
    cdef size_t size = count * sizeof(Step)
    if count == listed.count and memcmp(graph.steps + listed.first, draft, size) == 0:
        return False
    if count <= graph.room[direction][node]:
        memmove(graph.steps + listed.first, draft, size)
    else:
        listed.first, graph.room[direction][node] = <uint32_t>graph.step_count, count
        graph.step_count += count
    listed.count = count
    return True


cdef inline int set_step_capacity(StepGraph* graph, size_t capacity) except -1 nogil:
    if capacity > UINT32_MAX:
        out_of_memory()
    graph.steps = <Step*>resized(graph.steps, capacity * sizeof(Step))
    graph.step_capacity = capacity
    return 0


cdef inline int find_components(StepGraph* graph) except -1 nogil:
    cdef int32_t node
    for node in range(graph.size):
        graph.components[node] = node
    for node in range(graph.size):
        unite_with_neighbours(graph, node)
    graph.may_have_split = False
    return 0


cdef inline int unite_with_neighbours(StepGraph* graph, int32_t node) except -1 nogil:
    cdef Steps steps = steps_of(graph, node, FORWARDS)
    cdef int32_t root = find_root(graph.components, node)
    cdef size_t i
    if not is_wall(graph, node):
        for i in range(steps.count):
            root = unite(graph.components, root, steps.items[i].node)
    return poll(&graph.work, steps.count + 1)


# Edits

cdef inline bint has_numbers_for(const StepGraph* graph, const NetworkSteps* network,
                                 const Ints* suspects) noexcept nogil:
    """Whether there are surely enough spare numbers for the cells that an edit opens."""
    cdef int64_t needed = 0
    cdef size_t i
    for i in range(suspects.size):
        if not is_wall_in(network, suspects.items[i]):
            needed += graph.nodes[suspects.items[i]] == NO_NODE
    return graph.size + needed <= graph.capacity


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


cdef inline void finish_edit(StepGraph* graph, const Ints* changed) noexcept nogil:
    cdef size_t i
    for i in range(changed.size):
        if graph.states[changed.items[i]] == JUST_OPENED:
            graph.states[changed.items[i]] = OPEN


# Its memory

cdef inline size_t graph_bytes(const StepGraph* graph) noexcept nogil:
    cdef size_t by_node = (3 * sizeof(int32_t) + sizeof(uint8_t)
                           + direction_count(graph) * (sizeof(StepList) + sizeof(uint32_t)))
    return (graph.capacity * by_node + graph.network.node_count * sizeof(int32_t)
            + graph.step_capacity * sizeof(Step))


cdef inline void release_graph(StepGraph* graph) noexcept nogil:
    cdef int direction
    for direction in range(direction_count(graph)):
        free(graph.lists[direction])
        free(graph.room[direction])
    free(graph.nodes)
    free(graph.network_nodes)
    free(graph.states)
    free(graph.steps)
    free(graph.components)
    free(graph.positions)
    release_arcs(&graph.memory)
