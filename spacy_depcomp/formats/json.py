"""Read records from JSONL."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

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

FIRST_OBJECT = re.compile(r'\s*\{ *"[^"\n]*" *:')
WHOLE_JSON = re.compile(r'\s*(\[\s*[{"]|\{\s*$|\[\s*$)')
# An escape can spell half of an emoji, which no encoding can hold.
SURROGATE = re.compile("[\ud800-\udfff]")
KINDS = {list: "a list", dict: "an object", bool: "true or false"}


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
