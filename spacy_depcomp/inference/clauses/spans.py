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


def run_bounds(words: Words, starts: Bools) -> tuple[Ints, Ints, list[int]]:
    """Return where the runs of words that begin at `starts` lie in their Docs.

    That is each run's start and end in its Doc, of shape (runs, 2); the first token of
    each run's Doc in the batch; and the index at which each Doc's runs begin.
    """
    ends = np.concatenate([starts[1:], starts[:1]])
    firsts, lasts = words.tokens[starts], words.tokens[ends]
    cuts = firsts.searchsorted(words.doc_bounds)
    offsets = words.doc_bounds[:-1].repeat(cuts[1:] - cuts[:-1])
    return (np.array([firsts, lasts + 1]) - offsets).T, offsets, cuts.tolist()


def set_spans(docs: list[Doc], words: Words, starts: Bools, key: str) -> None:
    """Set `doc.spans[key]` to the runs of words, without the whitespace around them."""
    table, _, cuts = run_bounds(words, starts)
    bounds = table.tolist()
    for vocab in {doc.vocab for doc in docs}:
        vocab.strings.add(SPAN_LABELS[key])
    label = get_string_id(SPAN_LABELS[key])
    for doc, (first, last) in zip(docs, pairwise(cuts), strict=True):
        spans = [Span(doc, start, end, label) for start, end in bounds[first:last]]
        doc.spans[key] = SpanGroup(doc, name=key, attrs=GROUP_ATTRS, spans=spans)
