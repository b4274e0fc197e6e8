"""The network's outputs, each computed only when a decoder asks for it."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
from thinc.api import Model

from ...arrays import Floats, Ints
from ...decoders.arcs import ArcScores
from ...decoders.clause_scores import blended
from ..doc_batch import DocBatch
from ..interface import Candidates, Gold, ModelOutput, Scores
from ..layers.bilstm import states_of
from ..layers.linker import Skeleton
from ..layers.parameters import param
from ..layers.state_cache import StateCache
from ..layout import Break
from .actions import action_scorer
from .inputs import (
    N_SLOTS,
    N_SPACINGS,
    arc_pairs,
    gap_pairs,
    has_analyses,
    has_linker,
    mark_pairs,
)
from .training_pass import TrainingPass

# The second level's share in the scores of the arcs that it sees; chosen on dev.
LINK_WEIGHT = 0.5


class NetworkOutput(ModelOutput):
    """Token i has the vector `vectors[rows[i]]`. Equal words may share a row."""

    def __init__(
        self, model: Model, docs: DocBatch, vectors: Floats, rows: Ints
    ) -> None:
        self.model, self.docs, self.vectors, self.rows = model, docs, vectors, rows
        # The vectors for line breaks stay at zero if training shows none.
        self.break_vectors = param(model.get_ref("starts"), "kinds")[N_SPACINGS:]
        self.reads_layout = bool(self.break_vectors.any())
        encode = partial(_first_layer, model.get_ref("encoder0"), vectors, rows)
        self.first_layer = StateCache(encode, len(rows))

    def layout(self, words: Ints, breaks: Ints) -> Ints:
        """For each word, 1 if whitespace follows, and the line break before it."""
        kinds = np.where(breaks == Break.BLANK, int(Break.SHORT), breaks)
        columns = [self.docs.is_spaced[words], kinds]
        return np.stack(columns, axis=1, dtype=np.int32)

    def starts(self, words: Ints, lengths: Ints, breaks: Ints) -> Floats:
        lower = self.first_layer.encode_and_keep(words, lengths)
        pairs = gap_pairs(
            lower, np.arange(len(words)), self.layout(words, breaks * self.reads_layout)
        )
        return self.model.get_ref("starts").predict(pairs)[:, 0]

    def scores(self, words: Ints, lengths: Ints) -> Scores:
        return NetworkScores(self, words, lengths)

    def loss(self, gold: Gold, decoder: Any) -> tuple[float, Callable[[], Floats]]:
        vectors = self.vectors[self.rows]
        if not len(gold.words):
            return 0.0, lambda: np.zeros_like(vectors)
        breaks = self.docs.line_breaks[gold.words] * bool(self.break_vectors.size)
        layout = self.layout(gold.words, breaks)
        training_pass = TrainingPass(self.model, gold, vectors, layout)
        perturbation = self.model.attrs["perturbation"]

        def backprop() -> Floats:
            gradient = training_pass.backprop()
            if perturbation.size:
                moved = perturbation.applied(vectors, gradient, gold)
                again = TrainingPass(self.model, gold, moved, layout)
                gradient += again.backprop()
            return gradient

        return training_pass.loss, backprop


def _first_layer(
    encoder: Model, vectors: Floats, rows: Ints, words: Ints, lengths: Ints
) -> Floats:
    return states_of(encoder, vectors, rows[words], lengths)


class NetworkScores(Scores):
    def __init__(self, output: NetworkOutput, words: Ints, lengths: Ints) -> None:
        self.model, self.vectors = output.model, output.vectors
        self.rows, self.lengths = output.rows[words], lengths
        self.encodings = self.lower = output.first_layer.states(words, lengths)
        for i in range(1, self.model.attrs["depth"]):
            self.encodings = self._predict(f"encoder{i}", (self.encodings, lengths))

    def _predict(self, part: str, inputs: Any) -> Floats:
        return self.model.get_ref(part).predict(inputs)

    @cached_property
    def _tags(self) -> Ints:
        return self._predict("tagger", self.lower).argmax(axis=1)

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

    def analyses(self) -> Ints | None:
        if not has_analyses(self.model):
            return None
        return self._predict("morphologizer", self.encodings).argmax(axis=1)

    def dividers(self, candidates: Candidates) -> Floats:
        if not self.model.attrs["has_clauses"]:
            return super().dividers(candidates)
        odds = self._predict("splitter", mark_pairs(self.encodings, candidates))
        return np.where(candidates.enclosed, 0.0, 0.5 + 0.5 * np.tanh(odds[:, 0] / 2))

    def has_linker(self) -> bool:
        return has_linker(self.model)

    def links(self, clauses: Ints, inner: Ints) -> ArcScores:
        if not has_linker(self.model):
            return self._arcs
        skeleton = Skeleton.of(inner, clauses, self.lengths, self._tags)
        vectors = self.vectors.take(self.rows[skeleton.words], axis=0)
        links = ArcScores(
            self._predict("linker", (vectors, skeleton)), skeleton.lengths
        )
        return blended(self._arcs, links, skeleton.words, LINK_WEIGHT)
