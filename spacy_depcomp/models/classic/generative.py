"""Eisner's (1996) model C: a head generates its dependents outward, then a stop.

A dependent's tag depends on the head and on the tag of the sibling before it; its word
and its label depend on its tag and on the head. So does its distance from the head, as
in Eisner and Smith 2005. Training is counting, all done when the model is initialized.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from spacy.tokens import Doc
from thinc.api import Model

from ...arrays import Floats, Ints, head_indices, positions_in
from ...decoders.graph import SiblingScores
from ..interface import UNKNOWN, Gold, Scores
from .batch import N_TAGS, Batch
from .counts import Counts
from .model import ClassicModel, Update, no_update

# As a head's tag this means ROOT; as a sibling's, none yet; as an outcome, stop.
EDGE = N_TAGS - 1
SPAN_BOUNDS = np.array([0, 1, 2, 3, 4, 6, 9, 14, 22])
LONGEST = 400  # words: the scores of a sentence take 4 n³ bytes


@dataclass(frozen=True)
class Arcs:
    """The heads and sides of some arcs, as arrays that broadcast together.

    Each method returns the contexts of one distribution, from wide to narrow.
    """

    head_word: Ints
    head_tag: Ints
    is_right: Any

    def for_tag(self, sibling_tag: Ints) -> list[tuple]:
        side = self.head_tag, self.is_right
        return [
            (*side, sibling_tag == EDGE),
            (*side, sibling_tag),
            (*side, sibling_tag, self.head_word),
        ]

    def for_word(self, tag: Ints) -> list[tuple]:
        pair = tag, self.head_tag, self.is_right
        return [(tag,), pair, (*pair, self.head_word)]

    def for_span(self, tag: Ints) -> list[tuple]:
        return [(tag, self.is_right), (tag, self.head_tag, self.is_right)]

    def for_label(self, tag: Ints, word: Ints) -> list[tuple]:
        pair = tag, self.head_tag, self.is_right
        return [(tag,), pair, (*pair, self.head_word), (*pair, word)]


class Generative(ClassicModel):
    def __init__(self, split_tags: int = 60) -> None:
        self.tags, self.words = Counts("tags"), Counts("words")
        self.spans, self.labels = Counts("spans"), Counts("labels")
        layers: list[Model] = [self.tags, self.words, self.spans, self.labels]
        super().__init__("generative model", layers, split_tags)

    def accepts(self, decoder: Any) -> bool:
        return getattr(decoder, "second_order", False)

    def prepare(self, batch: Batch, gold: Gold, docs: list[Doc]) -> None:
        # Only a whole tree tells which dependents are siblings.
        is_whole = [(gold.heads[s] != UNKNOWN).all() for s in batch.sentences()]
        if not any(is_whole):
            raise ValueError("The generative model needs some fully annotated trees.")
        kept = np.repeat(is_whole, batch.lengths)
        batch = batch.only(np.array(is_whole))
        heads, labels = gold.heads[kept], gold.labels[kept]
        head_ids, sides, siblings, outcomes = np.array(list(_events(batch, heads))).T
        contexts = _arcs(batch, head_ids, sides).for_tag(siblings)
        self.tags.count(contexts, outcomes, N_TAGS + self.split_tags)
        arcs = _arcs_to(batch, heads)
        self.words.count(arcs.for_word(batch.tags), batch.words)
        spans = _spans(heads, positions_in(batch.lengths) + 1)
        self.spans.count(arcs.for_span(batch.tags), spans, len(SPAN_BOUNDS) + 1)
        contexts = arcs.for_label(batch.tags, batch.words)
        self.labels.count(contexts, labels, self.n_labels)

    def scores(self, batch: Batch) -> Scores:
        return _Scores(self, batch)

    def loss(self, batch: Batch, gold: Gold, decoder: Any) -> tuple[float, Update]:
        return 0.0, no_update


def _events(batch: Batch, heads: Ints) -> Iterator[tuple[int, bool, int, int]]:
    """Yield each head (-1 for ROOT), side, previous sibling's tag and generated tag."""
    for words in batch.sentences():
        tags = batch.tags[words].tolist()
        children: list[list[int]] = [[] for _ in range(len(tags) + 1)]
        for word, head in enumerate(heads[words].tolist(), 1):
            children[head].append(word)
        for head, dependents in enumerate(children):
            left = [tags[word - 1] for word in dependents[::-1] if word < head]
            right = [tags[word - 1] for word in dependents if word > head]
            for is_right, side in ((False, left), (True, right)):
                for previous, tag in pairwise([EDGE, *side, EDGE]):
                    yield (
                        words.start + head - 1 if head else -1,
                        is_right,
                        previous,
                        tag,
                    )


