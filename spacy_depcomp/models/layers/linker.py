"""The second level: reads a sentence as a sequence of clauses, and scores links."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from thinc.api import Model

from ...arrays import Bools, Floats, Ints, starts_of
from .. import kernels
from ..kernels.rows import spread_rows, sum_rows
from ..protocol import TAGS
from .biaffine import Biaffine
from .bilstm import BiLSTM
from .dense import Dense, initialize_for
from .dropout import dropout
from .parameters import inc_grad, param, set_param

PUNCT = TAGS.index("PUNCT")


class Clauses(NamedTuple):
    X: Floats  # encodings that saw the whole sentence
    sentences: Ints  # lengths, in words
    clauses: Ints
    roots: Bools  # the words that the first level left without a head
    tags: Ints


def Linker(width: int) -> Model[Clauses, Floats]:
    """Gives `ArcScores.data`, with distance counted in clauses."""
    return Model(
        "linker",
        forward,
        init=init,
        layers=[
            Dense(2 * width),
            Dense(width, relu=True),
            BiLSTM(width),
            Dense(2 * width),
            Biaffine(width),
        ],
        params={"roles": None},
        attrs={"dropout_rate": 0.0},
    )


def forward(model: Model, inputs: Clauses, is_train: bool) -> tuple[Floats, Callable]:
    from_word, condense, sequence, from_clause, biaffine = model.layers
    level, table = kernels.level(), param(model, "roles")
    rate = model.attrs["dropout_rate"] * is_train
    n_clauses = len(inputs.clauses)
    clause_of = np.repeat(np.arange(n_clauses, dtype=np.int32), inputs.clauses)
    per_sentence = np.diff(clause_of[starts_of(inputs.sentences)], append=n_clauses)
    roles = inputs.tags + len(TAGS) * inputs.roots

    summaries, backprop_summaries = _summarise(inputs, clause_of)
    condensed, backprop_condensed = condense(summaries, is_train)
    states, backprop_states = sequence((condensed, per_sentence), is_train)
    states, undrop = dropout(states, per_sentence, rate)
    context, backprop_context = from_clause(states, is_train)
    hidden, backprop_words = from_word(inputs.X, is_train)
    hidden += sum_rows(
        level, np.vstack([table, context]), np.stack([roles, len(table) + clause_of], 1)
    )
    scores, backprop_scores = biaffine((hidden, clause_of, inputs.sentences), is_train)

    def backprop(d_scores: Floats) -> Floats:
        d_hidden = backprop_scores(d_scores)
        inc_grad(model, "roles", spread_rows(level, d_hidden, roles, len(table)))
        d_states = backprop_context(spread_rows(level, d_hidden, clause_of, n_clauses))
        d_summaries = backprop_condensed(backprop_states(undrop(d_states)))
        return backprop_words(d_hidden) + backprop_summaries(d_summaries)

    return scores, backprop


def _summarise(inputs: Clauses, clause_of: Ints) -> tuple[Floats, Callable]:
    """Each clause's roots and their tags, its opening word (often a connective)
    and its closing mark."""
    X, level, n_clauses = inputs.X, kernels.level(), len(inputs.clauses)
    first = starts_of(inputs.clauses)
    last = first + inputs.clauses - 1
    roots = np.flatnonzero(inputs.roots & (inputs.tags != PUNCT))
    owners = clause_of[roots]
    share = 1 / np.bincount(owners).astype(np.float32)[owners, None]
    tags = np.eye(len(TAGS), dtype=np.float32)[inputs.tags[roots]]
    pooled = spread_rows(level, np.hstack([X[roots], tags]) * share, owners, n_clauses)

    def backprop(d_summaries: Floats) -> Floats:
        d_first, d_last, d_roots = np.hsplit(d_summaries[:, : -len(TAGS)], 3)
        dX = np.zeros_like(X)
        dX[first] += d_first
        dX[last] += d_last
        dX[roots] += d_roots[owners] * share
        return dX

    return np.hstack([X[first], X[last], pooled]), backprop


def init(model: Model, X: Any = None, Y: Any = None) -> None:
    from_word, condense, sequence, from_clause, biaffine = model.layers
    width = condense.get_dim("nO")
    from_word.initialize(X=X)
    initialize_for(condense, 3 * X.shape[1] + len(TAGS))
    initialize_for(sequence, width)
    initialize_for(from_clause, 2 * width)
    biaffine.initialize()
    set_param(model, "roles", np.zeros((2 * len(TAGS), 2 * width)))
