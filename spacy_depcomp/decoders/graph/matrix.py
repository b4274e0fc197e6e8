"""Turns whatever a caller gives as one sentence's scores into checked `ArcScores`."""

import numpy as np
from numpy.typing import ArrayLike

from ..arcs import ArcScores


def one_sentence(scores: ArrayLike | ArcScores) -> ArcScores:
    """A matrix `scores[head, dependent]` as a batch of one, in double precision."""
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
