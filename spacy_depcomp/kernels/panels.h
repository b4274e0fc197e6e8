/* Float products of a few rows. BLAS repacks the weights on every call, which takes
 * most of a recurrent step; these weights are packed once, as [panel][input][column]. */
#pragma once
#include "dispatch.h"

enum { PANEL = 32, PANEL_ROWS = 3, WIDE_PANEL_ROWS = 4 };

typedef struct {
    const float *values;
    ptrdiff_t width, spacing;
} Rows;

#ifdef HAS_AVX2
#include <immintrin.h>
#include "panels_avx2.h"
#endif
#ifdef HAS_AVX512
#include "panels_avx512.h"
#endif
#ifdef HAS_NEON
#include <arm_neon.h>
#include "panels_neon.h"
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

/* `rows @ W` into `out[n_rows][n_out]`. */
static inline void multiply_panels(int level, Rows rows, ptrdiff_t n_rows,
                                   const float *panels, ptrdiff_t n_out, float *out) {
    void (*multiply)(Rows, ptrdiff_t, const float *, float *, ptrdiff_t) = panel_portable;
#ifdef HAS_AVX2
    if (level >= AVX2) multiply = panel_avx2;
#endif
#ifdef HAS_AVX512
    if (level >= AVX512) multiply = panel_avx512;
#endif
#ifdef HAS_NEON
    if (level >= NEON) multiply = panel_neon;
#endif
    for (ptrdiff_t c = 0; c < n_out; c += PANEL)
        multiply(rows, n_rows, panels + c * rows.width, out + c, n_out);
}
