"""Parsing a Doc whose tokens are fragments of multiword tokens: *d* and *o* for *do*.

The model knows the treebank's words, *de* and *o*. So it parses a second Doc that has
those as its tokens, and the parse is then copied over.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from spacy.attrs import DEP, HEAD, SENT_START, SPACY
from spacy.tokens import Doc, Span, SpanGroup

from ..inference.clauses.spans import GROUP_ATTRS, SPAN_LABELS
from ..models.doc_batch import TAGGING
from ..tokenizers.multiword.records import (
    HiddenWord,
    Multiword,
    multiword_tokens,
    store_hidden_words,
)
from .confidence import read_confidence, rewrite_confidence


def expand(doc: Doc) -> "Expanded | None":
    """Return the Doc with a token for each word, or None if it has that already."""
    found = multiword_tokens(doc) if doc.user_data else []
    if all([t.text for t in doc[m.start : m.end]] == m.words for m in found):
        return None
    return Expanded(doc, found)


def with_whole_words(docs: Iterable[Doc]) -> list[Doc]:
    return [e.words if doc.user_data and (e := expand(doc)) else doc for doc in docs]


class Expanded:
    """`words` has a token for each word of `doc`, with its presets and earlier tags."""

    def __init__(self, doc: Doc, found: list[Multiword]) -> None:
        self.doc, self._shared = doc, [m for m in found if m.is_shared]
        sizes = np.ones(len(doc), dtype=np.intp)
        for multiword in self._shared:
            sizes[multiword.start] = len(multiword.words)
        self._token_of = np.arange(len(doc)).repeat(sizes)
        self._firsts = sizes.cumsum() - sizes

        table = doc.to_array([SPACY, SENT_START, *TAGGING]).view(np.int64)
        table = table[self._token_of]
        spaces, presets = table.T[:2]
        texts = [token.text for token in doc]
        forms = [texts[i] for i in self._token_of.tolist()]
        for multiword in found:
            first = int(self._firsts[multiword.start])
            end = first + len(multiword.words)
            forms[first:end] = multiword.words
            spaces[first : end - 1] = 0
            inner = presets[first + 1 : end]
            if multiword.is_shared:
                inner[:], table[first:end, 2:] = -1, 0
            else:
                inner[inner == 0] = -1
        self.words = Doc(doc.vocab, words=forms, spaces=(spaces > 0).tolist())
        columns: Any = table[:, 1:].astype(np.uint64)
        self.words.from_array([SENT_START, *TAGGING], columns)

    def constraints(
        self,
        root: int | None,
        heads: Mapping[int, int] | None,
        labels: Mapping[int, str] | None,
        subtrees: Iterable[Span],
    ) -> tuple[int | None, dict[int, int], dict[int, str], list[Span]]:
        """Return the constraints on words. A shared token stands for its first one."""
        word = [*self._firsts.tolist(), len(self.words)]
        return (
            None if root is None else word[root],
            {word[token]: word[head] for token, head in (heads or {}).items()},
            {word[token]: label for token, label in (labels or {}).items()},
            [self.words[word[span.start] : word[span.end]] for span in subtrees],
        )

    def copy_parse(self) -> None:
        """Write the parse of `words` to `doc`."""
        doc, token_of = self.doc, self._token_of
        chosen = self._firsts.copy()
        for multiword in self._shared:
            chosen[multiword.start] = self._hide_all_but_one(multiword)
        table: Any = self.words.to_array([HEAD, DEP, *TAGGING])[chosen]
        heads = token_of[chosen + table[:, 0].astype(np.int64)]
        table[:, 0] = (heads - np.arange(len(doc))).astype(np.uint64)
        earlier = doc.to_array(TAGGING)
        table[:, 2:] = np.where(earlier, earlier, table[:, 2:])
        doc.from_array([HEAD, DEP, *TAGGING], table)
        if (probabilities := read_confidence(self.words)) is not None:
            rewrite_confidence(doc, probabilities[chosen])
        for key in SPAN_LABELS.keys() & self.words.spans.keys():
            spans = [
                Span(doc, token_of[span.start], token_of[span.end - 1] + 1, span.label)
                for span in self.words.spans[key]
            ]
            doc.spans[key] = SpanGroup(doc, name=key, attrs=GROUP_ATTRS, spans=spans)

    def _hide_all_but_one(self, multiword: Multiword) -> int:
        """Store all of a token's words but that nearest the root, and return that."""
        first = int(self._firsts[multiword.start])
        words = self.words[first : first + len(multiword.words)]
        top = min(words, key=lambda word: len(list(word.ancestors)))
        hidden = [
            HiddenWord(
                word.i - first,
                not words.start <= word.head.i < words.end,
                *(word.lemma_, word.pos_, word.tag_, str(word.morph), word.dep_),
            )
            for word in words
            if word.i != top.i
        ]
        store_hidden_words(self.doc[multiword.start], hidden)
        return top.i
