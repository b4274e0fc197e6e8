"""The first protocol between a scorer and a decoder: a score for every arc."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints


@dataclass(frozen=True)
class ArcScores:
    """The matrices `scores[head, dependent]` of many sentences, end to end.

    A sentence of n words has n + 1 rows and columns, and 0 is ROOT. Column 0 and
    the diagonal are never read. Minus infinity forbids an arc.
    """

    data: Floats  # float32, flat
    lengths: Ints  # int32: the words of each sentence

    @classmethod
    def of(cls, matrices: Sequence[Floats]) -> "ArcScores":
        data = np.concatenate([np.ravel(m) for m in matrices], dtype=np.float32)
        return cls(data, np.array([len(m) - 1 for m in matrices], dtype=np.int32))

    def __iter__(self) -> Iterator[Floats]:
        """A view of each sentence's matrix."""
        start = 0
        for size in (self.lengths + 1).tolist():
            yield self.data[start : start + size * size].reshape(size, size)
            start += size * size
