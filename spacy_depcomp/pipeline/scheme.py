"""Puts parsed Docs into the ClearNLP scheme, together with their confidence."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from spacy.tokens import Doc

from ..arrays import Bools
from ..syntax.clearnlp import to_clearnlp
from ..syntax.probabilities import NAME, RECORD, TREE


def set_clearnlp_scheme(docs: Iterable[Doc], is_tagged: Bools | None = None) -> None:
    """Convert the trees that the parser has just written to these Docs.

    Each arc gets the probabilities of the UD arc that it was made from. So a
    preposition has those of its phrase's attachment, which UD keeps on the noun.
    `is_tagged` says which tokens got their UD tag from an earlier component.
    """
    docs, heads, labels, offsets, sources = to_clearnlp(docs, is_tagged)
    places: list[tuple[dict[Any, Any], Any]] = [
        (doc.user_data, key)
        for doc in docs
        for key in doc.user_data
        if isinstance(key, tuple) and NAME in key
    ]
    stretches = [data[key] for data, key in places]
    records = np.frombuffer(bytearray().join(stretches), dtype=RECORD)
    of_arcs = records["probabilities"][:, :TREE]
    of_arcs[:] = of_arcs[sources]
    records["head"], records["label"] = offsets[heads] - offsets, labels
    packed, end = records.tobytes(), 0
    for (data, key), stretch in zip(places, stretches, strict=True):
        start, end = end, end + len(stretch)
        data[key] = packed[start:end]
