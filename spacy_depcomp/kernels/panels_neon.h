/* Rows times one panel, in ARM's 128-bit vectors. Included by panels.h. */

/* Four rows' sums for a whole panel would fill every register. */
INLINE void half_panel_of(const int n_rows, Rows rows,
                          const float *panel, float *out, ptrdiff_t n_out) {
    float32x4_t sums[WIDE_PANEL_ROWS][PANEL / 8];
    UNROLLED for (int r = 0; r < n_rows; r++)
        UNROLLED for (int c = 0; c < PANEL / 8; c++) sums[r][c] = vdupq_n_f32(0);
    for (ptrdiff_t k = 0; k < rows.width; k++)
        UNROLLED for (int c = 0; c < PANEL / 8; c++) {
            float32x4_t w = vld1q_f32(panel + k * PANEL + 4 * c);
            UNROLLED for (int r = 0; r < n_rows; r++)
                sums[r][c] = vfmaq_n_f32(sums[r][c], w, rows.values[r * rows.spacing + k]);
        }
    UNROLLED for (int r = 0; r < n_rows; r++)
        UNROLLED for (int c = 0; c < PANEL / 8; c++) vst1q_f32(out + r * n_out + 4 * c, sums[r][c]);
}

INLINE void neon_panel_of(const int n_rows, Rows rows,
                          const float *panel, float *out, ptrdiff_t n_out) {
    for (int c = 0; c < PANEL; c += PANEL / 2) half_panel_of(n_rows, rows, panel + c, out + c, n_out);
}

static void panel_neon(Rows rows, ptrdiff_t n_rows, const float *panel, float *out,
                       ptrdiff_t n_out) {
    for (; n_rows >= WIDE_PANEL_ROWS; n_rows -= WIDE_PANEL_ROWS) {
        neon_panel_of(WIDE_PANEL_ROWS, rows, panel, out, n_out);
        rows.values += WIDE_PANEL_ROWS * rows.spacing, out += WIDE_PANEL_ROWS * n_out;
    }
    if (n_rows == 1) neon_panel_of(1, rows, panel, out, n_out);
    if (n_rows == 2) neon_panel_of(2, rows, panel, out, n_out);
    if (n_rows == 3) neon_panel_of(3, rows, panel, out, n_out);
}
