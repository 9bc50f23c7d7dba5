/* The table's heuristic in vector instructions: a maximum, over groups of dimensions, of an L1 sum.
 * Each function of l1_kernels.h has a portable form, and one for AVX2 that gives the same results.
 *
 * A node's row is `width` 32-bit values, one for each dimension, read as vectors of 8 lanes.
 * Picture the vectors one under another. A group is either a run down one lane, or an aligned block
 * of 2, 4 or 8 whole lanes. `joins` holds masks, all ones or all zeros, that say which:
 *   joins[8 * v + lane]          this lane of vector v adds to the same lane of the vector before;
 *   joins[width + 8 * k + lane]  this whole lane adds to lane ^ (1 << k).
 * A dimension adds its difference from the goal's value, and its `bonus`.
 * Values are below 2^31. A sum that wrapped round would only weaken the heuristic.
 */
#ifndef FASTMAP_L1_SIMD_H
#define FASTMAP_L1_SIMD_H

#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/platform.h"
#include "heuristic/l1_kernels.h"

static inline uint32_t larger(uint32_t a, uint32_t b) { return a > b ? a : b; }

/* Written so that compilers turn the loop over lanes into SSE2 or NEON. */
static inline uint32_t sum_portable(const L1Sums *sums, int32_t number) {
    const size_t width = sums->width;
    const int32_t *row = sums->table + width * (size_t)number;
    const uint32_t *joins = (const uint32_t *)sums->joins, *across = joins + width;
    uint32_t run[8] = {0}, best[8] = {0};
    for (size_t v = 0; v < width; v += 8)
        for (size_t i = 0; i < 8; i++) {
            int32_t gap = (int32_t)((uint32_t)row[v + i] - (uint32_t)sums->goal[v + i]);
            run[i] = (run[i] & joins[v + i]) + (uint32_t)sums->bonus[v + i];
            run[i] += gap < 0 ? 0u - (uint32_t)gap : (uint32_t)gap;
            best[i] = larger(best[i], run[i]);
        }
    for (size_t k = 0, step = 1; k < 3; k++, step *= 2)
        for (size_t i = 0; i < 8; i += 2 * step)
            best[i] = larger(best[i], best[i + step] + (best[i] & across[8 * k + i]));
    return best[0];
}

static inline void sums_portable(const L1Sums *sums, int32_t first, int32_t count, uint32_t *out) {
    for (int32_t i = 0; i < count; i++)
        out[i] = sum_portable(sums, first + i);
}

static inline void limits_portable(const LinkedRows *links, int32_t *high, int32_t *low) {
    for (size_t d = 0; d < links->width; d++)
        high[d] = INT32_MAX, low[d] = 0;
    for (size_t i = 0; i < links->count; i++) {
        const int32_t *row = links->table + links->width * (size_t)links->rows[i];
        const uint32_t distance = (uint32_t)links->distances[i];
        for (size_t d = 0; d < links->width; d++) {
            uint32_t above = (uint32_t)row[d] + distance;
            int32_t below = (int32_t)((uint32_t)row[d] - distance);
            high[d] = above < (uint32_t)high[d] ? (int32_t)above : high[d];
            low[d] = below > low[d] ? below : low[d];
        }
    }
}

static inline int32_t separation_portable(size_t width, const int32_t *high, const int32_t *low,
                                          const int32_t *other_high, const int32_t *other_low) {
    int32_t widest = 0;
    for (size_t d = 0; d < width; d++) {
        int32_t up = (int32_t)((uint32_t)high[d] - (uint32_t)other_low[d]);
        int32_t down = (int32_t)((uint32_t)other_high[d] - (uint32_t)low[d]);
        widest = up > widest ? up : widest;
        widest = down > widest ? down : widest;
    }
    return widest;
}

/* Each link loses what a coordinate accounts for, as an edge does in Algorithm 1. Wherever the
 * place is put, the L1 distance to it plus the smallest remainder is a lower bound. Counting in
 * eights keeps remainders within 32 bits. The loops are for compilers to vectorise. */
FASTMAP_INLINED int64_t fit(const LinkedRows *links, const int32_t *group, int32_t *goal,
                            int32_t *work) {
    const size_t count = links->count, padded = (count + 7) & ~(size_t)7, width = links->width;
    int32_t *left = work, *values = work + padded, smallest = INT32_MAX;
    for (size_t i = 0; i < padded; i++)
        left[i] = i < count ? (links->distances[i] >> 3) : (1 << 30);
    memset(values, 0, padded * sizeof *values);
    for (int32_t k = 1; k <= group[0]; k++) {
        const int32_t *dimension = links->table + group[k], *rows = links->rows;
        int32_t high = INT32_MAX >> 3, low = 0;
        for (size_t i = 0; i < count; i++)
            values[i] = (dimension[width * (size_t)rows[i]] & INT32_MAX) >> 3;
        for (size_t i = 0; i < padded; i++) {
            int32_t spare = left[i] > 0 ? left[i] : 0;
            high = values[i] + spare < high ? values[i] + spare : high;
            low = values[i] - spare > low ? values[i] - spare : low;
        }
        const int32_t middle = (high + low) >> 1;
        goal[group[k]] = 8 * middle;
        for (size_t i = 0; i < padded; i++) {
            int32_t rest = left[i] - ((int32_t)i < (int32_t)count ? abs(middle - values[i]) : 0);
            left[i] = rest > -(1 << 30) ? rest : -(1 << 30);
        }
    }
    for (size_t i = 0; i < padded; i++)
        smallest = left[i] < smallest ? left[i] : smallest;
    return 8 * ((int64_t)smallest - group[0]);
}

