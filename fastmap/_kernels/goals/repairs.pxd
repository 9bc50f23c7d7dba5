# Mending a goal's distances after an edit, in time that depends on how many of them change
# (after Ramalingam and Reps, 1996).
#
# First, nodes that no longer have a way as short as their distance are unsettled. Then a search
# sets out from those and from the edit. It lowers what it can, and settles just the nodes that are
# within some aim: see distances.pxd. Nodes outside all aims cannot matter, since no path through
# one is as short as that of a settled node.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t

from ..base.lists cimport Arcs, Ints, append
from ..base.runtime cimport poll
from .backward_search cimport (
    BackwardSearch, advance_to, begin, by_neighbours, keep_results, open_by_neighbours,
)
from .distances cimport Distances, is_settled, settled_distance, unsettle
from .network_steps cimport BACKWARDS
from .step_graph cimport StepGraph, is_wall, steps_of


cdef enum:
    # A repair gives up where a new search would be quicker. That has only one aim to work out, and
    # leaves out all that lies behind the agent.
    MOST_AIMS = 32
    FEW_NODES = 128  # it may unsettle these and a 64th of the rest
    FEW_SECTORS = 16  # and load these and an eighth of the rest


cdef inline bint repair(BackwardSearch* search, Distances* distances, int32_t goal,
                        const Ints* changed, Ints* unsettled) except -1 nogil:
    """Returns False if it has given up, and the distances must be forgotten.

    `changed` has both ends of each step that differs. The heuristic must be as it was.
    """
    cdef StepGraph* graph = search.domain.graph
    cdef size_t i
    if is_wall(graph, goal) or changed.size > distances.value_count:
        return False
    if not has_any_settled(graph, distances, changed):
        return True
    unsettled.size = 0
    if (distances.aims.size > MOST_AIMS
            or not unsettle_unsupported(graph, distances, goal, changed, unsettled)):
        return False
    begin(search, distances, distances.aims)
    for i in range(changed.size):
        open_by_neighbours(search, changed.items[i])
    for i in range(unsettled.size):
        open_by_neighbours(search, unsettled.items[i])
    # Each aim's limit is taken off the heuristic, so f is at most 0 at the nodes within some aim.
    cdef bint is_done = advance_to(search, 0, FEW_SECTORS + distances.sector_count // 8)
    keep_results(search, 0 if is_done else -INFINITY)
    return is_done


cdef inline bint has_any_settled(StepGraph* graph, const Distances* distances,
                                 const Ints* nodes) except -1 nogil:
    cdef size_t i
    poll(&graph.work, nodes.size + 1)
    for i in range(nodes.size):
        if is_settled(distances, nodes.items[i]):
            return True
    return False


cdef inline bint unsettle_unsupported(StepGraph* graph, Distances* distances, int32_t goal,
                                      const Ints* changed, Ints* unsettled) except -1 nogil:
    """Unsettle and list the changed nodes that have lost their way, and all that relied on them.

    Returns False if they are too many.
    """
    cdef size_t i, done = 0
    cdef Arcs steps
    for i in range(changed.size):
        check_support(graph, distances, goal, changed.items[i], unsettled)
    while done < unsettled.size:
        if unsettled.size > FEW_NODES + distances.value_count // 64:
            return False
        steps = steps_of(graph, unsettled.items[done], BACKWARDS)
        done += 1
        for i in range(steps.size):
            check_support(graph, distances, goal, steps.heads[i], unsettled)
    return True


cdef inline int check_support(StepGraph* graph, Distances* distances, int32_t goal, int32_t node,
                              Ints* unsettled) except -1 nogil:
    cdef double distance = settled_distance(distances, node)
    if distance != INFINITY and node != goal and by_neighbours(graph, distances, node) > distance:
        unsettle(distances, node)
        append(unsettled, node)
    return poll(&graph.work, steps_of(graph, node, BACKWARDS).size + 1)
