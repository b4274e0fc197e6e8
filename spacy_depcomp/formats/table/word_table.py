"""The words of a batch as columns, from which the output formats are written."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Bools, Ints, positions_in
from ...caching import cached_property
from ..sentence import (
    DEPREL,
    FEATS,
    FORM,
    LEMMA,
    MISSING,
    NO_SPACE,
    UPOS,
    XPOS,
    Sentence,
)
from .columns import Column, either, join

# The columns of strings, by their names in JSON, with their places in CoNLL-U.
STRINGS = {
    "form": FORM,
    "lemma": LEMMA,
    "upos": UPOS,
    "xpos": XPOS,
    "feats": FEATS,
    "deprel": DEPREL,
}


class Range(NamedTuple):
    """A multiword token."""

    start: int  # in the table's rows
    end: int
    form: str


@dataclass
class WordTable:
    """The words of a batch's sentences, end to end.

    An array has a row for each word unless it says otherwise. The tokens of all the
    Docs are numbered together.
    """

    strings: dict[str, Column]  # As in CoNLL-U, with "_" for what is missing.
    heads: Ints  # From 1 in the sentence; 0 is the root and -1 is unknown.
    spaces: Bools  # Whether one follows the word.
    starts: Ints  # In the characters of the word's Doc, or of its given sentence.
    ends: Ints
    tokens: Ints
    is_hidden: Bools  # It shares its token, which has another word's annotation.
    bounds: Ints  # (sentences + 1,) rows
    owners: Ints  # (sentences,) the Doc of each, or its own index if it was given
    ranges: list[Range]

    def __len__(self) -> int:
        return len(self.heads)

    @cached_property
    def lengths(self) -> Ints:
        return np.diff(self.bounds)

    @cached_property
    def ids(self) -> Ints:
        return positions_in(self.lengths) + 1

    @cached_property
    def in_range(self) -> Bools:
        inside = np.zeros(len(self), np.bool_)
        inside[[i for start, end, _ in self.ranges for i in range(start, end)]] = True
        return inside

    @cached_property
    def written(self) -> Column:
        """The forms as the text has them: a multiword token's is on its first row."""
        forms = self.strings["form"]
        if not self.ranges:
            return forms
        firsts, _, tokens = zip(*self.ranges, strict=True)
        return forms.fill(self.in_range, "").replace(firsts, tokens)

    @cached_property
    def texts(self) -> list[bytes]:
        """The text of each sentence, in UTF-8."""
        spaces = self.spaces.copy()
        spaces[self.bounds[1:] - 1] = False
        return join([self.written, either(spaces, " ")], self.bounds)

    def spread(self, values: Sequence[str | bytes]) -> Column:
        """Return a column that has each sentence's value on each of its rows."""
        return Column(list(values), np.arange(len(values)).repeat(self.lengths))

    def sentences(self) -> list[Sentence]:
        """Return the table as sentences, each with its `text` as its one comment."""
        columns = {STRINGS[name]: c.tolist() for name, c in self.strings.items()}
        misc = either(self.spaces | self.in_range, MISSING, NO_SPACE).tolist()
        heads = [str(head) if head >= 0 else MISSING for head in self.heads.tolist()]
        ids = self.ids.tolist()
        cells = [map(str, ids), *(columns[i] for i in range(FORM, FEATS + 1)), heads]
        cells += [columns[DEPREL], [MISSING] * len(self), misc]
        rows = list(map(list, zip(*cells, strict=True)))
        bounds = self.bounds.tolist()
        found = [
            Sentence(rows[start:end], [f"# text = {text.decode()}"])
            for start, end, text in zip(bounds, bounds[1:], self.texts, strict=False)
        ]
        for token, line in zip(self.ranges[::-1], self.range_lines[::-1], strict=True):
            sentence = found[self.bounds.searchsorted(token.start, "right") - 1]
            sentence.rows.insert(ids[token.start] - 1, line[:-1].split("\t"))
        return found

    @cached_property
    def range_lines(self) -> list[str]:
        """The line of CoNLL-U for each multiword token."""
        lasts = [token.end - 1 for token in self.ranges]
        ends = zip(self.ids[lasts].tolist(), self.spaces[lasts].tolist(), strict=True)
        return [
            f"{last - (end - start) + 1}-{last}\t{form}\t_\t_\t_\t_\t_\t_\t_\t"
            f"{MISSING if has_space else NO_SPACE}\n"
            for (start, end, form), (last, has_space) in zip(
                self.ranges, ends, strict=True
            )
        ]


def table_of_sentences(sentences: Sequence[Sentence]) -> WordTable:
    """Return the words of a treebank's sentences, each counted as one token."""
    words = [row for sentence in sentences for row in sentence.words]
    places: list[tuple[int, int]] = []
    ranges = []
    for sentence in sentences:
        start = 0
        tokens = zip(sentence.tokens, sentence.token_spaces, strict=True)
        for (row, size), space in tokens:
            if size > 1:
                ranges.append(Range(len(places), len(places) + size, row[FORM]))
            places += [(start, start + len(row[FORM]))] * size
            start += len(row[FORM]) + space
    starts, ends = np.array(places, np.intp).reshape(-1, 2).T
    return WordTable(
        {name: Column.of(row[i] for row in words) for name, i in STRINGS.items()},
        heads=np.array([head for s in sentences for head in s.heads], np.intp),
        spaces=np.array([space for s in sentences for space in s.spaces], np.bool_),
        starts=starts,
        ends=ends,
        tokens=np.arange(len(words)),
        is_hidden=np.zeros(len(words), np.bool_),
        bounds=np.cumsum([0, *map(len, sentences)]),
        owners=np.arange(len(sentences)),
        ranges=ranges,
    )
