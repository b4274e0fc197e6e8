"""Storing the probabilities behind `token._.head_prob`, `token._.dep_prob` and
`span._.tree_prob`. `syntax/probabilities.py` describes the records, and reads them."""

from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from spacy.attrs import DEP, IDX, LENGTH, SENT_START
from spacy.attrs import HEAD as HEAD_OFFSET
from spacy.tokens import Doc, Span, Token

from ..arrays import Bools, Floats, Ints, lengths_of
from ..inference.words import Words
from ..syntax.probabilities import (
    HEAD,
    LABEL,
    NAME,
    OLD_NAME,
    RECORD,
    STRETCH,
    TREE,
    of_sentence,
    of_token,
    records_at,
)


def register_extensions() -> None:
    """Register the three extensions, unless their names are taken."""
    for name, column in (("head_prob", HEAD), ("dep_prob", LABEL)):
        if not Token.has_extension(name):
            Token.set_extension(name, getter=partial(of_token, column))
    if not Span.has_extension("tree_prob"):
        Span.set_extension("tree_prob", getter=of_sentence)


def store_confidence(
    docs: list[Doc],
    words: Words,
    starts: Bools,
    head_ids: Ints,
    label_keys: Ints,
    probabilities: Floats,
) -> None:
    """Store the probabilities of a batch's arcs in its Docs.

    `probabilities` is (words, 3): of the head, the label and the tree. The other arrays
    have an item for each token of the batch.
    """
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
    """Return the probabilities, (tokens, 3), or None if the Doc has been edited."""
    keys: list[Any] = [key for key in doc.user_data if isinstance(key, tuple)]
    firsts = sorted(key[2] for key in keys if key[:2] == ("._.", NAME))
    stretches = [records_at(doc, first) for first in firsts]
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
    """Store probabilities, (tokens, 3), for the arcs that the Doc has now."""
    columns: list[Any] = [SENT_START, HEAD_OFFSET, DEP]
    flags, offsets, labels = doc.to_array(columns).T
    words, head_ids = (
        Words([doc], markup=False),
        np.arange(len(doc)) + offsets.astype(np.int64),
    )
    rows = probabilities[words.tokens]
    store_confidence([doc], words, flags == 1, head_ids, labels, rows)


def _forget(doc: Doc) -> None:
    """Delete the records of an earlier parse, which may have had other sentences."""
    for key in list(doc.user_data):
        if isinstance(key, tuple) and key[:2] in (("._.", NAME), ("._.", OLD_NAME)):
            del doc.user_data[key]
