"""Cut running text into pieces that can be parsed apart."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .spacing import UNSPACED

MAX_PIECE_LENGTH = 10_000

RUN = re.compile(r"\s+|\S+(?: \S+)*")
# Where to cut a longer paragraph, best first. A short or capitalised word before a
# full stop may be an abbreviation.
CUTS = [
    re.compile(pattern)
    for pattern in (
        r"[。！？][”’」』）]*(?=\w)"
        r"""|\b[a-z]{4,}[.!?]["'”’)]* (?=["'“‘(]?[A-Z])""",
        r"""[.!?]["'”’)]* """,
        r"[；，：]|[;,:] ",
        r" ",
    )
]


class Piece(NamedTuple):
    """Text that has yet to be split into words."""

    text: str
    starts_paragraph: bool = False
    is_sentence: bool = False


def pieces_of(blocks: Iterable[str]) -> Iterator[Piece]:
    """Paragraphs with their lines rejoined, in parts if they are very long.

    The pieces do not depend on where one block ends and the next begins.
    """
    text, is_first = "", True
    has_gap, line_breaks = False, 0
    for block in blocks:
        for run in RUN.findall(block):
            if run.isspace():
                has_gap = True
                line_breaks += run.count("\n")
                if text and line_breaks > 1:
                    yield Piece(composed(text), is_first)
                    text, is_first = "", True
                continue
            # Chinese is wrapped anywhere, in the middle of a word too.
            is_wrapped = line_breaks and UNSPACED.search(text[-1:] + run[0])
            text += " " + run if text and has_gap and not is_wrapped else run
            has_gap, line_breaks = False, 0
            while len(text) > MAX_PIECE_LENGTH:
                cut = _last_cut(text[:MAX_PIECE_LENGTH])
                yield Piece(composed(text[:cut].rstrip()), is_first)
                text, is_first = text[cut:].lstrip(), False
    if text:
        yield Piece(composed(text), is_first)


def composed(text: str) -> str:
    """CoNLL-U asks for accents to be composed with their letters, as the models saw."""
    return unicodedata.normalize("NFC", text)


def _last_cut(text: str) -> int:
    for pattern in CUTS:
        if ends := [match.end() for match in pattern.finditer(text)]:
            return ends[-1]
    return len(text)
