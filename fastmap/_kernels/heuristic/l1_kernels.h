/* The functions that read a heuristic's table, as pointers that are chosen for the processor at run
 * time. l1_simd.h has the functions themselves, and says how a row is laid out. Its vector
 * instructions take a compiler long to read, so only l1_table.pyx includes it. */
#ifndef FASTMAP_L1_KERNELS_H
#define FASTMAP_L1_KERNELS_H

#include <stddef.h>
#include <stdint.h>

/* A table's rows of `width` values, and what to compare them with. */
typedef struct {
    const int32_t *table, *joins, *goal, *bonus;
    size_t width;
} L1Sums;

/* Some rows of a table, each at a distance below 2^31 from one place. */
typedef struct {
    const int32_t *table, *rows, *distances;
    size_t count, width;
} LinkedRows;

/* The largest sum of any group, for one row. */
typedef uint32_t (*LargestSum)(const L1Sums *sums, int32_t row);

typedef struct {
    int uses_avx2;
    LargestSum largest_sum;
    /* The same for `count` rows in a row, from the `first`. */
    void (*largest_sums)(const L1Sums *sums, int32_t first, int32_t count, uint32_t *out);
    /* In each dimension, over some links: `high` is the smallest value + distance, and `low` the
     * largest value - distance. Those are the place's *limits*. */
    void (*find_limits)(const LinkedRows *links, int32_t *high, int32_t *low);
    /* The most by which, in any dimension, one place's high limit lies above another's low one. */
    int32_t (*separation)(size_t width, const int32_t *high, const int32_t *low,
                          const int32_t *other_high, const int32_t *other_low);
    /* Give a place a group's coordinates in `goal`, and return the smallest distance from a link
     * that they leave unaccounted for. The group is its size and then its dimensions. `work` has
     * room for twice the links, and 16 more. */
    int64_t (*fit_group)(const LinkedRows *links, const int32_t *group, int32_t *goal,
                         int32_t *work);
} L1Kernels;

#endif
