"""The model that finds the words in Chinese text."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate

import numpy as np

from ...arrays import Bools, Ints
from ...caching import cached_property
from ...resources.archive import read_archive, write_archive
from ...resources.lexicon import Lexicon
from .crf import best_words
from .lattice import Lattice
from .rules import find_units
from .units import Units
from .user_dictionary import REMOVED, SPLIT, WORD, Entry, UserDictionary

FORMAT = 1
TABLES = ("dictionary", "seen", "characters", "own_words")
NO_WORDS = Lexicon()
# With a transformer's scores added, the model is this much surer of its choices.
BONUS_SCALE = 4


@dataclass(frozen=True, eq=False)
class WordModel:
    """The segmenter's tables and weights. It is immutable, so threads can share one.

    `Lattice` describes the first three tables. `own_words` is for `add_words`.
    Untrained, it follows the rules and makes a word of each Chinese character.
    """

    dictionary: Lexicon = NO_WORDS
    seen: Lexicon = NO_WORDS
    characters: Lexicon = NO_WORDS
    own_words: Lexicon = NO_WORDS
    weights: Ints = field(default_factory=lambda: np.zeros(4, dtype=np.int8))
    user_dictionary: UserDictionary = field(default_factory=UserDictionary)

    @property
    def is_trained(self) -> bool:
        return bool(self.weights.any())

    def units(self, text: str) -> Units:
        return find_units(text, self.dictionary, self.own_words)

    def starts(self, units: Units, bonuses: Ints | None = None) -> bytes:
        """Return which units start words, with any `bonuses` for starting at each."""
        lattice = self.lattice(units.symbols, units.is_cut)
        if not self.user_dictionary:
            return best_words(lattice, self.weights, bonuses)
        others, scale = (0, 1) if bonuses is None else (bonuses, BONUS_SCALE)
        return self.user_dictionary.steer(
            units, lambda own: best_words(lattice, self.weights, own + others), scale
        )

    def lattice(self, symbols: str, is_cut: bytes) -> Lattice:
        return Lattice(
            symbols, is_cut, self.dictionary.trie, self.seen.trie, self.characters.trie
        )

    def is_users(self, folded_words: list[str]) -> Bools:
        """Return which of these the user has added, removed or split."""
        tables = self.own_words, self.user_dictionary.words
        return np.any([table.classes(folded_words)[:, 0] for table in tables], axis=0)

    def with_words(self, words: Iterable[str]) -> "WordModel":
        """Return a model that also makes one token of each of these, everywhere."""
        folded = map(self.dictionary.fold, [*self.own_words.entries(), *words])
        return replace(self, own_words=Lexicon(dict.fromkeys(folded, (1, 1))))

    def with_entries(self, entries: Iterable[Entry]) -> "WordModel":
        """Return a model that also follows these entries. A later one prevails."""
        changes = {}
        for word, frequency, tag in entries:
            word = self.dictionary.fold(word)
            if frequency:
                changes[word] = WORD + frequency.bit_length(), tag
            else:
                changes[word] = REMOVED, str(self._best_cut(word))
        return self._with_changes(changes)

    def with_splits(self, splits: Iterable[Sequence[str]]) -> "WordModel":
        """Return a model that splits each of these strings into just these parts."""
        changes = {}
        for parts in splits:
            cuts = " ".join(map(str, accumulate(map(len, parts[:-1]))))
            changes[self.dictionary.fold("".join(parts))] = SPLIT, cuts
        return self._with_changes(changes)

    def _with_changes(self, changes: dict[str, tuple[int, str]]) -> "WordModel":
        own = self.own_words.entries()
        for word, (kind, _) in changes.items():
            if kind < WORD:
                own.pop(word, None)
            elif " " in word:  # The model joins nothing across a space.
                own[word] = 1, 1
        users = self.user_dictionary.updated(changes)
        return replace(self, own_words=Lexicon(own), user_dictionary=users)

    def _best_cut(self, word: str) -> int:
        """Return the offset that cuts a word into its two commonest parts."""
        cuts = find_units(word, self.dictionary, NO_WORDS).spans()[1:, 0].tolist() or [
            1
        ]
        parts = [part for cut in cuts for part in (word[:cut], word[cut:])]
        frequencies = self.dictionary.classes(parts)[:, 1].reshape(-1, 2)
        return cuts[(frequencies + 1).prod(axis=1).argmax()]

    def to_bytes(self) -> bytes:
        return self._bytes

    @cached_property
    def _bytes(self) -> bytes:
        tables = {
            name: np.frombuffer(getattr(self, name).to_bytes(), dtype=np.uint8)
            for name in TABLES
        }
        extra = self.user_dictionary.to_arrays() if self.user_dictionary else {}
        return write_archive({**tables, **extra, "weights": self.weights}, FORMAT)

    @classmethod
    def from_bytes(cls, data: bytes) -> "WordModel":
        with read_archive(data, FORMAT, "segmenter") as arrays:
            tables = {
                name: Lexicon.from_bytes(arrays[name].tobytes()) for name in TABLES
            }
            users = UserDictionary.from_arrays(arrays)
            model = cls(weights=arrays["weights"], user_dictionary=users, **tables)
            model.starts(model.units(""))  # checks the weights' type and number
        return model

    def __reduce__(self) -> tuple[Callable[[bytes], "WordModel"], tuple[bytes]]:
        return WordModel.from_bytes, (self.to_bytes(),)
