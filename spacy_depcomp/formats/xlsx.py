"""Excel workbooks: reading records from their sheets, and writing a table."""

import csv
import io
import logging
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime, time
from itertools import chain, count, islice
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from ..io.errors import FormatError
from ..io.reading import MAX_WHOLE_LENGTH, open_binary
from ..io.signatures import ZIP, binary_kind
from .csv import FORMULA
from .header import Row, find_header
from .records import LINES_SEARCHED, OnFault, Record, no_such_column, table_records

MAX_ROWS, MAX_CELL_LENGTH = 1_048_576, 32_767  # Excel's limits.
SPARE_COLUMNS = 100  # A note beside the table is in a column with no name.
MAX_EXPANSION = 200  # Real workbooks unpack to 10 or 20 times their size.
# XML holds no control character, so a workbook spells one as _x000D_.
ESCAPE = re.compile("_x(00[01][0-9A-F]|005F|FFF[EF])_")
NEEDS_ESCAPE = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
NUMBER_COLUMN = re.compile(r"id|head|(\w+_)?(start|end|prob)")
TRUTH_COLUMNS = ("space_after", "negated")

logger = logging.getLogger(__name__)


def read_xlsx(path: str | Path, field: str, on_fault: OnFault) -> Iterator[Record]:
    """Yield the records of every visible sheet that has the field as a column."""
    workbook, numbers = _Workbook(path), count(1)
    without: dict[str, list[Row]] = {}
    is_found = False
    for name in workbook.sheets:
        rows = workbook.rows(name)
        start = list(islice(rows, LINES_SEARCHED))
        width = max((len(row.cells) for row in start), default=0)
        start = [_fitted(row, width) for row in start]
        if found := find_header([start], field):
            is_found, header = True, found[1]
            body = (_fitted(row, width) for row in chain(start[header.line :], rows))
            place = f"{path}[{name}]" if len(workbook.sheets) > 1 else path
            header = _fitted(header, width + SPARE_COLUMNS)
            yield from table_records(header, body, place, field, on_fault, numbers)
        elif any(row.names for row in start):
            without[name] = start
    if without and not is_found:
        raise no_such_column(path, field, list(without.values()))
    for name in without:
        note = f"left out the sheet {name!r}, which has no column {field!r}"
        logger.warning("%s", FormatError(path, None, note))


def as_xlsx(table: Iterable[bytes]) -> bytes:
    """Return a workbook with the rows of our own CSV, on as many sheets as needed."""
    from openpyxl import Workbook

    texts = (io.StringIO(chunk.decode(), newline="") for chunk in table)
    rows = csv.reader(chain.from_iterable(texts))
    names = [name.lstrip("\ufeff") for name in next(rows)]
    workbook, file = Workbook(write_only=True), io.BytesIO()
    try:
        sheet = _add_sheet(workbook, names)
        for number, row in enumerate(rows):
            if number and not number % (MAX_ROWS - 1):
                sheet = _add_sheet(workbook, names)
            sheet.append([_cell(sheet, *pair) for pair in zip(names, row, strict=True)])
    finally:
        workbook.save(file)  # Only this removes its temporary files.
    return file.getvalue()


class _Workbook:
    """A workbook's cells as strings."""

    def __init__(self, path: str | Path) -> None:
        self._path = path
        with open_binary(path) as file:
            self._data = file.read(10 * MAX_WHOLE_LENGTH)
        if not self._data.startswith(ZIP) and (kind := binary_kind(self._data, path)):
            raise FormatError(path, None, f"this is {kind}")
        with self._reading():
            size = sum(i.file_size for i in ZipFile(io.BytesIO(self._data)).infolist())
        if size > max(MAX_WHOLE_LENGTH, MAX_EXPANSION * len(self._data)):
            cause = f"the workbook unpacks to over {MAX_EXPANSION} times its size"
            raise FormatError(path, None, f"{cause}; save it as CSV")
        self._books: dict[bool, Any] = {}
        sheets = self._book(has_results=False).worksheets
        self.sheets = [each.title for each in sheets if each.sheet_state == "visible"]

    def rows(self, name: str) -> Iterator[Row]:
        """Yield a sheet's rows. A formula gives its saved result, if it has one."""
        results = enumerate(self._values(name, has_results=True), 1)
        for line, values in enumerate(self._values(name, has_results=False), 1):
            texts = list(map(_text, values))
            if any(text.startswith("=") for text in texts):
                saved = next(row for number, row in results if number == line)
                pairs = zip(texts, saved, strict=True)
                texts = [text if v is None else _text(v) for text, v in pairs]
            while texts and not texts[-1]:
                texts.pop()
            yield Row(texts, line, line)

    def _values(self, name: str, has_results: bool) -> Iterator[list[Any]]:
        sheet = self._book(has_results)[name]
        sheet.reset_dimensions()  # Some programs save a size that cuts the sheet short.
        rows = sheet.iter_rows()
        while True:
            with self._reading():
                row = next(rows, None)
            if row is None:
                return
            # A formula whose result is the empty string is saved with no value.
            yield ["" if c.data_type == "str" else c.value for c in row]

    def _book(self, has_results: bool) -> Any:
        from openpyxl import load_workbook

        if has_results not in self._books:
            with self._reading():
                self._books[has_results] = load_workbook(
                    io.BytesIO(self._data), read_only=True, data_only=has_results
                )
        return self._books[has_results]

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """Silence openpyxl's remarks on styles, and make one error of its many."""
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                yield
        except Exception:
            cause = "not an Excel workbook, or a damaged one"
            raise FormatError(self._path, None, cause) from None


def _fitted(row: Row, width: int) -> Row:
    return row._replace(cells=row.cells + [""] * (width - len(row.cells)))


def _text(value: Any) -> str:
    if isinstance(value, str):
        return ESCAPE.sub(lambda match: chr(int(match[1], 16)), value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"  # Excel shows no more digits.
    if isinstance(value, datetime) and value.time() == time():
        return str(value.date())
    if hasattr(value, "ref"):  # A formula for a whole range.
        return getattr(value, "text", None) or "="
    return "" if value is None else str(value)


def _add_sheet(workbook: Any, names: list[str]) -> Any:
    sheet = workbook.create_sheet()
    sheet.freeze_panes = "A2"
    sheet.append(names)
    return sheet


def _cell(sheet: Any, column: str, text: str) -> Any:
    """Return a cell of CSV as a number, a truth value, or text that stays text."""
    from openpyxl.cell import WriteOnlyCell

    if not text:
        return None
    if column in TRUTH_COLUMNS:
        return text == "TRUE"
    if NUMBER_COLUMN.fullmatch(column):
        return int(text) if text.isdigit() else float(text)
    text = text[1:] if FORMULA.match(text) else text
    text = NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    if len(text) > MAX_CELL_LENGTH:
        limit = f"a cell of Excel holds {MAX_CELL_LENGTH:,} characters"
        raise ValueError(f"{limit}, and {text[:20]!r}… is longer; write CSV instead")
    if text[0] not in "=#":
        return text
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"  # It would be taken for a formula or an error.
    return cell
