"""Adversarial training (Miyato, Dai and Goodfellow 2017).

A network that must parse well from the worst vectors nearby cannot lean on a small
treebank's accidents. That lets a narrow, quick one do the work of a wide one.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, starts_of
from ..interface import Gold


@dataclass(frozen=True)
class Perturbation:
    """Not a plain number, which thinc would save and then load over the config's."""

    size: float  # of each sentence's move, as a share of the vectors' own size

    def applied(self, vectors: Floats, gradient: Floats, gold: Gold) -> Floats:
        """The vectors, moved in the direction that raises the loss most."""
        slopes = gradient[gold.words]
        squares = np.square(slopes).mean(axis=1)
        steepness = np.add.reduceat(squares, starts_of(gold.lengths)) / gold.lengths
        moved = vectors.copy()
        scales = self.size * np.sqrt(np.square(vectors).mean() / (steepness + 1e-24))
        moved[gold.words] += slopes * scales.repeat(gold.lengths)[:, None]
        return moved
