/* The int8 product in ARM's 128-bit vectors, with or without the dot product
 * instruction. Included by int8.h.
 *
 * A row's bytes are at most 127, so they can be read as signed. A vector of weights
 * holds four inputs for each of four columns. */

enum { QUARTERS = TILE_COLUMNS / 4 };

/* Adds to each column's sum its product with the four inputs in one lane of `x`. */
#ifdef __ARM_FEATURE_DOTPROD
#define ADD_DOT(sums, w, x, lane) sums = vdotq_laneq_s32(sums, w, x, lane)
#else
/* In assembly, so that the rest can be compiled for CPUs without the instruction. */
#define ADD_DOT(sums, w, x, lane)                                              \
    __asm__(".arch armv8.2-a+dotprod\n\tsdot %0.4s, %1.16b, %2.4b[" #lane "]"  \
            : "+w"(sums) : "w"(w), "w"(x))
#endif

/* Some releases of Clang ignore `.arch`, and go by the function's target. */
#if defined(__clang__) && !defined(__ARM_FEATURE_DOTPROD)
#define FOR_DOTPROD static __attribute__((target("dotprod")))
#else
#define FOR_DOTPROD static
#endif

/* Adds the products with the tile of weights `w` to `total[row][quarter]`. */
INLINE void add_tile_dotprod(const int n_rows, const int8_t *x, const int8_t *w,
                             ptrdiff_t depth, int32x4_t total[TILE_ROWS][QUARTERS]) {
    for (; depth; depth -= STRIDE, x += STRIDE * TILE_ROWS, w += STRIDE * TILE_COLUMNS) {
        int8x16_t inputs[TILE_ROWS];
        UNROLLED for (int r = 0; r < n_rows; r++) inputs[r] = vld1q_s8(x + r * STRIDE);
/* A macro, as the lane must be a literal. */
#define ADD_LANE(lane)                                                             \
    UNROLLED for (int q = 0; q < QUARTERS; q++) {                                  \
        int8x16_t weights = vld1q_s8(w + 16 * (lane * QUARTERS + q));              \
        UNROLLED for (int r = 0; r < n_rows; r++)                                  \
            ADD_DOT(total[r][q], weights, inputs[r], lane);                        \
    }
        ADD_LANE(0) ADD_LANE(1) ADD_LANE(2) ADD_LANE(3)
#undef ADD_LANE
    }
}

/* As `add_tile_dotprod`, for one run and one quarter of the columns. A 16-bit lane sums
 * half of what one of AVX2's does, so it cannot overflow either. */
INLINE void add_run_neon(const int n_rows, const int8_t *x, const int8_t *w, ptrdiff_t length,
                         int q, int32x4_t total[TILE_ROWS][QUARTERS]) {
    int16x8_t low[TILE_ROWS], high[TILE_ROWS];
    UNROLLED for (int r = 0; r < n_rows; r++) low[r] = high[r] = vdupq_n_s16(0);
    for (; length; length -= STRIDE, x += STRIDE * TILE_ROWS)
        UNROLLED for (int k = 0; k < STRIDE; k += 4, w += 4 * TILE_COLUMNS) {
            int8x16_t weights = vld1q_s8(w + 16 * q);
            UNROLLED for (int r = 0; r < n_rows; r++) {
                int8x16_t four = vreinterpretq_s8_s32(vdupq_n_s32(four_bytes(x + r * STRIDE + k)));
                low[r] = vmlal_s8(low[r], vget_low_s8(weights), vget_low_s8(four));
                high[r] = vmlal_high_s8(high[r], weights, four);
            }
        }
    UNROLLED for (int r = 0; r < n_rows; r++)
        total[r][q] = vaddq_s32(total[r][q], vpaddq_s32(vpaddlq_s16(low[r]), vpaddlq_s16(high[r])));
}

INLINE void add_tile_neon(const int n_rows, const int8_t *x, const int8_t *w,
                          ptrdiff_t depth, int32x4_t total[TILE_ROWS][QUARTERS]) {
    for (; depth > 0; depth -= RUN, x += RUN * TILE_ROWS, w += RUN * TILE_COLUMNS)
        UNROLLED for (int q = 0; q < QUARTERS; q++)
            add_run_neon(n_rows, x, w, depth < RUN ? depth : RUN, q, total);
}

