"""Trains the segmenter on texts whose words are known."""

from bisect import bisect
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...resources.lexicon import Lexicon
from .clusters import cluster_characters
from .crf import Learner
from .lattice import MAX_LENGTH, N_FEATURES, Lattice
from .rules import find_units
from .word_model import NO_WORDS, WordModel

N_WEIGHTS = 2**20  # more gain nothing, and no longer fit a core's cache
LARGEST_WEIGHT = 4.0  # A saved model keeps no scale. With less, adapting forgets more.
N_FOLDS = 10
MARGIN = 3.0  # for each unit with the wrong role
MAX_WORDS = 200  # words to an update, where no full stop comes sooner
FIRST_CJK = "\u2e80"


class Schedule(NamedTuple):
    epochs: int
    learn_rate: float
    dropout: float


# Small steps suit a treebank, but underfit a corpus of this many units.
LARGE_CORPUS = 2_000_000
ON_SMALL_CORPUS = Schedule(epochs=15, learn_rate=0.05, dropout=0.2)
ON_LARGE_CORPUS = Schedule(epochs=6, learn_rate=0.3, dropout=0.1)
ADAPTING = Schedule(epochs=2, learn_rate=0.01, dropout=0.2)


@dataclass
class Sentence:
    """A training sentence, in units. Its words are those that the model can build."""

    symbols: str
    is_cut: bytes
    bounds: list[int]  # where the words begin, and the last one ends

    @property
    def lengths(self) -> list[int]:
        return [end - start for start, end in pairwise(self.bounds)]


@dataclass
class Counts:
    """How often strings occur: at all, between word boundaries, and as one word."""

    strings: Counter[str] = field(default_factory=Counter)
    phrases: Counter[str] = field(default_factory=Counter)
    words: Counter[str] = field(default_factory=Counter)

    def __sub__(self, other: "Counts") -> "Counts":
        return Counts(
            self.strings - other.strings,
            self.phrases - other.phrases,
            self.words - other.words,
        )


def train_word_model(texts: Iterable[list[str]], dictionary: Lexicon) -> WordModel:
    """Return a model trained on `texts`, each a list of words. It is deterministic."""
    sentences = [
        _to_sentence(words, dictionary) for text in texts for words in _split(text)
    ]
    if not sentences:
        raise ValueError("The segmenter cannot be trained: the examples have no words.")
    listed = set(dictionary.entries())
    known = listed | {s.symbols[i:j] for s in sentences for i, j in pairwise(s.bounds)}
    counts = _count(sentences, known)
    model = WordModel(
        dictionary, _table(counts, listed), cluster_characters(dictionary)
    )

    # A sentence sees only the words of other folds. Were its own words always in the
    # table, the model would trust it blindly and never learn to find new ones.
    examples = []
    fold_size = -(-len(sentences) // N_FOLDS)
    for start in range(0, len(sentences), fold_size):
        fold = sentences[start : start + fold_size]
        blind = replace(model, seen=_table(counts - _count(fold, known), listed))
        examples += [(blind.lattice(s.symbols, s.is_cut), s.lengths) for s in fold]

    n_units = sum(lattice.size for lattice, _ in examples)
    schedule = ON_SMALL_CORPUS if n_units < LARGE_CORPUS else ON_LARGE_CORPUS
    return _fit(model, Learner(N_WEIGHTS, MARGIN), examples, schedule)


def adapt_word_model(model: WordModel, texts: Iterable[list[str]]) -> WordModel:
    """Return the trained model, moved a little towards the words of `texts`."""
    sentences = (
        _to_sentence(w, model.dictionary) for text in texts for w in _split(text)
    )
    examples = [(model.lattice(s.symbols, s.is_cut), s.lengths) for s in sentences]
    learner = Learner(len(model.weights), MARGIN)
    learner.weights[:] = model.weights * (LARGEST_WEIGHT / 127)
    return _fit(model, learner, examples, ADAPTING)


def _fit(
    model: WordModel,
    learner: Learner,
    examples: list[tuple[Lattice, list[int]]],
    schedule: Schedule,
) -> WordModel:
    """Return the model with the weights that the learner finds, rounded to int8."""
    random = np.random.default_rng(0)
    for epoch in range(schedule.epochs):
        rate = schedule.learn_rate * min(1, 2 * (1 - epoch / schedule.epochs))
        for index in random.permutation(len(examples)):
            lattice, lengths = examples[index]
            kept = random.random((lattice.size, N_FEATURES)) >= schedule.dropout
            learner.update(lattice, lengths, kept, rate)
    scale = 127 / (np.abs(learner.weights).max() or 1)
    return replace(model, weights=np.rint(learner.weights * scale).astype(np.int8))


def _split(text: list[str]) -> Iterator[list[str]]:
    """Yield the words of each sentence, without whitespace."""
    words: list[str] = []
    for word in filter(None, map(str.strip, text)):
        words.append(word)
        if word == "。" or len(words) == MAX_WORDS:
            yield words
            words = []
    if words:
        yield words


def _to_sentence(words: list[str], dictionary: Lexicon) -> Sentence:
    # Spaces between Chinese words would give the answer away, so none are kept.
    text, offsets = "", set()
    for word in words:
        if text and max(text[-1], word[0]) < FIRST_CJK:
            text += " "
        offsets.add(len(text))
        text += word
    units = find_units(text, dictionary, NO_WORDS)
    bounds = [0]
    for i, offset in enumerate(units.spans()[:, 0].tolist()):
        if i and (offset in offsets or units.is_cut[i] or i - bounds[-1] == MAX_LENGTH):
            bounds.append(i)
    return Sentence(units.symbols, units.is_cut, [*bounds, len(units.symbols)])


def _count(sentences: list[Sentence], known: set[str]) -> Counts:
    counts = Counts()
    for sentence in sentences:
        symbols, bounds = sentence.symbols, set(sentence.bounds)
        counts.words.update(symbols[i:j] for i, j in pairwise(sentence.bounds))
        for start in range(len(symbols)):
            for end in range(start + 1, min(start + MAX_LENGTH, len(symbols)) + 1):
                if (string := symbols[start:end]) in known:
                    counts.strings[string] += 1
                    counts.phrases[string] += start in bounds and end in bounds
    return counts


def _table(counts: Counts, listed: set[str]) -> Lexicon:
    """Return how often each string is one word, of its uses and of its phrases."""
    return Lexicon(
        {
            string: (
                _share_class(counts.words[string], total),
                _share_class(counts.words[string], counts.phrases[string]),
            )
            for string, total in counts.strings.items()
            if counts.words[string] or string in listed
        }
    )


def _share_class(count: int, total: int) -> int:
    """Return a class for a share, and for how much evidence it rests on."""
    share = bisect((1e-9, 0.2, 0.5, 0.8, 1), count / max(total, 1))
    evidence = bisect((1, 2, 4, 10), total)
    return 1 + 5 * share + evidence
