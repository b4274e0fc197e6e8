"""Rules that make spaCy's tokenizer find the words of UD English.

The patterns use \\w where spaCy's list every letter, so they compile much faster.
Flags are inline, because a saved tokenizer keeps only a pattern's text.
"""

import re
from typing import Any

from spacy.lang.en.tokenizer_exceptions import TOKENIZER_EXCEPTIONS
from spacy.language import Language
from spacy.symbols import ORTH
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc

from ..models.edits import Edit, EditedText, Kind
from ..models.markup import without_markup
from .lexemes import speed_up_lexemes
from .shortcuts import SignPattern, longest_unspaced

LETTER = r"[^\W\d_]"
ALNUM = r"[^\W_]"
EMOJI = r"[\u2190-\u2bff\U0001f000-\U0001faff][\ufe0f\U0001f3fb-\U0001f3ff]?"
PICTURE = rf"[\U0001f1e6-\U0001f1ff]{{2}}|{EMOJI}(?:\u200d{EMOJI}){{0,6}}"
CURRENCY = r"[$¢£¥\u20a0-\u20bf]"
SINGLE = rf"""[,;:()\[\]{{}}"“”„«»‘’'`—–§¿¡%&|®©™，。！？；：（）、]|{PICTURE}"""
# Each of these is one token however long it runs: "?!", "...", "-----", "***".
RUNS = ("[.!?…]", "[-=+*~_]", "<", ">", CURRENCY)
CLITIC = r"(?i:n['’]t|['’`´](?:s|m|d|ll|re|ve))"
UNIT = (
    r"(?i:[ap]\.?m|[kmb]|bn|[kcm]m|[km]?g|ml|[kmgt]b|[kmg]?hz|[km]wh?|mph|ft|lbs?|oz"
    r"|secs?|mins?|hrs?|yrs?|(?:second|minute|hour|day|week|month|year|watt)s?|percent)"
)
ARROW = "[-=]{1,3}>|<[-=]{1,3}(?![-=])"
ELLIPSIS = r"\.{3,}(?=\?$)"  # The question mark after it is a token.
EXTENSION = r"\.(?:docx?|xlsx?|pptx?|pdf|txt|html?|jpe?g|gif|png|zip)"
# These keep their hyphen, which otherwise is a token: "e-mail", but "well - known".
BOUND_PREFIXES = (
    "anti bi co counter cross de e eco ex extra hyper inter intra macro mega micro mid "
    "mini mis multi neo non over pan post pre pro pseudo re semi sub super trans tri "
    "ultra un uni vice"
)
AFTER_BOUND_PREFIX = "|".join(rf"(?<=\b{word})" for word in BOUND_PREFIXES.split())

PREFIXES = [
    rf"(?![-+]\d|['’]\d\ds?\b|\.\d|{EXTENSION}\b)(?:"
    + "|".join([ARROW, ELLIPSIS, *(f"{run}+" for run in RUNS), "''|``", SINGLE])
    + ")",
    rf"(?:US|[AC]){CURRENCY}",
    rf"#+(?!{LETTER})|/(?=\w+$)|@(?=\d)",
]
SUFFIXES = [
    rf"(?<={LETTER}|[.\d])(?!(?<=\d0)['’]s){CLITIC}",
    rf"(?<=\d)(?<!{LETTER}\d){UNIT}",
    # The stop of an initial or of "U.S." stays, and other stops are runs.
    rf"(?<![.!?…])(?!{ELLIPSIS}|(?<=\b[A-HJ-Z])\.$|(?<=\.{LETTER})\.(?!\.\.)){RUNS[0]}+",
    rf"(?<=\.{LETTER}\.){RUNS[0]}+",
    r"(?<=\.\.\.)\?",
    *(rf"(?<!{run}){run}+" for run in RUNS[1:]),
    rf"''|(?<!/)/|{SINGLE}",
]
INFIXES = [
    rf"\.{{2,}}[!?]*|…\.*|[!?]+|-{{2,}}|[;()\[\]{{}}<>=\"“”—–]|{PICTURE}",
    rf"(?=-{ALNUM})(?<={ALNUM})(?!(?i:{AFTER_BOUND_PREFIX}))-",
    rf"(?<=\.{LETTER}\.)-(?={LETTER})",
    r"(?<=[\d%])[-+*^](?=[\d$])",
    rf"(?<={LETTER}{LETTER})[/,:]|[/,:](?={LETTER}{LETTER})",
    # A stop with no space after it, before a sentence or a citation mark.
    r"(?<=[a-z]{2})\.(?=[A-Z][a-z]|[AI]$)|\.(?=\[)",
]
URL = r"(?i:[a-z]{2,8}://|www\.|mailto:)\S*[\w/=]$"
# What no infix splits.
WHOLE = [
    r"[\w.%+-]+@[\w.-]+",
    r"[\w.-]+\.(?:com|org|net|edu|gov|io|uk)(?:[/:]\S*)?",
    rf"[\w#&.-]+{EXTENSION}",
    r"(?:\d-)?(?:\d{3}[-/])?\d{3}-\d{4}",  # a telephone number
    r"x?\d-\d{4}",  # and its extension
    r"\d{5}-\d{4}",  # a postcode
    r"\d\d?-\d\d?-\d{2,4}|\d{4}-\d\d-\d\d",
]
# By spaCy's name for each rule. Each must fit what `SignPattern` says of a pattern.
PATTERNS = {
    "prefix_search": f"^(?:{'|'.join(PREFIXES)})",
    "suffix_search": f"(?:{'|'.join(SUFFIXES)})$",
    "infix_finditer": "|".join(INFIXES),
    "token_match": URL,
    "url_match": f"(?i:{'|'.join(WHOLE)})$",
}

