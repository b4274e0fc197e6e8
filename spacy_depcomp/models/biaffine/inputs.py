"""The inputs of the network's classifiers, which training and parsing share."""

import numpy as np
from thinc.api import Model

from ...arrays import Floats, Ints, head_indices
from ...kernels.biaffine import buckets
from ..interface import Candidates
from ..layers.pairs import Pairs

N_SLOTS = 4
N_SPACINGS = 4


def arc_pairs(X: Floats, heads: Ints, lengths: Ints) -> Pairs:
    """Pair each word with its head. A root goes with itself, at distance 0."""
    words, head_ids = np.arange(len(X)), head_indices(heads, lengths)
    return Pairs(X, head_ids, words, buckets(head_ids - words))


def gap_pairs(X: Floats, words: Ints, layout: Ints) -> Pairs:
    """Pair these words with the ones before them, noting spaces and line breaks.

    Only this output sees spaces, which tell an opening quote from a closing one.
    `layout` has each word's space, and the break before it: shape (words, 2).
    """
    before, (spaced, breaks) = np.maximum(words - 1, 0), layout.T
    kinds = N_SPACINGS * breaks[words] + 2 * spaced[before] + spaced[words]
    return Pairs(X, before, words, kinds)


def mark_pairs(X: Floats, candidates: Candidates) -> Pairs:
    """Pair each mark that may divide clauses with the word after it."""
    marks = candidates.marks
    return Pairs(X, marks, marks + 1, np.zeros_like(marks))


def has_analyses(model: Model) -> bool:
    """Return whether the network predicts fine tags and features."""
    return bool("morphology" in model.attrs and model.attrs["morphology"].analyses)


def has_linker(model: Model) -> bool:
    """Return whether the network has a layer of its own for joining clauses."""
    return model.attrs["has_clauses"] and "linker" in model.ref_names


def is_taught(model: Model, name: str) -> bool:
    """Say whether the network has this layer, which is taught after all the others."""
    return name in model.ref_names and model.get_ref(name).attrs["is_taught"]
