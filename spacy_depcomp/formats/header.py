"""Telling a table's header from the title above it and from the data below it."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

ID_FIELD = "id"
NUMBER = re.compile(r"[-+$€£¥]?\d[\d.,:/ TZ%+-]*")
PROSE = re.compile(r"[.!?。！？，]$|\S \S+ \S|[\u3400-\u9fff]{7}")
# A title that is the field's own name stands at most so many lines above the header.
TITLE_REACH = 3


class Row(NamedTuple):
    """A row of a table, which may take several lines of its file."""

    cells: list[str]
    line: int
    last_line: int
    fault: str | None = None  # Why its cells could not be read.

    @property
    def names(self) -> list[str]:
        """The cells as names of columns, up to the last that is filled."""
        names = [cell.replace("\ufeff", "").strip() for cell in self.cells]
        while names and not names[-1]:
            names.pop()
        return names


# The first rows of a file, as one choice of delimiter and quote divides them.
Reading = list[Row]


def find_field(names: Collection[str], wanted: str) -> str | None:
    """Return that very name, or else the first that differs only in case and spaces."""
    if wanted in names:
        return wanted
    folded = wanted.strip().casefold()
    return next((name for name in names if name.strip().casefold() == folded), None)


def find_header(readings: Sequence[Reading], field: str) -> tuple[int, Row] | None:
    """Return the index of the right reading, and the header in it.

    That is the first row that names the field, unless it may be data under a row
    above it. Any rows above the header are a title.
    """
    readings = [[row for row in rows if row.names] for rows in readings]
    found = [
        (index, row)
        for index, rows in enumerate(readings)
        for row in rows
        if find_field(row.names, field) is not None
    ]
    if not found:
        return None
    found.sort(key=lambda pair: (pair[1].line, -len(pair[1].cells)))
    index, header = found[0]
    if sum(map(bool, header.names)) == 1:
        for other, row in found:
            if _is_under_title(row, header, readings[other]):
                index, header = other, row
                break
    is_data = any(_may_be_data(header, rows, field) for rows in readings)
    return None if is_data else (index, header)


def likely_names(readings: Sequence[Reading]) -> list[str]:
    """Return the names of the columns, as a guess for a message: the first row of the
    usual width, in the reading whose rows are most alike."""

    def regularity(rows: Reading) -> tuple[int, int]:
        widths = [len(row.cells) for row in rows if len(row.cells) > 1]
        return max(((widths.count(width), width) for width in widths), default=(0, 0))

    rows = [row for row in max(readings, key=regularity) if row.names]
    count, width = regularity(rows)
    if 2 * count > len(rows):
        rows = [row for row in rows if len(row.cells) == width]
        rows = [row for row in rows if len(row.names) > 1] or rows
    return [name for name in rows[0].names if name] if rows else []


def _is_under_title(row: Row, title: Row, rows: Reading) -> bool:
    """Return whether `row` is the header, though `title` names the field too."""
    below = [each for each in rows if each.line > row.line]
    return (
        0 < row.line - title.line <= TITLE_REACH
        and len(row.names) > len(title.names)
        and not any(NUMBER.fullmatch(name) or PROSE.search(name) for name in row.names)
        and (_heads_numbers(row, below) or not _has_spaced_commas(row))
        and 2 * sum(len(each.cells) >= len(row.names) for each in below) > len(below)
    )


def _may_be_data(header: Row, rows: Reading, field: str) -> bool:
    """Return whether, in this reading, a row above may be the real header."""
    above = [row for row in rows if row.last_line < header.line]
    below = [row for row in rows if row.line > header.last_line]
    own = next((row for row in rows if row.line <= header.line <= row.last_line), None)
    wide = [row for row in above if len(row.names) > 1]
    if own is None or not above:
        return False
    if own != header:  # Another delimiter divides the line, or a quote encloses it.
        is_row = any(len(own.cells) >= len(row.cells) for row in wide)
        return is_row or own.line < header.line
    if any(map(NUMBER.fullmatch, header.names)):
        return bool(wide)
    is_set_apart = above[-1].last_line + 1 < header.line and not (
        below and below[0].line > header.last_line + 1
    )
    if len(header.names) == 1 and 2 * sum(len(r.names) > 1 for r in below) < len(below):
        # In a single column, a name that has values under it is no title.
        name = ",".join(above[0].cells)
        is_name = re.fullmatch(r"\w+( \w+)?", name) and not re.search(r"\d", name)
        return bool(is_name) and len(above) > 1 and not is_set_apart
    signs = is_set_apart + _signs_of_header(header, below, field)
    rivals = (row for row in wide if len(row.names) >= len(header.names))
    return any(signs + _signs_of_title(row, header) < 2 for row in rivals)


def _signs_of_header(row: Row, below: Reading, field: str) -> int:
    """Count what marks a row as a header. Two signs are enough."""
    names = row.names
    texts = _column(below, names.index(find_field(names, field) or field))
    has_texts = 2 * sum(bool(PROSE.search(text)) for text in texts) > len(texts)
    has_id = find_field(names, ID_FIELD) is not None
    has_prose = any(map(PROSE.search, names))
    return 3 * _heads_numbers(row, below) + has_texts + has_id - has_prose


def _signs_of_title(row: Row, header: Row) -> int:
    """Count what marks a row as a title or a note, in the same way."""
    is_note = any(NUMBER.fullmatch(n) or n.endswith((":", "：")) for n in row.names)
    return is_note + 2 * (_has_spaced_commas(row) and not _has_spaced_commas(header))


def _heads_numbers(row: Row, below: Reading) -> bool:
    """Return whether a column holds only numbers under one of the row's names."""
    columns = (_column(below, i) for i, name in enumerate(row.names) if name)
    return any(cells and all(map(NUMBER.fullmatch, cells)) for cells in columns)


def _column(rows: Reading, index: int) -> list[str]:
    cells = (row.cells[index].strip() for row in rows if index < len(row.cells))
    return list(filter(None, cells))


def _has_spaced_commas(row: Row) -> bool:
    return any(cell.startswith(" ") for cell in row.cells[1:])
