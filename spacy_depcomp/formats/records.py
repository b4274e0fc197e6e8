"""Sentences as JSON."""

import json
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from spacy.tokens import Doc

from .passages import Passage
from .sentence import DEPREL, FEATS, LEMMA, UPOS, XPOS, Sentence

Record = dict[str, Any]

COLUMNS = {"lemma": LEMMA, "upos": UPOS, "xpos": XPOS, "feats": FEATS, "deprel": DEPREL}


def as_json(passages: Iterable[Passage]) -> Iterator[str]:
    """The pieces of one array, which has a sentence on each line."""
    opening = "[\n"
    for sentences, doc in passages:
        records = [_record(sentence) for sentence in sentences]
        # With no sentence bounds, a Doc has not been parsed.
        if doc is not None and doc.has_annotation("SENT_START"):
            _add_from_doc(records, doc)
        for record in records:
            yield opening + json.dumps(record, ensure_ascii=False)
            opening = ",\n"
    yield "\n]\n" if opening == ",\n" else "[]\n"


def _record(sentence: Sentence) -> Record:
    columns: dict[str, Iterable[Any]] = {
        "id": range(1, len(sentence) + 1),
        "form": sentence.forms,
        "space_after": sentence.spaces,
        "head": [head if head >= 0 else None for head in sentence.heads.tolist()],
        **{name: sentence.column(index) for name, index in COLUMNS.items()},
    }
    return {
        "sent_id": sentence.comment("sent_id"),
        "text": sentence.comment("text"),
        "words": [
            dict(zip(columns, values, strict=True), head_prob=None, dep_prob=None)
            for values in zip(*columns.values(), strict=True)
        ],
        "tree_prob": None,
        "clauses": None,
    }


def _add_from_doc(records: list[Record], doc: Doc) -> None:
    has_blanks = len(doc) > sum(len(record["words"]) for record in records)
    remaining = (token for token in doc if not (has_blanks and token.text.isspace()))
    clause_of = {
        i: number
        for number, clause in enumerate(doc.spans.get("clauses", ()))
        for i in range(clause.start, clause.end)
    }
    for record in records:
        tokens = list(islice(remaining, len(record["words"])))
        clauses: dict[int, Record] = {}
        for word, token in zip(record["words"], tokens, strict=True):
            word["head_prob"] = _rounded(token._.head_prob)
            word["dep_prob"] = _rounded(token._.dep_prob)
            if token.i in clause_of:
                clause = clauses.setdefault(clause_of[token.i], {"first": word["id"]})
                clause["last"] = word["id"]
        record["tree_prob"] = _rounded(tokens[0].sent._.tree_prob)
        record["clauses"] = list(clauses.values()) or None


def _rounded(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.4g}")
