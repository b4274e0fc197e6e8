"""From spaCy's Examples to the arrays that a model learns from."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from spacy.attrs import DEP, HEAD, MORPH, ORTH, POS, SENT_START, TAG
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.strings import get_string_id
from spacy.tokens import Doc
from spacy.training import Example

from ..arrays import Bools, Ints, heads_within, lengths_of, rises
from ..models.interface import TAGS, UNKNOWN, Gold
from ..models.morphology import NO_MORPHOLOGY, Morphology
from .clauses.gold import gold_dividers
from .clauses.spans import SPANS_KEY
from .punctuation import clause_candidates
from .words import Words

TAG_INDEX = {int(POS_IDS[tag]): i for i, tag in enumerate(TAGS)}
ROOT_KEYS = np.array([get_string_id(s) for s in ("ROOT", "root", "Root")], np.uint64)


def read_gold(
    examples: Sequence[Example],
    labels: Sequence[str],
    clause_marks: str | None,
    morphology: Morphology = NO_MORPHOLOGY,
    markup: bool = True,
) -> Gold:
    """Return the references' annotation for the words of the predicted Docs.

    Whitespace and markup are left out, as in parsing, so an arc from either is unknown.
    `Example.get_aligned_parse` is no use here: it projectivises, and it is slow.
    """
    words = Words([example.predicted for example in examples], markup)
    label_index = {get_string_id(label): i for i, label in enumerate(labels)}
    table = np.concatenate(
        [
            _aligned(example, offset, label_index, morphology)
            for example, offset in zip(examples, words.doc_bounds, strict=False)
        ]
    )
    head_indices, gold_labels, tags, analyses, is_certain, _ = table[words.tokens].T
    doc_of = words.doc_bounds.searchsorted(words.tokens, side="right")
    opens_doc = rises(doc_of)
    is_start = rises(table[:, -1].cumsum()[words.tokens])
    is_start |= opens_doc
    lengths = lengths_of(is_start)

    word_of = np.full(len(table) + 1, UNKNOWN)
    word_of[words.tokens] = np.arange(len(words))
    head_indices = word_of[head_indices]
    heads = heads_within(head_indices, lengths)
    heads[(heads == 0) & (head_indices != np.arange(len(words)))] = UNKNOWN
    # ROOT is a root's label, whatever the data calls it, and no other word's.
    gold_labels = np.where((heads > 0) & (gold_labels > 0), gold_labels, UNKNOWN)
    gold_labels[heads == 0] = 0

    candidates = divides = None
    if clause_marks is not None and len(words):
        candidates = clause_candidates(words, lengths, clause_marks)
        divides = gold_dividers(candidates, lengths, heads, gold_labels, tags, labels)
    return Gold(
        words=words.tokens,
        lengths=lengths,
        heads=heads,
        labels=gold_labels.astype(np.int32),
        tags=tags.astype(np.int32),
        analyses=analyses.astype(np.int32),
        starts=np.where(is_certain, is_start, UNKNOWN).astype(np.int32),
        opens_doc=opens_doc[is_start],
        n_labels=len(labels),
        candidates=candidates,
        divides=divides,
    )


def arc_labels(examples: Sequence[Example]) -> list[str]:
    """Return the labels of the references' arcs, their roots aside."""
    labels: set[str] = set()
    for doc in (example.reference for example in examples):
        table = doc.to_array([HEAD, DEP])
        keys = set(table[table[:, 0] != 0, 1].tolist()) - {0}
        labels |= {doc.vocab.strings[key] for key in keys}
    return sorted(labels)


def false_roots(doc: Doc) -> Bools:
    """Return which words have a label but no head, which spaCy stores as roots.

    A root is labelled ROOT, in any case. In a fully labelled Doc with no such label,
    the data has its own names for roots, and only a leaf with an arc's label is false.
    """
    offsets, deps = doc.to_array([HEAD, DEP]).T
    is_loose = (offsets == 0) & (deps != 0)
    is_named = np.isin(deps, ROOT_KEYS)
    if is_named.any() or not deps.all():
        return is_loose & ~is_named
    heads = (np.arange(len(doc)) + offsets.astype(np.int64))[~is_loose]
    is_leaf = ~np.isin(np.arange(len(doc)), heads)
    return is_loose & is_leaf & np.isin(deps, deps[~is_loose])


