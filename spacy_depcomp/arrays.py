"""Array types, and the arithmetic of sequences that are stored end to end."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


def starts_of(lengths: Ints) -> Ints:
    """Where each sequence begins."""
    return np.cumsum(lengths, dtype=lengths.dtype) - lengths


def lengths_of(is_start: Bools) -> Ints:
    """The lengths of the sequences that begin where `is_start` holds."""
    bounds = np.append(np.flatnonzero(is_start), len(is_start))
    return (bounds[1:] - bounds[:-1]).astype(np.int32)


def positions_in(lengths: Ints) -> Ints:
    """Each item's index within its own sequence."""
    starts = np.repeat(starts_of(lengths), lengths)
    return np.arange(len(starts), dtype=lengths.dtype) - starts