ABBREVIATIONS = (
    "Capt Col Lt Sgt Maj Cmdr Pres Reps Sens Drs Sr Ft Ave Blvd Rd Dept Univ Assn Fig "
    "Vol Mon Tue Tues Wed Thu Thur Thurs Fri Attn approx ext cf al pp vol dept "
    "Eq Eqs Figs Tab Ref Refs Sec Ch Chap Thm Vols Nos eq resp viz esp Esp eg Pvt"
)
# A space marks where each is split.
CONTRACTIONS = (
    *("wan na", "out ta", "du n no", "can not", "ca nt", "do nt"),
    *("a lot", "at least", "in fact", "etc. ,", "etc. )", "etc. ;"),
)
UNSPLIT = ("w/", "w/o", "b/c", "C++", "Yahoo!")
# spaCy has special cases for these, but they are more often something else.
FALSE_EXCEPTIONS = {"id", "Id", "wed", "Wed", "):", "and/or"}
# spaCy keeps the tokens of the first 10,000 strings, which a few chapters use up.
CACHE_SIZE = 100_000
# Whatever a prefix or suffix rule may take off a word again and again.
AFFIX = "|".join([CLITIC, ARROW, *(f"{run}+" for run in RUNS), SINGLE, "[/@]|#+"])
AFFIX += rf"|(?:US|[AC]){CURRENCY}"
MOST_AFFIXES = 50  # in a row


class EnglishTokenizer(Tokenizer):
    """spaCy's tokenizer, made quicker for our rules and able to read markup.

    It runs our patterns only where a word has more than letters, and any other rule as
    it is. With `markup`, it reads the text without any, and makes a token of each mark.
    """

    markup = True

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_cache_size": CACHE_SIZE, **kwargs})

    def __call__(self, string: str) -> Doc:
        plain = without_markup(string, self.markup)
        spaced = _with_spaces_in_long_runs(plain.text)
        return plain.restore(spaced.restore(super().__call__(spaced.text)))

    def __reduce__(self) -> tuple[Any, ...]:
        return *super().__reduce__()[:2], {"markup": self.markup}

    def __setattr__(self, name: str, rule: Any) -> None:
        compiled = getattr(rule, "__self__", None)
        if name in PATTERNS and compiled == re.compile(PATTERNS[name]):
            rule = getattr(SignPattern(compiled), rule.__name__)
        super().__setattr__(name, rule)


def _with_spaces_in_long_runs(text: str) -> EditedText:
    """Return the text with a space after every `MOST_AFFIXES` signs in a row.

    spaCy reads the whole of a word again for each affix, which takes quadratic time.
    """
    edits, n, end = [], 0, 0
    if longest_unspaced(text) > 2 * MOST_AFFIXES:
        for affix in re.finditer(AFFIX, text):
            n = n + 1 if affix.start() == end else 0
            start, end = affix.span()
            if n and n % MOST_AFFIXES == 0:
                edits.append(Edit(start, start, " ", Kind.CLOSING))
    return EditedText(text, edits)


def english_tokenizer(nlp: Language) -> Tokenizer:
    """Return a tokenizer with the rules of UD English, for this pipeline."""
    speed_up_lexemes(nlp.vocab)
    compiled = {name: re.compile(pattern) for name, pattern in PATTERNS.items()}
    return EnglishTokenizer(
        nlp.vocab,
        rules=_special_cases(),
        prefix_search=compiled["prefix_search"].search,
        suffix_search=compiled["suffix_search"].search,
        infix_finditer=compiled["infix_finditer"].finditer,
        token_match=compiled["token_match"].match,
        url_match=compiled["url_match"].match,
    )


def _special_cases() -> dict[str, list[dict[int, str]]]:
    """Return our special cases, and those of spaCy's that agree with the treebank."""
    ours = [f"{word}." for word in ABBREVIATIONS.split()] + list(UNSPLIT)
    ours += [case(c) for c in CONTRACTIONS for case in (str, str.capitalize, str.upper)]
    cases = {c.replace(" ", ""): [{ORTH: part} for part in c.split()] for c in ours}
    # Special cases take most of the loading time, and the suffix rules already split
    # times ("3pm") and chains of clitics ("who'd've").
    return cases | {
        text: parts
        for text, parts in TOKENIZER_EXCEPTIONS.items()
        if len(parts) < 3 and not text[0].isdigit() and text not in FALSE_EXCEPTIONS
    }
