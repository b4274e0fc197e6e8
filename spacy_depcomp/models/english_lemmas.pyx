"""Corrects the English lemmas of a `Lemmatizer`, by a dictionary and by the grammar.

A form is a word in lower case, and a guess is the lemma that the learned tables give.
"""

import re

from ..resources.wordnet import english_word_classes
from .lemma_rules import LONGEST_WORD, WORD_START, lemma_of

CURLY_APOSTROPHE = re.compile(r"[’ʼ´`](?=\w)|(?<=\w)[’ʼ´`]")
CLASS_OF_TAG = {"AUX": "VERB", "PROPN": "NOUN"}
# The regular inflections of each class: an ending, and the lemma's in its place.
_DEGREES = [
    *[("ier", "y"), ("er", ""), ("er", "e")],
    *[("iest", "y"), ("est", ""), ("est", "e")],
]
cdef dict ENDINGS = {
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
cdef dict CONTRACTIONS = {
    "'m": "be", "'re": "be", "'ve": "have", "'ll": "will", "n't": "not"
}
# What is left of an auxiliary before "n't".
cdef dict NEGATED_STEMS = {"ai": "be", "ca": "can", "sha": "shall", "wo": "will"}
SHORTEST_TAIL = 5  # of a compound that the dictionary lacks: micro + viruses


def english_lemmas(list words, list analyses, morphology):
    """Return the lemma of each word, given its index into `morphology.analyses`."""
    cdef dict checkers = {i: Checker(morphology, i) for i in set(analyses)}
    return [
        (<Checker>checkers[i]).lemma(straightened(word))
        for word, i in zip(words, analyses)
    ]


cpdef str straightened(str word):
    """Return the word with plain apostrophes. A lone mark is a quote, and stays."""
    return word if word.isalpha() else CURLY_APOSTROPHE.sub("'", word)


def clitic_lemma(str clitic, tuple verb, bint after_question):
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


cdef class Checker:
    """Finds the lemmas of the words that have one analysis."""

    cdef tuple tables
    cdef str name  # of the dictionary's class, or None if these words do not inflect
    cdef bint is_inflected, is_auxiliary
    cdef dict classes

    def __init__(self, morphology, analysis):
        upos, xpos, features = morphology.analyses[analysis]
        self.tables = morphology.lemma_tables[analysis]
        self.is_auxiliary = upos == "AUX"
        self.is_inflected = (
            xpos in INFLECTED_TAGS if xpos else any(f in features for f in INFLECTIONS)
        )
        self.classes = english_word_classes()
        name = CLASS_OF_TAG.get(upos, upos)
        is_fixed = xpos == "MD" or (upos == "PROPN" and not self.is_inflected)
        self.name = name if name in ENDINGS and not is_fixed else None

    cdef str lemma(self, str word):
        """Return the guess, unless the dictionary has a better lemma."""
        cdef str form = word.lower(), cased = lemma_of(word, self.tables)
        if form in CONTRACTIONS:
            return CONTRACTIONS[form]
        if self.is_auxiliary and form in NEGATED_STEMS:
            return NEGATED_STEMS[form]
        if self.name is None or len(word) > LONGEST_WORD:
            return cased
        cdef str guess = cased.lower(), lemma = guess
        if self.is_inflected:
            lemma = self.lemma_of_inflected(form, guess)
        elif not word.isupper():  # GIS is no plural of GI.
            lemma = self.lemma_of_plain(form, guess)
        # What the treebank says of a whole word stands: "goods" is its own lemma.
        if lemma == guess or WORD_START + form in self.tables[1]:
            return cased
        cdef Py_ssize_t n = 0
        while n < min(len(lemma), len(guess)) and lemma[n] == guess[n]:
            n += 1
        return cased[:n] + lemma[n:]

    cdef str lemma_of_plain(self, str form, str guess):
        """Return the lemma of a word that is tagged, perhaps wrongly, as a lemma."""
        # Latin plurals, such as "media", are also used as singulars.
        if guess in self.classes[self.name].lemmas or form.endswith("a"):
            return guess
        if form in self.classes[self.name].lemmas:
            return form
        return self.listed_lemma(form, guess, self.name) or guess

    cdef str lemma_of_inflected(self, str form, str guess):
        """Return the lemma of a word that is tagged, perhaps wrongly, as inflected."""
        # The other classes are for a word whose UD tag is wrong.
        for name in (self.name, *ENDINGS):
            if lemma := self.listed_lemma(form, guess, name):
                return lemma
        cdef Py_ssize_t start
        for start in range(1, len(form) - SHORTEST_TAIL + 1):
            if options := self.lemmas_of(form[start:], self.name):
                tail = guess[start:] if guess[start:] in options else options[0]
                return form[:start] + tail
        stems = stems_of(form, self.name)
        is_regular = guess in (form, *stems) and not guess.endswith("'")
        if form.startswith(guess) and not is_regular:
            return stems[0] if stems else form  # The guess cut off what is no ending.
        return guess

    cdef str listed_lemma(self, str form, str guess, str name):
        """Return the likeliest lemma in this class of the dictionary, or None."""
        word_class, options = self.classes[name], self.lemmas_of(form, name)
        # The endings cannot know that "leaves" is far likelier of "leaf" than "leave".
        if guess in options and not (name == "NOUN" and form.endswith("ves")):
            return guess
        if form in word_class.irregular:
            return options[0]
        # The guess may correct a spelling, or count a plural as a word of its own.
        if guess in word_class.lemmas and (guess == form or not form.startswith(guess)):
            return guess
        return options[0] if options else form if form in word_class.lemmas else None

    cdef list lemmas_of(self, str form, str name):
        """Return the class's lemmas that have this inflected form, irregular first."""
        cdef frozenset lemmas = self.classes[name].lemmas
        cdef dict irregular = self.classes[name].irregular
        cdef list options = list(irregular.get(form, ()))
        cdef str stem
        for stem in stems_of(form, name):
            # "taping" is of "tape", since "tap" would double its last letter.
            if stem in lemmas and not (
                stem + "e" in lemmas
                and stem + stem[len(stem) - 1:] + form[len(stem):] in irregular
            ):
                options.append(stem)
        return options


cdef list stems_of(str form, str name):
    """Return all that the class's endings could have been added to, words or not."""
    cdef list stems = [], undoubled = []
    cdef str old, new
    cdef Py_ssize_t n
    for old, new in ENDINGS[name]:
        n = len(form) - len(old)
        if n > 0 and form.endswith(old):
            stems.append(form[:n] + new)
            # A consonant doubles only before a vowel, so "odds" is not of "od".
            if n > 1 and not new and old[0] in "ei" and form[n - 1] == form[n - 2]:
                undoubled.append(form[:n - 1])
    return stems + undoubled
