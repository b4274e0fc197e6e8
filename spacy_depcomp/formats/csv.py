"""Read records from CSV and TSV, as spreadsheets and scripts save them.

The `csv` module will not do: a quote that is never closed takes the rows after it
along, and the limit on a cell's size is a setting of the whole process.
"""

import json
import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..io.errors import FormatError
from ..io.reading import DAMAGE, DAMAGED, LONG_LINE, MAX_LINE_LENGTH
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
    from .table.parsed import ParsedBatch

DELIMITERS = ",;\t|"
# Reading removes this, so a table of one column may have commas that are not quoted.
NO_DELIMITER = "\ufeff"
OPENING = re.compile(' *"')
QUOTED = re.compile('[^"]*(?:""[^"]*)*')
CLOSING = re.compile('" *')
BAD_QUOTE = 'a quoted cell does not end where it should; inside one, write " as ""'

Line = tuple[int, str]
CSV_COLUMNS = (
    *("doc_id", "sent_id", "id", "form", "lemma", "upos", "xpos", "feats", "head"),
    *("deprel", "space_after", "start", "end", "head_prob", "dep_prob"),
)
# Without the byte-order mark, Excel reads the file in the system's code page.
CSV_HEADER = f"\ufeff{','.join(CSV_COLUMNS)}\r\n"
# One that has apostrophes first gains another, so that ours can be told from them.
FORMULA = re.compile(r"'*[=+\-@＝＋－＠\t\r\n]")
# Where the comma is the decimal mark, Excel splits at semicolons.
NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


class Header(NamedTuple):
    names: list[str]
    delimiter: str
    n_lines: int  # Up to its end, from the top of the file.


def read_delimited(
    blocks: Iterable[str], path: str | Path, field: str, on_fault: OnFault
) -> Iterator[Record]:
    lines = _Lines(numbered_lines(blocks, path))
    start = list(islice(lines, LINES_SEARCHED))
    if not (header := find_header(start, field)):
        if start and DAMAGE in start[0][1]:
            raise FormatError(path, 1, DAMAGED)
        if names := _likely_names(start):
            raise no_such_field(path, "column", field, names)
        return
    lines.put_back(start[header.n_lines :])
    name = find_field(header.names, field) or field
    if header.names.count(name) > 1:
        cause = f"several columns are named {name!r}; rename the others"
        raise FormatError(path, start[header.n_lines - 1][0], cause)
    id_name = find_field(header.names, ID_FIELD)
    column, keys = header.names.index(name), _keys(header.names)
    number = 0
    for line_number, line in lines:
        try:
            cells = _row(line, lines, header)
            if not any(map(str.strip, cells)):
                continue
            cells = _fitted(cells, len(keys), column)
        except ValueError as error:
            number += 1
            on_fault(FormatError(path, line_number, str(error)))
            continue
        number += 1
        columns = zip(keys, header.names, cells, strict=True)
        values = {key: cell for key, name, cell in columns if name or cell}
        id = cells[header.names.index(id_name)].strip() if id_name else ""
        fields = json.dumps(values, ensure_ascii=False)
        yield Record(cells[column], fields, number, id or None)


def find_header(start: list[Line], field: str) -> Header | None:
    """The first row that names the field. The rows above it are a title."""
    rows = (row for each in DELIMITERS for row in _rows(start, each))
    found = [row for row in rows if find_field(row.names, field) is not None]
    if not found:
        return None
    header = min(found, key=lambda row: (row.n_lines, -len(row.names)))
    if _n_filled(header.names) > 1:
        return header
    # A title may be the field's name too, just above the real header.
    for row in found:
        if 0 < row.n_lines - header.n_lines <= 3 and _n_filled(row.names) > 1:
            return row
    return header if len(header.names) > 1 else header._replace(delimiter=NO_DELIMITER)


class _Lines:
    """Numbered lines, of which some may be read again."""

    def __init__(self, lines: Iterable[Line]) -> None:
        self._lines = iter(lines)
        self._again: deque[Line] = deque()

    def __iter__(self) -> "_Lines":
        return self

    def __next__(self) -> Line:
        return self._again.popleft() if self._again else next(self._lines)

    def put_back(self, lines: list[Line]) -> None:
        self._again.extendleft(reversed(lines))


def _rows(start: list[Line], delimiter: str) -> Iterator[Header]:
    """Each row at the start of a file, as the header that it might be."""
    lines = _Lines(start)
    for number, line in lines:
        taken: list[Line] = []
        try:
            cells = _cells(line, lines, delimiter, taken)
        except ValueError:
            lines.put_back(taken)
        else:
            yield Header([*map(str.strip, cells)], delimiter, number + len(taken))


