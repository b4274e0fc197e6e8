"""The tokenizers, in the form that spaCy's registry wants."""

from collections.abc import Callable
from typing import Any

from spacy.language import Language


def chinese_segmenter() -> Callable[[Language], Any]:
    from .chinese.segmenter import Segmenter

    return lambda nlp: Segmenter(nlp.vocab)


def english_tokenizer() -> Callable[[Language], Any]:
    from .english import english_tokenizer

    return english_tokenizer
