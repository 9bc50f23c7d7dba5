# The allowances that kernels make for rounding. All are relative unless they say otherwise.
# The few constants that shape the bands of f are with those, in search/tie_breaking.pxd.
#
# Two paths of the same true cost can sum to doubles that differ in their last bits, because their
# steps were added in another order. The library promises costs within 1e-9 of the optimum, so an
# allowance that can add to a path's cost must stay below that, however often a path meets it.
#
# They are C macros because Cython has no other constant that a compiler can fold.

cdef extern from *:
    """
    /* A* stops once no open node could lead to a path that is cheaper by this much. */
    #define OPTIMALITY_TOLERANCE 3e-10

    /* A* takes a new way to a node for an improvement only if it is cheaper by this much. The wide
     * one applies where all costs are multiples of a known granularity; see tie_breaking.pxd. */
    #define WIDE_IMPROVEMENT_TOLERANCE (1.0 / (1LL << 40))
    #define IMPROVEMENT_TOLERANCE (1.0 / (1LL << 50))

    /* Two short ways count as equally expensive: a shortcut and its witness, or some runs of a
     * path in two orders. */
    #define SHORT_SUM_TOLERANCE 1e-14

    /* The same for the ways by which a movement range reaches a cell. */
    #define RANGE_TOLERANCE 1e-13

    /* The same for a whole path, or a long line, and a limit such as `max_cost`. */
    #define LONG_SUM_TOLERANCE 1e-12

    /* The same for two headings at one cell, whose ways may have nothing in common. */
    #define HEADING_TOLERANCE 1e-11

    /* The open list keeps a node's heuristic as a 32-bit float, which is out by less than this. */
    #define FLOAT_TOLERANCE 1e-6

    /* A step that is this small a part of a path may be lost in rounding, like one of no cost. */
    #define NEGLIGIBLE_STEP 1e-8

    /* In a flow field, a straight step is preferred as if it were this much heavier. */
    #define STRAIGHT_STEP_BONUS 1e-9

    /* Absolute. A diagonal step longer than this may tie with two straight ones. */
    #define NEARLY_TWO 1.999

    /* Absolute. Costs below this are near the subnormal doubles, whose products round coarsely. */
    #define SMALLEST_EXACT_COST 1e-300

    /* Absolute. The smallest positive double, which lifts a limit of zero above zero. */
    #define SMALLEST_DOUBLE 5e-324
    """
    const double OPTIMALITY_TOLERANCE
    const double WIDE_IMPROVEMENT_TOLERANCE
    const double IMPROVEMENT_TOLERANCE
    const double SHORT_SUM_TOLERANCE
    const double RANGE_TOLERANCE
    const double LONG_SUM_TOLERANCE
    const double HEADING_TOLERANCE
    const double FLOAT_TOLERANCE
    const double NEGLIGIBLE_STEP
    const double STRAIGHT_STEP_BONUS
    const double NEARLY_TWO
    const double SMALLEST_EXACT_COST
    const double SMALLEST_DOUBLE
