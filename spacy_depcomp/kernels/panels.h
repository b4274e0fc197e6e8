/* Float products of a few rows. BLAS repacks the weights on every call, which takes
 * most of a recurrent step; these weights are packed once, as [panel][input][column]. */
#pragma once
#include "dispatch.h"

enum { PANEL = 32, PANEL_ROWS = 3, WIDE_PANEL_ROWS = 4 };

typedef struct {
    const float *values;
    ptrdiff_t width, spacing;
} Rows;

#if HAS_VECTOR_KERNELS
#include <immintrin.h>

INLINE_AVX2 void panel_of(const int n_rows, Rows rows,
                          const float *panel, float *out, ptrdiff_t n_out) {
    __m256 sums[PANEL_ROWS][PANEL / 8] = {0};
    for (ptrdiff_t k = 0; k < rows.width; k++)
        for (int c = 0; c < PANEL / 8; c++) {
            __m256 w = _mm256_loadu_ps(panel + k * PANEL + 8 * c);
            for (int r = 0; r < n_rows; r++)
                sums[r][c] = _mm256_fmadd_ps(_mm256_set1_ps(rows.values[r * rows.spacing + k]), w, sums[r][c]);
        }
    for (int r = 0; r < n_rows; r++)
        for (int c = 0; c < PANEL / 8; c++)
            _mm256_storeu_ps(out + r * n_out + 8 * c, sums[r][c]);
}

FOR_AVX2 void panel_avx2(Rows rows, ptrdiff_t n_rows, const float *panel, float *out,
                         ptrdiff_t n_out) {
    for (; n_rows >= PANEL_ROWS; n_rows -= PANEL_ROWS) {
        panel_of(PANEL_ROWS, rows, panel, out, n_out);
        rows.values += PANEL_ROWS * rows.spacing, out += PANEL_ROWS * n_out;
    }
    if (n_rows == 1) panel_of(1, rows, panel, out, n_out);
    if (n_rows == 2) panel_of(2, rows, panel, out, n_out);
}

INLINE_AVX512 void wide_panel_of(const int n_rows, Rows rows,
                                 const float *panel, float *out, ptrdiff_t n_out) {
    __m512 sums[WIDE_PANEL_ROWS][PANEL / 16] = {0};
    for (ptrdiff_t k = 0; k < rows.width; k++)
        for (int c = 0; c < PANEL / 16; c++) {
            __m512 w = _mm512_loadu_ps(panel + k * PANEL + 16 * c);
            for (int r = 0; r < n_rows; r++)
                sums[r][c] = _mm512_fmadd_ps(_mm512_set1_ps(rows.values[r * rows.spacing + k]), w, sums[r][c]);
        }
    for (int r = 0; r < n_rows; r++)
        for (int c = 0; c < PANEL / 16; c++)
            _mm512_storeu_ps(out + r * n_out + 16 * c, sums[r][c]);
}

FOR_AVX512 void panel_avx512(Rows rows, ptrdiff_t n_rows, const float *panel, float *out,
                             ptrdiff_t n_out) {
    for (; n_rows >= WIDE_PANEL_ROWS; n_rows -= WIDE_PANEL_ROWS) {
        wide_panel_of(WIDE_PANEL_ROWS, rows, panel, out, n_out);
        rows.values += WIDE_PANEL_ROWS * rows.spacing, out += WIDE_PANEL_ROWS * n_out;
    }
    if (n_rows == 1) wide_panel_of(1, rows, panel, out, n_out);
    if (n_rows == 2) wide_panel_of(2, rows, panel, out, n_out);
    if (n_rows == 3) wide_panel_of(3, rows, panel, out, n_out);
}
#else
#define panel_avx2 panel_portable
#define panel_avx512 panel_portable
#endif

static void panel_portable(Rows rows, ptrdiff_t n_rows, const float *panel, float *out,
                           ptrdiff_t n_out) {
    for (ptrdiff_t r = 0; r < n_rows; r++) {
        float sums[PANEL] = {0};
        for (ptrdiff_t k = 0; k < rows.width; k++)
            for (int c = 0; c < PANEL; c++) sums[c] += rows.values[r * rows.spacing + k] * panel[k * PANEL + c];
        for (int c = 0; c < PANEL; c++) out[r * n_out + c] = sums[c];
    }
}

static inline void multiply_panels(int level, Rows rows, ptrdiff_t n_rows,
                                   const float *panels, ptrdiff_t n_out, float *out) {
    for (ptrdiff_t c = 0; c < n_out; c += PANEL)
        (level == PORTABLE ? panel_portable : level == AVX2 ? panel_avx2 : panel_avx512)(
            rows, n_rows, panels + c * rows.width, out + c, n_out);
}
