# A crowd measures costs in whole *units*, so that sums of them are exact. A distance then does not
# depend on the order in which a search found it. So a crowd can drop its searches, as a pickle
# does, and still make the same moves.
#
# The lightest step gets about a million units, or fewer if the longest possible path would then
# have too many. But the median step keeps a thousand, and costs that are still too large are
# capped. Costs keep their units through edits for as long as those suit them.

from libc.math cimport INFINITY, ceil, floor, frexp, ldexp
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from ..base.lists cimport Arcs, Ints
from ..base.runtime cimport double_bits, poll
from .network_steps cimport FORWARDS, NetworkSteps, is_wall_in, read_steps


cdef extern from *:
    """
    /* No distance or estimate is larger, so that a few of them still add up exactly in a double. */
    #define MOST_UNITS ((double)(1LL << 50))
    """
    const double MOST_UNITS


cdef enum:
    # How many binary digits these costs have, in units.
    LIGHTEST_BITS = 21
    LEAST_MEDIAN_BITS = 11
    LONGEST_PATH_BITS = 48  # which leaves room for edits that raise costs

    FEWEST_UNITS = 1 << 12  # to which an edit may lower a step
    EXPONENTS = 2047  # of finite doubles


cdef inline double in_units(double units_per_cost, double cost, double longest_path) noexcept nogil:
    """At least 1, so that even a step of no cost brings an agent nearer its goal."""
    cdef double units = max(1.0, ceil(cost * units_per_cost))
    return units if units * longest_path < MOST_UNITS else floor(MOST_UNITS / longest_path)


cdef inline double choose_units(const NetworkSteps* network, Arcs* memory) except -1 nogil:
    """The units for each 1 of cost, which is a power of two."""
    cdef int64_t counts[EXPONENTS]  # of the costs above 0, by the exponent that a double stores
    cdef int64_t total = 0, below = 0, work = 0
    cdef int bits, exponent, path_bits, lightest = 0, median = 0, heaviest = 0
    cdef int32_t node
    cdef size_t i
    memset(counts, 0, sizeof(counts))
    for node in range(network.node_count):
        if not is_wall_in(network, node):
            read_steps(network, node, FORWARDS, memory)
            for i in range(memory.size):
                if 0 < memory.weights[i] < INFINITY:
                    counts[double_bits(memory.weights[i]) >> 52] += 1
                    total += 1
            poll(&work, memory.size + 1)
    for exponent in range(EXPONENTS):
        if counts[exponent]:
            heaviest = exponent - 1022  # the binary digits that these costs have before the point
            if below == 0:
                lightest = heaviest
            if 2 * below < total:
                median = heaviest
            below += counts[exponent]
    frexp(network.longest_path, &path_bits)
    bits = max(LONGEST_PATH_BITS - path_bits - heaviest, LEAST_MEDIAN_BITS - median)
    return ldexp(1, min(bits, LIGHTEST_BITS - lightest, 1023))


cdef inline bint units_suit(double units_per_cost, const NetworkSteps* network, const Ints* nodes,
                            Arcs* memory) except -1 nogil:
    """Whether the steps from some nodes are rounded finely enough, and none is capped."""
    cdef int64_t work = 0
    cdef double units
    cdef size_t i, j
    for i in range(nodes.size):
        if not is_wall_in(network, nodes.items[i]):
            read_steps(network, nodes.items[i], FORWARDS, memory)
            for j in range(memory.size):
                units = memory.weights[j] * units_per_cost
                if memory.weights[j] and (units < FEWEST_UNITS
                                          or units * network.longest_path >= MOST_UNITS):
                    return False
            poll(&work, memory.size + 1)
    return True
