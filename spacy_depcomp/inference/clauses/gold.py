"""Which marks divide clauses, as a gold tree shows it."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Ints, head_indices, starts_of
from ...models.interface import TAGS, UNKNOWN, Candidates

PREDICATE_TAGS = [TAGS.index(tag) for tag in ("VERB", "ADJ", "AUX")]
PREDICATE_SIGNS = {"nsubj", "csubj", "cop"}
PUNCT = TAGS.index("PUNCT")


def gold_dividers(
    candidates: Candidates,
    lengths: Ints,
    heads: Ints,
    labels: Ints,
    tags: Ints,
    label_names: Sequence[str],
) -> Ints:
    """Return 1 for each mark whose innermost covering arc joins two predicates.

    Any other gets 0, or UNKNOWN if its sentence lacks a head. So a fronted adverbial or
    subject, an apposition and a list of phrases stay in their clause, as does anything
    in quotes or brackets. A predicate is a verb, an adjective, or a word with a subject
    or a copula; in a treebank without UD tags, any word.
    """
    words, head_ids = np.arange(len(heads)), head_indices(heads, lengths)
    is_predicate = np.isin(tags, [*PREDICATE_TAGS, UNKNOWN])
    signs = [i for i, n in enumerate(label_names) if n.split(":")[0] in PREDICATE_SIGNS]
    is_predicate[head_ids[np.isin(labels, signs)]] = True
    joins_predicates = is_predicate & is_predicate[head_ids]
    left, right = np.minimum(words, head_ids), np.maximum(words, head_ids)
    spans = np.where(tags == PUNCT, np.inf, right - left)

    firsts = starts_of(lengths)
    divides = np.zeros(len(candidates.marks), dtype=np.int32)
    for i, mark in enumerate(candidates.marks.tolist()):
        sentence = firsts.searchsorted(mark, side="right") - 1
        here = slice(firsts[sentence], firsts[sentence] + lengths[sentence])
        if (heads[here] == UNKNOWN).any():
            divides[i] = UNKNOWN
        elif not candidates.enclosed[i]:
            covers = (left[here] < mark) & (mark < right[here])
            innermost = np.where(covers, spans[here], np.inf).argmin()
            divides[i] = covers[innermost] and joins_predicates[here][innermost]
    return divides
