"""The maximum over each run of rows."""

from collections.abc import Callable
from typing import Any

import numpy as np
from thinc.api import NumpyOps

from ...arrays import Floats, Ints

OPS = NumpyOps()


def max_pool(X: Floats, lengths: Ints) -> tuple[Floats, Callable[[Floats], Floats]]:
    """Return each run's maximum, of shape (runs, width), and a callback for dX."""
    rows: Any = X
    sizes: Any = lengths.astype(np.int32, copy=False)
    Y, which = OPS.reduce_max(rows, sizes)

    def backprop(dY: Any) -> Floats:
        return OPS.backprop_reduce_max(np.ascontiguousarray(dY), which, sizes)

    return Y, backprop
