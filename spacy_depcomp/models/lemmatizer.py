"""Finds a word's lemma from its ending and its tag."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from os.path import commonprefix

from .lemma_rules import CASINGS, LONGEST_WORD, WORD_START, edit_for, lemma_of, shape

Tables = tuple[dict[str, str], dict[str, tuple[int, str]]]


@dataclass(frozen=True)
class Lemmatizer:
    """Tables that turn a word into its lemma, by its tag and its longest known ending.

    A whole word is an ending too. The network has already read the context to choose
    the tag, so a table does as well as a classifier of edit trees, in far less time.
    """

    # By tag and ending: how many letters to take off, and what to put on.
    endings: dict[str, dict[str, tuple[int, str]]] = field(default_factory=dict)
    # By tag, and by the word or else by its shape: a key of CASINGS.
    casings: dict[str, dict[str, str]] = field(default_factory=dict)

    def __call__(self, word: str, tag: str) -> str:
        return lemma_of(word, self.tables(tag))

    def tables(self, tag: str) -> Tables:
        """Return the casings and the endings of this tag."""
        return self.casings.get(tag, {}), self.endings.get(tag, {})

    @classmethod
    def learned_from(cls, counts: Mapping[tuple[str, str, str], int]) -> "Lemmatizer":
        """Learn the tables from how often each word, tag and lemma occur together."""
        by_tag: dict[str, dict[str, str]] = defaultdict(dict)
        for (word, tag, lemma), _ in sorted(counts.items(), key=lambda item: item[1]):
            if len(word) <= LONGEST_WORD:
                by_tag[tag].pop(word, None)
                by_tag[tag][word] = lemma  # The commonest comes last, and stays.
        return cls(
            {tag: _learn_endings(lemmas) for tag, lemmas in by_tag.items()},
            {tag: _learn_casings(lemmas) for tag, lemmas in by_tag.items()},
        )


def _learn_endings(lemmas: dict[str, str]) -> dict[str, tuple[int, str]]:
    """Return an edit for each ending whose words mostly differ from a shorter one's."""
    edits = {}
    for word, lemma in ((w.lower(), lemma.lower()) for w, lemma in lemmas.items()):
        shared = len(commonprefix([word, lemma]))
        edits[WORD_START + word] = len(word) - shared, lemma[shared:]
    endings: dict[str, tuple[int, str]] = {}
    for length in range(max(map(len, edits)) + 1):
        votes: dict[str, Counter[tuple[int, str]]] = defaultdict(Counter)
        for word, edit in edits.items():
            # An edit that replaces a whole word says nothing of other words.
            is_general = edit[0] <= length and edit[0] < len(word) - 1
            if length == len(word) or (is_general and length < len(word)):
                votes[word[len(word) - length :]][edit] += 1
        for ending, counts in votes.items():
            [(edit, n)] = counts.most_common(1)
            is_supported = n > 1 or ending.startswith(WORD_START)
            if is_supported and n > counts[edit_for(ending, endings)]:
                endings[ending] = edit
    return endings


def _learn_casings(lemmas: dict[str, str]) -> dict[str, str]:
    """Return the usual casing for each shape, and for each word that needs another."""
    fitting = {
        word: [
            name
            for name, change in CASINGS.items()
            if lemma.startswith(change(word)[: _n_shared(word, lemma)])
        ]
        for word, lemma in lemmas.items()
    }
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for word, names in fitting.items():
        votes[shape(word)].update(names)
    casings = {key: max(CASINGS, key=n.__getitem__) for key, n in votes.items()}
    return casings | {
        word: names[0]
        for word, names in fitting.items()
        if names and casings[shape(word)] not in names
    }


def _n_shared(word: str, lemma: str) -> int:
    return len(commonprefix([word.lower(), lemma.lower()]))
