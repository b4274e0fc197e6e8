"""Labels for chosen arcs. Label 0, ROOT, goes to roots and to no other word."""

import numpy as np

from ..arrays import Floats, Ints
from ..models.protocol import Scores


def label_scores(scores: Scores, heads: Ints, proposed: Ints | None = None) -> Floats:
    """Log-odds of each word's labels against its best one."""
    odds = np.array(scores.labels(heads, proposed), dtype=np.float32)
    np.fmax(odds, -1e4, out=odds)
    odds[:, 0] = -np.inf
    odds[heads == 0] = -np.inf
    odds[heads == 0, 0] = 0
    odds -= odds.max(axis=1, keepdims=True)
    return odds


def label_probabilities(odds: Floats, labels: Ints, temperature: float) -> Floats:
    weights = np.exp(odds / np.float32(temperature))
    return weights[np.arange(len(labels)), labels] / weights.sum(axis=1)
