"""The pointer from each clause to the word that is its subject, or to none."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from thinc.api import Model

from ... import kernels
from ...arrays import Floats, starts_of
from ...kernels.rows import add_rows, rectify, spread_rows
from ..interface import SubjectOptions
from ..layers.bilstm import BiLSTM
from ..layers.dense import Dense, initialize_for
from ..layers.dropout import dropout_mask
from ..layers.parameters import inc_grad, param, set_param, uniform
from ..layers.pooling import max_pool


class Question(NamedTuple):
    X: Floats  # (words, width)
    options: SubjectOptions


def SubjectPointer(width: int) -> Model[Question, Floats]:
    """Return a layer that scores each of the `SubjectOptions`, as a column.

    A BiLSTM of `width` units each way reads the words with their labels. A clause is
    the state of its top word and the maximum over its words. A hidden layer adds that
    to the state of the option's word and to the vectors of the option's features.
    """
    hidden = 2 * width
    return Model(
        "subject_pointer",
        forward,
        init=init,
        layers=[
            Dense(hidden),
            BiLSTM(width),
            Dense(hidden),
            Dense(hidden),
            Dense(1, zero=True),
        ],
        params={"word_features": None, "features": None},
        attrs={"is_taught": False, "dropout": 0.0},
    )


def forward(
    model: Model, question: Question, is_train: bool
) -> tuple[Floats, Callable]:
    project, encode, of_clause, of_word, classify = model.layers
    (X, options), level = question, kernels.level()
    rate = model.attrs["dropout"]
    if is_train:
        X = X * dropout_mask(X.shape, rate)
    inputs, backprop_inputs = project(X, is_train)
    add_rows(level, inputs, param(model, "word_features"), options.word_features)
    states, backprop_states = encode((inputs, options.sentence_lengths), is_train)
    pooled, backprop_pooled = max_pool(states, options.clause_lengths)
    clauses = np.hstack([states[options.tops], pooled])
    clauses, backprop_clauses = of_clause(clauses, is_train)
    words, backprop_words = of_word(states, is_train)
    hidden = clauses.repeat(options.counts, axis=0)
    add_rows(level, hidden, words, options.words)
    add_rows(level, hidden, param(model, "features"), options.features)
    rectify(level, hidden)
    if is_train:
        mask = dropout_mask(hidden.shape, rate)
        hidden *= mask
    scores, backprop_scores = classify(hidden, is_train)

    def backprop(d_scores: Floats) -> None:
        d_hidden = backprop_scores(d_scores) * mask * (hidden > 0)
        n_rows = options.N_FEATURES
        inc_grad(
            model, "features", spread_rows(level, d_hidden, options.features, n_rows)
        )
        d_clauses = backprop_clauses(
            np.add.reduceat(d_hidden, starts_of(options.counts))
        )
        d_tops, d_pooled = np.split(d_clauses, 2, axis=1)
        d_words = spread_rows(level, d_hidden, options.words, len(words))
        d_states = backprop_words(d_words) + backprop_pooled(d_pooled)
        d_states[options.tops] += d_tops
        d_inputs = backprop_states(d_states)
        d_table = spread_rows(level, d_inputs, options.word_features, n_rows)
        inc_grad(model, "word_features", d_table)
        backprop_inputs(d_inputs)

    return scores, backprop


def init(model: Model, X: Any = None, Y: Any = None) -> None:
    project, encode, of_clause, of_word, classify = model.layers
    width = encode.get_dim("nO")
    initialize_for(project, X.shape[1])
    for layer in (encode, of_word, classify):
        initialize_for(layer, width)
    initialize_for(of_clause, 2 * width)
    for name in ("word_features", "features"):
        set_param(model, name, uniform(SubjectOptions.N_FEATURES, width, fan_in=width))
