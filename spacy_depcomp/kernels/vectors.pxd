"""Declarations of the loops over float vectors in vectors.h."""

from libc.stdint cimport int32_t


cdef extern from "vectors.h" nogil:
    void add_scaled(
        int level, Py_ssize_t n, float scale, const float* source, float* target
    )
    void add_named(
        int level, Py_ssize_t width, const float* table, const int32_t* indices,
        Py_ssize_t n, float* sum,
    )
    void copy_at_least(
        int level, Py_ssize_t n, float floor, const float* source, float* target
    )
    void keep_larger(int level, Py_ssize_t n, const float* source, float* target)


cdef inline int require_rows(const float[:, :] X) except -1:
    """The rows may lie apart, as those of a slice of columns do."""
    if X.shape[0] and X.shape[1] > 1 and X.strides[1] != sizeof(float):
        raise ValueError("expected each row's numbers to be adjacent")
    return 0
