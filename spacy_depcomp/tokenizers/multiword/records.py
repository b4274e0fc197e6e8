"""How a Doc remembers its multiword tokens.

A Doc made from a treebank has the words as its tokens: *de*, *o*. One made from text
has a piece of the text for each word: *d*, *o*. A token with fewer characters than
words, such as *à* for *a* and *a*, stays whole, and its words share it.

Each record is kept in `user_data` under the key that spaCy would give an extension of
its first token, so that it is saved with the Doc and moves with that token.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from spacy.attrs import IDX
from spacy.tokens import Doc, Span, Token

WORDS, HIDDEN = "depcomp_multiword", "depcomp_hidden_words"


class Multiword(NamedTuple):
    start: int  # in the Doc's tokens
    end: int
    form: str
    words: list[str]

    @property
    def is_shared(self) -> bool:
        return self.end - self.start < len(self.words)


class HiddenWord(NamedTuple):
    """A word of a shared token, other than the one whose annotation the token has."""

    place: int  # among the token's words
    is_sibling: bool  # of that word, or else its child
    lemma: str
    upos: str
    xpos: str
    feats: str
    label: str


def store_multiword(first: Token, form: str, words: Sequence[str]) -> None:
    first.doc.user_data[_key(WORDS, first)] = (form, *words)


def multiword_tokens(doc: Doc) -> list[Multiword]:
    """Return the Doc's multiword tokens in order, but none that was retokenized."""
    user_data: dict[Any, Any] = doc.user_data
    records = {
        key[2]: value
        for key, value in user_data.items()
        if isinstance(key, tuple) and key[:2] == ("._.", WORDS)
    }
    if not records:
        return []
    found = []
    for start, character in enumerate(doc.to_array(IDX).tolist()):
        if character in records:
            form, *words = records[character]
            span = doc[start : start + len(words)]
            texts = [token.text for token in span]
            if texts == words or (len(span) == len(words) and span.text == form):
                found.append(Multiword(start, span.end, form, words))
            elif texts[0] == form and len(form) < len(words):
                found.append(Multiword(start, start + 1, form, words))
    return found


def copy_multiword_tokens(span: Span, doc: Doc) -> None:
    """Copy the span's multiword tokens to a Doc that has the same tokens."""
    for start, end, form, words in multiword_tokens(span.doc):
        if span.start <= start and end <= span.end:
            store_multiword(doc[start - span.start], form, words)


def store_hidden_words(token: Token, words: Sequence[HiddenWord]) -> None:
    # Plain tuples, which msgpack can write.
    token.doc.user_data[_key(HIDDEN, token)] = tuple(map(tuple, words))


def hidden_words(token: Token) -> list[HiddenWord]:
    """Return the other words that share this token: none until the Doc is parsed."""
    stored = token.doc.user_data.get(_key(HIDDEN, token), ())
    return [HiddenWord(*word) for word in stored]


def _key(name: str, token: Token) -> Any:
    return ("._.", name, token.idx, None)