def _likely_names(start: list[Line]) -> list[str]:
    """For a message: the first of the fullest rows, by the most regular delimiter."""

    def regularity(rows: list[list[str]]) -> tuple[int, int]:
        widths = [len(row) for row in rows if len(row) > 1]
        return max(((widths.count(width), width) for width in widths), default=(0, 0))

    tables = [[row.names for row in _rows(start, each)] for each in DELIMITERS]
    rows = [row for row in max(tables, key=regularity) if any(row)]
    count, width = regularity(rows)
    if 2 * count > len(rows):
        rows = [row for row in rows if len(row) == width]
        rows = [row for row in rows if _n_filled(row) > 1] or rows
    if not rows:  # Every line is empty, or too long, or has a stray quote.
        return [line.strip() for _, line in start if line.strip(f'{DELIMITERS}" \n')]
    return [name for name in rows[0] if name]


def _n_filled(cells: list[str]) -> int:
    return sum(map(bool, cells))


def _keys(names: list[str]) -> list[str]:
    keys: dict[str, None] = {SENTENCES_FIELD: None}
    for place, name in enumerate(names, 1):
        keys[free_name(name or f"column_{place}", keys)] = None
    return list(keys)[1:]


def _row(line: str, lines: _Lines, header: Header) -> list[str]:
    """If its quotes are at fault, the lines after the first are left to be read."""
    delimiter, width = header.delimiter, len(header.names)
    taken: list[Line] = []
    # Scripts write TSV with no quoting, and there a quote is just a character.
    is_whole = delimiter == "\t" and line.count("\t") == width - 1
    try:
        cells = _cells(line, lines, delimiter, taken)
        are_rows = taken and all(each.count("\t") == width - 1 for _, each in taken)
        if not (is_whole and (are_rows or len(cells) != width)):
            return cells
    except ValueError:
        if not (is_whole or delimiter == NO_DELIMITER) or is_too_long(line):
            lines.put_back(taken)
            raise
    lines.put_back(taken)
    return line.removesuffix("\n").split(delimiter)


def _cells(line: str, lines: _Lines, delimiter: str, taken: list[Line]) -> list[str]:
    """A quoted cell may go on into the next `lines`, which are added to `taken`."""
    if is_too_long(line):
        raise ValueError(LONG_LINE)
    if '"' not in line:
        return line.removesuffix("\n").split(delimiter)
    cells, place, length = [], 0, len(line)
    while True:
        if opening := OPENING.match(line, place):
            parts, place = [], opening.end()
            while (end := _end_of(QUOTED, line, place)) == len(line):
                parts.append(line[place:])
                if not (following := next(lines, None)):
                    raise ValueError("a quote is never closed")
                taken.append(following)
                line, place, length = following[1], 0, length + len(following[1])
                if length > MAX_LINE_LENGTH:
                    limit = f"{MAX_LINE_LENGTH:,} characters"
                    raise ValueError(f"a quote is not closed within {limit}")
            cells.append("".join([*parts, line[place:end]]).replace('""', '"'))
            end = _end_of(CLOSING, line, end)
            if line[end : end + 1] not in (delimiter, "\n", ""):
                raise ValueError(BAD_QUOTE)
        else:
            end = found if (found := line.find(delimiter, place)) >= 0 else len(line)
            cells.append(line[place:end].removesuffix("\n"))
        if not line.startswith(delimiter, end):
            return cells
        place = end + 1


def _end_of(pattern: re.Pattern[str], line: str, place: int) -> int:
    return match.end() if (match := pattern.match(line, place)) else place


def _fitted(cells: list[str], width: int, column: int) -> list[str]:
    """Empty cells at the end of a row come and go, but the text's must be there."""
    if DAMAGE in "".join(cells):
        raise ValueError(DAMAGED)
    if len(cells) <= column or any(map(str.strip, cells[width:])):
        hint = "; is a quote missing?" if len(cells) > width else ""
        raise ValueError(f"expected {width} cells, found {len(cells)}{hint}")
    return cells[:width] + [""] * (width - len(cells))


def as_cell(text: str) -> str:
    if text.isalnum():
        return text
    if FORMULA.match(text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if NEEDS_QUOTES.search(text) else text


def as_csv(batch: "ParsedBatch") -> Rendered:
    table = batch.table
    values: dict[str, Column | str | bytes] = {
        name: column.map(as_cell if name == "form" else _cell_or_empty)
        for name, column in table.strings.items()
    }
    values |= {
        "doc_id": table.spread([as_cell(id or "") for id in batch.documents]),
        "sent_id": ID_MARK,
        "id": numbers(table.ids),
        "head": numbers(table.heads),
        "space_after": either(table.spaces, "TRUE", "FALSE"),
        "head_prob": decimals(batch.probabilities["head_prob"]),
        "dep_prob": decimals(batch.probabilities["dep_prob"]),
    }
    if batch.has_records:  # No other text is at hand for offsets to point into.
        values["start"], values["end"] = map(numbers, batch.offsets)
    columns = [cell for name in CSV_COLUMNS for cell in (values.get(name, ""), ",")]
    return Rendered(join([*columns[:-1], "\r\n"], table.bounds), [*batch.ids])


def _cell_or_empty(value: str) -> str:
    return "" if value == MISSING else as_cell(value)