def _aligned(
    example: Example, offset: int, label_index: dict[int, int], morphology: Morphology
) -> Ints:
    """Return the reference's annotation for each predicted token. Shape (tokens, 6).

    The columns are its head, label, tag and analysis, whether it is known to start a
    sentence or not, and whether to take it as starting one.
    """
    reference: Any = example.reference.to_array(
        [ORTH, HEAD, DEP, SENT_START, POS, TAG, MORPH]
    )
    orths, offsets, deps, flags, tags = reference.T[:5]
    is_false = false_roots(example.reference)
    has_head = (offsets != 0) | ((deps != 0) & ~is_false)
    is_root = has_head & (offsets == 0)
    flagged = _without_false_starts(example.reference, flags == 1, is_root, is_false)
    to_predicted, firsts = _alignment(example, orths)
    head_indices = to_predicted[np.arange(len(orths)) + offsets.astype(np.int64)]

    table = np.full((len(example.predicted), 6), UNKNOWN)
    table[:, -2:] = 0
    rows = np.column_stack(
        [
            np.where(has_head & (head_indices >= 0), head_indices + offset, UNKNOWN),
            [label_index.get(dep, UNKNOWN) for dep in deps.tolist()],
            [TAG_INDEX.get(tag, UNKNOWN) for tag in tags.tolist()],
            morphology.indices(reference[:, -3:]),
            np.full(len(orths), has_head.all()),
        ]
    )
    matched = to_predicted >= 0
    table[to_predicted[matched], :-1] = rows[matched]
    starts = firsts[_real_starts(flagged, is_root, has_head)]
    table[starts[starts >= 0], -1] = 1
    return table


def _alignment(example: Example, orths: Ints) -> tuple[Ints, Ints]:
    """Return two predicted tokens for each of the reference's, or UNKNOWN.

    They are the one that is the same word, and the one in which it begins.
    """
    if np.array_equal(example.predicted.to_array([ORTH]), orths):
        return np.arange(len(orths)), np.arange(len(orths))
    forth, back = example.alignment.y2x, example.alignment.x2y
    found = forth.lengths > 0
    firsts = np.full(len(orths), UNKNOWN)
    firsts[found] = forth.data.ravel()[
        (np.cumsum(forth.lengths) - forth.lengths)[found]
    ]
    is_same = (forth.lengths == 1) & (np.append(back.lengths, 0)[firsts] == 1)
    return np.where(is_same, firsts, UNKNOWN), firsts


def _without_false_starts(
    doc: Doc, flagged: Bools, is_root: Bools, is_false: Bools
) -> Bools:
    """Return the `flagged` starts, less those that spaCy made for false roots.

    Such a start stays only if nothing else parts two real roots.
    """
    roots_before = is_root.cumsum() - is_root
    for word in is_false.nonzero()[0].tolist():
        start = doc[word].left_edge.i
        is_between = 0 < roots_before[start] < is_root.sum()
        if not is_between or flagged[roots_before == roots_before[start]].sum() > 1:
            flagged[start] = False
    return flagged


def _real_starts(flagged: Bools, is_root: Bools, has_head: Bools) -> Bools:
    """Return the `flagged` starts, less those that follow a sentence with no root.

    In a partial tree spaCy starts a sentence at the root's leftmost known word, which
    cuts off the words before it.
    """
    if has_head.all() or not flagged.any():
        return flagged
    starts = np.flatnonzero(flagged)
    roots_before = np.append(0, np.cumsum(is_root))[starts]
    real = flagged.copy()
    real[starts[~rises(roots_before)]] = False
    return real


def has_more_than_trees(doc: Doc) -> bool:
    """Return whether the Doc has annotation that a treebank cannot hold."""
    has_spans = bool(doc.spans.keys() - {SPANS_KEY})
    has_entities = doc.has_annotation("ENT_IOB")
    return bool(has_entities or doc.cats or has_spans or false_roots(doc).any())
