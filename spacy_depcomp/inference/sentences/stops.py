"""What stops, quotes and brackets say about where sentences start.

Treebanks have too few questions, quotations and citations to teach this. A verdict is
1 where a sentence must start, -1 where none may, and 0 where the model decides.
"""

import re

import numpy as np

from ...arrays import Bools, Ints
from ..punctuation import CLOSERS, PAUSES, STOPS, paired_marks
from ..words import Words

HAN = re.compile("[\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]")
IS_STOP, IS_PAUSE, IS_TRAILING = map(frozenset, (STOPS, PAUSES, STOPS + CLOSERS))
TITLE_OPENERS = "《〈"
BRACKET_OPENERS = "（【〔([{"
INTRODUCERS = tuple("：，:,")  # of direct speech
# In words. A longer passage in quotes or brackets divides as any text does.
LONGEST_INSERT = 30
LONGEST_CITATION = 8
LONGEST_SPEECH_TAG = 10
SPEECH_TAG = re.compile(r"\w*(?:说|說|问|問|道|答|喊|叫|嚷|吼|骂|罵)[着著]?[。，]")
PRONOUN = re.compile("[我你您他她它咱][们們]?$")
# Before a number, as in "No. 5", this is an abbreviation.
SHORT_LABEL = re.compile("[A-Z][a-z]{0,3}$")


def stop_verdicts(words: Words, known: Bools) -> Ints:
    """`known` are the starts already settled, which no rule looks across."""
    marks = Marks(words, known)
    marks.judge_pauses()
    marks.judge_stops()
    marks.judge_pairs()
    return marks.verdicts[:-1]


class Marks:
    """Each step may overrule the ones before it."""

    def __init__(self, words: Words, known: Bools) -> None:
        self.words, self.known = words, known
        self.verdicts = np.zeros(len(words) + 1, dtype=np.int8)
        self.texts = words.texts(slice(None))
        self.is_first = [*known.tolist(), True]
        self.pairs = paired_marks(words, known)
        # Only a word that is not ASCII, or is next to one, can be Chinese.
        is_ascii = np.concatenate([[True], words.are_ascii(), [True]])
        self.may_be_chinese = ~(is_ascii[:-2] & is_ascii[1:-1] & is_ascii[2:])

    def before(self, i: int) -> str:
        return "" if self.is_first[i] else self.texts[i - 1]

    def after(self, i: int) -> str:
        return "" if self.is_first[i + 1] else self.texts[i + 1]

    def is_chinese(self, i: int) -> bool:
        """An ASCII mark is Chinese next to a Chinese word."""
        context = self.before(i) + self.after(i)
        return not (self.texts[i] + context).isascii() and (
            self.texts[i] > "\u3000" or bool(HAN.search(context))
        )

    def judge_pauses(self) -> None:
        """A Chinese comma, colon or semicolon ends no sentence."""
        is_wide = self.words.among("，；：、")
        narrow = self.words.among(PAUSES) & ~is_wide & self.may_be_chinese
        is_wide[list(filter(self.is_chinese, narrow.nonzero()[0].tolist()))] = True
        self.verdicts[:-1][is_wide] = self.verdicts[1:][is_wide] = -1

    def judge_stops(self) -> None:
        """A Chinese stop ends a sentence, with the stops and closers that follow it."""
        closers = {closer for _, closer in self.pairs}
        paragraphs, end = self.known.cumsum(), 0
        counts = np.bincount(paragraphs, weights=self.words.among("。"))
        has_full_stops = (counts > 0)[paragraphs]
        stops = np.flatnonzero(self.words.among(STOPS))
        are_plain = ~(has_full_stops | self.may_be_chinese)[stops]
        for i, is_plain in zip(stops.tolist(), are_plain.tolist(), strict=True):
            has_number = self.after(i)[:1].isdigit()
            if i < end or (is_plain and not has_number):
                continue
            before, is_dot = self.before(i), self.texts[i] == "."
            if is_dot and has_number and SHORT_LABEL.match(before):
                self.verdicts[i : i + 2] = -1
            elif is_dot and before.isascii() and has_full_stops[i]:
                # Where sentences end in 。, a dot belongs to the word before it.
                self.verdicts[i : i + 2] = -1 if len(before) < 5 else 0
            elif self.is_chinese(i) and not (is_dot and before.isdigit()):
                end = i + 1
                while end in closers or self.after(end - 1) in IS_TRAILING:
                    end += 1
                self.verdicts[i:end] = -1
                self.verdicts[end] = -1 if self.after(end - 1) in IS_PAUSE else 1

    def judge_pairs(self) -> None:
        cited = -1  # the last closer of a citation mark
        for opener, closer in self.pairs:
            inside = slice(opener + 1, closer + 1)
            if self._is_citation(opener, closer, cited):
                following, cited = self.after(closer)[:1], closer
                self.verdicts[opener : closer + 1] = -1
                self.verdicts[closer + 1] = (
                    following.isalpha() and not following.islower()
                )
                continue
            has_stop = self.texts[closer - 1][-1] in STOPS
            verdict = self._after_pair(opener, closer) if has_stop else 0
            if verdict:
                self.verdicts[closer : closer + 2] = -1, verdict
            is_inserted = verdict == -1 or (not has_stop and self._is_insert(opener))
            if is_inserted and closer - opener <= LONGEST_INSERT:
                self.verdicts[inside] = -1

    def _is_citation(self, opener: int, closer: int, cited: int) -> bool:
        """Square brackets that touch the stop before them, as in "1932.[3]"."""
        return (
            self.texts[opener] == "["
            and closer - opener <= LONGEST_CITATION
            and (cited == opener - 1 >= 0 or self.before(opener)[-1:] in IS_STOP)
            and not self.words.spaced(opener - 1)
            and self.texts[opener + 1].isascii()
        )

    def _is_insert(self, opener: int) -> bool:
        """A title, or a pair that opens within a sentence and introduces no speech."""
        before = self.before(opener)
        return self.texts[opener] in TITLE_OPENERS or before[-1:].isalnum()

    def _after_pair(self, opener: int, closer: int) -> int:
        """The verdict on the word after a stop and a closer."""
        mark, stop, after = (
            self.texts[opener],
            self.texts[closer - 1],
            self.after(closer),
        )
        if not after:
            return 0
        is_bracket, is_insert = mark in BRACKET_OPENERS, self._is_insert(opener)
        is_introduced = self.before(opener) in INTRODUCERS
        if mark in TITLE_OPENERS or after in IS_PAUSE or after == "的":
            return -1
        if after[0].islower():
            return -1 if is_insert or not is_bracket else 0
        if not HAN.search(after) and stop.isascii():
            return int(is_introduced and not is_bracket and after[0].isupper())
        if is_insert:
            is_over = stop == "。" or PRONOUN.match(after)
            return 0 if is_over and not is_bracket else -1
        following = "".join(self.texts[closer + 1 : closer + 1 + LONGEST_SPEECH_TAG])
        return -1 if not is_introduced and SPEECH_TAG.match(following) else 0
