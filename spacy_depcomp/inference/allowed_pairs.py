"""Chooses each word's label and analysis together, among the pairs that UD allows.

The network scores the two apart, so it may call a word `punct` and tag it SYM. The
rules are those of level 3 of UD's validator.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from spacy.parts_of_speech import IDS as POS_IDS

from ..arrays import Bools, Floats, Ints, positions_in
from ..models.interface import TAGS
from ..models.morphology import Analysis

UD_RELATIONS = {
    "ROOT", "acl", "advcl", "advmod", "amod", "appos", "aux", "case", "cc", "ccomp",
    "clf", "compound", "conj", "cop", "csubj", "dep", "det", "discourse", "dislocated",
    "expl", "fixed", "flat", "goeswith", "iobj", "list", "mark", "nmod", "nsubj",
    "nummod", "obj", "obl", "orphan", "parataxis", "punct", "reparandum", "vocative",
    "xcomp",
}  # fmt: skip
# These tags cannot link a phrase to its head, as `case`, `cc` and `mark` do.
_NEVER_LINKS = {"ADJ", "AUX", "DET", "NUM", "PRON", "PROPN", "PUNCT"}
# The tags that may have each relation. Any other relation takes any tag but PUNCT.
ALLOWED_TAGS = {
    "ROOT": {*TAGS},
    "advmod": {"ADJ", "ADV", "CCONJ", "DET", "PART", "SYM"},
    "aux": {"AUX"},
    "case": {*TAGS} - _NEVER_LINKS,
    "cc": {*TAGS} - _NEVER_LINKS - {"INTJ", "NOUN", "VERB"},
    "cop": {"AUX", "DET", "PRON", "SYM"},
    "det": {"DET", "PRON"},
    "expl": {"DET", "PART", "PRON"},
    "fixed": {*TAGS} - {"PUNCT", "PROPN"},
    "mark": {*TAGS} - _NEVER_LINKS - {"INTJ", "NOUN"},
    "nummod": {"NOUN", "NUM", "SYM"},
    "punct": {"PUNCT"},
}
HEAD_FIRST = {"appos", "conj", "fixed", "flat", "goeswith"}


def best_allowed_pairs(
    label_odds: Floats,
    analysis_scores: Floats,
    heads: Ints,
    lengths: Ints,
    label_names: Sequence[str],
    analyses: Sequence[Analysis],
    earlier_tags: Ints,
) -> tuple[Ints, Ints]:
    """Return each word's label and analysis, as the likeliest pair that UD allows.

    `label_odds` (words, labels) and `analysis_scores` (words, analyses) are
    unnormalised log-probabilities. `heads` count from 1 within sentences of these
    `lengths`. `earlier_tags` are the Docs' own POS, or 0. A word that keeps another
    tag than its pair's gets its best label. So do all, if the labels are not UD's.
    """
    labels, chosen = label_odds.argmax(axis=1), analysis_scores.argmax(axis=1)
    allowed = _allowed(tuple(label_names), tuple(analyses))
    head_follows = (heads > positions_in(lengths)).astype(np.intp)
    wrong = np.flatnonzero(~allowed[head_follows, labels, chosen])
    if len(wrong):
        joint = label_odds[wrong, :, None] + analysis_scores[wrong, None, :]
        joint[~allowed[head_follows[wrong]]] = -np.inf
        joint = joint.reshape(len(wrong), -1)
        best = joint.argmax(axis=1)
        exists = joint[np.arange(len(wrong)), best] > -np.inf
        tags = [POS_IDS[analyses[i][0]] for i in (best % len(analyses)).tolist()]
        exists &= (earlier_tags[wrong] == 0) | (earlier_tags[wrong] == tags)
        wrong, best = wrong[exists], best[exists]
        labels[wrong], chosen[wrong] = np.divmod(best, len(analyses))
    return labels, chosen


@lru_cache(maxsize=8)
def _allowed(label_names: tuple[str, ...], analyses: tuple[Analysis, ...]) -> Bools:
    """Return which pairs are allowed where the head is first, and where it follows.

    The shape is (2, labels, analyses).
    """
    allowed = np.ones((2, len(label_names), len(analyses)), dtype=bool)
    relations = [name.partition(":")[0] for name in label_names]
    if UD_RELATIONS.issuperset(relations):
        tags = list(map(_outer_tag, analyses))
        for i, relation in enumerate(relations):
            fitting = ALLOWED_TAGS.get(relation, {*TAGS} - {"PUNCT"})
            allowed[:, i] = [tag in fitting or not tag for tag in tags]
            allowed[1, i] &= relation not in HEAD_FIRST
    return allowed


def _outer_tag(analysis: Analysis) -> str:
    """Return the tag that a word acts as: "because" in "because of" acts as an ADP."""
    upos, _, features = analysis
    return features.partition("ExtPos=")[2].partition("|")[0] or upos
