/* Small operations on float vectors. */
#pragma once
#include "dispatch.h"

INLINE void add_scaled_loop(ptrdiff_t n, float scale, const float *restrict source,
                            float *restrict target) {
    for (ptrdiff_t i = 0; i < n; i++) target[i] += scale * source[i];
}
VECTORISE(add_scaled, (ptrdiff_t n, float scale, const float *source, float *target),
          (n, scale, source, target))

enum { LANES = 32 };

/* The dot product of `vector` with each of `n_rows` rows, `stride` apart. The lanes
 * are explicit because a compiler may not reorder a sum of floats. */
INLINE void dot_rows_loop(ptrdiff_t width, const float *restrict vector,
                          const float *restrict rows, ptrdiff_t n_rows,
                          ptrdiff_t stride, float *restrict out) {
    for (ptrdiff_t r = 0; r < n_rows; r++, rows += stride) {
        float lanes[LANES] = {0}, sum = 0;
        ptrdiff_t i = 0;
        for (; i + LANES <= width; i += LANES)
            for (int j = 0; j < LANES; j++) lanes[j] += vector[i + j] * rows[i + j];
        for (; i < width; i++) sum += vector[i] * rows[i];
        for (int j = 0; j < 8; j++)
            lanes[j] = (lanes[j] + lanes[8 + j]) + (lanes[16 + j] + lanes[24 + j]);
        for (int j = 0; j < 4; j++) lanes[j] += lanes[4 + j];
        out[r] = sum + (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
    }
}
VECTORISE(dot_rows,
          (ptrdiff_t width, const float *vector, const float *rows, ptrdiff_t n_rows,
           ptrdiff_t stride, float *out),
          (width, vector, rows, n_rows, stride, out))
