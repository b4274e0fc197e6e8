"""How the whitespace and accents of a text are written in a row or a picture."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

# Han, kana, and their punctuation. Hangul is left out, since Korean has spaces.
UNSPACED = re.compile(
    "[\u3001-\u312f\u3400-\u9fff\uf900-\ufaff\uff01-\uff9f\U00020000-\U0003ffff]"
)
_GAP = re.compile(r"\s+")
UNSPACED_LANGUAGES = ("zh", "ja")


def composed(text: str) -> str:
    """Return the text with its accents composed (NFC), as CoNLL-U requires."""
    return unicodedata.normalize("NFC", text)


def is_wrap(before: str, gap: str, after: str) -> bool:
    """Return whether the whitespace between two characters stands for no space at all.

    Chinese is wrapped anywhere, in the middle of a word too.
    """
    return gap.count("\n") == 1 and bool(UNSPACED.search(before + after))


def one_line(text: str) -> str:
    """Return the text unwrapped, with one space for any other whitespace."""
    text = text.strip()

    def fill(gap: re.Match[str]) -> str:
        return "" if is_wrap(text[gap.start() - 1], gap[0], text[gap.end()]) else " "

    return _GAP.sub(fill, text)


def as_form(text: str) -> str:
    """Return a word or a lemma as a row of CoNLL-U can hold it."""
    return composed(one_line(text))


def as_forms(texts: list[str]) -> list[str]:
    """Return `as_form` of each text, sooner than by calling it on each."""
    forms = [text if text.isalnum() else _known_form(text) for text in texts]
    if unicodedata.is_normalized("NFC", " ".join(forms)):
        return forms
    return list(map(composed, forms))


_known_form = lru_cache(maxsize=4096)(as_form)


def as_tag(text: str) -> str:
    """Return a tag or a label, which can hold no space at all."""
    return as_form(text).replace(" ", "_")


def is_unspaced(words: Sequence[str]) -> bool:
    """Return whether the sentence is Chinese or Japanese, rather than merely quoting
    some."""
    return 3 * sum(1 for word in words if UNSPACED.search(word)) >= len(words)


def guess_spaces(words: Sequence[str]) -> list[bool]:
    """Return whether each word of a sentence would be followed by a space."""
    if not is_unspaced(words):
        return [True] * len(words)
    between = [_is_latin(a[-1]) and _is_latin(b[0]) for a, b in pairwise(words)]
    return [*between, False]


def _is_latin(character: str) -> bool:
    return character.isascii() and character.isalnum()
