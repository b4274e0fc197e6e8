"""CSV and TSV: reading records as spreadsheets and scripts save them, and writing a
table of words."""

import csv
import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import count, takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..io.encoding import DAMAGE
from ..io.errors import FormatError
from ..io.reading import DAMAGED, MAX_LINE_LENGTH, split_lines
from .header import Reading, Row, find_header
from .records import (
    LINES_SEARCHED,
    LONG_RECORD,
    MAX_SKIPPED_LENGTH,
    OnFault,
    Record,
    no_such_column,
    table_records,
)
from .sentence import MISSING
from .stream.passages import ID_MARK, Rendered
from .table.columns import Column, decimals, either, join, numbers

if TYPE_CHECKING:
    from .table.parsed import ParsedBatch

DELIMITERS = ",;\t|"
# No text has this character, so a table of one column needs no quotes round commas.
NO_DELIMITER = "\uffff"
# How often a line may be tried as the rest of a row. It keeps the time linear.
MAX_TRIES = 12
OPEN_QUOTE = "a quote is never closed"
BAD_QUOTE = 'a quoted cell does not end where it should; inside one, write " as ""'

WORD_COLUMNS = (
    *("doc_id", "sent_id", "id", "form", "lemma", "upos", "xpos", "feats", "head"),
    *("deprel", "space_after", "start", "end", "head_prob", "dep_prob"),
)
# One that has apostrophes first gains another, so that ours can be told from them.
FORMULA = re.compile(r"'*[=+\-@＝＋－＠\t\r\n]")
# Where the comma is the decimal mark, Excel splits CSV at semicolons.
NEEDS_QUOTES = {",": re.compile(r'[",;\t\r\n]'), "\t": re.compile(r'["\t\r\n]')}

logger = logging.getLogger(__name__)


def read_csv(
    blocks: Iterable[str], path: str | Path, field: str, on_fault: OnFault
) -> Iterator[Record]:
    """Yield the records of a table, whose delimiter and quote its header shows."""
    lines = _Lines(split_lines(blocks, path, MAX_SKIPPED_LENGTH))
    dialects, readings = _readings(lines, field)
    if not (found := find_header(readings, field)):
        if DAMAGE in lines.get(1):
            raise FormatError(path, 1, DAMAGED)
        if any(row.names or row.fault for row in readings[0]):
            raise no_such_column(path, field, readings)
        return
    (delimiter, quote), header = dialects[found[0]], found[1]
    width = len(header.cells)
    reader = _RowReader(lines, delimiter if width > 1 else NO_DELIMITER, quote, width)
    rows = reader.body(header.last_line + 1)
    yield from table_records(header, rows, path, field, on_fault, count(1))
    if line := reader.doubtful_line:
        note = "the next lines are read as part of a quoted cell, but look like rows"
        logger.warning("%s", FormatError(path, line, note))


def has_column(start: str, field: str) -> bool:
    """Return whether a text starts as a table with this column does."""
    lines = _Lines(line + "\n" for line in start.split("\n"))
    return find_header(_readings(lines, field)[1], field) is not None


