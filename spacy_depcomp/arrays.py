"""Array types, and the arithmetic of sequences that are stored end to end."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


def starts_of(lengths: Ints) -> Ints:
    """Return the index at which each sequence begins."""
    return lengths.cumsum(dtype=lengths.dtype) - lengths


def lengths_of(is_start: Bools) -> Ints:
    """Return the lengths of the sequences that begin where `is_start` holds."""
    bounds = np.concatenate([is_start.nonzero()[0], [len(is_start)]], dtype=np.int32)
    return bounds[1:] - bounds[:-1]


def positions_in(lengths: Ints) -> Ints:
    """Return each item's index within its own sequence."""
    starts = starts_of(lengths).repeat(lengths)
    return np.arange(len(starts), dtype=lengths.dtype) - starts


def start_flags(lengths: Ints) -> Bools:
    """Return whether each item begins a sequence. This inverts `lengths_of`."""
    is_start = np.zeros(lengths.sum(), dtype=np.bool_)
    is_start[starts_of(lengths)] = True
    return is_start


def end_to_end(texts: Sequence[str]) -> tuple[str, Ints]:
    """Return the texts joined into one, and the offset at which each ends."""
    return "".join(texts), np.fromiter(map(len, texts), np.intp, len(texts)).cumsum()


def rises(counts: Ints) -> Bools:
    """Return whether each count is above the one before, or for the first, above 0."""
    has_risen = counts > 0
    has_risen[1:] = counts[1:] > counts[:-1]
    return has_risen


def head_indices(heads: Ints, lengths: Ints) -> Ints:
    """Return each word's head as an index among all the words.

    `heads` count from 1 within each sequence. A word with no head gets its own index.
    """
    first = starts_of(lengths).repeat(lengths)
    return np.where(heads > 0, first + heads - 1, np.arange(len(heads)))


def heads_within(indices: Ints, lengths: Ints) -> Ints:
    """Return heads that count from 1 within each sequence: invert `head_indices`.

    A head outside the word's sequence becomes 0.
    """
    heads = indices - starts_of(lengths).repeat(lengths) + 1
    inside = (heads > 0) & (heads <= lengths.repeat(lengths))
    return np.where(inside & (indices != np.arange(len(heads))), heads, 0).astype("i")


def batches_of(lengths: Ints, size: int = 6400) -> Iterator[tuple[Ints, Ints]]:
    """Yield batches of about `size` items, as indices of sequences and of items.

    Sequences of like length go together, so that a recurrent layer's steps are full.
    The default was measured: fewer cost more calls and more passing of the GIL, and
    more overflow the CPU's cache.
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
