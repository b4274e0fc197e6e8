"""The default tok2vec: a word is the normalised sum of its features' vectors."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from spacy.attrs import ORTH
from spacy.tokens import Doc
from thinc.api import Model

from ..arrays import Floats, Ints
from . import kernels
from .kernels.rows import spread_rows, sum_rows
from .layers.parameters import inc_grad, param, set_param
from .lexicon import Lexicon
from .word_features import ABSENT, WordFeatures


def WordEmbed(
    width: int = 128,
    affixes: Sequence[int] = (1, 3, -1, -2, -3, -4),
    characters: Sequence[int] = (),
    word_dropout: float = 0.3,
    feature_dropout: float = 0.1,
) -> Model[list[Doc], list[Floats]]:
    return Model(
        "word_embed",
        forward,
        init=init,
        dims={"nO": width},
        params={"E": None},
        attrs={
            "features": WordFeatures(affixes, characters),
            "word_dropout": word_dropout,
            "feature_dropout": feature_dropout,
        },
    )


def forward(
    model: Model, docs: list[Doc], is_train: bool
) -> tuple[list[Floats], Callable]:
    table, level = param(model, "E"), kernels.level()
    words, type_of = _word_types(docs)
    rows = model.attrs["features"].rows(words)
    if is_train:
        rows = _drop_features(model, rows[type_of])
    vectors = sum_rows(level, table, rows)
    scale = 1 / np.sqrt(np.einsum("ij,ij->i", vectors, vectors) / table.shape[1] + 1e-5)
    vectors *= scale[:, None]

    def backprop(d_outputs: list[Floats]) -> list[Doc]:
        dY = np.concatenate(d_outputs)
        along = (dY * vectors).mean(axis=1, keepdims=True)
        d_sums = (dY - along * vectors) * scale[:, None]
        inc_grad(model, "E", spread_rows(level, d_sums, rows, len(table)))
        return []

    tokens = vectors if is_train else vectors.take(type_of, axis=0)
    ends = np.cumsum([len(doc) for doc in docs]).tolist()
    return [tokens[a:b] for a, b in zip([0, *ends], ends, strict=False)], backprop


def init(model: Model, X: Any = None, Y: Any = None) -> None:
    words, type_of = _word_types(X or [])
    features = model.attrs["features"]
    features.learn(words, np.bincount(type_of))
    shape = (len(features.known), model.get_dim("nO"))
    set_param(model, "E", np.random.normal(0, 0.1, shape))


def set_lexicon(model: Model, lexicon: Lexicon) -> None:
    """Give the lexicon to the embeddings in a model, before it is initialized."""
    for node in word_embeddings(model):
        node.attrs["features"].lexicon = lexicon


def word_embeddings(model: Model) -> list[Model]:
    return [node for node in model.walk() if node.name == "word_embed"]


def _word_types(docs: list[Doc]) -> tuple[list[str], Ints]:
    """The distinct words, and which of them each token is."""
    if not docs:
        return [], np.zeros(0, dtype=np.int32)
    orths = np.concatenate([doc.to_array([ORTH]) for doc in docs])
    distinct, first, type_of = np.unique(orths, return_index=True, return_inverse=True)
    # Docs may come with different vocabularies.
    stores = [doc.vocab.strings for doc in docs]
    owners = np.cumsum([len(doc) for doc in docs]).searchsorted(first, side="right")
    pairs = zip(owners.tolist(), distinct.tolist(), strict=True)
    return [stores[owner][orth] for owner, orth in pairs], type_of


def _drop_features(model: Model, rows: Ints) -> Ints:
    rates = np.full(rows.shape[1], model.attrs["feature_dropout"])
    rates[0] = model.attrs["word_dropout"]
    return np.where(np.random.random(rows.shape) < rates, ABSENT, rows)
