"""Read records from JSONL."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, pairwise
from json.encoder import encode_basestring
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..io.errors import FormatError
from ..io.reading import DAMAGE, DAMAGED, LONG_LINE
from .records import (
    ID_FIELD,
    LINES_SEARCHED,
    SENTENCES_FIELD,
    OnFault,
    Record,
    find_field,
    free_name,
    is_too_long,
    no_such_field,
    numbered_lines,
)
from .sentence import MISSING
from .stream.passages import ID_MARK, Rendered
from .table.columns import Column, decimals, either, join, numbers

if TYPE_CHECKING:
    from .table.parsed import Clause, ParsedBatch

FIRST_OBJECT = re.compile(r'\s*\{ *"[^"\n]*" *:')
WHOLE_JSON = re.compile(r'\s*(\[\s*[{"]|\{\s*$|\[\s*$)')
# An escape can spell half of an emoji, which no encoding can hold.
SURROGATE = re.compile("[\ud800-\udfff]")
KINDS = {list: "a list", dict: "an object", bool: "true or false"}
NULL = "null"
SENTENCE = b'"text": %b, "words": [%b], "tree_prob": %b, "clauses": %b}'
SENT_ID = b'"sent_id": "' + ID_MARK + b'", '


def read_json_lines(
    blocks: Iterable[str], path: str | Path, field: str, on_fault: OnFault
) -> Iterator[Record]:
    lines = (each for each in numbered_lines(blocks, path) if not each[1].isspace())
    start = _until_field(lines, path, field)
    for number, (line_number, line) in enumerate(chain(start, lines), 1):
        try:
            record = _record(line, field, number)
        except ValueError as error:
            on_fault(FormatError(path, line_number, str(error)))
        else:
            yield record


def _until_field(
    lines: Iterator[tuple[int, str]], path: str | Path, field: str
) -> list[tuple[int, str]]:
    """The lines up to the first with the field. A mistyped one is a single error."""
    start: list[tuple[int, str]] = []
    keys: dict[str, Any] = {}
    for number, line in islice(lines, LINES_SEARCHED):
        start.append((number, line))
        try:
            keys |= dict.fromkeys(_object(line))
        except ValueError:
            continue
        if find_field(keys, field) is not None:
            break
    first = start[0][1] if start else ""
    has_field = find_field(keys, field) is not None
    if first.strip() == "[" or (WHOLE_JSON.match(first) and not has_field):
        cause = "this is one JSON value, but JSONL has an object on each line"
        raise FormatError(path, None, cause)
    if has_field:
        return start
    if keys:
        raise no_such_field(path, "key", field, keys)
    if len(start) == LINES_SEARCHED:
        raise FormatError(path, None, "this is not JSONL; name its kind with --input")
    return start


def _object(line: str) -> dict[str, Any]:
    if is_too_long(line):
        raise ValueError(LONG_LINE)
    if DAMAGE in line:
        raise ValueError(DAMAGED)
    try:
        value = json.loads(line.rstrip())
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at")
        raise ValueError(f"not valid JSON: {cause} at column {error.colno}") from None
    except RecursionError:
        raise ValueError("the JSON is nested too deeply") from None
    if not isinstance(value, dict):
        raise ValueError("expected a JSON object, in braces")
    return value


def _record(line: str, field: str, number: int) -> Record:
    values = _object(line)
    if (key := find_field(values, field)) is None:
        raise ValueError(f"this record has no key {field!r}")
    text = "" if values[key] is None else values[key]
    if not isinstance(text, str):
        raise ValueError(f"{key!r} is {KINDS.get(type(text), 'a number')}, not text")
    id_key = find_field(values, ID_FIELD)
    id = values[id_key] if id_key else None
    name = _readable(str(id)).strip() if isinstance(id, str | int | float) else ""
    # The line goes on as it was written, so that no number is rounded.
    if SENTENCES_FIELD in values:
        renamed = {SENTENCES_FIELD: free_name(SENTENCES_FIELD, values)}
        values = {renamed.get(key, key): value for key, value in values.items()}
        line = json.dumps(values, ensure_ascii=False)
        line = SURROGATE.sub(lambda half: ascii(half[0])[1:-1], line)
    return Record(_readable(text), line.strip(), number, name or None)


def _readable(text: str) -> str:
    """Without what no text file holds, and with every character in its place."""
    return SURROGATE.sub("\ufffd", text).replace("\0", " ").replace("\ufeff", " ")


def as_json(batch: "ParsedBatch") -> Rendered:
    sentences = _sentences(batch, has_offsets=batch.has_records)
    if batch.has_records:
        keys = [b'"doc_id": %b, ' % _string(id or "") for id in batch.documents]
    else:
        keys = [b""] * len(sentences)
    chunks = [b",\n{%b%b" % pair for pair in zip(keys, sentences, strict=True)]
    return Rendered(chunks, [*batch.ids])


def as_json_lines(batch: "ParsedBatch") -> Rendered:
    sentences = _sentences(batch, has_offsets=True)
    rendered = Rendered([], [])
    for fields, start, end in _records(batch):
        opening = f'{fields[:-1].rstrip()}, "{SENTENCES_FIELD}": ['.encode()
        chunks = [b", {" + sentence for sentence in sentences[start:end]] or [b""]
        chunks[0] = opening + chunks[0][2:]
        chunks[-1] += b"]}\n"
        rendered.chunks.extend(chunks)
        rendered.ids.extend(batch.ids[start:end] or [None])
    return rendered


def _records(batch: "ParsedBatch") -> Iterator[tuple[str, int, int]]:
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
            text = (passage.raw_texts or passage.docs)[0].text
            yield f'{{"text": {encode_basestring(text)}}}', start, end


def _sentences(batch: "ParsedBatch", has_offsets: bool) -> list[bytes]:
    """Each as an object that lacks its opening brace."""
    table, probabilities = batch.table, batch.probabilities
    form, *others = table.strings.items()
    values: dict[str, Column] = {
        "form": form[1].map(encode_basestring),
        "space_after": either(table.spaces, "true", "false"),
        "head": numbers(table.heads, NULL),
        **{name: column.map(_string_or_null) for name, column in others},
        "head_prob": decimals(probabilities["head_prob"], NULL),
        "dep_prob": decimals(probabilities["dep_prob"], NULL),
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
        [decimals(probabilities["tree_prob"][firsts], NULL)], np.arange(len(words) + 1)
    )
    texts = [_string(text) for text in batch.texts]
    rows = zip(texts, words, trees, map(_clauses, batch.clauses), strict=True)
    return [SENT_ID + SENTENCE % row for row in rows]


def _clauses(clauses: list["Clause"]) -> bytes:
    if not clauses:
        return NULL.encode()
    return json.dumps([each._asdict() for each in clauses], ensure_ascii=False).encode()


def _string(text: str) -> bytes:
    return encode_basestring(text).encode()


def _string_or_null(value: str) -> str:
    return NULL if value == MISSING else encode_basestring(value)
