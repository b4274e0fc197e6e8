/* Products of float rows with int8 weights. `quantise.py` describes the layout.
 *
 * Each row is scaled alone and the sums are exact integers, so a row's result depends
 * neither on the other rows nor on which kernel computes it. */
#pragma once
#include <string.h>
#include "dispatch.h"

enum { TILE_ROWS = 4, TILE_COLUMNS = 32, RUN = 32, ZERO_POINT = 64 };

typedef struct {
    const int8_t *weights;
    const float *scales;
    const int32_t *zero_sums; /* the product with a row of ZERO_POINT */
    ptrdiff_t n_in, n_out;
    ptrdiff_t depth; /* n_in, rounded up to a whole number of runs */
} Packed;

#if HAS_VECTOR_KERNELS
#include <immintrin.h>

/* Stops the compiler from regrouping, copying or spilling running sums. */
#define KEEP_IN_REGISTERS(a, b) __asm__("" : "+v"(a), "+v"(b))

typedef int32_t Tile[TILE_ROWS][TILE_COLUMNS];

INLINE int32_t four_bytes(const uint8_t *bytes) {
    int32_t value;
    memcpy(&value, bytes, sizeof value);
    return value;
}

/* Widening to 32 bits costs as much as multiplying, so it is done once a run. The
 * weights are scaled so that the 16-bit sums of a run cannot overflow. */
FOR_AVX2 inline __attribute__((always_inline)) void
tile_avx2_of(const int n_rows, const uint8_t *rows, const int8_t *weights,
             ptrdiff_t depth, Tile sums) {
    memset(sums, 0, n_rows * sizeof sums[0]);
    for (int half = 0; half < TILE_COLUMNS; half += 16)
        for (ptrdiff_t start = 0; start < depth; start += RUN) {
            __m256i run[TILE_ROWS][2] = {0};
#pragma GCC unroll 8
            for (int step = 0; step < RUN; step += 4) {
                ptrdiff_t k = start + step;
                const __m256i *w =
                    (const __m256i *)(weights + k * TILE_COLUMNS + half * 4);
                __m256i left = _mm256_loadu_si256(w), right = _mm256_loadu_si256(w + 1);
                for (int r = 0; r < n_rows; r++) {
                    __m256i x = _mm256_set1_epi32(four_bytes(rows + r * depth + k));
                    run[r][0] = _mm256_add_epi16(run[r][0], _mm256_maddubs_epi16(x, left));
                    run[r][1] = _mm256_add_epi16(run[r][1], _mm256_maddubs_epi16(x, right));
                    KEEP_IN_REGISTERS(run[r][0], run[r][1]);
                }
            }
            for (int r = 0; r < n_rows; r++)
                for (int side = 0; side < 2; side++) {
                    __m256i *sum = (__m256i *)&sums[r][half + 8 * side];
                    __m256i wide = _mm256_madd_epi16(run[r][side], _mm256_set1_epi16(1));
                    _mm256_storeu_si256(sum, _mm256_add_epi32(_mm256_loadu_si256(sum), wide));
                }
        }
}

FOR_AVX2 void tile_avx2(int n_rows, const uint8_t *rows, const int8_t *weights,
                        ptrdiff_t depth, Tile sums) {
    /* A constant row count keeps the sums in registers. */
    switch (n_rows) {
    case 1: tile_avx2_of(1, rows, weights, depth, sums); break;
    case 2: tile_avx2_of(2, rows, weights, depth, sums); break;
    case 3: tile_avx2_of(3, rows, weights, depth, sums); break;
    default: tile_avx2_of(4, rows, weights, depth, sums);
    }
}

