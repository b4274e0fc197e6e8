/* Rows times one panel, in 256-bit vectors. Included by panels.h. */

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
    LEAVE_AVX2();
}
