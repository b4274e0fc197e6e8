"""English contractions, which the tokenizer splits and UD counts as multiword tokens.

Their words spell them, so they are found when a Doc is written, at no cost to parsing.
"""

from collections.abc import Sequence

from .records import Multiword

APOSTROPHES = ("'", "’", "`", "´")
_CLITICS = (
    *("n't", "'s", "'m", "'d", "'ll", "'re", "'ve", "'"),
    *("nt", "s", "m", "d", "ll", "re", "ve"),
    *("not", "na", "ta", "n", "no"),  # cannot, gonna, gotta, dunno
)
CLITICS = frozenset(
    case(clitic).replace("'", apostrophe)
    for clitic in _CLITICS
    for case in (str.lower, str.upper)
    for apostrophe in APOSTROPHES
)


def english_contractions(
    forms: Sequence[str], spaces: Sequence[bool], upos: Sequence[str]
) -> list[Multiword]:
    """Return a Doc's contractions. The arguments have a value for each token."""
    starts: dict[int, int] = {}  # by their ends
    for i in sorted(i for c in CLITICS.intersection(forms) for i in _places(forms, c)):
        if i and not spaces[i - 1] and _leans_on(forms[i - 1], forms[i], upos[i]):
            starts[i + 1] = starts.pop(i, i - 1)
    return [
        Multiword(start, end, "".join(forms[start:end]), list(forms[start:end]))
        for end, start in starts.items()
    ]


def _places(forms: Sequence[str], form: str) -> list[int]:
    places = [-1]
    for _ in range(forms.count(form)):
        places.append(forms.index(form, places[-1] + 1))
    return places[1:]


def _leans_on(host: str, clitic: str, upos: str) -> bool:
    """Return whether a clitic makes one token with the word that it touches."""
    if len(host.split()) > 1:  # CoNLL-U allows no whitespace in a multiword token.
        return False
    if clitic in APOSTROPHES:  # a possessive, or else a closing quote
        return upos == "PART" and host[-1:].isalpha()
    if clitic.isalpha():  # not the unit in "5m"
        return host[-1:].isalpha()
    return any(map(str.isalnum, host))
