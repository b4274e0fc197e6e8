"""Adding line breaks to training examples, whose sentences and trees are known."""

import random
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np
from spacy.attrs import DEP, HEAD, LEMMA, MORPH, ORTH, POS, SENT_START, SPACY, TAG
from spacy.tokens import Doc
from spacy.training import Example
from spacy.training.batchers import minibatch_by_words

from ..arrays import Bools
from ..inference.gold import has_more_than_trees
from ..io.characters import UNSPACED
from ..models.layout import columns
from ..pipeline.annotation import SPACE_LABEL

ANNOTATION: list[Any] = [POS, TAG, LEMMA, MORPH, DEP, HEAD]
WRAP_WIDTHS = range(18, 100)  # in columns
LINE_PER_SENTENCE = 0.3  # the share of laid out Docs that start each sentence afresh


def layout_batcher(
    size: int = 700, rate: float = 0.25
) -> Callable[[Iterable[Example]], Iterable[list[Example]]]:
    """Return a batcher of about `size` words, which adds line breaks at this `rate`."""
    return partial(_batches, size, rate)


def _batches(size: int, rate: float, examples: Iterable[Example]) -> Iterable[list]:
    varied = (
        laid_out(eg) if rate and random.random() < rate else eg for eg in examples
    )
    return minibatch_by_words(varied, size, tolerance=0.2)


def laid_out(example: Example) -> Example:
    """Return the example hard-wrapped, or with a line for each sentence, or both."""
    doc = example.reference
    orths = doc.to_array(ORTH)
    words = [doc.vocab.strings[orth] for orth in orths.tolist()]
    is_same = np.array_equal(orths, example.predicted.to_array(ORTH))
    if not is_same or any(map(str.isspace, words)):
        return example
    if not doc.has_annotation("DEP", require_complete=True) or has_more_than_trees(doc):
        return example
    ends_line = np.zeros(len(doc), dtype=np.bool_)
    width = random.choice(WRAP_WIDTHS)
    if random.random() < LINE_PER_SENTENCE:
        ends_line[:-1] = doc.to_array([SENT_START])[1:] == 1
        width *= random.choice([1, 100])
    used = since = 0  # columns in this line, and since the last place to wrap
    place = None
    for i, (word, has_space) in enumerate(
        zip(words, doc.to_array(SPACY).tolist(), strict=True)
    ):
        used, since = used + columns(word), since + columns(word)
        if used > width and place is not None:
            ends_line[place], used, place = True, since, None
        if ends_line[i]:
            used, since, place = 0, 0, None
        elif has_space or UNSPACED.search(word):
            used, since, place = used + int(has_space), 0, i
    return with_line_breaks(example, ends_line)


def with_line_breaks(example: Example, ends_line: Bools) -> Example:
    """Return the example with a line break, and no space, after each marked token."""
    if not ends_line[:-1].any():
        return example
    doc, vocab = example.reference, example.reference.vocab
    source = np.arange(len(doc)).repeat(1 + ends_line)
    is_break = np.append(False, source[1:] == source[:-1])
    place = np.flatnonzero(~is_break)

    table: Any = doc.to_array(ANNOTATION)
    heads = place[np.arange(len(doc)) + table[:, -1].astype(np.int64)]
    table[:, -1] = (heads - place).view(np.uint64)
    table = table[source]
    table[is_break] = [0, 0, 0, 0, vocab.strings.add(SPACE_LABEL), 2**64 - 1]

    orths = np.where(
        is_break, np.uint64(vocab.strings.add("\n")), doc.to_array(ORTH)[source]
    )
    words = [vocab.strings[orth] for orth in orths.tolist()]
    spaces = (doc.to_array(SPACY).astype(bool) & ~ends_line)[source].tolist()
    predicted, reference = (Doc(vocab, words=words, spaces=spaces) for _ in range(2))
    return Example(predicted, reference.from_array(ANNOTATION, table))
