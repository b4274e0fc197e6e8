"""Kinds of punctuation, their pairs, and the marks at which clauses may divide."""

import numpy as np

from ..arrays import Bools, Ints, start_flags
from ..models.interface import Candidates
from .words import Words

CLAUSE_MARKS = "，；：,;:"
STOPS = "。！？｡.!?"
PAUSES = CLAUSE_MARKS + "、"
OPENERS = "“‘「『（《〈【〔([{"
CLOSERS = "”’」』）》〉】〕)]}"
STRAIGHT_QUOTES = '"＂'
OPENER_OF = dict(zip(CLOSERS + STRAIGHT_QUOTES, OPENERS + STRAIGHT_QUOTES, strict=True))


def clause_candidates(words: Words, lengths: Ints, marks: str) -> Candidates:
    """Return the marks with words on both sides in their sentence, not in a number."""
    is_mark, is_first = words.among(marks), start_flags(lengths)
    is_word = ~(is_mark | words.among(STOPS + CLOSERS))
    seen, ends = is_word.cumsum(), lengths.cumsum()
    # Of several marks in a row, the last one divides.
    found = np.flatnonzero(is_mark[:-1] & ~is_mark[1:] & ~is_first[:-1])
    sentence = ends.searchsorted(found, side="right")
    before = np.concatenate([[0], seen[ends - 1]])
    between = (before[sentence] < seen[found]) & (seen[found] < before[sentence + 1])
    in_number = words.are_digits(found - 1)
    in_number[in_number] = words.are_digits(found[in_number] + 1)
    found = found[between & ~in_number]
    return Candidates(found, _enclosed(words, is_first)[found])


def paired_marks(words: Words, is_first: Bools) -> list[tuple[int, int]]:
    """Return each opening quote or bracket with its closer, in order of closing.

    Unmatched ones are left out, and no pair reaches across an `is_first` word.
    """
    marks = np.flatnonzero(words.among(OPENERS + CLOSERS + STRAIGHT_QUOTES))
    if not len(marks):
        return []
    stretches = is_first.cumsum()[marks].tolist()
    pairs = []
    waiting: dict[tuple[int, str], list[int]] = {}
    for i, stretch, mark in zip(
        marks.tolist(), stretches, words.texts(marks), strict=True
    ):
        if openers := waiting.get((stretch, OPENER_OF.get(mark, ""))):
            pairs.append((openers.pop(), i))
        else:
            waiting.setdefault((stretch, mark), []).append(i)
    return pairs


def _enclosed(words: Words, is_first: Bools) -> Bools:
    """Return which words stand between quotes or brackets."""
    changes = np.zeros(len(words), dtype=np.int32)
    for opener, closer in paired_marks(words, is_first):
        changes[opener], changes[closer] = 1, -1
    return changes.cumsum() > 0
