"""The structured perceptron that Weiss et al. 2015 put on top of a frozen network.

It reads the hidden layers and the softmax. In the paper it starts from nothing. Here
it adds to the network's log-probabilities, so that it starts as a good parser.
"""

from functools import partial

import numpy as np

from ...decoders.transition import TransitionDecoder
from ..interface import UNKNOWN, Gold
from .batch import Batch
from .model import Update
from .scorers import SparseScorer
from .weights import Averaged

BEAM_WIDTH = 8
RATE = 0.002


class BeamPerceptron(Averaged):
    """The perceptron's weights, of shape (inputs + 1, actions), with the bias last."""

    def __init__(self) -> None:
        super().__init__("perceptron")

    def loss(
        self, scorer: SparseScorer, decoder: TransitionDecoder, batch: Batch, gold: Gold
    ) -> tuple[float, Update]:
        """Return how many sentences the beam gets wrong, and the update for them.

        Each is corrected as far as its gold actions stayed in the beam, which is the
        early update of Collins and Roark 2004.
        """
        n_wrong, step = 0, np.zeros_like(self.current)
        for i, words in enumerate(batch.sentences()):
            if (gold.labels[words] == UNKNOWN).any():
                continue
            right = decoder.oracle(gold.heads[words], gold.labels[words])
            found = decoder.actions(scorer, batch.lengths, i, BEAM_WIDTH, right)
            if np.array_equal(found, right):
                continue
            n_wrong += 1
            for sign, actions in ((1, right[: len(found)]), (-1, found)):
                chosen = scorer.follow(words.start, batch.lengths[i], actions)
                inputs = np.pad(
                    scorer.notes()["layers"], [(0, 0), (0, 1)], constant_values=1
                )
                step += sign * inputs.T @ np.eye(scorer.n_actions, dtype="f")[chosen]
        return n_wrong, partial(self.add, slice(None), RATE * step)
