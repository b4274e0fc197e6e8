"""Pair the words of two analyses of one text, as the CoNLL 2018 shared task did.

Plain words pair when they cover the same characters. Words in a multiword token have
no characters of their own, so around one, words pair by their forms.
"""

from bisect import bisect_right
from collections.abc import Iterator
from os.path import commonprefix

import numpy as np

from ..arrays import Ints
from .columns import Columns, without_spaces


def align(gold: Columns, system: Columns) -> Ints:
    """Return for each gold word the index of its partner in the system's, or -1."""
    if gold.text != system.text:
        at = len(commonprefix([gold.text, system.text]))
        raise ValueError(
            "the gold and system texts differ, so their words cannot be aligned\n"
            f"  gold {_place(gold, at)}\n  system {_place(system, at)}"
        )
    partners = np.full(len(gold), -1, np.int32)
    g = s = 0
    while g < len(gold) and s < len(system):
        if gold.is_multiword[g] or system.is_multiword[s]:
            gold_words, system_words = _multiword_region(gold, system, g, s)
            for i, j in _common_subsequence(
                _folded(gold, gold_words), _folded(system, system_words)
            ):
                partners[gold_words[i]] = system_words[j]
            g, s = gold_words.stop, system_words.stop
        elif gold.spans[g] == system.spans[s]:
            partners[g] = s
            g, s = g + 1, s + 1
        elif gold.spans[g][0] <= system.spans[s][0]:
            g += 1
        else:
            s += 1
    return partners


def _place(treebank: Columns, at: int) -> str:
    word = bisect_right(treebank.spans, at, key=lambda span: span[1])
    if word == len(treebank):
        return f"ends after sentence {len(treebank.lengths)}"
    sentence = int(treebank.sentence_of[word])
    line = f"line {treebank.lines[word]}, " if treebank.lines[word] else ""
    start, end = treebank.spans[word]
    token = treebank.text[max(start, at - 20) : min(end, at + 20)]
    before = treebank.forms[max(word - 4, treebank.starts[sentence]) : word]
    context = f" after {' '.join(before)[-40:]!r}" if before else ""
    return f"{line}sentence {sentence + 1}: {token!r}{context}"


def _multiword_region(
    gold: Columns, system: Columns, g: int, s: int
) -> tuple[range, range]:
    """Return the words of each side, from g and s, up to where no multiword token is
    cut."""
    if gold.is_multiword[g]:
        start, end = gold.spans[g]
        s += not system.is_multiword[s] and system.spans[s][0] < start
    else:
        start, end = system.spans[s]
        g += gold.spans[g][0] < start
    first_g, first_s = g, s
    while _is_within(gold, g, end) or _is_within(system, s, end):
        if s == len(system) or (
            g < len(gold) and gold.spans[g][0] <= system.spans[s][0]
        ):
            treebank, word, g = gold, g, g + 1
        else:
            treebank, word, s = system, s, s + 1
        if treebank.is_multiword[word]:
            end = max(end, treebank.spans[word][1])
    return range(first_g, g), range(first_s, s)


def _is_within(treebank: Columns, word: int, end: int) -> bool:
    if word == len(treebank):
        return False
    span = treebank.spans[word]
    return span[0] < end if treebank.is_multiword[word] else span[1] <= end


def _folded(treebank: Columns, words: range) -> list[str]:
    return [
        (form if treebank.is_multiword[word] else without_spaces(form)).lower()
        for word, form in enumerate(
            treebank.forms[words.start : words.stop], words.start
        )
    ]


def _common_subsequence(a: list[str], b: list[str]) -> Iterator[tuple[int, int]]:
    """Yield the index pairs of a longest common subsequence."""
    longest = [[0] * (len(b) + 1) for _ in range(len(a) + 1)]  # of a[i:] and b[j:]
    for i in reversed(range(len(a))):
        for j in reversed(range(len(b))):
            if a[i] == b[j]:
                longest[i][j] = 1 + longest[i + 1][j + 1]
            else:
                longest[i][j] = max(longest[i + 1][j], longest[i][j + 1])
    i = j = 0
    while i < len(a) and j < len(b):
        if a[i] == b[j]:
            yield i, j
            i, j = i + 1, j + 1
        elif longest[i][j] == longest[i + 1][j]:
            i += 1
        else:
            j += 1
