"""Notice text that is in the wrong script for a model."""

import re

from ..io.characters import UNSPACED

LATIN_WORD = re.compile("[A-Za-z]{2,}")
SAMPLE_LENGTH = 5000


def language_warning(text: str, lang: str | None) -> str | None:
    """Each language quotes the other, so only a clear majority counts."""
    sample = text[:SAMPLE_LENGTH]
    characters, words = len(UNSPACED.findall(sample)), len(LATIN_WORD.findall(sample))
    if lang == "en" and characters > 2 * words:
        return "this looks like Chinese, but the model is for English; try --model zh"
    if lang == "zh" and words > 1 + 10 * characters:
        return "this looks like English, but the model is for Chinese; try --model en"
    return None
