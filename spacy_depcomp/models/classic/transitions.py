"""The base class of the transition models, and the sparse transition model."""

from functools import partial
from typing import Any

import numpy as np
from spacy.tokens import Doc
from thinc.api import Model

from ...arrays import Floats, Ints
from ...decoders.transition import DECODERS, TransitionDecoder
from ..interface import Gold, Scores
from .batch import Batch
from .model import ClassicModel, Update, choice
from .scorers import SparseScorer
from .templates import template_texts
from .weights import N_BUCKETS, Averaged

LEGAL, CORRECT = 1, 2  # the statuses of actions, as in decoders/transition/scorer.pxd


class TransitionModel(ClassicModel):
    """A model that scores the labelled actions of one transition system."""

    def __init__(
        self, name: str, system: str, layers: list[Model], **attrs: Any
    ) -> None:
        choice("system", system, DECODERS)
        super().__init__(f"{name} (system = {system})", layers, **attrs)
        self.system = system

    def scorer(self, batch: Batch) -> SparseScorer:
        raise NotImplementedError

    def accepts(self, decoder: Any) -> bool:
        return decoder.name == self.system

    def scores(self, batch: Batch) -> Scores:
        return _Scores(self.decoder, self.scorer(batch), batch.lengths)

    @property
    def decoder(self) -> TransitionDecoder:
        return DECODERS[self.system]

    @property
    def n_actions(self) -> int:
        return self.decoder.n_moves + 2 * (self.n_labels - 1)

    def steps(self, scorer: SparseScorer, gold: Gold) -> np.ndarray:
        """Return a record of each step at which the oracle rules out a legal action."""
        self.decoder.get_loss(scorer, gold.lengths, gold.heads, gold.labels)
        return scorer.notes()


class _Scores(Scores):
    def __init__(
        self, decoder: TransitionDecoder, scorer: SparseScorer, lengths: Ints
    ) -> None:
        self.decoder, self.scorer, self.lengths = decoder, scorer, lengths

    def actions(self, decoder: Any, forest: bool = False) -> SparseScorer:
        return self.scorer

    def labels(self, heads: Ints, proposed: Ints | None = None) -> Floats:
        """Return 0 for the label of the action that builds each arc, else -inf."""
        if proposed is None:
            _, proposed = self.decoder.follow(self.scorer, self.lengths, heads)
        return np.where(
            np.arange(self.scorer.n_labels) == proposed[:, None], 0, -np.inf
        )


class SparseTransitions(TransitionModel):
    """A linear classifier of actions, averaged. `learner` is "perceptron" or "hinge".

    The perceptron learns from its mistakes. Hinge loss, as in an SVM, also learns from
    a correct action that wins by less than 1.
    """

    MARGINS = {"perceptron": 0.0, "hinge": 1.0}
    RATE = 0.02

    def __init__(
        self,
        system: str = "arc_eager",
        learner: str = "perceptron",
        templates: str | list[str] = "stack",
        split_tags: int = 30,
    ) -> None:
        choice("learner", learner, self.MARGINS)
        self.table, self.margin = Averaged("weights"), self.MARGINS[learner]
        name, texts = "sparse transition model", template_texts(templates)
        super().__init__(
            name, system, [self.table], split_tags=split_tags, templates=texts
        )

    def prepare(self, batch: Batch, gold: Gold, docs: list[Doc]) -> None:
        self.table.start(np.zeros(N_BUCKETS + self.n_actions))

    def scorer(self, batch: Batch, weights: Floats | None = None) -> SparseScorer:
        extractor = batch.extractor(self.attrs["templates"], N_BUCKETS)
        weights = self.table.array if weights is None else weights
        return SparseScorer(self.decoder.system, self.n_labels, extractor, weights)

    def loss(self, batch: Batch, gold: Gold, decoder: Any) -> tuple[float, Update]:
        steps = self.steps(self.scorer(batch, self.table.current), gold)
        right = np.where(steps["statuses"] == CORRECT, steps["scores"], -np.inf)
        wrong = np.where(steps["statuses"] == LEGAL, steps["scores"], -np.inf)
        shortfall = self.margin + wrong.max(axis=1) - right.max(axis=1)
        missed = shortfall >= 0
        features = steps["features"][missed]
        places = [features + x[missed].argmax(axis=1)[:, None] for x in (right, wrong)]
        signs = np.repeat([1, -1], features.size)
        update = partial(self.table.add, np.ravel(places), self.RATE * signs)
        return float(shortfall[missed].sum()), update
