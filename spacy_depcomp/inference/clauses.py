"""Splitting sentences into clauses, and recording the clauses on the Doc."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from spacy.strings import get_string_id
from spacy.tokens import Doc, Span, SpanGroup, Token

from ..arrays import Bools, Floats, Ints, start_flags
from ..models.interface import Scores
from .punctuation import clause_candidates
from .words import Words

SPANS_KEY = "clauses"
SPAN_LABEL = "CLAUSE"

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


def set_clauses(docs: list[Doc], words: Words, starts: Bools) -> None:
    """A clause runs from its first word to its last, without whitespace around it."""
    ends = np.concatenate([starts[1:], starts[:1]])
    firsts, lasts = words.tokens[starts], words.tokens[ends]
    cuts = firsts.searchsorted(words.doc_bounds)
    offsets = words.doc_bounds[:-1].repeat(cuts[1:] - cuts[:-1])
    bounds = (np.array([firsts, lasts + 1]) - offsets).T.tolist()
    for vocab in {doc.vocab for doc in docs}:
        vocab.strings.add(SPAN_LABEL)
    label = get_string_id(SPAN_LABEL)
    for doc, (first, last) in zip(docs, pairwise(cuts.tolist()), strict=True):
        spans = [Span(doc, start, end, label) for start, end in bounds[first:last]]
        doc.spans[SPANS_KEY] = SpanGroup(doc, name=SPANS_KEY, spans=spans)
