"""A list of Docs whose tokens are read once, for the component and its model alike."""

import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from spacy.attrs import IDX, LEMMA, MORPH, ORTH, POS, SENT_START, SPACY, TAG
from spacy.symbols import PUNCT
from spacy.tokens import Doc

from ..arrays import Bools, Ints
from .edits import EditedText, Kind
from .layout import Break, line_breaks
from .markup import SIGNS, without_markup

# spaCy is slow to give a lexeme's attributes, so the others come from its text.
TAGGING = [POS, TAG, MORPH, LEMMA]
COLUMNS = [ORTH, SENT_START, IDX, SPACY, *TAGGING]
# Another library's token may hold a word, its stop and a tag: "broke.<br/>I".
FIRST_WORD = re.compile(r"(\w{3,}(?=[.,;:!?]+(?:\s|$))|\S+)(.*)")


class DocBatch(list[Doc]):
    """The Docs, with arrays that have a row for each token, counted end to end.

    Token i is read as `texts[type_of[i]]`, which with `markup` is its text without
    any: "stu-\\ndents" is read as "students". A token that is nothing but markup is
    no word, as whitespace is none, and `is_space` is true of both.
    """

    def __init__(self, docs: Iterable[Doc], markup: bool = True) -> None:
        super().__init__(docs)
        sizes = np.fromiter(map(len, self), np.intp, len(self))
        self.bounds: Ints = np.concatenate([[0], sizes.cumsum()])
        tables = [doc.to_array(COLUMNS) for doc in self]
        table: Ints = np.concatenate(tables or [np.zeros((0, len(COLUMNS)), np.uint64)])
        orths, self.sentence_starts, self.offsets, self.has_space = table.T[:4]
        self.written_orths: Ints = orths  # with any markup, unlike `orths`
        # (tokens, TAGGING): what earlier components set, and what markup settles.
        self.tagging = table[:, 4:]
        self._set_types(orths)
        self.lengths: Ints = self.of_texts(len, np.intp)  # in the Doc's characters
        self.is_space: Bools = self.of_texts(str.isspace, np.bool_)
        self.is_markup: Bools = np.zeros_like(self.is_space)
        self.is_opening: Bools = np.zeros_like(self.is_space)  # such as <p>
        # Whether whitespace of any kind follows, or the Doc's end.
        self.is_spaced: Bools = self.has_space > 0
        self.is_spaced[:-1] |= self.is_space[1:]
        self.is_spaced[self.bounds[self.bounds > 0] - 1] = True
        # The kind of `Break` that comes just before each token.
        self.line_breaks: Ints = np.zeros(len(table), dtype=np.int32)
        # The start and end of each token in its Doc's `plain_text`: (tokens, 2).
        self.spans: Ints = self.offsets.astype(np.intp)[:, None].repeat(2, axis=1)
        self.spans[:, 1] += self.lengths

        self._plain_texts: dict[int, str] = {}
        read_as = orths.copy()
        for i in self._with_signs():
            text, tokens = self.plain_text(i), slice(*self.bounds[i : i + 2])
            edited = without_markup(text, markup)
            self._plain_texts[i] = edited.text
            if edited.edits or self.is_space[tokens].any():
                self._find_line_breaks(tokens, edited)
            if edited.edits:
                self._read_markup(self[i], tokens, edited, read_as)
        if not np.array_equal(read_as, orths):
            self._set_types(read_as)

    @classmethod
    def of(cls, docs: Iterable[Doc], markup: bool = True) -> "DocBatch":
        """Return the Docs as a batch. One that is a batch already stays as it is."""
        return docs if isinstance(docs, cls) else cls(docs, markup)

    def texts_of(self, types: Ints) -> list[str]:
        return self._text_array[types].tolist()

    def of_texts(self, function: Callable[[str], object], dtype: type) -> np.ndarray:
        """Return the function's value for each token's text."""
        values = map(function, self.texts)
        return np.fromiter(values, dtype, len(self.texts))[self.type_of]

    def plain_text(self, i: int) -> str:
        """Return the text of Doc i without its markup."""
        if i in self._plain_texts:
            return self._plain_texts[i]
        # `Doc.text` is slower, as it makes a Token of each.
        tokens = slice(*self.bounds[i : i + 2])
        texts = self._text_array[self.type_of[tokens]]
        texts[self.has_space[tokens] > 0] += " "
        return "".join(texts.tolist())

    def _set_types(self, orths: Ints) -> None:
        """List the distinct words among these keys, which has one for each token."""
        self.orths, self.type_of = np.unique(orths, return_inverse=True)
        keys: list[Any] = self.orths.tolist()
        if len(vocabs := {doc.vocab for doc in self}) == 1:
            self.texts: list[str] = list(map(vocabs.pop().strings.__getitem__, keys))
        else:
            owners = np.empty(len(keys), dtype=np.intp)
            owners[self.type_of] = np.arange(len(self)).repeat(np.diff(self.bounds))
            pairs = zip(owners.tolist(), keys, strict=True)
            self.texts = [self[owner].vocab.strings[key] for owner, key in pairs]
        self._text_array = np.array(self.texts, dtype=object)

    def _with_signs(self) -> list[int]:
        """Return the Docs that may have markup or line breaks. Most have neither."""
        has_sign = self.of_texts(SIGNS.search, np.bool_)
        # The number of a note is a sign only together with the stop before it.
        if "." in self.texts:
            is_stop = self.type_of == self.texts.index(".")
            for stop in np.flatnonzero(is_stop & ~self.is_spaced).tolist():
                has_sign[stop] = self.texts[self.type_of[stop + 1]][0].isdigit()
        owners = self.bounds.searchsorted(has_sign.nonzero()[0], side="right") - 1
        return sorted(set(owners.tolist()))

    def _find_line_breaks(self, tokens: slice, edited: EditedText) -> None:
        """Set `line_breaks` for one Doc's tokens."""
        # A line that ends inside a word still shows how wide the lines are.
        edits = [edit for edit in edited.edits if edit.kind != Kind.WRAP]
        lines = EditedText(edited.original, edits)
        if not (found := list(line_breaks(lines.text))):
            return
        gaps, firsts, kinds = np.array(found).T
        starts, ends = lines.edited_offsets(self.spans[tokens]).T
        after = ends.searchsorted(firsts, side="right").clip(max=len(ends) - 1)
        is_between = (starts[after] >= gaps) & (ends[after] > firsts)
        self.line_breaks[tokens][after[is_between]] = kinds[is_between]

    def _read_markup(
        self, doc: Doc, tokens: slice, edited: EditedText, read_as: Ints
    ) -> None:
        """Hide one Doc's marks, and put the keys of its changed words in `read_as`."""
        text, first = edited.text, tokens.start
        starts, ends = self.spans[tokens].T.copy()
        spans = edited.edited_offsets(self.spans[tokens])
        touched: dict[int, Kind] = {}
        for start, end, _, kind in edited.edits:
            some = range(ends.searchsorted(start, "right"), starts.searchsorted(end))
            touched |= dict.fromkeys(some, kind)
            if kind == Kind.CODE and not self.tagging[first + some[0], 3]:
                self.tagging[first + some[0], 3] = read_as[first + some[0]]
            elif kind == Kind.WRAP and not edited.original[start].isspace():
                # Another library's tokens may part the word. The first takes it all.
                left, right = ends.searchsorted([start - 1, end], "right").tolist()
                spans[left, 1] = spans[left + 1 : right + 1] = spans[right, 1]
                touched |= dict.fromkeys(range(left, right + 1), kind)

        for i, kind in touched.items():
            word, token = text[slice(*spans[i])].strip(), first + i
            if not word:
                self.is_markup[token] = not self.is_space[token]
                self.is_opening[token] = self.is_markup[token] and kind == Kind.OPENING
                continue
            word, rest = FIRST_WORD.findall(word)[0]
            if rest in (".", "!", "?") and token + 1 < tokens.stop:
                # The stop that ends its sentence is unseen, so a break stands in.
                self.line_breaks[token + 1] = Break.BLANK
            start = text.index(word[0], spans[i, 0])
            spans[i] = start, start + len(word)
            read_as[token] = doc.vocab.strings.add(word)
        self.spans[tokens] = spans
        self.is_space[tokens] |= self.is_markup[tokens]
        self.is_spaced[tokens] = [not text[e : e + 1].strip() for e in spans[:, 1]]
        tags = self.tagging[tokens, 0]
        tags[self.is_markup[tokens] & (tags == 0)] = PUNCT
        if self.is_space[tokens].all() and self.is_markup[tokens].any():
            # With no word, the first mark is the root, so that whitespace is not.
            root = first + self.is_markup[tokens].argmax()
            self.is_space[root] = self.is_markup[root] = self.is_opening[root] = False
