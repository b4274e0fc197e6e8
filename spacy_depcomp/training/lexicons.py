"""The lexicon and word vectors that a language's pipeline starts training with.

Each is compiled from its source package if that is installed. If not, it is the
bundled pipeline's copy. A language without one gets an empty one.
"""

from functools import cache
from typing import Any

from ..models.biaffine.embed import word_embeddings
from ..models.biaffine.word_features import WordFeatures
from ..pipeline.loading import load
from ..resources.lexicon import Lexicon
from ..resources.lexicon_sources import chinese_lexicon, english_lexicon
from ..resources.vector_sources import chinese_vectors
from ..resources.word_vectors import WordVectors


def lexicon(lang: str) -> Lexicon:
    try:
        return {"zh": chinese_lexicon, "en": english_lexicon}.get(lang, Lexicon)()
    except ModuleNotFoundError:
        return _bundled(lang).lexicon


def word_vectors(lang: str) -> WordVectors:
    try:
        return chinese_vectors(lexicon(lang)) if lang == "zh" else WordVectors()
    except FileNotFoundError:
        return _bundled(lang).vectors


@cache
def _bundled(lang: str) -> WordFeatures:
    parser: Any = load(lang).get_pipe("depcomp")
    return word_embeddings(parser.model)[0].attrs["features"]
