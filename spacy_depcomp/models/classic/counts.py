"""Smoothed relative frequencies, for the generative model."""

from typing import Any

import numpy as np

from ...arrays import Floats, Ints
from .batch import find
from .weights import Weights

# How many observations the estimate from the next wider context is worth. Words are far
# sparser than tags, so they rely on it much more.
PRIOR = 6
WORD_PRIOR = 2000
UNSEEN_WORD = 1e-4


class Counts(Weights):
    """Counts of outcomes in contexts that back off to each other.

    `contexts` is a list of levels from wide to narrow, each a tuple of arrays. A key
    has a row of counts, one for each outcome. If the outcomes are words, there are too
    many for that: a context and a (context, word) then each have a key and one count.
    """

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.attrs["keys"] = np.zeros(0, dtype=np.uint64)

    def count(self, contexts: list[tuple], outcomes: Ints, n_outcomes: int = 1) -> None:
        """Count the outcomes in their contexts, replacing any earlier counts.

        Without `n_outcomes`, the outcomes are words. With it, -1 is left out.
        """
        if n_outcomes == 1:
            contexts = contexts + [(*level, outcomes) for level in contexts]
            outcomes = np.zeros(len(outcomes), dtype=np.intp)
        known = outcomes >= 0
        seen = [_keys(level, i)[known] for i, level in enumerate(contexts)]
        self.attrs["keys"], rows = np.unique(np.ravel(seen), return_inverse=True)
        # The last row, of zeros, is for the keys that were never seen.
        counts = np.zeros((len(self.attrs["keys"]) + 1, n_outcomes))
        np.add.at(counts, (rows, np.tile(outcomes[known], len(seen))), 1)
        self.start(counts)

    def distribution(
        self, contexts: list[tuple], outcomes: Any = slice(None)
    ) -> Floats:
        """Return the probabilities of these outcomes, or all, along a new last axis."""
        estimate: Any = 1 / self.array.shape[1]
        for i, level in enumerate(contexts):
            counts = self._rows(level, i)
            total = np.einsum("...i->...", counts)[..., None]  # a quicker sum
            estimate = (counts[..., outcomes] + PRIOR * estimate) / (total + PRIOR)
        return estimate

    def probability(self, contexts: list[tuple], words: Ints) -> Floats:
        """Return the smoothed probability of each word in its context."""
        estimate: Any = UNSEEN_WORD
        for i, level in enumerate(contexts):
            count = self._rows((*level, words), len(contexts) + i)[..., 0]
            total = self._rows(level, i)[..., 0]
            estimate = (count + WORD_PRIOR * estimate) / (total + WORD_PRIOR)
        return estimate

    def _rows(self, level: tuple, salt: int) -> Floats:
        return self.array[find(self.attrs["keys"], _keys(level, salt))]


def _keys(level: tuple, salt: int) -> Ints:
    keys = np.full(1, salt + 1, dtype=np.uint64)
    for values in level:
        keys = keys * np.uint64(0x9E3779B97F4A7C15) + values.astype(np.uint64)
    return keys
