"""A batch as CSV, with a word on each row."""

from ..pipeline.confidence import HEAD, LABEL
from .sentence import MISSING
from .spreadsheets import CSV_COLUMNS, as_cell
from .stream.numbering import ID_MARK, Draft
from .stream.passages import Batch
from .table.columns import Column, decimals, either, join, numbers
from .table.parsed import ParsedBatch


def as_csv(passages: Batch) -> Draft:
    batch = ParsedBatch(passages)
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
        "head_prob": decimals(batch.probabilities[:, HEAD]),
        "dep_prob": decimals(batch.probabilities[:, LABEL]),
    }
    if batch.has_records:  # No other text is at hand for offsets to point into.
        values["start"], values["end"] = map(numbers, batch.offsets)
    columns = [cell for name in CSV_COLUMNS for cell in (values.get(name, ""), ",")]
    return Draft(join([*columns[:-1], "\r\n"], table.bounds), [*batch.ids])


def _cell_or_empty(value: str) -> str:
    return "" if value == MISSING else as_cell(value)
