"""Low-rank adapters in the encoder's top layers (LoRA; Hu et al. 2022)."""

from collections.abc import Callable
from typing import Any

import numpy as np
from thinc.api import Model

from ...arrays import Floats
from ..layers.parameters import inc_grad, param, set_param, uniform
from ..layers.weight_cache import CachingModel, weight_cache
from .checkpoint import Transform, unadaptable
from .encoder import Encoder
from .encoding import Encoding, padded_batches, zero_features
from .handle import EncoderHandle

# A factor is its parameter times this, so it learns that much slower than the parser.
RATE = 0.35


def Adapters(encoder: Encoder, n_layers: int, rank: int) -> Model[Encoding, Encoding]:
    """Take the last group of features through `n_layers` more layers, which learn.

    That group is replaced by the mean of their outputs. The callback takes the
    gradient of that group alone, of shape (pieces + 1, the encoder's own width).
    """
    if n_layers < 1 or rank < 1:
        raise ValueError("adapted_layers cannot be negative, and rank must be over 0.")
    if encoder.layers[-1] != (encoder.checkpoint.depth,):
        raise ValueError(
            "The adapted layers go on from the last group of layers, which must be the "
            "highest layer alone, as in [[2, 3, 4], [5]]."
        )
    n_matrices = len(encoder.upper_layers(n_layers).shapes)
    return CachingModel(
        "adapters",
        forward,
        init=init,
        dims={"rank": rank},
        params={f"{side}{i}": None for i in range(n_matrices) for side in "AB"},
        attrs={"encoder": EncoderHandle(encoder, n_adapted=n_layers)},
    )


def forward(
    model: Model, frozen: Encoding, is_train: bool
) -> tuple[Encoding, Callable]:
    handle = model.attrs["encoder"]
    checkpoint = handle.encoder.checkpoint
    upper, width = handle.encoder.upper_layers(handle.n_adapted), checkpoint.width
    features = zero_features(*frozen.features.shape)
    windows = list(frozen.windows(checkpoint.window))
    batches = padded_batches if is_train else checkpoint.batches
    callbacks = []
    for batch in batches(windows, lambda window: len(window.ids)):
        states = [frozen.features[window.read, -width:] for window in batch]
        if is_train:
            output, callback = upper.begin_update(states, _factors(model))
            callbacks.append((batch, callback))
        else:
            output = _adapted_layers(model)(states)
        for window, rows in zip(batch, output, strict=True):
            features[window.kept, :-width] = frozen.features[window.kept, :-width]
            features[window.kept, -width:] = rows[window.inner]

    def backprop(d_adapted: Floats) -> None:
        for batch, callback in callbacks:
            d_output = [np.zeros((len(w.ids), width), np.float32) for w in batch]
            for window, rows in zip(batch, d_output, strict=True):
                rows[window.inner] = d_adapted[window.kept]
            gradients = callback(d_output)
            for name, gradient in zip(model.param_names, gradients, strict=True):
                inc_grad(model, name, RATE * gradient)

    return Encoding(frozen.pieces, features), backprop


def _adapted_layers(model: Model) -> Transform:
    """Return the layers with the adapters in them, kept until the adapters change."""
    store, handle = weight_cache(model), model.attrs["encoder"]
    if "layers" not in store:
        upper = handle.encoder.upper_layers(handle.n_adapted)
        store["layers"] = upper.with_factors(_factors(model))
    return store["layers"]


def _factors(model: Model) -> list[Floats]:
    return [RATE * param(model, name) for name in model.param_names]


def init(model: Model, X: Any = None, Y: Any = None) -> None:
    """Start one factor at zero, so that the layers begin as they were pretrained."""
    handle, rank = model.attrs["encoder"], model.get_dim("rank")
    upper = handle.encoder.upper_layers(handle.n_adapted)
    # Checked only here, so that a pipeline which was trained without the check loads.
    if not upper.is_faithful:
        raise unadaptable(handle.encoder.name)
    for i, (n_in, n_out) in enumerate(upper.shapes):
        set_param(model, f"A{i}", uniform(n_in, rank, fan_in=n_in) / RATE)
        set_param(model, f"B{i}", np.zeros((rank, n_out)))
