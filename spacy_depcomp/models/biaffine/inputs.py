"""What the network's outputs read, alike in training and in parsing."""

import numpy as np

from ...arrays import Floats, Ints, head_indices
from ...kernels.biaffine import buckets
from ..interface import Candidates
from ..layers.pairs import Pairs

N_SLOTS = 4
N_SPACINGS = 4


def arc_pairs(X: Floats, heads: Ints, lengths: Ints) -> Pairs:
    """Each word with its head. A root goes with itself, at distance 0."""
    words, head_ids = np.arange(len(X)), head_indices(heads, lengths)
    return Pairs(X, head_ids, words, buckets(head_ids - words))


def gap_pairs(X: Floats, words: Ints, spaced: Ints) -> Pairs:
    """These words with the ones before them, and the spaces after both.

    Only this output sees spaces, which tell an opening quote from a closing one.
    """
    before = np.maximum(words - 1, 0)
    return Pairs(X, before, words, 2 * spaced[before] + spaced[words])


def mark_pairs(X: Floats, candidates: Candidates) -> Pairs:
    marks = candidates.marks
    return Pairs(X, marks, marks + 1, np.zeros_like(marks))
