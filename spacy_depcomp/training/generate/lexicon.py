"""Give new words the lemmas and features that the source sentences give theirs."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from ...formats.sentence import MISSING, Sentence
from .tree import Word

# The features of an English verb follow from its use, not from its form.
VERB_FEATURES = {
    "VB": "VerbForm=Inf",
    "VBZ": "Mood=Ind|Number=Sing|Person=3|Tense=Pres|VerbForm=Fin",
    "VBD": "Mood=Ind|Number=Sing|Person=3|Tense=Past|VerbForm=Fin",
    "VBP": "Mood=Ind|Number=Plur|Person=3|Tense=Pres|VerbForm=Fin",
    "VBG": "Tense=Pres|VerbForm=Part",
    "VBN": "Tense=Past|VerbForm=Part",
}
IMPERATIVE = "Mood=Imp|VerbForm=Fin"


class Lexicon:
    def __init__(self, sentences: Iterable[Sentence]) -> None:
        counts = Counter(tuple(row[1:6]) for s in sentences for row in s.words)
        self.by_form: dict[tuple[str, str, str], tuple[str, str]] = {}
        by_tag: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        # A misspelling counts only where the form is nothing else.
        entries = sorted(counts, key=lambda entry: ("Typo" in entry[4], -counts[entry]))
        for form, lemma, upos, xpos, feats in entries:
            # Both keys, as a grammar without XPOS may meet sources with it.
            for tag in {xpos, MISSING}:
                self.by_form.setdefault((form, upos, tag), (lemma, feats))
                by_tag[upos, tag][feats] += 1
        self.by_tag = {tag: n.most_common(1)[0][0] for tag, n in by_tag.items()}

    def word(self, form: str, upos: str, xpos: str = MISSING, lemma: str = "") -> Word:
        """Return a word with the lemma and features usual for this form and tag."""
        known = self.by_form.get((form, upos, xpos))
        known = known or self.by_form.get((form.lower(), upos, xpos))
        usual, feats = known or (form, self.by_tag.get((upos, xpos), MISSING))
        if not known and xpos == MISSING and upos != "NUM":
            feats = MISSING  # Without XPOS, features belong to single words.
        return Word(form, upos, xpos, lemma or usual, VERB_FEATURES.get(xpos, feats))
