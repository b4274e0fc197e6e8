"""Matrix products with int8 weights."""

from libc.math cimport INFINITY
from libc.stdint cimport uint8_t
from libc.stdlib cimport getenv

import numpy as np


def best_level():
    return supported_level()


def forced_kernel():
    """Every layer asks, and `os.environ` is slow enough to show in the latency."""
    cdef const char* name = getenv("DEPCOMP_KERNEL")
    return name.decode("utf-8", "replace") if name else ""


def multiply(int level, weights, const float[:, ::1] X, const float[::1] bias, relu):
    """`X @ weights + bias`, for weights that `quantise` has packed."""
    cdef Packed W = view(weights)
    if X.shape[1] != W.n_in or bias.shape[0] != W.n_out:
        raise ValueError(f"expected rows of width {W.n_in}, got {X.shape[1]}")
    product = np.empty((X.shape[0], W.n_out), dtype=np.float32)
    cdef float[:, ::1] out = product
    cdef uint8_t[::1] scratch = np.empty(TILE_ROWS * W.depth, dtype=np.uint8)
    cdef float floor = 0 if relu else -INFINITY
    if X.shape[0]:
        with nogil:
            multiply_int8(
                level, &W, &X[0, 0], X.shape[0], &bias[0], floor,
                &scratch[0], &out[0, 0],
            )
    return product
