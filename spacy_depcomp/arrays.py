"""Array types, and the arithmetic of sequences that are stored end to end."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


def starts_of(lengths: Ints) -> Ints:
    """Where each sequence begins."""
    return lengths.cumsum(dtype=lengths.dtype) - lengths


def lengths_of(is_start: Bools) -> Ints:
    """The lengths of the sequences that begin where `is_start` holds."""
    bounds = np.concatenate([is_start.nonzero()[0], [len(is_start)]], dtype=np.int32)
    return bounds[1:] - bounds[:-1]


def positions_in(lengths: Ints) -> Ints:
    """Each item's index within its own sequence."""
    starts = starts_of(lengths).repeat(lengths)
    return np.arange(len(starts), dtype=lengths.dtype) - starts


def start_flags(lengths: Ints) -> Bools:
    """The inverse of `lengths_of`."""
    is_start = np.zeros(lengths.sum(), dtype=np.bool_)
    is_start[starts_of(lengths)] = True
    return is_start


def end_to_end(texts: Sequence[str]) -> tuple[str, Ints]:
    """The texts as one, and where each ends in it."""
    return "".join(texts), np.fromiter(map(len, texts), np.intp, len(texts)).cumsum()


def rises(counts: Ints) -> Bools:
    """Where a running count has gone up since the item before, or from 0."""
    has_risen = counts > 0
    has_risen[1:] = counts[1:] > counts[:-1]
    return has_risen


def head_indices(heads: Ints, lengths: Ints) -> Ints:
    """Each word's head as an index among all the words; its own, if it has none."""
    first = starts_of(lengths).repeat(lengths)
    return np.where(heads > 0, first + heads - 1, np.arange(len(heads)))


def heads_within(indices: Ints, lengths: Ints) -> Ints:
    """The inverse of `head_indices`. A head outside the word's sequence becomes 0."""
    heads = indices - starts_of(lengths).repeat(lengths) + 1
    inside = (heads > 0) & (heads <= lengths.repeat(lengths))
    return np.where(inside & (indices != np.arange(len(heads))), heads, 0).astype("i")


def batches_of(lengths: Ints, size: int = 3200) -> Iterator[tuple[Ints, Ints]]:
    """The indices of some sequences, and of their items, about `size` at a time.

    Sequences of like length go together, so that a recurrent layer's steps are full.
    The default was measured: fewer cost more calls, and more overflow the CPU's cache.
    """
    order = lengths.argsort(kind="stable")
    ordered = lengths[order]
    items = starts_of(lengths)[order].repeat(ordered) + positions_in(ordered)
    ends = ordered.cumsum()
    first = start = 0
    while first < len(lengths):
        last = min(int(ends.searchsorted(start + size)), len(lengths) - 1)
        yield order[first : last + 1], items[start : ends[last]]
        first, start = last + 1, int(ends[last])
