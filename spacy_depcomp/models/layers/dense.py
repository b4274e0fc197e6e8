"""An affine layer, on numpy's BLAS in training and in int8 where the CPU allows."""

from collections.abc import Callable
from typing import Any

import numpy as np
from thinc.api import Model

from ... import kernels
from ...arrays import Floats, Ints
from ...kernels import int8
from ...kernels.rows import rectify
from .parameters import inc_grad, param, set_param, uniform
from .weight_cache import CachingModel, fast_weights


def Dense(
    nO: int | None, *, relu: bool = False, zero: bool = False
) -> Model[Floats, Floats]:
    """Map rows to `nO` outputs. `zero` starts the weights at 0, as suits scores."""
    return CachingModel(
        "dense",
        forward,
        init=init,
        dims={"nO": nO, "nI": None},
        params={"W": None, "b": None},
        # Format 1 may hold an attr "relu", which is always false.
        attrs={"rectified": relu, "zero": zero},
    )


def forward(model: Model, X: Floats, is_train: bool) -> tuple[Floats, Callable]:
    W, b, relu = param(model, "W"), param(model, "b"), model.attrs["rectified"]
    if is_train:
        Y = multiply(kernels.PORTABLE, X, [W], b, relu)
    else:
        level = kernels.level()
        [factors] = fast_weights(model, level)
        Y = multiply(level, X, factors, b, relu)

    def backprop(dY: Floats) -> Floats:
        if relu:
            dY = dY * (Y > 0)
        inc_grad(model, "W", X.T @ dY)
        inc_grad(model, "b", dY.sum(axis=0))
        return dY @ W.T

    return Y, backprop


def predict_joined(model: Model, X: Floats, joined: Ints) -> Floats:
    """Predict from the rows of `X` that each row of `joined` names, side by side."""
    level = kernels.level()
    if level == kernels.PORTABLE:
        return model.predict(side_by_side(X, joined))
    [factors] = fast_weights(model, level)
    return int8.multiply(level, factors, X, param(model, "b"), joined)


def side_by_side(X: Floats, joined: Ints) -> Floats:
    return X.take(joined, axis=0).reshape(len(joined), joined.shape[1] * X.shape[1])


def multiply(
    level: int, X: Floats, factors: list, bias: Floats | None = None, relu: bool = False
) -> Floats:
    """Return `X` times each of these factors in turn, plus the bias."""
    if level != kernels.PORTABLE:
        return int8.multiply(level, factors, X, bias, None, relu)
    for factor in factors:
        X = X @ factor
    if bias is not None:
        X += bias
    if relu:
        rectify(level, X)
    return X


def init(model: Model, X: Any = None, Y: Any = None) -> None:
    nI, nO = X.shape[1], model.get_dim("nO")
    model.set_dim("nI", nI)
    set_param(model, "W", uniform(nI, nO, fan_in=nI) * (not model.attrs["zero"]))
    set_param(model, "b", np.zeros(nO))


def initialize_for(layer: Model, width: int) -> None:
    """Initialize one of these layers for input rows of this width."""
    layer.initialize(X=np.zeros((0, width), dtype=np.float32))


def widened(layer: Model, nO: int) -> Model[Floats, Floats]:
    """Return a copy with more outputs, which start out no likelier than any other.

    It is a new layer, so that an optimizer does not meet its old state for it.
    """
    W, b = param(layer, "W"), param(layer, "b")
    copy = Dense(nO, relu=layer.attrs["rectified"], zero=layer.attrs["zero"])
    copy.set_dim("nI", len(W))
    set_param(copy, "W", np.pad(W, [(0, 0), (0, nO - len(b))]))
    set_param(copy, "b", np.pad(b, (0, nO - len(b)), constant_values=b.min()))
    return copy
