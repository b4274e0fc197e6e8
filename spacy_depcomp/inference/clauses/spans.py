"""Writing parts and clauses to `doc.spans`."""

from itertools import pairwise

import numpy as np
from spacy.strings import get_string_id
from spacy.tokens import Doc, Span, SpanGroup

from ...arrays import Bools
from ..words import Words

SPANS_KEY = "clauses"
PARTS_KEY = "parts"
# The label of the spans under each key.
SPAN_LABELS = {SPANS_KEY: "CLAUSE", PARTS_KEY: "PART"}
# The attributes of our groups, which tell them from another library's.
GROUP_ATTRS = {"depcomp": True}


def set_spans(docs: list[Doc], words: Words, starts: Bools, key: str) -> None:
    """Set `doc.spans[key]` to the runs of words, without the whitespace around them."""
    ends = np.concatenate([starts[1:], starts[:1]])
    firsts, lasts = words.tokens[starts], words.tokens[ends]
    cuts = firsts.searchsorted(words.doc_bounds)
    offsets = words.doc_bounds[:-1].repeat(cuts[1:] - cuts[:-1])
    bounds = (np.array([firsts, lasts + 1]) - offsets).T.tolist()
    for vocab in {doc.vocab for doc in docs}:
        vocab.strings.add(SPAN_LABELS[key])
    label = get_string_id(SPAN_LABELS[key])
    for doc, (first, last) in zip(docs, pairwise(cuts.tolist()), strict=True):
        spans = [Span(doc, start, end, label) for start, end in bounds[first:last]]
        doc.spans[key] = SpanGroup(doc, name=key, attrs=GROUP_ATTRS, spans=spans)
