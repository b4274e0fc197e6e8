"""From words to the rows of an embedding table."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import srsly
from thinc.api import Model, deserialize_attr, serialize_attr

from ..arrays import Ints
from .kernels.spelling import spelling_keys
from .lexicon import Lexicon

ABSENT = -1
# A feature that training shows fewer times than this gets no row.
MIN_COUNT = 2
MIN_AFFIX_COUNT = 5


@dataclass
class WordFeatures:
    """Column 0 is the word itself. The others describe it, and so generalise."""

    affixes: Sequence[int]
    characters: Sequence[int]
    lexicon: Lexicon = field(default_factory=Lexicon)
    known: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.uint64))

    def learn(self, words: list[str], counts: Ints) -> None:
        """Give a row to each feature that is frequent enough among these words."""
        keys, needed = self._keys(words)
        distinct, index = np.unique(keys.ravel(), return_inverse=True)
        support = np.bincount(index, weights=np.outer(counts, 1 / needed).ravel())
        # The largest key is a sentinel that keeps every search inside the array.
        kept = distinct[(support > 0.999) & (distinct != 0)]
        self.known = np.append(kept, np.uint64(2**64 - 1))

    def rows(self, words: list[str]) -> Ints:
        keys, _ = self._keys(words)
        rows = self.known.searchsorted(keys)
        return np.where(self.known[rows] == keys, rows, ABSENT).astype(np.int32)

    def _keys(self, words: list[str]) -> tuple[Ints, Ints]:
        """Each word's features, 0 for none, and each column's minimum count."""
        folded = [self.lexicon.fold(word) for word in words]
        spelling = spelling_keys(
            words,
            folded,
            np.array(self.affixes, dtype=np.int32),
            np.array(self.characters, dtype=np.int32),
        )
        entries = [folded]
        if self.characters:
            entries += [[w[:1] for w in folded], [w[-1:] for w in folded]]
        classes = [
            self.lexicon.classes(texts).astype(np.uint64) + 1 for texts in entries
        ]
        keys = np.hstack([spelling, *classes])
        # An odd multiplier tells the columns apart, and leaves 0 as it is.
        keys *= np.arange(1, 2 * keys.shape[1], 2, dtype=np.uint64) * np.uint64(1000003)
        needed = np.full(keys.shape[1], MIN_AFFIX_COUNT)
        needed[0] = MIN_COUNT
        # A character means much the same in any position, so it has a shared row too.
        shared = spelling[:, 2 + len(self.affixes) :]
        return np.hstack([keys, shared]), np.append(
            needed, [MIN_COUNT] * shared.shape[1]
        )


@serialize_attr.register(WordFeatures)
def _serialize(_: Any, features: WordFeatures, name: str, model: Model) -> bytes:
    return srsly.msgpack_dumps([features.lexicon.to_bytes(), features.known])


@deserialize_attr.register(WordFeatures)
def _deserialize(
    like: WordFeatures, data: bytes, name: str, model: Model
) -> WordFeatures:
    lexicon, known = srsly.msgpack_loads(data)
    return WordFeatures(
        like.affixes, like.characters, Lexicon.from_bytes(lexicon), known
    )