INLINE void columns_neon_of(const int has_dotprod, const int n_rows, const Product8 p,
                            const float *steps, ptrdiff_t first, ptrdiff_t end) {
    for (ptrdiff_t c = first; c < end; c += TILE_COLUMNS) {
        const int8_t *x = (const int8_t *)p.bytes, *w = p.weights + c * p.depth;
        int32x4_t total[TILE_ROWS][QUARTERS];
        UNROLLED for (int r = 0; r < n_rows; r++)
            UNROLLED for (int q = 0; q < QUARTERS; q++) total[r][q] = vld1q_s32(p.offsets + c + 4 * q);
        if (has_dotprod) add_tile_dotprod(n_rows, x, w, p.depth, total);
        else add_tile_neon(n_rows, x, w, p.depth, total);
        UNROLLED for (int q = 0; q < QUARTERS; q++) {
            float32x4_t scales = vld1q_f32(p.scales + c + 4 * q), bias = vld1q_f32(p.bias + c + 4 * q);
            UNROLLED for (int r = 0; r < n_rows; r++)
                vst1q_f32(p.out + r * p.spacing + c + 4 * q,
                          vfmaq_n_f32(bias, vmulq_f32(vcvtq_f32_s32(total[r][q]), scales), steps[r]));
        }
    }
}

INLINE void columns_neon(const int has_dotprod, int n_rows, const Product8 *p,
                         const float *steps, ptrdiff_t first, ptrdiff_t end) {
    /* Constant arguments keep the sums in registers. */
    if (n_rows == 1) columns_neon_of(has_dotprod, 1, *p, steps, first, end);
    else if (n_rows == 2) columns_neon_of(has_dotprod, 2, *p, steps, first, end);
    else if (n_rows == 3) columns_neon_of(has_dotprod, 3, *p, steps, first, end);
    else columns_neon_of(has_dotprod, 4, *p, steps, first, end);
}

FOR_DOTPROD void columns_dotprod(int n_rows, const Product8 *p, const float *steps,
                                 ptrdiff_t first, ptrdiff_t end) {
    columns_neon(1, n_rows, p, steps, first, end);
}

/* The running maximum of absolute values, after STRIDE more. NaN counts as the largest. */
INLINE float32x4_t larger_sizes_neon(float32x4_t sizes, const float *values) {
    float32x4_t four[4];
    UNROLLED for (int i = 0; i < 4; i++) four[i] = vabsq_f32(vld1q_f32(values + 4 * i));
    return vmaxq_f32(sizes, vmaxq_f32(vmaxq_f32(four[0], four[1]), vmaxq_f32(four[2], four[3])));
}

INLINE void round_stride_neon(const float *values, float scale, uint8_t *bytes) {
    const float32x4_t zero = vdupq_n_f32(ZERO_POINT + 0.5f);
    uint16x4_t words[4];
    UNROLLED for (int i = 0; i < 4; i++)
        words[i] = vmovn_u32(vcvtq_u32_f32(vfmaq_n_f32(zero, vld1q_f32(values + 4 * i), scale)));
    vst1q_u8(bytes, vcombine_u8(vmovn_u16(vcombine_u16(words[0], words[1])),
                                vmovn_u16(vcombine_u16(words[2], words[3]))));
}

/* Maps a row to 1..127 around ZERO_POINT, and returns the size of one step. */
INLINE float round_row_neon(const float *row, ptrdiff_t n, uint8_t *bytes) {
    const ptrdiff_t whole = n - n % STRIDE;
    float tail[STRIDE] = {0};
    float32x4_t sizes = vdupq_n_f32(1e-30f);
    if (whole < n) {
        memcpy(tail, row + whole, (n - whole) * sizeof(float));
        sizes = larger_sizes_neon(sizes, tail);
    }
    for (ptrdiff_t i = 0; i < whole; i += STRIDE) sizes = larger_sizes_neon(sizes, row + i);
    const float largest = vmaxvq_f32(sizes), scale = (ZERO_POINT - 1) / largest;
    for (ptrdiff_t i = 0; i < whole; i += STRIDE)
        round_stride_neon(row + i, scale, bytes + i * TILE_ROWS);
    if (whole < n) round_stride_neon(tail, scale, bytes + whole * TILE_ROWS);
    return largest * (1.0f / (ZERO_POINT - 1));
}

static void tile_neon(int has_dotprod, const Product8 *p, const float *steps, int n_rows,
                      ptrdiff_t first, ptrdiff_t end) {
    if (has_dotprod) columns_dotprod(n_rows, p, steps, first, end);
    else columns_neon(0, n_rows, p, steps, first, end);
}
