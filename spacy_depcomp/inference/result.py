"""The parse of a batch of Docs, as arrays over their words."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Ints, head_indices, starts_of
from ..models.interface import UNKNOWN, ModelOutput, Scores
from .clauses.decoding import Decoded, decode, find_clauses
from .labelling import label_probabilities, label_scores
from .settings import Settings
from .words import Words

# For the arcs that join the pieces of an overlong sentence: the first that is known.
SEAM_LABELS = ("parataxis", "dep", "conj")


@dataclass(frozen=True)
class Temperatures:
    """Scores are divided by these to give calibrated probabilities."""

    # Crossing arcs allow far more trees, so their marginals need another one.
    projective: float = 1.0
    crossing: float = 1.0
    labels: float = 1.0


class Parse:
    """What `predict` returns. Probabilities that a model cannot give are NaN."""

    def __init__(
        self, words: Words, settings: Settings, temperatures: Temperatures
    ) -> None:
        self.words, self.settings, self.temperatures = words, settings, temperatures
        n = len(words)
        self.starts = np.zeros(n, dtype=bool)
        self.clause_starts = np.zeros(n, dtype=bool)
        self.head_indices = np.arange(n)  # a root is its own
        self.labels = np.zeros(n, dtype=np.int32)
        self.tags = np.full(n, UNKNOWN, dtype=np.int32)
        self.analyses = np.full(n, UNKNOWN, dtype=np.int32)
        # Of the word's head, of its label, and of its sentence's tree.
        self.probabilities = np.full((n, 3), np.nan, dtype=np.float32)

    def decode(
        self, output: ModelOutput, chosen: Ints, lengths: Ints
    ) -> tuple[Scores, Decoded]:
        """The scores and best trees of some sentences, for a search to start from."""
        words = self.words[chosen]
        scores = output.scores(words.tokens, lengths)
        clauses = find_clauses(words, lengths, scores, self.settings)
        return scores, decode(lengths, scores, clauses, self.settings)

    def add_labelled(
        self,
        chosen: Ints,
        lengths: Ints,
        scores: Scores,
        decoded: Decoded,
        labels: Ints | None = None,
    ) -> None:
        """Enter some sentences' trees, with their best labels unless given others."""
        odds = label_scores(scores, decoded.heads, decoded.proposed)
        labels = odds.argmax(axis=1) if labels is None else labels
        self.head_indices[chosen] = chosen[head_indices(decoded.heads, lengths)]
        self.labels[chosen] = labels
        self.clause_starts[chosen] = decoded.clause_starts
        if (analyses := scores.analyses()) is not None:
            self.analyses[chosen] = analyses
        elif (tags := scores.tags()) is not None:
            self.tags[chosen] = tags
        if decoded.arcs is None:
            return
        decoder, t = self.settings.graph_decoder, self.temperatures
        of_heads, log_of_trees = decoder.confidence(
            decoded.arcs,
            decoded.heads,
            t.projective if decoder.projective else t.crossing,
        )
        of_labels = label_probabilities(odds, labels, t.labels)
        of_trees = np.exp(log_of_trees) * np.multiply.reduceat(
            of_labels, starts_of(lengths)
        )
        self.probabilities[chosen, 0] = of_heads
        self.probabilities[chosen, 1] = of_labels
        self.probabilities[chosen, 2] = of_trees.repeat(lengths)

    def require_one_piece(self, length: int, purpose: str) -> None:
        if length > self.settings.max_length:
            raise ValueError(
                f"A sentence of {length} words is too long for {purpose}: "
                f"max_length is {self.settings.max_length}."
            )

    def join_pieces(self, label_names: Sequence[str]) -> None:
        """Hang each later piece of a sentence from the root of its first piece."""
        roots = np.flatnonzero(self.head_indices == np.arange(len(self.words)))
        sentence_of = np.cumsum(self.starts)
        first_roots = roots[sentence_of[roots].searchsorted(sentence_of[roots])]
        later = roots[roots != first_roots]
        self.head_indices[roots] = first_roots
        known = [label_names.index(name) for name in SEAM_LABELS if name in label_names]
        self.labels[later] = known[0] if known else len(label_names) - 1
        self.probabilities[later] = np.nan
        self.probabilities[np.isin(sentence_of, sentence_of[later]), 2] = np.nan
