"""AdamW with averaged weights, in one pass over each parameter.

thinc's makes a dozen passes, which take a fifth of this network's training time.
"""

from typing import Any

import numpy as np
from thinc.api import Optimizer

from .. import kernels
from ..kernels import adam


def fused_adam(
    learn_rate: Any, beta1: float = 0.9, beta2: float = 0.95, L2: float = 0.1
) -> Optimizer:
    """Return AdamW. `learn_rate` is a number or a schedule, and `L2` the decay."""
    return FusedAdam(learn_rate, beta1=beta1, beta2=beta2, L2=L2)


class FusedAdam(Optimizer):
    def __call__(
        self,
        key: tuple[int, str],
        weights: Any,
        gradient: Any,
        *,
        lr_scale: float = 1.0,
    ) -> tuple[Any, Any]:
        if not isinstance(weights, np.ndarray):  # of another layer, on a GPU
            return super().__call__(key, weights, gradient, lr_scale=lr_scale)
        stores: list[Any] = [self.mom1, self.mom2, self.averages]
        if key not in self.mom1:
            for store in stores:
                store[key] = np.zeros_like(weights)
            stores[-1][key] += weights
        self.nr_update[key] += 1
        t, rate = self.nr_update[key], lr_scale * self.learn_rate
        step = {
            "rate": rate * (1 - self.b2**t) ** 0.5 / (1 - self.b1**t),
            "beta1": self.b1,
            "beta2": self.b2,
            "eps": self.eps,
            "shrink": 1 - rate * self.L2,
            # As in thinc: the average covers about the last tenth of training.
            "average_rate": 9 / (10 + t),
        }
        weights, gradient = (
            np.ascontiguousarray(weights),
            np.ascontiguousarray(gradient),
        )
        arrays = [weights, gradient, *(store[key] for store in stores)]
        adam.update(kernels.level(), step, *(array.reshape(-1) for array in arrays))
        return weights, gradient
