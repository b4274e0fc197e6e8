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
#define KEEP_IN_REGISTER(a) __asm__("" : "+v"(a))
#define KEEP_IN_REGISTERS(a, b) __asm__("" : "+v"(a), "+v"(b))

INLINE int32_t four_bytes(const void *bytes) {
    int32_t value;
    memcpy(&value, bytes, sizeof value);
    return value;
}

#include "int8_avx2.h"
#include "int8_avx512.h"

/* `row @ W + bias` for up to TILE_ROWS rows, in at least the columns `first` to `end`. */
static inline void multiply_tile(int level, const Product8 *product, const float **rows,
                                 int n_rows, ptrdiff_t first, ptrdiff_t end) {
    const float *tile[TILE_ROWS];
    UNROLLED for (int r = 0; r < TILE_ROWS; r++) tile[r] = rows[r < n_rows ? r : 0];
    first -= first % TILE_COLUMNS;
    if (level == AVX2) tile_avx2(product, tile, n_rows, first, end);
    else tile_avx512(level == AVX512_VNNI, product, tile, n_rows, first, end);
}
#else
/* Never reached: without vector kernels, the level is always PORTABLE. */
#define multiply_tile(...) ((void)0)
#endif
