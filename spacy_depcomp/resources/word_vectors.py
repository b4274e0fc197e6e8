"""Fixed word vectors, at four bits a number so that they fit in a small pipeline."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Ints, end_to_end
from ..kernels.rows import decoded_rows
from ..kernels.spelling import KeyIndex, spelling_keys

STEPS_PER_UNIT = 2.5
ZERO = 8
_BYTES = np.arange(256)
VALUES = (np.stack([_BYTES >> 4, _BYTES & 15], axis=1) - ZERO) / STEPS_PER_UNIT
# Half of a hash is enough to tell so few words apart, and takes half the room.
KEY_SHIFT = np.uint64(32)


class WordVectors:
    """A table of word vectors, looked up by the hash of a word's spelling.

    `codes` has a row for each key, then one for the words that have no vector.
    """

    def __init__(self, keys: Ints | None = None, codes: Ints | None = None) -> None:
        self.keys = np.zeros(0, dtype=np.uint32) if keys is None else keys
        self.codes = np.zeros((1, 0), dtype=np.uint8) if codes is None else codes
        self._index = KeyIndex(self.keys.astype(np.uint64) << KEY_SHIFT)

    @classmethod
    def pack(cls, folded_words: Sequence[str], vectors: Floats) -> "WordVectors":
        """Quantise vectors of unit variance. Of equal words, the first is kept."""
        (text, ends), none = end_to_end(folded_words), np.zeros(0, dtype=np.int32)
        hashes = spelling_keys(text, text, ends, none, none)[:, 0] >> KEY_SHIFT
        keys, rows = np.unique(hashes.astype(np.uint32), return_index=True)
        steps = np.rint(vectors[rows] * STEPS_PER_UNIT).clip(1 - ZERO, ZERO - 1)
        nibbles = (np.pad(steps, [(0, 1), (0, 0)]) + ZERO).astype(np.uint8)
        return cls(keys, nibbles[:, ::2] << 4 | nibbles[:, 1::2])

    @property
    def width(self) -> int:
        return 2 * self.codes.shape[1]

    def find(self, hashes: Ints) -> Ints:
        """Return the rows for these hashes from `spelling_keys`, or -1."""
        return self._index.find(hashes >> KEY_SHIFT << KEY_SHIFT)

    def unpack(self, rows: Ints, weights: Floats) -> Floats:
        """Return, side by side and weighted, the vectors that each row names."""
        values = np.multiply.outer(weights, VALUES).astype(np.float32)
        return decoded_rows(self.codes.take(rows, axis=0), values)
