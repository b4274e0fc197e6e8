"""Weights as int8, in the order that the kernels of int8.h read them."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints

# As in int8.h.
TILE_COLUMNS = 16
STRIDE = 16
RUN = 64
ZERO_POINT = 64
# A 16-bit lane of the AVX2 kernel sums half a run's products, with inputs up to 127.
LANE_LIMIT = (2**15 - 1) // 127
CACHE_LINE = 64


class Quantised(NamedTuple):
    values: Ints  # [tile of columns][four inputs][column][input], flat
    scales: Floats  # for each column, the padding included
    offsets: Ints
    n_in: int
    n_out: int


def quantise(W: Floats) -> Quantised:
    """Pack `W[input, output]`."""
    return _pack(*_round(W), *W.shape)


def quantise_factors(factors: list[Floats]) -> list[Quantised]:
    """The second of two is fitted anew, to undo what it can of the first's rounding."""
    if len(factors) == 1:
        return [quantise(factors[0])]
    first, second = factors
    values, scales = _round(first)
    rounded = (values * scales)[: first.shape[0], : first.shape[1]].astype(np.float64)
    repair = np.linalg.solve(rounded.T @ rounded, rounded.T @ first)
    refitted = (repair @ second).astype(np.float32)
    return [_pack(values, scales, *first.shape), quantise(refitted)]


def _pack(values: Floats, scales: Floats, n_in: int, n_out: int) -> Quantised:
    depth = n_in + -n_in % STRIDE
    tiles = values[:depth].reshape(depth // 4, 4, -1, TILE_COLUMNS)
    packed = _aligned_bytes(tiles.size)
    packed[:] = tiles.transpose(2, 0, 3, 1).ravel()
    offsets = (-ZERO_POINT * values.sum(axis=0)).astype(np.int32)
    return Quantised(packed, scales, offsets, n_in, n_out)


def _round(W: Floats) -> tuple[Floats, Floats]:
    """Padded integers, and each column's scale: as fine as no overflow allows."""
    padded = np.pad(W, [(0, -W.shape[0] % RUN), (0, -W.shape[1] % TILE_COLUMNS)])
    scales = np.maximum(
        np.abs(padded).max(axis=0) / 127, _lane_sums(padded) / LANE_LIMIT
    )
    scales = np.maximum(scales, 1e-30, dtype=np.float32)
    values = np.rint(padded / scales)
    # Rounding can carry a lane just over the limit.
    while (over := _lane_sums(values) > LANE_LIMIT).any():
        scales[over] *= 1.01
        values = np.rint(padded / scales)
    return values, scales


def _lane_sums(W: Floats) -> Floats:
    """For each column, the largest sum of one sign among weights that share a lane."""
    lanes = W.reshape(-1, RUN // 4, 2, 2, W.shape[1])
    sizes, sums = np.abs(lanes).sum(axis=(1, 3)), lanes.sum(axis=(1, 3))
    return (sizes + np.abs(sums)).max(axis=(0, 1)) / 2


def _aligned_bytes(size: int) -> Ints:
    memory = np.empty(size + CACHE_LINE, dtype=np.int8)
    return memory[-memory.ctypes.data % CACHE_LINE :][:size]
