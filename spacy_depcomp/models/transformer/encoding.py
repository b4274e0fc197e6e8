"""The features of some texts' pieces, and where each text and window is in them."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from .pieces import Pieces

# Larger features, of about 30,000 pieces, go to a temporary file.
MAX_BYTES_IN_MEMORY = 100_000_000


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
        """For spans of one text, their first and last pieces' rows. Both are (n, 2)."""
        pieces, first = self.pieces[text]
        found = pieces.covering(*spans.T)
        return np.where(found < 0, -1, found + first)

    def only(self, texts: list[str]) -> "Encoding":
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


def _shifted(rows: slice, by: int) -> slice:
    return slice(rows.start + by, rows.stop + by)
