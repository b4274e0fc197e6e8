"""The network's outputs, each computed only when a decoder asks for it."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from spacy.attrs import IS_SPACE, SPACY
from spacy.tokens import Doc
from thinc.api import Model

from ...arrays import Bools, Floats, Ints
from ...decoders.arcs import ArcScores
from ..actions import action_scorer
from ..layers.linker import Clauses
from ..protocol import Candidates, Gold, Reading, Scores
from .inputs import N_SLOTS, arc_pairs, gap_pairs, mark_pairs
from .lesson import Lesson


class NetworkReading(Reading):
    def __init__(self, model: Model, docs: list[Doc], vectors: Floats) -> None:
        self.model, self.docs, self.vectors = model, docs, vectors

    @cached_property
    def spaced(self) -> Ints:
        """1 for each token that whitespace of any kind follows."""
        flags = np.concatenate([doc.to_array([SPACY, IS_SPACE]) for doc in self.docs])
        flags[:-1, 0] |= flags[1:, 1]
        flags[np.cumsum([len(doc) for doc in self.docs if len(doc)]) - 1, 0] = 1
        return flags[:, 0].astype(np.int32)

    def starts(self, words: Ints, lengths: Ints) -> Floats:
        lower = self._first_layer(words, lengths)
        pairs = gap_pairs(lower, np.arange(len(words)), self.spaced[words])
        return self.model.get_ref("starts").predict(pairs)[:, 0]

    def scores(self, words: Ints, lengths: Ints) -> Scores:
        return NetworkScores(self.model, self._first_layer(words, lengths), lengths)

    def loss(self, gold: Gold, decoder: Any) -> tuple[float, Callable[[], Floats]]:
        if not len(gold.words):
            return 0.0, lambda: np.zeros_like(self.vectors)
        lesson = Lesson(self.model, gold, self.vectors, self.spaced)
        return lesson.loss, lesson.backprop

    def _first_layer(self, words: Ints, lengths: Ints) -> Floats:
        vectors = self.vectors.take(words, axis=0)
        return self.model.get_ref("encoder0").predict((vectors, lengths))


class NetworkScores(Scores):
    def __init__(self, model: Model, lower: Floats, lengths: Ints) -> None:
        self.model, self.lengths = model, lengths
        self._tags = self._predict("tagger", lower).argmax(axis=1)
        self.encodings = lower
        for i in range(1, model.attrs["depth"]):
            self.encodings = self._predict(f"encoder{i}", (self.encodings, lengths))

    def _predict(self, part: str, inputs: Any) -> Floats:
        return self.model.get_ref(part).predict(inputs)

    @cached_property
    def _arcs(self) -> ArcScores:
        hidden = self._predict("arc_hidden", self.encodings)
        positions = np.arange(len(hidden), dtype=np.int32)
        data = self._predict("biaffine", (hidden, positions, self.lengths))
        return ArcScores(data, self.lengths)

    def arcs(self) -> ArcScores:
        return self._arcs

    def actions(self, decoder: Any, forest: bool = False) -> Any:
        slots = self._predict(f"{decoder.name}_slots", self.encodings)
        unit = "clause" if forest and self.model.attrs["has_clauses"] else "sentence"
        classifier = self.model.get_ref(f"{decoder.name}_{unit}")
        return action_scorer(classifier, slots.reshape(len(slots), N_SLOTS, -1))

    def labels(self, heads: Ints, proposed: Ints | None = None) -> Floats:
        return self._predict("labeller", arc_pairs(self.encodings, heads, self.lengths))

    def tags(self) -> Ints | None:
        return self._tags if self.model.attrs["has_tags"] else None

    def dividers(self, candidates: Candidates) -> Floats:
        if not self.model.attrs["has_clauses"]:
            return super().dividers(candidates)
        odds = self._predict("splitter", mark_pairs(self.encodings, candidates))
        return 0.5 + 0.5 * np.tanh(odds[:, 0] / 2)

    def links(self, clauses: Ints, roots: Bools) -> ArcScores:
        if not self.model.attrs["has_clauses"]:
            return self._arcs
        inputs = Clauses(self.encodings, self.lengths, clauses, roots, self._tags)
        data = self._predict("linker", inputs)
        return ArcScores((data + self._arcs.data) / 2, self.lengths)
