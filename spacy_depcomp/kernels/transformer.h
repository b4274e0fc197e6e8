/* The steps of a transformer's layer that lie between its matrix products. */
#pragma once
#include <math.h>
#include <string.h>
#include "panels.h"

/* A compiler may not reorder a sum of floats, so sums are kept in this many lanes. */
enum { LANES = 16 };

INLINE float sum_of(ptrdiff_t n, const float *x, const int is_squared) {
    float lanes[LANES] = {0}, sum = 0;
    ptrdiff_t i = 0;
    for (; i + LANES <= n; i += LANES)
        for (int j = 0; j < LANES; j++) lanes[j] += is_squared ? x[i + j] * x[i + j] : x[i + j];
    for (; i < n; i++) sum += is_squared ? x[i] * x[i] : x[i];
    for (int j = 0; j < 4; j++) sum += (lanes[j] + lanes[j + 4]) + (lanes[j + 8] + lanes[j + 12]);
    return sum;
}

/* Replaces `x` by the layer norm of `x + residual`. */
INLINE void add_and_normalise_loop(ptrdiff_t n, float *__restrict x, const float *__restrict residual,
                                   const float *__restrict gain, const float *__restrict bias,
                                   float epsilon) {
    for (ptrdiff_t i = 0; i < n; i++) x[i] += residual[i];
    const float mean = sum_of(n, x, 0) / n;
    for (ptrdiff_t i = 0; i < n; i++) x[i] -= mean;
    const float scale = 1 / sqrtf(sum_of(n, x, 1) / n + epsilon);
    for (ptrdiff_t i = 0; i < n; i++) x[i] = x[i] * scale * gain[i] + bias[i];
}
VECTORISE(add_and_normalise,
          (ptrdiff_t n, float *x, const float *residual, const float *gain, const float *bias, float epsilon),
          (n, x, residual, gain, bias, epsilon))

/* Returns GELU to within 1e-5, by formula 7.1.28 of Abramowitz and Stegun for erf. */
INLINE float gelu_of(float x) {
    const float a = fabsf(x);
    float p = 1 + a * (4.98673470e-2f + a * (2.11410061e-2f + a * (3.27762630e-3f +
                  a * (3.80036e-5f + a * (4.88906e-5f + a * 5.3830e-6f)))));
    p *= p, p *= p, p *= p, p *= p;
    return 0.5f * (x + a - a / p);
}

INLINE void apply_gelu_loop(ptrdiff_t n, float *x) {
    for (ptrdiff_t i = 0; i < n; i++) x[i] = gelu_of(x[i]);
}
VECTORISE(apply_gelu, (ptrdiff_t n, float *x), (n, x))

/* Writes `x * factor + shift`, having first taken the GELU of `x` if that is asked. */
INLINE void smooth_loop(ptrdiff_t n, const float *__restrict x, int takes_gelu,
                        const float *__restrict factor, const float *__restrict shift,
                        float *__restrict out) {
    if (takes_gelu)
        for (ptrdiff_t i = 0; i < n; i++) out[i] = gelu_of(x[i]) * factor[i] + shift[i];
    else
        for (ptrdiff_t i = 0; i < n; i++) out[i] = x[i] * factor[i] + shift[i];
}
VECTORISE(smooth,
          (ptrdiff_t n, const float *x, int takes_gelu, const float *factor, const float *shift, float *out),
          (n, x, takes_gelu, factor, shift, out))

/* Writes `(x - mean) * scale`, for finite numbers in half precision. */
INLINE void standardise_loop(ptrdiff_t n, const uint16_t *__restrict x, const float *__restrict mean,
                             const float *__restrict scale, float *__restrict out) {
    for (ptrdiff_t i = 0; i < n; i++) {
        const uint32_t half = x[i], bits = (half & 0x8000) << 16 | (half & 0x7FFF) << 13;
        float value;
        memcpy(&value, &bits, sizeof value);
        out[i] = (value * 0x1p112f - mean[i]) * scale[i]; /* The exponents' biases differ by 112. */
    }
}
VECTORISE(standardise, (ptrdiff_t n, const uint16_t *x, const float *mean, const float *scale, float *out),
          (n, x, mean, scale, out))

