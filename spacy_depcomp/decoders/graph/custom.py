"""A user's function, wrapped so that it can stand in for a compiled search."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats, Ints
from ...trees.validate import is_projective, tree_fault
from ..arcs import ArcScores


@dataclass(frozen=True)
class FunctionSearch:
    name: str
    function: Callable[[Floats], ArrayLike]
    projective: bool
    exact = False

    def parse(
        self, data: Floats, lengths: Ints, siblings: Floats | None, forest: bool
    ) -> Ints:
        find = self._forest if forest else self._tree
        trees = [find(matrix) for matrix in ArcScores(data, lengths) if len(matrix) > 1]
        return np.concatenate([np.empty(0, np.int32), *trees], dtype=np.int32)

    def _tree(self, matrix: Floats) -> Ints:
        """Return the function's heads for one matrix, or raise if they are no tree."""
        heads = np.asarray(self.function(matrix.copy()))
        if heads.shape != (len(matrix) - 1,) or heads.dtype.kind not in "iu":
            fault: str | None = (
                f"expected {len(matrix) - 1} integers, "
                f"got {heads.dtype.name} of shape {heads.shape}"
            )
        else:
            fault = tree_fault(heads)
        if not fault and self.projective and not is_projective(heads):
            fault = "its arcs cross, although it is declared projective"
        if fault:
            raise ValueError(f"Decoder {self.name!r} returned no valid tree: {fault}.")
        return heads.astype(np.int32)

    def _forest(self, matrix: Floats) -> Ints:
        """Return a forest, found as a tree under a first word that stands for ROOT."""
        padded = np.full((len(matrix) + 1,) * 2, -np.inf, dtype=matrix.dtype)
        padded[1:, 2:] = matrix[:, 1:]
        padded[0, 1] = 0
        # A function that ignores -inf may root the tree elsewhere: a root all the same.
        return np.maximum(self._tree(padded)[1:] - 1, 0)
