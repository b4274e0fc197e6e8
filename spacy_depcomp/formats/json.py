"""JSON and JSONL: reading records, and writing sentences or the records that hold
them."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, groupby, islice, pairwise
from json.encoder import encode_basestring
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..io.encoding import DAMAGE
from ..io.errors import FormatError
from ..io.reading import DAMAGED, MAX_LINE_LENGTH, MAX_WHOLE_LENGTH, split_lines
from .header import ID_FIELD, find_field
from .records import (
    LINES_SEARCHED,
    LONG_RECORD,
    MAX_SKIPPED_LENGTH,
    SENTENCES_FIELD,
    SURROGATE,
    OnFault,
    Record,
    free_names,
    no_such_field,
    readable,
)
from .sentence import MISSING
from .stream.passages import ID_MARK, Rendered
from .table.columns import Column, decimals, either, join, numbers

if TYPE_CHECKING:
    from .table.parsed import Clause, ParsedBatch

FIRST_OBJECT = re.compile(r'\s*\{ *"[^"\n]*" *:')
# The start of an array of objects, or of an object that is spread over lines.
FIRST_VALUE = re.compile(r'\s*(\[\s*\{|\{ *\n)\s*"[^"\n]*" *:')
# People put comments between records, and a fence of Markdown round them.
REMARKS = ("//", "#", "```")
GAP = re.compile(rf"(?:[\s,\ufeff]+|(?:{'|'.join(REMARKS)}).*\n)*")
STRING_OR_BRACKET = re.compile(r'("[^"\\]*(?:\\.[^"\\]*)*")(\s*:\s*)?|[][{}]')
KINDS = {list: "a list", dict: "an object", bool: "true or false"}
TOO_DEEP = "the JSON is nested too deeply"

NULL = "null"
SENTENCE = b'"text": %b, "words": [%b], "tree_prob": %b, %b}'
SENT_ID = b'"sent_id": "' + ID_MARK + b'", '

Source = tuple[int, str]  # A value's JSON on one line, after its line in the file.


class _Number(str):
    """A number as it was written, since a float would round it."""


_DECODER = json.JSONDecoder(parse_float=_Number, parse_int=_Number)
# For finding where a value ends. A control character spoils only its own record.
_LENIENT = json.JSONDecoder(parse_float=_Number, parse_int=_Number, strict=False)


def read_json_lines(
    blocks: Iterable[str], path: str | Path, field: str, on_fault: OnFault
) -> Iterator[Record]:
    """Yield a record for each line of JSONL."""
    lines = enumerate(split_lines(blocks, path, MAX_SKIPPED_LENGTH), 1)
    sources = ((number, line.lstrip("\ufeff").strip()) for number, line in lines)
    sources = (each for each in sources if each[1] and not each[1].startswith(REMARKS))
    return _read_records(sources, path, field, on_fault)


def read_json(
    blocks: Iterable[str], path: str | Path, field: str, on_fault: OnFault
) -> Iterator[Record]:
    """Yield a record for each item of a JSON array, or for each object outside one."""
    items = _items(chain(blocks, "\n"), path, field)
    return _read_records(items, path, field, on_fault)


def _items(
    blocks: Iterator[str], path: str | Path, field: str, line: int = 1
) -> Iterator[Source]:
    """Yield the JSON of each record, without holding a whole array in memory."""
    text, place, in_array, has_more = "", 0, False, True
    while True:
        start = gap.end() if (gap := GAP.match(text, place)) else place
        line, place = line + text.count("\n", place, start), start
        if text.startswith("]" if in_array else "[", place):
            in_array, place = not in_array, place + 1
            continue
        if place == len(text) and not (has_more or in_array):
            return
        try:
            value, end = _LENIENT.raw_decode(text, place)
        except RecursionError:
            raise FormatError(path, line, TOO_DEEP) from None
        except json.JSONDecodeError as error:
            if not has_more or len(text) - place > MAX_WHOLE_LENGTH:
                line += text.count("\n", place, error.pos)
                raise _fault(error, path, line, is_too_long=has_more) from None
            end = len(text)
        if end == len(text) and has_more:  # The value may go on in the next blocks.
            more = _at_least(len(text) - place + 1, blocks)
            text, place, has_more = text[place:] + more, 0, bool(more)
            continue
        source = text[place:end]
        if type(value) is str:
            yield line, f"{{{encode_basestring(field)}: {source}}}"
        elif not in_array and (key := _key_of_records(value, field)) is not None:
            inner = _key_places(source, key)[-1].end()
            array = source[inner : _LENIENT.raw_decode(source, inner)[1]]
            below = source.count("\n", 0, inner)
            yield from _items(iter([array]), path, field, line + below)
        else:
            yield line, " ".join(map(str.strip, source.split("\n")))
        line, place = line + source.count("\n"), end


def _at_least(length: int, blocks: Iterator[str]) -> str:
    taken = []
    for block in blocks:
        taken.append(block)
        if (length := length - len(block)) <= 0:
            break
    return "".join(taken)


def _fault(
    error: json.JSONDecodeError, path: str | Path, line: int, is_too_long: bool
) -> FormatError:
    limit = f", or a value of over {MAX_WHOLE_LENGTH:,} characters" * is_too_long
    if error.pos == len(error.doc):
        return FormatError(path, None, f"not valid JSON{limit}: it ends too soon")
    cause = f"not valid JSON{limit}: {error.msg.removesuffix(' at')}"
    return FormatError(path, line, cause)


def _key_of_records(value: Any, field: str) -> str | None:
    """Return the key of an object that only wraps the records, as `data` often does."""
    if not isinstance(value, dict) or find_field(value, field) is not None:
        return None
    keys = [
        key
        for key, items in value.items()
        if isinstance(items, list) and items and isinstance(items[0], dict)
    ]
    if len(keys) > 1:
        keys = [key for key in keys if find_field(value[key][0], field) is not None]
    return keys[0] if len(keys) == 1 else None


def _key_places(source: str, key: str) -> list[re.Match[str]]:
    """Return where an object's JSON has this key of its own, with its colon."""
    places, depth = [], 0
    for match in STRING_OR_BRACKET.finditer(source):
        if not match[1]:
            depth += 1 if match[0] in "[{" else -1
        elif depth == 1 and match[2] and _LENIENT.decode(match[1]) == key:
            places.append(match)
    return places


