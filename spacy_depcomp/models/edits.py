"""A text with some stretches replaced, and the way from one version to the other."""

from collections.abc import Iterator
from enum import Enum, auto
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from spacy.attrs import IDX, LENGTH, NORM
from spacy.tokens import Doc

from ..arrays import Ints


class Kind(Enum):
    OPENING = auto()  # a mark that belongs with the words after it, such as <p>
    CLOSING = auto()  # a mark that belongs with the words before it
    CODE = auto()  # a token of its own, which is read as a name
    SPELLING = auto()  # characters that may stand inside a word, such as &eacute;
    WRAP = auto()  # a line break inside a word


class Edit(NamedTuple):
    """The characters from `start` to `end` are read as `text`."""

    start: int
    end: int
    text: str
    kind: Kind


class EditedText:
    """`text` is `original` with the `edits` made. They are in order, and none overlap.

    >>> edited = EditedText("a &amp; b", [Edit(2, 7, "&", Kind.SPELLING)])
    >>> edited.text, edited.original_spans(np.array([[2, 3], [4, 5]])).tolist()
    ('a & b', [[2, 7], [8, 9]])
    """

    def __init__(self, original: str, edits: list[Edit]) -> None:
        self.original = self.text = original
        self.edits = edits
        if not edits:
            return
        parts, bounds, done, shift = [], [(-1, -1, -1, -1)], 0, 0
        for start, end, text, _ in edits:
            parts += [original[done:start], text]
            bounds.append((start, end, start + shift, start + shift + len(text)))
            done, shift = end, shift + len(text) - (end - start)
        self.text = "".join([*parts, original[done:]])
        # Where the edits start and end in each version, after a sentinel: (2, n + 1).
        self._old, self._new = np.array(bounds).T.reshape(2, 2, -1)

    def edited_offsets(self, offsets: Ints) -> Ints:
        """Return where these offsets of the original are in `text`.

        One inside an edit moves to its end, so its first character stands for it all.
        """
        return _moved(offsets, self._old, self._new) if self.edits else offsets

    def original_spans(self, spans: Ints) -> Ints:
        """Return where these spans of `text` are in the original. Shape (spans, 2).

        What was deleted inside a span is part of it, and at its edges is not.
        """
        if not self.edits:
            return spans
        starts, ends = spans.T
        last = self._new[0].searchsorted(starts, side="right") - 1
        past = starts - self._new[1, last]
        starts = np.where(past < 0, self._old[0, last], self._old[1, last] + past)
        return np.stack([starts, _moved(ends, self._new, self._old)], axis=1)

    def restore(self, doc: Doc) -> Doc:
        """Return a Doc of the original text, with the words of this Doc of `text`.

        A word keeps its norm. Each mark is a token, and so is whatever else was
        deleted between two words.
        """
        if not self.edits:
            return doc
        columns: Any = doc.to_array([IDX, LENGTH, NORM])
        words = columns[np.array([not token.is_space for token in doc], dtype=bool)]
        spans = self.original_spans(words[:, :2].cumsum(axis=1).astype(np.intp))
        tokens = list(self._tokens(sorted(self._cuts(spans))))
        texts = [self.original[start:end] for start, end, _ in tokens]
        restored = Doc(doc.vocab, texts, [has_space for *_, has_space in tokens])
        norms = dict(zip(map(tuple, spans.tolist()), words[:, 2].tolist(), strict=True))
        code = {edit.start for edit in self.edits if edit.kind == Kind.CODE}
        for token, (start, end, _) in zip(restored, tokens, strict=True):
            if (start, end) in norms and start not in code:
                token.norm_ = doc.vocab.strings[norms[start, end]]
        return restored

    def _cuts(self, words: Ints) -> set[int]:
        """Return the offsets in the original that no token reaches across."""
        cuts = {0, len(self.original), *words.ravel().tolist()}
        # A character is in a word if one more word has started than has ended.
        n_bounds = np.sort(words.ravel()).searchsorted(self._old[0, 1:], side="right")
        for edit, in_word in zip(self.edits, (n_bounds % 2).tolist(), strict=True):
            is_apart = not in_word or edit.kind not in (Kind.SPELLING, Kind.WRAP)
            if is_apart and not self.original[edit.start : edit.end].isspace():
                cuts.update(edit[:2])
        return cuts

    def _tokens(self, cuts: list[int]) -> Iterator[tuple[int, int, bool]]:
        """Yield each token's start and end, and whether a space follows it.

        As in spaCy, any whitespace but one space after a token is a token.
        """
        text, done = self.original, 0
        for start, end in pairwise(cuts):
            if word := text[start:end].strip():
                start = text.index(word[0], start)
                end = start + len(word)
                if done < start:
                    yield done, start, False
                has_space = text.startswith(" ", end)
                yield start, end, has_space
                done = end + has_space
        if done < len(text):
            yield done, len(text), False


def _moved(offsets: Ints, source: Ints, target: Ints) -> Ints:
    """Return the offsets as moved by the last edit that starts before each."""
    last = source[0].searchsorted(offsets) - 1
    return target[1, last] + np.maximum(offsets - source[1, last], 0)
