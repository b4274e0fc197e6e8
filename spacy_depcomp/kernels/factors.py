"""A matrix of low rank as two thin ones, which are quicker to multiply by."""

import numpy as np

from ..arrays import Floats
from .quantise import STRIDE

# The share of a matrix's squared sum that can be put down to half precision.
ROUNDING = 2e-7
# A second product has costs of its own, so it must save a good part of the work.
MOST_WORK = 0.8


def useful_ranks(n_in: int, n_out: int) -> range:
    """Return the ranks at which factors save time."""
    return range(STRIDE, int(MOST_WORK * n_in * n_out / (n_in + n_out)) + 1, STRIDE)


def factorise(W: Floats) -> list[Floats]:
    """Return `[W]`, or two factors of it, of which the first is orthonormal."""
    ranks = useful_ranks(*W.shape)
    if not ranks or not np.isfinite(W).all():
        return [W]
    exact, is_wide = W.astype(np.float64), len(W) <= W.shape[1]
    squares, axes = np.linalg.eigh(exact @ exact.T if is_wide else exact.T @ exact)
    for rank in ranks:
        if squares[:-rank].sum() < ROUNDING * squares.sum():
            span = axes[:, -rank:] if is_wide else exact @ axes[:, -rank:]
            basis = _mixed(np.linalg.qr(span)[0])
            return [basis.astype(np.float32), (basis.T @ exact).astype(np.float32)]
    return [W]


def _mixed(basis: Floats) -> Floats:
    """Return another basis of the same space, in which no direction dominates.

    That rounds better to int8. It does not depend on LAPACK's choice of signs either.
    """
    fixed = np.random.RandomState(0).standard_normal(basis.shape)
    return basis @ np.linalg.qr(basis.T @ fixed)[0]
