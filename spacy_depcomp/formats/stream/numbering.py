"""Output that lacks only its sentences' ids, and so can be written by any worker.

An id depends on all the sentences before it. So a writer leaves a mark in its place,
and the process that puts the batches in order fills it in.
"""

import json
from collections.abc import Callable, Iterable, Iterator

from ..csv import CSV_HEADER, as_cell
from ..names import Format
from .passages import ID_MARK, Rendered

ESCAPES: dict[Format, Callable[[str], str]] = {
    **dict.fromkeys(
        (Format.json, Format.jsonl), lambda id: json.dumps(id, ensure_ascii=False)[1:-1]
    ),
    Format.csv: as_cell,
}


def finished(outputs: Iterable[Rendered], format: Format) -> Iterator[bytes]:
    """The output, with whatever opens and closes a file of its format."""
    texts = filter(None, _numbered(outputs, ESCAPES.get(format, str)))
    first = next(texts, b"")  # Nothing is written until the input proves readable.
    if format is Format.json:  # Each sentence comes with a comma before it.
        yield b"[" + first[1:]
    else:
        yield CSV_HEADER.encode() + first if format is Format.csv else first
    yield from texts
    if format is Format.json:
        yield b"\n]\n" if first else b"]\n"


def _numbered(
    outputs: Iterable[Rendered], escape: Callable[[str], str]
) -> Iterator[bytes]:
    ids = SentenceIds()
    for chunks, given in outputs:
        if given.count("") == len(given):
            names = [name.encode() for name in ids.take(len(given))]
        else:
            names = [b"" if g is None else escape(ids.next(g)).encode() for g in given]
        pairs = zip(chunks, names, strict=True)
        yield b"".join([chunk.replace(ID_MARK, name) for chunk, name in pairs])


class SentenceIds:
    """A sentence keeps its id, or is numbered by its place. A repeat gains -2, -3..."""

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
        """For so many sentences that have no ids."""
        if self._uses:
            return [self.next(None) for _ in range(count)]
        first = len(self._is_numbered)
        self._is_numbered += b"\1" * count
        return list(map(str, range(first, first + count)))

    def _is_taken(self, name: str) -> bool:
        is_number = name.isascii() and name.isdigit() and name[0] != "0"
        place = int(name) if is_number and len(name) < 20 else 0
        return name in self._uses or any(self._is_numbered[place : place + 1])
