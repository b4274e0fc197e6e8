"""The headline scores of a parse."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..arrays import Bools
from ..formats.sentence import Sentence
from ..trees.measures import Tally, percent
from .comparison import Comparison


@dataclass(frozen=True)
class Scores:
    """A parse's scores in percent. Those over words are F1, as words may differ."""

    uas: float  # words with the right head
    las: float  # words with the right head and relation
    da: float  # UAS of the words that are not gold roots
    ra: float  # gold sentences with the right root, and no other
    cm: float  # gold sentences with every head right
    words: float
    sentences: float
    upos: float


def score(
    gold: Iterable[Sentence], system: Iterable[Sentence], *, punctuation: bool = True
) -> Scores:
    """Score a parse, by default as `udeval` does. Raise ValueError if texts differ."""
    return scores_of(Comparison(gold, system, punctuation))


def scores_of(comparison: Comparison) -> Scores:
    gold, system = comparison.gold, comparison.system
    is_root, system_is_root = gold.heads == 0, system.heads == 0
    is_made_root = comparison.is_aligned & system_is_root[comparison.partners]
    gold_spans, system_spans = gold.sentence_spans(), system.sentence_spans()
    same_spans = len(set(gold_spans) & set(system_spans))
    same_upos = comparison.agree(gold.upos, system.upos)
    return Scores(
        uas=comparison.tally(comparison.head).f1,
        las=comparison.tally(comparison.both).f1,
        da=comparison.tally(
            comparison.head, ~is_root, ~comparison.carry(is_root, system_is_root)
        ).f1,
        ra=_faultless(comparison, is_root, ~comparison.head & (is_root | is_made_root)),
        cm=_faultless(comparison, comparison.is_scored, ~comparison.head),
        words=Tally(int(comparison.is_aligned.sum()), len(gold), len(system)).f1,
        sentences=Tally(same_spans, len(gold_spans), len(system_spans)).f1,
        upos=Tally(int(same_upos.sum()), len(gold), len(system)).f1,
    )


def _faultless(comparison: Comparison, is_needed: Bools, is_fault: Bools) -> float:
    """Return the share with no fault, of the gold sentences that have a needed word."""
    counts, has_fault = (
        np.logical_or.reduceat(flags & comparison.is_scored, comparison.gold.starts)
        for flags in (is_needed, is_fault)
    )
    return percent((counts & ~has_fault).sum(), counts.sum())
