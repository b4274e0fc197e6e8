/* One word's LSTM cell. Gates lie side by side: input, forget, output, candidate. */
#pragma once
#include "dispatch.h"

/* Where the approximant reaches 1. Given a plain constant, the compiler would turn the
 * clamping into blends, which are slower than min and max. */
static const volatile float TANH_LIMIT = 4.2f;

typedef struct {
    float above, below;
} Fraction;

/* A minimax rational function, within 6e-4 of tanh. Unlike libm's, it vectorises.
 * Returns tanh(x / k) / k, as a sigmoid needs, with k folded into the constants. */
INLINE Fraction scaled_tanh(float x, float limit, const float k) {
    x = x < k * limit ? x : k * limit;
    x = x > -k * limit ? x : -k * limit;
    const float s = x * x, kk = k * k;
    Fraction result = {x * (12.796734f * kk + s),
                       12.82419f * kk * kk + s * (5.209958f * kk + s * 0.074304f)};
    return result;
}

INLINE Fraction sigmoid_fraction(float x, float limit) {
    Fraction result = scaled_tanh(x, limit, 2);
    result.above += 0.5f * result.below;
    return result;
}

INLINE float quotient(Fraction fraction) { return fraction.above / fraction.below; }
#define quick_tanh(x, limit) quotient(scaled_tanh(x, limit, 1))
#define quick_sigmoid(x, limit) (0.5f + quotient(scaled_tanh(x, limit, 2)))

/* Advances the state. Division is the slow part, so the gates share denominators. */
INLINE void cell_step_loop(ptrdiff_t width, const float *__restrict input,
                           const float *__restrict recurrent, float *__restrict cell,
                           float *__restrict hidden) {
    const float limit = TANH_LIMIT;
#define GATE(number) (input[number * width + i] + recurrent[number * width + i])
    for (ptrdiff_t i = 0; i < width; i++) {
        Fraction in = sigmoid_fraction(GATE(0), limit), forget = sigmoid_fraction(GATE(1), limit);
        Fraction candidate = scaled_tanh(GATE(3), limit, 1);
        float below = in.below * candidate.below;
        cell[i] = (forget.above * cell[i] * below + in.above * candidate.above * forget.below) /
                  (below * forget.below);
    }
    for (ptrdiff_t i = 0; i < width; i++) {
        Fraction out = sigmoid_fraction(GATE(2), limit), squashed = scaled_tanh(cell[i], limit, 1);
        hidden[i] = out.above * squashed.above / (out.below * squashed.below);
    }
#undef GATE
}
VECTORISE(cell_step,
          (ptrdiff_t width, const float *input, const float *recurrent, float *cell, float *hidden),
          (width, input, recurrent, cell, hidden))

/* As `cell_step`, for training: `gates` are activated in place. */
INLINE void cell_forward_loop(ptrdiff_t width, const float *__restrict input,
                              float *__restrict gates, float *__restrict cell,
                              float *__restrict hidden) {
    const float limit = TANH_LIMIT;
    for (ptrdiff_t i = 0; i < 3 * width; i++)
        gates[i] = quick_sigmoid(gates[i] + input[i], limit);
    for (ptrdiff_t i = 3 * width; i < 4 * width; i++)
        gates[i] = quick_tanh(gates[i] + input[i], limit);
    for (ptrdiff_t i = 0; i < width; i++)
        cell[i] = gates[width + i] * cell[i] + gates[i] * gates[3 * width + i];
    for (ptrdiff_t i = 0; i < width; i++)
        hidden[i] = gates[2 * width + i] * quick_tanh(cell[i], limit);
}
VECTORISE(cell_forward,
          (ptrdiff_t width, const float *input, float *gates, float *cell, float *hidden),
          (width, input, gates, cell, hidden))

/* `d_hidden` and `d_cell` come from the next step; `d_cell` goes on to the previous. */
INLINE void cell_backward_loop(ptrdiff_t width, const float *__restrict gates,
                               const float *__restrict previous_cell,
                               const float *__restrict d_output,
                               const float *__restrict d_hidden, float *__restrict d_cell,
                               float *__restrict d_gates) {
    const float limit = TANH_LIMIT;
    for (ptrdiff_t i = 0; i < width; i++) {
        float in = gates[i], forget = gates[width + i];
        float out = gates[2 * width + i], candidate = gates[3 * width + i];
        float squashed = quick_tanh(forget * previous_cell[i] + in * candidate, limit);
        float d_h = d_output[i] + d_hidden[i];
        float d_c = d_cell[i] + d_h * out * (1 - squashed * squashed);
        d_gates[i] = d_c * candidate * in * (1 - in);
        d_gates[width + i] = d_c * previous_cell[i] * forget * (1 - forget);
        d_gates[2 * width + i] = d_h * squashed * out * (1 - out);
        d_gates[3 * width + i] = d_c * in * (1 - candidate * candidate);
        d_cell[i] = d_c * forget;
    }
}
VECTORISE(cell_backward,
          (ptrdiff_t width, const float *gates, const float *previous_cell,
           const float *d_output, const float *d_hidden, float *d_cell, float *d_gates),
          (width, gates, previous_cell, d_output, d_hidden, d_cell, d_gates))
