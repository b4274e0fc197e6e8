"""The Chinese segmenter of a transformer pipeline."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import minibatch

from ...arrays import Ints
from ...models.layers.parameters import param, set_param
from ...models.transformer.encoder import Encoder
from ...models.transformer.projection import require_checksum
from ...resources.archive import read_archive, write_archive
from ...resources.lexicon import Lexicon
from .boundaries import BoundaryTagger, train_tagger
from .closed_classes import split_closed_classes
from .segmenter import Segmenter
from .units import Units
from .wrapping import Unwrapped

FORMAT = 1
# The tagger's log-odds in the units of the CRF's integer weights; chosen on dev.
TAGGER_WEIGHT = 200


class TransformerSegmenter(Segmenter):
    """Adds a transformer's odds for each word boundary to the CRF's scores.

    So the same rules, dictionary and `add_words` apply.
    """

    def __init__(self, nlp: Language, encoder: Encoder) -> None:
        super().__init__(nlp.vocab)
        self._encoder, self._tagger = encoder, BoundaryTagger(encoder)
        self._cache: Path | None = None
        # spaCy gives a tokenizer one text at a time, which is slow for a transformer.
        nlp.pipe = partial(_pipe_in_batches, nlp)  # type: ignore[method-assign]

    def __call__(self, text: str) -> Doc:
        return self._segment([text])[0]

    def pipe(self, texts: Iterable[str], batch_size: int = 128) -> Iterator[Doc]:
        for batch in minibatch(texts, batch_size):
            yield from self._segment(batch)

    def _segment(self, texts: list[str]) -> list[Doc]:
        model, texts = self._model, list(map(str.__str__, texts))
        unwrapped = list(map(Unwrapped, texts))
        units = [model.units(lines.text) for lines in unwrapped]
        spans = list(map(Unwrapped.original_spans, unwrapped, map(Units.spans, units)))
        ends = np.cumsum([len(found) for found in spans], dtype=np.intp)
        if not (model.is_trained and ends.any()):
            return list(map(super().__call__, texts))
        odds = self._tagger.predict((texts, spans))[:, 0]
        bonuses = np.split((TAGGER_WEIGHT * odds).astype(np.int32), ends[:-1])
        docs = []
        for lines, found, bonus in zip(unwrapped, units, bonuses, strict=True):
            starts = split_closed_classes(model, found, model.starts(found, bonus))
            words, spaces = lines.rewrapped(*found.tokens(lines.text, starts))
            docs.append(Doc(self.vocab, words=words, spaces=spaces))
        return docs

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        lexicon: Lexicon | None = None,
        retrain: bool = False,
        cache: Path | None = None,
        pkuseg_model: str | None = None,
        pkuseg_user_dict: str | None = None,
    ) -> None:
        """As `Segmenter.initialize`. The encoder's output is kept in `cache`."""
        self._cache = cache
        super().initialize(get_examples, lexicon=lexicon, retrain=retrain)

    def _train(self, docs: list[Doc], lexicon: Lexicon) -> None:
        super()._train(docs, lexicon)
        self._tagger = BoundaryTagger(self._encoder, self._cache)
        train_tagger(self._tagger, [self._example(doc) for doc in docs if len(doc)])
        self.from_bytes(self.to_bytes())  # rounds the weights, as saving will

    def _example(self, doc: Doc) -> tuple[str, Ints, Ints]:
        spans = self._model.units(doc.text).spans()
        is_start = np.isin(spans[:, 0], [token.idx for token in doc])
        return doc.text, spans, is_start.astype(np.int32)

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        arrays = {
            key: param(node, name).astype(np.float16)
            for key, node, name in self._params()
            if node.has_param(name)
        }
        crf = np.frombuffer(super().to_bytes(), dtype=np.uint8)
        checksum = self._encoder.checkpoint.checksum
        return write_archive({**arrays, "crf": crf, "checksum": checksum}, FORMAT)

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> "Segmenter":
        with read_archive(data, FORMAT, "segmenter") as arrays:
            checksum, crf = int(arrays["checksum"]), arrays["crf"].tobytes()
        require_checksum(self._encoder, checksum)
        for key, node, name in self._params():
            if key in arrays:
                set_param(node, name, arrays[key])
        return super().from_bytes(crf)

    def _params(self) -> Iterator[tuple[str, Any, str]]:
        for i, node in enumerate(self._tagger.walk()):
            yield from ((f"{i}.{name}", node, name) for name in node.param_names)


def _pipe_in_batches(nlp: Language, texts: Iterable, **options: Any) -> Iterator:
    """`nlp.pipe`, with each batch segmented at once. The parser then finds the same
    batch already encoded."""
    segmenter = nlp.tokenizer
    if options.get("n_process", 1) == 1 and isinstance(segmenter, Segmenter):
        batches = minibatch(texts, options.get("batch_size") or nlp.batch_size)
        segment: Callable = _segment_pairs if options.get("as_tuples") else _segment
        texts = (item for batch in batches for item in segment(nlp, batch))
    return type(nlp).pipe(nlp, texts, **options)


def _segment(nlp: Any, items: list) -> list:
    """A Doc passes through, and so does whatever spaCy should refuse."""
    is_text = [isinstance(x, str) and len(x) <= nlp.max_length for x in items]
    texts = [item for item, wanted in zip(items, is_text, strict=True) if wanted]
    docs = nlp.tokenizer.pipe(texts, len(items))
    return [
        next(docs) if wanted else x for x, wanted in zip(items, is_text, strict=True)
    ]


def _segment_pairs(nlp: Language, pairs: list[tuple]) -> Iterable[tuple]:
    texts, contexts = zip(*pairs, strict=True)
    return zip(_segment(nlp, list(texts)), contexts, strict=True)
