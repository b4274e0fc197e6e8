/* Rows times one panel, in 512-bit vectors. Included by panels.h. */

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
