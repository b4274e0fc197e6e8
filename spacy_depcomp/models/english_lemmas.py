"""Corrects the English lemmas of a `Lemmatizer`, by a dictionary and by the grammar."""

import re
from functools import lru_cache
from itertools import compress, count
from operator import ne
from os.path import commonprefix

from ..resources.wordnet import WordClass, english_word_classes
from .lemma_rules import LONGEST_WORD
from .morphology import Analysis, Morphology

CURLY_APOSTROPHE = re.compile(r"[’ʼ´`](?=\w)|(?<=\w)[’ʼ´`]")
CLASS_OF_TAG = {"AUX": "VERB", "PROPN": "NOUN"}
# The regular inflections of each class: an ending, and the lemma's in its place.
_DEGREES = [
    *[("ier", "y"), ("er", ""), ("er", "e")],
    *[("iest", "y"), ("est", ""), ("est", "e")],
]
ENDINGS = {
    "NOUN": [
        *[
            ("'s", ""),
            ("s", ""),
            ("ies", "y"),
            ("ves", "f"),
            ("men", "man"),
            ("ses", "sis"),
        ],
        *[(f"{end}es", end) for end in ("s", "x", "z", "ch", "sh", "o")],
    ],
    "VERB": [
        *[("s", ""), ("ies", "y"), ("es", ""), ("ied", "y")],
        *[("ed", "e"), ("ed", ""), ("ing", ""), ("ing", "e")],
    ],
    "ADJ": _DEGREES,
    "ADV": _DEGREES,
}
INFLECTED_TAGS = {"NNS", "NNPS", "VBD", "VBG", "VBN", "VBZ", "JJR", "JJS", "RBR", "RBS"}
# For treebanks that have no fine tags.
INFLECTIONS = ("Number=Plur", "Tense=", "VerbForm=Ger", "Degree=Cmp", "Degree=Sup")
# These have one lemma, whatever their tag.
CONTRACTIONS = {"'m": "be", "'re": "be", "'ve": "have", "'ll": "will", "n't": "not"}
# What is left of an auxiliary before "n't".
NEGATED_STEMS = {"ai": "be", "ca": "can", "sha": "shall", "wo": "will"}
SHORTEST_TAIL = 5  # of a compound that the dictionary lacks: micro + viruses


def english_lemmas(
    words: list[str], analyses: list[Analysis], morphology: Morphology
) -> list[str]:
    """Return each word's lemma. One that training listed as an exception stands."""
    words = list(map(straightened, words))
    guesses = morphology.lemmas(words, analyses)
    lemmas = list(map(checked_lemma, words, analyses, guesses))
    for i in compress(count(), map(ne, lemmas, guesses)):
        if morphology.is_exception(words[i], analyses[i]):
            lemmas[i] = guesses[i]
    return lemmas


def straightened(word: str) -> str:
    """Return the word with plain apostrophes. A lone mark is a quote, and stays."""
    return word if word.isalpha() else CURLY_APOSTROPHE.sub("'", word)


@lru_cache(maxsize=2**15)
def checked_lemma(word: str, analysis: Analysis, guess: str) -> str:
    """Return the word's lemma: the `guess`, unless the dictionary has a better one.

    >>> checked_lemma("fled", ("VERB", "VBD", ""), "fl")
    'flee'
    """
    upos, xpos, features = analysis
    form, name = word.lower(), CLASS_OF_TAG.get(upos, upos)
    if form in CONTRACTIONS:
        return CONTRACTIONS[form]
    if upos == "AUX" and form in NEGATED_STEMS:
        return NEGATED_STEMS[form]
    if name not in ENDINGS or xpos == "MD" or len(word) > LONGEST_WORD:
        return guess
    if xpos in INFLECTED_TAGS if xpos else any(f in features for f in INFLECTIONS):
        lemma = _lemma_of_inflected(form, name, guess.lower())
    elif upos == "PROPN" or word.isupper():  # GIS is no plural of GI.
        return guess
    else:
        lemma = _lemma_of_plain(form, name, guess.lower())
    n_cased = len(commonprefix([lemma, guess.lower()]))
    return guess if lemma == guess.lower() else guess[:n_cased] + lemma[n_cased:]


def clitic_lemma(clitic: str, verb: Analysis, after_question: bool) -> str:
    """Return the lemma of the auxiliary 's or 'd, from the analysis of its verb.

    `after_question` says whether it leans on a word such as "where".
    """
    upos, xpos, features = verb
    is_past = xpos in ("VBN", "VBD") or "Tense=Past" in features
    is_plain = xpos in ("VB", "VBP") or "VerbForm=Inf" in features
    if clitic == "'d":
        return "have" if is_past else "do" if after_question and is_plain else "would"
    if is_past and "Voice=Pass" not in features:
        return "have"
    return "do" if after_question and is_plain and upos == "VERB" else "be"


def _lemma_of_plain(form: str, name: str, guess: str) -> str:
    """Return the lemma of a word whose tag says, perhaps wrongly, that it is one."""
    lemmas = english_word_classes()[name].lemmas
    # Latin plurals, such as "media", are also used as singulars.
    if guess in lemmas or form.endswith("a"):
        return guess
    return form if form in lemmas else _best_lemma(form, name, guess) or guess


def _lemma_of_inflected(form: str, name: str, guess: str) -> str:
    """Return the lemma of a word whose tag says, perhaps wrongly, that it is none."""
    classes = english_word_classes()
    # The tag's own class comes first. The others are for a word with a wrong tag.
    for each in dict.fromkeys([name, *classes]):
        if lemma := _best_lemma(form, each, guess):
            return lemma
    for start in range(1, len(form) - SHORTEST_TAIL + 1):
        if options := _lemmas_of(form[start:], name):
            tail = guess[start:] if guess[start:] in options else options[0]
            return form[:start] + tail
    stems = _stems(form, name)
    if form.startswith(guess) and (guess not in (form, *stems) or guess.endswith("'")):
        return stems[0] if stems else form  # The guess cut off what is no ending.
    return guess


def _best_lemma(form: str, name: str, guess: str) -> str | None:
    """Return the likeliest lemma that this class of the dictionary has, if any."""
    word_class, options = english_word_classes()[name], _lemmas_of(form, name)
    if guess in options:
        return guess
    if form in word_class.irregular:
        return options[0]
    # The guess may correct a spelling, or count a plural as a word of its own.
    if guess in word_class.lemmas and (guess == form or not form.startswith(guess)):
        return guess
    return options[0] if options else form if form in word_class.lemmas else None


def _lemmas_of(form: str, name: str) -> list[str]:
    """Return the dictionary's lemmas that have this inflected form, irregular first."""
    word_class = english_word_classes()[name]
    return word_class.irregular.get(form, []) + [
        stem
        for stem in _stems(form, name)
        if stem in word_class.lemmas and not _is_misspelt(form, stem, word_class)
    ]


def _stems(form: str, name: str) -> list[str]:
    """Return what the regular endings could have been added to, words or not."""
    stems = [
        form[: -len(old)] + new for old, new in ENDINGS[name] if form.endswith(old)
    ]
    return stems + [stem[:-1] for stem in stems if stem[-2:] == 2 * stem[-1:]]


def _is_misspelt(form: str, stem: str, word_class: WordClass) -> bool:
    """Return whether the form should double the stem's last letter: "taping" is of
    "tape", since "tap" gives "tapping"."""
    doubled = stem + stem[-1] + form[len(stem) :]
    return doubled in word_class.irregular and f"{stem}e" in word_class.lemmas
