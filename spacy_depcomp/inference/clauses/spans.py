"""Writing clauses to `doc.spans`."""

from itertools import pairwise

import numpy as np
from spacy.strings import get_string_id
from spacy.tokens import Doc, Span, SpanGroup

from ...arrays import Bools
from ..words import Words

SPANS_KEY = "clauses"
SPAN_LABEL = "CLAUSE"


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
