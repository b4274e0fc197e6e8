"""Where spaces belong when the input does not say: Chinese and Japanese have none."""

from collections.abc import Sequence
from itertools import pairwise

from ..io.characters import UNSPACED

UNSPACED_LANGUAGES = ("zh", "ja")


def is_unspaced(words: Sequence[str]) -> bool:
    """Whether the sentence is Chinese or Japanese, rather than merely quoting some."""
    return 3 * sum(1 for word in words if UNSPACED.search(word)) >= len(words)


def guess_spaces(words: Sequence[str]) -> list[bool]:
    """Whether each word of a sentence would be followed by a space."""
    if not is_unspaced(words):
        return [True] * len(words)
    between = [_is_latin(a[-1]) and _is_latin(b[0]) for a, b in pairwise(words)]
    return [*between, False]


def _is_latin(character: str) -> bool:
    return character.isascii() and character.isalnum()
