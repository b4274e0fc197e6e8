"""The layer that turns an encoder's features into vectors for spans of text."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from thinc.api import Model

from ... import kernels
from ...arrays import Floats, Ints
from ...kernels.transformer import standardised_rows
from ..layers.dense import Dense, initialize_for
from ..layers.dropout import dropout_mask
from ..layers.parameters import inc_grad, param, set_param
from .encoder import Encoder
from .encoding import Encoding
from .handle import EncoderHandle

NAME = "encoder_projection"
CHUNK_ROWS = 256  # projected at once, so that they stay in the CPU's cache
# Adam moves every weight alike, so thousands of inputs must each be small.
INPUT_SIZE = 0.25
N_SAMPLE_TEXTS = 100

# Texts, and for each the start and end of its spans in characters: shape (spans, 2).
Spans = tuple[list[str], list[Ints]]


def EncoderProjection(
    encoder: Encoder,
    width: int,
    n_ends: int,
    dropout: float,
    cache: Path | None,
    adapters: Model[Encoding, Encoding] | None = None,
) -> Model[Spans, Floats]:
    """Project the standardised features of each span's first piece to `width`.

    With `n_ends=2`, those of its last piece are read too.
    """
    return Model(
        NAME,
        forward,
        init=init,
        layers=[Dense(width), adapters] if adapters else [Dense(width)],
        dims={"nO": width, "n_ends": n_ends},
        params={"mean": None, "scale": None},
        attrs={"encoder": EncoderHandle(encoder, cache), "feature_dropout": dropout},
    )


def forward(model: Model, spans: Spans, is_train: bool) -> tuple[Floats, Callable]:
    (texts, offsets), (dense, *adapters) = spans, model.layers
    encoding, backprop_adapters = _encode(model, texts, is_train)
    rows = np.concatenate(list(map(encoding.rows, texts, offsets)))
    rows = rows[:, : model.get_dim("n_ends")]
    if not is_train:
        chunks = np.split(rows, range(CHUNK_ROWS, len(rows), CHUNK_ROWS))
        parts = [dense.predict(_standardised(model, encoding, c)) for c in chunks]
        return np.concatenate(parts), lambda dY: None
    X = _standardised(model, encoding, rows)
    mask = dropout_mask(X.shape, model.attrs["feature_dropout"])
    X *= mask

    # The dense layer's own callback would also work out a gradient for frozen features.
    def backprop(dY: Floats) -> None:
        inc_grad(dense, "W", X.T @ dY)
        inc_grad(dense, "b", dY.sum(axis=0))
        if adapters:
            dX = (dY @ param(dense, "W").T * mask).reshape(*rows.shape, -1)
            backprop_adapters(_last_group_gradient(model, encoding, rows, dX))

    return dense(X, is_train)[0], backprop


def _encode(
    model: Model, texts: list[str], is_train: bool
) -> tuple[Encoding, Callable]:
    handle, (_, *adapters) = model.attrs["encoder"], model.layers
    encoding = handle.encoder.encode(texts, handle.cache)
    if adapters:
        return adapters[0](encoding.only(texts), is_train)
    return encoding, lambda gradient: None


def _last_group_gradient(
    model: Model, encoding: Encoding, rows: Ints, dX: Floats
) -> Floats:
    """Sum `dX`, shaped (spans, ends, features), to (pieces + 1, the last group's)."""
    width = model.attrs["encoder"].encoder.checkpoint.width
    gradient = np.zeros((len(encoding.features), width), dtype=np.float32)
    np.add.at(gradient, rows, dX[..., -width:] * param(model, "scale")[-width:])
    return gradient


def _standardised(model: Model, encoding: Encoding, rows: Ints) -> Floats:
    """Return these rows' features, as (spans, ends * features). Row -1 gives zeros."""
    mean, scale = param(model, "mean"), param(model, "scale")
    X = standardised_rows(kernels.level(), encoding.features, rows.ravel(), mean, scale)
    return X.reshape(len(rows), rows.shape[1] * len(mean))


def init(model: Model, X: Any = None, Y: Any = None) -> None:
    """Set each feature's range from a sample of `X`, which is the training texts."""
    handle = model.attrs["encoder"]
    if handle.cache_folder:
        handle.cache = handle.encoder.open_cache(Path(handle.cache_folder))
    texts = X[:: len(X) // N_SAMPLE_TEXTS + 1]
    dense, *adapters = model.layers
    for layer in adapters:
        layer.initialize()
    sample = _encode(model, texts, False)[0].features.astype(np.float32)
    set_param(model, "mean", sample.mean(axis=0))
    set_param(model, "scale", INPUT_SIZE / (sample.std(axis=0) + 1e-3))
    n_in = model.get_dim("n_ends") * handle.encoder.width
    initialize_for(dense, n_in)
    set_param(dense, "W", param(dense, "W") / INPUT_SIZE)
