"""`depcomp.Lexicon.v1`: the lexicon to train a language's pipeline with."""

from functools import cache
from typing import Any

from ..models.embed import word_embeddings
from ..models.lexicon import Lexicon
from ..models.lexicon_sources import chinese_lexicon, english_lexicon
from . import load

SOURCES = {"zh": chinese_lexicon, "en": english_lexicon}


def lexicon(lang: str) -> Lexicon:
    """Compiled from the packages of the `train` extra. Without them, the bundled
    pipeline's copy of the same. Other languages get an empty one."""
    if lang not in SOURCES:
        return Lexicon()
    try:
        return SOURCES[lang]()
    except ModuleNotFoundError:
        return _bundled(lang)


@cache
def _bundled(lang: str) -> Lexicon:
    parser: Any = load(lang).get_pipe("depcomp")
    return word_embeddings(parser.model)[0].attrs["features"].lexicon
