"""Tells a hyphen that belongs to a word from one that breaks it at a line's end."""

from ..resources.wordnet import english_word_classes

# An ending, and what the dictionary's form has in its place.
ENDINGS = [
    *[(ending, "") for ending in ("", "s", "es", "ly", "ness")],
    *[(ending, e) for ending in ("ed", "ing", "er", "est") for e in ("", "e")],
    *[(ending, "y") for ending in ("ies", "ied", "ier", "ily")],
]


def is_hyphenated(first: str, second: str) -> bool:
    """Return whether the hyphen between these parts stays when they are joined.

    It does between two words that do not make a third. A part may have another hyphen
    on its far side.

    >>> is_hyphenated("well", "known"), is_hyphenated("under", "stood")
    (True, False)
    """
    first, second = first.lstrip("-"), second.rstrip("-")
    if len(first) == 1 or (second[0].isupper() and not first.isupper()):
        return True
    if _is_word(first + second):
        return False
    return second in ("and", "or") or (_is_word(first) and _is_word(second))


def _is_word(word: str) -> bool:
    """Return whether this is a form of an English word."""
    from spacy.lang.en.stop_words import STOP_WORDS  # WordNet has no function words.

    word = word.lower()
    stems = {word.removesuffix(old) + new for old, new in ENDINGS if word.endswith(old)}
    return word in STOP_WORDS or any(
        word in each.irregular or not each.lemmas.isdisjoint(stems)
        for each in english_word_classes().values()
    )
