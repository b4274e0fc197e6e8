"""`token._.head_prob`, `token._.dep_prob` and `span._.tree_prob`.

Each sentence keeps one packed record in `doc.user_data`, under the key that spaCy
would give an extension of its first token. So it is saved with the Doc, and moves
with the sentence through `Span.as_doc` and `Doc.from_docs`.
"""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from spacy.tokens import Doc, Span, Token

from ..arrays import Bools, Floats, lengths_of
from ..inference.words import Words

# Character offsets within the sentence tell if a token was since merged or split.
RECORD = np.dtype([("start", "<u4"), ("length", "<u4"), ("probabilities", "<f4", 3)])
HEAD, LABEL, TREE = range(3)


def register_extensions() -> None:
    """Called by the component, so that importing the package changes nothing."""
    for name, column in (("head_prob", HEAD), ("dep_prob", LABEL)):
        if not Token.has_extension(name):
            Token.set_extension(name, getter=partial(_of_token, column))
    if not Span.has_extension("tree_prob"):
        Span.set_extension("tree_prob", getter=_of_sentence)


def store_confidence(
    docs: list[Doc], words: Words, starts: Bools, probabilities: Floats
) -> None:
    firsts, characters = starts.nonzero()[0], words.docs.offsets
    records = np.empty(len(starts), dtype=RECORD)
    records["start"] = characters - characters[firsts].repeat(lengths_of(starts))
    records["length"] = words.docs.lengths
    records["probabilities"] = np.nan
    records["probabilities"][words.tokens] = probabilities
    data = records.tobytes()
    for owner, character, (start, end) in zip(
        (words.doc_bounds.searchsorted(firsts, side="right") - 1).tolist(),
        characters[firsts].tolist(),
        pairwise([*(firsts * RECORD.itemsize).tolist(), len(data)]),
        strict=True,
    ):
        docs[owner].user_data[_key(character)] = data[start:end]


def _key(character: int) -> Any:
    return ("._.", "depcomp_confidence", character, None)


def _records(sentence: Span) -> np.ndarray:
    data = sentence.doc.user_data.get(_key(sentence.start_char), b"")
    return np.frombuffer(data, dtype=RECORD)


def _of_token(column: int, token: Token) -> float | None:
    if not token.has_dep():
        return None
    sentence = token.sent
    records, start = _records(sentence), token.idx - sentence.start_char
    i = records["start"].searchsorted(start)
    if i == len(records) or records[i].item()[:2] != (start, len(token)):
        return None
    return _number(records["probabilities"][i, column])


def _of_sentence(span: Span) -> float | None:
    """None unless the span is a whole sentence, as it was parsed."""
    records = _records(span)
    length = span.end_char - span.start_char
    if not len(records) or records["start"][-1] + records["length"][-1] != length:
        return None
    return _number(np.fmax.reduce(records["probabilities"][:, TREE]))


def _number(value: np.floating) -> float | None:
    return None if np.isnan(value) else float(value)
