"""The layers of the feed-forward transition model, with their gradients."""

from collections.abc import Callable

import numpy as np
from thinc.api import Model, noop

from ... import kernels
from ...arrays import Floats, Ints
from ...kernels.rows import spread_rows
from ..layers.dropout import dropout_mask
from .batch import N_SPECIAL
from .weights import AdaGrad

# Chen and Manning's 18 words. The last 12, which have heads, also give their labels.
_CHILDREN = ("left", "right", "left2", "right2", "left.left", "right.right")
PLACES = [
    *("s1", "s0", "b0", "b1", "b2", "b3"),
    *(f"{word}.{child}" for word in ("s0", "b0") for child in _CHILDREN),
]
INPUTS = [f"{at}.row" for at in PLACES] + [f"{at}.label" for at in PLACES[6:]]
WORD_WIDTH, TAG_WIDTH = 50, 20  # labels are as wide as tags
N_WORD_INPUTS = len(PLACES) * (WORD_WIDTH + TAG_WIDTH)
N_INPUTS = N_WORD_INPUTS + len(PLACES[6:]) * TAG_WIDTH

Gradients = dict[AdaGrad, Floats]


class Network(Model):
    """Embeddings, hidden layers and an output. A matrix's last row is its bias."""

    def __init__(self, width: int, depth: int, cube: bool) -> None:
        self.width, self.cube = width, cube
        self.words, self.tags, self.labels = map(AdaGrad, ("words", "tags", "labels"))
        self.matrices = [AdaGrad("matrix") for _ in range(depth + 1)]
        layers = [self.words, self.tags, self.labels, *self.matrices]
        super().__init__("network", noop()._func, layers=layers)

    def start(self, n_words: int, n_tags: int, n_labels: int, n_actions: int) -> None:
        """Give the embeddings and the matrices their first, random weights."""
        for table, shape in (
            (self.words, (N_SPECIAL + n_words, WORD_WIDTH)),
            (self.tags, (N_SPECIAL + n_tags, TAG_WIDTH)),
            (self.labels, (1 + n_labels, TAG_WIDTH)),
        ):
            table.start(np.random.uniform(-0.01, 0.01, shape))
        sizes = [N_INPUTS, *[self.width] * (len(self.matrices) - 1), n_actions]
        for matrix, n_in, n_out in zip(self.matrices, sizes, sizes[1:], strict=False):
            matrix.start(np.random.uniform(-1, 1, (n_in + 1, n_out)) / np.sqrt(n_in))

    def precomputed(self, words: Ints, tags: Ints) -> tuple[Floats, Floats]:
        """Return what each word, and each label, adds to the first layer.

        The shapes are (words, places, width) and (labels, places with labels, width).
        """
        W = self.matrices[0].array
        of_words = W[:N_WORD_INPUTS].reshape(len(PLACES), -1, self.width)
        of_labels = W[N_WORD_INPUTS:-1].reshape(-1, TAG_WIDTH, self.width)
        embedded = np.hstack([self.words.array[words], self.tags.array[tags]])
        by_word = embedded @ np.hstack(list(of_words))
        by_label = self.labels.array @ np.hstack(list(of_labels))
        by_label[:, : self.width] += W[-1]
        return (
            by_word.reshape(len(by_word), -1, self.width),
            by_label.reshape(len(by_label), -1, self.width),
        )

    def run(
        self, words: Ints, tags: Ints, inputs: Ints, dropout: float
    ) -> tuple[Floats, Callable[[Floats], Gradients]]:
        """Return scores of shape (steps, actions), and a callback for the gradients.

        `inputs` has a column for each of INPUTS, and indexes `words` and `tags`.
        """
        rows, labels = np.hsplit(inputs, [len(PLACES)])
        by_row = np.hstack([self.words.current[words], self.tags.current[tags]])
        embedded = by_row[rows], self.labels.current[labels]
        X = np.hstack([x.reshape(len(inputs), -1) for x in embedded])
        layer_inputs, slopes = [X], []
        for matrix in self.matrices[:-1]:
            Z = X @ matrix.current[:-1] + matrix.current[-1]
            mask = dropout_mask(Z.shape, dropout)
            X = mask * (Z * Z * Z if self.cube else np.maximum(Z, 0))
            slopes.append(mask * (3 * Z * Z if self.cube else Z > 0))
            layer_inputs.append(X)
        output = self.matrices[-1].current

        def backprop(dY: Floats) -> Gradients:
            gradients = {}
            for i, matrix in reversed(list(enumerate(self.matrices))):
                gradients[matrix] = np.vstack([layer_inputs[i].T @ dY, dY.sum(axis=0)])
                dY = dY @ matrix.current[:-1].T
                if i > 0:
                    dY *= slopes[i - 1]
            d_rows = _spread(dY[:, :N_WORD_INPUTS], rows, len(words))
            for table, d_embedded, ids in (
                (self.words, d_rows[:, :WORD_WIDTH], words),
                (self.tags, d_rows[:, WORD_WIDTH:], tags),
                (self.labels, dY[:, N_WORD_INPUTS:], labels),
            ):
                gradients[table] = _spread(d_embedded, ids, len(table.current))
            return gradients

        return X @ output[:-1] + output[-1], backprop


def _spread(d_embedded: Floats, ids: Ints, n_rows: int) -> Floats:
    d_each = np.ascontiguousarray(d_embedded).reshape(ids.size, -1)
    return spread_rows(kernels.level(), d_each, ids.ravel(), n_rows)
