"""Passages: a few sentences that travel together, from a reader to a writer."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from spacy.tokens import Doc

from .sentence import Sentence

SENTENCES_PER_DOC = 10


class Passage(NamedTuple):
    """Only the sentences have comments and multiword tokens; only a Doc, if there is
    one, has clauses and probabilities."""

    sentences: list[Sentence]
    doc: Doc | None = None


def joined(files: Sequence[Iterable[Passage]]) -> Iterator[Passage]:
    """One stream, in which no paragraph starts after a word with no space."""
    if len(files) == 1:  # It may be typed as we go, so nothing is held back.
        yield from files[0]
        return
    last = None
    for passage in chain.from_iterable(files):
        if last:
            if last.sentences and any(
                s.starts_paragraph for s in passage.sentences[:1]
            ):
                last.sentences[-1].end_paragraph()
            yield last
        last = passage
    if last:
        yield last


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
