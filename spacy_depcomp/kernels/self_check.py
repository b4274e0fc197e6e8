"""Small products that show whether a vector kernel computes what plain code does.

A kernel may meet a CPU or a compiler that it was never tested with, and its mistakes
would otherwise show only as worse parses.
"""

import numpy as np

from . import biaffine, int8
from .quantise import RUN, ZERO_POINT, quantise

# The kernels have separate code for each number of rows up to four, for one run of
# inputs and for more, and for an odd tile of columns.
ROW_COUNTS = (1, 2, 3, 4)
INPUT_WIDTHS = (RUN - 5, RUN + 19)
N_COLUMNS = 37


def is_correct(level: int) -> bool:
    rng = np.random.default_rng(0)
    return _float_product_agrees(level, rng) and all(
        _int8_product_agrees(level, rng, n_in) for n_in in INPUT_WIDTHS
    )


def _int8_product_agrees(level: int, rng: np.random.Generator, n_in: int) -> bool:
    # Integers that reach the limit lose nothing when the kernel rounds them.
    X = rng.integers(1 - ZERO_POINT, ZERO_POINT, (max(ROW_COUNTS), n_in)).astype("f")
    X[:, -1] = ZERO_POINT - 1
    W = rng.standard_normal((n_in, N_COLUMNS), dtype=np.float32)
    bias = rng.standard_normal(N_COLUMNS, dtype=np.float32)
    weights = quantise(W)
    scales = weights.scales[:N_COLUMNS]
    expected = X @ np.rint(W / scales) * scales + bias  # [row, column]
    errors = [
        int8.multiply(level, [weights], X[:n], bias) - expected[:n] for n in ROW_COUNTS
    ]
    # An integer sum that is wrong by 1 moves its column by a whole scale.
    return bool((np.abs(np.vstack(errors)) < scales / 2).all())


def _float_product_agrees(level: int, rng: np.random.Generator) -> bool:
    lengths, width = np.array([*ROW_COUNTS, N_COLUMNS], dtype=np.int32), 5
    positions = np.arange(lengths.sum(), dtype=np.int32)
    # Sums of small integers are exact, however they are rounded.
    keys = rng.integers(-9, 10, (len(positions), width)).astype("f")
    queries = rng.integers(-9, 10, (len(positions), width + biaffine.N_OFFSETS))
    arguments = keys, queries.astype("f"), positions, lengths
    portable = biaffine.forward(0, *arguments)
    return np.array_equal(biaffine.forward(level, *arguments), portable)
