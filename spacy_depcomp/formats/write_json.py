"""A batch as JSON sentences, or as JSONL records that hold them."""

import json
from collections.abc import Iterator
from itertools import pairwise
from json.encoder import encode_basestring

import numpy as np

from ..pipeline.confidence import HEAD, LABEL, TREE
from .records import SENTENCES_FIELD
from .sentence import MISSING
from .stream.numbering import ID_MARK, Draft
from .stream.passages import Batch
from .table.columns import Column, decimals, either, join, numbers
from .table.parsed import Clause, ParsedBatch

NULL = "null"
SENTENCE = b'"text": %b, "words": [%b], "tree_prob": %b, "clauses": %b}'
SENT_ID = b'"sent_id": "' + ID_MARK + b'", '


def as_json(passages: Batch) -> Draft:
    batch = ParsedBatch(passages)
    sentences = _sentences(batch, has_offsets=batch.has_records)
    if batch.has_records:
        keys = [b'"doc_id": %b, ' % _string(id or "") for id in batch.documents]
    else:
        keys = [b""] * len(sentences)
    chunks = [b",\n{%b%b" % pair for pair in zip(keys, sentences, strict=True)]
    return Draft(chunks, [*batch.ids])


def as_json_lines(passages: Batch) -> Draft:
    batch = ParsedBatch(passages)
    sentences = _sentences(batch, has_offsets=True)
    draft = Draft([], [])
    for fields, start, end in _records(batch):
        opening = f'{fields[:-1].rstrip()}, "{SENTENCES_FIELD}": ['.encode()
        chunks = [b", {" + sentence for sentence in sentences[start:end]] or [b""]
        chunks[0] = opening + chunks[0][2:]
        chunks[-1] += b"]}\n"
        draft.chunks.extend(chunks)
        draft.ids.extend(batch.ids[start:end] or [None])
    return draft


def _records(batch: ParsedBatch) -> Iterator[tuple[str, int, int]]:
    """Each line's other fields, and the bounds of its sentences. Where the input has
    no records, a line is a paragraph, or one sentence that was given."""
    runs = zip(batch.passages, pairwise(batch.sentence_bounds), strict=True)
    for passage, (start, end) in runs:
        if passage.record:
            yield passage.record.fields, start, end
        elif passage.sentences:
            for i, sentence in enumerate(passage.sentences, start):
                yield f'{{"text": {encode_basestring(sentence.text)}}}', i, i + 1
        else:
            text = (passage.pieces or passage.docs)[0].text
            yield f'{{"text": {encode_basestring(text)}}}', start, end


def _sentences(batch: ParsedBatch, has_offsets: bool) -> list[bytes]:
    """Each as an object that lacks its opening brace."""
    table, probabilities = batch.table, batch.probabilities
    form, *others = table.strings.items()
    values: dict[str, Column] = {
        "form": form[1].map(encode_basestring),
        "space_after": either(table.spaces, "true", "false"),
        "head": numbers(table.heads, NULL),
        **{name: column.map(_string_or_null) for name, column in others},
        "head_prob": decimals(probabilities[:, HEAD], NULL),
        "dep_prob": decimals(probabilities[:, LABEL], NULL),
    }
    if has_offsets:
        values["start"], values["end"] = map(numbers, batch.offsets)
    columns: list[Column | str] = [either(table.ids == 1, '{"id": ', ', {"id": ')]
    columns.append(numbers(table.ids))
    for name, column in values.items():
        columns += [f', "{name}": ', column]
    words = join([*columns, "}"], table.bounds)

    firsts = table.bounds[:-1]
    trees = join(
        [decimals(probabilities[firsts, TREE], NULL)], np.arange(len(words) + 1)
    )
    texts = [_string(text) for text in batch.texts]
    rows = zip(texts, words, trees, map(_clauses, batch.clauses), strict=True)
    return [SENT_ID + SENTENCE % row for row in rows]


def _clauses(clauses: list[Clause]) -> bytes:
    if not clauses:
        return NULL.encode()
    return json.dumps([each._asdict() for each in clauses], ensure_ascii=False).encode()


def _string(text: str) -> bytes:
    return encode_basestring(text).encode()


def _string_or_null(value: str) -> str:
    return NULL if value == MISSING else encode_basestring(value)
