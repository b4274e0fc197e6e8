"""The model that finds the words in Chinese text."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...arrays import Ints
from ...resources.archive import read_archive, write_archive
from ...resources.lexicon import Lexicon
from .crf import best_words
from .lattice import Lattice
from .rules import find_units
from .units import Units

FORMAT = 1
TABLES = ("dictionary", "seen", "characters", "own_words")
NO_WORDS = Lexicon()


@dataclass(frozen=True, eq=False)
class WordModel:
    """Immutable, so that threads can share one. `Lattice` describes the tables.

    Untrained, it follows the rules and makes a word of each Chinese character.
    """

    dictionary: Lexicon = NO_WORDS
    seen: Lexicon = NO_WORDS
    characters: Lexicon = NO_WORDS
    own_words: Lexicon = NO_WORDS
    weights: Ints = field(default_factory=lambda: np.zeros(4, dtype=np.int8))

    @property
    def is_trained(self) -> bool:
        return bool(self.weights.any())

    def units(self, text: str) -> Units:
        return find_units(text, self.dictionary, self.own_words)

    def starts(self, units: Units, bonuses: Ints | None = None) -> bytes:
        """Which units start words, with any `bonuses` for starting at each."""
        lattice = self.lattice(units.symbols, units.is_cut)
        return best_words(lattice, self.weights, bonuses)

    def lattice(self, symbols: str, is_cut: bytes) -> Lattice:
        return Lattice(
            symbols, is_cut, self.dictionary.trie, self.seen.trie, self.characters.trie
        )

    def with_words(self, words: Iterable[str]) -> "WordModel":
        """A model that also makes one token of each of these."""
        folded = map(self.dictionary.fold, [*self.own_words.entries(), *words])
        return replace(self, own_words=Lexicon(dict.fromkeys(folded, (1, 1))))

    def to_bytes(self) -> bytes:
        return self._bytes

    @cached_property
    def _bytes(self) -> bytes:
        tables = {
            name: np.frombuffer(getattr(self, name).to_bytes(), dtype=np.uint8)
            for name in TABLES
        }
        return write_archive({**tables, "weights": self.weights}, FORMAT)

    @classmethod
    def from_bytes(cls, data: bytes) -> "WordModel":
        with read_archive(data, FORMAT, "segmenter") as arrays:
            tables = {
                name: Lexicon.from_bytes(arrays[name].tobytes()) for name in TABLES
            }
            model = cls(weights=arrays["weights"], **tables)
            model.starts(model.units(""))  # checks the weights' type and number
        return model

    def __reduce__(self) -> tuple[Callable[[bytes], "WordModel"], tuple[bytes]]:
        return WordModel.from_bytes, (self.to_bytes(),)
