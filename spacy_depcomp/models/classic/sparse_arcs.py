"""The sparse arc model: an arc's score is the sum of its features' weights.

Each feature has a weight for the arc itself, and after it one for each label.
"""

from functools import partial
from typing import Any

import numpy as np
from spacy.tokens import Doc

from ...arrays import Floats, Ints
from ...decoders.arcs import ArcScores
from ...decoders.graph import GraphDecoder
from ...trees.validate import projectivize
from ..interface import UNKNOWN, Gold, Scores
from .batch import Batch, log_softmax
from .extractor import WINDOW, Extractor
from .model import ClassicModel, Update, choice
from .scorers import class_scores
from .templates import template_texts
from .weights import N_BUCKETS, Averaged, SparseAdaGrad, Weights

CHUNK = 4096  # arcs scored at once, which bounds the memory for a long sentence


def SparseArcs(
    learner: str = "mira", templates: str | list[str] = "mcdonald", split_tags: int = 30
) -> ClassicModel:
    """Return a sparse arc model. `learner` is "maxent", "perceptron" or "mira"."""
    learners = {"maxent": MaxEnt, "perceptron": Perceptron, "mira": Mira}
    choice("learner", learner, learners)
    return learners[learner](template_texts(templates), split_tags)


class ArcModel(ClassicModel):
    RULE: type[Weights]

    def __init__(self, templates: list[str], split_tags: int) -> None:
        self.table: Any = self.RULE("weights")
        name = "sparse arc model"
        super().__init__(name, [self.table], split_tags, templates=templates)

    def accepts(self, decoder: Any) -> bool:
        return isinstance(decoder, GraphDecoder)

    def prepare(self, batch: Batch, gold: Gold, docs: list[Doc]) -> None:
        self.table.start(np.zeros(N_BUCKETS + self.n_labels))

    def scores(self, batch: Batch) -> "_Scores":
        return _Scores(self, batch, self.table.array)

    def extractor(self, batch: Batch) -> Extractor:
        return batch.extractor(self.attrs["templates"], N_BUCKETS)

    def arc_scores(self, weights: Floats, features: Ints, arcs: Ints) -> Floats:
        return class_scores(weights, features, 1)[:, 0]


class _Scores(Scores):
    def __init__(self, model: ArcModel, batch: Batch, weights: Floats) -> None:
        self.model, self.batch, self.weights = model, batch, weights
        self.features = model.extractor(batch).of_arcs

    def arcs(self) -> ArcScores:
        arcs = self.batch.all_arcs()
        scores = [
            self.model.arc_scores(self.weights, self.features(some), some)
            for some in np.split(arcs, range(CHUNK, len(arcs), CHUNK))
        ]
        return ArcScores(np.concatenate(scores, dtype=np.float32), self.batch.lengths)

    def labels(self, heads: Ints, proposed: Ints | None = None) -> Floats:
        features = self.features(self.batch.arcs_to(heads))
        return class_scores(self.weights, features + 1, self.model.n_labels)


class MaxEnt(ArcModel):
    """Xin et al. 2009: each pair of words is classified, as "none" or a relation."""

    RULE, RATE = SparseAdaGrad, 0.1

    def arc_scores(self, weights: Floats, features: Ints, arcs: Ints) -> Floats:
        """Return each arc's log-odds of its best relation against none."""
        scores = class_scores(weights, features, 1 + self.n_labels)
        # Training saw no pair outside the window. Such pairs have the features of its
        # edge, less a prior that falls with the square of the distance.
        return scores[:, 1:].max(axis=1) - scores[:, 0] - 2 * np.log(_reach(arcs))

    def loss(self, batch: Batch, gold: Gold, decoder: Any) -> tuple[float, Update]:
        arcs = batch.all_arcs()
        offsets, _, heads, dependents = arcs.T
        words = offsets + dependents - 1
        classes = np.where(gold.heads[words] == heads, gold.labels[words] + 1, 0)
        is_known = (gold.heads[words] != UNKNOWN) & (
            (gold.heads[words] != heads) | (gold.labels[words] != UNKNOWN)
        )
        used = is_known & (dependents > 0) & (dependents != heads) & (_reach(arcs) == 1)
        features = self.extractor(batch).of_arcs(arcs[used])
        log_p = log_softmax(class_scores(self.table.array, features, 1 + self.n_labels))
        right = np.arange(len(features)), classes[used]
        d_scores = np.exp(log_p)
        d_scores[right] -= 1
        update = partial(self.table.descend, features, d_scores, self.RATE)
        return -float(log_p[right].sum()), update


def _reach(arcs: Ints) -> Floats:
    """Return each arc's length over the window's, or 1 if within it or from ROOT."""
    distances = np.where(arcs[:, 2] > 0, arcs[:, 3] - arcs[:, 2], 0)
    return np.maximum(1, distances / np.where(distances < 0, *WINDOW))


class Perceptron(ArcModel):
    """Collins 2002: raise the gold tree's features, and lower the predicted tree's.

    The labels are a second perceptron, on the gold arcs.
    """

    RULE = Averaged
    # No parse depends on this. It keeps scores in the range that calibration covers.
    RATE = 0.05

    def step_size(self, margin: float, n_errors: int, squared_norm: float) -> float:
        return self.RATE if margin <= 0 else 0

    def loss(self, batch: Batch, gold: Gold, decoder: Any) -> tuple[float, Update]:
        scores = _Scores(self, batch, self.table.current)
        heads = gold.heads
        if decoder.projective:
            heads = np.concatenate([projectivize(heads[s]) for s in batch.sentences()])
        predicted = decoder.parse(scores.arcs())
        heads = np.where(heads == UNKNOWN, predicted, heads)
        labels = 1 + scores.labels(heads)[:, 1:].argmax(axis=1)
        is_misplaced = predicted != heads
        is_mislabelled = (gold.labels > 0) & (gold.labels != labels)
        features = scores.features(batch.arcs_to(heads))
        corrections = [
            (is_misplaced, features, scores.features(batch.arcs_to(predicted))),
            (
                is_mislabelled,
                *(features + 1 + x[:, None] for x in (gold.labels, labels)),
            ),
        ]

        def update() -> None:
            for words in batch.sentences():
                for is_wrong, good, bad in corrections:
                    wrong = words.start + np.flatnonzero(is_wrong[words])
                    self._correct(good[wrong], bad[wrong])

        return float(is_misplaced.sum() + is_mislabelled.sum()), update

    def _correct(self, good: Ints, bad: Ints) -> None:
        """Move the weights towards the `good` features and away from the `bad` ones.

        The margin is measured anew, since the batch's earlier sentences have moved it.
        """
        places, which = np.unique(np.append(good, bad), return_inverse=True)
        direction = np.bincount(which, np.repeat([1, -1], good.size))
        size, margin = 0.0, self.table.current[places] @ direction
        if direction.any():
            size = self.step_size(margin, len(good), float(direction @ direction))
        self.table.add(places, size * direction)


class Mira(Perceptron):
    """McDonald et al. 2005: the least step that puts gold ahead by the errors made."""

    def step_size(self, margin: float, n_errors: int, squared_norm: float) -> float:
        return max(0, n_errors - margin) / squared_norm
