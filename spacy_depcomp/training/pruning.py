"""Lowering the rank of a trained network's matrices, so that it parses faster."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.training.loop import create_train_batches
from spacy.util import registry, resolve_dot_names
from thinc.api import Model, fix_random_seed, warmup_linear

from ..arrays import Floats, Ints
from ..kernels.factors import factorise
from ..models.layers.parameters import param, set_param
from ..models.layers.weight_cache import layers_with_matrices, matrices_of
from ..pipeline.parser import Parser
from ..pipeline.storage import round_weights
from .low_rank import Matrix, observing
from .optimizer import fused_adam

OBSERVED_BATCHES = 50
# The prices that are tried: how much loss it is worth to save one multiply-add.
PRICES = np.geomspace(1e-10, 1e-4, 127)
# Retraining takes this share of the training's steps, and starts at this rate.
RETRAINING_SHARE, RETRAINING_RATE = 0.15, 0.001


def is_prunable(component: object) -> bool:
    return isinstance(component, Parser) and bool(layers_with_matrices(component.model))


def prune(nlp: Language, parser: Parser, dev: list[Doc], percent: float) -> None:
    """Lower the ranks until `percent` of the dev words' arcs change, and retrain."""
    training = nlp.config.interpolate()["training"]
    fix_random_seed(training["seed"] or 0)
    steps = int(RETRAINING_SHARE * training["max_steps"])
    prune_on(parser, _gradients(nlp, parser), dev, percent, steps)


def prune_on(
    parser: Parser, updates: Iterator[None], dev: list[Doc], percent: float, steps: int
) -> None:
    """Do as `prune` does, where each step of `updates` adds a batch's gradients."""
    with observing(parser.model) as layers:
        for _ in islice(updates, OBSERVED_BATCHES):
            pass
    _lower_ranks(parser, layers, dev, percent)
    retrain(parser.model, updates, steps, RETRAINING_RATE)


def _gradients(nlp: Language, parser: Parser) -> Iterator[None]:
    """Add a training batch's gradients at each step, without end.

    The other pipes run too, since the parser may listen to one.
    """
    config = nlp.config.interpolate()
    training = config["training"]
    [corpus] = resolve_dot_names(config, [training["train_corpus"]])
    batcher = registry.resolve({"batcher": training["batcher"]})["batcher"]
    others = [name for name, pipe in nlp.pipeline if isinstance(pipe, Parser)]
    others.remove(parser.name)
    epochs = min(training["max_epochs"], 0)  # endless, and streamed if it was
    batch: list[Example]
    for _, batch in create_train_batches(nlp, corpus, batcher, epochs):
        nlp.update(
            batch,
            drop=training["dropout"],
            sgd=False,  # type: ignore[arg-type]
            exclude=[*others, *training["frozen_components"]],
            annotates=training["annotating_components"],
        )
        yield


def _lower_ranks(
    parser: Parser, layers: dict[Model, list[Matrix]], dev: list[Doc], percent: float
) -> None:
    """Prune at the highest price that changes at most `percent` of the dev arcs."""

    def arcs_at(price: float) -> Ints:
        for layer, matrices in layers.items():
            _set_matrices(layer, [matrix.pruned(price) for matrix in matrices])
        parse = parser.predict(dev)
        return np.stack([parse.head_indices, parse.labels])

    prices, before = [0.0, *PRICES], arcs_at(0.0)
    fits, too_far = 0, len(prices)
    while too_far - fits > 1:
        middle = (fits + too_far) // 2
        if 100 * (arcs_at(prices[middle]) != before).any(axis=0).mean() <= percent:
            fits = middle
        else:
            too_far = middle
    arcs_at(prices[fits])


def retrain(model: Model, updates: Iterator[None], steps: int, rate: float) -> None:
    """Train for some steps, while each matrix keeps to the directions it has left."""
    bases = {
        layer: [_basis(W) for W in matrices_of(layer)]
        for layer in layers_with_matrices(model)
    }
    # The rate starts at zero, so the gradients of the observed batches do no harm.
    schedule = warmup_linear(rate, steps // 20 + 1, steps + 1)
    optimizer = fused_adam(schedule)
    for _ in islice(updates, steps):
        model.finish_update(optimizer)
        optimizer.step_schedules()
        for layer, kept in bases.items():
            pairs = zip(kept, matrices_of(layer), strict=True)
            _set_matrices(layer, [W if U is None else U @ (U.T @ W) for U, W in pairs])
    round_weights(model)


def _basis(W: Floats) -> Floats | None:
    """Return the input directions that a matrix of low rank uses, or else None."""
    *first, _ = factorise(W)
    return first[0] if first else None


def _set_matrices(layer: Model, matrices: list[Floats]) -> None:
    set_param(layer, "W", np.reshape(matrices, param(layer, "W").shape))
