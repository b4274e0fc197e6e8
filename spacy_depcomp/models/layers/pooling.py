"""The maximum over each run of rows."""

from collections.abc import Callable

import numpy as np

from ...arrays import Floats, Ints, starts_of


def max_pool(X: Floats, lengths: Ints) -> tuple[Floats, Callable[[Floats], Floats]]:
    """Return each run's maximum, of shape (runs, width), and a callback for dX."""
    Y = np.maximum.reduceat(X, starts_of(lengths))

    def backprop(dY: Floats) -> Floats:
        return dY.repeat(lengths, axis=0) * (Y.repeat(lengths, axis=0) == X)

    return Y, backprop
