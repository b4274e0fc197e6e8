from libc.stdint cimport int32_t


cdef extern from "vectors.h" nogil:
    void add_scaled(
        int level, Py_ssize_t n, float scale, const float* source, float* target
    )
    void add_named(
        int level, Py_ssize_t width, const float* table, const int32_t* indices,
        Py_ssize_t n, float* sum,
    )
    void rectify(
        int level, Py_ssize_t n_rows, Py_ssize_t width, Py_ssize_t stride,
        const float* source, float* target,
    )
