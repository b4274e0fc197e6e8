"""Which words a token stands for, as learned from a treebank."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from os.path import commonprefix

# An ending may take in this many letters of the stem: Spanish "lo" is a clitic in
# "-arlo" and "-ndolo", and seldom elsewhere.
MAX_CONTEXT = 3
MAX_ENDING = 12
MIN_STEM = 2

Words = tuple[str, ...]


@dataclass(frozen=True)
class Expansions:
    """Two tables, in lower case, of the words that tokens stand for.

    `forms` gives a token's words, or none if it is one word whatever its ending.
    `endings` is for other tokens: how many characters to cut off, and their words.
    """

    forms: dict[str, Words] = field(default_factory=dict)
    endings: dict[str, tuple[int, Words]] = field(default_factory=dict)

    def words(self, token: str) -> list[str]:
        """Return the token's words, in its case; or none if it is one word."""
        form = token.lower()
        words = self.forms[form] if form in self.forms else self._by_ending(form)
        if not words or token == form:
            return list(words)
        if len(token) > 1 and token.isupper():
            cased = [word.upper() for word in words]
        else:
            first = words[0].capitalize() if token[0].isupper() else words[0]
            cased = [first, *words[1:]]
        if form.startswith(words[0]) and len(form) == len(token):
            cased[0] = token[: len(words[0])]  # a stem, which may have more capitals
        return cased

    def _by_ending(self, form: str) -> Words:
        for ending in _endings(form):
            if ending in self.endings:
                size, clitics = self.endings[ending]
                if _is_stem(stem := form[:-size]):
                    return (stem, *clitics)
        return ()


def learn_expansions(tokens: Iterable[tuple[str, Sequence[str]]]) -> Expansions:
    """Learn from each token of a treebank with its words, or none if it is one word.

    A form that is read in several ways gets its commonest reading.
    """
    readings: dict[str, Counter[Words]] = defaultdict(Counter)
    for form, words in tokens:
        readings[form.lower()][tuple(word.lower() for word in words)] += 1
    forms = {form: counts.most_common(1)[0][0] for form, counts in readings.items()}
    rules = Expansions(endings=_learn_endings(forms))
    kept = {form: words for form, words in forms.items() if words or rules.words(form)}
    return Expansions(kept, rules.endings)


def _learn_endings(forms: dict[str, Words]) -> dict[str, tuple[int, Words]]:
    """Return the endings that split in one way in most forms that have them."""
    splits: Counter[tuple[str, int, Words]] = Counter()
    for form, words in forms.items():
        if words and form.startswith(words[0]) and _is_stem(words[0]):
            size = len(form) - len(words[0])
            for ending in _endings(form):
                if 0 < size <= len(ending) <= size + MAX_CONTEXT:
                    splits[ending, size, words[1:]] += 1
    totals = Counter(ending for form in forms for ending in _endings(form))
    return {
        ending: (size, clitics)
        for (ending, size, clitics), count in splits.items()
        # One example is enough where a hyphen or an apostrophe marks the place.
        if 2 * count > totals[ending] and (count > 2 or not ending[-size].isalpha())
    }


def _endings(form: str) -> list[str]:
    """Return the form's endings, the longest first."""
    return [form[i:] for i in range(max(1, len(form) - MAX_ENDING), len(form))]


def _is_stem(text: str) -> bool:
    return len(text) >= MIN_STEM and text.replace("-", "").isalpha()


def pieces_of(token: str, words: Sequence[str]) -> list[str]:
    """Return the token cut into a piece for each word, or whole if it is too short.

    >>> pieces_of("pelas", ["por", "as"]), pieces_of("dá-se", ["dá", "se"])
    (['pel', 'as'], ['dá-', 'se'])
    """
    if len(token) < len(words):
        return [token]
    pieces: list[str] = []
    for n_before in range(len(words) - 1, 0, -1):
        word, letters = words[n_before], token.rstrip("-")
        shared = commonprefix([letters.lower()[::-1], word.lower()[::-1]])
        cut = max(len(letters) - max(len(shared), 1), n_before)
        token, pieces = token[:cut], [token[cut:], *pieces]
    return [token, *pieces]
