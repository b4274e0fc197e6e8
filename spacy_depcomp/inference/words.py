"""The words of a batch of Docs: their tokens, less whitespace and markup."""

from copy import copy
from functools import cache

import numpy as np
from spacy.strings import get_string_id
from spacy.tokens import Doc, Token

from ..arrays import Bools, Ints
from ..models.doc_batch import DocBatch


class Words:
    """The tokens that the parser sees. With `markup`, tags and the like are unseen.

    Tokens are counted through all the Docs, end to end, and so are words. Word i is
    token `tokens[i]`, and `is_space` says which tokens are no words.
    """

    def __init__(self, docs: list[Doc], markup: bool = True) -> None:
        self.docs = DocBatch.of(docs, markup)
        self.doc_bounds, self.is_space = self.docs.bounds, self.docs.is_space
        # 1 where a sentence must start, -1 where none may, 0 where it is open.
        self.token_presets: Ints = self.docs.sentence_starts.astype(np.int8)
        self.token_presets[self.doc_bounds[self.doc_bounds < len(self.is_space)]] = 1
        self.tokens: Ints = np.flatnonzero(~self.is_space)
        self.types: Ints = self.docs.type_of[self.tokens]
        self._is_among: dict[str | tuple[str, ...], Bools] = {}

    def __len__(self) -> int:
        return len(self.tokens)

    def __getitem__(self, chosen: Ints) -> "Words":
        """Return some of the words, with their tokens numbered as before."""
        some = copy(self)
        some.tokens, some.types = self.tokens[chosen], self.types[chosen]
        return some

    def among(self, marks: str | tuple[str, ...]) -> Bools:
        """Return which words are one of these characters, or of these strings."""
        if marks not in self._is_among:
            keys, orths = _sorted_keys(marks), self.docs.orths
            self._is_among[marks] = keys[keys.searchsorted(orths)] == orths
        return self._is_among[marks][self.types]

    def after(self, marks: str) -> Bools:
        """Return which words follow one of these characters."""
        return np.concatenate([[False], self.among(marks)[:-1]])

    def line_breaks(self) -> Ints:
        """Return the kind of `Break` before each word."""
        return self.docs.line_breaks[self.tokens]

    def first_tokens(self) -> Ints:
        """Return the token at which a sentence starts if it starts with each word.

        That is the first of any opening marks before the word, such as <p> or **.
        """
        docs = self.docs
        if not docs.is_opening.any():
            return self.tokens
        is_limit = ~docs.is_space | (docs.is_markup & ~docs.is_opening)
        is_limit |= self.token_presets != 0
        places = np.arange(len(is_limit))
        last_limit = np.maximum.accumulate(np.append(0, places * is_limit))[self.tokens]
        openers = np.append(places[docs.is_opening], len(places))
        return np.minimum(
            openers[openers.searchsorted(last_limit, "right")], self.tokens
        )

    def text(self, word: int) -> str:
        return self.docs.texts[self.types[word]]

    def spaced(self, word: int) -> bool:
        """Return whether whitespace follows the word, or the end of its Doc."""
        return bool(self.docs.is_spaced[self.tokens[word]])

    def are_spaced(self, words: Ints | slice) -> list[bool]:
        return self.docs.is_spaced[self.tokens[words]].tolist()

    def are_ascii(self) -> Bools:
        return self.docs.of_texts(str.isascii, np.bool_)[self.tokens]

    def get(self, tokens: Ints) -> list[Token]:
        """Return the Token objects for these numbers, which count through the batch."""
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
def _sorted_keys(marks: str | tuple[str, ...]) -> Ints:
    # The largest key is a sentinel that keeps every search inside the array.
    return np.array(sorted([*map(get_string_id, marks), 2**64 - 1]), dtype=np.uint64)
