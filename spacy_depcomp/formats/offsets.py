"""From places in a text with composed accents to places in the text as it was given."""

from unicodedata import combining, normalize

import numpy as np

from ..arrays import Ints
from ..io.characters import composed


def original_offsets(original: str) -> Ints:
    """For each character of the composed text, and for its end."""
    offsets: list[int] = []
    start = 0
    for end in range(1, len(original) + 1):
        if end == len(original) or _is_boundary(original, start, end):
            size = len(composed(original[start:end]))
            offsets += [min(start + i, end - 1) for i in range(size)]
            start = end
    return np.array([*offsets, len(original)])


def _is_boundary(text: str, start: int, end: int) -> bool:
    """Whether the character at `end` leaves those from `start` as they are."""
    after = text[end]
    if after.isascii():
        return True
    if combining(normalize("NFD", after)[0]):
        return False
    before = text[start:end]
    return composed(before + after) == composed(before) + composed(after)
