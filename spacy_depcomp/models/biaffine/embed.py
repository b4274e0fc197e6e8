"""The default tok2vec: a word is the normalised sum of its features' vectors."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from spacy.tokens import Doc
from thinc.api import Model

from ... import kernels
from ...arrays import Floats, Ints
from ...kernels.rows import add_rows, spread_rows
from ..doc_batch import DocBatch
from ..layers.dense import Dense, initialize_for
from ..layers.parameters import inc_grad, param, set_param
from ..layers.weight_cache import CachingModel, weight_cache
from .word_cache import WordCache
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
    """Return a tok2vec that embeds each word by its spelling and its lexicon classes.

    A negative affix length or character position counts from the word's end.
    """
    return CachingModel(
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
    batch = DocBatch.of(docs)
    if is_train:
        by_type = model.attrs["features"].rows(batch.texts)
        rows, fixed = (table[batch.type_of] for table in by_type)
        rates = np.full(rows.shape[1], model.attrs["feature_dropout"])
        rates[0] = model.attrs["word_dropout"]
        rows[np.random.random(rows.shape) < rates] = ABSENT
        fixed[np.random.random(fixed.shape) < VECTOR_DROPOUT] = ABSENT
        tokens, backprop_tokens = _embed(model, rows, fixed, is_train)
    else:
        tokens = embed_types(model, batch).take(batch.type_of, axis=0)

    def backprop(d_outputs: list[Floats]) -> list[Doc]:
        backprop_tokens(np.concatenate(d_outputs))
        return []

    return [tokens[a:b] for a, b in pairwise(batch.bounds.tolist())], backprop


def embed_types(model: Model, batch: DocBatch) -> Floats:
    """Return a vector for each distinct word, computing only those not met lately."""

    def compute(new: Ints) -> Floats:
        rows, fixed = model.attrs["features"].rows(batch.texts_of(new))
        return _embed(model, rows, fixed, False)[0]

    return _cache(model).vectors(batch.orths.tolist(), compute)


def _cache(model: Model) -> WordCache:
    """Return the model's word cache: a new one if the kernel or a weight changed."""
    store, of_projection, level = (
        weight_cache(model),
        weight_cache(model.layers[0]),
        kernels.level(),
    )
    source, cache = store.get(level, (None, None))
    if source is not of_projection:
        store[level] = of_projection, (cache := WordCache(model.get_dim("nO")))
    return cache


def _embed(
    model: Model, rows: Ints, fixed: Ints, is_train: bool
) -> tuple[Floats, Callable]:
    """Return the normalised sum of each word's learned `rows` and `fixed` vectors."""
    table, level = param(model, "E"), kernels.level()
    vectors = model.attrs["features"].vectors
    if vectors.width:
        weighted = vectors.unpack(fixed, VECTOR_WEIGHTS)
        Y, backprop_projection = model.layers[0](weighted, is_train)
    else:
        Y = np.zeros((len(rows), table.shape[1]), dtype=np.float32)
    add_rows(level, Y, table, rows)
    scale = 1 / np.sqrt(np.einsum("ij,ij->i", Y, Y) / Y.shape[1] + 1e-5)[:, None]
    Y *= scale

    def backprop(dY: Floats) -> None:
        d_sums = (dY - (dY * Y).mean(axis=1, keepdims=True) * Y) * scale
        inc_grad(model, "E", spread_rows(level, d_sums, rows, len(table)))
        if vectors.width:
            backprop_projection(d_sums)

    return Y, backprop


def init(model: Model, X: Any = None, Y: Any = None) -> None:
    batch = DocBatch.of(X or [])
    counts = np.bincount(batch.type_of)
    features = model.attrs["features"].learned_from(batch.texts, counts)
    model.attrs["features"] = features
    shape = (max(len(features.known), 1), model.get_dim("nO"))
    set_param(model, "E", np.random.normal(0, 0.1, shape))
    if features.vectors.width:
        [projection], n_in = model.layers, N_VECTORS * features.vectors.width
        initialize_for(projection, n_in)
        # Large at first, so that the network learns to rely on the fixed vectors.
        set_param(projection, "W", np.random.normal(0, 0.3, (n_in, shape[1])))


def add_frequent_features(model: Model, docs: list[Doc]) -> None:
    """Give a trained embedding new rows, which start at zero and so change nothing."""
    batch, old = DocBatch.of(docs), model.attrs["features"]
    frequent = old.learned_from(batch.texts, np.bincount(batch.type_of)).known
    known = np.union1d(old.known, frequent)
    table = np.zeros((max(len(known), 1), model.get_dim("nO")), dtype=np.float32)
    table[known.searchsorted(old.known)] = param(model, "E")[: len(old.known)]
    model.attrs["features"] = replace(old, known=known)
    model.set_param("E", None)  # thinc refuses a parameter of another shape.
    set_param(model, "E", table)


def word_embeddings(model: Model) -> list[Model]:
    """Return the `WordEmbed` layers inside a model."""
    return [node for node in model.walk() if node.name == NAME]


def set_resources(model: Model, **sources: Any) -> None:
    """Give a `lexicon` or `vectors` to a model's embeddings, before initializing it."""
    given = {name: source for name, source in sources.items() if source is not None}
    for node in word_embeddings(model):
        node.attrs["features"] = replace(node.attrs["features"], **given)
