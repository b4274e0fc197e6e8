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

/* Stops the compiler from regrouping, copying or spilling running sums on x86. */
#ifdef __GNUC__
#define KEEP_IN_REGISTER(a) __asm__("" : "+v"(a))
#define KEEP_IN_REGISTERS(a, b) __asm__("" : "+v"(a), "+v"(b))
#else
#define KEEP_IN_REGISTERS(a, b)
#endif

INLINE int32_t four_bytes(const void *bytes) {
    int32_t value;
    memcpy(&value, bytes, sizeof value);
    return value;
}

#ifdef HAS_AVX2
#include <immintrin.h>
#include "int8_avx2.h"
#endif
#ifdef HAS_AVX512
#include "int8_avx512.h"
#endif
#ifdef HAS_NEON
#include <arm_neon.h>
#include "int8_neon.h"
#endif

/* Rounds up to TILE_ROWS rows into the product's `bytes`, and gives each row's step.
 * Here and below the level is never PORTABLE, which multiplies floats instead. */
static inline void round_tile(int level, const Product8 *product, const float **rows,
                              int n_rows, float *steps) {
    const float *tile[TILE_ROWS];
    UNROLLED for (int r = 0; r < TILE_ROWS; r++) tile[r] = rows[r < n_rows ? r : 0];
#ifdef HAS_AVX2
    if (level == AVX2) round_tile_avx2(product, tile, steps);
#endif
#ifdef HAS_AVX512
    if (level >= AVX512) round_rows_avx512(tile, product->n_in, product->bytes, steps);
#endif
#ifdef HAS_NEON
    for (int r = 0; r < n_rows; r++)
        steps[r] = round_row_neon(tile[r], product->n_in, product->bytes + r * STRIDE);
#endif
}

/* Computes `row @ W + bias` for a rounded tile, in at least the columns `first` to `end`. */
static inline void multiply_rounded(int level, const Product8 *product, const float *steps,
                                    int n_rows, ptrdiff_t first, ptrdiff_t end) {
    first -= first % TILE_COLUMNS;
#ifdef HAS_AVX2
    if (level == AVX2) columns_avx2(n_rows, product, steps, first, end);
#endif
#ifdef HAS_AVX512
    if (level >= AVX512) tile_avx512(level == AVX512_VNNI, product, steps, n_rows, first, end);
#endif
#ifdef HAS_NEON
    tile_neon(level == NEON_DOTPROD, product, steps, n_rows, first, end);
#endif
}

/* Rounds a tile of rows and multiplies it. */
static inline void multiply_tile(int level, const Product8 *product, const float **rows,
                                 int n_rows, ptrdiff_t first, ptrdiff_t end) {
    float steps[TILE_ROWS] = {0};
    round_tile(level, product, rows, n_rows, steps);
    multiply_rounded(level, product, steps, n_rows, first, end);
}
