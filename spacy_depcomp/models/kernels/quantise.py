"""Weights as int8, in the order that the kernels of int8.h read them."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints

# As in int8.h.
TILE_COLUMNS = 32
RUN = 32
ZERO_POINT = 64
# A 16-bit lane of the AVX2 kernel sums 16 products, with inputs up to 127.
LANE_LIMIT = (2**15 - 1) // 127
CACHE_LINE = 64


class Quantised(NamedTuple):
    values: Ints  # [tile of columns][four inputs][column][input], flat
    scales: Floats  # for each column
    zero_sums: Ints
    n_in: int
    depth: int


def quantise(W: Floats) -> Quantised:
    """Pack `W[input, output]`, each column as finely as no overflow allows."""
    n_in, n_out = W.shape
    padded = np.pad(W, [(0, -n_in % RUN), (0, -n_out % TILE_COLUMNS)])
    depth, width = padded.shape
    scales = np.maximum(
        np.abs(padded).max(axis=0) / 127, _lane_sums(padded) / LANE_LIMIT
    )
    scales = np.maximum(scales, 1e-30, dtype=np.float32)
    values = np.rint(padded / scales)
    # Rounding can carry a lane just over the limit.
    while (over := _lane_sums(values) > LANE_LIMIT).any():
        scales[over] *= 1.01
        values = np.rint(padded / scales)
    tiles = values.reshape(depth // 4, 4, width // TILE_COLUMNS, TILE_COLUMNS)
    packed = _aligned_bytes(values.size)
    packed[:] = tiles.transpose(2, 0, 3, 1).ravel()
    zero_sums = (ZERO_POINT * values.sum(axis=0)).astype(np.int32)
    return Quantised(packed, scales[:n_out], zero_sums, n_in, depth)


def _lane_sums(W: Floats) -> Floats:
    """For each column, the largest sum of one sign among weights that share a lane."""
    lanes = W.reshape(-1, RUN // 4, 2, 2, W.shape[1])
    sizes, sums = np.abs(lanes).sum(axis=(1, 3)), lanes.sum(axis=(1, 3))
    return (sizes + np.abs(sums)).max(axis=(0, 1)) / 2


def _aligned_bytes(size: int) -> Ints:
    memory = np.empty(size + CACHE_LINE, dtype=np.int8)
    return memory[-memory.ctypes.data % CACHE_LINE :][:size]
