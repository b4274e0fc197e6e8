/* The int8 product in 256-bit vectors. Included by int8.h.
 *
 * MSVC compiles this too, so vectors take intrinsics only: no operators or subscripts. */

/* Widening to 32 bits costs as much as multiplying, so it is done once a run. The
 * weights are scaled so that the 16-bit sums of a run cannot overflow. */
INLINE_AVX2 void add_run(const int n_rows, const uint8_t *x, const __m256i *w,
                         ptrdiff_t length, __m256i total[TILE_ROWS][2]) {
    __m256i run[TILE_ROWS][2] = {0};
    do {
        UNROLLED for (int k = 0; k < STRIDE; k += 4, w += 2) {
            __m256i left = _mm256_loadu_si256(w), right = _mm256_loadu_si256(w + 1);
            UNROLLED for (int r = 0; r < n_rows; r++) {
                __m256i four = _mm256_set1_epi32(four_bytes(x + r * STRIDE + k));
                run[r][0] = _mm256_add_epi16(run[r][0], _mm256_maddubs_epi16(four, left));
                run[r][1] = _mm256_add_epi16(run[r][1], _mm256_maddubs_epi16(four, right));
                KEEP_IN_REGISTERS(run[r][0], run[r][1]);
            }
        }
        x += STRIDE * TILE_ROWS;
    } while (length -= STRIDE);
    UNROLLED for (int r = 0; r < n_rows; r++)
        UNROLLED for (int side = 0; side < 2; side++)
            total[r][side] = _mm256_add_epi32(
                total[r][side], _mm256_madd_epi16(run[r][side], _mm256_set1_epi16(1)));
}

INLINE_AVX2 void columns_avx2_of(const int n_rows, const int is_one_run, const Product8 p,
                                 const float *steps, ptrdiff_t first, ptrdiff_t end) {
    for (ptrdiff_t c = first; c < end; c += TILE_COLUMNS) {
        __m256i total[TILE_ROWS][2];
        UNROLLED for (int r = 0; r < n_rows; r++)
            UNROLLED for (int side = 0; side < 2; side++)
                total[r][side] = _mm256_loadu_si256((const __m256i *)(p.offsets + c) + side);
        ptrdiff_t start = 0;
        do add_run(n_rows, p.bytes + start * TILE_ROWS,
                   (const __m256i *)(p.weights + c * p.depth + start * TILE_COLUMNS),
                   is_one_run || p.depth - start < RUN ? p.depth - start : RUN, total);
        while (!is_one_run && (start += RUN) < p.depth);
        UNROLLED for (int side = 0; side < 2; side++) {
            __m256 scales = _mm256_loadu_ps(p.scales + c + 8 * side);
            __m256 bias = _mm256_loadu_ps(p.bias + c + 8 * side);
            UNROLLED for (int r = 0; r < n_rows; r++) {
                __m256 scaled = _mm256_mul_ps(_mm256_cvtepi32_ps(total[r][side]), scales);
                _mm256_storeu_ps(p.out + r * p.spacing + c + 8 * side,
                                 _mm256_fmadd_ps(scaled, _mm256_set1_ps(steps[r]), bias));
            }
        }
    }
}

FOR_AVX2 void columns_avx2(int n_rows, const Product8 *p, const float *steps,
                           ptrdiff_t first, ptrdiff_t end) {
    /* Constant arguments keep the sums in registers. */
    if (n_rows == 1) columns_avx2_of(1, 0, *p, steps, first, end);
    else if (n_rows == 2) columns_avx2_of(2, 0, *p, steps, first, end);
    else if (n_rows == 3) columns_avx2_of(3, 0, *p, steps, first, end);
    else if (p->depth > RUN) columns_avx2_of(4, 0, *p, steps, first, end);
    else columns_avx2_of(4, 1, *p, steps, first, end);
    LEAVE_AVX2();
}

/* Floats without their sign order as integers do, with NaN above all. */
INLINE_AVX2 __m256i larger_sizes(__m256i sizes, const float *values) {
    __m256i bits = _mm256_loadu_si256((const __m256i *)values);
    return _mm256_max_epi32(sizes, _mm256_and_si256(bits, _mm256_set1_epi32(INT32_MAX)));
}

