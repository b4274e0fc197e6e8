"""The scores of a single sentence: checking them, and forbidding arcs."""

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats, Ints
from ..arcs import ArcScores


def one_sentence(scores: ArrayLike | ArcScores) -> ArcScores:
    """Return a matrix `scores[head, dependent]` as a checked batch of one sentence."""
    if isinstance(scores, ArcScores):
        if len(scores.lengths) != 1:
            raise ValueError(f"Expected one sentence, not {len(scores.lengths)}.")
        return scores
    try:
        matrix = np.asarray(scores)
        if matrix.dtype.kind not in "biufO":
            raise TypeError(f"got {matrix.dtype.name}")
        matrix = matrix.astype(np.float64, order="C", copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        message = f"The scores must be a square matrix of real numbers: {error}"
        raise ValueError(message) from None
    if matrix.ndim != 2 or not 0 < len(matrix) == matrix.shape[1]:
        raise ValueError(
            "The scores must be a square matrix, (n + 1, n + 1) for ROOT and n words, "
            f"not of shape {matrix.shape}."
        )
    if isinstance(scores, np.ma.MaskedArray):
        matrix = np.where(scores.mask, -np.inf, matrix)
    data = matrix.ravel()
    highest = data[data.argmax()]  # NaN counts as highest, and this beats `max`
    if not highest < np.inf:
        head, word = divmod(int(data.argmax()), len(matrix))
        raise ValueError(
            f"scores[{head}, {word}] is {'+inf' if highest > 0 else 'NaN'}. "
            "A score must be finite, or -inf to forbid the arc."
        )
    return ArcScores(data, np.array([len(matrix) - 1], dtype=np.int32))


def square(arcs: ArcScores) -> Floats:
    """Return a float64 copy of one sentence's matrix, with -inf where no arc can be."""
    size = int(arcs.lengths[0]) + 1
    matrix = arcs.data.astype(np.float64).reshape(size, size)
    matrix[:, 0] = matrix.flat[:: size + 1] = -np.inf
    return matrix


def fix_heads(matrix: Floats, heads: Ints) -> Floats:
    """Forbid, in place, all but these heads for the first words. -1 fixes nothing."""
    words = np.flatnonzero(heads >= 0) + 1
    kept = matrix[heads[words - 1], words]
    matrix[:, words] = -np.inf
    matrix[heads[words - 1], words] = kept
    return matrix
