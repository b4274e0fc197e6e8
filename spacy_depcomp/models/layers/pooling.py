"""The maximum over each run of rows."""

from collections.abc import Callable
from typing import Any

import numpy as np
from thinc.api import NumpyOps

from ... import kernels
from ...arrays import Floats, Ints
from ...kernels.rows import largest_in_runs

OPS = NumpyOps()


def max_pool(X: Floats, lengths: Ints) -> tuple[Floats, Callable[[Floats], Floats]]:
    """Return each run's maximum, of shape (runs, width), and a callback for dX."""
    rows: Any = X
    sizes: Any = lengths.astype(np.int32, copy=False)

    def backprop(dY: Any) -> Floats:
        # Finding where each maximum is takes far longer, so only training does it.
        _, which = OPS.reduce_max(rows, sizes)
        return OPS.backprop_reduce_max(np.ascontiguousarray(dY), which, sizes)

    return largest_in_runs(kernels.level(), X, sizes), backprop