/* The largest number in each of four vectors. */
INLINE_AVX2 __m128 largest_of(const __m256i *v) {
    __m256i a = _mm256_max_epi32(_mm256_unpacklo_epi32(v[0], v[1]), _mm256_unpackhi_epi32(v[0], v[1]));
    __m256i b = _mm256_max_epi32(_mm256_unpacklo_epi32(v[2], v[3]), _mm256_unpackhi_epi32(v[2], v[3]));
    a = _mm256_max_epi32(_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b));
    return _mm_castsi128_ps(_mm_max_epi32(_mm256_castsi256_si128(a), _mm256_extracti128_si256(a, 1)));
}

/* From the largest sizes in four rows, the size of one step in each, and its inverse. */
INLINE_AVX2 void choose_steps(const __m256i *sizes, float *steps, float *inverses) {
    __m128 largest = _mm_max_ps(_mm_set1_ps(1e-30f), largest_of(sizes));
    _mm_storeu_ps(steps, _mm_mul_ps(largest, _mm_set1_ps(1.0f / (ZERO_POINT - 1))));
    _mm_storeu_ps(inverses, _mm_div_ps(_mm_set1_ps(ZERO_POINT - 1), largest));
}

/* STRIDE numbers from `at` on, of every row. */
INLINE_AVX2 void round_stride(const float *const *rows, ptrdiff_t at, const __m256 *scales,
                              uint8_t *bytes) {
    const __m256 zero = _mm256_set1_ps(ZERO_POINT + 0.5f);
    __m256i words[TILE_ROWS];
    UNROLLED for (int r = 0; r < TILE_ROWS; r++) {
        __m256 low = _mm256_fmadd_ps(_mm256_loadu_ps(rows[r] + at), scales[r], zero);
        __m256 high = _mm256_fmadd_ps(_mm256_loadu_ps(rows[r] + at + 8), scales[r], zero);
        words[r] = _mm256_packs_epi32(_mm256_cvttps_epi32(low), _mm256_cvttps_epi32(high));
    }
    UNROLLED for (int r = 0; r < TILE_ROWS; r += 2)
        _mm256_storeu_si256((__m256i *)(bytes + r * STRIDE),
                            _mm256_permutevar8x32_epi32(_mm256_packus_epi16(words[r], words[r + 1]),
                                                        _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7)));
}

/* Maps each row to 1..127 around ZERO_POINT, and gives the size of one step. */
INLINE_AVX2 void round_rows(const float *const *rows, ptrdiff_t n, uint8_t *bytes, float *steps) {
    const ptrdiff_t whole = n - n % STRIDE;
    float padded[TILE_ROWS][STRIDE];
    const float *tails[TILE_ROWS];
    __m256i sizes[TILE_ROWS] = {0};
    if (whole < n) {
        memset(padded, 0, sizeof padded);
        UNROLLED for (int r = 0; r < TILE_ROWS; r++) {
            tails[r] = memcpy(padded[r], rows[r] + whole, (n - whole) * sizeof(float));
            sizes[r] = larger_sizes(larger_sizes(sizes[r], tails[r]), tails[r] + 8);
        }
    }
    for (ptrdiff_t i = 0; i < whole; i += STRIDE)
        UNROLLED for (int r = 0; r < TILE_ROWS; r++)
            sizes[r] = larger_sizes(larger_sizes(sizes[r], rows[r] + i), rows[r] + i + 8);
    float inverses[TILE_ROWS];
    choose_steps(sizes, steps, inverses);
    __m256 scales[TILE_ROWS];
    UNROLLED for (int r = 0; r < TILE_ROWS; r++) scales[r] = _mm256_set1_ps(inverses[r]);
    for (ptrdiff_t i = 0; i < whole; i += STRIDE)
        round_stride(rows, i, scales, bytes + i * TILE_ROWS);
    if (whole < n) round_stride(tails, 0, scales, bytes + whole * TILE_ROWS);
}

FOR_AVX2 void round_tile_avx2(const Product8 *p, const float *const *rows, float *steps) {
    round_rows(rows, p->n_in, p->bytes, steps);
    LEAVE_AVX2();
}
