"""The features of some texts' pieces, and where each text and window is in them."""

import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence, Sized
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from ...arrays import Floats, Ints
from .pieces import Pieces

# Larger features, of about 30,000 pieces, go to a temporary file.
MAX_BYTES_IN_MEMORY = 100_000_000
PADDED_BATCH_PIECES = 512
# A window is padded by its own length alone, so its batch cannot change its features.
PADDING_STEP = 4

T = TypeVar("T")


class Window(NamedTuple):
    ids: Ints  # (pieces,)
    read: slice  # its rows in the features
    kept: slice  # those of them that are not just context
    inner: slice  # the same, counted from the window's start


@dataclass(frozen=True)
class Encoding:
    pieces: dict[str, tuple[Pieces, int]]  # each text's, and the row of its first
    features: Floats  # (pieces + 1, width) in half precision; the last row is zeros

    def rows(self, text: str, spans: Ints) -> Ints:
        """Return the rows of the first and last pieces of some spans, shaped (n, 2)."""
        pieces, first = self.pieces[text]
        found = pieces.covering(*spans.T)
        return np.where(found < 0, -1, found + first)

    def features_of(self, text: str) -> Floats:
        """Return a view of one text's features, of shape (pieces, width)."""
        pieces, first = self.pieces[text]
        return self.features[first : first + len(pieces.ids)]

    def only(self, texts: list[str]) -> "Encoding":
        """Return an encoding of just these texts, which shares the features."""
        return Encoding({text: self.pieces[text] for text in texts}, self.features)

    def windows(self, size: int) -> Iterator[Window]:
        for pieces, first in self.pieces.values():
            for read, kept in pieces.windows(size):
                rows = _shifted(read, first), _shifted(kept, first)
                yield Window(pieces.ids[read], *rows, _shifted(kept, -read.start))


def zero_features(n_rows: int, width: int) -> Floats:
    if 2 * n_rows * width <= MAX_BYTES_IN_MEMORY:
        return np.zeros((n_rows, width), dtype=np.float16)
    with tempfile.TemporaryFile() as file:
        return np.memmap(file, dtype=np.float16, mode="w+", shape=(n_rows, width))


def padded_batches(windows: list[T], length: Callable[[T], int]) -> Iterator[list[T]]:
    """Yield batches of windows that have the same `padded_length`, for torch."""
    groups: dict[int, list[T]] = defaultdict(list)
    for window in windows:
        groups[length(window) + -length(window) % PADDING_STEP].append(window)
    for padded, group in groups.items():
        size = max(PADDED_BATCH_PIECES // padded, 1)
        yield from (group[i : i + size] for i in range(0, len(group), size))


def padded_length(windows: Sequence[Sized]) -> int:
    longest = max(map(len, windows))
    return longest + -longest % PADDING_STEP


def _shifted(rows: slice, by: int) -> slice:
    return slice(rows.start + by, rows.stop + by)
