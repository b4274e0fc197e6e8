"""The tokenizers, in the form that spaCy's registry wants."""

from collections.abc import Callable, Sequence
from typing import Any

from spacy.language import Language

from ..models.transformer.encoder import DEFAULT_LAYERS, get_encoder


def chinese_segmenter() -> Callable[[Language], Any]:
    from .chinese.batching import segment_in_batches
    from .chinese.segmenter import Segmenter

    def create(nlp: Language) -> Segmenter:
        segment_in_batches(nlp)
        return Segmenter(nlp.vocab)

    return create


def english_tokenizer() -> Callable[[Language], Any]:
    from .english import english_tokenizer

    return english_tokenizer


def multiword_tokenizer() -> Callable[[Language], Any]:
    from .multiword.tokenizer import multiword_tokenizer

    return multiword_tokenizer


def transformer_segmenter(
    encoder: str,
    layers: Sequence[Sequence[int]] = DEFAULT_LAYERS,
    int8: bool = True,
) -> Callable[[Language], Any]:
    """Return a maker of segmenters that read this encoder.

    With the parser's `encoder`, `layers` and `int8`, a text is encoded just once.
    """
    from .chinese.transformer_segmenter import TransformerSegmenter

    shared = get_encoder(encoder, layers, int8)
    return lambda nlp: TransformerSegmenter(nlp, shared)
