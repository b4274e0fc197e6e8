"""A treebank as columns over all its words."""

import re
from collections.abc import Iterable
from sys import intern
from unicodedata import category

import numpy as np

from ..arrays import Bools, starts_of
from ..formats.sentence import DEPREL, FORM, ID, MISSING, UPOS, XPOS, Sentence

# Unicode's category Zs, which udeval ignores in the text.
_SPACES = re.compile("[ \xa0\u1680\u2000-\u200a\u202f\u205f\u3000]")


class Columns:
    """A treebank's words, with a list or an array for each of their attributes.

    Heads count the words right through, from 1. A missing tag or label is `_`. `text`
    is the tokens with no spaces, and each word has the span of its token there.
    """

    def __init__(self, sentences: Iterable[Sentence]) -> None:
        self.forms: list[str] = []
        self.upos: list[str] = []
        self.tags: list[str] = []  # UPOS, or failing that XPOS
        self.labels: list[str] = []
        self.lines: list[int] = []  # 0 for a word that comes from no file
        self.spans: list[tuple[int, int]] = []
        self.is_multiword: list[bool] = []
        self.sentence_ids: list[str | None] = []
        heads, lengths, tokens = [np.zeros(0, np.int32)], [], []
        for sentence in filter(len, sentences):
            own = sentence.heads
            heads.append(np.where(own > 0, own + len(self.forms), own))
            lengths.append(len(own))
            tokens.append(self._add_tokens(sentence))
            self._add_words(sentence)
            self.sentence_ids.append(sentence.comment("sent_id"))
        self.text = "".join(tokens)
        self.heads = np.concatenate(heads)
        self.lengths = np.array(lengths, np.int32)
        self.starts = starts_of(self.lengths)
        self.sentence_of = np.repeat(np.arange(len(lengths)), self.lengths)
        # Subtypes are particular to a treebank, and udeval does not score them.
        self.relations = [intern(label.partition(":")[0]) for label in self.labels]

    def __len__(self) -> int:
        return len(self.forms)

    def words_in(self, sentence: int) -> slice:
        start = int(self.starts[sentence])
        return slice(start, start + int(self.lengths[sentence]))

    def sentence_spans(self) -> list[tuple[int, int]]:
        return [
            (self.spans[start][0], self.spans[start + length - 1][1])
            for start, length in zip(self.starts, self.lengths, strict=True)
        ]

    def is_punctuation(self) -> Bools:
        """Return whether each word is tagged PUNCT or, if none is, consists of
        marks."""
        if "PUNCT" in self.upos:
            return np.array([tag == "PUNCT" for tag in self.upos])
        return np.array([all(map(_is_mark, form)) for form in self.forms])

    def _add_tokens(self, sentence: Sentence) -> str:
        end = self.spans[-1][1] if self.spans else 0
        tokens = []
        for row, n_words in sentence.tokens:
            tokens.append(without_spaces(row[FORM]))
            start, end = end, end + len(tokens[-1])
            self.spans += [(start, end)] * n_words
            # With no characters, a token has no region for its words to pair in.
            self.is_multiword += ["-" in row[ID] and end > start] * n_words
        return "".join(tokens)

    def _add_words(self, sentence: Sentence) -> None:
        for offset, row in enumerate(sentence.rows):
            if row[ID].isdigit():
                self.forms.append(intern(row[FORM]))
                self.upos.append(intern(row[UPOS]))
                self.tags.append(intern(row[XPOS if row[UPOS] == MISSING else UPOS]))
                self.labels.append(intern(row[DEPREL]))
                self.lines.append(sentence.line and sentence.line + offset)


def without_spaces(form: str) -> str:
    return _SPACES.sub("", form)


def _is_mark(char: str) -> bool:
    return category(char).startswith("P") or char == "`"  # Penn's opening quote
