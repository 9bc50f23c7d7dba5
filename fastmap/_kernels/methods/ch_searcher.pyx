"""The kernel of the hierarchy method: two A* searches that only climb, one from each end.

The forward search alone crosses the core. ch_graph.pxd describes the hierarchy.
"""

from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, int32_t, int64_t

from ..base.arrays cimport FLOAT64, INT32, converted, doubles, indices, int32s, zeros
from ..base.lists cimport Ints, add_arc, reverse
from ..base.runtime cimport NO_NODE
from ..domains.graph_astar cimport GraphDomain, NodeHeuristic, advance_on_graph, start_at_links
from ..graph.adjacency cimport AdjacencyC
from ..query.query cimport Answer
from ..query.route cimport Route, add_places
from ..query.searcher cimport GOAL, START, SpaceSearcher, begin_search, conclude
from ..search.astar_state cimport close_node, follow_parents, peek
from .ch_graph cimport CORE, Shortcut, find_halves, unpack

CORE_LEVEL = CORE

cdef enum:
    EXPANSIONS_IN_A_ROW = 4  # that one search makes before the other goes on


cdef class Hierarchy:
    """A contraction hierarchy's arrays, checked so that unpacking any shortcut comes to an end."""

    def __cinit__(self, Adjacency up not None, up_via, Adjacency down not None, down_via, levels):
        if up.size != down.size:
            raise ValueError("the halves of a hierarchy differ in size")
        cdef int64_t i, up_count = up.arc_count, count = up_count + down.arc_count
        if count > INT32_MAX:
            raise ValueError(f"no hierarchy can have more than {INT32_MAX:,} arcs")
        cdef const int32_t* up_skips = indices(up_via, up_count, NO_NODE, up.size)
        cdef const int32_t* down_skips = indices(down_via, count - up_count, NO_NODE, up.size)
        self.up, self.down, self.levels = up, down, levels
        self._shortcuts = zeros(3 * count, INT32)
        self.c = HierarchyC(up.c, down.c, up_count, <Shortcut*>int32s(self._shortcuts, 3 * count),
                            int32s(levels, up.size))
        for i in range(count):
            self.c.shortcuts[i].via = up_skips[i] if i < up_count else down_skips[i - up_count]
        if not find_all_halves(&self.c, levels, count):
            raise ValueError("a shortcut does not match the arcs below it")

    @property
    def up_via(self):
        return self._shortcuts[::3][:self.c.up_count].copy()

    @property
    def down_via(self):
        return self._shortcuts[::3][self.c.up_count:].copy()

    @property
    def nbytes(self):
        return self.up.nbytes + self.down.nbytes + self._shortcuts.nbytes + self.levels.nbytes


cdef bint find_all_halves(HierarchyC* hierarchy, levels, Py_ssize_t arc_count) except -1:
    """Whether every shortcut stands for two arcs below it, and unpacks to a sane length."""
    order, lengths = converted(levels.argsort(kind="stable"), INT32), zeros(arc_count, FLOAT64)
    cdef Py_ssize_t i, size = len(levels)
    cdef const int32_t* nodes = int32s(order, size)
    cdef double* out = doubles(lengths, arc_count)
    for i in range(size):
        if not (find_halves(hierarchy, nodes[i], True, out)
                and find_halves(hierarchy, nodes[i], False, out)):
            return False
    # A shortcut may pass a node twice, but only a forged one goes round and round.
    return lengths.max(initial=0) <= 16 * size + 1024


