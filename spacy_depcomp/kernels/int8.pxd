"""Declarations of the int8 matrix products in int8.h."""

from libc.stdint cimport int8_t, int32_t, uint8_t


cdef extern from "int8.h" nogil:
    enum:
        PORTABLE, TILE_ROWS
    ctypedef struct Product8:
        const int8_t* weights
        const float* scales
        const float* bias
        const int32_t* offsets
        Py_ssize_t n_in, depth
        uint8_t* bytes
        float* out
        Py_ssize_t spacing
    void round_tile(
        int level, const Product8* product, const float** rows, int n_rows, float* steps
    )
    void multiply_rounded(
        int level, const Product8* product, const float* steps, int n_rows,
        Py_ssize_t first, Py_ssize_t end,
    )
    void multiply_tile(
        int level, const Product8* product, const float** rows, int n_rows,
        Py_ssize_t first, Py_ssize_t end,
    )


cdef class Multiplier:
    cdef Product8 first, last
    cdef int level
    cdef bint is_factored
    cdef Py_ssize_t n_out
    cdef float* results[TILE_ROWS]
    cdef list memory

    cdef void* allocate(self, Py_ssize_t size) except NULL
    cdef Product8 view(self, weights, const float[::1] bias) except *
    cdef void run(
        self, const float** rows, int n_rows, Py_ssize_t first, Py_ssize_t end
    ) noexcept nogil
