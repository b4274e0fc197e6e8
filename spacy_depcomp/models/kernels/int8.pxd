from libc.stdint cimport int8_t, int32_t, uint8_t


cdef extern from "int8.h" nogil:
    enum:
        PORTABLE, TILE_ROWS
    ctypedef struct Packed:
        const int8_t* weights
        const float* scales
        const int32_t* zero_sums
        Py_ssize_t n_in, n_out, depth
    int supported_level()
    void multiply_int8(
        int level, const Packed* W, const float* rows, Py_ssize_t n_rows,
        const float* bias, float floor, uint8_t* scratch, float* out,
    )


cdef inline Packed view(weights) except *:
    """Pointers into a `Quantised`, which the caller keeps alive."""
    cdef const int8_t[::1] values = weights.values
    cdef const float[::1] scales = weights.scales
    cdef const int32_t[::1] zero_sums = weights.zero_sums
    return Packed(
        &values[0], &scales[0], &zero_sums[0],
        weights.n_in, scales.shape[0], weights.depth,
    )
