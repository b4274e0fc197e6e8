"""Reading and writing CoNLL-U and CoNLL-X."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from ..io.characters import composed
from ..io.errors import FormatError
from ..io.reading import read_lines
from .sentence import DEPS, FORM, HEAD, ID, MISSING, NO_SPACE, Row, Sentence
from .stream.passages import ID_MARK, Passage, Rendered
from .table.columns import Column, either, join, numbers, sparse

if TYPE_CHECKING:
    from .table.parsed import ParsedBatch

RANGE = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
EMPTY_NODE = re.compile(r"([0-9]{1,9})\.[0-9]+")
ID_LINE = b"# sent_id = " + ID_MARK + b"\n"


def read_treebank(
    path: str | Path,
    encoding: str | None = None,
    lang: str | None = None,
    on_fault: Callable[[FormatError], None] | None = None,
) -> Iterator[Sentence]:
    """Stream a file's sentences. They may have several roots, or unknown heads.

    A malformed sentence raises FormatError, or goes to `on_fault` and is skipped.
    `lang` helps to tell the encoding, and the path "-" is standard input.
    """
    return parse_treebank(read_lines(path, encoding, lang), path, on_fault)


def parse_treebank(
    lines: Iterable[str],
    path: str | Path,
    on_fault: Callable[[FormatError], None] | None = None,
) -> Iterator[Sentence]:
    sentence = Sentence([])
    width, is_skipping = 0, False
    for number, line in enumerate(chain(lines, [""]), 1):
        line = composed(line.strip(" \t\n"))
        try:
            if not line or line.isspace():
                is_skipping = False
                if sentence.rows:
                    _check(sentence, path)
                    yield sentence
                    sentence = Sentence([])
            elif is_skipping:
                continue
            elif line[0] != "#":
                row = line.split("\t") if "\t" in line else line.split()
                if not width and len(row) in (8, 10):
                    width = len(row)
                sentence.rows.append(_tidied(row, line, width, path, number))
                sentence.line = sentence.line or number
            elif sentence.rows:
                cause = "a comment inside a sentence; is a blank line missing above?"
                raise FormatError(path, number, cause)
            else:
                sentence.comments.append(line)
        except FormatError as fault:
            if on_fault is None:
                raise
            on_fault(fault)
            sentence, is_skipping = Sentence([]), bool(line.strip())


def has_projective_columns(path: str | Path, encoding: str | None = None) -> bool:
    """Return whether the file fills CoNLL-X's last two columns, which reading drops."""
    rows = (line.split() for line in read_lines(path, encoding) if line[0] != "#")
    return any(len(row) > DEPS + 1 and row[-2].isdigit() for row in rows)


def to_conllu(sentence: Sentence) -> str:
    return "\n".join([*sentence.comments, *map("\t".join, sentence.rows), "", ""])


def to_conllx(sentence: Sentence) -> str:
    """Return a sentence's words as CoNLL-X, which has no comments, multiword tokens or
    empty nodes."""
    rows = [[*row[:DEPS], MISSING, MISSING] for row in sentence.words]
    return to_conllu(Sentence(rows))


def write_treebank(sentences: Iterable[Sentence], file: TextIO) -> None:
    file.writelines(map(to_conllu, sentences))


def _tidied(row: Row, line: str, width: int, path: str | Path, number: int) -> Row:
    """Return a row as ten trimmed columns, or raise FormatError."""
    if len(row) != width:
        cause = f"expected {width or '8 or 10'} columns, found {len(row)}"
        raise FormatError(path, number, cause)
    if width == 8 or row[DEPS].isdigit():  # CoNLL-X's projective head and label
        row[DEPS:] = MISSING, MISSING
    if "" in row or " " in line:
        if not row[FORM].strip(" "):
            raise FormatError(path, number, "the word's form is empty")
        return [value.strip(" ") or MISSING for value in row]
    return row


def _check(sentence: Sentence, path: str | Path) -> None:
    fault = _fault_in_ids(sentence) or _fault_in_heads(sentence)
    if fault:
        row, cause = fault
        offset = next(i for i, other in enumerate(sentence.rows) if other is row)
        raise FormatError(path, sentence.line + offset, cause)


