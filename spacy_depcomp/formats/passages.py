"""Passages: a few sentences that travel together, from a reader to a writer."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from spacy.tokens import Doc

from .sentence import Sentence

SENTENCES_PER_DOC = 10


class Passage(NamedTuple):
    """Only the sentences have comments and multiword tokens; only a Doc, if there is
    one, has clauses and probabilities."""

    sentences: list[Sentence]
    doc: Doc | None = None


def in_groups(sentences: Iterable[Sentence]) -> Iterator[list[Sentence]]:
    """Runs of sentences that suit one Doc, and stay within one document."""
    group: list[Sentence] = []
    for sentence in sentences:
        if group and sentence.starts_document:
            yield group
            group = []
        group.append(sentence)
        if len(group) == SENTENCES_PER_DOC:
            yield group
            group = []
    if group:
        yield group
