/* Products of float rows with int8 weights. `quantise.py` describes the layout.
 *
 * Each row is scaled alone and the sums are exact integers, so a row's result depends
 * neither on the other rows nor on which kernel computes it. */
#pragma once
#include <string.h>
#include "dispatch.h"

enum { TILE_ROWS = 4, TILE_COLUMNS = 16, STRIDE = 16, RUN = 64, ZERO_POINT = 64 };

/* Weights, and one caller's room for a tile of rows. All are padded with zeros. */
typedef struct {
    const int8_t *weights;
    const float *scales, *bias;
    const int32_t *offsets; /* minus the product with a row of ZERO_POINT */
    ptrdiff_t n_in, depth;  /* the inputs, and with their padding */
    uint8_t *bytes;         /* the rows as integers, taking turns by STRIDE */
    float *out;             /* the results, `spacing` apart */
    ptrdiff_t spacing;
} Product8;

#if HAS_VECTOR_KERNELS
#include <immintrin.h>

/* Stops the compiler from regrouping, copying or spilling running sums. */
#define KEEP_IN_REGISTERS(a, b) __asm__("" : "+v"(a), "+v"(b))

INLINE int32_t four_bytes(const void *bytes) {
    int32_t value;
    memcpy(&value, bytes, sizeof value);
    return value;
}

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
    for (ptrdiff_t c = first - first % TILE_COLUMNS; c < end; c += TILE_COLUMNS) {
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
            UNROLLED for (int r = 0; r < n_rows; r++)
                _mm256_storeu_ps(p.out + r * p.spacing + c + 8 * side,
                                 _mm256_fmadd_ps(_mm256_cvtepi32_ps(total[r][side]) * scales,
                                                 _mm256_set1_ps(steps[r]), bias));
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
}

/* Two tiles of columns at a time, and every row: the instruction's latency hides the
 * spare ones. */
FOR_VNNI void columns_vnni(const Product8 *product, const float *steps, ptrdiff_t first,
                           ptrdiff_t end) {
    const Product8 p = *product;
    for (ptrdiff_t c = first - first % (2 * TILE_COLUMNS); c < end; c += 2 * TILE_COLUMNS) {
        const int8_t *w = p.weights + c * p.depth;
        __m512i total[TILE_ROWS][2];
        UNROLLED for (int r = 0; r < TILE_ROWS; r++)
            UNROLLED for (int side = 0; side < 2; side++)
                total[r][side] = _mm512_loadu_si512(p.offsets + c + side * TILE_COLUMNS);
        for (ptrdiff_t start = 0; start < p.depth; start += STRIDE) {
            const uint8_t *x = p.bytes + start * TILE_ROWS;
            UNROLLED for (int k = 0; k < STRIDE; k += 4, w += 4 * TILE_COLUMNS) {
                __m512i left = _mm512_loadu_si512(w);
                __m512i right = _mm512_loadu_si512(w + TILE_COLUMNS * p.depth);
                UNROLLED for (int r = 0; r < TILE_ROWS; r++) {
                    __m512i four = _mm512_set1_epi32(four_bytes(x + r * STRIDE + k));
                    total[r][0] = _mm512_dpbusd_epi32(total[r][0], four, left);
                    total[r][1] = _mm512_dpbusd_epi32(total[r][1], four, right);
                    KEEP_IN_REGISTERS(total[r][0], total[r][1]);
                }
            }
        }
        UNROLLED for (int side = 0; side < 2; side++) {
            ptrdiff_t at = c + side * TILE_COLUMNS;
            __m512 scales = _mm512_loadu_ps(p.scales + at), bias = _mm512_loadu_ps(p.bias + at);
            UNROLLED for (int r = 0; r < TILE_ROWS; r++)
                _mm512_storeu_ps(p.out + r * p.spacing + at,
                                 _mm512_fmadd_ps(_mm512_cvtepi32_ps(total[r][side]) * scales,
                                                 _mm512_set1_ps(steps[r]), bias));
        }
    }
}

/* Floats without their sign order as integers do, with NaN above all. */
INLINE_AVX2 __m256i larger_sizes(__m256i sizes, const float *values) {
    __m256i bits = _mm256_loadu_si256((const __m256i *)values);
    return _mm256_max_epi32(sizes, bits & _mm256_set1_epi32(INT32_MAX));
}

/* The largest number in each of four vectors. */
INLINE_AVX2 __m128 largest_of(const __m256i *v) {
    __m256i a = _mm256_max_epi32(_mm256_unpacklo_epi32(v[0], v[1]), _mm256_unpackhi_epi32(v[0], v[1]));
    __m256i b = _mm256_max_epi32(_mm256_unpacklo_epi32(v[2], v[3]), _mm256_unpackhi_epi32(v[2], v[3]));
    a = _mm256_max_epi32(_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b));
    return _mm_castsi128_ps(_mm_max_epi32(_mm256_castsi256_si128(a), _mm256_extracti128_si256(a, 1)));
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
    __m128 largest = _mm_max_ps(_mm_set1_ps(1e-30f), largest_of(sizes));
    __m128 inverses = _mm_set1_ps(ZERO_POINT - 1) / largest;
    _mm_storeu_ps(steps, largest * _mm_set1_ps(1.0f / (ZERO_POINT - 1)));
    __m256 scales[TILE_ROWS];
    UNROLLED for (int r = 0; r < TILE_ROWS; r++) scales[r] = _mm256_set1_ps(inverses[r]);
    for (ptrdiff_t i = 0; i < whole; i += STRIDE)
        round_stride(rows, i, scales, bytes + i * TILE_ROWS);
    if (whole < n) round_stride(tails, 0, scales, bytes + whole * TILE_ROWS);
}

/* `row @ W + bias` for up to TILE_ROWS rows, in at least the columns `first` to `end`. */
FOR_AVX2 void multiply_tile(int level, const Product8 *product, const float **rows,
                            int n_rows, ptrdiff_t first, ptrdiff_t end) {
    const float *tile[TILE_ROWS];
    float steps[TILE_ROWS];
    UNROLLED for (int r = 0; r < TILE_ROWS; r++) tile[r] = rows[r < n_rows ? r : 0];
    round_rows(tile, product->n_in, product->bytes, steps);
    if (level == AVX512_VNNI) columns_vnni(product, steps, first, end);
    else columns_avx2(n_rows, product, steps, first, end);
}
#else
/* Never reached: without vector kernels, the level is always PORTABLE. */
#define multiply_tile(...) ((void)0)
#endif