class _Lines:
    """A file's lines by their numbers, read on demand and kept until `forget`."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._lines = iter(lines)
        self._kept: dict[int, str] = {}
        self._first, self._last = 1, 0

    def get(self, number: int) -> str:
        """Return a line, or "" past the end of the file."""
        while self._last < number and (line := next(self._lines, "")):
            self._last += 1
            self._kept[self._last] = line
        return self._kept.get(number, "")

    def forget(self, last: int) -> None:
        while self._first <= last:
            del self._kept[self._first]
            self._first += 1


def _readings(lines: _Lines, field: str) -> tuple[list[tuple[str, str]], list[Reading]]:
    """Return the delimiters and quotes to try, and the first rows by each pair."""
    # The limit is the process's, so it is never lowered.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_SKIPPED_LENGTH))
    start = "".join(map(lines.get, range(1, LINES_SEARCHED + 1))).casefold()
    quotes = "\"'" if f"'{field}'".casefold() in start else '"'
    dialects = [(delimiter, quote) for quote in quotes for delimiter in DELIMITERS]
    return dialects, [_RowReader(lines, *dialect).sample(1) for dialect in dialects]


class _RowReader:
    """Reads rows with the `csv` module, and decides where a row ends that it rejects.

    `width` is the header's, or 0 while that is being sought.
    """

    def __init__(
        self, lines: _Lines, delimiter: str, quote: str, width: int = 0
    ) -> None:
        self._lines, self._delimiter, self._quote = lines, delimiter, quote
        self._width = width
        self._tries: Counter[int] = Counter()
        self._has_plain_quotes = False  # Scripts write TSV with no quoting at all.
        self.doubtful_line: int | None = None
        edge = re.escape(delimiter)
        self._closing = re.compile(f"{quote} *(?:{edge}[^{quote}]*)?$")
        self._padding = re.compile(f"(?<={quote}) +(?={edge}|$)")
        self._opening = re.compile(f"(?:[^{quote}]*{edge})? *{quote}[^{edge}\n]")
        self._inner_quote = re.compile(f"(?:^|\t)[^{quote}\t]+{quote}")

    def sample(self, first: int) -> list[Row]:
        """Return the rows that start within the next few lines."""
        rows = self._rows(first)
        return list(takewhile(lambda row: row.line < first + LINES_SEARCHED, rows))

    def body(self, first: int) -> Iterator[Row]:
        """Yield all the rows from this line on."""
        self.sample(first)  # It may show that quotes are plain characters here.
        self._tries.clear()
        self.doubtful_line = None
        for row in self._rows(first):
            self._lines.forget(row.last_line)
            for number in range(row.line, row.last_line + 1):
                self._tries.pop(number, None)
            yield row

    def _rows(self, first: int) -> Iterator[Row]:
        while line := self._lines.get(first):
            if self._quote in line:
                row = self._quoted_row(first, line)
            else:
                row = self._plain_row(first)
            if sum(map(len, row.cells)) + len(row.cells) > MAX_LINE_LENGTH + 1:
                row = row._replace(cells=[], fault=LONG_RECORD)
            yield row
            first = row.last_line + 1

    def _plain_row(self, number: int) -> Row:
        line = self._lines.get(number).removesuffix("\n")
        return Row(line.split(self._delimiter), number, number)

    def _quoted_row(self, first: int, line: str) -> Row:
        row = self._best_attempt(first, line)
        if not self._width:
            return row._replace(last_line=first) if row.fault else row
        may_be_plain = self._delimiter in ("\t", NO_DELIMITER) and self._is_row(first)
        if may_be_plain and len(row.cells) == self._width:
            return self._quoted_or_plain(row, line)
        if not (may_be_plain or row.fault):
            return row
        is_odd = line.count(self._quote) % 2
        is_open = is_odd or not (may_be_plain or self._closing.search(line))
        last = self._closing_line(first) if is_open else None
        if may_be_plain and (last is None or self._are_rows(first, last)):
            self._has_plain_quotes = True
            return self._plain_row(first)
        if last is None:  # The cell's other lines, if any, are those that are no rows.
            last = first
            while is_open and self._lines.get(last + 1) and not self._starts(last + 1):
                last += 1
        return Row([], first, last, row.fault or BAD_QUOTE)

    def _best_attempt(self, first: int, line: str) -> Row:
        """Read a row as `csv.writer` writes it, or else with spaces round its quoted
        cells, or with backslashes before its quotes."""
        row, quote = self._attempt(first), self._quote
        if row.fault or f" {quote}" in line:
            spaced = self._attempt(first, not self._fits(row), skipinitialspace=True)
            differs = [*map(str.strip, spaced.cells)] != [*map(str.strip, row.cells)]
            if differs and self._fits(spaced):
                return spaced
        lines = map(self._lines.get, range(first, row.last_line + 1))
        if not self._fits(row) and any(f"\\{quote}" in each for each in lines):
            escaped = self._attempt(first, escapechar="\\")
            return escaped if self._fits(escaped) else row
        return row

    def _attempt(self, first: int, trims: bool = False, **options: Any) -> Row:
        """Read a row strictly. If `trims`, spaces may follow a closing quote."""
        # Python 3.10's reader refuses the zero that marks a damaged byte.
        lines = (line.replace(DAMAGE, "\ufffe") for line in self._lines_from(first))
        if trims:
            lines = (self._padding.sub("", line) for line in lines)
        options |= {"delimiter": self._delimiter, "quotechar": self._quote}
        reader = csv.reader(lines, strict=True, **options)
        try:
            cells, fault = [c.replace("\ufffe", DAMAGE) for c in next(reader)], None
        except csv.Error as error:
            cells, fault = (
                [],
                BAD_QUOTE if "expected after" in str(error) else OPEN_QUOTE,
            )
        return Row(cells, first, first + reader.line_num - 1, fault)

    def _lines_from(self, first: int) -> Iterator[str]:
        """Yield the lines that a row may take if it starts with this one."""
        length = 0
        for number in count(first):
            line = self._lines.get(number)
            length += len(line)
            self._tries[number] += number > first
            is_spent = self._tries[number] > MAX_TRIES or length > MAX_SKIPPED_LENGTH
            if not line or (is_spent and number > first):
                return
            yield line

    def _quoted_or_plain(self, row: Row, line: str) -> Row:
        """Choose for a row of TSV that reads both ways: quoted, unless the file has
        shown that its quotes are plain characters."""
        if row.line == row.last_line:
            self._has_plain_quotes |= bool(self._inner_quote.search(line))
        elif self._are_rows(row.line, row.last_line):
            if self._has_plain_quotes:
                return self._plain_row(row.line)
            self.doubtful_line = self.doubtful_line or row.line
        return row

    def _closing_line(self, first: int) -> int | None:
        """Return the line that closes a bad row's open quote, if one does so before
        another row opens a quote."""
        for number, line in enumerate(self._lines_from(first), first):
            if number > first and self._quote in line:
                if self._opening.match(line) and self._starts(number):
                    break
                if line.count(self._quote) % 2 and self._closing.search(line):
                    return number
        return None

    def _starts(self, number: int) -> bool:
        """Return whether a line could start a row: it has the header's width, or
        opens a quoted cell."""
        line = self._lines.get(number)
        is_odd = line.count(self._quote) % 2
        if is_odd and self._opening.match(line):
            return not self._closing.search(line)
        if is_odd or self._quote not in line:
            return self._is_row(number)
        return len(self._attempt(number).cells) == self._width

    def _is_row(self, number: int) -> bool:
        return self._lines.get(number).count(self._delimiter) == self._width - 1

    def _are_rows(self, first: int, last: int) -> bool:
        """Return whether the lines after the first look like rows of unquoted TSV."""
        return self._delimiter == "\t" and all(
            self._is_row(number) and self._lines.get(number)[0] != "\t"
            for number in range(first + 1, last + 1)
        )

    def _fits(self, row: Row) -> bool:
        extra = row.cells[self._width :] if self._width else []
        return not (row.fault or any(map(str.strip, extra)))


def as_cell(text: str, delimiter: str = ",") -> str:
    """Return a cell that a spreadsheet opens as this text, and never as a formula."""
    if text.isalnum():
        return text
    if FORMULA.match(text):
        text = f"'{text}"
    needs_quotes = NEEDS_QUOTES[delimiter].search(text)
    return '"' + text.replace('"', '""') + '"' if needs_quotes else text


def header_line(columns: Iterable[str], delimiter: str) -> bytes:
    # Without the byte-order mark, Excel reads the file in the system's code page.
    return f"\ufeff{delimiter.join(columns)}\r\n".encode()


def as_csv(batch: "ParsedBatch", delimiter: str = ",") -> Rendered:
    """Render a row for each word."""
    table, cell = batch.table, partial(as_cell, delimiter=delimiter)
    values: dict[str, Column | str | bytes] = {
        name: column.map(cell if name == "form" else lambda v: cell(v) * (v != MISSING))
        for name, column in table.strings.items()
    }
    values |= {
        "doc_id": table.spread([cell(id or "") for id in batch.documents]),
        "sent_id": ID_MARK,
        "id": numbers(table.ids),
        "head": numbers(table.heads),
        "space_after": either(table.spaces, "TRUE", "FALSE"),
        "head_prob": decimals(batch.probabilities["head_prob"]),
        "dep_prob": decimals(batch.probabilities["dep_prob"]),
    }
    if batch.has_records:  # No other text is at hand for offsets to point into.
        values["start"], values["end"] = map(numbers, batch.offsets)
    columns = [c for name in WORD_COLUMNS for c in (values.get(name, ""), delimiter)]
    return Rendered(join([*columns[:-1], "\r\n"], table.bounds), [*batch.ids])
