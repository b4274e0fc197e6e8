"""Every change that the components make to spaCy itself, for the whole process.

They are made when a component is, and never on import. docs/architecture.md lists them.
"""

from functools import cache
from itertools import pairwise
from types import FrameType
from typing import Any

import numpy as np
import spacy.tokens.doc
from spacy.attrs import IDX
from spacy.glossary import GLOSSARY
from spacy.language import Language
from spacy.tokens import Doc, Span, SpanGroup
from spacy.tokens._retokenize import Retokenizer
from spacy.vocab import Vocab

from ..inference.clauses.spans import GROUP_ATTRS, SPAN_LABELS
from ..syntax.clause_roles import register_clause_roles
from ..syntax.noun_chunks import noun_chunks
from .confidence import register_extensions

# What `spacy.explain` says of the bundled pipelines' labels that spaCy lacks.
EXPLANATIONS = {
    "acl:relcl": "relative clause that modifies a noun",
    "advcl:relcl": "relative clause that modifies a whole clause",
    "aux:pass": "auxiliary that makes the passive",
    "cc:preconj": "word that opens a coordination, such as 'both' or 'either'",
    "compound:ext": "particle 得 that joins a verb to its extent or result",
    "compound:prt": "particle of a phrasal verb",
    "csubj:outer": "clausal subject of a copula whose predicate is a clause",
    "csubj:pass": "clausal subject of a passive",
    "det:predet": "word before a determiner, such as 'all' in 'all the'",
    "discourse:sp": "sentence-final particle, such as 吗 or 吧",
    "flat:foreign": "later word of a foreign phrase",
    "flat:name": "later word of a name",
    "mark:adv": "particle 地 that makes an adverbial",
    "mark:rel": "particle 的 that ends a relative clause",
    "nmod:desc": "title or description that goes with a name",
    "nmod:poss": "possessor",
    "nmod:tmod": "noun phrase that says when",
    "nmod:unmarked": "noun phrase that modifies a noun with no preposition",
    "nsubj:outer": "nominal subject of a copula whose predicate is a clause",
    "nsubj:pass": "nominal subject of a passive",
    "obl:agent": "agent of a passive",
    "obl:patient": "object put before its verb by 把 or 将",
    "obl:unmarked": "noun phrase used as an adverbial with no preposition",
    "CLAUSE": "clause: a stretch of a sentence between dividing marks",
}


def extend_spacy() -> None:
    """Register our extensions, where their names are free, and patch spaCy once."""
    register_extensions()
    register_clause_roles()
    _patch()


@cache
def _patch() -> None:
    extend_glossary()
    spacy.tokens.doc.Retokenizer = ClauseRetokenizer  # type: ignore[attr-defined]


def extend_glossary() -> None:
    """Add the explanations that are missing. spaCy's own stand, and so do a user's."""
    GLOSSARY.update(EXPLANATIONS | GLOSSARY)


def set_noun_chunker(vocab: Vocab) -> None:
    """Give one pipeline's vocabulary the chunker that reads our labels."""
    vocab.get_noun_chunks = noun_chunks  # type: ignore[assignment]


def sourcing_pipelines(frame: FrameType) -> tuple[Language, Language] | None:
    """Return the new pipeline and its source, if this frame is moving a component.

    spaCy tells a sourced component nothing but its new name, so this asks the caller.
    """
    if frame.f_code.co_name != "create_pipe_from_source":
        return None
    nlp, source = frame.f_locals.get("self"), frame.f_locals.get("source")
    if isinstance(nlp, Language) and isinstance(source, Language):
        return nlp, source
    return None


class ClauseRetokenizer(Retokenizer):
    """Keeps our parts and clauses right when tokens are merged or split.

    spaCy leaves a span group with its old token indices, and offers no hook. A subclass
    of SpanGroup would not outlive saving or `n_process`.
    """

    def __init__(self, doc: Doc) -> None:
        super().__init__(doc)
        self._doc = doc

    def __exit__(self, *args: Any) -> None:
        groups = {key: _our_spans(self._doc, key) for key in SPAN_LABELS}
        try:
            super().__exit__(*args)
        finally:
            for key, spans in groups.items():
                if spans:
                    _realign(self._doc, key, spans)


def _our_spans(doc: Doc, key: str) -> list[Span]:
    """Return the spans under this key, unless another library put them there."""
    if key not in doc.spans:
        return []
    try:
        spans = list(group := doc.spans[key])
    except IndexError:  # It was retokenized before, where this module was not loaded.
        return []
    if GROUP_ATTRS.items() <= group.attrs.items():
        return spans
    # Earlier releases did not mark their groups.
    is_flat = all(a.end <= b.start for a, b in pairwise(spans))
    has_labels = all(span.label_ == SPAN_LABELS[key] for span in spans)
    return spans if is_flat and has_labels else []


def _realign(doc: Doc, key: str, clauses: list[Span]) -> None:
    """Move spans by their characters. A token that straddles two goes to the first."""
    offsets = doc.to_array(IDX).astype(np.intp)
    firsts = offsets.searchsorted([s.start_char for s in clauses], side="right") - 1
    ends = offsets.searchsorted([s.end_char for s in clauses])
    spans, taken, taken_char = [], 0, 0
    for old, first, end in zip(clauses, firsts.tolist(), ends.tolist(), strict=True):
        if old.start_char >= taken_char:
            first = max(first, taken)
        while first < end and doc[first].is_space:
            first += 1
        if first < end:
            ids: dict[str, Any] = {"kb_id": old.kb_id, "span_id": old.id}
            spans.append(Span(doc, first, end, old.label, **ids))
            taken, taken_char = end, old.end_char
    # In place, since the caller may hold the group.
    group = doc.spans[key]
    moved = SpanGroup(doc, name=group.name, attrs=group.attrs, spans=spans)
    group.from_bytes(moved.to_bytes())
