"""Cut running text into pieces that can be parsed apart."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..io.characters import composed

MAX_PIECE_LENGTH = 10_000

RUN = re.compile(r"\s+|\S+(?: \S+)*")
# Where to cut a longer paragraph, best first. A short or capitalised word before a
# full stop may be an abbreviation.
CUTS = [
    re.compile(pattern)
    for pattern in (
        r"""(?:[。！？!?]|\b[a-z]{4,}\.)["'”’」』）)]*[^\S\n]*\n""",
        r"[。！？][”’」』）]*(?=\s*\w)"
        r"""|\b[a-z]{4,}[.!?]["'”’)]*\s+(?=["'“‘(]?[A-Z])""",
        r"""[.!?]["'”’)]*[^\S\n]*\n""",
        r"""[.!?]["'”’)]*\s""",
        r"[；，：]|[;,:]\s",
        r"\n",
        r"\s",
    )
]


class Piece(NamedTuple):
    """Text that has yet to be split into words."""

    text: str
    starts_paragraph: bool = False
    is_sentence: bool = False
    original: str | None = None  # If composing its accents changed it.
    start: int = 0  # In the text of its record.


def pieces_of(blocks: Iterable[str]) -> Iterator[Piece]:
    """Paragraphs, in parts if they are very long.

    Their lines stay as they are, since the parser reads the layout. The pieces do
    not depend on where one block ends and the next begins.
    """
    text, is_first = "", True
    gap, line_breaks = "", 0
    for block in blocks:
        for run in RUN.findall(block):
            if run.isspace():
                gap = (gap + run)[:MAX_PIECE_LENGTH]  # It is cut there anyway.
                line_breaks += run.count("\n")
                if text and line_breaks > 1:
                    yield _piece(text, is_first)
                    text, is_first = "", True
                continue
            text += gap + run if text else run
            gap, line_breaks = "", 0
            while len(text) > MAX_PIECE_LENGTH:
                cut = _last_cut(text[:MAX_PIECE_LENGTH])
                yield _piece(text[:cut].rstrip(), is_first)
                text, is_first = text[cut:].lstrip(), False
    if text:
        yield _piece(text, is_first)


def placed_pieces(text: str) -> list[Piece]:
    """The pieces of a whole text, each with its start in it."""
    pieces, end = [], 0
    for piece in pieces_of([text]):
        original = piece.original or piece.text
        start = text.index(original, end)
        pieces.append(piece._replace(start=start))
        end = start + len(original)
    return pieces


def _piece(original: str, starts_paragraph: bool) -> Piece:
    text = composed(original)
    return Piece(text, starts_paragraph, False, None if text == original else original)


def _last_cut(text: str) -> int:
    for pattern in CUTS:
        if ends := [match.end() for match in pattern.finditer(text)]:
            return ends[-1]
    return len(text)
