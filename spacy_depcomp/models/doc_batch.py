"""A list of Docs whose tokens are read once, for the component and its model alike."""

from collections.abc import Callable, Iterable

import numpy as np
from spacy.attrs import IDX, ORTH, POS, SENT_START, SPACY
from spacy.tokens import Doc

from ..arrays import Ints

# spaCy is slow to give a lexeme's attributes, so the others come from its text.
COLUMNS = [ORTH, SENT_START, POS, IDX, SPACY]


class DocBatch(list[Doc]):
    """Tokens are counted end to end. Token i has the text `texts[type_of[i]]`."""

    def __init__(self, docs: Iterable[Doc]) -> None:
        super().__init__(docs)
        sizes = np.fromiter(map(len, self), np.intp, len(self))
        self.bounds: Ints = np.concatenate([[0], sizes.cumsum()])
        tables = [doc.to_array(COLUMNS) for doc in self]
        table: Ints = np.concatenate(tables or [np.zeros((0, len(COLUMNS)), np.uint64)])
        orths, self.sentence_starts, self.tags, self.offsets, self.has_space = table.T
        self.orths, self.type_of = np.unique(orths, return_inverse=True)
        self.texts = self._texts(sizes)
        self.is_space = self.of_texts(str.isspace, np.bool_)

    @classmethod
    def of(cls, docs: Iterable[Doc]) -> "DocBatch":
        return docs if isinstance(docs, cls) else cls(docs)

    def of_texts(self, function: Callable[[str], int], dtype: type) -> np.ndarray:
        """The function's value for each token's text."""
        values = map(function, self.texts)
        return np.fromiter(values, dtype, len(self.texts))[self.type_of]

    def _texts(self, sizes: Ints) -> list[str]:
        if len(vocabs := {doc.vocab for doc in self}) == 1:
            return list(map(vocabs.pop().strings.__getitem__, self.orths.tolist()))
        owners = np.empty(len(self.orths), dtype=np.intp)
        owners[self.type_of] = np.arange(len(self)).repeat(sizes)
        pairs = zip(owners.tolist(), self.orths.tolist(), strict=True)
        return [self[owner].vocab.strings[orth] for owner, orth in pairs]