/* Returns 2 to the power of x, which is at most 0, to within 4e-6 of its size. */
INLINE float power_of_two(float x) {
    x = x > -80 ? x : -80; /* Smaller weights would give denormals, which are slow. */
    const int32_t exponent = (int32_t)(x + 127.5f), bits = exponent << 23;
    const float f = x - (float)(exponent - 127);
    float power;
    memcpy(&power, &bits, sizeof power);
    return power * (1 + f * (0.69314718f + f * (0.24022107f + f * (0.05550327f +
                        f * (0.00967604f + f * 0.00134004f)))));
}

/* Maps a float's bits to an integer of the same order, and back. */
INLINE int32_t ordered(int32_t bits) { return bits ^ (bits >> 31 & INT32_MAX); }

/* Replaces `n` scores, in bits, by their softmax. They have room for whole lanes. */
INLINE void softmax_loop(ptrdiff_t n, float *x) {
    const ptrdiff_t padded = (n + LANES - 1) / LANES * LANES;
    for (ptrdiff_t i = n; i < padded; i++) x[i] = -1e30f;
    int32_t top = INT32_MIN, bits;
    for (ptrdiff_t i = 0; i < padded; i++) {
        memcpy(&bits, x + i, sizeof bits);
        top = ordered(bits) > top ? ordered(bits) : top;
    }
    float largest;
    top = ordered(top);
    memcpy(&largest, &top, sizeof largest);
    for (ptrdiff_t i = 0; i < padded; i++) x[i] = power_of_two(x[i] - largest);
    const float scale = 1 / sum_of(padded, x, 0);
    for (ptrdiff_t i = 0; i < padded; i++) x[i] *= scale;
}
VECTORISE(softmax, (ptrdiff_t n, float *x), (n, x))

static inline ptrdiff_t in_panels(ptrdiff_t n) { return (n + PANEL - 1) / PANEL * PANEL; }

/* The queries that are scored at once. */
enum { QUERIES = PANEL_ROWS * WIDE_PANEL_ROWS };

/* Returns how many floats of room `attend_head` needs. */
static inline ptrdiff_t attention_room(ptrdiff_t n, ptrdiff_t size) {
    return 2 * in_panels(n) * in_panels(size) + QUERIES * (in_panels(n) + in_panels(size));
}

/* Computes one head's attention among `n` pieces. Its keys lie `width` after its queries,
 * and its values as far again. The rows of `out` are `width` apart. */
static inline void attend_head(int level, Rows queries, ptrdiff_t n, ptrdiff_t width, float *room,
                               float *out) {
    const ptrdiff_t size = queries.width, n_keys = in_panels(n), n_values = in_panels(size);
    float *keys = room, *values = keys + n_keys * n_values;
    float *scores = values + n_keys * n_values, *mixed = scores + QUERIES * n_keys;
    const float to_bits = 1.44269504f / sqrtf((float)size);
    memset(keys + (n_keys - PANEL) * size, 0, PANEL * size * sizeof(float));
    for (ptrdiff_t j = 0; j < n; j++) {
        const float *key = queries.values + j * queries.spacing + width, *value = key + width;
#ifdef __GNUC__
        /* The next head's numbers follow, in rows too far apart for the CPU to foresee. */
        for (ptrdiff_t k = size; k < 2 * size; k += 16)
            for (int part = -1; part < 2; part++) __builtin_prefetch(key + part * width + k);
#endif
        float *column = keys + j / PANEL * PANEL * size + j % PANEL;
        for (ptrdiff_t k = 0; k < size; k++) column[k * PANEL] = key[k] * to_bits;
        ptrdiff_t k = 0;
        for (; k + PANEL <= size; k += PANEL) memcpy(values + k * n + j * PANEL, value + k, PANEL * sizeof(float));
        if (k < size) memcpy(values + k * n + j * PANEL, value + k, (size - k) * sizeof(float));
    }
    const Rows weights = {scores, n, n_keys};
    for (ptrdiff_t i = 0; i < n; i += QUERIES, queries.values += QUERIES * queries.spacing) {
        const ptrdiff_t n_rows = n - i < QUERIES ? n - i : QUERIES;
        multiply_panels(level, queries, n_rows, keys, n_keys, scores);
        for (ptrdiff_t r = 0; r < n_rows; r++) softmax(level, n, scores + r * n_keys);
        multiply_panels(level, weights, n_rows, values, n_values, mixed);
        for (ptrdiff_t r = 0; r < n_rows; r++)
            memcpy(out + (i + r) * width, mixed + r * n_values, size * sizeof(float));
    }
}
