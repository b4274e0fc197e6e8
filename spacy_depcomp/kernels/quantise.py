"""Weights as int8, in the order that the kernels of int8.h read them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Ints
from .int8 import best_level, round_columns

# As in int8.h.
TILE_COLUMNS = 16
STRIDE = 16
RUN = 64
ZERO_POINT = 64
CACHE_LINE = 64


class Quantised(NamedTuple):
    values: Ints  # [tile of columns][four inputs][column][input], flat
    scales: Floats  # for each column, the padding included
    offsets: Ints
    n_in: int
    n_out: int


def quantise(W: Floats) -> Quantised:
    """Round and pack `W[input, output]`. It is quickest if `W.T` is contiguous."""
    return _pack(*_round(W), *W.shape)


def quantise_factors(factors: list[Floats]) -> list[Quantised]:
    """Quantise one matrix, or two of which the second undoes the first's rounding."""
    if len(factors) == 1:
        return [quantise(factors[0])]
    first, second = factors
    values, scales = _round(first)
    rounded = (values.T * scales)[: first.shape[0], : first.shape[1]].astype(np.float64)
    repair = np.linalg.solve(rounded.T @ rounded, rounded.T @ first)
    refitted = (repair @ second).astype(np.float32)
    return [_pack(values, scales, *first.shape), quantise(refitted)]


def aligned(size: int, dtype: type) -> NDArray[Any]:
    """Return an empty array that starts a cache line, so no vector straddles two."""
    n_bytes = size * np.dtype(dtype).itemsize
    memory = np.empty(n_bytes + CACHE_LINE, dtype=np.uint8)
    return memory[-memory.ctypes.data % CACHE_LINE :][:n_bytes].view(dtype)


def _round(W: Floats) -> tuple[Ints, Floats]:
    """Return padded integers of shape (outputs, inputs), and each output's scale."""
    return round_columns(best_level(), np.ascontiguousarray(W.T, dtype=np.float32))


def _pack(values: Ints, scales: Floats, n_in: int, n_out: int) -> Quantised:
    depth = n_in + -n_in % STRIDE
    fours = values.view(np.int32)[:, : depth // 4].reshape(-1, TILE_COLUMNS, depth // 4)
    packed = aligned(fours.size, np.int32)
    packed.reshape(-1, depth // 4, TILE_COLUMNS)[:] = fours.transpose(0, 2, 1)
    offsets = -ZERO_POINT * values.sum(axis=1, dtype=np.int32)
    return Quantised(packed.view(np.int8), scales, offsets, n_in, n_out)
