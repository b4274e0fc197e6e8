"""Biaffine arc scores (Dozat and Manning 2017), with a term for distance."""

from collections.abc import Callable
from typing import Any

import numpy as np
from thinc.api import Model

from ... import kernels
from ...arrays import Floats, Ints
from ...kernels import biaffine
from .dense import Dense, initialize_for
from .dropout import dropout


def Biaffine(width: int) -> Model[tuple[Floats, Ints, Ints], Floats]:
    """Map hidden rows, their positions and sentence lengths to `ArcScores.data`.

    A row has `width` units for the word as a head, then as many as a dependent.
    """
    return Model(
        "biaffine",
        forward,
        init=init,
        layers=[Dense(width + biaffine.N_OFFSETS, zero=True)],
        dims={"nI": 2 * width},
        attrs={"dropout_rate": 0.0},
    )


def forward(
    model: Model, inputs: tuple[Floats, Ints, Ints], is_train: bool
) -> tuple[Floats, Callable]:
    X, positions, lengths = inputs
    level, width = kernels.level(), model.get_dim("nI") // 2
    hidden, undrop = dropout(X, lengths, model.attrs["dropout_rate"] * is_train)
    keys, dependents = hidden[:, :width], hidden[:, width:]
    queries, backprop_queries = model.layers[0](dependents, is_train)

    def backprop(d_scores: Floats) -> Floats:
        d_keys, d_queries = biaffine.backward(
            level, d_scores, keys, queries, positions, lengths
        )
        return undrop(np.hstack([d_keys, backprop_queries(d_queries)]))

    return biaffine.forward(level, keys, queries, positions, lengths), backprop


def init(model: Model, X: Any = None, Y: Any = None) -> None:
    initialize_for(model.layers[0], model.get_dim("nI") // 2)
