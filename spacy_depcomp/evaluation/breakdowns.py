"""Where a parser goes wrong: its scores by kind of word, arc and sentence."""

from collections import Counter
from itertools import compress

import numpy as np

from ..arrays import Bools
from ..trees.measures import Tally, arc_lengths, percent
from .comparison import Comparison
from .tables import SENTENCE_BUCKETS, Figure, Table, arc_buckets, buckets


def breakdowns(comparison: Comparison) -> list[Table]:
    return [
        _by_relation(comparison),
        _by_tag(comparison),
        _by_arc_length(comparison),
        _by_sentence_length(comparison),
    ]


def confusions(comparison: Comparison) -> list[tuple[str, str, int, int]]:
    """Return the commonest (gold relation, system relation, words, those with right
    head)."""
    gold, system = comparison.gold.relations, comparison.system.relations
    is_confused = comparison.is_scored & comparison.is_aligned & ~comparison.label
    words = np.flatnonzero(is_confused)
    pairs = [(gold[word], system[comparison.partners[word]]) for word in words]
    right_heads = Counter(compress(pairs, comparison.head[words]))
    return [(*pair, n, right_heads[pair]) for pair, n in Counter(pairs).most_common(15)]


def _by_relation(comparison: Comparison) -> Table:
    """Score each relation. A word is right if its head and relation are."""
    gold = _count(comparison.gold.relations, comparison.is_scored)
    system = _count(comparison.system.relations, comparison.system_is_scored)
    right = _count(comparison.gold.relations, comparison.is_scored & comparison.both)
    rows = {}
    for name in sorted(gold | system, key=lambda name: (-gold[name], name)):
        tally = Tally(right[name], gold[name], system[name])
        rows[name] = {
            "gold": tally.gold,
            "system": tally.system,
            "precision": tally.precision,
            "recall": tally.recall,
            "f1": tally.f1,
        }
    return Table("by_relation", "Relation", rows)


def _by_tag(comparison: Comparison) -> Table:
    tags, is_scored = comparison.gold.tags, comparison.is_scored
    right = {
        "head": _count(tags, is_scored & comparison.head),
        "label": _count(tags, is_scored & comparison.label),
        "both": _count(tags, is_scored & comparison.both),
    }
    rows: dict[str, dict[str, Figure]] = {
        tag: {"words": n, **{name: percent(right[name][tag], n) for name in right}}
        for tag, n in _count(tags, is_scored).most_common()
    }
    return Table("by_tag", "Gold tag", rows)


def _by_arc_length(comparison: Comparison) -> Table:
    """Score the heads by arc length, which each side measures in its own words."""
    gold = arc_buckets(arc_lengths(comparison.gold.heads))
    system = arc_buckets(arc_lengths(comparison.system.heads))
    system_is_right = comparison.carry(comparison.head & comparison.is_scored)
    rows = {}
    for name in gold:
        tally = comparison.tally(comparison.head, gold[name], system[name])
        if tally.gold or tally.system:
            right = (system_is_right & system[name]).sum()
            rows[name] = {
                "gold": tally.gold,
                "system": tally.system,
                "precision": percent(right, tally.system),
                "recall": tally.recall,
            }
    return Table("by_arc_length", "Arc length", rows)


def _by_sentence_length(comparison: Comparison) -> Table:
    """Score by the length of the gold sentence in which each word begins."""
    gold = comparison.gold
    starts = [start for start, _ in gold.sentence_spans()]
    system_starts = [start for start, _ in comparison.system.spans]
    system_sentence = np.searchsorted(starts, system_starts, side="right") - 1
    rows = {}
    for name, is_in in buckets(SENTENCE_BUCKETS, gold.lengths):
        words = is_in[gold.sentence_of], is_in[system_sentence]
        heads = comparison.tally(comparison.head, *words)
        if heads.gold:
            rows[name] = {
                "sentences": int(is_in.sum()),
                "words": heads.gold,
                "uas": heads.f1,
                "las": comparison.tally(comparison.both, *words).f1,
            }
    return Table("by_sentence_length", "Sentence length", rows)


def _count(values: list[str], is_counted: Bools) -> Counter[str]:
    return Counter(compress(values, is_counted.tolist()))
