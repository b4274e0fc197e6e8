"""One layer of a bidirectional LSTM. thinc's own is several times slower."""

from collections.abc import Callable
from typing import Any

import numpy as np
from thinc.api import Model

from ... import kernels
from ...arrays import Floats, Ints
from ...kernels import int8, lstm
from .dense import Dense
from .dropout import dropout_mask
from .parameters import inc_grad, param, set_param, uniform
from .weight_cache import CachingModel, fast_weights

RECURRENT_DROPOUT = 0.6  # as a share of the dropout rate


def BiLSTM(width: int) -> Model[tuple[Floats, Ints], Floats]:
    """Map rows and the lengths of their sequences to `width` states each way."""
    return CachingModel(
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
    if not is_train:
        return states_of(model, X, None, lengths), _no_backprop
    W, level, plan = param(model, "W"), kernels.level(), lstm.Schedule(lengths)
    n, width = len(X), W.shape[1]
    inputs, backprop_inputs = model.layers[0](X, is_train)
    # Dropping recurrent weights, not states, costs nothing at each step.
    mask = dropout_mask(W.shape, model.attrs["dropout_rate"] * RECURRENT_DROPOUT)
    W = W * mask
    inputs = inputs.reshape(n, 2, 4 * width)
    states, tape = lstm.forward(level, plan, inputs, W[:, None], True)

    def backprop(dY: Floats) -> Floats:
        d_inputs = lstm.backward(level, plan, dY.reshape(states.shape), W, tape)
        previous = tape[2]
        dW = np.stack([previous[:, side].T @ d_inputs[:, side] for side in range(2)])
        inc_grad(model, "W", dW * mask)
        return backprop_inputs(d_inputs.reshape(n, 8 * width))

    return states.reshape(n, 2 * width), backprop


def states_of(model: Model, X: Floats, rows: Ints | None, lengths: Ints) -> Floats:
    """Return the output for `X[rows]`, or for all of `X`, with no gradient."""
    [project], level, plan = model.layers, kernels.level(), lstm.Schedule(lengths)
    width, recurrent = model.get_dim("nO"), fast_weights(model, level)
    if level == kernels.PORTABLE:
        inputs = project.predict(_rows_of(X, rows)).reshape(-1, 2, 2 * width)
        states, _ = lstm.forward(level, plan, inputs, recurrent, False)
    else:
        [[*first, last]] = fast_weights(project, level)
        if not first:
            X = _rows_of(X, rows)
        elif rows is None or len(X) < len(rows):  # once for each distinct word
            X = _rows_of(int8.multiply(level, first, X, None), rows)
        else:
            X = int8.multiply(level, first, X, None, rows[:, None])
        states = lstm.forward_int8(level, plan, X, last, param(project, "b"), recurrent)
    return states.reshape(len(states), width)


def _rows_of(X: Floats, rows: Ints | None) -> Floats:
    return np.ascontiguousarray(X) if rows is None else X.take(rows, axis=0)


def _no_backprop(dY: Floats) -> Floats:
    raise ValueError("A BiLSTM has a gradient only when it is run for training.")


def init(model: Model, X: Any = None, Y: Any = None) -> None:
    width = model.get_dim("nO") // 2
    model.layers[0].initialize(X=X)
    set_param(model, "W", uniform(2, width, 4 * width, fan_in=width))
