"""A network that reads a transformer's features, and says where words start."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from thinc.api import Adam, Model

from ...arrays import Floats, Ints
from ...models.biaffine.losses import logistic_loss
from ...models.layers.bilstm import BiLSTM
from ...models.layers.dense import Dense, initialize_for
from ...models.layers.dropout import dropout
from ...models.transformer.encoder import Encoder
from ...models.transformer.projection import EncoderProjection, Spans

WIDTH, LSTM_WIDTH = 160, 48
DROPOUT = 0.25
N_EPOCHS = 10
LEARN_RATE = 0.003
BATCH_SIZE = 16  # texts


def BoundaryTagger(encoder: Encoder, cache: Path | None = None) -> Model[Spans, Floats]:
    """Return a model that gives the log-odds that each unit of a text starts a word."""
    return Model(
        "boundary_tagger",
        forward,
        init=init,
        layers=[
            EncoderProjection(encoder, WIDTH, 1, DROPOUT, cache),
            BiLSTM(LSTM_WIDTH),
            Dense(1, zero=True),
        ],
    )


def forward(model: Model, units: Spans, is_train: bool) -> tuple[Floats, Callable]:
    projection, bilstm, output = model.layers
    lengths = np.array([len(spans) for spans in units[1] if len(spans)], dtype=np.int32)
    X, backprop_projection = projection(units, is_train)
    X, backprop_bilstm = bilstm((X, lengths), is_train)
    X, undrop = dropout(X, lengths, DROPOUT * is_train)
    odds, backprop_output = output(X, is_train)  # (units, 1)

    def backprop(d_odds: Floats) -> None:
        backprop_projection(backprop_bilstm(undrop(backprop_output(d_odds))))

    return odds, backprop


def init(model: Model, X: Any = None, Y: Any = None) -> None:
    """Initialize the layers from `X`, a list of texts."""
    projection, bilstm, output = model.layers
    projection.initialize(X=X)
    initialize_for(bilstm, WIDTH)
    initialize_for(output, 2 * LSTM_WIDTH)


def train_tagger(model: Model, examples: Sequence[tuple[str, Ints, Ints]]) -> None:
    """Train the tagger on texts, their units' spans, and which units start words."""
    model.initialize(X=[text for text, _, _ in examples])
    optimizer = Adam(LEARN_RATE, grad_clip=0.0, use_averages=False)
    n_batches = -(-len(examples) // BATCH_SIZE)
    for epoch in range(N_EPOCHS):
        batches = np.array_split(np.random.permutation(len(examples)), n_batches)
        for i, batch in enumerate(batches):
            texts, spans, targets = zip(*(examples[j] for j in batch), strict=True)
            odds, backprop = model.begin_update((list(texts), list(spans)))
            backprop(logistic_loss(odds, np.concatenate(targets))[1])
            optimizer.learn_rate = LEARN_RATE * (1 - (epoch + i / n_batches) / N_EPOCHS)
            model.finish_update(optimizer)
