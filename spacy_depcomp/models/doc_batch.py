"""A list of Docs whose tokens are read once, for the component and its model alike."""

from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np
from spacy.attrs import IDX, LEMMA, MORPH, ORTH, POS, SENT_START, SPACY, TAG
from spacy.tokens import Doc

from ..arrays import Bools, Ints
from .layout import line_breaks

# spaCy is slow to give a lexeme's attributes, so the others come from its text.
TAGGING = [POS, TAG, MORPH, LEMMA]
COLUMNS = [ORTH, SENT_START, IDX, SPACY, *TAGGING]


class DocBatch(list[Doc]):
    """Tokens are counted end to end. Token i has the text `texts[type_of[i]]`."""

    def __init__(self, docs: Iterable[Doc]) -> None:
        super().__init__(docs)
        sizes = np.fromiter(map(len, self), np.intp, len(self))
        self.bounds: Ints = np.concatenate([[0], sizes.cumsum()])
        tables = [doc.to_array(COLUMNS) for doc in self]
        table: Ints = np.concatenate(tables or [np.zeros((0, len(COLUMNS)), np.uint64)])
        orths, self.sentence_starts, self.offsets, self.has_space = table.T[:4]
        self.tagging = table[:, 4:]  # (tokens, TAGGING), as earlier components left it
        self.tags = self.tagging[:, 0]
        self.orths, self.type_of = np.unique(orths, return_inverse=True)
        self.texts = self._texts(sizes)
        self._text_array = np.array(self.texts, dtype=object)
        self.is_space = self.of_texts(str.isspace, np.bool_)

    @classmethod
    def of(cls, docs: Iterable[Doc]) -> "DocBatch":
        return docs if isinstance(docs, cls) else cls(docs)

    @cached_property
    def lengths(self) -> Ints:
        """Each token's, in characters."""
        return self.of_texts(len, np.intp)

    @cached_property
    def is_spaced(self) -> Bools:
        """Which tokens are followed by whitespace of any kind, or end their Doc."""
        flags = self.has_space > 0
        flags[:-1] |= self.is_space[1:]
        flags[self.bounds[self.bounds > 0] - 1] = True
        return flags

    @cached_property
    def line_breaks(self) -> Ints:
        """For each token, the kind of `Break` that comes just before it."""
        kinds = np.zeros(len(self.type_of), dtype=np.int32)
        owners = self.bounds.searchsorted(self.is_space.nonzero()[0], side="right") - 1
        for i in set(owners.tolist()):
            first, last = self.bounds[i : i + 2]
            text = self._text_between(first, last)
            found = np.array(list(line_breaks(text)), np.intp).reshape(-1, 3)
            offsets = self.offsets[first:last].astype(np.intp)
            tokens = offsets.searchsorted(found[:, 1]).clip(max=len(offsets) - 1)
            is_between = offsets[tokens] == found[:, 1]
            kinds[first + tokens[is_between]] = found[is_between, 2]
        return kinds

    def texts_of(self, types: Ints) -> list[str]:
        return self._text_array[types].tolist()

    def of_texts(self, function: Callable[[str], int], dtype: type) -> np.ndarray:
        """The function's value for each token's text."""
        values = map(function, self.texts)
        return np.fromiter(values, dtype, len(self.texts))[self.type_of]

    def _text_between(self, first: int, last: int) -> str:
        """`Doc.text` is slower, as it makes a Token of each."""
        texts = self._text_array[self.type_of[first:last]]
        texts[self.has_space[first:last] > 0] += " "
        return "".join(texts.tolist())

    def _texts(self, sizes: Ints) -> list[str]:
        if len(vocabs := {doc.vocab for doc in self}) == 1:
            return list(map(vocabs.pop().strings.__getitem__, self.orths.tolist()))
        owners = np.empty(len(self.orths), dtype=np.intp)
        owners[self.type_of] = np.arange(len(self)).repeat(sizes)
        pairs = zip(owners.tolist(), self.orths.tolist(), strict=True)
        return [self[owner].vocab.strings[orth] for owner, orth in pairs]
