"""What there is to parse in a file: pieces of text, records, or given words."""

import logging
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from ...io.characters import composed
from ...io.errors import FormatError
from ...io.reading import DAMAGE, DAMAGED, read_blocks, split_lines
from ..conll import parse_treebank
from ..csv import find_header, read_delimited
from ..json import FIRST_OBJECT, read_json_lines
from ..names import Input, kind_of
from ..records import LINES_SEARCHED, TEXT_FIELD, OnFault, Record
from ..sentence import Sentence
from ..text import Piece, pieces_of, placed_pieces
from .passages import Passage, in_groups

FIRST_ROW = re.compile(r"^1(-\d+)?(\t[^\t\n]+){5}\t(\d+|_)\t", re.MULTILINE)
RECORD_READERS = {
    Input.jsonl: read_json_lines,
    Input.csv: read_delimited,
    Input.tsv: read_delimited,
}

logger = logging.getLogger(__name__)


def read_passages(
    path: str | Path,
    kind: Input | None,
    field: str | None,
    encoding: str | None,
    lang: str | None,
    on_fault: OnFault,
) -> Iterator[Passage]:
    """In a file that is known to hold records, a damaged byte spoils only its own."""
    has_records = (kind or kind_of(path)) in ("jsonl", "csv", "tsv")
    blocks = read_blocks(path, encoding, lang, marks_damage=has_records)
    yield from passages_of(blocks, path, kind, field, on_fault)


def passages_of(
    blocks: Iterable[str],
    path: str | Path,
    kind: Input | None,
    field: str | None,
    on_fault: OnFault,
) -> Iterator[Passage]:
    """With no `kind`, the file's name decides it, or else the way the text begins.
    A bad record goes to `on_fault`, and is skipped."""
    blocks = iter(blocks)
    first = next(blocks, "")
    blocks = chain([first], blocks)
    kind = kind or _guess(path, first, field)
    if kind in RECORD_READERS:
        records = RECORD_READERS[kind](blocks, path, field or TEXT_FIELD, on_fault)
        return map(_of_record, records)
    if kind is Input.text:
        return (Passage(pieces=[piece]) for piece in pieces_of(blocks))
    lines = _undamaged(split_lines(blocks, path), path)
    if kind is Input.conllu:
        return map(Passage, in_groups(parse_treebank(lines, path)))
    sentences = filter(None, (composed(line).split() for line in lines))
    if kind is Input.tokens:
        return (Passage([Sentence.from_words(words)]) for words in sentences)
    pieces = (Piece(" ".join(words), is_sentence=True) for words in sentences)
    return (Passage(pieces=[piece]) for piece in pieces)


def _undamaged(lines: Iterable[str], path: str | Path) -> Iterator[str]:
    """A treebank may be named like a table."""
    for number, line in enumerate(lines, 1):
        if DAMAGE in line:
            raise FormatError(path, number, DAMAGED)
        yield line


def _of_record(record: Record) -> Passage:
    return Passage(
        pieces=placed_pieces(record.text),
        record=record,
        document=record.id or str(record.number),
        starts_document=True,
    )


def _guess(path: str | Path, start: str, field: str | None) -> Input:
    kind = kind_of(path)
    if kind in ("conllu", "conllx"):
        return Input.conllu
    if kind == "jsonl" or ((kind != "text" or field) and FIRST_OBJECT.match(start)):
        return Input.jsonl
    if field or kind in ("csv", "tsv"):
        lines = [line + "\n" for line in start.split("\n")[:LINES_SEARCHED]]
        if find_header(list(enumerate(lines, 1)), field or TEXT_FIELD):
            return Input.csv
    if FIRST_ROW.search(start):
        return Input.conllu
    if kind in ("csv", "tsv", "lines", "tokens"):
        return Input(kind)
    if kind == "brackets":
        cause = "bracketed trees are for `depcomp convert`; or name a kind with --input"
        raise FormatError(path, None, cause)
    if field and str(path) == "-":
        return Input.csv  # Reading it will list the columns.
    if field:  # A folder may hold both tables and text.
        note = f"read as running text, since it has no key or column {field!r}"
        logger.warning("%s", FormatError(path, None, note))
    return Input.text
