"""The words of a batch of Docs: their tokens, less the whitespace."""

from copy import copy
from functools import cache

import numpy as np
from spacy.strings import get_string_id
from spacy.tokens import Doc, Token

from ..arrays import Bools, Ints
from ..models.doc_batch import DocBatch


class Words:
    """Tokens are counted through all the Docs, end to end, and so are words."""

    def __init__(self, docs: list[Doc]) -> None:
        self.docs = DocBatch.of(docs)
        self.doc_bounds, self.is_space = self.docs.bounds, self.docs.is_space
        # 1 where a sentence must start, -1 where none may, 0 where it is open.
        self.token_presets: Ints = self.docs.sentence_starts.astype(np.int8)
        self.token_presets[self.doc_bounds[self.doc_bounds < len(self.is_space)]] = 1
        self.tokens: Ints = np.flatnonzero(~self.is_space)
        self.types: Ints = self.docs.type_of[self.tokens]
        self._is_among: dict[str, Bools] = {}

    def __len__(self) -> int:
        return len(self.tokens)

    def __getitem__(self, chosen: Ints) -> "Words":
        """Some of the words, with their tokens numbered as before."""
        some = copy(self)
        some.tokens, some.types = self.tokens[chosen], self.types[chosen]
        return some

    def among(self, marks: str) -> Bools:
        """Which words are one of these characters."""
        if marks not in self._is_among:
            keys, orths = _sorted_keys(marks), self.docs.orths
            self._is_among[marks] = keys[keys.searchsorted(orths)] == orths
        return self._is_among[marks][self.types]

    def after(self, marks: str) -> Bools:
        """Which words follow one of these characters."""
        return np.concatenate([[False], self.among(marks)[:-1]])

    def line_breaks(self) -> Ints:
        """The kind of `Break` before each word."""
        return self.docs.line_breaks[self.tokens]

    def text(self, word: int) -> str:
        return self.docs.texts[self.types[word]]

    def spaced(self, word: int) -> bool:
        return bool(self.docs.is_spaced[self.tokens[word]])

    def are_spaced(self, words: Ints | slice) -> list[bool]:
        return self.docs.is_spaced[self.tokens[words]].tolist()

    def are_ascii(self) -> Bools:
        return self.docs.of_texts(str.isascii, np.bool_)[self.tokens]

    def get(self, tokens: Ints) -> list[Token]:
        owners = self.doc_bounds.searchsorted(tokens, side="right") - 1
        places = zip(
            owners.tolist(), (tokens - self.doc_bounds[owners]).tolist(), strict=True
        )
        return [self.docs[doc][i] for doc, i in places]

    def texts(self, words: Ints | slice) -> list[str]:
        return self.docs.texts_of(self.types[words])

    def are_digits(self, words: Ints) -> Bools:
        return np.fromiter(map(str.isdigit, self.texts(words)), np.bool_, len(words))


@cache
def _sorted_keys(marks: str) -> Ints:
    # The largest key is a sentinel that keeps every search inside the array.
    return np.array(sorted([*map(get_string_id, marks), 2**64 - 1]), dtype=np.uint64)
