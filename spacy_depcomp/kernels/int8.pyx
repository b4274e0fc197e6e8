"""Matrix products with int8 weights."""

from libc.math cimport INFINITY
from libc.stdint cimport int8_t, int32_t, uint8_t
from libc.stdlib cimport getenv
from libc.string cimport memcpy

from .vectors cimport copy_at_least, require_rows

import numpy as np


cdef extern from "cpu.h":
    const char* KERNEL_NAMES
    int supported_level()

cdef extern from "rounding.h" nogil:
    enum:
        RUN, TILE_COLUMNS
    void round_column(
        int level, Py_ssize_t depth, const float* column, float* rounded,
        int8_t* values, float* scale,
    )

cdef size_t CACHE_LINE = 64


def compiled_kernels():
    """Return the names of this build's kernels, by level."""
    return tuple(KERNEL_NAMES.decode("ascii").split())


def best_level():
    return supported_level()


def forced_kernel():
    """Return DEPCOMP_KERNEL. Every layer asks, and `os.environ` would be too slow."""
    cdef const char* name = getenv("DEPCOMP_KERNEL")
    return name.decode("utf-8", "replace") if name else ""


def round_columns(int level, const float[:, ::1] columns):
    """Round weights of shape (outputs, inputs) as finely as the kernels' sums allow.

    Return the integers, padded to whole tiles and runs, and each output's scale.
    """
    cdef Py_ssize_t n_out = columns.shape[0], n_in = columns.shape[1], c
    cdef Py_ssize_t depth = (n_in + RUN - 1) // RUN * RUN
    cdef Py_ssize_t width = (n_out + TILE_COLUMNS - 1) // TILE_COLUMNS * TILE_COLUMNS
    result = np.zeros((width, depth), np.int8), np.full(width, 1e-30, np.float32)
    cdef int8_t[:, ::1] values = result[0]
    cdef float[::1] scales = result[1]
    cdef float[:, ::1] room = np.zeros((2, depth), np.float32)
    with nogil:
        for c in range(n_out):
            memcpy(&room[0, 0], &columns[c, 0], n_in * sizeof(float))
            round_column(
                level, depth, &room[0, 0], &room[1, 0], &values[c, 0], &scales[c]
            )
    return result


def multiply(
    int level, factors, const float[:, :] X, bias, joined=None, bint relu=False
):
    """Return `X` times one or two factors that `quantise` has packed, plus any bias.

    With `joined`, each of its rows names some rows of `X` to take side by side.
    """
    require_rows(X)
    cdef const Py_ssize_t[:, ::1] parts = joined
    cdef Py_ssize_t n = X.shape[0], n_parts = 1, width = X.shape[1], first = 0, part
    if joined is not None:
        n, n_parts = joined.shape
        if joined.size and not 0 <= joined.min() <= joined.max() < X.shape[0]:
            raise IndexError(f"a row is not among the {X.shape[0]} given")
    cdef Multiplier multiplier = Multiplier(level, factors, bias, n_parts * width)
    result = np.empty((n, multiplier.n_out), dtype=np.float32)
    cdef float[:, ::1] out = result
    cdef Py_ssize_t size = width * sizeof(float)
    cdef char* room = <char*>multiplier.allocate(TILE_ROWS * n_parts * size)
    cdef const float* rows[TILE_ROWS]
    cdef float floor = 0 if relu else -INFINITY
    cdef int r, n_rows
    with nogil:
        while first < n:
            n_rows = <int>min(n - first, TILE_ROWS)
            for r in range(n_rows):
                if n_parts == 1:
                    part = first + r if joined is None else parts[first + r, 0]
                    rows[r] = &X[part, 0]
                    continue
                rows[r] = <float*>(room + r * n_parts * size)
                for part in range(n_parts):
                    memcpy(
                        room + (r * n_parts + part) * size,
                        &X[parts[first + r, part], 0],
                        size,
                    )
            multiplier.run(rows, n_rows, 0, out.shape[1])
            for r in range(n_rows):
                copy_at_least(
                    level, out.shape[1], floor,
                    multiplier.results[r], &out[first + r, 0],
                )
            first += n_rows
    return result


cdef class Multiplier:
    """Multiplies a tile of rows at a time. It belongs to one call, as its room does."""

    def __init__(self, int level, factors, bias, Py_ssize_t n_in):
        cdef int r
        last = factors[len(factors) - 1]
        self.level, self.memory = level, [factors]
        self.is_factored, self.n_out = len(factors) > 1, last.n_out
        if n_in != factors[0].n_in:
            raise ValueError(f"expected rows of width {factors[0].n_in}, got {n_in}")
        if bias is not None and len(bias) != self.n_out:
            raise ValueError(f"expected a bias of {self.n_out}, got {len(bias)}")
        if self.is_factored:
            self.first = self.view(factors[0], None)
        self.last = self.view(last, bias)
        for r in range(TILE_ROWS):
            self.results[r] = self.last.out + r * self.last.spacing

    cdef void* allocate(self, Py_ssize_t size) except NULL:
        """Return zeros that start a cache line, so that no vector straddles two."""
        room = bytearray(size + CACHE_LINE)
        self.memory.append(room)
        cdef char* start = room
        return start + (-<size_t>start) % CACHE_LINE

    cdef Product8 view(self, weights, const float[::1] bias) except *:
        cdef const int8_t[::1] values = weights.values
        cdef const float[::1] scales = weights.scales
        cdef const int32_t[::1] offsets = weights.offsets
        cdef Py_ssize_t width = offsets.shape[0], depth = values.shape[0] // width
        # Rows that are a power of two apart would compete for the same cache sets.
        cdef Py_ssize_t spacing = width + CACHE_LINE // sizeof(float)
        cdef float* room = <float*>self.allocate(
            (width + TILE_ROWS * spacing) * sizeof(float) + TILE_ROWS * depth
        )
        if bias is not None:
            memcpy(room, &bias[0], bias.shape[0] * sizeof(float))
        return Product8(
            weights=&values[0], scales=&scales[0], bias=room, offsets=&offsets[0],
            n_in=weights.n_in, depth=depth,
            bytes=<uint8_t*>(room + width + TILE_ROWS * spacing),
            out=room + width, spacing=spacing,
        )

    cdef void run(
        self, const float** rows, int n_rows, Py_ssize_t first, Py_ssize_t end
    ) noexcept nogil:
        """Leave the columns `first` to `end` of each row's product in `results`."""
        cdef const float* halfway[TILE_ROWS]
        cdef int r
        if self.is_factored:
            multiply_tile(self.level, &self.first, rows, n_rows, 0, self.last.n_in)
            for r in range(n_rows):
                halfway[r] = self.first.out + r * self.first.spacing
            rows = halfway
        multiply_tile(self.level, &self.last, rows, n_rows, first, end)