def _fault_in_ids(sentence: Sentence) -> tuple[Row, str] | None:
    if not sentence.words:
        return sentence.rows[0], f"expected word 1, found id {sentence.rows[0][ID]!r}"
    seen = covered = 0
    for row in sentence.rows:
        if row[ID] == str(seen + 1):
            seen += 1
        elif (span := RANGE.fullmatch(row[ID])) and int(span[1]) == seen + 1:
            if covered > seen:
                return row, f"the range {row[ID]} overlaps the one before it"
            covered = int(span[2])
            if not seen < covered <= len(sentence):
                return row, f"the range {row[ID]} does not fit the sentence's words"
        elif not ((node := EMPTY_NODE.fullmatch(row[ID])) and int(node[1]) == seen):
            cause = f"ids out of order: expected {seen + 1}, found {row[ID]!r}"
            hint = "; is a blank line missing above?" if row[ID] == "1" else ""
            return row, cause + hint
    return None


def _fault_in_heads(sentence: Sentence) -> tuple[Row, str] | None:
    words = sentence.words
    heads = [0]
    for row in words:
        try:
            head = 0 if row[HEAD] == MISSING else int(row[HEAD])
        except ValueError:
            return row, f"the head {row[HEAD]!r} is not a number"
        if not 0 <= head <= len(words):
            return row, f"the head {head} is out of range (0 to {len(words)})"
        heads.append(head)
    # Climb from each word until a word seen before: seen on this climb, it is a cycle.
    climb = [0] * len(heads)
    for start in range(1, len(heads)):
        word = start
        while word and not climb[word]:
            climb[word] = start
            word = heads[word]
        if climb[word] == start:
            return words[word - 1], f"a cycle: word {word} is its own ancestor"
    return None


def as_conllu(batch: "ParsedBatch", enhanced: bool = False) -> Rendered:
    """Render each sentence, with the enhanced graph in DEPS if `enhanced`."""
    if not batch.given:
        chunks = _of_docs(batch, Column.of(batch.deps) if enhanced else MISSING)
        return Rendered(chunks, [*batch.ids])
    if enhanced:
        cells = iter(batch.deps)
        for sentence in batch.given:
            # Empty nodes exist only in the graph that is being replaced.
            sentence.rows = [row for row in sentence.rows if "." not in row[ID]]
            sentence.set_column(DEPS, islice(cells, len(sentence)))
    ids: list[str | None] = [*batch.ids]  # Writing a sentence replaces its id.
    chunks = [
        (b"" if i else _newdoc(passage)) + _of_sentence(sentence)
        for passage in batch.passages
        for i, sentence in enumerate(passage.sentences)
    ]
    return Rendered(chunks, ids)


def _of_sentence(sentence: Sentence) -> bytes:
    """Render a treebank's sentence, with all its comments and columns."""
    sentence.complete(ID_MARK.decode(errors="surrogateescape"))
    return to_conllu(sentence).encode(errors="surrogateescape")


def _of_docs(batch: "ParsedBatch", deps: Column | str) -> list[bytes]:
    """Render each sentence of the batch's Docs, with `deps` as its DEPS column."""
    table = batch.table
    form, lemma, upos, xpos, feats, deprel = table.strings.values()
    ranges = sparse(
        len(table), [each.start for each in table.ranges], table.range_lines
    )
    is_spaced = table.spaces | table.in_range
    ending = either(is_spaced, "\t_\n", f"\t{NO_SPACE}\n")
    columns: list[Column | str] = [ranges]
    columns += [numbers(table.ids), "\t", form, "\t", lemma, "\t", upos, "\t"]
    columns += [xpos, "\t", feats, "\t", numbers(table.heads, MISSING), "\t", deprel]
    rows = join([*columns, "\t", deps, ending], table.bounds)

    openings = [opening for p in batch.passages for opening in _openings(p)]
    chunks, last = [], -1
    for owner, text, words in zip(
        table.owners.tolist(), table.texts, rows, strict=True
    ):
        opening, last = b"" if owner == last else openings[owner], owner
        chunks.append(b"%b%b# text = %b\n%b\n" % (opening, ID_LINE, text, words))
    return chunks


def _openings(passage: Passage) -> list[bytes]:
    """Return the comments above each Doc of a passage, such as `newpar`."""
    openings = [b"# newpar\n" * raw.starts_paragraph for raw in passage.raw_texts]
    openings = openings or [b""] * len(passage.docs)
    if openings and passage.starts_document:
        openings[0] = _newdoc(passage) + openings[0]
    for i, comment in enumerate(passage.comments):
        openings[i] += comment.encode()
    return openings


def _newdoc(passage: Passage) -> bytes:
    if not (passage.starts_document and passage.document):
        return b""
    name = re.sub(r"\s", "_", composed(passage.document))
    return f"# newdoc id = {name}\n".encode()
