"""The network's outputs, each computed only when a decoder asks for it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from thinc.api import Model

from ...arrays import Floats, Ints, lengths_of, rises, start_flags, starts_of
from ...caching import cached_property
from ...decoders.arcs import ArcScores
from ...decoders.clause_scores import blended
from ...kernels.biaffine import buckets
from ..doc_batch import DocBatch
from ..interface import Candidates, Context, Gold, ModelOutput, Scores, SubjectOptions
from ..layers.bilstm import states_of
from ..layers.linker import Skeleton
from ..layers.pairs import Pairs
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
    is_taught,
    mark_pairs,
)
from .part_splitter import Marks
from .subject_pointer import Question
from .training_pass import TrainingPass

# The second level's share in the scores of the arcs that it sees; chosen on dev.
LINK_WEIGHT = 0.5


class NetworkOutput(ModelOutput):
    """Token i has the vector `vectors[rows[i]]`. Equal words may share a row."""

    joins_parts = True

    def __init__(
        self, model: Model, docs: DocBatch, vectors: Floats, rows: Ints
    ) -> None:
        self.model, self.docs, self.vectors, self.rows = model, docs, vectors, rows
        # The vectors for line breaks stay at zero if training shows none.
        self.break_vectors = param(model.get_ref("starts"), "kinds")[N_SPACINGS:]
        self.reads_layout = bool(self.break_vectors.any())
        encode = partial(_first_layer, model.get_ref("encoder0"), vectors, rows)
        self.first_layer = StateCache(encode, len(rows))

    @cached_property
    def subject_vectors(self) -> Floats:
        """What the subject pointer reads in place of `vectors`, with the same rows."""
        tok2vec = self.model.get_ref("tok2vec")
        frozen_states = tok2vec.attrs.get("frozen_states")
        return frozen_states(tok2vec, self.docs) if frozen_states else self.vectors

    def layout(self, words: Ints, breaks: Ints) -> Ints:
        """Return whether a space follows each word, and the line break before it."""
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
        lower = self.first_layer.states(words, lengths)
        return NetworkScores(self, self.rows[words], lengths, lower)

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


@dataclass
class NetworkScores(Scores):
    """Word i has the vector `output.vectors[rows[i]]` and first state `lower[i]`."""

    output: NetworkOutput
    rows: Ints
    lengths: Ints
    lower: Floats

    @property
    def model(self) -> Model:
        return self.output.model

    @cached_property
    def encodings(self) -> Floats:
        return _top_layer(self.model, self.lower, self.lengths)

    def _predict(self, part: str, inputs: Any) -> Floats:
        return self.model.get_ref(part).predict(inputs)

    @cached_property
    def _tags(self) -> Ints:
        return self._predict("tagger", self.lower).argmax(axis=1)

    @cached_property
    def _arcs(self) -> ArcScores:
        positions = np.arange(len(self.rows))
        return _arcs(self.model, self.encodings, positions, self.lengths)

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

    def analyses(self) -> Floats | None:
        if not has_analyses(self.model):
            return None
        return self._predict("morphologizer", self.encodings)

    def part_ends(self, candidates: Candidates) -> Floats:
        probabilities, is_open = super().part_ends(candidates), ~candidates.enclosed
        if is_taught(self.model, "part_splitter") and is_open.any():
            marks = Marks(self.lower, self.lengths, candidates.marks[is_open])
            probabilities[is_open] = _sigmoid(self._predict("part_splitter", marks))
        return probabilities

    def divided(self, lengths: Ints, stops: Ints) -> Scores:
        sentence_of = start_flags(self.lengths).cumsum() - 1
        is_divided = np.bincount(sentence_of[starts_of(lengths)]) > 1
        words = np.flatnonzero(is_divided[sentence_of])
        vectors = self.output.vectors[self.rows[words]]
        if len(stops):
            splitter = self.model.get_ref("part_splitter")
            vectors[words.searchsorted(stops)] = param(splitter, "stop")
        new_lengths = lengths[is_divided[sentence_of[starts_of(lengths)]]]
        lower = self.lower.copy()
        lower[words] = self._predict("encoder0", (vectors, new_lengths))
        return replace(self, lengths=lengths, lower=lower)

    def context(self, words: Ints) -> Context:
        sentence_of = self.lengths.cumsum().searchsorted(words, side="right")
        lengths = lengths_of(rises(sentence_of + 1))
        encodings = _top_layer(self.model, self.lower[words], lengths)
        return NetworkContext(self.model, words, encodings)

    def finds_subjects(self) -> bool:
        return is_taught(self.model, "subject_pointer")

    def subjects(self, options: SubjectOptions) -> Floats:
        return self._predict("subject_pointer", self.question(options))[:, 0]

    def question(self, options: SubjectOptions) -> Question:
        """Return the subject pointer's input."""
        vectors = self.output.subject_vectors[self.rows]
        return Question(np.hstack([vectors, self.encodings]), options)

    def dividers(self, candidates: Candidates) -> Floats:
        if not self.model.attrs["has_clauses"]:
            return super().dividers(candidates)
        odds = self._predict("splitter", mark_pairs(self.encodings, candidates))
        return np.where(candidates.enclosed, 0.0, _sigmoid(odds))

    def links(self, clauses: Ints, inner: Ints) -> ArcScores:
        if not has_linker(self.model):
            return self._arcs
        skeleton = Skeleton.of(inner, clauses, self.lengths, self._tags)
        vectors = self.output.vectors.take(self.rows[skeleton.words], axis=0)
        links = ArcScores(
            self._predict("linker", (vectors, skeleton)), skeleton.lengths
        )
        return blended(self._arcs, links, skeleton.words, LINK_WEIGHT)


@dataclass(frozen=True)
class NetworkContext(Context):
    """`encodings` has the last layer's state for each of `words`."""

    model: Model
    words: Ints
    encodings: Floats

    def arcs(self, words: Ints, counts: Ints) -> ArcScores:
        rows = self.words.searchsorted(words)
        return _arcs(self.model, self.encodings[rows], words, counts)

    def labels(self, words: Ints, heads: Ints) -> Floats:
        rows = self.words.searchsorted([heads, words])
        pairs = Pairs(self.encodings, rows[0], rows[1], buckets(heads - words))
        return self.model.get_ref("labeller").predict(pairs)


def _top_layer(model: Model, states: Floats, lengths: Ints) -> Floats:
    """Return the last BiLSTM layer's states, given the first one's."""
    for i in range(1, model.attrs["depth"]):
        states = model.get_ref(f"encoder{i}").predict((states, lengths))
    return states


def _arcs(model: Model, encodings: Floats, positions: Ints, lengths: Ints) -> ArcScores:
    hidden = model.get_ref("arc_hidden").predict(encodings)
    inputs = hidden, positions.astype(np.int32), lengths
    return ArcScores(model.get_ref("biaffine").predict(inputs), lengths)


def _sigmoid(odds: Floats) -> Floats:
    """Return the probabilities for a column of log-odds."""
    return 0.5 + 0.5 * np.tanh(odds[:, 0] / 2)
