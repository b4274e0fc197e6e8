"""Takes the line breaks out of hard-wrapped Chinese, which is cut in mid-word too."""

import re

import numpy as np

from ...arrays import Ints
from ...models.layout import Break, line_breaks
from .rules import HAN

BETWEEN_HAN = re.compile(rf"[{HAN}]\r?\n[{HAN}]")


class Unwrapped:
    """`text` is the original less the breaks after full lines, between characters."""

    def __init__(self, original: str) -> None:
        self.text = self.original = original
        self.breaks: list[tuple[int, str]] = []  # by their places in `text`
        if "\n" not in original or not BETWEEN_HAN.search(original):
            return
        lines, done, place = [], 0, 0
        for start, end, kind in line_breaks(original):
            if kind == Break.FULL and BETWEEN_HAN.fullmatch(
                original, start - 1, end + 1
            ):
                lines.append(original[done:start])
                place, done = place + start - done, end
                self.breaks.append((place, original[start:end]))
        self.text = "".join([*lines, original[done:]])

    def original_spans(self, spans: Ints) -> Ints:
        """From starts and ends in `text` to those in the original. Shape (n, 2)."""
        places = np.array([place for place, _ in self.breaks], dtype=np.intp)
        shifts = np.cumsum([0, *(len(gap) for _, gap in self.breaks)])
        return spans + shifts[places.searchsorted(spans - [0, 1], side="right")]

    def rewrapped(
        self, words: list[str], spaces: list[bool]
    ) -> tuple[list[str], list[bool]]:
        """A break is a token between words, and stays inside a word that it cuts."""
        if not self.breaks:
            return words, spaces
        tokens: list[tuple[str, bool]] = []
        waiting, start = self.breaks[::-1], 0
        for word, has_space in zip(words, spaces, strict=True):
            end, added = start + len(word), 0
            while waiting and waiting[-1][0] < end:
                place, gap = waiting.pop()
                if place == start:
                    tokens.append((gap, False))
                else:
                    cut = place - start + added
                    word, added = word[:cut] + gap + word[cut:], added + len(gap)
            tokens.append((word, has_space))
            start = end + has_space
        return [word for word, _ in tokens], [has_space for _, has_space in tokens]
