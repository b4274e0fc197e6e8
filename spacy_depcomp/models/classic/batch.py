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
    """Sentences, end to end."""

    words: Ints  # the hashes of their lower-case forms
    tags: Ints  # as `upos`, but from N_TAGS on for the words with tags of their own
    upos: Ints
    ends: Ints  # the first and the last character
    lengths: Ints

    def __len__(self) -> int:
        return len(self.words)

    def extractor(
        self, templates: Sequence[str], n_buckets: int, codes: Ints | None = None
    ) -> Extractor:
        """`codes` are more columns of values for the words."""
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
        """Some of the sentences."""
        kept = np.repeat(is_kept, self.lengths)
        columns = self.words, self.tags, self.upos, self.ends
        words, tags, upos, ends = (column[kept] for column in columns)
        return Batch(words, tags, upos, ends, self.lengths[is_kept])

    def sentences(self) -> Iterator[slice]:
        ends = np.cumsum(self.lengths).tolist()
        return map(slice, [0, *ends], ends)

    def arcs_to(self, heads: Ints) -> Ints:
        """Each word's arc, as (words before its sentence, length, head, dependent)."""
        lengths = self.lengths
        sentence = np.repeat([starts_of(lengths), lengths], lengths, axis=1)
        return np.column_stack([*sentence, heads, positions_in(lengths) + 1]).astype(
            "i"
        )

    def all_arcs(self) -> Ints:
        """The same for every cell of the sentences' score matrices, in order."""
        sizes = (self.lengths + 1) ** 2
        sentence = np.repeat([starts_of(self.lengths), self.lengths], sizes, axis=1)
        cells = np.divmod(positions_in(sizes), sentence[1] + 1)
        return np.column_stack([*sentence, *cells]).astype("i")


def find(keys: Ints, wanted: Ints) -> Ints:
    """Where each wanted value is among the sorted keys; len(keys) if it is not."""
    if not len(keys):
        return np.zeros(wanted.shape, dtype=np.intp)
    places = np.minimum(keys.searchsorted(wanted), len(keys) - 1)
    return np.where(keys[places] == wanted, places, len(keys))


def log_softmax(scores: Floats) -> Floats:
    shifted = scores - scores.max(axis=-1, keepdims=True)
    return shifted - np.log(np.exp(shifted).sum(axis=-1, keepdims=True))
