"""Data augmentation by subtree swapping, registered as `depcomp.GraftingBatcher.v1`.

A subtree is replaced by one that plays the same part in another sentence (Shi,
Livescu and Gimpel 2021), so a small treebank's sentences cannot be learned by heart.
It is a batcher because spaCy runs an augmenter just once, and initializes on that.
"""

import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from spacy.attrs import DEP, HEAD, MORPH, ORTH, POS, SPACY, TAG
from spacy.symbols import ADJ, NOUN, NUM, PROPN, VERB
from spacy.tokens import Doc
from spacy.training import Example
from spacy.vocab import Vocab

from ..arrays import heads_within
from ..inference.gold import has_more_than_trees
from ..trees.validate import is_projective
from .line_breaks import layout_batcher

OPEN_CLASSES = {NOUN, PROPN, VERB, ADJ, NUM}
PAUSES = {"，", "、", "；", ",", ";"}
STOPS = {"。", "."}
UNTOUCHED = 0.3  # the share of sentences that stay as they are
ENDING_RATE = 0.1


def subtree_swap_batcher(
    size: int = 700,
    rate: float = 0.15,
    endings: Sequence[str] = (),
    layout_rate: float = 0.0,
) -> Callable[[Iterable[Example]], Iterable[list[Example]]]:
    """Return a batcher of about `size` words, which swaps subtrees at this `rate`.

    A tenth of the Docs have their final stop replaced by one of `endings`, for a
    treebank that lacks those; "" removes it. A changed Doc keeps only its words,
    tags, features and trees. `layout_rate` of the Docs get line breaks.
    Docs with crossing arcs or missing heads are never changed.
    """
    return SubtreeSwapper(size, rate, endings, layout_rate)


@dataclass(eq=False)
class Word:
    """A word of a training tree, and the subtrees that may replace its own."""

    text: str
    is_spaced: bool
    annotation: tuple[int, int, int]  # POS, TAG and DEP
    morph: int
    left: list["Word"] = field(default_factory=list)
    right: list["Word"] = field(default_factory=list)
    last: "Word | None" = None  # of its subtree
    substitutes: list["Word"] = field(default_factory=list)


@dataclass(eq=False)
class Placed:
    """A word in a new sentence."""

    word: Word
    head: "Placed | None"
    text: str
    is_spaced: bool


class SubtreeSwapper:
    """A batcher that makes new variants of its examples in each epoch."""

    def __init__(
        self, size: int, rate: float, endings: Sequence[str], layout_rate: float
    ) -> None:
        self.batcher = layout_batcher(size, layout_rate)
        self.rate, self.endings = rate, endings
        self.roots: dict[Example, list[Word]] = {}
        self.by_role: dict[tuple, list[Word]] = defaultdict(list)

    def __call__(self, examples: Iterable[Example]) -> Iterable[list[Example]]:
        examples = list(examples)
        if not examples or examples[0] not in self.roots:
            self.by_role.clear()
            self.roots = {example: self._read(example) for example in examples}
        return self.batcher(map(self._vary, examples))

    def _read(self, example: Example) -> list[Word]:
        """Index the example's subtrees. Return its roots, or none if it must stay."""
        doc = example.reference
        table = doc.to_array([ORTH, SPACY, POS, TAG, DEP, HEAD, MORPH])
        head_indices = np.arange(len(doc)) + table[:, 5].astype(np.int64)
        if not (
            len(doc)
            and table[:, 4].all()
            and not has_more_than_trees(doc)
            and np.array_equal(table[:, 0], example.predicted.to_array([ORTH]))
            and is_projective(heads_within(head_indices, np.array([len(doc)])))
        ):
            return []
        words = [
            Word(doc.vocab.strings[orth], bool(space), (pos, tag, dep), morph)
            for orth, space, pos, tag, dep, _, morph in table.tolist()
        ]
        for i, head in enumerate(head_indices.tolist()):
            if i != head:
                (words[head].left if i < head else words[head].right).append(words[i])
        for token, word in zip(doc, words, strict=True):
            word.last, children = words[token.right_edge.i], word.left + word.right
            if token.head != token and (children or token.pos in OPEN_CLASSES):
                role = (
                    word.annotation,
                    token.head.pos,
                    token.i < token.head.i,
                    any(child.text in PAUSES for child in children),
                    # A capital letter belongs at the start of a sentence.
                    token.left_edge.is_sent_start and token.left_edge.is_title,
                )
                word.substitutes = self.by_role[role]
                word.substitutes.append(word)
        return [words[i] for i, head in enumerate(head_indices) if i == head]

    def _vary(self, example: Example) -> Example:
        """Return the example with some subtrees, and perhaps its stop, replaced."""
        roots = self.roots.get(example)
        if not roots:
            return example
        placed: list[Placed] = []
        for root in roots:
            _place(root, None, self.rate * (random.random() > UNTOUCHED), placed)
        last = placed[-1]
        is_stop = last.text in STOPS and last.head and not last.word.left
        if self.endings and is_stop and random.random() < ENDING_RATE:
            last.text = random.choice(self.endings)
            if not last.text:
                placed.pop()
        return _example(example.reference.vocab, placed)


def _place(root: Word, head: Placed | None, rate: float, placed: list[Placed]) -> None:
    """Append a subtree's words to `placed`, replacing its subtrees at this rate."""
    me = Placed(root, head, root.text, root.is_spaced)
    for word in (*root.left, root, *root.right):
        if word is root:
            placed.append(me)
        elif rate and word.substitutes and word.last and random.random() < rate:
            _place(random.choice(word.substitutes), me, 0, placed)
            placed[-1].is_spaced = word.last.is_spaced
        else:
            _place(word, me, rate, placed)


def _example(vocab: Vocab, placed: list[Placed]) -> Example:
    index = {item: i for i, item in enumerate(placed)}
    rows = [
        (*item.word.annotation, item.word.morph, (index[item.head or item] - i) % 2**64)
        for i, item in enumerate(placed)
    ]
    words, spaces = [item.text for item in placed], [item.is_spaced for item in placed]
    predicted, reference = (Doc(vocab, words=words, spaces=spaces) for _ in range(2))
    table: Any = np.array(rows, dtype=np.uint64)
    reference.from_array([POS, TAG, DEP, MORPH, HEAD], table)
    return Example(predicted, reference)
