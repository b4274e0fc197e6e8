"""`depcomp.Transformer.v1`: a vector for each token, from a pretrained encoder."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from spacy.tokens import Doc
from thinc.api import Model

from ...arrays import Floats
from ..doc_batch import DocBatch
from .adapters import Adapters
from .encoder import DEFAULT_LAYERS, get_encoder
from .projection import EncoderProjection


def Transformer(
    encoder: str,
    embed: Model[list[Doc], list[Floats]],
    layers: Sequence[Sequence[int]] = DEFAULT_LAYERS,
    width: int = 256,
    dropout: float = 0.2,
    int8: bool = True,
    cache: Path | None = None,
    adapted_layers: int = 0,
    rank: int = 8,
) -> Model[list[Doc], list[Floats]]:
    """Return a tok2vec that sets an encoder's features beside those of `embed`.

    A token has the features of its first and last word pieces, projected to `width`.
    `embed` tells apart words that share a piece, and reads those that have none.
    With `adapted_layers`, the last of `layers` goes on through that many more, in
    which adapters of this `rank` are trained.
    """
    shared = get_encoder(encoder, layers, int8)
    adapters = Adapters(shared, adapted_layers, rank) if adapted_layers else None
    return Model(
        "transformer_tok2vec",
        forward,
        init=init,
        layers=[EncoderProjection(shared, width, 2, dropout, cache, adapters), embed],
        dims={"nO": width + embed.get_dim("nO")},
        attrs={"frozen_states": frozen_states},
    )


def forward(
    model: Model, docs: list[Doc], is_train: bool
) -> tuple[list[Floats], Callable]:
    projection, embed = model.layers
    batch, width = DocBatch.of(docs), projection.get_dim("nO")
    cuts = batch.bounds[1:-1]
    spans = _texts(batch), np.split(batch.spans, cuts)
    projected, backprop_projection = projection(spans, is_train)
    embedded, backprop_embed = embed(batch, is_train)

    def backprop(d_outputs: list[Floats]) -> list[Doc]:
        backprop_projection(np.concatenate(d_outputs)[:, :width])
        return backprop_embed([d[:, width:] for d in d_outputs])

    return np.split(np.hstack([projected, np.concatenate(embedded)]), cuts), backprop


def frozen_states(model: Model, batch: DocBatch) -> Floats:
    """Return the encoder's last group of layers for each token, before any adapter.

    They keep more of a word's meaning than the vectors that are trained for parsing.
    """
    handle, texts = model.layers[0].attrs["encoder"], _texts(batch)
    encoding = handle.encoder.encode(texts, handle.cache)
    spans = np.split(batch.spans, batch.bounds[1:-1])
    firsts, lasts = np.concatenate(list(map(encoding.rows, texts, spans))).T
    states = encoding.features[:, -handle.encoder.checkpoint.width :]
    # A few channels are huge, and would drown the others in int8.
    return (np.add(states[firsts], states[lasts], dtype=np.float32) / 2).clip(-3, 3)


def init(model: Model, X: Any = None, Y: Any = None) -> None:
    projection, embed = model.layers
    projection.initialize(X=_texts(DocBatch.of(X or [])))
    embed.initialize(X=X)


def _texts(batch: DocBatch) -> list[str]:
    return list(map(batch.plain_text, range(len(batch))))
