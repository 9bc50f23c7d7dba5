"""The kernel of the hierarchy method: searches that only climb."""

import numpy as np

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, int32_t, int64_t

from .adjacency cimport Adjacency
from .aim cimport aim
from .astar cimport Search, relax
from .buffers cimport doubles, indices, int32s
from .climb cimport CORE, HierarchyC, Shortcut, climb_both, split_steps, unpack
from .form cimport has_no_shortcut
from .lattice cimport Lattice, bit_of, has_portals, number_of, turn_round
from .query cimport Answer, Query, ScratchC
from .route cimport conclude, follow_parents, reverse, tidy, write_direct, write_nodes
from .runs cimport add_leg, position_at, walk
from .runtime cimport FAR, NO_NODE
from .searcher cimport Searcher, first_radius, prepare, seed
from .subgoals cimport Subgoals, link

cnp.import_array()

CORE_LEVEL = CORE


@cython.final
cdef class Hierarchy:
    """A contraction hierarchy's arrays, checked so that unpacking any shortcut comes to an end."""

    cdef HierarchyC c
    cdef readonly Adjacency up, down
    cdef readonly object levels
    cdef object _steps

    def __cinit__(self, Adjacency up not None, up_via, Adjacency down not None, down_via, levels):
        if up.size != down.size:
            raise ValueError("the halves of a hierarchy differ in size")
        count = up.arc_count + down.arc_count
        if count > INT32_MAX:
            raise ValueError(f"no hierarchy can have more than {INT32_MAX:,} arcs")
        indices(up_via, up.arc_count, NO_NODE, up.size)
        indices(down_via, down.arc_count, NO_NODE, up.size)
        self.up, self.down, self.levels = up, down, levels
        self._steps = np.zeros((count, 3), np.int32)
        self._steps[:, 0] = np.concatenate([up_via, down_via])
        self.c = HierarchyC(up.c, down.c, up.arc_count,
                            <Shortcut*>int32s(self._steps, 3 * count), int32s(levels, up.size))
        if not split_shortcuts(&self.c, levels, count):
            raise ValueError("a shortcut does not match the arcs below it")

    @property
    def up_via(self):
        return self._steps[:self.up.arc_count, 0].copy()

    @property
    def down_via(self):
        return self._steps[self.up.arc_count:, 0].copy()

    @property
    def nbytes(self):
        return self.up.nbytes + self.down.nbytes + self._steps.nbytes + self.levels.nbytes


cdef bint split_shortcuts(HierarchyC* hierarchy, levels, Py_ssize_t steps) except -1:
    """Whether every shortcut stands for two steps below it, and unpacks to a sane length."""
    order, lengths = np.argsort(levels, kind="stable").astype(np.int32), np.zeros(steps)
    cdef Py_ssize_t i, size = len(levels)
    cdef const int32_t* nodes = int32s(order, size)
    cdef double* out = doubles(lengths, steps)
    for i in range(size):
        if not (split_steps(hierarchy, nodes[i], True, out)
                and split_steps(hierarchy, nodes[i], False, out)):
            return False
    # A shortcut may pass a node twice, but only a forged one goes round and round.
    return lengths.max(initial=0) <= 16 * size + 1024


