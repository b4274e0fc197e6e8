"""Choosing each clause's subject, which Chinese often leaves to another clause."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ...arrays import Bools, Floats, Ints, lengths_of, positions_in, starts_of
from ...models.interface import TAGS, SubjectOptions

# A subject is sought this many words before its clause, and this many after.
BEFORE, AFTER = 60, 20
# The relations that the pointer tells apart. Saved pipelines depend on the order.
RELATIONS = (
    "", "nsubj", "csubj", "obj", "iobj", "obl", "nmod", "appos", "conj", "ROOT",
    "advcl", "parataxis", "ccomp", "xcomp", "acl", "punct", "mark", "case", "cop",
    "aux", "advmod", "det", "compound", "flat", "clf", "nsubj:pass", "obl:patient",
    "nmod:tmod",
)  # fmt: skip
NOMINAL_TAGS = ("NOUN", "PROPN", "PRON", "PART", "X", "DET", "NUM")
# A word with one of these labels is only part of a phrase, or is no noun.
NEVER_SUBJECTS = ("mark", "case", "compound", "flat", "clf", "punct", "aux", "advmod")


def _among(names: Sequence[str], wanted: Sequence[str]) -> Bools:
    return np.array([name in wanted for name in (*names, None)])


_IS_NOMINAL, _IS_VERBAL = (
    _among(TAGS, NOMINAL_TAGS),
    _among(TAGS, ("VERB", "ADJ", "AUX")),
)
_IS_SUBJECT = _among(RELATIONS, ("nsubj", "csubj", "nsubj:pass"))
_IS_NEVER = _among(RELATIONS, NEVER_SUBJECTS)
_IS_CLAUSAL = _among(RELATIONS, RELATIONS[8:15])


def subject_options(
    lengths: Ints,
    clause_starts: Bools,
    head_ids: Ints,
    labels: Ints,
    label_names: Sequence[str],
    tags: Ints,
) -> SubjectOptions:
    """Return what the subject of each clause of these parsed sentences may be."""
    relations = _relation_indices(tuple(label_names))[labels]
    every, sizes = np.arange(len(head_ids)), lengths_of(clause_starts)
    clause_of, firsts = clause_starts.cumsum() - 1, starts_of(sizes)
    is_subject, leaves = _IS_SUBJECT[relations], clause_of[head_ids] != clause_of
    # A clause's top word has no head in it, and is a predicate if any such word is.
    rank = (leaves | (head_ids == every)) * (
        1 + 2 * _IS_CLAUSAL[relations] + _IS_VERBAL[tags]
    )
    tops = np.maximum.reduceat(rank * len(every) + every, firsts) % len(every)

    nouns = np.flatnonzero(is_subject | (_IS_NOMINAL[tags] & ~_IS_NEVER[relations]))
    opening = starts_of(lengths).repeat(lengths)[firsts]
    closing = opening + lengths.repeat(lengths)[firsts]
    low = nouns.searchsorted(np.maximum(opening, firsts - BEFORE))
    high = nouns.searchsorted(np.minimum(closing, firsts + sizes + AFTER))
    counts = high - low + 1
    owners, places = np.arange(len(sizes)).repeat(counts), positions_in(counts)
    words = np.append(nouns, -1)[np.where(places > 0, low[owners] + places - 1, -1)]

    top, head = tops[owners], head_ids[words]
    kinship = np.select(
        [words == top, head == top, head == head_ids[top], words == head_ids[top]]
        + [head_ids[head] == top, head == tops[clause_of[words]]],
        range(1, 7),
    )
    subjects_before = is_subject.cumsum()
    has_subject = np.logical_or.reduceat(is_subject, firsts)[owners]
    columns = [  # Each has under 64 values.
        relations[words],
        tags[words] + 1,
        (clause_of[words] - owners).clip(-6, 2) + 6 + 9 * is_subject[words],
        kinship + 7 * (words < top) + 14 * is_subject[words] + 28 * has_subject,
        (subjects_before[top] - subjects_before[words]).clip(-2, 4)
        + 2
        + 7 * leaves[words],
    ]
    features = np.array(columns).T + 1
    features[words < 0] = 0
    features = np.column_stack(
        [features, relations[top] + len(RELATIONS) * has_subject]
    )
    features += 64 * np.arange(features.shape[1])
    word_features = relations + len(RELATIONS) * (2 * clause_starts + leaves)
    return SubjectOptions(lengths, sizes, tops, word_features, counts, words, features)


def best_subjects(
    options: SubjectOptions, scores: Floats, types: Ints
) -> tuple[Ints, Floats]:
    """Return each clause's likeliest subject, or -1 for none, and its probability.

    Words of the same type are taken to name the same thing, and pool their shares.
    """
    counts, firsts = options.counts, starts_of(options.counts)
    shares = option_probabilities(options, scores)
    keys = np.append(types + 1, 0)[options.words] * len(counts)
    _, groups = np.unique(
        keys + np.arange(len(counts)).repeat(counts), return_inverse=True
    )
    pooled = np.bincount(groups, shares)[groups]
    ranks = pooled + 1e-6 * shares
    is_best = ranks == np.maximum.reduceat(ranks, firsts).repeat(counts)
    best = np.maximum.reduceat(np.arange(len(ranks)) * is_best, firsts)
    return options.words[best], pooled[best].clip(max=1)


def option_probabilities(options: SubjectOptions, scores: Floats) -> Floats:
    """Return the softmax of the scores, over each clause's options."""
    counts, firsts = options.counts, starts_of(options.counts)
    weights = np.exp(scores - np.maximum.reduceat(scores, firsts).repeat(counts))
    return weights / np.add.reduceat(weights, firsts).repeat(counts)


@cache
def _relation_indices(label_names: tuple[str, ...]) -> Ints:
    """Return each label's place in RELATIONS, or else that of its main type, or 0."""
    places = {name: i for i, name in enumerate(RELATIONS)}
    return np.array(
        [places.get(n, places.get(n.split(":")[0], 0)) for n in label_names]
    )
