"""Output that lacks only its sentences' ids, and so can be written by any worker.

An id depends on all the sentences before it. So a writer leaves a mark in its place,
and the process that puts the batches in order fills it in.
"""

import json
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ..names import Format
from ..spreadsheets import CSV_HEADER, as_cell
from .sentence_ids import SentenceIds

# UTF-8 has no use for these bytes.
ID_MARK, SEPARATOR = b"\xff", b"\xfe"
# The others are made from all the Docs or sentences at once.
DRAFTED = frozenset(Format) - {Format.html, Format.svg, Format.spacy, Format.text}

ESCAPES: dict[Format, Callable[[str], str]] = {
    **dict.fromkeys(
        (Format.json, Format.jsonl), lambda id: json.dumps(id, ensure_ascii=False)[1:-1]
    ),
    Format.csv: as_cell,
}


class Draft(NamedTuple):
    chunks: list[bytes]
    # For each chunk, the id that its sentence came with, or "". None if it needs none.
    ids: list[str | None]

    def to_bytes(self) -> bytes:
        return SEPARATOR.join([json.dumps(self.ids).encode(), *self.chunks])

    @classmethod
    def from_bytes(cls, data: bytes) -> "Draft":
        ids, *chunks = data.split(SEPARATOR)
        return cls(chunks, json.loads(ids))


def finished(drafts: Iterable[Draft], format: Format) -> Iterator[bytes]:
    """The output, with whatever opens and closes a file of its format."""
    texts = filter(None, _numbered(drafts, ESCAPES.get(format, str)))
    first = next(texts, b"")  # Nothing is written until the input proves readable.
    if format is Format.json:  # Each sentence comes with a comma before it.
        yield b"[" + first[1:]
    else:
        yield CSV_HEADER.encode() + first if format is Format.csv else first
    yield from texts
    if format is Format.json:
        yield b"\n]\n" if first else b"]\n"


def _numbered(drafts: Iterable[Draft], escape: Callable[[str], str]) -> Iterator[bytes]:
    ids = SentenceIds()
    for chunks, given in drafts:
        if given.count("") == len(given):
            names = [name.encode() for name in ids.take(len(given))]
        else:
            names = [b"" if g is None else escape(ids.next(g)).encode() for g in given]
        pairs = zip(chunks, names, strict=True)
        yield b"".join([chunk.replace(ID_MARK, name) for chunk, name in pairs])
