"""A matrix of low rank as two thin ones, which are quicker to multiply by."""

import numpy as np

from ...arrays import Floats
from .quantise import STRIDE

# The share of a matrix's squared sum that can be put down to half precision.
ROUNDING = 2e-7
# A second product has costs of its own, so it must save a good part of the work.
MOST_WORK = 0.8


def useful_ranks(n_in: int, n_out: int) -> range:
    """The ranks at which factors save time."""
    return range(STRIDE, int(MOST_WORK * n_in * n_out / (n_in + n_out)) + 1, STRIDE)


def factorise(W: Floats) -> list[Floats]:
    """One or two matrices whose product is `W`, but for rounding."""
    if len(W) > W.shape[1]:
        return [factor.T for factor in reversed(factorise(W.T))]
    ranks = useful_ranks(*W.shape)
    if not ranks or not np.isfinite(W).all():
        return [W]
    exact = W.astype(np.float64)
    squares, basis = np.linalg.eigh(exact @ exact.T)
    for rank in ranks:
        if squares[:-rank].sum() < ROUNDING * squares.sum():
            # Each factor takes half of the spread, so that both round well to int8.
            sizes = np.maximum(squares[-rank:], ROUNDING * squares[-1]) ** 0.25
            first, second = (
                basis[:, -rank:] * sizes,
                (basis[:, -rank:] / sizes).T @ exact,
            )
            return [first.astype(np.float32), second.astype(np.float32)]
    return [W]
