"""Cuts text into an encoder's word pieces, and finds the pieces of a word."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Ints

# Multilingual BERT lacks these marks, and the treebanks seldom show them.
PLAIN_MARKS = str.maketrans("“”„‘’—–…", '"""\'\'--.')
# An emoji stands apart, or WordPiece would give up on the word that it touches.
PICTURES = "\u2190-\u2bff\U0001f000-\U0001faff"
UNREADABLE = r"\s\ufe0f\u200b-\u200d\ud800-\udfff"
# The limit keeps WordPiece, which is quadratic, from meeting a very long word.
CHUNK = re.compile(f"[{PICTURES}]|[^{PICTURES}{UNREADABLE}]{{1,1000}}")
# The pieces at each end of a window, which are there only as context.
MARGIN = 24
# Long windows cost Chinese some accuracy, and its stops are safe places to cut.
FULL_STOP = re.compile("。[”’」』）]*")
SHORTEST_PASSAGE = 48  # in pieces


@dataclass(frozen=True)
class Pieces:
    ids: Ints  # (pieces,)
    starts: Ints  # (pieces,) character offsets in the text
    ends: Ints
    stops: Ints  # how many pieces come before the end of each Chinese sentence

    @classmethod
    def of(cls, text: str, tokenizer: Any) -> "Pieces":
        """Cut a text into pieces. Any whitespace reads as one space."""
        chunks = list(CHUNK.finditer(text.translate(PLAIN_MARKS)))
        plain = "".join(f" {chunk[0]}" for chunk in chunks)
        shifts = np.array([chunk.start() - 1 for chunk in chunks], dtype=np.intp)
        sizes = np.array([len(chunk[0]) + 1 for chunk in chunks], dtype=np.intp)
        origins = np.arange(len(plain)) + (shifts - sizes.cumsum() + sizes).repeat(
            sizes
        )
        found = tokenizer.encode(plain, add_special_tokens=False)
        starts, ends = np.array(found.offsets, dtype=np.intp).reshape(-1, 2).T
        # A piece may include the space before its word, or be nothing else.
        origins[sizes.cumsum() - sizes] += 1
        first = origins[starts.clip(max=len(plain) - 1)]
        last = np.maximum(origins[(ends - 1).clip(min=0)], first)
        stops = first.searchsorted([stop.end() for stop in FULL_STOP.finditer(text)])
        return cls(np.array(found.ids, dtype=np.int32), first, last + 1, stops)

    def windows(self, size: int) -> Iterator[tuple[slice, slice]]:
        """Yield windows of up to `size` pieces, as what each reads and keeps."""
        start = 0
        for end in self.stops.tolist():
            if end - start >= SHORTEST_PASSAGE:
                yield from overlapping_windows(start, end, size)
                start = end
        yield from overlapping_windows(start, len(self.ids), size)

    def covering(self, starts: Ints, ends: Ints) -> Ints:
        """Return each span's first and last piece, or -1, in the shape (spans, 2)."""
        first = self.ends.searchsorted(starts, side="right")
        last = self.starts.searchsorted(ends) - 1
        return np.where((first <= last)[:, None], np.stack([first, last], axis=1), -1)


def overlapping_windows(
    first: int, last: int, size: int
) -> Iterator[tuple[slice, slice]]:
    margin, start = min(MARGIN, size // 4), first
    while start < last:
        left = max(start - margin, first)
        right = min(left + size, last)
        end = right if right == last else right - margin
        yield slice(left, right), slice(start, end)
        start = end