cdef class HierarchySearcher(Searcher):
    """The hierarchy's nodes are the connector's.

    It serves one start, forwards, with nothing avoided or added.
    """

    def __cinit__(self, Connector connector not None, Hierarchy hierarchy, *_):
        self.connector, self.hierarchy = connector, hierarchy
        # A subclass has labels for the core, and may have no hierarchy below it.
        self.crosses_core = type(self) is HierarchySearcher
        fits = not self.crosses_core if hierarchy is None else hierarchy.up.size == connector.size
        if connector.space is None or not fits:
            raise ValueError("the hierarchy does not fit the space")

    cdef SpaceSearcher whole_space(self):
        return self.connector.space

    cdef object places_at(self, Scratch scratch, nodes):
        return self.connector.places_at(nodes)

    cdef int search(self, Scratch scratch, const Query* query, Answer* answer) except -1 nogil:
        cdef Route* route = &scratch.route
        cdef double direct = INFINITY, horizon
        cdef bint stopped, is_optimal = False
        cdef int attempt = 0
        if self.connector.has_direct_paths:
            direct = self.connector.direct_cost(scratch, query.starts, query.goal, &is_optimal)
            if is_optimal and self.connector.answer_directly(scratch, query, direct, answer):
                return 0
        while True:
            horizon = self.connector.link_ends(scratch, query, attempt)
            stopped = self.meet(scratch, query)
            if min(direct, scratch.best.cost) <= horizon:
                break
            attempt += 1
        cdef bint has_path = conclude(&scratch.forward, query, stopped, answer)
        if not stopped and direct < answer.cost:
            answer.cost = INFINITY
            self.connector.answer_directly(scratch, query, direct, answer)
            return 0
        if not has_path:
            return 0
        self.trace(scratch, not stopped)
        if self.hierarchy is None:  # there are no shortcuts
            route.nodes, route.packed = route.packed, route.nodes
            reverse(route.nodes.items, route.nodes.size, 1)
        else:
            unpack(&self.hierarchy.c, &route.packed, &route.nodes)
        if route.nodes.size:
            self.connector.write_nodes(scratch, query, not stopped)
        else:
            add_places(route, query.starts, 1, self.connector.space.network.place_width)
        return self.connector.space.finish_path(scratch, query, answer, True)

    cdef bint meet(self, Scratch scratch, const Query* query) except -1 nogil:
        cdef Search* forward = &scratch.forward
        cdef Search* backward = &scratch.backward
        cdef NodeHeuristic towards[2]
        cdef GraphDomain up = GraphDomain(&self.hierarchy.c.up, &towards[GOAL])
        cdef GraphDomain down = GraphDomain(&self.hierarchy.c.down, &towards[START])
        cdef int32_t size = self.connector.size
        begin_search(forward, &scratch.best, size, &self.connector.space.ties, query)
        begin_search(backward, &scratch.best, size, &self.connector.space.ties, query)
        forward.opposite, backward.opposite = backward, forward
        self.connector.set_goal(scratch, query, GOAL, &towards[GOAL])
        self.connector.set_goal(scratch, query, START, &towards[START])
        start_at_links(&down, backward, &scratch.links[GOAL])
        start_at_links(&up, forward, &scratch.links[START])
        if scratch.best.cost == 0:
            return False
        return not alternate(&up, forward, &down, backward, query.max_expansions)

    cdef int trace(self, Scratch scratch, bint complete) except -1 nogil:
        cdef Ints* packed = &scratch.route.packed
        cdef int32_t top = scratch.best.node if complete else scratch.forward.closest
        packed.size = 0
        if complete:
            follow_parents(&scratch.backward, scratch.backward.visits[top].parent, packed)
            reverse(packed.items, packed.size, 1)
        return follow_parents(&scratch.forward, top, packed)

    cdef int climb(self, Search* search, bint backwards, Arcs* links, Arcs* below) except -1 nogil:
        cdef const HierarchyC* hierarchy = &self.hierarchy.c
        cdef const AdjacencyC* arcs = &hierarchy.down if backwards else &hierarchy.up
        cdef GraphDomain domain = GraphDomain(arcs, NULL)
        cdef int32_t node
        start_at_links(&domain, search, links)
        links.size = 0
        while True:
            node = peek(search)
            if node == NO_NODE:
                return 0
            if hierarchy.levels[node] == CORE and not self.crosses_core:
                add_arc(links, node, search.visits[node].g)
                close_node(search, node)
                continue
            if below != NULL:
                add_arc(below, node, search.visits[node].g)
            advance_on_graph(&domain, search, search.expanded + 1)

    cdef int list_hubs(self, Scratch scratch, const Query* query, bint backwards,
                       Arcs* hubs) except -1 nogil:
        """Here the hubs are the nodes that a climb passes. If it stops at the core, it leaves the
        nodes at which it did in the start's links.
        """
        self.connector.link(scratch, query.starts, START)
        hubs.size = 0
        if self.hierarchy is None:
            return 0
        begin_search(&scratch.forward, &scratch.best, self.connector.size,
                     &self.connector.space.ties, query)
        return self.climb(&scratch.forward, backwards, &scratch.links[START], hubs)


cdef bint alternate(GraphDomain* up, Search* forward, GraphDomain* down, Search* backward,
                    int64_t max_expansions) except -1 nogil:
    """Advance whichever search has done less. Returns whether both ended within the limit."""
    cdef bint forward_over = False, backward_over = False
    cdef int64_t left
    while not (forward_over and backward_over):
        left = max_expansions - forward.expanded - backward.expanded
        if left <= 0:
            return False
        if not (forward_over or backward_over):
            left = min(left, EXPANSIONS_IN_A_ROW)
        if forward_over or (not backward_over and backward.expanded < forward.expanded):
            backward_over = advance_on_graph(down, backward, backward.expanded + left)
        else:
            forward_over = advance_on_graph(up, forward, forward.expanded + left)
    return True
