"""Finds a word's lemma from its ending and its tag."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from os.path import commonprefix

# Where several fit equally well, the first is learned.
CASINGS: dict[str, Callable[[str], str]] = {
    "lower": str.lower,
    "keep": str,
    "title": str.capitalize,
    "upper": str.upper,
}
WORD_START = "\t"
LONGEST_WORD = 40  # a longer one is its own lemma


@dataclass(frozen=True)
class Lemmatizer:
    """The longest known ending decides, and a whole word is an ending too.

    The network has already read the context to choose the tag, so a table does as well
    as a classifier of edit trees would, and costs nothing for a word met before.
    """

    # By tag and ending: how many letters to take off, and what to put on.
    endings: dict[str, dict[str, tuple[int, str]]] = field(default_factory=dict)
    # By tag, and by the word or else by its shape: a key of CASINGS.
    casings: dict[str, dict[str, str]] = field(default_factory=dict)

    def __call__(self, word: str, tag: str) -> str:
        if len(word) > LONGEST_WORD:
            return word
        casings, endings = self.casings.get(tag, {}), self.endings.get(tag, {})
        cased = CASINGS[casings.get(word) or casings.get(_shape(word), "keep")](word)
        n_cut, added = _edit_for(WORD_START + word.lower(), endings)
        return (cased[: len(cased) - n_cut] + added) or word

    @classmethod
    def learned_from(cls, counts: Mapping[tuple[str, str, str], int]) -> "Lemmatizer":
        """`counts` says how often each word, tag and lemma occur together."""
        by_tag: dict[str, dict[str, str]] = defaultdict(dict)
        for (word, tag, lemma), _ in sorted(counts.items(), key=lambda item: item[1]):
            if len(word) <= LONGEST_WORD:
                by_tag[tag].pop(word, None)
                by_tag[tag][word] = lemma  # The commonest comes last, and stays.
        return cls(
            {tag: _learn_endings(lemmas) for tag, lemmas in by_tag.items()},
            {tag: _learn_casings(lemmas) for tag, lemmas in by_tag.items()},
        )


def _edit_for(word: str, endings: Mapping[str, tuple[int, str]]) -> tuple[int, str]:
    for start in range(len(word) + 1):
        if edit := endings.get(word[start:]):
            return edit
    return 0, ""


def _learn_endings(lemmas: dict[str, str]) -> dict[str, tuple[int, str]]:
    """An ending is kept only if most of its words disagree with the shorter ones."""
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
            if is_supported and n > counts[_edit_for(ending, endings)]:
                endings[ending] = edit
    return endings


def _learn_casings(lemmas: dict[str, str]) -> dict[str, str]:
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
        votes[_shape(word)].update(names)
    casings = {shape: max(CASINGS, key=n.__getitem__) for shape, n in votes.items()}
    return casings | {
        word: names[0]
        for word, names in fitting.items()
        if names and casings[_shape(word)] not in names
    }


def _n_shared(word: str, lemma: str) -> int:
    return len(commonprefix([word.lower(), lemma.lower()]))


def _shape(word: str) -> str:
    """A key that no word can be."""
    return f"{WORD_START}{word[:1].isupper():d}{word[1:] != word[1:].lower():d}"
