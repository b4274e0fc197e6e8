"""The steps of a transformer's layer, for windows whose pieces lie end to end.

A row's result never depends on the rows of other windows.
"""

from libc.stdint cimport int8_t, int32_t, uint8_t, uint16_t

from .int8 cimport TILE_ROWS, Product8, multiply_rounded, round_tile
from .panels cimport Rows
from .vectors cimport require_rows

import numpy as np

from .quantise import aligned


cdef extern from "transformer.h" nogil:
    void add_and_normalise(
        int level, Py_ssize_t n, float* x, const float* residual,
        const float* gain, const float* bias, float epsilon,
    )
    void apply_gelu(int level, Py_ssize_t n, float* x)
    void smooth(
        int level, Py_ssize_t n, const float* x, bint takes_gelu,
        const float* factor, const float* shift, float* out,
    )
    void standardise(
        int level, Py_ssize_t n, const uint16_t* x,
        const float* mean, const float* scale, float* out,
    )
    Py_ssize_t attention_room(Py_ssize_t n, Py_ssize_t size)
    void attend_head(
        int level, Rows queries, Py_ssize_t n, Py_ssize_t width, float* room, float* out
    )

# The columns of weights that all rows pass by in turn, and that stay in the cache.
cdef Py_ssize_t BLOCK_COLUMNS = 32


def multiply_smoothed(
    int level, const float[:, :] X, const float[::1] factor, const float[::1] shift,
    weights, const float[::1] bias, bint takes_gelu,
):
    """Return `(X * factor + shift) @ weights + bias`, with GELU first if it is asked.

    `weights` come from `quantise`, and `bias` is padded as their scales are.
    """
    require_rows(X)
    cdef const int8_t[::1] values = weights.values
    cdef const float[::1] scales = weights.scales
    cdef const int32_t[::1] offsets = weights.offsets
    cdef Py_ssize_t n = X.shape[0], n_in = weights.n_in, width = offsets.shape[0]
    if not X.shape[1] == factor.shape[0] == shift.shape[0] == n_in:
        raise ValueError(f"expected rows, factors and shifts of width {n_in}")
    if bias.shape[0] != width:
        raise ValueError(f"expected a bias of {width}, got {bias.shape[0]}")
    cdef Py_ssize_t depth = values.shape[0] // width, i, c
    cdef Py_ssize_t padded = n + TILE_ROWS  # A kernel may write a whole tile.
    result = aligned(padded * width, np.float32)
    cdef float[::1] out = result, steps = np.empty(padded, np.float32)
    cdef float[::1] room = aligned(TILE_ROWS * n_in, np.float32)
    cdef uint8_t[::1] rounded = aligned(padded * depth, np.uint8)
    cdef Product8 product = Product8(
        weights=&values[0], scales=&scales[0], bias=&bias[0], offsets=&offsets[0],
        n_in=n_in, depth=depth, bytes=NULL, out=NULL, spacing=width,
    )
    cdef const float* rows[TILE_ROWS]
    cdef int r, n_rows
    with nogil:
        for i from 0 <= i < n by TILE_ROWS:
            n_rows = <int>min(n - i, TILE_ROWS)
            for r in range(n_rows):
                rows[r] = &room[r * n_in]
                smooth(
                    level, n_in, &X[i + r, 0], takes_gelu,
                    &factor[0], &shift[0], &room[r * n_in],
                )
            product.bytes = &rounded[i * depth]
            round_tile(level, &product, rows, n_rows, &steps[i])
        for c from 0 <= c < width by BLOCK_COLUMNS:
            for i from 0 <= i < n by TILE_ROWS:
                product.bytes, product.out = &rounded[i * depth], &out[i * width]
                multiply_rounded(
                    level, &product, &steps[i], <int>min(n - i, TILE_ROWS),
                    c, min(c + BLOCK_COLUMNS, width),
                )
    return result.reshape(padded, width)[:n, :weights.n_out]


def attend(int level, const float[:, :] QKV, lengths, Py_ssize_t n_heads):
    """Return self-attention's output within windows of these lengths.

    `QKV` is (pieces, 3 * width): queries, keys and values, each shaped as the result.
    """
    require_rows(QKV)
    cdef const int32_t[::1] sizes = lengths
    cdef Py_ssize_t width = QKV.shape[1] // 3, first = 0, i, head
    if n_heads < 1 or QKV.shape[1] % (3 * n_heads):
        raise ValueError(f"rows of width {QKV.shape[1]} do not hold {n_heads} heads")
    if lengths.sum() != QKV.shape[0] or lengths.min(initial=1) < 1:
        raise ValueError("expected positive lengths that add up to the rows")
    cdef Rows queries = Rows(NULL, width // n_heads, QKV.strides[0] // sizeof(float))
    cdef float[::1] room = aligned(
        attention_room(lengths.max(initial=1), queries.width), np.float32
    )
    room[:] = 0
    result = aligned(QKV.shape[0] * width, np.float32).reshape(-1, width)
    cdef float[:, ::1] out = result
    with nogil:
        for i in range(sizes.shape[0]):
            for head in range(n_heads):
                queries.values = &QKV[first, head * queries.width]
                attend_head(
                    level, queries, sizes[i], width, &room[0],
                    &out[first, head * queries.width],
                )
            first += sizes[i]
    return result


def add_and_norm(
    int level, float[:, :] X, const float[:, :] residual,
    const float[::1] gain, const float[::1] bias, float epsilon,
):
    """Replace each row of `X` by the layer norm of its sum with that of `residual`."""
    require_rows(X)
    require_rows(residual)
    cdef Py_ssize_t i, width = X.shape[1]
    if not width == residual.shape[1] == gain.shape[0] == bias.shape[0]:
        raise ValueError(f"expected a residual, a gain and a bias of width {width}")
    if residual.shape[0] != X.shape[0]:
        raise ValueError("expected a residual for each row")
    with nogil:
        for i in range(X.shape[0]):
            add_and_normalise(
                level, width, &X[i, 0], &residual[i, 0], &gain[0], &bias[0], epsilon
            )


def gelu(int level, float[:, ::1] X):
    """Replace each number of `X` by its GELU."""
    with nogil:
        apply_gelu(level, X.shape[0] * X.shape[1], &X[0, 0])


def standardised_rows(
    int level, features, rows, const float[::1] mean, const float[::1] scale
):
    """Return `(features[rows] - mean) * scale` in floats, and zeros for a row of -1.

    `features` is (pieces, width) in half precision, and `rows` is flat.
    """
    cdef const uint16_t[:, ::1] halves = features.view(np.uint16)
    cdef const Py_ssize_t[::1] chosen = np.ascontiguousarray(rows, dtype=np.intp)
    cdef Py_ssize_t i, width = features.shape[1]
    if features.dtype != np.float16 or not width == mean.shape[0] == scale.shape[0]:
        raise ValueError("expected half precision, and a mean and scale of its width")
    if rows.max(initial=-1) >= len(features):
        raise IndexError(f"row {rows.max()} of {len(features)}")
    result = np.zeros((len(rows), width), dtype=np.float32)
    cdef float[:, ::1] out = result
    with nogil:
        for i in range(chosen.shape[0]):
            if chosen[i] >= 0:
                standardise(
                    level, width, &halves[chosen[i], 0], &mean[0], &scale[0], &out[i, 0]
                )
    return result
