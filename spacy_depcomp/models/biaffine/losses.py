"""Summed losses and their gradients. An UNKNOWN target gives neither."""

import numpy as np

from ...arrays import Floats, Ints
from ..interface import UNKNOWN


def softmax_loss(scores: Floats, targets: Ints) -> tuple[float, Floats]:
    """Return the cross-entropy of scores of shape (rows, classes), and its gradient."""
    rows = np.flatnonzero(targets != UNKNOWN)
    shifted = scores - scores.max(axis=1, keepdims=True)
    gradient = np.exp(shifted)
    totals = gradient.sum(axis=1)
    gradient *= ((targets != UNKNOWN) / totals)[:, None]
    gradient[rows, targets[rows]] -= 1
    return float((np.log(totals[rows]) - shifted[rows, targets[rows]]).sum()), gradient


def logistic_loss(odds: Floats, targets: Ints) -> tuple[float, Floats]:
    """Return the log loss of log-odds of shape (rows, 1), and its gradient."""
    loss, gradient = softmax_loss(np.hstack([np.zeros_like(odds), odds]), targets)
    return loss, gradient[:, 1:]
