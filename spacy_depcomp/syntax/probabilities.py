"""Reading the probabilities that the parser keeps with a Doc's arcs.

Each stretch of a sentence has one packed record in `doc.user_data`, under the key that
spaCy would give an extension of its first token. So it is saved with the Doc, and moves
with the sentence through `Span.as_doc` and `Doc.from_docs`.
"""

from typing import Any

import numpy as np
from spacy.tokens import Doc, Span, Token

NAME = "depcomp_arcs"
# A stretch's tokens start within this many characters, so a token's is soon found.
STRETCH = 128
# Places are in characters, which tell if a token was since merged or split.
RECORD = np.dtype(
    [
        ("start", "<u4"),  # within the stretch
        ("length", "<u4"),
        ("probabilities", "<f4", 3),
        ("head", "<i4"),  # from the token's start to its head's
        ("label", "<u4"),  # the low half of its hash
        ("sentence_length", "<u4"),  # on a sentence's first token, and otherwise 0
    ]
)
# Docs saved by release 0.1 have a record for each sentence, without its arcs.
OLD_NAME, OLD_RECORD = "depcomp_confidence", np.dtype(RECORD.descr[:3])
HEAD, LABEL, TREE = range(3)


def records_at(doc: Doc, character: int, name: str = NAME) -> np.ndarray:
    """Return the records of the stretch that starts at a character, if one does."""
    key: Any = ("._.", name, character, None)
    dtype = RECORD if name == NAME else OLD_RECORD
    return np.frombuffer(doc.user_data.get(key, b""), dtype=dtype)


def _record_of(token: Token, records: np.ndarray, first: int) -> Any:
    """Return the token's record among those that start at the character `first`, or
    None if it has been merged or split."""
    start = token.idx - first
    i = records["start"].searchsorted(start)
    is_found = i < len(records) and records[i].item()[:2] == (start, len(token))
    return records[i] if is_found else None


def _is_unchanged(token: Token, record: Any, column: int) -> bool:
    """Tell whether the token still has its recorded head and, if `column` is about it,
    its label. A head that has been merged with its neighbours is still the head."""
    head = token.head
    if not 0 <= token.idx + int(record["head"]) - head.idx < len(head):
        return False
    return column == HEAD or token.dep % 2**32 == int(record["label"])


def of_token(column: int, token: Token) -> float | None:
    """Return the probability of a token's HEAD or LABEL, or None if it was edited."""
    doc, data = token.doc, token.doc.user_data
    if not (data and token.has_dep()):
        return None
    for first in range(token.idx, token.idx - STRETCH, -1):
        if ("._.", NAME, first, None) in data:
            record = _record_of(token, records_at(doc, first), first)
            if record is not None and not _is_unchanged(token, record, column):
                return None
            break
    else:
        first = token.sent.start_char
        record = _record_of(token, records_at(doc, first, OLD_NAME), first)
    return None if record is None else _number(record["probabilities"][column])


def of_sentence(span: Span) -> float | None:
    """Return the probability of a sentence's tree, or None if the span is not a whole
    sentence with the arcs that it was given."""
    doc, first, length = span.doc, span.start_char, span.end_char - span.start_char
    if len(old := records_at(doc, first, OLD_NAME)):
        is_whole = old["start"][-1] + old["length"][-1] == length
        trees = old["probabilities"][:, TREE]
        return _number(np.fmax.reduce(trees)) if is_whole else None
    records = records_at(doc, first)
    if not (len(span) and len(records) and records["sentence_length"][0] == length):
        return None
    probability = _number(records["probabilities"][0, TREE])
    for token in span:
        if ("._.", NAME, token.idx, None) in doc.user_data:
            first, records = token.idx, records_at(doc, token.idx)
        record = None if token.is_space else _record_of(token, records, first)
        if record is not None and not _is_unchanged(token, record, LABEL):
            return None
    return probability


def _number(value: np.floating) -> float | None:
    return None if np.isnan(value) else float(value)