static inline int64_t fit_portable(const LinkedRows *links, const int32_t *group, int32_t *goal,
                                   int32_t *work) {
    return fit(links, group, goal, work);
}

#ifdef FASTMAP_AVX2
#include <immintrin.h>

FASTMAP_AVX2 static inline __m256i load8(const int32_t *values) {
    return _mm256_loadu_si256((const __m256i *)values);
}

FASTMAP_AVX2 static inline __m256i term(const int32_t *row, const int32_t *goal,
                                        const int32_t *bonus) {
    __m256i gap = _mm256_abs_epi32(_mm256_sub_epi32(load8(row), load8(goal)));
    return _mm256_add_epi32(gap, load8(bonus));
}

/* The sum of two lanes where the mask joins them, else the larger. */
FASTMAP_AVX2 static inline __m256i fold(__m256i own, __m256i other, const int32_t *mask) {
    return _mm256_max_epu32(own, _mm256_add_epi32(other, _mm256_and_si256(own, load8(mask))));
}

FASTMAP_AVX2 FASTMAP_INLINED uint32_t sum_of(const L1Sums *sums, size_t width, int32_t number) {
    const int32_t *joins = sums->joins, *row = sums->table + width * (size_t)number;
    __m256i run = term(row, sums->goal, sums->bonus), best = run;
    for (size_t v = 8; v < width; v += 8) {
        __m256i gap = term(row + v, sums->goal + v, sums->bonus + v);
        run = _mm256_add_epi32(gap, _mm256_and_si256(run, load8(joins + v)));
        best = _mm256_max_epu32(best, run);
    }
    best = fold(best, _mm256_shuffle_epi32(best, 0xb1), joins + width);
    best = fold(best, _mm256_shuffle_epi32(best, 0x4e), joins + width + 8);
    best = fold(best, _mm256_permute2x128_si256(best, best, 1), joins + width + 16);
    return (uint32_t)_mm_cvtsi128_si32(_mm256_castsi256_si128(best));
}

FASTMAP_AVX2 static inline uint32_t sum_avx2(const L1Sums *sums, int32_t row) {
    return sum_of(sums, sums->width, row);
}

/* The default width, compiled with no loop. */
FASTMAP_AVX2 static inline uint32_t sum_of_16(const L1Sums *sums, int32_t row) {
    return sum_of(sums, 16, row);
}

FASTMAP_AVX2 static inline void sums_avx2(const L1Sums *sums, int32_t first, int32_t count,
                                          uint32_t *__restrict out) {
    for (int32_t i = 0; i < count; i++)
        out[i] = sums->width == 16 ? sum_of(sums, 16, first + i) : sum_avx2(sums, first + i);
}

FASTMAP_AVX2 static inline void limits_avx2(const LinkedRows *links, int32_t *high, int32_t *low) {
    for (size_t v = 0; v < links->width; v += 8) {
        __m256i above = _mm256_set1_epi32(INT32_MAX), below = _mm256_setzero_si256();
        for (size_t i = 0; i < links->count; i++) {
            __m256i row = load8(links->table + links->width * (size_t)links->rows[i] + v);
            __m256i distance = _mm256_set1_epi32(links->distances[i]);
            above = _mm256_min_epu32(above, _mm256_add_epi32(row, distance));
            below = _mm256_max_epi32(below, _mm256_sub_epi32(row, distance));
        }
        _mm256_storeu_si256((__m256i *)(high + v), above);
        _mm256_storeu_si256((__m256i *)(low + v), below);
    }
}

FASTMAP_AVX2 static inline int32_t separation_avx2(size_t width, const int32_t *high,
                                                   const int32_t *low, const int32_t *other_high,
                                                   const int32_t *other_low) {
    __m256i widest = _mm256_setzero_si256();
    for (size_t v = 0; v < width; v += 8) {
        widest = _mm256_max_epi32(widest, _mm256_sub_epi32(load8(high + v), load8(other_low + v)));
        widest = _mm256_max_epi32(widest, _mm256_sub_epi32(load8(other_high + v), load8(low + v)));
    }
    widest = _mm256_max_epi32(widest, _mm256_shuffle_epi32(widest, 0xb1));
    widest = _mm256_max_epi32(widest, _mm256_shuffle_epi32(widest, 0x4e));
    widest = _mm256_max_epi32(widest, _mm256_permute2x128_si256(widest, widest, 1));
    return _mm_cvtsi128_si32(_mm256_castsi256_si128(widest));
}

FASTMAP_AVX2 static inline int64_t fit_avx2(const LinkedRows *links, const int32_t *group,
                                            int32_t *goal, int32_t *work) {
    return fit(links, group, goal, work);
}
#endif

/* For rows of this width. `avx2` may be set only if the processor has it. */
static inline L1Kernels choose_kernels(int avx2, size_t width) {
    L1Kernels chosen = {0, sum_portable, sums_portable, limits_portable,
                        separation_portable, fit_portable};
#ifdef FASTMAP_AVX2
    L1Kernels vector = {1, width == 16 ? sum_of_16 : sum_avx2, sums_avx2, limits_avx2,
                        separation_avx2, fit_avx2};
    if (avx2)
        chosen = vector;
#endif
    return chosen;
}

#endif
