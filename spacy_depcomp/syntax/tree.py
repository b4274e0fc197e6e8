"""A Doc's Universal Dependencies tree as plain lists, which are quick to walk."""

import re
from bisect import bisect_right
from functools import cached_property
from operator import add
from typing import Any

from spacy.attrs import DEP, HEAD, IDX, LEMMA, ORTH, POS, SENT_START, TAG
from spacy.tokens import Doc, Span

COLUMNS: list[Any] = [ORTH, HEAD, DEP, POS, IDX, SENT_START, LEMMA, TAG]
# The columns that change when a token or an arc is edited.
ARCS = slice(3)
# Whitespace and markup have the label `dep`.
FILLERS = frozenset({"punct", "dep", "ROOT", "root", ""})
# A path through the tree is followed this far, which keeps the time linear.
MAX_PATH = 8
HAN = re.compile("[\u3400-\u9fff]")


def word_set(words: str) -> frozenset[str]:
    """Return the words that are listed with spaces between them."""
    return frozenset(words.split())


class Tree:
    """The tokens of a Doc or a Span, counted from 0.

    `words` are in lower case, `tags` are spaCy's ids of the UD tags, and `offsets` are
    in characters. A root is its own head, and so is a token whose head is outside the
    Span. `children` are in order, and leave out punctuation and whitespace.
    """

    def __init__(self, doclike: Doc | Span) -> None:
        self.doc = doclike.doc
        self.start = doclike.start if isinstance(doclike, Span) else 0
        self.table: Any = doclike.to_array(COLUMNS)  # (tokens, COLUMNS)
        orths, _, labels, self.tags, self.offsets = self.table.T[:5].tolist()
        tokens, string = range(len(orths)), self.doc.vocab.strings.__getitem__
        self.words: list[str] = list(map(str.lower, map(string, orths)))
        self.labels: list[str] = list(map(string, labels))
        self.heads = list(map(add, tokens, self.table[:, 1].view("i8").tolist()))
        if len(tokens) < len(self.doc):
            self.heads = [h if h in tokens else i for i, h in enumerate(self.heads)]
        self.children: list[list[int]] = [[] for _ in tokens]
        for i, head, label in zip(tokens, self.heads, self.labels, strict=True):
            if label not in FILLERS and head != i:
                self.children[head].append(i)

    def __len__(self) -> int:
        return len(self.words)

    @cached_property
    def is_chinese(self) -> bool:
        """Whether the language is Chinese. A Doc from a file may not name its own."""
        if self.doc.lang_ == "zh":
            return True
        text = "".join(self.words)
        return not text.isascii() and 2 * len(HAN.findall(text)) > len(text)

    @cached_property
    def sentence_bounds(self) -> list[int]:
        """Where each sentence starts, and where the last one ends."""
        starts = (self.table[1:, -3] == 1).nonzero()[0] + 1
        return [0, *starts.tolist(), len(self)]

    def sentence(self, i: int) -> tuple[int, int]:
        """Return the start and end of the token's sentence."""
        bounds = self.sentence_bounds
        place = bisect_right(bounds, i)
        return bounds[place - 1], bounds[place]

    def relation(self, i: int) -> str:
        """Return the token's label without its subtype."""
        return self.labels[i].partition(":")[0]

    def lemma(self, i: int) -> str:
        """Return the token's lemma in lower case, or its word if it has no lemma."""
        return self.doc.vocab.strings[self.table.item(i, -2)].lower() or self.words[i]

    def fine_tag(self, i: int) -> str:
        """Return the token's treebank tag, such as VBN, or "" if it has none."""
        return self.doc.vocab.strings[self.table.item(i, -1)]

    def is_participle(self, i: int) -> bool:
        """Tell whether the token is an English past participle."""
        tag = self.fine_tag(i)
        return tag == "VBN" if tag else self.words[i].endswith(("ed", "en"))

    def path(self, i: int) -> set[int]:
        """Return a token and the nearest tokens above it, up to MAX_PATH in all."""
        found = {i}
        while (i := self.heads[i]) not in found and len(found) < MAX_PATH:
            found.add(i)
        return found

    def left_edge(self, i: int) -> int:
        """Return the first word of the token's subtree."""
        while (below := self.children[i]) and below[0] < i:
            i = below[0]
        return i

    def right_edge(self, i: int) -> int:
        """Return the last word of the token's subtree."""
        while (below := self.children[i]) and below[-1] > i:
            i = below[-1]
        return i


def parsed_tree(doc: Doc, needed_for: str) -> Tree:
    """Return the Doc's tree, or raise a ValueError if it has none."""
    if not isinstance(doc, Doc):
        raise TypeError(f"{needed_for} need a parsed Doc, not {type(doc).__name__}.")
    tree = Tree(doc)
    if len(tree) and not any(tree.labels):
        raise ValueError(
            f"{needed_for} need a parse: run the `depcomp` component first."
        )
    return tree
