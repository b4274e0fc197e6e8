/* Rounds a column of weights to int8, as finely as the kernels of int8.h allow. */
#pragma once
#include <math.h>
#include "int8.h"

/* A 16-bit lane of the AVX2 kernel sums half a run's products, with inputs up to 127. */
enum { LANE_LIMIT = INT16_MAX / 127 };

/* Returns the largest sum of one sign among weights that share a lane. Of every four
 * inputs in a run, the first two go to one lane and the last two to another. */
INLINE float largest_lane_sum(ptrdiff_t depth, const float *w) {
    float largest = 0;
    for (; depth; depth -= RUN, w += RUN) {
        float sizes[STRIDE], sums[STRIDE], size[4], sum[4];
        for (int i = 0; i < STRIDE; i++) {
            const float a = w[i], b = w[i + STRIDE], c = w[i + 2 * STRIDE], d = w[i + 3 * STRIDE];
            sizes[i] = fabsf(a) + fabsf(b) + fabsf(c) + fabsf(d), sums[i] = a + b + c + d;
        }
        for (int i = 0; i < 4; i++) {
            size[i] = sizes[i] + sizes[i + 4] + sizes[i + 8] + sizes[i + 12];
            sum[i] = sums[i] + sums[i + 4] + sums[i + 8] + sums[i + 12];
        }
        for (int i = 0; i < 4; i += 2) {
            const float lane = (size[i] + size[i + 1] + fabsf(sum[i] + sum[i + 1])) / 2;
            largest = lane > largest ? lane : largest;
        }
    }
    return largest;
}

/* Writes the column's integers and its scale. `depth` is a whole number of runs, and
 * `rounded` is room for that many floats. */
INLINE void round_column_loop(ptrdiff_t depth, const float *__restrict column,
                              float *__restrict rounded, int8_t *__restrict values,
                              float *result) {
    int32_t bits = 0; /* Floats without their sign order as integers do. */
    for (ptrdiff_t i = 0; i < depth; i++) {
        const int32_t size = four_bytes(column + i) & INT32_MAX;
        bits = size > bits ? size : bits;
    }
    float largest, scale = largest_lane_sum(depth, column) / LANE_LIMIT;
    memcpy(&largest, &bits, sizeof largest);
    *result = largest;
    if (!isfinite(largest)) return;
    scale = fmaxf(fmaxf(scale, largest / 127), 1e-30f);
    /* Rounding can carry a lane just over the limit. */
    for (;; scale *= 1.01f) {
        for (ptrdiff_t i = 0; i < depth; i++) rounded[i] = rintf(column[i] / scale);
        if (largest_lane_sum(depth, rounded) <= LANE_LIMIT) break;
    }
    for (ptrdiff_t i = 0; i < depth; i++) values[i] = (int8_t)(int32_t)rounded[i];
    *result = scale;
}
VECTORISE(round_column,
          (ptrdiff_t depth, const float *column, float *rounded, int8_t *values, float *result),
          (depth, column, rounded, values, result))
