"""From a model's scores to heads, for whole sentences or clause by clause."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Ints, head_indices, heads_within, lengths_of, start_flags
from ...decoders.arcs import ArcScores
from ...decoders.clause_scores import pinned, within_clauses
from ...decoders.graph import GraphDecoder
from ...models.interface import Scores
from ..settings import Settings
from ..words import Words
from .splitters import clause_starts


@dataclass(frozen=True)
class Decoded:
    heads: Ints
    proposed: Ints | None  # the labels of a transition decoder's actions
    arcs: ArcScores | None  # the scores that confidence and k-best rest on
    clause_starts: Bools


def find_clauses(
    words: Words, lengths: Ints, scores: Scores, settings: Settings
) -> Bools:
    """Which words start a clause. To a flat parser, each sentence is one clause."""
    if not settings.hierarchical:
        return start_flags(lengths)
    marks, splitter = settings.clause_marks, settings.splitter
    return clause_starts(words, lengths, scores, marks, splitter)


def decode(lengths: Ints, scores: Scores, starts: Bools, settings: Settings) -> Decoded:
    """The best tree of each sentence, given where its clauses start."""
    if settings.hierarchical:
        return _by_clauses(lengths, scores, starts, settings)
    decoder, arcs, proposed = settings.decoder, scores.arcs(), None
    if isinstance(decoder, GraphDecoder):
        assert arcs is not None
        heads = decoder.parse(arcs)
    else:
        actions = scores.actions(decoder)
        heads, proposed = decoder.parse(actions, lengths, False, settings.beam_width)
    return Decoded(heads, proposed, arcs, starts)


def _by_clauses(
    lengths: Ints, scores: Scores, starts: Bools, settings: Settings
) -> Decoded:
    """Li and Zong's two levels, where a clause may leave several roots."""
    decoder, arcs = settings.decoder, scores.arcs()
    if arcs is None:
        raise ValueError(
            "Joining clauses needs arc scores, which this model does not give. "
            "Set hierarchical to false."
        )
    clauses = lengths_of(starts)
    if isinstance(decoder, GraphDecoder):
        if not scores.has_linker():  # Then the clauses' own trees change no score.
            return Decoded(decoder.parse(arcs), None, arcs, starts)
        inner = decoder.parse(within_clauses(arcs, clauses), forest=True)
    else:
        actions = scores.actions(decoder, forest=True)
        inner, _ = decoder.parse(actions, clauses, True, settings.beam_width)
    links = scores.links(clauses, inner)
    assert links is not None
    # A graph decoder may undo an arc that a wrong split forced. Were it free to do so
    # for a transition decoder, nothing of that decoder's work would be left.
    joining = links
    if not isinstance(decoder, GraphDecoder):
        joining = pinned(links, settled_heads(inner, clauses, lengths))
    return Decoded(settings.graph_decoder.parse(joining), None, links, starts)


def settled_heads(inner: Ints, clauses: Ints, lengths: Ints) -> Ints:
    """Heads within clauses as heads within sentences; -1 for the clauses' roots."""
    heads = heads_within(head_indices(inner, clauses), lengths)
    return np.where(inner > 0, heads, -1).astype(np.int32)
