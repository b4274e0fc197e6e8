"""Arc scores together with the second-order scores that `eisner2` reads."""

from collections.abc import Iterator
from dataclasses import dataclass

from ...arrays import Floats
from ..arcs import ArcScores


@dataclass(frozen=True)
class SiblingScores(ArcScores):
    """Arc scores, with the cubes `siblings[head, previous, dependent]` end to end.

    A head takes its dependents outward on each side. `previous` is the one it took
    last on that side, or the head itself for the first; so a root r adds `[0, 0, r]`.

    A score for stopping after the last dependent needs no place of its own: add
    `stop[head, dependent] - stop[head, previous]`, and the sum telescopes.
    """

    siblings: Floats  # float32, flat: (n + 1) ** 3 for each sentence

    def cubes(self) -> Iterator[Floats]:
        """Yield a view of each sentence's cube, of shape (n + 1, n + 1, n + 1)."""
        start = 0
        for size in (self.lengths + 1).tolist():
            yield self.siblings[start : start + size**3].reshape(size, size, size)
            start += size**3
