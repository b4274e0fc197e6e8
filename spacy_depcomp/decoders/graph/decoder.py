"""What the rest of the package sees of a graph decoder."""

from collections.abc import Callable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from ...arrays import Floats, Ints
from ..arcs import ArcScores
from . import probabilities
from .batch import Search
from .custom import FunctionSearch
from .eisner import Eisner
from .greedy import DownToUp, GreedyTree, UpToDown
from .kbest import ScoredTree, best_trees
from .matrix import one_sentence
from .mst import ChuLiuEdmonds
from .siblings import SiblingScores


@dataclass(frozen=True)
class GraphDecoder:
    """Finds trees from arc scores, and tells how probable they are.

    A tree's probability is proportional to exp(its score), among the trees with one
    root; for a projective decoder, among the projective ones.
    """

    name: str
    search: Search | FunctionSearch
    second_order: bool = False  # whether it reads the cubes of `SiblingScores`

    @classmethod
    def from_function(
        cls,
        name: str,
        function: Callable[[Floats], ArrayLike],
        projective: bool = False,
    ) -> "GraphDecoder":
        """A decoder from a function of one matrix that returns a tree's heads."""
        return cls(name, FunctionSearch(name, function, projective))

    @property
    def projective(self) -> bool:
        return self.search.projective

    @property
    def exact(self) -> bool:
        """Whether it is sure to find the best tree, as `kbest` needs."""
        return self.search.exact

    def parse(self, arcs: ArcScores, forest: bool = False) -> Ints:
        """All sentences' heads, end to end. A `forest` may have several roots."""
        return self.search.parse(arcs.data, arcs.lengths, self._siblings(arcs), forest)

    def score(self, arcs: ArcScores, heads: Ints) -> list[float]:
        """The score of each sentence's given tree."""
        siblings = self._siblings(arcs)
        return probabilities.tree_scores(arcs.data, arcs.lengths, siblings, heads)

    def confidence(
        self, arcs: ArcScores, heads: Ints, temperature: float = 1.0
    ) -> tuple[Floats, Floats]:
        """The probability of each given head, and the log-probability of each tree.

        Scores are divided by `temperature`. Heads that the decoder could not return,
        such as crossing arcs for a projective one, have a log-probability of -inf.
        """
        if not 0 < temperature < float("inf"):
            raise ValueError(f"The temperature must be positive, not {temperature}.")
        siblings = self._siblings(arcs)
        return probabilities.confidence(
            arcs.data, arcs.lengths, siblings, self.projective, heads, temperature
        )

    def marginals(self, arcs: ArcScores) -> tuple[ArcScores, Floats]:
        """The probability of every arc, and each sentence's log partition function."""
        probs, log_totals = probabilities.marginals(
            arcs.data, arcs.lengths, self._siblings(arcs), self.projective
        )
        return ArcScores(probs, arcs.lengths), log_totals

    def kbest(self, scores: ArrayLike | ArcScores, k: int) -> list[ScoredTree]:
        """One sentence's k best trees as (heads, score), or all if there are fewer."""
        return best_trees(self, one_sentence(scores), k, self.parse)

    def _siblings(self, arcs: ArcScores) -> Floats | None:
        if self.second_order and isinstance(arcs, SiblingScores):
            return arcs.siblings
        return None


DECODERS = {
    decoder.name: decoder
    for decoder in [
        GraphDecoder("eisner", Eisner()),
        GraphDecoder("eisner2", Eisner(), second_order=True),
        GraphDecoder("mst", ChuLiuEdmonds()),
        GraphDecoder("up2down", UpToDown()),
        GraphDecoder("down2up", DownToUp()),
        GraphDecoder("greedy_mst", GreedyTree()),
    ]
}
