"""The top level: dividing sentences into independent parts, and joining their trees."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...arrays import (
    Bools,
    Floats,
    Ints,
    head_indices,
    heads_within,
    lengths_of,
    positions_in,
    rises,
    start_flags,
    starts_of,
)
from ...caching import cached_property
from ...decoders.arcs import ArcScores
from ...decoders.graph import GraphDecoder
from ...models.interface import Candidates, Context, ModelOutput, Scores, SubjectOptions
from ..decoding import Decision, Decoded
from ..punctuation import PAUSES, STOPS, clause_candidates
from ..settings import Settings
from ..words import Words

# A sentence is divided if it is at least this likely to hold a full stop, since the
# treebank's own sentences are parsed best whole. Then each mark above THRESHOLD ends a
# part. Both were chosen on the dev set.
RUN_ON_PROBABILITY, THRESHOLD = 0.95, 0.4
# The treebank has few sentences with so many marks, and writers who go on so long
# seldom use full stops at all. Such a sentence is always divided, at a lower threshold.
MANY_MARKS, LOW_THRESHOLD = 6, 0.3
# An arc pays this times the surprisal of each mark that it crosses being a comma, so
# that parts are joined across their weakest boundaries first.
CROSSING_COST = 2.0
# A join sees this many parts at most, and then the joins' own roots are joined.
MAX_PARTS = 12


@dataclass(frozen=True)
class Parts:
    """The parts of a batch of sentences, each scored as a sentence of its own."""

    sentence_lengths: Ints
    lengths: Ints
    candidates: Candidates  # the marks inside the parts
    scores: Scores
    boundaries: "Boundaries | None"  # None if each sentence is one part


@dataclass(frozen=True)
class Boundaries:
    """What lies between the parts. The arrays have an entry for each word."""

    whole: Scores  # of the undivided sentences
    costs: Floats  # of crossing all the boundaries before the word
    is_last_mark: Bools  # whether it is the comma or stop that ends a part

    def arcs(self, context: Context, words: Ints, counts: Ints) -> ArcScores:
        """Return the scores of the arcs within each group of so many `words`."""
        arcs = context.arcs(words, counts)
        groups = np.split(words, counts.cumsum()[:-1])
        for matrix, group in zip(arcs, groups, strict=True):
            costs, pays = self.costs[group], ~self.is_last_mark[group]
            matrix[1:, 1:] -= abs(costs[:, None] - costs) * pays
        return arcs


def find_parts(
    words: Words,
    lengths: Ints,
    cuts: Bools | None,
    output: ModelOutput,
    settings: Settings,
) -> Parts:
    """Divide the sentences at `cuts`, and at each mark that could be a full stop."""
    whole = output.scores(words.tokens, lengths)
    candidates = clause_candidates(words, lengths, settings.clause_marks)
    starts = start_flags(lengths) if cuts is None else start_flags(lengths) | cuts
    probabilities = whole.part_ends(candidates)
    owners = lengths.cumsum().searchsorted(candidates.marks, side="right")
    surprisals = -np.log(1.001 - probabilities)
    is_run_on = np.bincount(owners, surprisals) > -np.log(1 - RUN_ON_PROBABILITY)
    thresholds = np.where(is_run_on, THRESHOLD, 1.0)
    thresholds[np.bincount(owners) >= MANY_MARKS] = LOW_THRESHOLD
    stops = candidates.marks[probabilities > thresholds[owners]]
    starts[stops + 1] = True
    if starts.sum() == len(lengths):
        return Parts(lengths, lengths, candidates, whole, None)
    part_lengths, is_cut = lengths_of(starts), starts[candidates.marks + 1]
    scores = whole.divided(part_lengths, stops)
    costs = np.zeros(len(words))
    costs[candidates.marks[is_cut] + 1] = surprisals[is_cut]
    is_last_mark = np.roll(starts, -1) & words.among(STOPS + PAUSES)
    boundaries = Boundaries(whole, CROSSING_COST * costs.cumsum(), is_last_mark)
    inside = Candidates(candidates.marks[~is_cut], candidates.enclosed[~is_cut])
    return Parts(lengths, part_lengths, inside, scores, boundaries)


def join_parts(
    parts: Parts, trees: Decoded, decoder: GraphDecoder
) -> tuple[Scores, Decoded]:
    """Return one tree for each sentence, in which its parts' roots are joined.

    The mark that ends a part is attached anew too, since its head depends on the join.
    """
    if (boundaries := parts.boundaries) is None:
        return parts.scores, trees
    head_ids, decisions = head_indices(trees.heads, parts.lengths), trees.decisions
    sentence_of = start_flags(parts.sentence_lengths).cumsum()
    is_root, is_loose = trees.heads == 0, boundaries.is_last_mark.copy()
    is_loose[head_ids] = False

    def in_divided(flags: Bools) -> Ints:
        n_roots = np.bincount(sentence_of[is_root])
        return np.flatnonzero(flags & (n_roots[sentence_of] > 1))

    # The roots' dependents, such as subjects and connectives, show how parts relate.
    context = boundaries.whole.context(in_divided(is_root[head_ids] | is_loose))
    while len(members := in_divided(is_root | is_loose)):
        roots = members[is_root[members]]
        ranks = positions_in(lengths_of(rises(sentence_of[roots])))
        counts = lengths_of(np.isin(members, roots[ranks % MAX_PARTS == 0]))
        arcs = boundaries.arcs(context, members, counts)
        heads = decoder.parse(arcs)
        head_ids[members] = members[head_indices(heads, counts)]
        decisions += (Decision(members, heads, arcs),)
        is_root[members], is_loose[:] = heads == 0, False
    heads = heads_within(head_ids, parts.sentence_lengths)
    scores = JoinedScores(parts, boundaries, context)
    return scores, replace(trees, heads=heads, decisions=decisions)


@dataclass(frozen=True)
class JoinedScores(Scores):
    """Scores for whole sentences: a part's own inside it, and else the join's."""

    parts: Parts
    boundaries: Boundaries
    joined_in: Context

    @cached_property
    def _whole_context(self) -> Context:
        return self.boundaries.whole.context(np.arange(self.parts.lengths.sum()))

    def arcs(self) -> ArcScores:
        """Return the scores of a batch of one sentence, for k-best and constraints.

        A part's score for ROOT is shared among all the heads outside the part.
        """
        lengths, inner = self.parts.lengths, self.parts.scores.arcs()
        assert inner is not None
        context, sizes = self._whole_context, self.parts.sentence_lengths
        [whole] = arcs = self.boundaries.arcs(context, context.words, sizes)
        for first, part in zip(starts_of(lengths).tolist(), inner, strict=True):
            end = first + len(part)
            n = len(part) - int(self.boundaries.is_last_mark[end - 2])
            heads, words = slice(first + 1, end), slice(first + 1, first + n)
            whole[heads, words] = -np.inf
            whole[:, words] += part[0, 1:n] - whole[:, words].max(axis=0)
            whole[heads, words] = part[1:, 1:n]
        return arcs

    def actions(self, decoder: Any, forest: bool = False) -> Any:
        return self.parts.scores.actions(decoder, forest)

    def labels(self, heads: Ints, proposed: Ints | None = None) -> Floats:
        head_ids = head_indices(heads, self.parts.sentence_lengths)
        inner = heads_within(head_ids, self.parts.lengths)
        scores = self.parts.scores.labels(inner)
        if len(outer := np.flatnonzero((inner == 0) & (heads > 0))):
            is_joined = np.bincount(self.joined_in.words, minlength=len(heads)) > 0
            is_known = is_joined[outer].all() and is_joined[head_ids[outer]].all()
            context = self.joined_in if is_known else self._whole_context
            scores[outer] = context.labels(outer, head_ids[outer])
        return scores

    def tags(self) -> Ints | None:
        return self.parts.scores.tags()

    def analyses(self) -> Floats | None:
        return self.parts.scores.analyses()

    def finds_subjects(self) -> bool:
        return self.parts.scores.finds_subjects()

    def subjects(self, options: SubjectOptions) -> Floats:
        return self.parts.scores.subjects(options)
