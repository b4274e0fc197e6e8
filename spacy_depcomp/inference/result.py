"""The parse of a batch of Docs, as arrays over their words."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, head_indices, rises, starts_of
from ..models.interface import UNKNOWN, Scores, SubjectOptions
from ..models.morphology import Morphology
from .allowed_pairs import best_allowed_pairs
from .clauses.subjects import best_subjects, subject_options
from .decoding import Decoded
from .labelling import label_probabilities, label_scores
from .settings import Settings
from .words import Words

# For the arcs that join the sections of an overlong sentence: the first that is known.
SECTION_LABELS = ("parataxis", "dep", "conj")


@dataclass(frozen=True)
class Temperatures:
    """Scores are divided by these to give calibrated probabilities."""

    # Crossing arcs allow far more trees, so their marginals need another one.
    projective: float = 1.0
    crossing: float = 1.0
    labels: float = 1.0


@dataclass
class Parse:
    """What `predict` returns. Each array has a row for each word.

    It starts out blank, with the component's settings and the names of its outputs.
    """

    words: Words
    settings: Settings
    temperatures: Temperatures
    label_names: Sequence[str]
    morphology: Morphology

    def __post_init__(self) -> None:
        n = len(self.words)
        self.starts = np.zeros(n, dtype=bool)
        self.part_starts = np.zeros(n, dtype=bool)
        self.clause_starts = np.zeros(n, dtype=bool)
        self.head_indices = np.arange(n)  # a root is its own
        self.labels = np.zeros(n, dtype=np.int32)
        self.tags = np.full(n, UNKNOWN, dtype=np.int32)
        self.analyses = np.full(n, UNKNOWN, dtype=np.int32)
        # Of the word's head, of its label, and of its sentence's tree; or else NaN.
        self.probabilities = np.full((n, 3), np.nan, dtype=np.float32)
        # At each clause's first word: its subject or -1, and how probable that is.
        self.subjects = np.full(n, -1)
        self.subject_probabilities = np.full(n, np.nan, dtype=np.float32)

    def blank(self, words: Words) -> "Parse":
        """Return a blank parse of these words, with the same settings."""
        return replace(self, words=words)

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
        if (analyses := scores.analyses()) is not None:
            best, self.analyses[chosen] = best_allowed_pairs(
                odds,
                analyses,
                decoded.heads,
                lengths,
                self.label_names,
                self.morphology.analyses,
                self.words.docs.tagging[self.words.tokens[chosen], 0],
            )
        else:
            best = odds.argmax(axis=1)
            if (tags := scores.tags()) is not None:
                self.tags[chosen] = tags
        self.labels[chosen] = labels = best if labels is None else labels
        self.head_indices[chosen] = chosen[head_indices(decoded.heads, lengths)]
        self.part_starts[chosen] = decoded.part_starts
        self.clause_starts[chosen] = decoded.clause_starts
        if decoded.decisions:
            of_labels = label_probabilities(odds, labels, self.temperatures.labels)
            self.probabilities[chosen] = self._confidence(lengths, decoded, of_labels)
        if self.settings.hierarchical and scores.finds_subjects():
            options = self.subject_options(chosen, lengths, scores, decoded)
            subjects, probabilities = best_subjects(
                options, scores.subjects(options), self.words.types[chosen]
            )
            firsts = chosen[decoded.clause_starts]
            self.subjects[firsts] = np.where(subjects < 0, -1, chosen[subjects])
            self.subject_probabilities[firsts] = probabilities

    def subject_options(
        self, chosen: Ints, lengths: Ints, scores: Scores, decoded: Decoded
    ) -> SubjectOptions:
        """Return the possible subjects of some sentences that have been labelled."""
        tags, starts = scores.tags(), decoded.clause_starts
        assert tags is not None
        head_ids, labels = head_indices(decoded.heads, lengths), self.labels[chosen]
        return subject_options(
            lengths, starts, head_ids, labels, self.label_names, tags
        )

    def _confidence(self, lengths: Ints, decoded: Decoded, of_labels: Floats) -> Floats:
        """Return the rows of `probabilities`, as products over the decisions."""
        decoder, t = self.settings.graph_decoder, self.temperatures
        temperature = t.projective if decoder.projective else t.crossing
        of_heads, shares = np.ones_like(of_labels), of_labels.astype(np.float64)
        for words, heads, arcs in decoded.decisions:
            of_words, log_of_groups = decoder.confidence(arcs, heads, temperature)
            of_heads[words] *= of_words
            shares[words[starts_of(arcs.lengths)]] *= np.exp(log_of_groups)
        of_trees = np.multiply.reduceat(shares, starts_of(lengths))
        return np.array([of_heads, of_labels, of_trees.repeat(lengths)]).T

    def of_words(self, words: Words, places: Ints | None) -> "Parse":
        """Return the parse of `words`, which are at `places` among those parsed here.

        The others are commas that the text lacks. Their dependents move up.
        """
        if places is None:
            return self
        parse, heads = self.blank(words), self.head_indices.copy()
        index = np.full(len(heads), -1)
        index[places] = np.arange(len(places))
        for name in ("starts", "part_starts", "clause_starts"):
            setattr(parse, name, rises(getattr(self, name).cumsum()[places]))
        for name in (
            "labels",
            "tags",
            "analyses",
            "probabilities",
            "subject_probabilities",
        ):
            setattr(parse, name, getattr(self, name)[places])
        parse.subjects = np.append(index, -1)[self.subjects[places]]
        while len(stray := places[index[heads[places]] < 0]):
            word, comma = stray[0], heads[stray[0]]
            if heads[comma] == comma:
                heads[[comma, word]], parse.labels[index[word]] = word, 0
            else:
                heads[heads == comma] = heads[comma]
        parse.head_indices = index[heads[places]]
        return parse

    def require_max_length(self, length: int, purpose: str) -> None:
        """Refuse a sentence that is too long to be searched as a whole."""
        if length > self.settings.max_length:
            raise ValueError(
                f"A sentence of {length} words is too long for {purpose}: "
                f"max_length is {self.settings.max_length}."
            )

    def join_sections(self) -> None:
        """Hang each later section of a sentence from the root of its first one."""
        names = self.label_names
        roots = np.flatnonzero(self.head_indices == np.arange(len(self.words)))
        sentence_of = np.cumsum(self.starts)
        first_roots = roots[sentence_of[roots].searchsorted(sentence_of[roots])]
        later = roots[roots != first_roots]
        self.head_indices[roots] = first_roots
        known = [names.index(name) for name in SECTION_LABELS if name in names]
        self.labels[later] = known[0] if known else len(names) - 1
        self.probabilities[later] = np.nan
        self.probabilities[np.isin(sentence_of, sentence_of[later]), 2] = np.nan