def _read_records(
    sources: Iterator[Source], path: str | Path, field: str, on_fault: OnFault
) -> Iterator[Record]:
    start = _until_field(sources, path, field)
    for number, (line, source) in enumerate(chain(start, sources), 1):
        try:
            record = _record(source, field, number)
        except ValueError as error:
            on_fault(FormatError(path, line, str(error)))
        else:
            yield record


def _until_field(
    sources: Iterator[Source], path: str | Path, field: str
) -> list[Source]:
    """Return the values up to the first with the field. If none of the first has it,
    that is one error, rather than one for each."""
    start: list[Source] = []
    keys: dict[str, Any] = {}
    for line, source in islice(sources, LINES_SEARCHED):
        start.append((line, source))
        try:
            keys |= dict.fromkeys(_object(source))
        except ValueError:
            continue
        if find_field(keys, field) is not None:
            return start
    if keys:
        raise no_such_field(path, "key", field, keys)
    if len(start) == LINES_SEARCHED:
        cause = "this is not JSONL or an array of objects; name its kind with --input"
        raise FormatError(path, None, cause)
    return start


def _object(source: str) -> dict[str, Any]:
    if len(source) > MAX_LINE_LENGTH:
        raise ValueError(LONG_RECORD)
    if DAMAGE in source:
        raise ValueError(DAMAGED)
    try:
        value = _DECODER.decode(source)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at")
        raise ValueError(f"not valid JSON: {cause} at column {error.colno}") from None
    except RecursionError:
        raise ValueError(TOO_DEEP) from None
    if not isinstance(value, dict):
        raise ValueError("expected a JSON object, in braces")
    return value


def _record(source: str, field: str, number: int) -> Record:
    values = _object(source)
    if (key := find_field(values, field)) is None:
        raise ValueError(f"this record has no key {field!r}")
    text = "" if values[key] is None else values[key]
    if type(text) is not str:
        hint = "; in pandas, save with orient='records'" * isinstance(text, dict)
        kind = KINDS.get(type(text), "a number")
        raise ValueError(f"{key!r} is {kind}, not text{hint}")
    id = None
    if id_key := find_field(values, ID_FIELD):
        is_plain = isinstance(values[id_key], str | bool)
        id = readable(str(values[id_key])).strip() if is_plain else ""
    # The JSON goes on as it was written, so that no number is rounded.
    if SENTENCES_FIELD in values:
        (name,) = free_names([SENTENCES_FIELD], values)
        places = [match.span(1) for match in _key_places(source, SENTENCES_FIELD)]
        edges = [0, *chain.from_iterable(places), len(source)]
        kept = zip(edges[::2], edges[1::2], strict=True)
        source = f'"{name}"'.join(source[start:end] for start, end in kept)
    return Record(readable(text), SURROGATE.sub("\ufffd", source), number, id)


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
    """Yield each line's other fields, and the bounds of its sentences. Where the input
    has no records, a line is a paragraph, or one sentence that was given."""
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
    """Return each sentence as a JSON object that lacks its opening brace."""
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
    rows = zip(texts, words, trees, map(_levels, batch.clauses), strict=True)
    return [SENT_ID + SENTENCE % row for row in rows]


def _levels(clauses: list["Clause"]) -> bytes:
    """Return a sentence's `clauses` and `parts`, as keys with their values."""
    if not clauses:
        return b'"clauses": null, "parts": null'
    groups = [list(group) for id, group in groupby(clauses, lambda c: c.part) if id]
    parts = [{"id": g[0].part, "first": g[0].first, "last": g[-1].last} for g in groups]
    levels = {"clauses": [each._asdict() for each in clauses], "parts": parts or None}
    return json.dumps(levels, ensure_ascii=False)[1:-1].encode()


def _string(text: str) -> bytes:
    return encode_basestring(text).encode()


def _string_or_null(value: str) -> str:
    return NULL if value == MISSING else encode_basestring(value)
