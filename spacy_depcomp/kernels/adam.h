/* A step of AdamW, and of the weights' moving average, in one pass over memory. */
#pragma once
#include <math.h>
#include "dispatch.h"

typedef struct {
    float rate, beta1, beta2, eps, shrink, average_rate;
} Step;

INLINE void adam_loop(ptrdiff_t n, Step step, float *__restrict weights,
                      float *__restrict gradient, float *__restrict mean,
                      float *__restrict square, float *__restrict average) {
    for (ptrdiff_t i = 0; i < n; i++) {
        /* The tiny terms keep the moments of rare words from becoming subnormal. */
        mean[i] = step.beta1 * mean[i] + (1 - step.beta1) * gradient[i] + 1e-30f;
        square[i] = step.beta2 * square[i] +
                    (1 - step.beta2) * gradient[i] * gradient[i] + 1e-30f;
        weights[i] = step.shrink * weights[i] -
                     step.rate * mean[i] / (sqrtf(square[i]) + step.eps);
        average[i] += step.average_rate * (weights[i] - average[i]);
        gradient[i] = 0;
    }
}
VECTORISE(adam,
          (ptrdiff_t n, Step step, float *weights, float *gradient, float *mean,
           float *square, float *average),
          (n, step, weights, gradient, mean, square, average))
