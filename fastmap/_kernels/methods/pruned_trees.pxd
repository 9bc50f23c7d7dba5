# Growing one pruned tree for hub labels (Akiba et al., 2013).
#
# A pair of nodes is *covered* once their labels give its distance. A root's pruned tree holds the
# shortest paths to the nodes with which it is not covered yet.

from libc.stdint cimport int32_t
from libc.stdlib cimport free

from ..base.lists cimport Arcs, Ints, add_arc, append, extend, release_arcs, reserve_arcs, resize
from ..base.runtime cimport NO_NODE, poll
from ..base.tolerances cimport SHORT_SUM_TOLERANCE
from ..domains.graph_astar cimport GraphDomain, advance_on_graph, start_at_node
from ..graph.adjacency cimport AdjacencyC
from ..graph.hub_labels cimport HubDistances, cost_via_hubs, prefetch_label
from ..search.astar_state cimport Best, Search, close_node, peek, release_search, restart


cdef struct TreeGrower:
    Search search
    Best best
    HubDistances root_label  # scattered
    Arcs tree  # its nodes and their distances, in the order in which they were found
    Ints parents  # the index in `tree` of each one's parent
    Ints index_of  # each node's index in `tree`
    Ints memory  # for `add_in_preorder`


cdef inline void release_grower(TreeGrower* grower) noexcept nogil:
    release_search(&grower.search)
    free(grower.root_label.distances)
    release_arcs(&grower.tree)
    free(grower.parents.items)
    free(grower.index_of.items)
    free(grower.memory.items)


cdef inline bint is_covered(const double* root_label, const AdjacencyC* labels, int32_t node,
                            double distance) noexcept nogil:
    return cost_via_hubs(root_label, labels, node) <= distance * (1 + 2 * SHORT_SUM_TOLERANCE)


cdef inline int grow_tree(TreeGrower* grower, const AdjacencyC* graph, int32_t size, int32_t root,
                          const AdjacencyC* labels) except -1 nogil:
    """Fill `tree` and `parents`. The root's label must be scattered; `labels` are the others'."""
    cdef Search* search = &grower.search
    cdef GraphDomain domain = GraphDomain(graph, NULL)
    cdef int32_t* index_of = resize(&grower.index_of, size)
    cdef int32_t node, parent
    cdef double g
    restart(search, size)
    start_at_node(&domain, search, root)
    grower.tree.size = grower.parents.size = 0
    while True:
        node = peek(search)
        if node == NO_NODE:
            return 0
        g, parent = search.visits[node].g, search.visits[node].parent
        if search.open_list.size:
            prefetch_label(labels, search.open_list.tree[1].node)
        poll(&search.work, labels.end[node] - labels.first[node])
        if is_covered(grower.root_label.distances, labels, node, g):
            close_node(search, node)
            continue
        index_of[node] = grower.tree.size
        add_arc(&grower.tree, node, g)
        append(&grower.parents, 0 if parent == NO_NODE else index_of[parent])
        advance_on_graph(&domain, search, search.expanded + 1)


cdef inline int add_in_preorder(TreeGrower* grower, Arcs* forest,
                                Ints* parent_offsets) except -1 nogil:
    """Append the tree to a forest, with each node before its branches and the largest first."""
    cdef int32_t i, parent, count = grower.tree.size
    cdef const int32_t* parents = grower.parents.items
    # Four arrays, by index in the tree.
    cdef int32_t* sizes = resize(&grower.memory, 4 * <size_t>count)  # of the branch that it heads
    cdef int32_t* largest = sizes + count  # the size of its largest branch, until that is placed
    cdef int32_t* positions = largest + count  # in preorder
    cdef int32_t* next_free = positions + count  # where the next of its other branches goes
    cdef int32_t* offsets = extend(parent_offsets, count)
    reserve_arcs(forest, count)
    for i in range(count):
        sizes[i], largest[i], positions[i] = 1, 0, 0
    for i in range(count - 1, 0, -1):  # a parent was found before its children
        sizes[parents[i]] += sizes[i]
        largest[parents[i]] = max(largest[parents[i]], sizes[i])
    for i in range(count):
        parent = parents[i]
        if i and sizes[i] == largest[parent]:
            positions[i], largest[parent] = positions[parent] + 1, 0
        elif i:
            positions[i] = next_free[parent]
            next_free[parent] += sizes[i]
        next_free[i] = positions[i] + 1 + largest[i]
        offsets[positions[i]] = positions[i] - positions[parent]
        forest.heads[forest.size + positions[i]] = grower.tree.heads[i]
        forest.weights[forest.size + positions[i]] = grower.tree.weights[i]
    forest.size += count
    return 0
