"""Keeps `doc.spans["clauses"]` right when tokens are merged or split.

spaCy leaves a span group with its old token indices, and offers no hook. A subclass of
SpanGroup would not outlive saving or `n_process`, so `Doc.retokenize` is given a
subclass of its Retokenizer, which touches nothing but our clauses.
"""

from typing import Any

import numpy as np
import spacy.tokens.doc
from spacy.attrs import IDX
from spacy.tokens import Doc, Span, SpanGroup
from spacy.tokens._retokenize import Retokenizer

from ..inference.clauses.spans import SPAN_LABEL, SPANS_KEY


def follow_retokenizing() -> None:
    spacy.tokens.doc.Retokenizer = ClauseRetokenizer  # type: ignore[attr-defined]


class ClauseRetokenizer(Retokenizer):
    def __init__(self, doc: Doc) -> None:
        super().__init__(doc)
        self._doc = doc

    def __exit__(self, *args: Any) -> None:
        clauses = _clauses_of(self._doc)
        try:
            super().__exit__(*args)
        finally:
            if clauses:
                _realign(self._doc, clauses)


def _clauses_of(doc: Doc) -> list[Span]:
    try:
        spans = list(doc.spans.get(SPANS_KEY, ()))
    except IndexError:  # It was retokenized before, where this module was not loaded.
        return []
    return spans if all(span.label_ == SPAN_LABEL for span in spans) else []


def _realign(doc: Doc, clauses: list[Span]) -> None:
    """By their characters. A token that straddles two clauses goes to the first."""
    offsets = doc.to_array(IDX).astype(np.intp)
    firsts = offsets.searchsorted([s.start_char for s in clauses], side="right") - 1
    ends = offsets.searchsorted([s.end_char for s in clauses])
    spans, taken = [], 0
    for old, first, end in zip(clauses, firsts.tolist(), ends.tolist(), strict=True):
        first = max(first, taken)
        while first < end and doc[first].is_space:
            first += 1
        if first < end:
            ids: dict[str, Any] = {"kb_id": old.kb_id, "span_id": old.id}
            spans.append(Span(doc, first, end, old.label, **ids))
            taken = end
    # In place, since the caller may hold the group.
    group = doc.spans[SPANS_KEY]
    moved = SpanGroup(doc, name=group.name, attrs=group.attrs, spans=spans)
    group.from_bytes(moved.to_bytes())
