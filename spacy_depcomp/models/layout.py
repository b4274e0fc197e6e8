"""What the lengths of a text's lines say about its line breaks."""

import re
from collections.abc import Iterator
from enum import IntEnum

LINE_BREAK = re.compile("\r\n|[\n\r\x85\u2028]")
PARAGRAPH_BREAK = re.compile("[\f\u2029]")
FROM_BREAK = re.compile(r"[\n\r\x85\u2028\f\u2029]\s*")
# Chinese wraps almost anywhere, so a word of it is taken as a few characters.
FIRST_WORD = re.compile(r"[^\s\u2e80-\uffff]+|\S{1,3}")
# In columns. Nobody wraps text outside these widths.
NARROWEST, WIDEST = 32, 160
RAGGEDNESS = 0.75  # a wrapped line with the next word is this share of the longest
NEIGHBOURS = 3  # lines on each side that show how wide the text is


class Break(IntEnum):
    """The kinds of line break. Trained networks depend on these values."""

    NONE = 0
    FULL = 1  # after a line that the next word would not have fitted on
    SHORT = 2  # after a line that has room left, or that is too long to be wrapped
    NARROW = 3  # among lines that are all too short to tell
    BLANK = 4  # a blank line, or another mark of a new paragraph


def line_breaks(text: str) -> Iterator[tuple[int, int, Break]]:
    """Yield the start, end and kind of each run of whitespace that parts two lines."""
    gaps, lines, done = [], [], 0
    for gap in FROM_BREAK.finditer(text):
        lines.append(text[done : gap.start()].rstrip())
        gaps.append((done + len(lines[-1]), gap.end(), _count_breaks(gap[0])))
        done = gap.end()
    lines.append(text[done:])
    widths = list(map(columns, lines))
    first = 0  # the paragraph's first line
    for i, (start, end, n_breaks) in enumerate(gaps):
        if n_breaks > 1:
            first = i + 1
            yield start, end, Break.BLANK
        elif lines[i] and (word := FIRST_WORD.match(lines[i + 1])):
            last = i + 1
            while last < min(i + NEIGHBOURS, len(gaps)) and gaps[last][2] == 1:
                last += 1
            longest = max(widths[max(first, i - NEIGHBOURS) : last + 1])
            yield start, end, _kind(widths[i], columns(word[0]), longest)


def columns(text: str) -> int:
    """Return a rough width: 1 for an ASCII character, 2 for a Chinese one."""
    return (len(text) + len(text.encode(errors="surrogatepass"))) // 2


def _count_breaks(whitespace: str) -> int:
    """Return how many lines end here. A mark of a new paragraph counts as two."""
    if whitespace == "\n":
        return 1
    is_paragraph = bool(PARAGRAPH_BREAK.search(whitespace))
    return len(LINE_BREAK.findall(whitespace)) + 2 * is_paragraph


def _kind(line: int, next_word: int, longest: int) -> Break:
    """Return the kind of a break, from the widths of its line and of what is near."""
    if line > WIDEST or line + 1 + next_word < RAGGEDNESS * longest:
        return Break.SHORT
    return Break.NARROW if longest < NARROWEST else Break.FULL
