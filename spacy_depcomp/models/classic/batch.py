"""What a classic model sees of its sentences: words and tags."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats, Ints, positions_in, starts_of
from ..interface import TAGS
from .extractor import Extractor
from .templates import compile_templates

N_TAGS = len(TAGS) + 2  # one for any other tag, and one that no word has
# In each column of values, these come first, and so do their rows.
N_SPECIAL = 2  # an absent word, and ROOT


@dataclass(frozen=True)
class Batch:
    """The words and tags of some sentences, end to end, with a row for each word."""

    words: Ints  # the hashes of their lower-case forms
    tags: Ints  # as `upos`, but from N_TAGS on for the words with tags of their own
    upos: Ints
    ends: Ints  # (words, 2): the first and the last character
    lengths: Ints

    def __len__(self) -> int:
        return len(self.words)

    def extractor(
        self, templates: Sequence[str], n_buckets: int, codes: Ints | None = None
    ) -> Extractor:
        """Return a feature extractor. `codes` adds values: shape (words, codes)."""
        values = [self.words % 2**30, self.tags, *self.ends.T]
        values += [] if codes is None else list(codes.T)
        columns = np.empty((N_SPECIAL + len(self), len(values)), dtype=np.int32)
        columns[:N_SPECIAL] = np.arange(N_SPECIAL)[:, None]
        columns[N_SPECIAL:] = N_SPECIAL + np.column_stack(values)
        tag_counts = np.zeros((len(columns), N_TAGS), dtype=np.int32)
        tag_counts[N_SPECIAL + np.arange(len(self)), self.upos] = 1
        tag_counts.cumsum(axis=0, out=tag_counts)
        compiled = compile_templates(tuple(templates))
        return Extractor(compiled.atoms, compiled.table, columns, tag_counts, n_buckets)

    def only(self, is_kept: Bools) -> "Batch":
        """Return a batch of the sentences for which `is_kept` holds."""
        kept = np.repeat(is_kept, self.lengths)
        columns = self.words, self.tags, self.upos, self.ends
        words, tags, upos, ends = (column[kept] for column in columns)
        return Batch(words, tags, upos, ends, self.lengths[is_kept])

    def sentences(self) -> Iterator[slice]:
        """Return the slice of the words that each sentence takes."""
        ends = np.cumsum(self.lengths).tolist()
        return map(slice, [0, *ends], ends)

    def arcs_to(self, heads: Ints) -> Ints:
        """Return each word's arc from its head, in an array of shape (words, 4).

        A row holds the sentence's offset and length, the head and the dependent.
        """
        lengths = self.lengths
        sentence = np.repeat([starts_of(lengths), lengths], lengths, axis=1)
        return np.column_stack([*sentence, heads, positions_in(lengths) + 1]).astype(
            "i"
        )

    def all_arcs(self) -> Ints:
        """Return a row as `arcs_to` does for each cell of the score matrices."""
        sizes = (self.lengths + 1) ** 2
        sentence = np.repeat([starts_of(self.lengths), self.lengths], sizes, axis=1)
        cells = np.divmod(positions_in(sizes), sentence[1] + 1)
        return np.column_stack([*sentence, *cells]).astype("i")


def find(keys: Ints, wanted: Ints) -> Ints:
    """Return each wanted value's index among the sorted keys, or else len(keys)."""
    if not len(keys):
        return np.zeros(wanted.shape, dtype=np.intp)
    places = np.minimum(keys.searchsorted(wanted), len(keys) - 1)
    return np.where(keys[places] == wanted, places, len(keys))


def log_softmax(scores: Floats) -> Floats:
    shifted = scores - scores.max(axis=-1, keepdims=True)
    return shifted - np.log(np.exp(shifted).sum(axis=-1, keepdims=True))
