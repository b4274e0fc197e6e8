"""Choosing a file's reader, and making passages of what it reads."""

import io
import logging
import re
import sys
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

from ...io.characters import composed
from ...io.encoding import DAMAGE, NON_ASCII, is_utf8
from ...io.errors import FormatError
from ...io.reading import (
    DAMAGED,
    open_binary,
    read_blocks,
    split_lines,
    without_marks,
)
from ...io.signatures import ZIP
from .. import markup
from ..brackets import read_brackets
from ..conll import has_projective_columns, parse_treebank, read_treebank
from ..csv import has_column, read_csv
from ..json import FIRST_OBJECT, FIRST_VALUE, read_json, read_json_lines
from ..names import RECORD_INPUTS, Input, Style, TreeInput, kind_of
from ..records import LINES_SEARCHED, TEXT_FIELD, OnFault, Record
from ..sentence import Sentence
from ..text import RawText, paragraphs_of, placed_paragraphs
from ..xlsx import read_xlsx
from .passages import Passage, in_groups

FIRST_ROW = re.compile(r"^1(-\d+)?(\t[^\t\n]+){5}\t(\d+|_)\t", re.MULTILINE)
GUESSED_FROM = 4096  # characters, at the most that are waited for
RECORD_READERS = {
    Input.jsonl: read_json_lines,
    Input.json: read_json,
    Input.csv: read_csv,
    Input.tsv: read_csv,
}
MARKUP_READERS = {
    Input.html: markup.html_text,
    Input.markdown: markup.markdown_text,
    Input.srt: markup.subtitle_text,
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
    """Yield what there is to parse in a file, as `passages_of` finds it."""
    named = kind or kind_of(path)
    start = _first_bytes(path) if named in ("xlsx", "html") else b""
    # Many a web site's "workbook" is CSV under another name.
    if kind is Input.xlsx or (named == "xlsx" and (not start or start.startswith(ZIP))):
        yield from _of_records(read_xlsx(path, field or TEXT_FIELD, on_fault), path)
        return
    if named == "html" and not encoding and not is_utf8(start, lang):
        encoding = markup.declared_charset(start)
    # In a file that is known to hold records, a damaged byte spoils only its own.
    blocks = read_blocks(path, encoding, lang, marks_damage=named in RECORD_INPUTS)
    yield from passages_of(blocks, path, kind, field, on_fault)


def passages_of(
    blocks: Iterable[str],
    path: str | Path,
    kind: Input | None,
    field: str | None,
    on_fault: OnFault,
) -> Iterator[Passage]:
    """Yield the paragraphs, lines, records or given sentences of a text.

    With no `kind`, the file's name decides it, or else the way the text begins. A bad
    record goes to `on_fault`, and is skipped.
    """
    blocks, start = iter(blocks), ""
    for block in blocks:
        start += block
        if kind or len(start) > GUESSED_FROM or _shows_kind(start):
            break
    blocks = chain([start], blocks)
    kind = kind or _guess(path, start, field)
    if kind in RECORD_READERS:
        records = RECORD_READERS[kind](blocks, path, field or TEXT_FIELD, on_fault)
        return _of_records(records, path)
    if kind is Input.xlsx:
        raise FormatError(path, None, "a workbook must come from a file")
    blocks = without_marks(blocks)
    if kind in MARKUP_READERS:
        blocks = iter([MARKUP_READERS[kind](markup.whole_text(blocks, path))])
    if kind is Input.text or kind in MARKUP_READERS:
        return (Passage(raw_texts=[raw]) for raw in paragraphs_of(blocks))
    lines = _undamaged(split_lines(blocks, path), path)
    if kind is Input.conllu:
        return map(Passage, in_groups(parse_treebank(lines, path)))
    sentences = filter(None, (composed(line).split() for line in lines))
    if kind is Input.tokens:
        return (Passage([Sentence.from_words(words)]) for words in sentences)
    raw_texts = (RawText(" ".join(words), is_sentence=True) for words in sentences)
    return (Passage(raw_texts=[raw]) for raw in raw_texts)


def _first_bytes(path: str | Path) -> bytes:
    """Return a file's start. A pipe can be read only once, so it gives nothing."""
    if not Path(path).is_file():
        return b""
    with open_binary(path) as file:
        return file.read(1 << 20)


def _shows_kind(start: str) -> bool:
    """Return whether a whole line has come that is more than a comment or a bracket."""
    lines = start.split("\n")[:-1]
    return any(line.strip("[{ \t") and not line.startswith("#") for line in lines)


def _undamaged(lines: Iterable[str], path: str | Path) -> Iterator[str]:
    """Pass the lines on, and raise FormatError at one that has a damaged byte."""
    for number, line in enumerate(lines, 1):
        if DAMAGE in line:
            raise FormatError(path, number, DAMAGED)
        yield line


def _of_records(records: Iterator[Record], path: str | Path) -> Iterator[Passage]:
    """Make each record a document. One without an id is known by its number, as
    `row-3` where the plain number might be another's id."""
    start = list(islice(records, 0 if str(path) == "-" else LINES_SEARCHED))
    ids_are_numbers = any((record.id or "").isdigit() for record in start)
    for record in chain(start, records):
        ids_are_numbers |= (record.id or "").isdigit()
        prefix = "row-" if ids_are_numbers or record.id == "" else ""
        yield Passage(
            raw_texts=placed_paragraphs(record.text),
            record=record,
            document=record.id or f"{prefix}{record.number}",
            starts_document=True,
        )


def _guess(path: str | Path, start: str, field: str | None) -> Input:
    kind = kind_of(path)
    if kind in ("conllu", "conllx"):
        return Input.conllu
    if kind in ("markdown", "srt", "html"):
        return Input(kind)
    if (kind != "text" or field) and (json_kind := _guess_json(start, kind)):
        return json_kind
    if kind != "text" and markup.FIRST_TAG.match(start) and not field:
        return Input.html
    is_table = kind in ("csv", "tsv", "xlsx")
    if (field or is_table) and has_column(start, field or TEXT_FIELD):
        return Input.csv
    if FIRST_ROW.search(start):
        return Input.conllu
    if is_table or (field and str(path) == "-"):
        return Input.csv  # If the field is missing, reading will list the columns.
    if kind in ("lines", "tokens"):
        return Input(kind)
    if kind == "brackets":
        cause = "bracketed trees are for `depcomp convert`; or name a kind with --input"
        raise FormatError(path, None, cause)
    if field:  # A folder may hold both tables and text.
        note = f"read as running text, since it has no key or column {field!r}"
        logger.warning("%s", FormatError(path, None, note))
    return Input.text


def _guess_json(start: str, named: str | None) -> Input | None:
    """Tell JSONL from other JSON by the text, since names are often mixed up."""
    if FIRST_VALUE.match(start):
        return Input.json
    if named == "json":
        lines = [line.strip() for line in start.strip().split("\n")[:2]]
        is_jsonl = len(lines) > 1 and lines[0][-1] == "}" and lines[1][:1] in "{"
        return Input.jsonl if is_jsonl else Input.json
    return Input.jsonl if named == "jsonl" or FIRST_OBJECT.match(start) else None


def read_annotated(
    path: Path,
    kind: TreeInput | None,
    encoding: str | None,
    table: str | None,
    style: Style,
) -> Iterator[Passage]:
    """Yield the trees of a treebank, a DocBin or a bracketed file.

    `table` and `style` are for brackets. What is None is guessed from the file.
    """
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
    """Return whether the file's conversion to CoNLL-U holds everything that the file
    does."""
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
    """Return the start of a file's text, without using up standard input."""
    if str(path) == "-" and isinstance(sys.stdin.buffer, io.BufferedReader):
        return sys.stdin.buffer.peek().decode("utf-8-sig", "replace")
    return next(read_blocks(path, encoding)) if path.is_file() else ""


def _is_chinese(brackets: str) -> bool:
    return 5 * len(NON_ASCII.findall(brackets)) > brackets.count("(")
