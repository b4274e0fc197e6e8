"""The graph decoders, which wrap the compiled searches, and their names."""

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
    """A decoder that finds trees from arc scores, and tells how probable they are.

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
        """Return a decoder made of a function from one matrix to a tree's heads."""
        return cls(name, FunctionSearch(name, function, projective))

    @property
    def projective(self) -> bool:
        return self.search.projective

    @property
    def exact(self) -> bool:
        """Whether it is sure to find the best tree, as `kbest` needs."""
        return self.search.exact

    def parse(self, arcs: ArcScores, forest: bool = False) -> Ints:
        """Return all the heads, of shape (words,). A `forest` may have many roots."""
        return self.search.parse(arcs.data, arcs.lengths, self._siblings(arcs), forest)

    def score(self, arcs: ArcScores, heads: Ints) -> list[float]:
        """Return the score of each sentence's given tree."""
        siblings = self._siblings(arcs)
        return probabilities.tree_scores(arcs.data, arcs.lengths, siblings, heads)

    def confidence(
        self, arcs: ArcScores, heads: Ints, temperature: float = 1.0
    ) -> tuple[Floats, Floats]:
        """Return each given head's probability, and each tree's log-probability.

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
        """Return each arc's probability, and each sentence's log partition function."""
        probs, log_totals = probabilities.marginals(
            arcs.data, arcs.lengths, self._siblings(arcs), self.projective
        )
        return ArcScores(probs, arcs.lengths), log_totals

    def kbest(self, scores: ArrayLike | ArcScores, k: int) -> list[ScoredTree]:
        """Return up to k best trees of one sentence, as (heads, score)."""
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
