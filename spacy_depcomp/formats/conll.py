"""Read CoNLL-U and CoNLL-X, and write CoNLL-U."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TextIO

from .errors import FormatError
from .reading import read_lines
from .sentence import DEPS, FORM, HEAD, ID, MISSING, Row, Sentence

__all__ = ["FormatError", "Sentence", "read_treebank", "to_conllu", "write_treebank"]

RANGE = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
EMPTY_NODE = re.compile(r"([0-9]{1,9})\.[0-9]+")


def read_treebank(
    path: str | Path, encoding: str | None = None, lang: str | None = None
) -> Iterator[Sentence]:
    """Stream a file's sentences, or raise FormatError at its first fault.

    A sentence may have several roots, or unknown heads, but no cycle.
    `lang` helps to tell the encoding, and the path "-" is standard input.
    """
    comments: list[str] = []
    rows: list[Row] = []
    width = first_line = 0
    for number, line in enumerate(read_lines(path, encoding, lang), 1):
        line = line.strip(" \t\n\ufeff")
        if not line or line.isspace():
            if rows:
                yield _checked(Sentence(rows, comments), path, first_line)
                rows, comments = [], []
        elif line[0] == "#":
            if rows:
                cause = "a comment inside a sentence; is a blank line missing above?"
                raise FormatError(path, number, cause)
            comments.append(line)
        else:
            row = line.split("\t") if "\t" in line else line.split()
            if not width and len(row) in (8, 10):
                width = len(row)
            if len(row) != width:
                cause = f"expected {width or '8 or 10'} columns, found {len(row)}"
                raise FormatError(path, number, cause)
            if width == 8 or row[DEPS].isdigit():  # CoNLL-X's projective head and label
                row[DEPS:] = MISSING, MISSING
            if "" in row or " \t" in line or "\t " in line:
                if not row[FORM].strip(" "):
                    raise FormatError(path, number, "the word's form is empty")
                row = [value.strip(" ") or MISSING for value in row]
            if not rows:
                first_line = number
            rows.append(row)
    if rows:
        yield _checked(Sentence(rows, comments), path, first_line)


def to_conllu(sentence: Sentence) -> str:
    return "\n".join([*sentence.comments, *map("\t".join, sentence.rows), "", ""])


def write_treebank(sentences: Iterable[Sentence], file: TextIO) -> None:
    file.writelines(map(to_conllu, sentences))


def _checked(sentence: Sentence, path: str | Path, first_line: int) -> Sentence:
    fault = _fault_in_ids(sentence) or _fault_in_heads(sentence)
    if fault:
        row, cause = fault
        offset = next(i for i, other in enumerate(sentence.rows) if other is row)
        raise FormatError(path, first_line + offset, cause)
    return sentence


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
