"""A sentence as CoNLL-U holds it, with nothing left out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ..arrays import Ints
from ..caching import cached_property
from ..io.characters import guess_spaces

ID, FORM, LEMMA, UPOS, XPOS, FEATS, HEAD, DEPREL, DEPS, MISC = range(10)
MISSING = "_"
NO_SPACE = "SpaceAfter=No"

Row = list[str]


@dataclass
class Sentence:
    """Comment lines, and a row of ten strings for each word, multiword token and
    empty node. The properties describe the words alone, with None for `_`."""

    rows: list[Row]
    comments: list[str] = field(default_factory=list)
    line: int = field(default=0, compare=False)  # Of the first row, in its file.

    @classmethod
    def from_words(
        cls,
        forms: Sequence[str],
        *,
        spaces: Sequence[bool] | None = None,
        upos: Iterable[str | None] = (),
        xpos: Iterable[str | None] = (),
        heads: Iterable[int] = (),
        labels: Iterable[str | None] = (),
    ) -> "Sentence":
        """Make a sentence from columns. Heads count from 1, with 0 for the root and -1
        for unknown."""
        rows = [[str(i), form, *[MISSING] * 8] for i, form in enumerate(forms, 1)]
        sentence = cls(rows)
        sentence.set_column(UPOS, upos)
        sentence.set_column(XPOS, xpos)
        sentence.set_column(HEAD, (str(head) if head >= 0 else None for head in heads))
        sentence.set_column(DEPREL, labels)
        if spaces is not None:
            sentence.set_column(MISC, (None if s else NO_SPACE for s in spaces))
            sentence.comments.append(f"# text = {join_words(forms, spaces)}")
        return sentence

    def __len__(self) -> int:
        return len(self.words)

    @cached_property
    def words(self) -> list[Row]:
        return [row for row in self.rows if row[ID].isdigit()]

    def column(self, index: int) -> list[str | None]:
        return [None if row[index] == MISSING else row[index] for row in self.words]

    def set_column(self, index: int, values: Iterable[str | None]) -> None:
        for row, value in zip(self.words, values, strict=False):
            row[index] = value or MISSING

    @property
    def forms(self) -> list[str]:
        return [row[FORM] for row in self.words]

    @property
    def upos(self) -> list[str | None]:
        return self.column(UPOS)

    @property
    def xpos(self) -> list[str | None]:
        return self.column(XPOS)

    @property
    def labels(self) -> list[str | None]:
        return self.column(DEPREL)

    @property
    def heads(self) -> Ints:
        """Each word's head, counting from 1; 0 is the root and -1 is unknown."""
        return np.array([int(head or -1) for head in self.column(HEAD)], np.int32)

    @property
    def tokens(self) -> list[tuple[Row, int]]:
        """The row of each token of the text, and how many words it holds."""
        tokens, covered = [], 0
        for row in self.rows:
            if "-" in row[ID]:
                first, covered = map(int, row[ID].split("-"))
                tokens.append((row, covered - first + 1))
            elif "." not in row[ID] and int(row[ID]) > covered:
                tokens.append((row, 1))
        return tokens

    @property
    def token_spaces(self) -> list[bool]:
        """Whether a space follows each token: by its script, if the file is silent."""
        rows = [row for row, _ in self.tokens]
        spaces = [not has_misc(row, NO_SPACE) for row in rows]
        if all(spaces) and self.comment("text") is None:
            return guess_spaces([row[FORM] for row in rows])
        return spaces

    @property
    def spaces(self) -> list[bool]:
        """Whether a space follows each word. None does inside a multiword token."""
        spaces: list[bool] = []
        for (_, size), space in zip(self.tokens, self.token_spaces, strict=True):
            spaces += [False] * (size - 1) + [space]
        return spaces

    @property
    def text(self) -> str:
        return join_words([row[FORM] for row, _ in self.tokens], self.token_spaces)

    @property
    def starts_document(self) -> bool:
        return self.comment("newdoc") is not None

    @property
    def starts_paragraph(self) -> bool:
        """Whether it has a `newpar` or a `newdoc` comment."""
        return self.starts_document or self.comment("newpar") is not None

    def comment(self, key: str) -> str | None:
        """Return the value in `# key = value` or `# key id = value`; "" for a bare `#
        key`."""
        place = self._place_of(key)
        return None if place is None else self.comments[place].partition("=")[2].strip()

    def complete(self, sent_id: str | None = None) -> None:
        """Give the sentence this id, if any, and what else CoNLL-U requires and it
        lacks: its text, and the order of its features."""
        for row in self.rows:
            if row[FEATS] != MISSING:
                row[FEATS] = sorted_features(row[FEATS])
        if self.comment("text") is None:
            text, spaces = self.text, self.token_spaces
            for (row, _), space in zip(self.tokens[:-1], spaces, strict=False):
                if not space and not has_misc(row, NO_SPACE):
                    add_misc(row, NO_SPACE)
            self.comments.append(f"# text = {text}")
        if sent_id is None:
            return
        line, place = f"# sent_id = {sent_id}", self._place_of("sent_id")
        if place is None:
            self.comments.insert(len(self.comments) - 1, line)
        elif old := self.comment("sent_id"):  # The line keeps its spelling.
            self.comments[place] = self.comments[place].rpartition(old)[0] + sent_id
        else:
            self.comments[place] = line

    def end_paragraph(self) -> None:
        """Put a space after the last token, as CoNLL-U requires at a paragraph's
        end."""
        row, _ = self.tokens[-1]
        kept = [item for item in row[MISC].split("|") if item != NO_SPACE]
        row[MISC] = "|".join(kept) or MISSING

    def _place_of(self, key: str) -> int | None:
        for place, line in enumerate(self.comments):
            if line[1:].partition("=")[0].strip().removesuffix(" id") == key:
                return place
        return None


def has_misc(row: Row, item: str) -> bool:
    """Return whether the row's MISC column has this whole item."""
    return item in row[MISC].split("|")


def add_misc(row: Row, item: str) -> None:
    row[MISC] = item if row[MISC] == MISSING else f"{row[MISC]}|{item}"


@lru_cache(maxsize=4096)
def sorted_features(feats: str) -> str:
    """Return the features in CoNLL-U's order, which unlike spaCy's ignores case."""
    features = [feature.partition("=") for feature in feats.split("|")]
    if not all(equals for _, equals, _ in features):
        return feats  # CoNLL-X may give features by their position.
    pairs = (
        f"{name}={','.join(sorted(values.split(','), key=str.lower))}"
        for name, _, values in features
    )
    return "|".join(sorted(pairs, key=str.lower))


def join_words(forms: Sequence[str], spaces: Sequence[bool]) -> str:
    pairs = zip(forms, spaces, strict=True)
    return "".join([form + " " if space else form for form, space in pairs]).rstrip()
