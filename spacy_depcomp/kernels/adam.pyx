"""The optimizer's update of one parameter."""

cdef extern from "adam.h" nogil:
    ctypedef struct Step:
        float rate, beta1, beta2, eps, shrink, average_rate
    void adam(
        int level, Py_ssize_t n, Step step, float* weights, float* gradient,
        float* mean, float* square, float* average,
    )


def update(
    int level,
    Step step,
    float[::1] weights,
    float[::1] gradient,
    float[::1] mean,
    float[::1] square,
    float[::1] average,
):
    """Change all five arrays in place."""
    cdef Py_ssize_t n = weights.shape[0]
    if not n == len(gradient) == len(mean) == len(square) == len(average):
        raise ValueError("A parameter and its optimizer's state differ in size.")
    if n:
        adam(
            level, n, step, &weights[0], &gradient[0], &mean[0], &square[0], &average[0]
        )
