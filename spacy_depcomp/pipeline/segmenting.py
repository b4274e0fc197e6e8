"""Finding the words of Chinese Docs whose tokens are single characters."""

import warnings
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import spacy
import srsly
from spacy.attrs import IDX, SENT_START
from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc, Span, SpanGroup

from ..tokenizers.chinese.segmenter import Segmenter


def splits_characters(nlp: Language) -> bool:
    """Say whether each character is a token, as in `spacy.blank("zh")`."""
    return getattr(nlp.tokenizer, "segmenter", None) == "char"


@dataclass(frozen=True)
class CharacterMerger:
    """Merges characters into the words that a segmenter finds, in place.

    `config` is the section that builds the segmenter, for saving it.
    """

    segmenter: Segmenter
    config: dict[str, Any]

    def __call__(self, docs: list[Doc]) -> None:
        # A Doc that has a longer token has its words already.
        texts = {
            doc: doc.text
            for doc in docs
            if doc.vocab is not self.segmenter.vocab
            and all(len(token) == 1 or token.is_space for token in doc)
        }
        segmented = self.segmenter.pipe(texts.values(), len(texts) or 1)
        for doc, words in zip(texts, segmented, strict=True):
            _merge(doc, words)

    def to_bytes(self) -> bytes:
        return srsly.msgpack_dumps([self.config, self.segmenter.to_bytes()])

    @classmethod
    def from_bytes(cls, data: bytes) -> "CharacterMerger":
        config, weights = srsly.msgpack_loads(data)
        nlp: Any = spacy.blank("zh", config={"nlp": {"tokenizer": config}})
        return cls(nlp.tokenizer.from_bytes(weights), config)


def merger_for(nlp: Language, source: Language) -> CharacterMerger | None:
    """Return what finds Chinese words for `nlp`, if its tokens are characters.

    Another word segmenter, such as jieba, is taken to be the user's choice.
    """
    if not isinstance(source.tokenizer, Segmenter):
        return None
    if splits_characters(nlp):
        config = source.config.interpolate()["nlp"]["tokenizer"]
        return CharacterMerger(source.tokenizer, config)
    if isinstance(nlp.tokenizer, Tokenizer):
        warnings.warn(
            "This parser needs Chinese words, but the pipeline's tokenizer does not "
            'divide Chinese text. Start from spacy.blank("zh"), or from the parser\'s '
            'own pipeline: nlp = spacy_depcomp.load("zh")',
            stacklevel=5,  # the caller of add_pipe
        )
    return None


def _merge(doc: Doc, words: Doc) -> None:
    """Give `doc` the tokens of `words`, which has the same text.

    Entities, spans and sentences from earlier components keep their bounds.
    """
    offsets = doc.to_array(IDX)
    groups = {key: list(group) for key, group in doc.spans.items()}
    spans = [*doc.ents, *(span for group in groups.values() for span in group)]
    is_bound = np.append(np.isin(offsets, words.to_array(IDX)), True)
    is_bound[:-1] |= doc.to_array(SENT_START) == 1
    is_bound[[i for span in spans for i in (span.start, span.end)]] = True
    with doc.retokenize() as retokenizer:
        for start, end in pairwise(np.flatnonzero(is_bound).tolist()):
            if end - start > 1:
                retokenizer.merge(Span(doc, start, end))
    # spaCy leaves a span group with its old token indices.
    place = (is_bound.cumsum() - 1).tolist()
    for key, group in groups.items():
        moved = [
            Span(
                doc, place[s.start], place[s.end], s.label, kb_id=s.kb_id, span_id=s.id
            )
            for s in group
        ]
        old = doc.spans[key]
        doc.spans[key] = SpanGroup(doc, name=old.name, attrs=old.attrs, spans=moved)
