"""The Chinese segmenter of a transformer pipeline."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ...arrays import Ints
from ...models.layers.parameters import param, set_param
from ...models.transformer.encoder import Encoder
from ...models.transformer.handle import EncoderHandle
from ...resources.archive import read_archive, write_archive
from ...resources.lexicon import Lexicon
from .batching import segment_in_batches
from .boundaries import BoundaryTagger, train_tagger
from .closed_classes import split_closed_classes
from .segmenter import Segmenter
from .units import Units
from .word_model import WordModel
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
        segment_in_batches(nlp)

    def _starts(
        self, model: WordModel, texts: list[Unwrapped], units: list[Units]
    ) -> list[bytes]:
        spans = list(map(Unwrapped.original_spans, texts, map(Units.spans, units)))
        ends = np.cumsum([len(found) for found in spans], dtype=np.intp)
        if not (model.is_trained and ends.any()):
            return super()._starts(model, texts, units)
        odds = self._tagger.predict(([text.original for text in texts], spans))[:, 0]
        bonuses = np.split((TAGGER_WEIGHT * odds).astype(np.int32), ends[:-1])
        return [
            split_closed_classes(model, found, model.starts(found, bonus))
            for found, bonus in zip(units, bonuses, strict=True)
        ]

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
        """Train as `Segmenter` does, and keep the encoder's output in `cache`."""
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
        checksum = np.array(EncoderHandle(self._encoder).checksums, dtype=np.int64)
        return write_archive({**arrays, "crf": crf, "checksum": checksum}, FORMAT)

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> "Segmenter":
        with read_archive(data, FORMAT, "segmenter") as arrays:
            saved, crf = arrays["checksum"].ravel().tolist(), arrays["crf"].tobytes()
        EncoderHandle(self._encoder).require_checksums(saved)
        for key, node, name in self._params():
            if key in arrays:
                set_param(node, name, arrays[key])
        return super().from_bytes(crf)

    def _params(self) -> Iterator[tuple[str, Any, str]]:
        for i, node in enumerate(self._tagger.walk()):
            yield from ((f"{i}.{name}", node, name) for name in node.param_names)
