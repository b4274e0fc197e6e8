"""The feed-forward transition model of Chen and Manning 2014, and its variants."""

from typing import Any

import numpy as np
from spacy.tokens import Doc

from ...arrays import Floats, Ints
from ..interface import Gold
from . import word_vectors
from .batch import N_SPECIAL, N_TAGS, Batch, find, log_softmax
from .beam_perceptron import BeamPerceptron
from .model import Update, choice, no_update
from .network import INPUTS, WORD_WIDTH, Network
from .scorers import FeedForwardScorer, class_scores
from .templates import template_texts
from .transitions import CORRECT, LEGAL, TransitionModel
from .weights import N_BUCKETS, SparseAdaGrad

RATE, SPARSE_RATE, L2 = 0.03, 0.01, 1e-4
WORD_DROPOUT = 0.15  # so that the embedding of an unknown word is learned
CODINGS = {"binarised": word_vectors.binarised, "clustered": word_vectors.clustered}


class FeedForward(TransitionModel):
    """A feed-forward classifier of actions, whose options give the later variants.

    Weiss et al. 2015: `depth` 2, "relu", and a perceptron that is trained with a beam
    from epoch `perceptron_after` on. Zhang and Zhang 2015: the sparse features of
    `templates` feed the output layer too. Guo et al. 2014: so do word vectors, with
    `vector_features` "binarised" or "clustered".
    """

    def __init__(
        self,
        system: str = "arc_standard",
        width: int = 200,
        depth: int = 1,
        activation: str = "cube",
        dropout: float = 0.5,
        templates: str | list[str] | None = None,
        vector_features: str | None = None,
        perceptron_after: int | None = None,
        split_tags: int = 30,
    ) -> None:
        choice("depth", depth, (1, 2))
        choice("activation", activation, ("cube", "relu"))
        choice("vector_features", vector_features, (None, *CODINGS))
        if width < 1 or not 0 <= dropout < 1:
            raise ValueError("width must be positive, and dropout from 0 to below 1.")
        self.dropout, self.coding = dropout, vector_features
        self.templates = template_texts(templates or [])
        self.network = Network(width, depth, activation == "cube")
        self.sparse, self.perceptron = SparseAdaGrad("sparse"), BeamPerceptron()
        self.perceptron_after = perceptron_after
        layers = [self.network, self.sparse, self.perceptron]
        super().__init__(
            "feed-forward transition model", system, layers, split_tags=split_tags
        )
        self.attrs.update(dict.fromkeys(["words", "coded_words", "codes", "templates"]))

    def prepare(self, batch: Batch, gold: Gold, docs: list[Doc]) -> None:
        words, counts = np.unique(batch.words, return_counts=True)
        words = words[counts > 1]
        n_tags = N_TAGS + self.split_tags
        self.network.start(len(words) + 1, n_tags, self.n_labels, self.n_actions)
        if vectors := word_vectors.vectors_of(docs[0].vocab, WORD_WIDTH):
            rows = find(vectors[0], words)
            known = np.flatnonzero(rows < len(vectors[0]))
            self.network.words.array[N_SPECIAL + known] = 0.1 * vectors[1][rows[known]]
        coded_words = words[:0]
        codes: Ints = np.zeros((0, 0), dtype=np.intp)
        if self.coding:
            vectors = vectors or word_vectors.counted_vectors(batch, WORD_WIDTH)
            coded_words, codes = vectors[0], CODINGS[self.coding](vectors[1])
        templates = self.templates + [
            f"{place}.code{i}" for i in range(codes.shape[1]) for place in ("s0", "b0")
        ]
        self.attrs.update(
            words=words,
            coded_words=coded_words,
            codes=np.pad(codes, [(0, 1), (0, 0)]).astype(np.int16),
            templates=templates,
            epochs_done=0.0,
            epoch_size=len(batch),
        )
        self.sparse.start(np.zeros((N_BUCKETS if templates else 1) + self.n_actions))
        self.perceptron.start(np.zeros((0, 0)))

    def scorer(
        self, batch: Batch, perceptron: Floats | None = None
    ) -> FeedForwardScorer:
        scorer = self._reader(batch)
        perceptron = self.perceptron.array if perceptron is None else perceptron
        scorer.set_network(
            *self.network.precomputed(*self._ids(batch)),
            [matrix.array for matrix in self.network.matrices[1:]],
            self.network.cube,
            perceptron if perceptron.size else None,
        )
        return scorer

    def loss(self, batch: Batch, gold: Gold, decoder: Any) -> tuple[float, Update]:
        after = self.perceptron_after
        if after is not None and self.attrs["epochs_done"] >= after:
            if not self.perceptron.current.size:
                n_hidden = self.network.width * (len(self.network.matrices) - 1)
                shape = n_hidden + self.n_actions + 1, self.n_actions
                self.perceptron.start(np.zeros(shape))
            scorer = self.scorer(batch, self.perceptron.current)
            return self.perceptron.loss(scorer, self.decoder, batch, gold)
        # A static oracle takes no notice of the scores.
        is_blind = not self.decoder.system.dynamic_oracle
        steps = self.steps(
            self._reader(batch) if is_blind else self.scorer(batch), gold
        )
        if not len(steps):
            return 0.0, no_update
        words, tags = self._ids(batch)
        is_dropped = np.random.random(len(batch)) < WORD_DROPOUT
        words[N_SPECIAL:][is_dropped] = N_SPECIAL + len(self.attrs["words"])
        scores, backprop = self.network.run(words, tags, steps["inputs"], self.dropout)
        features = np.ascontiguousarray(steps["features"])
        scores += class_scores(self.sparse.array, features, self.n_actions)
        loss, d_scores = cross_entropy(scores, steps["statuses"])
        gradients = backprop(d_scores)

        def update() -> None:
            for weights, gradient in gradients.items():
                weights.descend(gradient + L2 * weights.current, RATE)
            self.sparse.descend(features, d_scores, SPARSE_RATE)
            self.attrs["epochs_done"] += len(batch) / self.attrs["epoch_size"]

        return loss, update

    def _reader(self, batch: Batch) -> FeedForwardScorer:
        """Return a scorer that reads the network's inputs, but has no network yet."""
        codes = self.attrs["codes"][find(self.attrs["coded_words"], batch.words)]
        n_buckets = len(self.sparse.array) - self.n_actions
        return FeedForwardScorer(
            self.decoder.system,
            self.n_labels,
            batch.extractor(self.attrs["templates"], n_buckets, codes),
            self.sparse.array,
            batch.extractor(INPUTS, 1),
        )

    def _ids(self, batch: Batch) -> tuple[Ints, Ints]:
        """Return the embedding rows of words and of tags, each of shape (2 + words,).

        The first two are those of an absent word and of ROOT.
        """
        special = np.arange(N_SPECIAL)
        words = N_SPECIAL + find(self.attrs["words"], batch.words)
        return np.append(special, words), np.append(special, N_SPECIAL + batch.tags)


def cross_entropy(scores: Floats, statuses: Ints) -> tuple[float, Floats]:
    """Return the log loss of the correct actions among the legal, and its gradient.

    Both arguments have the shape (steps, actions).
    """
    legal = log_softmax(np.where(statuses >= LEGAL, scores, -np.inf))
    correct = log_softmax(np.where(statuses == CORRECT, scores, -np.inf))
    best = np.arange(len(scores)), correct.argmax(axis=1)
    return float((correct[best] - legal[best]).sum()), np.exp(legal) - np.exp(correct)
