"""Multiword tokens in a Doc, whose own tokens are the words: *de* and *le* for *du*.

Each is kept in `user_data` under the key that spaCy would give an extension of its
first word, so that it is saved with the Doc and moves with that word.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from spacy.tokens import Doc

from .sentence import FORM, MISC, MISSING, Sentence


def store_multiword_tokens(doc: Doc, sentences: Iterable[Sentence]) -> None:
    """The Doc holds the words of these sentences."""
    first = 0
    for sentence in sentences:
        for row, size in sentence.tokens:
            if size > 1:
                words = [token.text for token in doc[first : first + size]]
                doc.user_data[_key(doc[first].idx)] = (row[FORM], *words)
            first += size


def with_multiword_tokens(
    sentence: Sentence, user_data: dict, offsets: Sequence[int]
) -> Sentence:
    """`offsets` are those of the sentence's words in their Doc's text."""
    rows, forms = sentence.rows.copy(), sentence.forms
    for i in reversed(range(len(offsets))):
        form, *words = user_data.get(_key(offsets[i]), [""])
        # The words may have been merged or split since.
        if words and forms[i : i + len(words)] == words:
            inner = sentence.words[i : i + len(words)]
            span = f"{i + 1}-{i + len(words)}"
            rows.insert(i, [span, form, *[MISSING] * 7, inner[-1][MISC]])
            for row in inner:
                row[MISC] = MISSING
    if len(rows) == len(forms):
        return sentence
    # With a text, even an empty one, the spaces are read from MISC and not guessed.
    return Sentence(rows, [f"# text = {Sentence(rows, ['# text']).text}"])


def _key(character: int) -> Any:
    return ("._.", "depcomp_multiword", character, None)
