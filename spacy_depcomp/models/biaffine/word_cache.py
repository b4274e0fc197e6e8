"""Vectors of the words met lately, so that a stream computes each just once."""

from collections.abc import Callable
from itertools import repeat
from threading import Lock

import numpy as np

from ...arrays import Floats, Ints

MAX_WORDS = 20_000


class WordCache:
    """Rows fill a table in order. When it is full, it starts again."""

    def __init__(self, width: int) -> None:
        self.table = np.empty((MAX_WORDS, width), dtype=np.float32)
        self.rows: dict[int, int] = {}
        self.lock = Lock()

    def vectors(self, keys: list[int], compute: Callable[[Ints], Floats]) -> Floats:
        """For distinct keys. `compute` is given the indices of those that are new."""
        with self.lock:
            if not self.rows:
                return self._keep(keys, compute(np.arange(len(keys))))
            rows = np.fromiter(map(self.rows.get, keys, repeat(-1)), np.intp, len(keys))
            vectors, new = self.table.take(rows, axis=0), np.flatnonzero(rows < 0)
            if len(new):
                vectors[new] = self._keep([keys[i] for i in new.tolist()], compute(new))
            return vectors

    def _keep(self, keys: list[int], vectors: Floats) -> Floats:
        if len(self.rows) + len(keys) > MAX_WORDS:
            self.rows.clear()
        start, end = len(self.rows), min(len(self.rows) + len(keys), MAX_WORDS)
        self.table[start:end] = vectors[: end - start]
        self.rows.update(zip(keys, range(start, end), strict=False))
        return vectors
