"""What the component asks of a model. It knows nothing else about the method.

A model is a thinc `Model[list[Doc], ModelOutput]` with two functions in its `attrs`:
`accepts(decoder) -> bool`, and `resize_output(model, n_labels)` if it can learn
new labels. One that gives lemmas, fine tags and features has a `morphology` there too.
It is initialized with `X=docs, Y=gold` for the whole training set.

Words are named by their index among the tokens of all the Docs, end to end. Label 0
is ROOT, and tags are indices into `TAGS`.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..decoders.arcs import ArcScores

TAGS = (
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM",
    "PART", "PRON", "PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X",
)  # fmt: skip
UNKNOWN = -1


@dataclass(frozen=True)
class Candidates:
    """The punctuation marks at which sentences might divide into clauses."""

    marks: Ints  # positions among the sentences' words; never a sentence's last
    enclosed: Bools  # inside a pair of quotes or brackets


@dataclass(frozen=True)
class Gold:
    """Sentences to learn from. UNKNOWN values must give no gradient."""

    words: Ints
    lengths: Ints  # of the sentences
    heads: Ints  # within the sentence: words count from 1, and 0 is ROOT
    labels: Ints
    tags: Ints
    analyses: Ints  # indices into the model's `Morphology.analyses`
    starts: Ints  # 1 where a word starts a sentence, 0 where it does not
    opens_doc: Bools  # for each sentence
    n_labels: int
    candidates: Candidates | None = None  # None when training a flat parser
    divides: Ints | None = None  # for each candidate


@dataclass(frozen=True)
class SubjectOptions:
    """The words that may be the subject of each clause of some parsed sentences."""

    N_FEATURES: ClassVar[int] = 384

    sentence_lengths: Ints
    clause_lengths: Ints
    tops: Ints  # (clauses,) the word that heads each
    word_features: Ints  # (words,)
    counts: Ints  # (clauses,) how many options each has
    words: Ints  # (options,) clause after clause, each starting with -1 for no subject
    features: Ints  # (options, 6) of the word and its place in the tree


class Context(ABC):
    """Scores for the arcs between some words, which were read without the others."""

    words: Ints  # positions in the batch of sentences, in order

    @abstractmethod
    def arcs(self, words: Ints, counts: Ints) -> ArcScores:
        """Return the scores of the arcs within each group of so many `words`."""

    @abstractmethod
    def labels(self, words: Ints, heads: Ints) -> Floats:
        """Return the label scores of these arcs. Shape (words, labels)."""


class Scores(ABC):
    """A model's scores for some sentences, each kind computed when asked for.

    A model gives `arcs` to graph decoders, or `actions` to transition decoders.
    """

    def arcs(self) -> ArcScores | None:
        return None

    def actions(self, decoder: Any, forest: bool = False) -> Any:
        """Return a transition decoder's `ActionScorer`; with `forest`, for clauses."""
        raise NotImplementedError

    @abstractmethod
    def labels(self, heads: Ints, proposed: Ints | None = None) -> Floats:
        """Return unnormalised log-probabilities of each word's labels, given its head.

        `proposed` are the labels of a transition decoder's actions, if any.
        """

    def context(self, words: Ints) -> Context:
        """Return the scores of these words alone, if the model `joins_parts`."""
        raise NotImplementedError

    def tags(self) -> Ints | None:
        return None

    def analyses(self) -> Floats | None:
        """Return scores of the model's `Morphology.analyses`: (words, analyses)."""
        return None

    def part_ends(self, candidates: Candidates) -> Floats:
        """Return the probability that each candidate ends an independent part."""
        return np.zeros(len(candidates.marks))

    def divided(self, lengths: Ints, stops: Ints) -> "Scores":
        """Return the scores of the sentences' parts, each of which is read alone.

        The parts have these lengths, and the words at `stops` are read as full stops.
        """
        raise NotImplementedError

    def finds_subjects(self) -> bool:
        return False

    def subjects(self, options: SubjectOptions) -> Floats:
        """Return a score for each option, if the model `finds_subjects`."""
        raise NotImplementedError

    def dividers(self, candidates: Candidates) -> Floats:
        """Return the probability that each candidate divides two clauses."""
        return np.where(candidates.enclosed, 0.0, 1.0)

    def links(self, clauses: Ints, inner: Ints) -> ArcScores | None:
        """Return arc scores for joining clauses of these lengths and inner heads."""
        return self.arcs()


class ModelOutput(ABC):
    """A model's output for a batch of Docs, before their sentences are known."""

    # Whether `starts` has learned what line breaks mean.
    reads_layout = False
    # Whether its scores can be `divided`, which takes sentences of any length.
    joins_parts = False

    def starts(self, words: Ints, lengths: Ints, breaks: Ints) -> Floats | None:
        """Return the log-odds that each word starts a sentence, in stretches of text.

        `breaks` has the kind of line break before each word.
        """
        return None

    @abstractmethod
    def scores(self, words: Ints, lengths: Ints) -> Scores:
        """Score the sentences of these lengths."""

    @abstractmethod
    def loss(self, gold: Gold, decoder: Any) -> tuple[float, Any]:
        """Return the loss, and a gradient in the form the model's backprop takes."""
