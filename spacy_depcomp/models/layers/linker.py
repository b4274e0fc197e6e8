"""The second level: a small parser of its own, for a sentence's skeleton.

The skeleton is each clause's roots and their direct dependents: subjects, objects,
connectives and closing marks. It brings the roots close together. The layer reads the
words' own vectors, not the first level's encodings, so it makes different mistakes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from thinc.api import Model

from ...arrays import Floats, Ints, head_indices, rises, starts_of
from ..interface import TAGS
from .biaffine import Biaffine
from .bilstm import BiLSTM
from .dense import Dense, initialize_for
from .dropout import dropout

DEPTH = 2
N_FLAGS = len(TAGS) + 2
FLAG_SIZE = 3.0  # so that a flag is heard among a vector's many numbers


@dataclass(frozen=True)
class Skeleton:
    words: Ints
    lengths: Ints  # for each sentence
    clauses: Ints  # which clause each of these words is in
    flags: Floats  # its tag, whether it is a root, and whether it opens its clause

    @classmethod
    def of(cls, inner: Ints, clauses: Ints, sentences: Ints, tags: Ints) -> "Skeleton":
        """Build a skeleton from the heads `inner`, within clauses of these lengths."""
        is_member = inner[head_indices(inner, clauses)] == 0
        words = is_member.nonzero()[0]
        lengths = np.add.reduceat(is_member, starts_of(sentences), dtype=np.int32)
        clause_of = np.arange(len(clauses), dtype=np.int32).repeat(clauses)[words]
        flags = np.zeros((len(words), N_FLAGS), dtype=np.float32)
        flags[np.arange(len(words)), tags[words]] = 1
        flags[:, -2] = inner[words] == 0
        flags[:, -1] = rises(clause_of + 1)
        return cls(words, lengths, clause_of, flags * FLAG_SIZE)


def Linker(width: int) -> Model[tuple[Floats, Skeleton], Floats]:
    """Map the skeleton's vectors to its `ArcScores.data`; distance is in clauses."""
    return Model(
        "linker",
        forward,
        init=init,
        layers=[
            *(BiLSTM(width) for _ in range(DEPTH)),
            Dense(2 * width, relu=True),
            Biaffine(width),
        ],
        attrs={"dropout_rate": 0.0},
    )


def forward(
    model: Model, inputs: tuple[Floats, Skeleton], is_train: bool
) -> tuple[Floats, Callable]:
    vectors, skeleton = inputs
    *encoders, project, biaffine = model.layers
    lengths, rate = skeleton.lengths, model.attrs["dropout_rate"] * is_train
    X, callbacks = np.concatenate([vectors, skeleton.flags], axis=1), []
    for encoder in encoders:
        X, backprop_encoder = encoder((X, lengths), is_train)
        X, undrop = dropout(X, lengths, rate)
        callbacks += [backprop_encoder, undrop]
    X, backprop_projection = project(X, is_train)
    scores, backprop_scores = biaffine((X, skeleton.clauses, lengths), is_train)

    def backprop(gradient: Floats) -> Floats:
        for callback in reversed([*callbacks, backprop_projection, backprop_scores]):
            gradient = callback(gradient)
        return gradient[:, :-N_FLAGS]

    return scores, backprop


def init(model: Model, X: Any = None, Y: Any = None) -> None:
    *layers, biaffine = model.layers
    width = X.shape[1] + N_FLAGS
    for layer in layers:
        initialize_for(layer, width)
        width = layer.get_dim("nO")
    biaffine.initialize()