FOR_VNNI void tile_vnni(int n_rows, const uint8_t *rows, const int8_t *weights,
                        ptrdiff_t depth, Tile sums) {
    /* The instruction's latency hides the spare rows, which repeat the first. */
    const uint8_t *row[TILE_ROWS];
    __m512i total[TILE_ROWS][2];
#pragma GCC unroll 4
    for (int r = 0; r < TILE_ROWS; r++) {
        row[r] = rows + (r < n_rows ? r : 0) * depth;
        total[r][0] = total[r][1] = _mm512_setzero_si512();
    }
    for (ptrdiff_t k = 0; k < depth; k += 4) {
        __m512i left = _mm512_loadu_si512(weights + k * TILE_COLUMNS);
        __m512i right = _mm512_loadu_si512(weights + k * TILE_COLUMNS + 64);
#pragma GCC unroll 4
        for (int r = 0; r < TILE_ROWS; r++) {
            __m512i x = _mm512_set1_epi32(four_bytes(row[r] + k));
            total[r][0] = _mm512_dpbusd_epi32(total[r][0], x, left);
            total[r][1] = _mm512_dpbusd_epi32(total[r][1], x, right);
            KEEP_IN_REGISTERS(total[r][0], total[r][1]);
        }
    }
#pragma GCC unroll 4
    for (int r = 0; r < TILE_ROWS; r++) {
        _mm512_storeu_si512(&sums[r][0], total[r][0]);
        _mm512_storeu_si512(&sums[r][16], total[r][1]);
    }
}

/* Maps a row to 1..127 around ZERO_POINT, and returns the size of one step. */
INLINE float quantise_row(const float *restrict row, ptrdiff_t n, ptrdiff_t depth,
                          uint8_t *restrict bytes) {
    /* Floats without their sign order as integers do, and that loop vectorises. */
    int32_t top = 0;
    for (ptrdiff_t i = 0; i < n; i++) {
        int32_t size = four_bytes((const uint8_t *)(row + i)) & INT32_MAX;
        top = size > top ? size : top;
    }
    float largest;
    memcpy(&largest, &top, sizeof largest);
    if (!(largest > 1e-30f && largest < 1e30f)) n = 0;
    float steps = (ZERO_POINT - 1) / largest;
    for (ptrdiff_t i = 0; i < n; i++)
        bytes[i] = (uint8_t)(int32_t)(row[i] * steps + (ZERO_POINT + 0.5f));
    memset(bytes + n, ZERO_POINT, depth - n);
    return largest / (ZERO_POINT - 1);
}

INLINE void rescale(ptrdiff_t n, const int32_t *restrict sums,
                    const int32_t *restrict zero_sums, const float *restrict scales,
                    float step, const float *restrict bias, float floor,
                    float *restrict out) {
    for (ptrdiff_t c = 0; c < n; c++) {
        float value = (float)(sums[c] - zero_sums[c]) * scales[c] * step + bias[c];
        out[c] = value < floor ? floor : value;
    }
}

/* out = max(rows @ W + bias, floor). `bytes` is scratch for TILE_ROWS * depth. */
FOR_AVX2 void multiply_int8(int level, const Packed *W, const float *rows,
                            ptrdiff_t n_rows, const float *bias, float floor,
                            uint8_t *bytes, float *out) {
    for (ptrdiff_t first = 0; first < n_rows; first += TILE_ROWS) {
        int height = n_rows - first < TILE_ROWS ? (int)(n_rows - first) : TILE_ROWS;
        float steps[TILE_ROWS];
        for (int r = 0; r < height; r++)
            steps[r] = quantise_row(rows + (first + r) * W->n_in, W->n_in, W->depth,
                                    bytes + r * W->depth);
        for (ptrdiff_t c = 0; c < W->n_out; c += TILE_COLUMNS) {
            Tile sums __attribute__((aligned(64)));
            (level == AVX512_VNNI ? tile_vnni : tile_avx2)(
                height, bytes, W->weights + c * W->depth, W->depth, sums);
            for (int r = 0; r < height; r++) {
                float *target = out + (first + r) * W->n_out + c;
                if (W->n_out - c >= TILE_COLUMNS)
                    rescale(TILE_COLUMNS, sums[r], W->zero_sums + c, W->scales + c,
                            steps[r], bias + c, floor, target);
                else
                    rescale(W->n_out - c, sums[r], W->zero_sums + c, W->scales + c,
                            steps[r], bias + c, floor, target);
            }
        }
    }
}
#else
/* Never reached: without vector kernels, the level is always PORTABLE. */
#define multiply_int8(...) ((void)0)
#endif
