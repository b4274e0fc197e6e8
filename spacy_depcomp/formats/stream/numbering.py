"""Joining rendered batches into one file, and giving their sentences ids.

An id depends on all the sentences before it. So a writer, on whatever worker, leaves a
mark in its place, and the process that puts the batches in order fills it in.
"""

import json
from collections.abc import Iterable, Iterator
from itertools import chain

from ..csv import WORD_COLUMNS, as_cell, header_line
from ..names import Format
from ..triples import TRIPLE_COLUMNS
from ..xlsx import as_xlsx
from .passages import ID_MARK, Rendered

# A workbook is made from CSV.
DELIMITERS = {"csv": ",", "tsv": "\t", "xlsx": ","}


def finished(outputs: Iterable[Rendered], format: Format) -> Iterator[bytes]:
    """Yield the file's bytes, with whatever opens and closes a file of its format."""
    texts = filter(None, _numbered(outputs, format.kind))
    first = next(texts, b"")  # Nothing is written until the input proves readable.
    if delimiter := DELIMITERS.get(format.kind):
        columns = TRIPLE_COLUMNS if format.has_triples else WORD_COLUMNS
        first = header_line(columns, delimiter) + first
    if format.kind == "xlsx":
        yield as_xlsx(chain([first], texts))
    elif format is Format.json:  # Each sentence comes with a comma before it.
        yield from chain([b"[" + first[1:]], texts, [b"\n]\n" if first else b"]\n"])
    else:
        yield from chain([first], texts)


def _numbered(outputs: Iterable[Rendered], kind: str) -> Iterator[bytes]:
    ids = SentenceIds()
    for chunks, given in outputs:
        if given.count("") == len(given):
            names = ids.take(len(given))
        else:
            names = ["" if g is None else _escaped(ids.next(g), kind) for g in given]
        pairs = zip(chunks, names, strict=True)
        yield b"".join([chunk.replace(ID_MARK, name.encode()) for chunk, name in pairs])


def _escaped(id: str, kind: str) -> str:
    if kind in ("json", "jsonl"):
        return json.dumps(id, ensure_ascii=False)[1:-1]
    return as_cell(id, DELIMITERS[kind]) if kind in DELIMITERS else id


class SentenceIds:
    """Gives out ids that no two sentences of one output share.

    A sentence keeps its id, or is numbered by its place. A repeat gains -2, -3...
    """

    def __init__(self) -> None:
        self._uses: dict[str, int] = {}
        # A byte for each sentence, since a set of numbers would grow with a corpus.
        self._is_numbered = bytearray(1)

    def next(self, given: str | None) -> str:
        wanted = name = given or str(len(self._is_numbered))
        uses = self._uses.get(wanted, 1)
        while self._is_taken(name):
            uses += 1
            name = f"{wanted}-{uses}"
        is_number = not given and name == wanted
        self._is_numbered.append(is_number)
        if not is_number:
            self._uses |= {name: 1, wanted: uses}
        return name

    def take(self, count: int) -> list[str]:
        """Return the ids of the next `count` sentences, none of which came with one."""
        if self._uses:
            return [self.next(None) for _ in range(count)]
        first = len(self._is_numbered)
        self._is_numbered += b"\1" * count
        return list(map(str, range(first, first + count)))

    def _is_taken(self, name: str) -> bool:
        is_number = name.isascii() and name.isdigit() and name[0] != "0"
        place = int(name) if is_number and len(name) < 20 else 0
        return name in self._uses or any(self._is_numbered[place : place + 1])
