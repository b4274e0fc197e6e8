"""What there is to parse in a text: pieces of it, or sentences of given words."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from ..io.characters import composed
from ..io.errors import FormatError
from ..io.reading import split_lines
from .conll import parse_treebank
from .names import Input, kind_of
from .passages import in_groups
from .running_text import Piece, pieces_of
from .sentence import Sentence

Unit = Piece | list[Sentence]

FIRST_ROW = re.compile(r"^1(-\d+)?(\t[^\t\n]+){5}\t(\d+|_)\t", re.MULTILINE)


def units_of(
    blocks: Iterable[str], path: str | Path, kind: Input | None
) -> Iterator[Unit]:
    """With no `kind`, the file's name decides it, or else the way the text begins."""
    blocks = iter(blocks)
    first = next(blocks, "")
    blocks = chain([first], blocks)
    kind = kind or _guess(path, first)
    if kind is Input.text:
        return pieces_of(blocks)
    lines = split_lines(blocks, path)
    if kind is Input.conllu:
        return in_groups(parse_treebank(lines, path))
    sentences = filter(None, (composed(line).split() for line in lines))
    if kind is Input.tokens:
        return ([Sentence.from_words(words)] for words in sentences)
    return (Piece(" ".join(words), is_sentence=True) for words in sentences)


def _guess(path: str | Path, start: str) -> Input:
    kind = kind_of(path)
    if kind in ("conllu", "conllx") or FIRST_ROW.search(start):
        return Input.conllu
    if kind == "brackets":
        cause = "bracketed trees are for `depcomp convert`; or name a kind with --input"
        raise FormatError(path, None, cause)
    return Input(kind) if kind in ("lines", "tokens") else Input.text