def _spans(heads: Ints, dependents: Ints) -> Ints:
    """Return the bucket of each arc's length."""
    return SPAN_BOUNDS.searchsorted(np.abs(heads - dependents) * (heads > 0))


def _arcs(batch: Batch, head_ids: Ints, is_right: Any) -> Arcs:
    """Return the arcs from `head_ids`, which index the batch, with -1 for ROOT."""
    words, tags = np.append(batch.words, np.uint64(0)), np.append(batch.tags, EDGE)
    return Arcs(words[head_ids], tags[head_ids], is_right)


def _arcs_to(batch: Batch, heads: Ints) -> Arcs:
    head_ids = np.where(heads > 0, head_indices(heads, batch.lengths), -1)
    return _arcs(batch, head_ids, head_ids < np.arange(len(batch)))


@dataclass(frozen=True)
class _Scores(Scores):
    model: Generative
    batch: Batch

    def arcs(self) -> SiblingScores:
        batch = self.batch
        if batch.lengths.max() > LONGEST:
            raise ValueError(
                f"The generative model takes {LONGEST} words at once, not "
                f"{batch.lengths.max()}. Set max_length to {LONGEST} or less."
            )
        offsets, _, heads, dependents = batch.all_arcs().T
        words = offsets + dependents - 1
        head_ids = np.where(heads > 0, offsets + heads - 1, -1)
        arcs, tags = _arcs(batch, head_ids, heads < dependents), batch.tags[words]
        p = self.model.words.probability(arcs.for_word(tags), batch.words[words])
        of_spans = self.model.spans.distribution(arcs.for_span(tags))
        p *= of_spans[np.arange(len(p)), _spans(heads, dependents)]
        cubes = [self._cube(words).ravel() for words in batch.sentences()]
        return SiblingScores(np.log(p), batch.lengths, np.concatenate(cubes))

    def labels(self, heads: Ints, proposed: Ints | None = None) -> Floats:
        contexts = _arcs_to(self.batch, heads).for_label(
            self.batch.tags, self.batch.words
        )
        return np.log(self.model.labels.distribution(contexts))

    def _cube(self, words: slice) -> Floats:
        """Return a sentence's tag scores, which include those of stopping.

        The shape is (n + 1, n + 1, n + 1), by head, previous sibling and dependent.
        """
        tags = np.append(EDGE, self.batch.tags[words])
        kinds, kind_of = np.unique(tags, return_inverse=True)
        places, edge = np.arange(len(tags)), kind_of[0]
        head_ids = np.append(-1, np.arange(words.start, words.stop))
        arcs = _arcs(self.batch, head_ids[:, None, None], np.array([[False], [True]]))
        # By head, side, the sibling's kind of tag, and the dependent's.
        log_p = np.log(self.model.tags.distribution(arcs.for_tag(kinds), kinds))
        stops = log_p[..., edge]
        log_p = log_p + stops[:, :, None, :] - stops[:, :, :, None]
        sides = (places[:, None] < places).astype(int)
        by_dependent = log_p[places[:, None], sides, :, kind_of]
        cube = by_dependent.transpose(0, 2, 1)[:, kind_of]
        cube[places, places] = by_dependent[:, :, edge]
        return cube
