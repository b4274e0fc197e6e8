"""Work on a table's rows that numpy does slowly. A negative index names no row."""

from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memcpy

from .vectors cimport add_named, add_scaled, copy_at_least, keep_larger

import numpy as np


def add_rows(int level, float[:, ::1] sums, const float[:, ::1] table, indices):
    """To each row of `sums`, add the table's rows that its row of `indices` names."""
    cdef const int32_t[:, ::1] rows = _checked(indices, sums.shape[0], table.shape[0])
    cdef Py_ssize_t i, width = table.shape[1]
    if sums.shape[1] != width:
        raise ValueError(f"expected sums of width {width}, got {sums.shape[1]}")
    with nogil:
        for i in range(rows.shape[0]):
            add_named(
                level, width, &table[0, 0], &rows[i, 0], rows.shape[1], &sums[i, 0]
            )


def spread_rows(int level, const float[:, ::1] d_sums, indices, Py_ssize_t n_rows):
    """Return the gradient of a table of `n_rows`, given that of `add_rows`' sums."""
    cdef const int32_t[:, ::1] rows = _checked(indices, d_sums.shape[0], n_rows)
    cdef Py_ssize_t i, j, width = d_sums.shape[1]
    result = np.zeros((n_rows, width), dtype=np.float32)
    cdef float[:, ::1] d_table = result
    with nogil:
        for i in range(rows.shape[0]):
            for j in range(rows.shape[1]):
                if rows[i, j] >= 0:
                    add_scaled(level, width, 1, &d_sums[i, 0], &d_table[rows[i, j], 0])
    return result


def rectify(int level, float[:, ::1] X):
    """Apply the ReLU in place. `np.maximum` is several times slower."""
    with nogil:
        copy_at_least(level, X.shape[0] * X.shape[1], 0, &X[0, 0], &X[0, 0])


def largest_in_runs(int level, const float[:, ::1] X, const int32_t[::1] lengths):
    """Return the maximum over each run of so many rows, of shape (runs, width)."""
    if np.min(lengths, initial=0) < 0 or np.sum(lengths) != X.shape[0]:
        raise ValueError("the runs' lengths do not add up to the rows")
    result = np.full((lengths.shape[0], X.shape[1]), -np.inf, dtype=np.float32)
    cdef float[:, ::1] out = result
    cdef Py_ssize_t run, row = 0, _
    with nogil:
        for run in range(lengths.shape[0]):
            for _ in range(lengths[run]):
                keep_larger(level, X.shape[1], &X[row, 0], &out[run, 0])
                row += 1
    return result


def decoded_rows(const uint8_t[:, :, ::1] codes, const float[:, :, ::1] values):
    """Return rows with the two `values[part, code]` for each `codes[row, part, i]`."""
    cdef Py_ssize_t n_parts = codes.shape[1], size = codes.shape[2], row, part, i
    if (values.shape[0], values.shape[1], values.shape[2]) != (n_parts, 256, 2):
        raise ValueError("expected two numbers for every byte of every part")
    result = np.empty((codes.shape[0], n_parts * size * 2), dtype=np.float32)
    cdef float[:, ::1] out = result
    with nogil:
        for row in range(codes.shape[0]):
            for part in range(n_parts):
                for i in range(size):
                    memcpy(
                        &out[row, 2 * (part * size + i)],
                        &values[part, codes[row, part, i], 0],
                        2 * sizeof(float),
                    )
    return result


cdef _checked(indices, Py_ssize_t n_sums, Py_ssize_t n_rows):
    if len(indices) != n_sums:
        raise ValueError("expected one row of indices for each sum")
    if indices.size and indices.max() >= n_rows:
        raise IndexError(f"row {indices.max()} of a table of {n_rows}")
    if indices.ndim == 1:
        indices = indices[:, None]
    return np.ascontiguousarray(indices, dtype=np.int32)
