"""One layer of a bidirectional LSTM. thinc's own is several times slower."""

from collections.abc import Callable
from typing import Any

import numpy as np
from thinc.api import Model

from ...arrays import Floats, Ints
from .. import kernels
from ..kernels import lstm
from .dense import Dense
from .dropout import dropout_mask
from .parameters import inc_grad, param, set_param, uniform
from .quantised import QuantisedModel, quantised_weights

RECURRENT_DROPOUT = 0.6  # as a share of the dropout rate


def BiLSTM(width: int) -> Model[tuple[Floats, Ints], Floats]:
    """Maps rows and the lengths of their sequences to `width` states each way."""
    return QuantisedModel(
        "bilstm",
        forward,
        init=init,
        layers=[Dense(8 * width)],
        dims={"nO": 2 * width},
        params={"W": None},
        attrs={"dropout_rate": 0.0},
    )


def forward(
    model: Model, X_lengths: tuple[Floats, Ints], is_train: bool
) -> tuple[Floats, Callable]:
    X, lengths = X_lengths
    W, level, plan = param(model, "W"), kernels.level(), lstm.Schedule(lengths)
    n, width = len(X), W.shape[1]
    inputs, backprop_inputs = model.layers[0](X, is_train)
    inputs = inputs.reshape(n, 2, 4 * width)
    if is_train:
        # Dropping recurrent weights, not states, costs nothing at each step.
        mask = dropout_mask(W.shape, model.attrs["dropout_rate"] * RECURRENT_DROPOUT)
        W = W * mask
    if is_train or level == kernels.PORTABLE:
        states, tape = lstm.forward(level, plan, inputs, W, is_train)
    else:
        states = lstm.forward_int8(level, plan, inputs, quantised_weights(model))

    def backprop(dY: Floats) -> Floats:
        d_inputs = lstm.backward(level, plan, dY.reshape(states.shape), W, tape)
        previous = tape[2]
        dW = np.stack([previous[:, side].T @ d_inputs[:, side] for side in range(2)])
        inc_grad(model, "W", dW * mask)
        return backprop_inputs(d_inputs.reshape(n, 8 * width))

    return states.reshape(n, 2 * width), backprop


def init(model: Model, X: Any = None, Y: Any = None) -> None:
    width = model.get_dim("nO") // 2
    model.layers[0].initialize(X=X)
    set_param(model, "W", uniform(2, width, 4 * width, fan_in=width))
