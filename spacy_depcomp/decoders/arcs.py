"""The arc scores that a model gives to a graph decoder."""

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
        """Return a batch of these matrices, each of shape (n + 1, n + 1)."""
        data = np.concatenate([np.ravel(m) for m in matrices], dtype=np.float32)
        return cls(data, np.array([len(m) - 1 for m in matrices], dtype=np.int32))

    def __iter__(self) -> Iterator[Floats]:
        """Yield a view of each sentence's matrix, of shape (n + 1, n + 1)."""
        start = 0
        for size in (self.lengths + 1).tolist():
            yield self.data[start : start + size * size].reshape(size, size)
            start += size * size
