/* Float products of a few rows. BLAS repacks the weights on every call, which takes
 * most of a recurrent step; these weights are packed once, as [panel][input][column]. */
#pragma once
#include "dispatch.h"

enum { PANEL = 32, PANEL_ROWS = 3 };

#if HAS_VECTOR_KERNELS
#include <immintrin.h>

FOR_AVX2 inline __attribute__((always_inline)) void
panel_of(const int n_rows, const float *rows, ptrdiff_t n_in, const float *panel,
         float *out, ptrdiff_t n_out) {
    __m256 sums[PANEL_ROWS][PANEL / 8] = {0};
    for (ptrdiff_t k = 0; k < n_in; k++)
        for (int c = 0; c < PANEL / 8; c++) {
            __m256 w = _mm256_loadu_ps(panel + k * PANEL + 8 * c);
            for (int r = 0; r < n_rows; r++)
                sums[r][c] = _mm256_fmadd_ps(_mm256_set1_ps(rows[r * n_in + k]), w, sums[r][c]);
        }
    for (int r = 0; r < n_rows; r++)
        for (int c = 0; c < PANEL / 8; c++)
            _mm256_storeu_ps(out + r * n_out + 8 * c, sums[r][c]);
}

FOR_AVX2 void multiply_panels(const float *rows, ptrdiff_t n_rows, ptrdiff_t n_in,
                              const float *panels, ptrdiff_t n_out, float *out) {
    for (ptrdiff_t c = 0; c < n_out; c += PANEL)
        for (ptrdiff_t r = 0; r < n_rows; r += PANEL_ROWS) {
            const float *source = rows + r * n_in, *panel = panels + c * n_in;
            float *target = out + r * n_out + c;
            if (n_rows - r == 1) panel_of(1, source, n_in, panel, target, n_out);
            else if (n_rows - r == 2) panel_of(2, source, n_in, panel, target, n_out);
            else panel_of(PANEL_ROWS, source, n_in, panel, target, n_out);
        }
}
#else
#define multiply_panels(...) ((void)0)
#endif
