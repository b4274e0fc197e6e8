"""Read any of the formats that hold trees already."""

import io
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import spacy

from ..io.encoding_score import NON_ASCII
from ..io.reading import read_blocks
from .brackets import read_brackets
from .conll import has_projective_columns, read_treebank
from .docbin import read_docbin
from .names import Style, TreeInput, kind_of
from .stream.passages import Passage, in_groups


def read_annotated(
    path: Path,
    kind: TreeInput | None,
    encoding: str | None,
    table: str | None,
    style: Style,
) -> Iterator[Passage]:
    """`table` and `style` are for brackets. What is None is guessed from the file."""
    kind = kind or _guess(path, encoding)
    if kind is TreeInput.spacy:
        docs = read_docbin(path, spacy.blank("xx").vocab)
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
        path.is_file() and (kind or _guess(path, encoding)) is TreeInput.conllu
    )
    return is_treebank and not has_projective_columns(path, encoding)


def _guess(path: Path, encoding: str | None) -> TreeInput:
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
