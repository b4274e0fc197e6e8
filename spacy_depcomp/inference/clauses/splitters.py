"""Splitting sentences into clauses at their punctuation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from spacy.tokens import Token

from ...arrays import Bools, Floats, Ints, start_flags
from ...models.interface import Scores
from ..punctuation import clause_candidates
from ..words import Words

# From candidate marks and the model's probability for each, to which ones divide.
Splitter = Callable[[list[Token], Floats], Sequence[bool] | Bools]


@dataclass(frozen=True)
class Above:
    threshold: float

    def __call__(self, marks: list[Token], probabilities: Floats) -> Bools:
        return probabilities > self.threshold


def learned_splitter(threshold: float = 0.5) -> Splitter:
    """Divides where the model gives more than this probability."""
    return Above(threshold)


def rule_splitter() -> Splitter:
    """Divides at every candidate."""
    return Above(-1.0)


def clause_starts(
    words: Words, lengths: Ints, scores: Scores, marks: str, splitter: Splitter
) -> Bools:
    """Which words of these sentences start a clause. A mark ends the one before."""
    starts = start_flags(lengths)
    candidates = clause_candidates(words, lengths, marks)
    if len(candidates.marks):
        # Tokens are slow to make, and our own splitters never look at them.
        is_ours = isinstance(splitter, Above)
        tokens = [] if is_ours else words.get(words.tokens[candidates.marks])
        divides = np.asarray(splitter(tokens, scores.dividers(candidates)), dtype=bool)
        if divides.shape != candidates.marks.shape:
            raise ValueError(
                f"A splitter must give one answer for each mark: it was given "
                f"{len(tokens)} marks, and gave an array of shape {divides.shape}."
            )
        starts[candidates.marks[divides] + 1] = True
    return starts
