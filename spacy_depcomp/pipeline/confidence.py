"""`token._.head_prob`, `token._.dep_prob` and `span._.tree_prob`.

Each stretch of a sentence keeps one packed record in `doc.user_data`, under the key
that spaCy would give an extension of its first token. So it is saved with the Doc, and
moves with the sentence through `Span.as_doc` and `Doc.from_docs`.
"""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from spacy.attrs import DEP, IDX, LENGTH, SENT_START
from spacy.attrs import HEAD as HEAD_OFFSET
from spacy.tokens import Doc, Span, Token

from ..arrays import Bools, Floats, Ints, lengths_of
from ..inference.words import Words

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


def register_extensions() -> None:
    """Called by the component, so that importing the package changes nothing."""
    for name, column in (("head_prob", HEAD), ("dep_prob", LABEL)):
        if not Token.has_extension(name):
            Token.set_extension(name, getter=partial(_of_token, column))
    if not Span.has_extension("tree_prob"):
        Span.set_extension("tree_prob", getter=_of_sentence)


def store_confidence(
    docs: list[Doc],
    words: Words,
    starts: Bools,
    head_ids: Ints,
    label_keys: Ints,
    probabilities: Floats,
) -> None:
    """`probabilities` has a row for each word, and the other arrays for each token."""
    for doc in docs:
        if doc.user_data:
            _forget(doc)
    if not len(starts):
        return
    characters, lengths = words.docs.offsets.astype(np.intp), words.docs.lengths
    sentences, sizes = starts.nonzero()[0], lengths_of(starts)
    within = characters - characters[sentences].repeat(sizes)
    stretch_of, opens = within // STRETCH, starts.copy()
    opens[1:] |= stretch_of[1:] != stretch_of[:-1]
    firsts = opens.nonzero()[0]

    records = np.zeros(len(starts), dtype=RECORD)
    records["start"] = characters - characters[firsts].repeat(lengths_of(opens))
    records["length"] = lengths
    records["head"] = characters[head_ids] - characters
    records["label"] = label_keys
    records["sentence_length"][sentences] = (within + lengths)[sentences + sizes - 1]
    table = records["probabilities"]
    table[:] = np.nan
    table[words.tokens] = probabilities
    table[sentences, TREE] = np.fmax.reduceat(table[:, TREE], sentences)
    data = records.tobytes()
    for owner, character, (start, end) in zip(
        (words.doc_bounds.searchsorted(firsts, side="right") - 1).tolist(),
        characters[firsts].tolist(),
        pairwise([*(firsts * RECORD.itemsize).tolist(), len(data)]),
        strict=True,
    ):
        docs[owner].user_data["._.", NAME, character, None] = data[start:end]  # type: ignore[index]


def read_confidence(doc: Doc) -> Floats | None:
    """A row for each token, or None unless the Doc is as the parser left it."""
    keys: list[Any] = [key for key in doc.user_data if isinstance(key, tuple)]
    firsts = sorted(key[2] for key in keys if key[:2] == ("._.", NAME))
    stretches = [_records(doc, first) for first in firsts]
    if not firsts or sum(map(len, stretches)) != len(doc):
        return None
    records = np.concatenate(stretches)
    columns: list[Any] = [IDX, LENGTH, HEAD_OFFSET, DEP]
    characters, lengths, offsets, labels = doc.to_array(columns).view(np.int64).T
    stored = (
        records["start"] + np.repeat(firsts, [len(each) for each in stretches]),
        *(records[name] for name in ("length", "head", "label")),
    )
    heads = characters[np.arange(len(doc)) + offsets] - characters
    if not np.array_equal(stored, (characters, lengths, heads, labels % 2**32)):
        return None
    table, opens = records["probabilities"], records["sentence_length"] > 0
    # On every word, so that it outlasts the sentence's first token.
    table[:, TREE] = table[opens, TREE].repeat(lengths_of(opens))
    return table


def rewrite_confidence(doc: Doc, probabilities: Floats) -> None:
    """Store a row for each token, as being about the arcs that the Doc has now."""
    columns: list[Any] = [SENT_START, HEAD_OFFSET, DEP]
    flags, offsets, labels = doc.to_array(columns).T
    words, head_ids = Words([doc]), np.arange(len(doc)) + offsets.astype(np.int64)
    rows = probabilities[words.tokens]
    store_confidence([doc], words, flags == 1, head_ids, labels, rows)


def _forget(doc: Doc) -> None:
    """An earlier parse may have had other sentences."""
    for key in list(doc.user_data):
        if isinstance(key, tuple) and key[:2] in (("._.", NAME), ("._.", OLD_NAME)):
            del doc.user_data[key]


def _records(doc: Doc, character: int, name: str = NAME) -> np.ndarray:
    key: Any = ("._.", name, character, None)
    dtype = RECORD if name == NAME else OLD_RECORD
    return np.frombuffer(doc.user_data.get(key, b""), dtype=dtype)


def _record_of(token: Token, records: np.ndarray, first: int) -> Any:
    """None if the token has been merged or split. `first` is where `records` start."""
    start = token.idx - first
    i = records["start"].searchsorted(start)
    is_found = i < len(records) and records[i].item()[:2] == (start, len(token))
    return records[i] if is_found else None


def _is_unchanged(token: Token, record: Any, column: int) -> bool:
    """A head that has been merged with its neighbours is still the head."""
    head = token.head
    if not 0 <= token.idx + int(record["head"]) - head.idx < len(head):
        return False
    return column == HEAD or token.dep % 2**32 == int(record["label"])


def _of_token(column: int, token: Token) -> float | None:
    doc, data = token.doc, token.doc.user_data
    if not (data and token.has_dep()):
        return None
    for first in range(token.idx, token.idx - STRETCH, -1):
        if ("._.", NAME, first, None) in data:
            record = _record_of(token, _records(doc, first), first)
            if record is not None and not _is_unchanged(token, record, column):
                return None
            break
    else:
        first = token.sent.start_char
        record = _record_of(token, _records(doc, first, OLD_NAME), first)
    return None if record is None else _number(record["probabilities"][column])


def _of_sentence(span: Span) -> float | None:
    """None unless the span is a whole sentence, with the arcs that it was given."""
    doc, first, length = span.doc, span.start_char, span.end_char - span.start_char
    if len(old := _records(doc, first, OLD_NAME)):
        is_whole = old["start"][-1] + old["length"][-1] == length
        trees = old["probabilities"][:, TREE]
        return _number(np.fmax.reduce(trees)) if is_whole else None
    records = _records(doc, first)
    if not (len(span) and len(records) and records["sentence_length"][0] == length):
        return None
    probability = _number(records["probabilities"][0, TREE])
    for token in span:
        if ("._.", NAME, token.idx, None) in doc.user_data:
            first, records = token.idx, _records(doc, token.idx)
        record = None if token.is_space else _record_of(token, records, first)
        if record is not None and not _is_unchanged(token, record, LABEL):
            return None
    return probability


def _number(value: np.floating) -> float | None:
    return None if np.isnan(value) else float(value)
