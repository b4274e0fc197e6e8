"""The classifier of marks that end an independent part of a sentence."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from thinc.api import Model

from ...arrays import Floats, Ints, lengths_of, positions_in, start_flags
from ..layers.bilstm import BiLSTM
from ..layers.dense import Dense, initialize_for
from ..layers.pooling import max_pool

N_SIZES = 5
# Lengths are told apart up to this, and their logarithms are centred on the next.
LONGEST, USUAL = 100, 20


class Marks(NamedTuple):
    X: Floats  # (words, width): the states of the network's first layer
    lengths: Ints  # of the sentences
    marks: Ints  # rows of X; never a sentence's last


def PartSplitter(width: int) -> Model[Marks, Floats]:
    """Return a layer that gives the log-odds that each mark could be a full stop.

    A BiLSTM of `width` units each way reads the sentence. A mark is described by its
    state, the next word's, the maximum over the words up to the next mark on each
    side, and some lengths. The parameter `stop` is the vector of a real full stop.
    """
    return Model(
        "part_splitter",
        forward,
        init=init,
        layers=[BiLSTM(width), Dense(4 * width, relu=True), Dense(1, zero=True)],
        params={"stop": None},
        attrs={"is_taught": False},
    )


def forward(model: Model, inputs: Marks, is_train: bool) -> tuple[Floats, Callable]:
    (encode, project, classify), (X, lengths, marks) = model.layers, inputs
    states, backprop_states = encode((X, lengths), is_train)
    is_start = start_flags(lengths)
    is_start[marks + 1] = True
    runs, before = lengths_of(is_start), is_start.cumsum()[marks] - 1
    pooled, backprop_pooled = max_pool(states, runs)
    left, total = positions_in(lengths)[marks] + 1, lengths.repeat(lengths)[marks]
    sizes = np.array([left, total - left, total, runs[before], runs[before + 1]]).T
    features = [states[marks], states[marks + 1], pooled[before], pooled[before + 1]]
    features.append(np.log(sizes.clip(max=LONGEST) / USUAL))
    hidden, backprop_hidden = project(np.hstack(features, dtype=np.float32), is_train)
    odds, backprop_odds = classify(hidden, is_train)

    def backprop(d_odds: Floats) -> None:
        d_features = backprop_hidden(backprop_odds(d_odds))[:, :-N_SIZES]
        d_mark, d_next, d_before, d_after = np.split(d_features, 4, axis=1)
        d_pooled = np.zeros_like(pooled)
        d_pooled[before] += d_before
        d_pooled[before + 1] += d_after
        d_states = backprop_pooled(d_pooled)
        d_states[marks] += d_mark
        d_states[marks + 1] += d_next
        backprop_states(d_states)

    return odds, backprop


def init(model: Model, X: Any = None, Y: Any = None) -> None:
    encode, project, classify = model.layers
    initialize_for(encode, X.shape[1])
    initialize_for(project, 4 * encode.get_dim("nO") + N_SIZES)
    initialize_for(classify, project.get_dim("nO"))
