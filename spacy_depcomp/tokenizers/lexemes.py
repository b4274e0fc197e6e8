"""Quicker ways to the lexical attributes that spaCy gives each new word.

spaCy calls two dozen Python functions for one, which takes longer than parsing it.
"""

from collections.abc import Callable
from functools import partial
from operator import itemgetter
from types import FunctionType
from typing import Any

from spacy import util
from spacy.lang import lex_attrs
from spacy.vocab import Vocab

from . import shortcuts

Getter = Callable[[str], Any]

SIGN_FLAGS = (
    lex_attrs.is_punct,
    lex_attrs.is_bracket,
    lex_attrs.is_quote,
    lex_attrs.is_left_punct,
    lex_attrs.is_right_punct,
    lex_attrs.is_currency,
)
EQUIVALENTS: dict[Getter, Getter] = {
    lex_attrs.lower: shortcuts.lower,
    lex_attrs.prefix: itemgetter(0),
    lex_attrs.suffix: itemgetter(slice(-3, None)),
    lex_attrs.word_shape: shortcuts.shape,
    lex_attrs.is_alpha: str.isalpha,
    lex_attrs.is_ascii: str.isascii,
    lex_attrs.is_digit: str.isdigit,
    lex_attrs.is_lower: str.islower,
    lex_attrs.is_space: str.isspace,
    lex_attrs.is_title: str.istitle,
    lex_attrs.is_upper: str.isupper,
    lex_attrs.like_email: partial(shortcuts.false_without, "@", lex_attrs.like_email),
    lex_attrs.like_url: partial(shortcuts.false_without, "./", lex_attrs.like_url),
    **{flag: partial(shortcuts.false_for_words, flag) for flag in SIGN_FLAGS},
}
# By the module of a language's `like_num`: its lists of words, and how many of a word's
# first characters are enough to rule most words out.
NUMBER_WORDS = {
    "spacy.lang.en.lex_attrs": (("_num_words", "_ordinal_words"), 3),
    "spacy.lang.zh.lex_attrs": (("_single_num_words", "_count_num_words"), 1),
}


def speed_up_lexemes(vocab: Vocab) -> None:
    """Replace spaCy's own getters, in this vocabulary alone. No value changes."""
    getters = vocab.lex_attr_getters  # type: ignore[attr-defined]
    quicker = {attr: _equivalent(getter) for attr, getter in getters.items()}
    vocab.lex_attr_getters = quicker  # type: ignore[attr-defined]


def _equivalent(getter: Any) -> Getter:
    """Return a quicker getter with the same values, or else this one."""
    if isinstance(getter, partial):
        return _equivalent_partial(getter)
    if not isinstance(getter, FunctionType):
        return getter
    if getter.__name__ == "like_num" and getter.__module__ in NUMBER_WORDS:
        names, size = NUMBER_WORDS[getter.__module__]
        lists = (getter.__globals__[name] for name in names)
        starts = frozenset(word[:size] for words in lists for word in words)
        return partial(shortcuts.false_unless_begun, starts, size, getter)
    return EQUIVALENTS.get(getter, getter)


def _equivalent_partial(getter: partial) -> Getter:
    """Return a quicker getter that shares this one's table, as users add stop words."""
    match getter.func, getter.args, getter.keywords:
        case lex_attrs.is_stop, (), {"stops": stops}:
            return partial(shortcuts.is_listed, stops)
        case lex_attrs.get_lang, (), {"lang": lang}:
            return partial(shortcuts.constant, lang)
        case util._get_attr_unless_lookup, (lex_attrs.lower, (exceptions,)), _:
            return partial(shortcuts.norm, exceptions)
    return getter
