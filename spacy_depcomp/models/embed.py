"""The default tok2vec: a word is the normalised sum of its features' vectors."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from spacy.attrs import ORTH
from spacy.tokens import Doc
from thinc.api import Model

from ..arrays import Floats, Ints
from . import kernels
from .kernels.rows import spread_rows, sum_rows
from .layers.dense import Dense, initialize_for
from .layers.parameters import inc_grad, param, set_param
from .word_features import ABSENT, N_VECTORS, WordFeatures

NAME = "word_embed"
VECTOR_DROPOUT = 0.15
# The fixed vectors of a word, and of its first and last characters, count this much.
VECTOR_WEIGHTS = np.array([0.3, 0.15, 0.15], dtype=np.float32)


def WordEmbed(
    width: int = 96,
    affixes: Sequence[int] = (1, 3, -1, -2, -3, -4),
    characters: Sequence[int] = (),
    word_dropout: float = 0.3,
    feature_dropout: float = 0.1,
) -> Model[list[Doc], list[Floats]]:
    """A negative affix length or character position counts from the word's end."""
    return Model(
        NAME,
        forward,
        init=init,
        layers=[Dense(width)],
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
    if is_train:
        words, type_of = _word_types(docs)
        rows, fixed = (r[type_of] for r in model.attrs["features"].rows(words))
        rates = np.full(rows.shape[1], model.attrs["feature_dropout"])
        rates[0] = model.attrs["word_dropout"]
        rows[np.random.random(rows.shape) < rates] = ABSENT
        fixed[np.random.random(fixed.shape) < VECTOR_DROPOUT] = ABSENT
        tokens, backprop_tokens = _embed(model, rows, fixed, is_train)
    else:
        types, type_of = embed_types(model, docs)
        tokens = types.take(type_of, axis=0)

    def backprop(d_outputs: list[Floats]) -> list[Doc]:
        backprop_tokens(np.concatenate(d_outputs))
        return []

    ends = np.cumsum([len(doc) for doc in docs]).tolist()
    return [tokens[a:b] for a, b in zip([0, *ends], ends, strict=False)], backprop


def embed_types(model: Model, docs: list[Doc]) -> tuple[Floats, Ints]:
    """A vector for each distinct word, and which of them each token is."""
    words, type_of = _word_types(docs)
    rows, fixed = model.attrs["features"].rows(words)
    return _embed(model, rows, fixed, False)[0], type_of


def _embed(
    model: Model, rows: Ints, fixed: Ints, is_train: bool
) -> tuple[Floats, Callable]:
    table, level = param(model, "E"), kernels.level()
    vectors = model.attrs["features"].vectors
    Y = sum_rows(level, table, rows)
    if vectors.width:
        weighted = vectors.unpack(fixed) * VECTOR_WEIGHTS.repeat(vectors.width)
        projected, backprop_projection = model.layers[0](weighted, is_train)
        Y += projected
    scale = 1 / np.sqrt(np.einsum("ij,ij->i", Y, Y) / Y.shape[1] + 1e-5)[:, None]
    Y *= scale

    def backprop(dY: Floats) -> None:
        d_sums = (dY - (dY * Y).mean(axis=1, keepdims=True) * Y) * scale
        inc_grad(model, "E", spread_rows(level, d_sums, rows, len(table)))
        if vectors.width:
            backprop_projection(d_sums)

    return Y, backprop


def init(model: Model, X: Any = None, Y: Any = None) -> None:
    words, type_of = _word_types(X or [])
    features = model.attrs["features"].learned_from(words, np.bincount(type_of))
    model.attrs["features"] = features
    shape = (max(len(features.known), 1), model.get_dim("nO"))
    set_param(model, "E", np.random.normal(0, 0.1, shape))
    if features.vectors.width:
        [projection], n_in = model.layers, N_VECTORS * features.vectors.width
        initialize_for(projection, n_in)
        # Large at first, so that the network learns to lean on the fixed vectors.
        set_param(projection, "W", np.random.normal(0, 0.3, (n_in, shape[1])))


def word_embeddings(model: Model) -> list[Model]:
    return [node for node in model.walk() if node.name == NAME]


def give_knowledge(model: Model, **sources: Any) -> None:
    """Give a `lexicon` or `vectors` to a model's embeddings, before initializing it."""
    given = {name: source for name, source in sources.items() if source is not None}
    for node in word_embeddings(model):
        node.attrs["features"] = replace(node.attrs["features"], **given)


def _word_types(docs: list[Doc]) -> tuple[list[str], Ints]:
    if not docs:
        return [], np.zeros(0, dtype=np.int32)
    orths = np.concatenate([doc.to_array([ORTH]) for doc in docs])
    distinct, type_of = np.unique(orths, return_inverse=True)
    # Docs may come with different vocabularies.
    stores = [doc.vocab.strings for doc in docs]
    owners = np.empty(len(distinct), dtype=np.int32)
    owners[type_of] = np.repeat(np.arange(len(docs)), [len(doc) for doc in docs])
    pairs = zip(owners.tolist(), distinct.tolist(), strict=True)
    return [stores[owner][orth] for owner, orth in pairs], type_of
