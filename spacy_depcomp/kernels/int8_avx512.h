/* The int8 product in 512-bit vectors, with or without VNNI. Included by int8.h. */

/* In assembly, so that CPUs without the instruction can share the function around it. */
INLINE_AVX512 __m512i add_products_vnni(__m512i sums, __m512i x, __m512i w) {
    __asm__("vpdpbusd %2, %1, %0" : "+v"(sums) : "v"(x), "v"(w));
    return sums;
}

/* One or two tiles of columns, from column `c`. Without VNNI, sums are widened once a
 * run, as with AVX2. */
INLINE_AVX512 void tiles_of(const int has_vnni, const int n_rows, const int n_tiles,
                            const Product8 p, const float *steps, ptrdiff_t c) {
    const int8_t *w = p.weights + c * p.depth;
    __m512i total[TILE_ROWS][2];
    UNROLLED for (int r = 0; r < n_rows; r++)
        UNROLLED for (int t = 0; t < n_tiles; t++)
            total[r][t] = _mm512_loadu_si512(p.offsets + c + t * TILE_COLUMNS);
    ptrdiff_t at = 0;
    do {
        __m512i run[TILE_ROWS][2] = {0};
        do {
            const uint8_t *x = p.bytes + at * TILE_ROWS;
            UNROLLED for (int k = 0; k < STRIDE; k += 4, w += 4 * TILE_COLUMNS)
                UNROLLED for (int r = 0; r < n_rows; r++) {
                    __m512i four = _mm512_set1_epi32(four_bytes(x + r * STRIDE + k));
                    UNROLLED for (int t = 0; t < n_tiles; t++) {
                        __m512i weights = _mm512_loadu_si512(w + t * TILE_COLUMNS * p.depth);
                        if (has_vnni) {
                            total[r][t] = add_products_vnni(total[r][t], four, weights);
                        } else {
                            run[r][t] = _mm512_add_epi16(run[r][t], _mm512_maddubs_epi16(four, weights));
                            KEEP_IN_REGISTER(run[r][t]);
                        }
                    }
                }
        } while ((at += STRIDE) < p.depth && (has_vnni || at % RUN));
        UNROLLED for (int r = 0; r < n_rows * !has_vnni; r++)
            UNROLLED for (int t = 0; t < n_tiles; t++)
                total[r][t] = _mm512_add_epi32(total[r][t], _mm512_madd_epi16(run[r][t], _mm512_set1_epi16(1)));
    } while (at < p.depth);
    UNROLLED for (int t = 0; t < n_tiles; t++, c += TILE_COLUMNS) {
        __m512 scales = _mm512_loadu_ps(p.scales + c), bias = _mm512_loadu_ps(p.bias + c);
        UNROLLED for (int r = 0; r < n_rows; r++)
            _mm512_storeu_ps(p.out + r * p.spacing + c,
                             _mm512_fmadd_ps(_mm512_cvtepi32_ps(total[r][t]) * scales,
                                             _mm512_set1_ps(steps[r]), bias));
    }
}

INLINE_AVX512 void columns_avx512(const int has_vnni, const int n_rows, const Product8 p,
                                  const float *steps, ptrdiff_t c, ptrdiff_t end) {
    for (; c + TILE_COLUMNS < end; c += 2 * TILE_COLUMNS) tiles_of(has_vnni, n_rows, 2, p, steps, c);
    if (c < end) tiles_of(has_vnni, n_rows, 1, p, steps, c);
}

/* The lanes of a stride that lie within a row, if `left` numbers of it are left. */
INLINE_AVX512 __mmask16 within(ptrdiff_t left) {
    return left < STRIDE ? (1 << left) - 1 : 0xFFFF;
}

/* As `round_rows`. A vector holds a stride of floats, or one of bytes for every row. */
FOR_AVX512 void round_rows_avx512(const float *const *rows, ptrdiff_t n, uint8_t *bytes,
                                  float *steps) {
    const __m512i by_row = _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
    __m512i sizes[TILE_ROWS] = {0}, whole[TILE_ROWS];
    __m256i halves[TILE_ROWS];
    __m512 scales[TILE_ROWS];
    for (ptrdiff_t i = 0; i < n; i += STRIDE)
        UNROLLED for (int r = 0; r < TILE_ROWS; r++)
            sizes[r] = _mm512_max_epi32(sizes[r], _mm512_maskz_loadu_epi32(within(n - i), rows[r] + i) &
                                                      _mm512_set1_epi32(INT32_MAX));
    UNROLLED for (int r = 0; r < TILE_ROWS; r++)
        halves[r] = _mm256_max_epi32(_mm512_castsi512_si256(sizes[r]), _mm512_extracti64x4_epi64(sizes[r], 1));
    float inverses[TILE_ROWS];
    choose_steps(halves, steps, inverses);
    UNROLLED for (int r = 0; r < TILE_ROWS; r++) scales[r] = _mm512_set1_ps(inverses[r]);
    for (ptrdiff_t i = 0; i < n; i += STRIDE) {
        UNROLLED for (int r = 0; r < TILE_ROWS; r++)
            whole[r] = _mm512_cvttps_epi32(_mm512_fmadd_ps(_mm512_maskz_loadu_ps(within(n - i), rows[r] + i),
                                                           scales[r], _mm512_set1_ps(ZERO_POINT + 0.5f)));
        __m512i packed = _mm512_packus_epi16(_mm512_packs_epi32(whole[0], whole[1]),
                                             _mm512_packs_epi32(whole[2], whole[3]));
        _mm512_storeu_si512(bytes + i * TILE_ROWS, _mm512_permutexvar_epi32(by_row, packed));
    }
}

FOR_AVX512 void tile_avx512(int has_vnni, const Product8 *p, const float *steps, int n_rows,
                            ptrdiff_t first, ptrdiff_t end) {
    /* VNNI's latency would hide any saving on fewer rows. */
    if (has_vnni) columns_avx512(1, 4, *p, steps, first, end);
    else if (n_rows == 1) columns_avx512(0, 1, *p, steps, first, end);
    else if (n_rows == 2) columns_avx512(0, 2, *p, steps, first, end);
    else if (n_rows == 3) columns_avx512(0, 3, *p, steps, first, end);
    else columns_avx512(0, 4, *p, steps, first, end);
}
