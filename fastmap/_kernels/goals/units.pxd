# A crowd measures costs in whole *units*, so that sums of them are exact. A distance then does not
# depend on the order in which a search found it. So a crowd can drop its searches, as a pickle
# does, and still make the same moves.
#
# The lightest step gets about a million units, unless the longest possible path would then have too
# many. Costs keep their units through edits for as long as those suit them.

from libc.math cimport ceil, frexp, ldexp


cdef extern from *:
    """
    /* No distance or estimate is larger, so that a few of them still add up exactly in a double. */
    #define MOST_UNITS ((double)(1LL << 50))
    """
    const double MOST_UNITS


cdef enum:
    LIGHTEST_BITS = 21
    FEWEST_UNITS = 1 << 12  # to which an edit may lower a step
    LONGEST_BITS = 48  # which leaves room for edits that raise costs


cdef inline double choose_units_per_cost(double lightest, double heaviest,
                                         double longest_path) noexcept nogil:
    """A power of two. `lightest` is the least cost above 0, and `longest_path` is in steps."""
    cdef int light_bits, heavy_bits, step_bits
    frexp(lightest, &light_bits)
    frexp(heaviest, &heavy_bits)
    frexp(longest_path, &step_bits)
    return ldexp(1, min(LIGHTEST_BITS - light_bits, LONGEST_BITS - heavy_bits - step_bits, 1000))


cdef inline double in_units(double units_per_cost, double cost) noexcept nogil:
    """At least 1, so that even a step of no cost brings an agent nearer its goal."""
    return max(1.0, ceil(cost * units_per_cost))


cdef inline bint suits(double units_per_cost, double cost, double longest_path) noexcept nogil:
    """Whether a step of this cost is rounded finely enough, and no path of such steps overflows."""
    cdef double units = cost * units_per_cost
    return cost == 0 or (units >= FEWEST_UNITS and units * longest_path < MOST_UNITS)
