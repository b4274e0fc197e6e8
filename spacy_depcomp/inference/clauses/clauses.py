"""The two lower levels: parsing each clause, and joining the clauses of a part."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Ints, head_indices, heads_within, start_flags, starts_of
from ...decoders.clause_scores import skeleton_scores, within_clauses
from ...decoders.graph import GraphDecoder
from ...models.interface import ModelOutput, Scores
from ..decoding import Decoded, one_decision, parse_flat
from ..punctuation import PAUSES, STOPS
from ..settings import Settings
from ..words import Words


@dataclass(frozen=True)
class Clauses:
    """The clauses of a batch of parts, and the parts' scores."""

    words: Words
    output: ModelOutput
    scores: Scores
    part_lengths: Ints
    lengths: Ints

    def parse(self, settings: Settings) -> tuple[Ints, Ints | None]:
        """Return the heads within each clause, and any labels of a transition decoder.

        A clause may leave several roots, such as a subject that others share.
        """
        decoder = settings.decoder
        if isinstance(decoder, GraphDecoder):
            arcs = self.scores.arcs()
            assert arcs is not None
            return decoder.parse(within_clauses(arcs, self.lengths), forest=True), None
        actions = self.scores.actions(decoder, forest=True)
        return decoder.parse(actions, self.lengths, True, settings.beam_width)

    def join(self, forest: Ints, labels: Ints | None, settings: Settings) -> Decoded:
        """Return a tree for each part, which keeps the arcs within its clauses."""
        head_ids = head_indices(forest, self.lengths)
        arcs = self.scores.links(self.lengths, forest)
        if arcs is not None:
            members, skeletons = skeleton_scores(arcs, head_ids)
            counts, labels = skeletons.lengths, None
            heads = settings.graph_decoder.parse(skeletons)
        else:
            # A model that scores only actions parses the roots as a sentence, with the
            # marks between them, since it has seen no clauses side by side without.
            is_member = forest == 0
            is_member |= np.roll(start_flags(self.lengths), -1) & self.words.among(
                PAUSES + STOPS
            )
            members, firsts = np.flatnonzero(is_member), starts_of(self.part_lengths)
            counts = np.add.reduceat(is_member, firsts, dtype=np.int32)
            scores = self.output.scores(self.words.tokens[members], counts)
            roots = parse_flat(counts, scores, settings)
            assert labels is not None and roots.proposed is not None
            heads, labels = roots.heads, labels.copy()
            labels[members] = roots.proposed
        head_ids[members] = members[head_indices(heads, counts)]
        heads = heads_within(head_ids, self.part_lengths)
        starts = map(start_flags, (self.part_lengths, self.lengths))
        return Decoded(heads, labels, one_decision(heads, arcs), *starts)
