"""The layer that turns a frozen encoder's features into vectors for spans of text."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from thinc.api import Model, deserialize_attr, serialize_attr

from ...arrays import Floats, Ints
from ..layers.dense import Dense, initialize_for
from ..layers.dropout import dropout_mask
from ..layers.parameters import inc_grad, param, set_param
from .encoder import Encoder, Encoding
from .feature_cache import FeatureCache

NAME = "encoder_projection"
CHUNK_ROWS = 2048  # projected at once, so that long texts take little memory
# Adam moves every weight alike, so thousands of inputs must each be small.
INPUT_SIZE = 0.25
N_SAMPLE_TEXTS = 100

# Texts, and for each the start and end of its spans in characters: shape (spans, 2).
Spans = tuple[list[str], list[Ints]]


@dataclass
class EncoderHandle:
    """An encoder as a model's attribute. Only its weights' checksum is saved."""

    encoder: Encoder
    cache_folder: Path | None
    # Open only in the process that initialized the model, which is training it.
    cache: FeatureCache | None = None

    def __reduce__(self) -> tuple[Any, tuple]:
        return EncoderHandle, (self.encoder, self.cache_folder)


def EncoderProjection(
    encoder: Encoder, width: int, n_ends: int, dropout: float, cache: Path | None
) -> Model[Spans, Floats]:
    """Projects the standardised features of each span's first piece, and with
    `n_ends=2` of its last piece too."""
    return Model(
        NAME,
        forward,
        init=init,
        layers=[Dense(width)],
        dims={"nO": width, "n_ends": n_ends},
        params={"mean": None, "scale": None},
        attrs={"encoder": EncoderHandle(encoder, cache), "feature_dropout": dropout},
    )


def forward(model: Model, spans: Spans, is_train: bool) -> tuple[Floats, Callable]:
    encoding, rows = _encode(model, spans)
    [dense] = model.layers
    if not is_train:
        chunks = np.split(rows, range(CHUNK_ROWS, len(rows), CHUNK_ROWS))
        parts = [dense.predict(_standardised(model, encoding, c)) for c in chunks]
        return np.concatenate(parts), lambda dY: None
    X = _standardised(model, encoding, rows)
    X *= dropout_mask(X.shape, model.attrs["feature_dropout"])

    # The dense layer's own callback would also work out a gradient for the encoder.
    def backprop(dY: Floats) -> None:
        inc_grad(dense, "W", X.T @ dY)
        inc_grad(dense, "b", dY.sum(axis=0))

    return dense(X, is_train)[0], backprop


def _encode(model: Model, spans: Spans) -> tuple[Encoding, Ints]:
    texts, offsets = spans
    handle = model.attrs["encoder"]
    encoding = handle.encoder.encode(texts, handle.cache)
    rows = list(map(encoding.rows, texts, offsets))
    return encoding, np.concatenate(rows)[:, : model.get_dim("n_ends")]


def _standardised(model: Model, encoding: Encoding, rows: Ints) -> Floats:
    """Shape (spans, ends * features). A span with no piece gets zeros."""
    X = encoding.features[rows].astype(np.float32)  # (spans, ends, features)
    X -= param(model, "mean")
    X *= param(model, "scale")
    X[rows < 0] = 0
    return X.reshape(len(rows), rows.shape[1] * X.shape[2])


def init(model: Model, X: Any = None, Y: Any = None) -> None:
    """`X` is the training texts, of which a sample sets each feature's range."""
    handle = model.attrs["encoder"]
    if handle.cache_folder:
        handle.cache = handle.encoder.open_cache(Path(handle.cache_folder))
    texts = X[:: len(X) // N_SAMPLE_TEXTS + 1]
    sample = handle.encoder.encode(texts, handle.cache).features.astype(np.float32)
    set_param(model, "mean", sample.mean(axis=0))
    set_param(model, "scale", INPUT_SIZE / (sample.std(axis=0) + 1e-3))
    n_in = model.get_dim("n_ends") * handle.encoder.width
    [dense] = model.layers
    initialize_for(dense, n_in)
    set_param(dense, "W", param(dense, "W") / INPUT_SIZE)


@serialize_attr.register(EncoderHandle)
def _serialize(_: Any, handle: EncoderHandle, name: str, model: Model) -> bytes:
    return str(handle.encoder.checkpoint.checksum).encode()


@deserialize_attr.register(EncoderHandle)
def _deserialize(handle: EncoderHandle, data: bytes, name: str, model: Model) -> Any:
    require_checksum(handle.encoder, int(data))
    return handle


def require_checksum(encoder: Encoder, checksum: int) -> None:
    if checksum != encoder.checkpoint.checksum:
        raise ValueError(
            f"The weights of the encoder {encoder.name!r} are not those that this "
            "pipeline was trained on. Give it that encoder, or train it again."
        )
