"""From words to the rows of an embedding table."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import srsly
from thinc.api import Model, deserialize_attr, serialize_attr

from ...arrays import Ints, end_to_end
from ...kernels.spelling import KeyIndex, spelling_keys
from ...resources.lexicon import Lexicon
from ...resources.word_vectors import WordVectors

ABSENT = -1
# A feature that training shows fewer times than this gets no row.
MIN_COUNT = 2
MIN_AFFIX_COUNT = 5
N_VECTORS = 3  # of the word, and of its first and last characters
SALT = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class WordFeatures:
    """The features of a word, and the hashes of those that are `known` and have a row.

    Column 0 is the word itself. The others describe it, and so generalise.
    """

    affixes: Sequence[int]
    characters: Sequence[int]
    lexicon: Lexicon = field(default_factory=Lexicon)
    vectors: WordVectors = field(default_factory=WordVectors)
    known: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.uint64))
    index: KeyIndex = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "index", KeyIndex(self.known))

    def learned_from(self, words: list[str], counts: Ints) -> "WordFeatures":
        """Return a copy that knows each feature that is frequent among these words."""
        keys, _ = self._keys(words)
        needed = np.full(keys.shape[1], MIN_AFFIX_COUNT)
        needed[0] = needed[len(needed) - len(self.characters) :] = MIN_COUNT
        distinct, index = np.unique(keys.ravel(), return_inverse=True)
        support = np.bincount(index, weights=np.outer(counts, 1 / needed).ravel())
        return replace(self, known=distinct[(support > 0.999) & (distinct != 0)])

    def rows(self, words: list[str]) -> tuple[Ints, Ints]:
        """Return each word's rows in the learned table, and among the fixed vectors."""
        keys, vector_keys = self._keys(words)
        return self.index.find(keys), self.vectors.find(vector_keys)

    def _keys(self, words: list[str]) -> tuple[Ints, Ints]:
        """Return the hashes of each word's features, or 0, and of its fixed vectors."""
        text, ends = end_to_end(words)
        if "\n" in text:  # A hard wrap may fall inside a Chinese word.
            text, ends = end_to_end(
                [word.replace("\r\n", "").replace("\n", "") or word for word in words]
            )
        folded, starts = self.lexicon.fold(text), np.append(0, ends)[:-1]
        hashes = spelling_keys(
            text,
            folded,
            ends,
            np.array(self.affixes, dtype=np.int32),
            np.array([*self.characters, 0, -1], dtype=np.int32),
        )
        spelling, entries = hashes[:, :-2], [(starts, ends)]
        if self.characters:
            one = ends > starts
            entries += [(starts, starts + one), (ends - one, ends)]
        classes = [
            (self.lexicon.trie.look_up(folded, *bounds) + 1).astype(np.uint64)
            for bounds in entries
        ]
        keys = np.hstack([spelling, *classes])
        # An odd multiplier tells the columns apart, and leaves 0 as it is.
        keys *= SALT ** np.arange(1, keys.shape[1] + 1, dtype=np.uint64)
        # A character means much the same in any position, so it has a shared row too.
        shared = spelling[:, 2 + len(self.affixes) :]
        return np.hstack([keys, shared]), hashes[:, [0, -2, -1]]


@serialize_attr.register(WordFeatures)
def _serialize(_: Any, features: WordFeatures, name: str, model: Model) -> bytes:
    lexicon, vectors = features.lexicon.to_bytes(), features.vectors
    return srsly.msgpack_dumps([lexicon, vectors.keys, vectors.codes, features.known])


@deserialize_attr.register(WordFeatures)
def _deserialize(like: WordFeatures, data: bytes, name: str, model: Model) -> Any:
    lexicon, keys, codes, known = srsly.msgpack_loads(data)
    vectors = WordVectors(keys, codes)
    return replace(
        like, lexicon=Lexicon.from_bytes(lexicon), vectors=vectors, known=known
    )