@cython.final
cdef class HierarchySearcher(Searcher):
    """The hierarchy's nodes are `subgoals`, or if None those of the bound's space.

    It serves one start, forwards, with nothing avoided or added.
    """

    cdef Hierarchy hierarchy
    cdef Subgoals subgoals
    cdef object cells

    def __cinit__(self, network, bound, components, Hierarchy hierarchy not None,
                  Subgoals subgoals):
        self.hierarchy, self.subgoals = hierarchy, subgoals
        base = bound.space.network
        if hierarchy.up.size != (base if subgoals is None else subgoals).size:
            raise ValueError("the hierarchy does not fit the space")
        if (bound.subgoals is not None and bound.subgoals is not subgoals) or (
                subgoals is not None and subgoals.lattice is not network):
            raise ValueError("the subgoals belong to another grid")
        if self.c.breaches.count:
            raise ValueError("a hierarchy cannot use a breached bound")
        if self.c.graph == NULL:
            (<Lattice>network).numbered_as(base)
            self.cells = (base if subgoals is None else subgoals).cells
            if subgoals is None:
                self.c.bound.rows_by_node = base.size
            self.c.bound.cells = int32s(self.cells, self.cells.size)

    cdef int search(self, ScratchC* scratch, const Query* query, Answer* answer) except -1 nogil:
        cdef HierarchyC* hierarchy = &self.hierarchy.c
        cdef bint over, linked = self.subgoals is not None
        cdef int64_t radius = first_radius(query) if linked else FAR
        cdef double direct = direct_cost(scratch, query) if linked else INFINITY
        if (direct != INFINITY and has_no_shortcut(scratch.lattice, query.starts, query.goal, direct)
                and write_direct(scratch, query, direct, True, answer)):
            return 0
        while True:
            # A path through a subgoal that the scans missed is longer than the radius.
            if not self.seed_both(scratch, query, min(radius, FAR)):
                radius = FAR
            over = scratch.best.cost == 0 or climb_both(
                hierarchy, &scratch.forward, &scratch.backward, query.budget)
            if radius >= FAR or scratch.best.cost <= radius * scratch.lattice.cheapest:
                break
            radius *= 8
        cdef bint writes = conclude(scratch, query, over, answer)
        if over and direct < answer.cost:  # that way need not pass a subgoal
            answer.cost = INFINITY
            return write_direct(scratch, query, direct, True, answer)
        if not writes:
            return 0
        cdef int32_t end = scratch.best.node if over else scratch.forward.closest
        scratch.pending.size = 0
        if over:
            follow_parents(&scratch.backward, scratch.backward.visits[end].parent, &scratch.pending)
            reverse(scratch.pending.items, scratch.pending.size, 1)
        follow_parents(&scratch.forward, end, &scratch.pending)
        unpack(hierarchy, &scratch.pending, &scratch.nodes)
        write_nodes(&hierarchy.up, scratch, query, linked, answer)
        return tidy(scratch, query, answer, True)

    cdef bint seed_both(self, ScratchC* scratch, const Query* query,
                        int32_t radius) except -1 nogil:
        """Start a search at each end. Returns whether the radius hid any links."""
        cdef HierarchyC* hierarchy = &self.hierarchy.c
        cdef Search* forward = &scratch.forward
        cdef Search* backward = &scratch.backward
        prepare(&self.c, scratch, forward, self.hierarchy.up.size, query)
        prepare(&self.c, scratch, backward, self.hierarchy.up.size, query)
        forward.opposite, backward.opposite = backward, forward
        if scratch.lattice != NULL and has_portals(scratch.lattice):  # they lead the other way
            scratch.changed, backward.bound.lattice = self.c.lattice, &scratch.changed
            turn_round(&scratch.changed)
        cdef bint cut_short = aim(&forward.bound, &self.c.breaches, scratch, scratch.targets,
                                  query.goal, radius, False)
        scratch.arcs, scratch.links = scratch.links, scratch.arcs
        cut_short |= aim(&backward.bound, &self.c.breaches, scratch, scratch.targets + 1,
                         query.starts, radius, False)
        if self.subgoals is None:
            seed(&hierarchy.down, backward, self.node_at(scratch, query.goal))
            seed(&hierarchy.up, forward, self.node_at(scratch, query.starts))
            return False
        if self.c.bound.subgoals == NULL:  # else aiming has listed the links
            cut_short |= link(&self.subgoals.c, query.goal, radius, &scratch.links)
            cut_short |= link(&self.subgoals.c, query.starts, radius, &scratch.arcs)
        relax(&hierarchy.down, backward, NO_NODE, 0, scratch.links.heads, scratch.links.weights,
              scratch.links.size)
        relax(&hierarchy.up, forward, NO_NODE, 0, scratch.arcs.heads, scratch.arcs.weights,
              scratch.arcs.size)
        return cut_short

    cdef int32_t node_at(self, const ScratchC* scratch, const int32_t* place) noexcept nogil:
        if scratch.lattice == NULL:
            return place[0]
        return number_of(&self.c.numbering, bit_of(scratch.lattice, place))

    cdef object places_at(self, const ScratchC* scratch, nodes):
        return nodes if self.cells is None else self.cells[nodes]


cdef double direct_cost(ScratchC* scratch, const Query* query) except -1 nogil:
    """The cost of one leg between the ends, or infinity if something stands in its way."""
    scratch.runs.size = 0
    add_leg(&scratch.runs, scratch.lattice, query.starts, query.goal, True)
    return walk(scratch.lattice, position_at(scratch.lattice, query.starts), scratch.runs.items,
                scratch.runs.size)
