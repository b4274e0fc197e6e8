"""The words of a batch of Docs: their tokens, less the whitespace."""

from copy import copy
from functools import cache

import numpy as np
from spacy.attrs import IDX, IS_DIGIT, IS_SPACE, LENGTH, ORTH, POS, SENT_START
from spacy.strings import get_string_id
from spacy.tokens import Doc, Token

from ..arrays import Bools, Ints


class Words:
    """Tokens are counted through all the Docs, end to end, and so are words."""

    def __init__(self, docs: list[Doc]) -> None:
        self.docs = docs
        self.doc_bounds = np.cumsum([0] + [len(doc) for doc in docs])
        columns = [ORTH, IS_SPACE, IS_DIGIT, SENT_START, POS, IDX, LENGTH]
        empty = np.zeros((0, len(columns)), dtype=np.uint64)
        table: Ints = np.concatenate([empty, *(doc.to_array(columns) for doc in docs)])
        self.is_space: Bools = table[:, 1] == 1
        self.token_tags: Ints = table[:, 4]
        self.token_extents: Ints = table[:, 5:]  # first character, and length
        # 1 where a sentence must start, -1 where none may, 0 where it is open.
        self.token_presets: Ints = table[:, 3].astype(np.int8)
        self.token_presets[self.doc_bounds[self.doc_bounds < len(table)]] = 1

        self.tokens: Ints = np.flatnonzero(~self.is_space)
        self.orths: Ints = table[self.tokens, 0]
        self.is_digit: Bools = table[self.tokens, 2] == 1

    def __len__(self) -> int:
        return len(self.tokens)

    def __getitem__(self, chosen: Ints) -> "Words":
        """Some of the words, with their tokens numbered as before."""
        some = copy(self)
        some.tokens, some.orths = self.tokens[chosen], self.orths[chosen]
        some.is_digit = self.is_digit[chosen]
        return some

    def among(self, marks: str) -> Bools:
        """Which words are one of these characters."""
        keys = _sorted_keys(marks)
        return keys[keys.searchsorted(self.orths)] == self.orths

    def get(self, tokens: Ints) -> list[Token]:
        owners = self.doc_bounds.searchsorted(tokens, side="right") - 1
        places = zip(
            owners.tolist(), (tokens - self.doc_bounds[owners]).tolist(), strict=True
        )
        return [self.docs[doc][i] for doc, i in places]

    def texts(self, words: Ints) -> list[str]:
        return [token.text for token in self.get(self.tokens[words])]


@cache
def _sorted_keys(marks: str) -> Ints:
    # The largest key is a sentinel that keeps every search inside the array.
    return np.array(sorted([*map(get_string_id, marks), 2**64 - 1]), dtype=np.uint64)
