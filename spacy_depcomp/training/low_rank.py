"""Low-rank approximation of a layer's matrix, by what each component saves in loss.

Dropout and weight decay leave many directions of the input almost unused. The loss
that removing one would add is estimated from the second moments of the layer's inputs
and of their gradients (Martens and Grosse 2015).
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from thinc.api import Model

from ..arrays import Floats
from ..caching import cached_property
from ..kernels.factors import useful_ranks
from ..models.layers import bilstm, dense
from ..models.layers.weight_cache import layers_with_matrices, matrices_of

FORWARDS: dict[str, Callable] = {"dense": dense.forward, "bilstm": bilstm.forward}
# This share of the mean variance is added to every direction of the input, since other
# text may use directions that the sample did not.
RIDGE = 0.01


class Matrix:
    """A matrix of shape (inputs, outputs), and the second moments of its inputs."""

    def __init__(self, W: Floats) -> None:
        self.W, self.n_rows = W, 0
        self.inputs, self.gradients = np.zeros((2, len(W), len(W)))

    def observe(self, X: Floats, dX: Floats) -> None:
        """Add some inputs and their gradients, both of shape (rows, inputs)."""
        self.n_rows += len(X)
        self.inputs += X.T @ X
        self.gradients += dX.T @ dX

    def pruned(self, price: float) -> Floats:
        """Return the matrix at the rank that costs least.

        The cost is the loss that is added, plus `price` for each multiply-add.
        """
        ranks = useful_ranks(*self.W.shape)
        if not ranks or not price or not self.gradients.any():
            return self.W
        worth, readers, writers = self._directions
        cost, rank = min(
            (worth[:-rank].sum() + price * rank * sum(self.W.shape), rank)
            for rank in ranks
        )
        if cost >= price * self.W.size:
            return self.W
        return readers[:, -rank:] @ (writers[:, -rank:].T @ self.W)

    @cached_property
    def _directions(self) -> tuple[Floats, Floats, Floats]:
        """The input's directions, from the least useful, in three arrays.

        They are the loss that each saves, the columns that project an input onto them,
        and the columns that map them back. The last two are (inputs, inputs).
        """
        moments = self.inputs / self.n_rows
        moments += np.eye(len(moments)) * (RIDGE * moments.diagonal().mean() + 1e-12)
        root = np.linalg.cholesky(moments)
        worth, basis = np.linalg.eigh(root.T @ (self.gradients / self.n_rows) @ root)
        return worth, np.linalg.solve(root.T, basis), root @ basis


@contextmanager
def observing(model: Model) -> Iterator[dict[Model, list[Matrix]]]:
    """Yield each layer's matrices, which observe every backward pass meanwhile."""
    layers = {
        node: [Matrix(W) for W in matrices_of(node)]
        for node in layers_with_matrices(model)
    }
    # A BiLSTM's recurrent matrices feed the same gates as its input layer does.
    owners = {node.layers[0]: node for node in layers if node.name == "bilstm"}
    outputs: dict[Model, Floats] = {}

    def forward(node: Model, X: Any, is_train: bool) -> tuple[Floats, Callable]:
        outputs[node], backprop = FORWARDS[node.name](node, X, is_train)

        def observe(dY: Floats) -> Floats:
            layers[node][0].observe(X, dX := backprop(dY))
            if owner := owners.get(node):
                sides = np.hsplit(outputs[owner], 2), np.hsplit(dY, 2)
                for matrix, states, d_gates in zip(layers[owner], *sides, strict=True):
                    matrix.observe(states, d_gates @ matrix.W.T)
            return dX

        return outputs[node], observe if node.name == "dense" else backprop

    for node in layers:
        node.replace_callbacks(forward, init=node.init)
    try:
        yield layers
    finally:
        for node in layers:
            node.replace_callbacks(FORWARDS[node.name], init=node.init)
