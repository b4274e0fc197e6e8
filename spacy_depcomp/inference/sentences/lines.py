"""What lines and list markers say about where sentences start.

As in spaCy, `sent_starts` is 1 where a sentence must start, -1 where none may, and 0
where that is still open.
"""

import re
from itertools import compress, pairwise

import numpy as np

from ...arrays import Bools, Ints
from ...models.layout import Break
from ..punctuation import PAUSES
from ..words import Words

BULLETS = "•◦▪●○■□◆◇★☆✓✔➤►⁃"
COUNT = r"(?:\d{1,2}|[a-zA-Z]|[ivx]{2,4}|[IVX]{2,4}|[一二三四五六七八九十]{1,3})"
NUMBERING = rf"[(（]{COUNT}[)）] | {COUNT}(?:\.\)|[)）、．]|\.(?![a-zA-Z]?\.|\d))"
MARKER = re.compile(
    rf"""(?:[{BULLETS}][ ]?)?(?:{NUMBERING})
    | [{BULLETS}①-⒛] | (?:[-–—*+·]|\#{{1,6}})(?=[ \u2e80-\u9fff])
    | \d{{1,2}}(?:\.\d{{1,2}})+\.?(?=[ ][^a-z])""",
    re.VERBOSE,
)
# A quick test of a marker's first word, with any space after it.
MARKER_START = re.compile(rf"[-–—*+·#(（{BULLETS}①-⒛]|\d\d?(?![\d ])|{COUNT}(?![\w ])")
MARKER_WORDS = 6  # at most, with the word after
# A list item may follow one of these within a line.
BEFORE_ITEM = "。！？；：.!?:"
COMMAS, COLONS = ",，、", ":："

COUNTER = re.compile(r"(\W*)(\w+)(\W*)")
NEXT_COUNT = {
    count: following
    for counts in (
        "一二三四五六七八九十",
        "①②③④⑤⑥⑦⑧⑨⑩",
        "abcdefgh",
        "ABCDEFGH",
        ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x"),
        [str(number) for number in range(100)],
    )
    for count, following in pairwise(counts)
}
LONGEST_ITEM = 40  # in words, of a list on one line
# After these, a marker continues the sentence, or is a number that ends it.
NO_ITEM_END = re.compile(
    "and|or|to|of|in|at|by|for|from|with|than|is|are|was|about|chapter|figure|page"
    f"|part|section|step|table|version|[和与及或至到第图表{PAUSES}]"
)


def starts_by_lines(words: Words, breaks: Ints, known: Bools, is_learned: bool) -> Ints:
    """Return the `sent_starts` that follow from line breaks and lists.

    `breaks` are the words' kinds of `Break`, and `known` the starts so far. If the
    model `is_learned` in what line breaks mean, the doubtful ones are left to it.
    """
    sent_starts = np.zeros(len(words), dtype=np.int8)
    is_settled = words.after(COLONS) | (not is_learned)
    is_deliberate = (breaks == Break.SHORT) | ((breaks == Break.NARROW) & is_settled)
    firsts = np.flatnonzero(is_deliberate & ~words.after(COMMAS))
    sent_starts[firsts] = [not word[0].islower() for word in words.texts(firsts)]
    _mark_list_items(words, breaks, known, sent_starts)
    return sent_starts


def _mark_list_items(
    words: Words, breaks: Ints, known: Bools, sent_starts: Ints
) -> None:
    """Start a sentence at each item of a list, and none just after its marker."""
    follows_stop, opens_line = words.after(BEFORE_ITEM), known | (breaks > 0)
    places = np.flatnonzero(opens_line | follows_stop)
    paragraphs, list_paragraph, done = known.cumsum(), -1, 0
    may_start = map(MARKER_START.match, _spaced_texts(words, places))
    for i in compress(places.tolist(), may_start):
        if i < done or not _marker_at(words, i)[1]:
            continue
        # Wrapped prose too may start a line with a dash or a number.
        is_wrapped = breaks[i] == Break.FULL and words.text(i) not in BULLETS
        if is_wrapped and not (follows_stop[i] or paragraphs[i] == list_paragraph):
            continue
        if opens_line[i]:
            sent_starts[i], list_paragraph = 1, paragraphs[i]
        elif words.text(i - 1).isascii() and not words.spaced(i - 1):
            continue
        items = _items_on_line(words, i, opens_line)
        for first, end in items:
            rest = slice(first + 1, end + 1)
            sent_starts[rest] = np.where(breaks[rest], sent_starts[rest], -1)
            done = end
        sent_starts[[first for first, _ in items[1:]]] = 1
        if len(items) > 1 and words.text(i - 1) == ":":
            sent_starts[i] = 1


def _items_on_line(
    words: Words, first: int, opens_line: Bools
) -> list[tuple[int, int]]:
    """Return the bounds of this marker, and of those that count on from it in its line.

    Only the first is returned if the items are parts of one sentence.
    """
    marker, end = _marker_at(words, first)
    items = [(first, end)]
    is_lower = "".join(words.texts(slice(end, end + 1))).islower()
    if is_lower and ")" in marker and not opens_line[first]:
        return items
    while wanted := _marker_after(marker):
        for i in range(end + 1, min(end + LONGEST_ITEM, len(words))):
            if opens_line[i] or (
                wanted.startswith(words.text(i)) and _marker_at(words, i)[0] == wanted
            ):
                break
        else:
            break
        marker, end = _marker_at(words, i)
        if opens_line[i] or not _divides_items(words, i, end, is_lower):
            break
        items.append((i, end))
    are_initials = len(items) == 2 and words.text(first)[0].isupper()
    return items[:1] if are_initials and "." in marker else items


def _divides_items(words: Words, start: int, end: int, is_lower: bool) -> bool:
    """Return whether the marker with these bounds stands between two sentences."""
    before, after = words.text(start - 1), "".join(words.texts(slice(end, end + 1)))
    return (
        not NO_ITEM_END.fullmatch(before.lower())
        and (words.spaced(start - 1) or not before.isascii())
        and bool(after)
        and (is_lower or not after[0].islower())
    )


def _marker_after(marker: str) -> str:
    """Return the marker of the next item, or "" if that would be no sure sign."""
    if not (match := COUNTER.fullmatch(marker)):
        return marker if marker in BULLETS and marker not in "★☆" else ""
    count = NEXT_COUNT.get(match[2])
    return f"{match[1]}{count}{match[3]}" if count else ""


def _marker_at(words: Words, first: int) -> tuple[str, int]:
    """Return the list marker that starts here and the word after it, or "" and 0."""
    some = slice(first, first + MARKER_WORDS)
    parts = _spaced_texts(words, some)
    if marker := MARKER.match("".join(parts)):
        start = 0
        for i, part in enumerate(parts, first + 1):
            if start + len(part.rstrip()) == marker.end():
                return marker[0], i
            start += len(part)
    return "", 0


def _spaced_texts(words: Words, some: Ints | slice) -> list[str]:
    pairs = zip(words.texts(some), words.are_spaced(some), strict=True)
    return [text + " " if is_spaced else text for text, is_spaced in pairs]
