"""What travels from a reader to a writer: passages, in batches, and their output."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from ..records import Record
from ..sentence import Sentence
from ..text import RawText

if TYPE_CHECKING:  # A process that only reads and shares out text needs no spaCy.
    from spacy.tokens import Doc

SENTENCES_PER_DOC = 10
# UTF-8 has no use for these bytes.
ID_MARK, SEPARATOR = b"\xff", b"\xfe"


@dataclass(slots=True)
class Passage:
    """A paragraph, a line, a record, or a few sentences of given words.

    Parsing makes a Doc of each raw text, or one of all the sentences. Only sentences
    have comments and empty nodes; only Docs have clauses and probabilities.
    """

    sentences: list[Sentence] = field(default_factory=list)
    docs: list["Doc"] = field(default_factory=list)
    raw_texts: list[RawText] = field(default_factory=list)
    record: Record | None = None
    path: str = ""
    document: str | None = None  # The id of its record, or its file among several.
    starts_document: bool = False
    comments: list[str] = field(default_factory=list)  # CoNLL-U lines for each Doc

    @property
    def starts_paragraph(self) -> bool:
        firsts: Sequence[RawText | Sentence] = self.sentences[:1] or self.raw_texts[:1]
        return self.starts_document or any(each.starts_paragraph for each in firsts)

    @property
    def n_words(self) -> int:
        return sum(map(len, self.sentences)) or sum(map(len, self.docs))


# Passages of one kind and one file, which are parsed and written at once.
Batch = list[Passage]


class Rendered(NamedTuple):
    """A batch's output, with `ID_MARK` where each sentence's id will stand."""

    chunks: list[bytes]
    # For each chunk, the id that its sentence came with, or "". None if it needs none.
    ids: list[str | None]

    def to_bytes(self) -> bytes:
        return SEPARATOR.join([json.dumps(self.ids).encode(), *self.chunks])

    @classmethod
    def from_bytes(cls, data: bytes) -> "Rendered":
        ids, *chunks = data.split(SEPARATOR)
        return cls(chunks, json.loads(ids))


def joined(files: Sequence[Iterable[Passage]]) -> Iterator[Passage]:
    """Yield the passages of all the files, with a space at each paragraph's end."""
    if len(files) == 1:  # It may be typed as we go, so nothing is held back.
        yield from files[0]
        return
    last = None
    for passage in chain.from_iterable(files):
        if last:
            if last.sentences and passage.starts_paragraph:
                last.sentences[-1].end_paragraph()
            yield last
        last = passage
    if last:
        yield last


def in_groups(sentences: Iterable[Sentence]) -> Iterator[list[Sentence]]:
    """Yield runs of sentences that suit one Doc, and stay within one document."""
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
