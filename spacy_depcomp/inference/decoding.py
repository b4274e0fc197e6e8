"""Trees for whole sentences, and the record of how they were chosen."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Ints, start_flags
from ..decoders.arcs import ArcScores
from ..decoders.graph import GraphDecoder
from ..models.interface import Scores
from .settings import Settings

TIE_MARGIN = 1e-3  # more than the rounding of a tree's score


class Decision(NamedTuple):
    """The heads that were chosen for some groups of words, and the scores they had."""

    words: Ints  # positions in the batch, group after group
    heads: Ints  # within each group
    arcs: ArcScores


@dataclass(frozen=True)
class Decoded:
    """The trees of a batch of sentences. Each array has an entry for each word."""

    heads: Ints
    proposed: Ints | None  # the labels of a transition decoder's actions
    # What confidence and k-best rest on: the parts' arcs, then those that join parts.
    decisions: tuple[Decision, ...]
    part_starts: Bools
    clause_starts: Bools


def parse_flat(lengths: Ints, scores: Scores, settings: Settings) -> Decoded:
    """Return each sentence's best tree, found in one search over all its words."""
    decoder, arcs, proposed = settings.decoder, scores.arcs(), None
    if isinstance(decoder, GraphDecoder):
        assert arcs is not None
        heads = decoder.parse(arcs)
    else:
        actions = scores.actions(decoder)
        heads, proposed = decoder.parse(actions, lengths, False, settings.beam_width)
    starts = start_flags(lengths)
    return Decoded(heads, proposed, one_decision(heads, arcs), starts, starts)


def one_decision(heads: Ints, arcs: ArcScores | None) -> tuple[Decision, ...]:
    """Return the decisions of heads that were all chosen at once, under `arcs`."""
    return () if arcs is None else (Decision(np.arange(len(heads)), heads, arcs),)


def sentence_arcs(
    scores: Scores, normal: Decoded, settings: Settings
) -> ArcScores | None:
    """Return arc scores for one whole sentence, for a search near its `normal` parse.

    Levels may miss the tree that scores highest. Then the arcs of the normal parse are
    raised by the difference, so that it is the best here too.
    """
    if not normal.decisions:
        return None
    arcs = normal.decisions[0].arcs if len(normal.decisions) == 1 else scores.arcs()
    assert arcs is not None
    [matrix] = arcs = replace(arcs, data=arcs.data.copy())
    if settings.hierarchical:
        decoder, words = settings.graph_decoder, np.arange(1, len(matrix))
        best = decoder.parse(arcs)
        shortfall = (matrix[best, words] - matrix[normal.heads, words]).sum()
        if shortfall > 0:
            matrix[normal.heads, words] += shortfall + TIE_MARGIN
    return arcs
