"""Sums of a table's rows, and their gradient. A negative index names no row."""

from libc.stdint cimport int32_t

from .vectors cimport add_scaled

import numpy as np


def sum_rows(int level, const float[:, ::1] table, indices):
    """For each row of `indices`, the sum of the table's rows that it names."""
    cdef const int32_t[:, ::1] rows = _checked(indices, table.shape[0])
    cdef Py_ssize_t i, j, width = table.shape[1]
    result = np.zeros((rows.shape[0], width), dtype=np.float32)
    cdef float[:, ::1] sums = result
    with nogil:
        for i in range(rows.shape[0]):
            for j in range(rows.shape[1]):
                if rows[i, j] >= 0:
                    add_scaled(level, width, 1, &table[rows[i, j], 0], &sums[i, 0])
    return result


def spread_rows(int level, const float[:, ::1] d_sums, indices, Py_ssize_t n_rows):
    """The gradient of a table of `n_rows`, given that of `sum_rows`."""
    cdef const int32_t[:, ::1] rows = _checked(indices, n_rows)
    cdef Py_ssize_t i, j, width = d_sums.shape[1]
    if rows.shape[0] != d_sums.shape[0]:
        raise ValueError("expected one row of indices for each sum")
    result = np.zeros((n_rows, width), dtype=np.float32)
    cdef float[:, ::1] d_table = result
    with nogil:
        for i in range(rows.shape[0]):
            for j in range(rows.shape[1]):
                if rows[i, j] >= 0:
                    add_scaled(level, width, 1, &d_sums[i, 0], &d_table[rows[i, j], 0])
    return result


cdef _checked(indices, Py_ssize_t n_rows):
    if indices.size and indices.max() >= n_rows:
        raise IndexError(f"row {indices.max()} of a table of {n_rows}")
    if indices.ndim == 1:
        indices = indices[:, None]
    return np.ascontiguousarray(indices, dtype=np.int32)
