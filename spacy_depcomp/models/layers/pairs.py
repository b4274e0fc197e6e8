"""A classifier over chosen pairs of words, such as a head and its dependent."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from thinc.api import Model

from ... import kernels
from ...arrays import Floats, Ints
from ...kernels.rows import add_rows, rectify, spread_rows
from .dense import Dense, initialize_for, predict_joined, side_by_side
from .dropout import dropout_mask
from .parameters import inc_grad, param, set_param


class Pairs(NamedTuple):
    X: Floats
    first: Ints  # rows of X
    second: Ints
    kinds: Ints  # one more fact about each pair, such as its distance


def PairClassifier(nO: int | None, hidden: int, n_kinds: int) -> Model[Pairs, Floats]:
    return Model(
        "pair_classifier",
        forward,
        init=init,
        layers=[Dense(hidden), Dense(nO, zero=True)],
        dims={"n_kinds": n_kinds},
        params={"kinds": None},
        attrs={"dropout_rate": 0.0},
    )


def forward(model: Model, pairs: Pairs, is_train: bool) -> tuple[Floats, Callable]:
    project, classify = model.layers
    level, kinds = kernels.level(), param(model, "kinds")
    joined = np.array([pairs.first, pairs.second], dtype=np.intp).T.copy()
    if is_train:
        hidden, backprop_hidden = project(side_by_side(pairs.X, joined), is_train)
    else:
        hidden = predict_joined(project, pairs.X, joined)
    add_rows(level, hidden, kinds, pairs.kinds)
    rectify(level, hidden)
    if is_train:
        mask = dropout_mask(hidden.shape, model.attrs["dropout_rate"] / 2)
        hidden *= mask
    scores, backprop_scores = classify(hidden, is_train)

    def backprop(d_scores: Floats) -> Floats:
        d_hidden = backprop_scores(d_scores) * mask * (hidden > 0)
        inc_grad(model, "kinds", spread_rows(level, d_hidden, pairs.kinds, len(kinds)))
        d_rows = backprop_hidden(d_hidden).reshape(joined.size, pairs.X.shape[1])
        return spread_rows(level, d_rows, joined.ravel(), len(pairs.X))

    return scores, backprop


def init(model: Model, X: Any = None, Y: Any = None) -> None:
    project, classify = model.layers
    hidden = project.get_dim("nO")
    initialize_for(project, 2 * X.shape[1])
    initialize_for(classify, hidden)
    set_param(model, "kinds", np.zeros((model.get_dim("n_kinds"), hidden)))
