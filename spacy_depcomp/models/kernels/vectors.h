/* Small operations on float vectors. */
#pragma once
#include "dispatch.h"

INLINE void add_scaled_loop(ptrdiff_t n, float scale, const float *restrict source,
                            float *restrict target) {
    for (ptrdiff_t i = 0; i < n; i++) target[i] += scale * source[i];
}
VECTORISE(add_scaled, (ptrdiff_t n, float scale, const float *source, float *target),
          (n, scale, source, target))

/* Adds the table's rows that the indices name. They are mostly far from the cache, so
 * all are asked for before any is needed. */
INLINE void add_named_loop(ptrdiff_t width, const float *restrict table,
                           const int32_t *indices, ptrdiff_t n, float *restrict sum) {
#ifdef __GNUC__
    for (ptrdiff_t j = 1; j < n; j++)
        for (ptrdiff_t i = 0; indices[j] >= 0 && i < width; i += 32)
            __builtin_prefetch(table + indices[j] * width + i);
#endif
    for (ptrdiff_t j = 0; j < n; j++)
        if (indices[j] >= 0) add_scaled_loop(width, 1, table + indices[j] * width, sum);
}
VECTORISE(add_named,
          (ptrdiff_t width, const float *table, const int32_t *indices, ptrdiff_t n, float *sum),
          (width, table, indices, n, sum))

/* The ReLU of each row's `width` numbers, where the rows of `source` are `stride` apart. */
INLINE void rectify_loop(ptrdiff_t n_rows, ptrdiff_t width, ptrdiff_t stride,
                         const float *restrict source, float *restrict target) {
    for (ptrdiff_t r = 0; r < n_rows; r++, source += stride, target += width)
        for (ptrdiff_t i = 0; i < width; i++) target[i] = source[i] > 0 ? source[i] : 0;
}
VECTORISE(rectify,
          (ptrdiff_t n_rows, ptrdiff_t width, ptrdiff_t stride, const float *source,
           float *target),
          (n_rows, width, stride, source, target))
