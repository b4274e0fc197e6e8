"""Measures of trees, and of one parse against another.

The heads may be those of one sentence, or of many whose words are numbered right
through.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Ints


@dataclass(frozen=True)
class Tally:
    """Counts of gold and system items and of those that agree, with rates in percent.

    Where gold and system count the same items, each rate is the plain accuracy.
    """

    right: int
    gold: int
    system: int

    @property
    def precision(self) -> float:
        return percent(self.right, self.system)

    @property
    def recall(self) -> float:
        return percent(self.right, self.gold)

    @property
    def f1(self) -> float:
        return percent(2 * self.right, self.gold + self.system)


def percent(part: float, whole: float) -> float:
    """Return a share in percent, or 0 if the whole is 0."""
    return 100 * (float(part) / float(whole)) if whole else 0.0


def arc_lengths(heads: Ints) -> Ints:
    """Return how far each word is from its head: 0 for a root, -1 if unknown."""
    return np.where(heads > 0, np.abs(heads - np.arange(1, len(heads) + 1)), heads)


def valencies(heads: Ints, is_core: Bools) -> Ints:
    """Return how many core arguments each word has."""
    return np.bincount(heads[is_core & (heads > 0)] - 1, minlength=len(heads))


def has_right_head(gold: Ints, system: Ints, partners: Ints) -> Bools:
    """Return for each gold word whether the system attached it as gold does.

    `partners` holds the index of each gold word among the system's words, or -1.
    """
    gold_head = np.where(gold > 0, partners[np.maximum(gold - 1, 0)] + 1, 0)
    is_findable = (partners >= 0) & ((gold == 0) | (gold_head > 0))
    return is_findable & (system[partners] == gold_head)
