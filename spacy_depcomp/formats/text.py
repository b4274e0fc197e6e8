"""Running text: cutting it into paragraphs that can be parsed apart, and writing it."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from unicodedata import combining, normalize

import numpy as np

from ..arrays import Ints
from ..io.characters import UNSPACED, composed, is_unspaced
from .sentence import Sentence

MAX_PARAGRAPH_LENGTH = 10_000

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
LATIN_WORD = re.compile("[A-Za-z]{2,}")
SAMPLE_LENGTH = 5000


class RawText(NamedTuple):
    """Text that has yet to be split into words."""

    text: str
    starts_paragraph: bool = False
    is_sentence: bool = False
    original: str | None = None  # If composing its accents changed it.
    start: int = 0  # In the text of its record.


def paragraphs_of(blocks: Iterable[str]) -> Iterator[RawText]:
    """Yield a text's paragraphs, cut up if they are very long.

    Their lines stay as they are, since the parser reads the layout. It makes no
    difference where one block ends and the next begins.
    """
    text, is_first = "", True
    gap, line_breaks = "", 0
    for block in blocks:
        for run in RUN.findall(block):
            if run.isspace():
                gap = (gap + run)[:MAX_PARAGRAPH_LENGTH]  # It is cut there anyway.
                line_breaks += run.count("\n")
                if text and line_breaks > 1:
                    yield _raw_text(text, is_first)
                    text, is_first = "", True
                continue
            text += gap + run if text else run
            gap, line_breaks = "", 0
            while len(text) > MAX_PARAGRAPH_LENGTH:
                cut = _last_cut(text[:MAX_PARAGRAPH_LENGTH])
                yield _raw_text(text[:cut].rstrip(), is_first)
                text, is_first = text[cut:].lstrip(), False
    if text:
        yield _raw_text(text, is_first)


def placed_paragraphs(text: str) -> list[RawText]:
    """Return the paragraphs of a whole text, each with its start in it."""
    raw_texts, end = [], 0
    for raw in paragraphs_of([text]):
        original = raw.original or raw.text
        start = text.index(original, end)
        raw_texts.append(raw._replace(start=start))
        end = start + len(original)
    return raw_texts


def _raw_text(original: str, starts_paragraph: bool) -> RawText:
    text = composed(original)
    return RawText(
        text, starts_paragraph, False, None if text == original else original
    )


def _last_cut(text: str) -> int:
    for pattern in CUTS:
        if ends := [match.end() for match in pattern.finditer(text)]:
            return ends[-1]
    return len(text)


def original_offsets(original: str) -> Ints:
    """Return where each character of the composed text, and its end, stood before its
    accents were composed."""
    offsets: list[int] = []
    start = 0
    for end in range(1, len(original) + 1):
        if end == len(original) or _is_boundary(original, start, end):
            size = len(composed(original[start:end]))
            offsets += [min(start + i, end - 1) for i in range(size)]
            start = end
    return np.array([*offsets, len(original)])


def _is_boundary(text: str, start: int, end: int) -> bool:
    """Return whether the character at `end` leaves those from `start` as they are."""
    after = text[end]
    if after.isascii():
        return True
    if combining(normalize("NFD", after)[0]):
        return False
    before = text[start:end]
    return composed(before + after) == composed(before) + composed(after)


def language_warning(text: str, lang: str | None) -> str | None:
    """Return a warning if most of the text is in the wrong script for a model."""
    sample = text[:SAMPLE_LENGTH]
    characters, words = len(UNSPACED.findall(sample)), len(LATIN_WORD.findall(sample))
    if lang == "en" and characters > 2 * words:
        return "this looks like Chinese, but the model is for English; try --model zh"
    if lang == "zh" and words > 1 + 10 * characters:
        return "this looks like English, but the model is for Chinese; try --model en"
    return None


def as_text(sentences: Iterable[tuple[Sentence, bool]]) -> Iterator[str]:
    """Yield running text, from sentences each with whether it starts a paragraph."""
    gap = None
    for sentence, starts_paragraph in sentences:
        if gap is not None:
            yield "\n\n" if starts_paragraph else gap
        yield sentence.text
        gap = " " if sentence.spaces[-1] and not is_unspaced(sentence.forms) else ""
    if gap is not None:
        yield "\n"
