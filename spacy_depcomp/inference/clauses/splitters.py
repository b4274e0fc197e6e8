"""Splitting the parts of sentences into clauses at their punctuation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from spacy.tokens import Token

from ...arrays import Bools, Floats, start_flags
from ..words import Words

if TYPE_CHECKING:
    from .parts import Parts

# From candidate marks and the model's probability for each, to which ones divide.
Splitter = Callable[[list[Token], Floats], Sequence[bool] | Bools]


@dataclass(frozen=True)
class Threshold:
    """A splitter that divides where the model's probability is above a threshold."""

    threshold: float

    def __call__(self, marks: list[Token], probabilities: Floats) -> Bools:
        return probabilities > self.threshold


def learned_splitter(threshold: float = 0.5) -> Splitter:
    """Return a splitter that divides where the model gives over this probability."""
    return Threshold(threshold)


def rule_splitter() -> Splitter:
    """Return a splitter that divides at every candidate."""
    return Threshold(-1.0)


def find_clauses(words: Words, parts: "Parts", splitter: Splitter) -> Bools:
    """Return which words of these parts start a clause. A mark ends the one before."""
    starts, candidates = start_flags(parts.lengths), parts.candidates
    if len(candidates.marks):
        # Tokens are slow to make, and our own splitters never look at them.
        is_ours = isinstance(splitter, Threshold)
        tokens = [] if is_ours else words.get(words.tokens[candidates.marks])
        divides = np.asarray(
            splitter(tokens, parts.scores.dividers(candidates)), dtype=bool
        )
        if divides.shape != candidates.marks.shape:
            raise ValueError(
                f"A splitter must give one answer for each mark: it was given "
                f"{len(tokens)} marks, and gave an array of shape {divides.shape}."
            )
        starts[candidates.marks[divides] + 1] = True
    return starts
