"""What lines and list markers say about where sentences start.

A verdict is 1 where a sentence must start, -1 where none may, and 0 if it is open.
"""

import re
from itertools import compress

import numpy as np

from ...arrays import Bools, Ints
from ...models.layout import Break
from ..words import Words

BULLETS = "•◦▪●○■□◆◇★☆✓✔➤►"
COUNT = r"(?:\d{1,2}|[a-zA-Z]|[ivx]{2,4}|[IVX]{2,4}|[一二三四五六七八九十]{1,3})"
MARKER = re.compile(
    rf"""[{BULLETS}①-⒛] | (?:[-–—*+·]|\#{{1,6}})(?=[ \u2e80-\u9fff])
    | [(（]{COUNT}[)）] | {COUNT}(?:[)）、．]|\.(?![a-zA-Z]?\.|\d))
    | \d{{1,2}}(?:\.\d{{1,2}})+\.?(?=[ ][^a-z])""",
    re.VERBOSE,
)
# A quick test of a marker's first word, with any space after it.
MARKER_START = re.compile(rf"[-–—*+·#(（{BULLETS}①-⒛]|\d\d?(?![\d ])|{COUNT}(?![\w ])")
MARKER_WORDS = 6  # at most, with the word after
# A list item may follow one of these within a line.
BEFORE_ITEM = "。！？；：.!?:"
COMMAS, COLONS = ",，、", ":："


def line_verdicts(words: Words, breaks: Ints, known: Bools, is_learned: bool) -> Ints:
    """`breaks` are the words' kinds of `Break`, and `known` the starts so far.

    If the model has learned what line breaks mean, the doubtful ones are left to it.
    """
    verdicts = np.zeros(len(words), dtype=np.int8)
    is_settled = words.after(COLONS) | (not is_learned)
    is_deliberate = (breaks == Break.SHORT) | ((breaks == Break.NARROW) & is_settled)
    firsts = np.flatnonzero(is_deliberate & ~words.after(COMMAS))
    verdicts[firsts] = [not word[0].islower() for word in words.texts(firsts)]
    _mark_list_items(words, breaks, known, verdicts)
    return verdicts


def _mark_list_items(words: Words, breaks: Ints, known: Bools, verdicts: Ints) -> None:
    """An item starts a sentence if it starts a line, and its marker ends none."""
    follows_stop = words.after(BEFORE_ITEM)
    places = np.flatnonzero(known | (breaks > 0) | follows_stop)
    paragraphs, list_paragraph = known.cumsum(), -1
    may_start = map(MARKER_START.match, _spaced_texts(words, places))
    for i in compress(places.tolist(), may_start):
        if not (size := _marker_size(words, i)):
            continue
        # Wrapped prose too may start a line with a dash or a number.
        is_wrapped = breaks[i] == Break.FULL and words.text(i) not in BULLETS
        if is_wrapped and not (follows_stop[i] or paragraphs[i] == list_paragraph):
            continue
        if breaks[i] or known[i]:
            verdicts[i], list_paragraph = 1, paragraphs[i]
        elif words.text(i - 1).isascii() and not words.spaced(i - 1):
            continue
        rest = slice(i + 1, i + size + 1)
        verdicts[rest] = np.where(breaks[rest], verdicts[rest], -1)


def _marker_size(words: Words, first: int) -> int:
    """How many words make the list marker that starts here, or 0."""
    some = slice(first, first + MARKER_WORDS)
    parts = _spaced_texts(words, some)
    if not (marker := MARKER.match("".join(parts))):
        return 0
    start = 0
    for size, (text, part) in enumerate(zip(words.texts(some), parts, strict=True), 1):
        if start + len(text) == marker.end():
            return size
        start += len(part)
    return 0


def _spaced_texts(words: Words, some: Ints | slice) -> list[str]:
    pairs = zip(words.texts(some), words.are_spaced(some), strict=True)
    return [text + " " if is_spaced else text for text, is_spaced in pairs]
