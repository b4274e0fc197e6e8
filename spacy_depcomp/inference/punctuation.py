"""What punctuation says about sentences and clauses, without a model."""

import re

import numpy as np

from ..arrays import Bools, Ints, start_flags
from ..models.interface import Candidates
from .words import Words

CLAUSE_MARKS = "，；：,;:"
STOPS = "。！？｡.!?"
PAUSES = CLAUSE_MARKS + "、"
OPENERS = "“‘「『（《〈【〔([{"
CLOSERS = "”’」』）》〉】〕)]}"
TITLE_CLOSERS = "》〉"
STRAIGHT_QUOTES = '"＂'
OPENER_OF = dict(zip(CLOSERS + STRAIGHT_QUOTES, OPENERS + STRAIGHT_QUOTES, strict=True))
HAN = re.compile("[\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]")


def chinese_starts(words: Words, known: Bools) -> Ints:
    """1 where Chinese punctuation starts a sentence, -1 where it rules one out.

    The treebank has too few questions, exclamations and quotations to learn it from.
    `known` are the starts already settled.
    """
    verdicts = np.zeros(len(words) + 1, dtype=np.int8)
    marks = np.flatnonzero(words.among(STOPS + PAUSES + CLOSERS + STRAIGHT_QUOTES))
    stretches = np.cumsum(known)
    stretch, in_quotes, ending = 0, False, -1
    texts = zip(
        words.texts(marks),
        words.texts(np.where(known[marks], marks, marks - 1)),
        words.texts(np.where(np.append(known, True)[marks + 1], marks, marks + 1)),
        strict=True,
    )
    for i, (mark, before, after) in zip(marks.tolist(), texts, strict=True):
        if stretches[i] != stretch:
            stretch, in_quotes, ending = stretches[i], False, -1
        in_quotes ^= mark in STRAIGHT_QUOTES
        closes = mark in CLOSERS or (mark in STRAIGHT_QUOTES and not in_quotes)
        if i == ending and (closes or mark in STOPS):
            ends = mark not in TITLE_CLOSERS
        elif mark in STOPS + PAUSES and _is_chinese(mark, before, after):
            ends = mark in STOPS
        else:
            continue
        verdicts[i], verdicts[i + 1] = -1, 1 if ends else -1
        ending = i + 1 if ends else -1
    return verdicts[:-1]


def _is_chinese(mark: str, before: str, after: str) -> bool:
    """An ASCII mark is Chinese next to a Chinese word, unless it numbers a list."""
    if not mark.isascii():
        return True
    return bool(HAN.search(before + after)) and not (mark == "." and before.isdigit())


def clause_candidates(words: Words, lengths: Ints, marks: str) -> Candidates:
    """The marks with words on both sides in their sentence, but none in a number."""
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


def _enclosed(words: Words, is_first: Bools) -> Bools:
    """Which words stand between quotes or brackets. Unmatched ones do not count."""
    changes = np.zeros(len(words) + 1, dtype=np.int32)
    marks = np.flatnonzero(words.among(OPENERS + CLOSERS + STRAIGHT_QUOTES))
    if not len(marks):
        return np.zeros(len(words), dtype=bool)
    sentences = is_first.cumsum()[marks].tolist()
    waiting: dict[tuple[int, str], list[int]] = {}
    for i, sentence, mark in zip(
        marks.tolist(), sentences, words.texts(marks), strict=True
    ):
        if openers := waiting.get((sentence, OPENER_OF.get(mark, ""))):
            changes[openers.pop()] += 1
            changes[i] -= 1
        else:
            waiting.setdefault((sentence, mark), []).append(i)
    return np.cumsum(changes[:-1]) > 0
