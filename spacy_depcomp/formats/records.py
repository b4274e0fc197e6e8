"""Records: the rows of a table or the objects in JSON, each with a text to parse."""

import json
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..io.encoding import DAMAGE
from ..io.errors import FormatError
from ..io.reading import DAMAGED, MAX_LINE_LENGTH
from .header import ID_FIELD, Reading, Row, find_field, likely_names

TEXT_FIELD, SENTENCES_FIELD = "text", "sentences"
# The field must turn up within so many lines.
LINES_SEARCHED = 100
# A record that is too long is skipped, but a line that may never end stops the reading.
MAX_SKIPPED_LENGTH = 10 * MAX_LINE_LENGTH
LONG_RECORD = f"the record is longer than {MAX_LINE_LENGTH:,} characters"
NAMES_SHOWN = 30
# An escape in JSON can spell half of an emoji, which no encoding can hold.
SURROGATE = re.compile("[\ud800-\udfff]")

OnFault = Callable[[FormatError], None]


class Record(NamedTuple):
    text: str
    fields: str  # All of them, as a JSON object with no key "sentences".
    number: int  # From 1. Bad records count, and empty lines do not.
    id: str | None = None  # "" if its field is blank, and None if it has no such field.


def table_records(
    header: Row,
    rows: Iterable[Row],
    path: str | Path,
    field: str,
    on_fault: OnFault,
    numbers: Iterator[int],
) -> Iterator[Record]:
    """Yield a record for each row that is neither empty nor bad."""
    names = header.names + [""] * (len(header.cells) - len(header.names))
    text_name = find_field(names, field) or field
    if names.count(text_name) > 1:
        cause = f"several columns are named {text_name!r}; rename the others"
        raise FormatError(path, header.last_line, cause)
    id_name = find_field(names, ID_FIELD)
    column = names.index(text_name)
    id_column = names.index(id_name) if id_name else None
    labels = [name or f"column_{place}" for place, name in enumerate(names, 1)]
    keys = free_names(labels, [SENTENCES_FIELD])
    for row in rows:
        if not (row.fault or any(map(str.strip, row.cells))):
            continue
        number = next(numbers)
        if fault := row.fault or _fault_in(row.cells, len(keys), column):
            end = f" (the record runs to line {row.last_line})"
            cause = fault + end * (row.last_line > row.line)
            on_fault(FormatError(path, row.line, cause))
            continue
        cells = row.cells + [""] * (len(keys) - len(row.cells))
        columns = zip(keys, names, cells, strict=False)
        values = {key: cell for key, name, cell in columns if name or cell}
        id = None if id_column is None else readable(cells[id_column]).strip()
        fields = json.dumps(values, ensure_ascii=False)
        yield Record(readable(cells[column]), fields, number, id)


def readable(text: str) -> str:
    """Replace what no text file holds, and keep every character in its place."""
    return SURROGATE.sub("\ufffd", text).replace("\0", " ").replace("\ufeff", " ")


def free_names(names: Iterable[str], taken: Iterable[str]) -> list[str]:
    """Return the names, with _2, _3 and so on after any that is repeated or taken."""
    uses, found = dict.fromkeys(taken, 1), []
    for name in names:
        free = name
        while free in uses:
            uses[name] += 1
            free = f"{name}_{uses[name]}"
        uses[free] = 1
        found.append(free)
    return found


def no_such_field(
    path: str | Path, kind: str, wanted: str, names: Collection[str], hint: str = ""
) -> FormatError:
    shown = [repr(re.sub(r"(?s)^(.{40}).+", r"\1…", name)) for name in names]
    listed = ", ".join(shown[:NAMES_SHOWN]) or "none"
    more = f" and {len(shown) - NAMES_SHOWN} more" if len(shown) > NAMES_SHOWN else ""
    cause = f"there is no {kind} {wanted!r}; the {kind}s are {listed}{more}"
    return FormatError(path, None, f"{cause}; name the text's with --field{hint}")


def no_such_column(
    path: str | Path, field: str, readings: Sequence[Reading]
) -> FormatError:
    """Return the error for a table in which no header names the field."""
    rows = (row for rows in readings for row in rows)
    line = min((r.line for r in rows if find_field(r.names, field)), default=None)
    hint = f", or if line {line} is the header, remove what is above it" if line else ""
    return no_such_field(path, "column", field, likely_names(readings), hint)


def _fault_in(cells: list[str], width: int, column: int) -> str | None:
    """Return why a row is bad, if it is. It may lack cells, but not the text's."""
    if DAMAGE in "".join(cells):
        return DAMAGED
    if len(cells) <= column or any(map(str.strip, cells[width:])):
        hint = "; is a quote missing?" if len(cells) > width else ""
        return f"expected {width} cells, found {len(cells)}{hint}"
    return None
