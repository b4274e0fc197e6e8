"""Vectors of the words met lately, so that a stream computes each just once."""

from collections.abc import Callable
from itertools import islice, repeat
from operator import length_hint

import numpy as np

from ...arrays import Floats, Ints

MAX_WORDS = 20_000


class WordCache:
    """A table of words' vectors, which is replaced by an empty one when it is full.

    Threads share it without a lock, which a forked process could inherit while it was
    held. That is safe because a row is written once, and before its key is listed.
    """

    def __init__(self, width: int) -> None:
        self.table = _Table(width)

    def vectors(self, keys: list[int], compute: Callable[[Ints], Floats]) -> Floats:
        """Return distinct keys' vectors. `compute` gets the indices of the new keys."""
        table = self.table
        if not table.rows:
            return self._keep(keys, compute(np.arange(len(keys))))
        rows = np.fromiter(map(table.rows.get, keys, repeat(-1)), np.intp, len(keys))
        vectors, new = table.vectors.take(rows, axis=0), np.flatnonzero(rows < 0)
        if len(new):
            vectors[new] = self._keep([keys[i] for i in new.tolist()], compute(new))
        return vectors

    def _keep(self, keys: list[int], vectors: Floats) -> Floats:
        """Store these keys' vectors, as many as fit, and return them all."""
        table = self.table
        if length_hint(table.free_rows) < len(keys):
            table = self.table = _Table(vectors.shape[1])
        rows = list(islice(table.free_rows, len(keys)))
        table.vectors[rows] = vectors[: len(rows)]
        table.rows.update(zip(keys, rows, strict=False))
        return vectors


class _Table:
    def __init__(self, width: int) -> None:
        self.vectors = np.empty((MAX_WORDS, width), dtype=np.float32)
        self.rows: dict[int, int] = {}
        self.free_rows = iter(range(MAX_WORDS))
