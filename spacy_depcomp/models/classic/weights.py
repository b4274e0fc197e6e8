"""Arrays of weights that carry their own rule for learning."""

from typing import Any

import numpy as np
from thinc.api import Model, noop

from ...arrays import Floats, Ints
from ..layers.parameters import param, set_param

N_BUCKETS = 2**23
EPSILON = 1e-6


class Weights(Model):
    """One parameter, and the `memory` of its learning rule, which is not saved."""

    def __init__(self, name: str) -> None:
        super().__init__(name, noop()._func, params={"W": None})
        self.memory: Floats | None = None
        self.n_updates = 0

    @property
    def array(self) -> Floats:
        return param(self, "W")

    @property
    def current(self) -> Floats:
        """The weights to learn with, under a rule that parses with their average."""
        return self.array if self.memory is None else self.memory[0]

    def start(self, values: Any) -> None:
        set_param(self, "W", values)

    def set_param(self, name: str, value: Any) -> None:
        self.memory, self.n_updates = None, 0
        super().set_param(name, value)


class Averaged(Weights):
    """Weights whose parameter is the average of `current` over all the updates.

    The average is worked out only when it is asked for (Daumé 2006).
    """

    is_stale = False

    def add(self, places: Any, steps: Any) -> None:
        """Make one update, `current[places] += steps`, where a place may repeat."""
        if self.memory is None:
            self.memory = np.stack([self.array, np.zeros_like(self.array)])
        steps = np.asarray(steps, dtype=np.float32)
        np.add.at(self.memory[0], places, steps)
        np.add.at(self.memory[1], places, self.n_updates * steps)
        self.n_updates += 1
        self.is_stale = True

    def get_param(self, name: str) -> Any:
        if self.is_stale and self.memory is not None:
            current, late = self.memory
            Model.set_param(self, name, current - late / self.n_updates)
            self.is_stale = False
        return super().get_param(name)


class AdaGrad(Weights):
    """Weights whose rates fall with the roots of their summed squared gradients."""

    def descend(self, gradient: Floats, rate: float) -> None:
        """Move `current` against the gradient.

        The parameter is an average over about the last tenth of the updates, which
        smooths out their noise.
        """
        average = self.array
        if self.memory is None:
            self.memory = np.stack([average, np.full_like(average, EPSILON)])
        current, squares = self.memory
        squares += gradient * gradient
        current -= rate * gradient / np.sqrt(squares)
        self.n_updates += 1
        average += 9 / (8 + self.n_updates) * (current - average)


class SparseAdaGrad(Weights):
    """A hashed table of weights that learns by AdaGrad, with no average."""

    def descend(self, features: Ints, d_scores: Floats, rate: float) -> None:
        """Move the features' weights against the gradient of the class scores.

        The shapes are (instances, templates) and (instances, classes). Tiny gradients
        are left out, so most weights stay zero and collide harmlessly.
        """
        rows, classes = np.nonzero(np.abs(d_scores) > 0.02)
        places = (features[rows] + classes[:, None]).ravel()
        if self.memory is None:
            self.memory = np.zeros((2, len(self.array)), dtype=np.float32)
        totals, squares = self.memory
        np.add.at(totals, places, d_scores[rows, classes].repeat(features.shape[1]))
        gradient, totals[places] = totals[places], 0
        squares[places] += gradient * gradient
        self.array[places] -= rate * gradient / np.sqrt(squares[places] + EPSILON)
