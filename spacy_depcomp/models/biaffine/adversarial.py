"""Adversarial training (Miyato, Dai and Goodfellow 2017).

Each batch is learned again from word vectors that are moved so as to raise the loss.
That curbs overfitting, so a narrow, quick network parses as well as a wide one.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, starts_of
from ..interface import Gold


@dataclass(frozen=True)
class Perturbation:
    """How far the word vectors are moved.

    It is a class because thinc would save a plain number, and load it over the
    config's.
    """

    size: float  # of each sentence's move, as a share of the vectors' own size

    def applied(self, vectors: Floats, gradient: Floats, gold: Gold) -> Floats:
        """Return the vectors, moved in the direction that raises the loss most.

        They and their gradient have the shape (tokens, width).
        """
        slopes = gradient[gold.words]
        squares = np.square(slopes).mean(axis=1)
        steepness = np.add.reduceat(squares, starts_of(gold.lengths)) / gold.lengths
        moved = vectors.copy()
        scales = self.size * np.sqrt(np.square(vectors).mean() / (steepness + 1e-24))
        moved[gold.words] += slopes * scales.repeat(gold.lengths)[:, None]
        return moved
