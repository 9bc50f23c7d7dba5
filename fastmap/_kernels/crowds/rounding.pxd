# A crowd measures costs in whole *units*, so that sums of them are exact. A distance then does not
# depend on the order in which a search found it. So a crowd can drop its searches, as a pickle
# does, and still make the same moves.
#
# Distances take most of a crowd's memory. They are stored in 32 bits if those can hold the longest
# possible path while each cost stays exact, or within 1 part in FEWEST_UNITS. Otherwise they are
# *wide*, and take 64.

from libc.math cimport ceil, frexp, ldexp
from libc.stdint cimport int64_t


cdef enum:
    FEWEST_UNITS = 2048
    NARROW_BITS = 32
    WIDE_BITS = 50  # a distance and a heuristic still add up exactly in a double
    ROUNDING_CHOICES = 3


cdef struct Rounding:
    double units_per_cost  # a power of two
    bint is_wide


cdef inline float in_units(const Rounding* rounding, double cost) noexcept nogil:
    """At least 1, so that even a step of no cost brings an agent nearer its goal."""
    return <float>max(1.0, ceil(cost * rounding.units_per_cost))


cdef inline double distance_limit(const Rounding* rounding) noexcept nogil:
    return <int64_t>1 << (WIDE_BITS if rounding.is_wide else NARROW_BITS)


cdef inline bint suits(const Rounding* rounding, double cost, double longest_path) noexcept nogil:
    """Whether a step of this cost is rounded finely enough, and no path of such steps overflows."""
    cdef double units = cost * rounding.units_per_cost
    if (units + 1) * longest_path >= distance_limit(rounding):
        return False
    if cost == 0:
        return rounding.is_wide
    return units >= FEWEST_UNITS or (units >= 1 and units == ceil(units))


cdef inline Rounding rounding_choice(int choice, double heaviest,
                                     double longest_path) noexcept nogil:
    """The roundings to try, best first. The last never overflows, though it may be too coarse.

    Spare bits leave room for edits that raise costs, each of which would need new units.
    """
    cdef int[ROUNDING_CHOICES] bits = [NARROW_BITS - 4, NARROW_BITS, WIDE_BITS - 6]
    cdef int cost_bits, step_bits
    frexp(heaviest, &cost_bits)
    frexp(longest_path, &step_bits)
    return Rounding(ldexp(1, min(bits[choice] - cost_bits - step_bits, 1000)),
                    choice == ROUNDING_CHOICES - 1)
