cdef extern from "vectors.h" nogil:
    void add_scaled(
        int level, Py_ssize_t n, float scale, const float* source, float* target
    )
    void dot_rows(
        int level, Py_ssize_t width, const float* vector, const float* rows,
        Py_ssize_t n_rows, Py_ssize_t stride, float* out,
    )
