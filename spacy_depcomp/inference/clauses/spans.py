"""Writing parts and clauses to `doc.spans`."""

from itertools import pairwise

import numpy as np
from spacy.strings import get_string_id
from spacy.tokens import Doc, Span, SpanGroup

from ...arrays import Bools, Ints
from ..words import Words

SPANS_KEY = "clauses"
PARTS_KEY = "parts"
# The label of the spans under each key.
SPAN_LABELS = {SPANS_KEY: "CLAUSE", PARTS_KEY: "PART"}
# The attributes of our groups, which tell them from another library's.
GROUP_ATTRS = {"depcomp": True}


def run_bounds(words: Words, starts: Bools) -> Ints:
    """Return the tokens at which the runs of words that begin at `starts` start and
    end. They count through the batch, and the shape is (runs, 2)."""
    return np.array([words.tokens[starts], words.tokens[np.roll(starts, -1)] + 1]).T


def set_spans(docs: list[Doc], words: Words, starts: Bools, key: str) -> None:
    """Set `doc.spans[key]` to the runs of words, without the whitespace around them."""
    table = run_bounds(words, starts)
    cuts = table[:, 0].searchsorted(words.doc_bounds)
    bounds = (table - words.doc_bounds[:-1].repeat(np.diff(cuts))[:, None]).tolist()
    for vocab in {doc.vocab for doc in docs}:
        vocab.strings.add(SPAN_LABELS[key])
    label = get_string_id(SPAN_LABELS[key])
    for doc, (first, last) in zip(docs, pairwise(cuts.tolist()), strict=True):
        spans = [Span(doc, start, end, label) for start, end in bounds[first:last]]
        doc.spans[key] = SpanGroup(doc, name=key, attrs=GROUP_ATTRS, spans=spans)
