"""What there is to parse in a file: raw_texts of text, records, or given words."""

import io
import logging
import re
import sys
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from ...io.characters import composed
from ...io.encoding import NON_ASCII
from ...io.errors import FormatError
from ...io.reading import DAMAGE, DAMAGED, read_blocks, split_lines
from ..brackets import read_brackets
from ..conll import has_projective_columns, parse_treebank, read_treebank
from ..csv import find_header, read_delimited
from ..json import FIRST_OBJECT, read_json_lines
from ..names import Input, Style, TreeInput, kind_of
from ..records import LINES_SEARCHED, TEXT_FIELD, OnFault, Record
from ..sentence import Sentence
from ..text import RawText, paragraphs_of, placed_paragraphs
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
        return (Passage(raw_texts=[raw]) for raw in paragraphs_of(blocks))
    lines = _undamaged(split_lines(blocks, path), path)
    if kind is Input.conllu:
        return map(Passage, in_groups(parse_treebank(lines, path)))
    sentences = filter(None, (composed(line).split() for line in lines))
    if kind is Input.tokens:
        return (Passage([Sentence.from_words(words)]) for words in sentences)
    raw_texts = (RawText(" ".join(words), is_sentence=True) for words in sentences)
    return (Passage(raw_texts=[raw]) for raw in raw_texts)


def _undamaged(lines: Iterable[str], path: str | Path) -> Iterator[str]:
    """A treebank may be named like a table."""
    for number, line in enumerate(lines, 1):
        if DAMAGE in line:
            raise FormatError(path, number, DAMAGED)
        yield line


def _of_record(record: Record) -> Passage:
    return Passage(
        raw_texts=placed_paragraphs(record.text),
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


def read_annotated(
    path: Path,
    kind: TreeInput | None,
    encoding: str | None,
    table: str | None,
    style: Style,
) -> Iterator[Passage]:
    """`table` and `style` are for brackets. What is None is guessed from the file."""
    kind = kind or _guess_trees(path, encoding)
    if kind is TreeInput.spacy:
        # Only here, since a process that shares out text needs no spaCy.
        from ..docbin import read_docbin
        from ..docs import blank_vocab

        docs = read_docbin(path, blank_vocab())
        yield from (Passage(docs=[doc]) for doc in docs)
        return
    if kind is TreeInput.brackets:
        table = table or ("zh" if _is_chinese(_start_of(path, encoding)) else "en")
        sentences = read_brackets(path, encoding, table=table, style=style.value)
    else:
        sentences = read_treebank(path, encoding)
    yield from map(Passage, in_groups(sentences))


def is_kept_whole(path: Path, kind: TreeInput | None, encoding: str | None) -> bool:
    """Whether the file's conversion to CoNLL-U holds everything that the file does."""
    is_treebank = (
        path.is_file() and (kind or _guess_trees(path, encoding)) is TreeInput.conllu
    )
    return is_treebank and not has_projective_columns(path, encoding)


def _guess_trees(path: Path, encoding: str | None) -> TreeInput:
    kind = kind_of(path)
    if kind in ("conllu", "spacy", "brackets"):
        return TreeInput(kind)
    is_bracketed = re.search(r"^[ \t]*\(", _start_of(path, encoding), re.MULTILINE)
    return TreeInput.brackets if is_bracketed else TreeInput.conllu


def _start_of(path: Path, encoding: str | None) -> str:
    """A pipe can be read only once, so it gets a rough look or none."""
    if str(path) == "-" and isinstance(sys.stdin.buffer, io.BufferedReader):
        return sys.stdin.buffer.peek().decode("utf-8-sig", "replace")
    return next(read_blocks(path, encoding)) if path.is_file() else ""


def _is_chinese(brackets: str) -> bool:
    return 5 * len(NON_ASCII.findall(brackets)) > brackets.count("(")
