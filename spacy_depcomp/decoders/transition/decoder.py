"""The transition decoder, which checks its arguments and runs a compiled search."""

from dataclasses import dataclass
from operator import index

import numpy as np

from ...arrays import Ints, starts_of
from ...trees.validate import projectivize
from .beam import Beam
from .configuration import Configuration
from .greedy import walk
from .scorer import ActionScorer
from .system import TransitionSystem

MAX_BEAM_WIDTH = 1000
EXPLORATION = 0.9  # as in Goldberg and Nivre 2012


@dataclass(frozen=True)
class TransitionDecoder:
    """A decoder that parses the words of a scorer, as sequences of given `lengths`.

    Heads count from 1 within each sequence. Each sequence gets one tree with one
    root, whatever the scores; with `forest`, it may keep several roots.
    """

    name: str
    system: TransitionSystem

    @property
    def projective(self) -> bool:
        return self.system.projective

    @property
    def n_moves(self) -> int:
        return self.system.n_moves

    def parse(
        self,
        scorer: ActionScorer,
        lengths: Ints,
        forest: bool = False,
        beam_width: int = 1,
    ) -> tuple[Ints, Ints]:
        """Return the heads and the labels, each of shape (words,)."""
        lengths = self._checked(scorer, lengths)
        if beam_width == 1:
            return walk(self.system, scorer, lengths, forest)[:2]
        _check_width("beam_width", beam_width)
        longest = int(lengths.max(initial=0))
        return Beam(self.system, scorer, beam_width, longest, forest).parse(lengths)

    def kbest(
        self,
        scorer: ActionScorer,
        lengths: Ints,
        sentence: int,
        k: int,
        forest: bool = False,
        beam_width: int = 1,
    ) -> list[tuple[Ints, Ints, float]]:
        """Return the heads, labels and log probability of `k` trees of a sequence.

        The first is what `parse` gives. The others follow best first, from a beam
        that is widened until it holds enough, so they can outscore the first.
        Fewer than `k` come back only if there are no more.
        """
        offset, n = self._locate(scorer, lengths, sentence)
        _check_width("beam_width", beam_width)
        _check_width("k", k)
        width = beam_width
        beam = Beam(self.system, scorer, width, n, forest)
        first, *others = beam.trees(offset, n)
        while len(others) < k - 1 and beam.pruned:
            width = max(2 * width, k)
            beam = Beam(self.system, scorer, width, n, forest)
            others = [
                tree
                for tree in beam.trees(offset, n)
                if not np.array_equal(tree[:2], first[:2])
            ]
        return [first, *others][:k]

    def actions(
        self,
        scorer: ActionScorer,
        lengths: Ints,
        sentence: int,
        beam_width: int = 1,
        gold: Ints | None = None,
    ) -> Ints:
        """Return one sentence's best actions, until the `gold` ones leave the beam."""
        offset, n = self._locate(scorer, lengths, sentence)
        _check_width("beam_width", beam_width)
        return Beam(self.system, scorer, beam_width, n, False).actions(offset, n, gold)

    def oracle(self, heads: Ints, labels: Ints | None = None) -> Ints:
        """Return the actions that build a tree, lifting crossing arcs if need be."""
        n_labels = 1 if labels is None else int(np.max(labels, initial=0)) + 1
        scorer = ActionScorer(len(heads), self.n_moves, n_labels)
        gold = self._gold(scorer, np.array([len(heads)]), heads, labels)
        configuration = Configuration(self.system, len(heads), n_labels)
        actions = []
        while not configuration.is_final:
            actions.append(configuration.first_correct(gold))
            configuration.apply(actions[-1])
        return np.array(actions, dtype=np.int32)

    def follow(
        self,
        scorer: ActionScorer,
        lengths: Ints,
        heads: Ints,
        labels: Ints | None = None,
    ) -> tuple[Ints, Ints]:
        """Parse as the oracle does, with the scorer choosing whatever is unknown."""
        lengths = self._checked(scorer, lengths)
        gold = self._gold(scorer, lengths, heads, labels)
        return walk(self.system, scorer, lengths, False, gold)[:2]

    def get_loss(
        self,
        scorer: ActionScorer,
        lengths: Ints,
        heads: Ints,
        labels: Ints | None = None,
        forest: bool = False,
    ) -> float:
        """Let the scorer learn from the oracle at each step, and return the loss.

        A dynamic oracle mostly lets the scorer's mistakes stand, so that it learns
        to go on from them. Heads and labels may be -1, for unknown.
        """
        lengths = self._checked(scorer, lengths)
        gold = self._gold(scorer, lengths, heads, labels)
        exploration = EXPLORATION if self.system.dynamic_oracle else 0
        seed = np.random.randint(2**31 - 1)
        return walk(self.system, scorer, lengths, forest, gold, exploration, seed)[2]

    def _checked(self, scorer: ActionScorer, lengths: Ints) -> Ints:
        lengths = np.ascontiguousarray(lengths, dtype=np.int32)
        if scorer.n_moves != self.n_moves:
            raise ValueError(
                f"The scorer knows {scorer.n_moves} moves, "
                f"but {self.name} has {self.n_moves}."
            )
        if lengths.min(initial=0) < 0 or lengths.sum() != scorer.n_words:
            raise ValueError(
                f"The lengths must divide up the scorer's {scorer.n_words} words."
            )
        return lengths

    def _locate(
        self, scorer: ActionScorer, lengths: Ints, sentence: int
    ) -> tuple[int, int]:
        """Return how many words come before a sentence, and how many it has."""
        lengths = self._checked(scorer, lengths)
        return int(starts_of(lengths)[sentence]), int(lengths[sentence])

    def _gold(
        self, scorer: ActionScorer, lengths: Ints, heads: Ints, labels: Ints | None
    ) -> Ints:
        """Return heads that this system can build, and labels: shape (2, words + 1)."""
        gold = np.full((2, scorer.n_words + 1), -1, dtype=np.int32)
        gold[0, 1:] = heads
        if labels is not None:
            gold[1, 1:] = labels
        if ((gold[0, 1:] < -1) | (gold[0, 1:] > np.repeat(lengths, lengths))).any():
            raise ValueError("A gold head lies outside its sentence.")
        if gold[1].max() >= scorer.n_labels:
            raise ValueError(f"The scorer has no label {gold[1].max()}.")
        if self.projective:
            for tree in np.split(gold[0, 1:], starts_of(lengths)[1:]):
                tree[:] = projectivize(tree)
        return gold


def _check_width(name: str, value: int) -> None:
    if not 1 <= index(value) <= MAX_BEAM_WIDTH:
        raise ValueError(f"{name} must be from 1 to {MAX_BEAM_WIDTH}, not {value}.")
