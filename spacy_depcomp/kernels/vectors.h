/* Small operations on float vectors. */
#pragma once
#include "dispatch.h"

INLINE void add_scaled_loop(ptrdiff_t n, float scale, const float *__restrict source,
                            float *__restrict target) {
    for (ptrdiff_t i = 0; i < n; i++) target[i] += scale * source[i];
}
VECTORISE(add_scaled, (ptrdiff_t n, float scale, const float *source, float *target),
          (n, scale, source, target))

/* Adds the table's rows that the indices name. They are mostly far from the cache, so
 * all are asked for before any is needed. */
INLINE void add_named_loop(ptrdiff_t width, const float *__restrict table,
                           const int32_t *indices, ptrdiff_t n, float *__restrict sum) {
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

/* A floor of 0 gives the ReLU. The source may be the target. */
INLINE void copy_at_least_loop(ptrdiff_t n, float floor, const float *source, float *target) {
    for (ptrdiff_t i = 0; i < n; i++) target[i] = source[i] < floor ? floor : source[i];
}
VECTORISE(copy_at_least, (ptrdiff_t n, float floor, const float *source, float *target),
          (n, floor, source, target))

INLINE void keep_larger_loop(ptrdiff_t n, const float *__restrict source,
                             float *__restrict target) {
    for (ptrdiff_t i = 0; i < n; i++) target[i] = source[i] > target[i] ? source[i] : target[i];
}
VECTORISE(keep_larger, (ptrdiff_t n, const float *source, float *target), (n, source, target))
