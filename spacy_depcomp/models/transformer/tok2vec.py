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
    """The projected features of a token's first and last pieces, beside its `embed`.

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
    )


def forward(
    model: Model, docs: list[Doc], is_train: bool
) -> tuple[list[Floats], Callable]:
    projection, embed = model.layers
    batch, width = DocBatch.of(docs), projection.get_dim("nO")
    cuts = batch.bounds[1:-1]
    starts = batch.offsets.astype(np.intp)
    spans = np.split(np.stack([starts, starts + batch.lengths], axis=1), cuts)
    projected, backprop_projection = projection(
        ([doc.text for doc in batch], spans), is_train
    )
    embedded, backprop_embed = embed(batch, is_train)

    def backprop(d_outputs: list[Floats]) -> list[Doc]:
        backprop_projection(np.concatenate(d_outputs)[:, :width])
        return backprop_embed([d[:, width:] for d in d_outputs])

    return np.split(np.hstack([projected, np.concatenate(embedded)]), cuts), backprop


def init(model: Model, X: Any = None, Y: Any = None) -> None:
    projection, embed = model.layers
    projection.initialize(X=[doc.text for doc in X or []])
    embed.initialize(X=X)
