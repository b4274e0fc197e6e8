"""Dropout with one mask for a whole sentence (Gal and Ghahramani 2016)."""

import math
from collections.abc import Callable

import numpy as np

from ...arrays import Floats, Ints


def dropout_mask(shape: tuple[int, ...], rate: float) -> Floats:
    """Return a dropout mask. It is drawn from bytes, which is quicker than floats."""
    draws = np.frombuffer(np.random.bytes(math.prod(shape)), dtype=np.uint8)
    dropped = min(round(256 * rate), 255)
    return (draws >= dropped).reshape(shape) * np.float32(256 / (256 - dropped))


def dropout(X: Floats, lengths: Ints, rate: float) -> tuple[Floats, Callable]:
    if not rate:
        return X, lambda dY: dY
    mask = np.repeat(dropout_mask((len(lengths), X.shape[1]), rate), lengths, axis=0)
    return X * mask, lambda dY: dY * mask
