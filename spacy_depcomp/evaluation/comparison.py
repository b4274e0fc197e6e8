"""What a system got right, word by word."""

from collections.abc import Iterable

import numpy as np

from ..arrays import Bools
from ..formats.sentence import Sentence
from ..trees.measures import Tally, has_right_head
from .alignment import align
from .columns import Columns


class Comparison:
    """Two aligned treebanks, with whether each head and label is right.

    The arrays run over the gold words, unless their name says system.
    """

    def __init__(
        self, gold: Iterable[Sentence], system: Iterable[Sentence], punctuation: bool
    ) -> None:
        self.gold, self.system = Columns(gold), Columns(system)
        self.punctuation = punctuation
        if not (self.gold.heads >= 0).any():
            raise ValueError("the gold treebank has no heads to score against")
        if not len(self.system):
            raise ValueError("the system's treebank has no sentences")
        self.partners = align(self.gold, self.system)
        self.is_aligned = self.partners >= 0

        self.head = has_right_head(self.gold.heads, self.system.heads, self.partners)
        self.label = self.agree(self.gold.relations, self.system.relations)
        self.both = self.head & self.label

        self.is_scored = self.gold.heads >= 0
        system_own = np.ones(len(self.system), bool)
        if not punctuation:
            self.is_scored &= ~self.gold.is_punctuation()
            system_own = ~self.system.is_punctuation()
        self.system_is_scored = self.carry(self.is_scored, system_own)

    def agree(self, gold: list[str], system: list[str]) -> Bools:
        """Return whether each gold word has a partner with the same value."""
        pairs = zip(gold, self.partners.tolist(), strict=True)
        return np.array([i >= 0 and system[i] == value for value, i in pairs])

    def carry(self, flags: Bools, otherwise: Bools | bool = False) -> Bools:
        """Return for each system word its gold partner's flag, or `otherwise`."""
        carried = np.full(len(self.system), otherwise)
        carried[self.partners[self.is_aligned]] = flags[self.is_aligned]
        return carried

    def tally(
        self, is_right: Bools, gold: Bools | bool = True, system: Bools | bool = True
    ) -> Tally:
        """Count the scored words among those chosen on each side."""
        chosen = self.is_scored & gold
        return Tally(
            right=int((is_right & chosen).sum()),
            gold=int(chosen.sum()),
            system=int((self.system_is_scored & system).sum()),
        )
