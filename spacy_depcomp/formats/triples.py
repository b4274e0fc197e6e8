"""Writing triples, a row for each, as a table or as JSONL."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from ..io.characters import one_line
from .csv import as_cell
from .stream.passages import ID_MARK, Rendered

if TYPE_CHECKING:
    from spacy.tokens import Span

    from .table.parsed import ParsedBatch

ROLES = ("subject", "predicate", "object")
TRIPLE_COLUMNS = (
    *("doc_id", "sent_id", *ROLES, "negated", "lemma", "modal", "arguments", "prob"),
    *(f"{role}_{edge}" for role in ROLES for edge in ("start", "end")),
)


def as_triples(batch: "ParsedBatch", delimiter: str | None) -> Rendered:
    """Render a row for each triple: of a table, or with no delimiter, of JSONL."""
    lines: list[list[bytes]] = [[] for _ in batch.ids]
    for sentence, values in _rows(batch):
        line = _as_cells(values, delimiter) if delimiter else _as_object(values)
        lines[sentence].append(line)
    return Rendered(list(map(b"".join, lines)), [*batch.ids])


def _rows(batch: "ParsedBatch") -> Iterator[tuple[int, dict[str, Any]]]:
    """Yield each triple's sentence in the batch, and its values by their columns."""
    from ..syntax.triples import triples

    table = batch.table
    for first, doc in batch.trees:
        for triple in triples(doc):
            word = triple.predicate
            row = table.tokens.searchsorted(first + word.i)
            sentence = int(table.bounds.searchsorted(row, "right")) - 1
            values: dict[str, Any] = dict.fromkeys(TRIPLE_COLUMNS)
            spans = triple.subject, doc[word.i : word.i + 1], triple.object
            for role, span in zip(ROLES, spans, strict=True):
                if span:
                    values[role] = one_line(span.text)
                    edges = _offsets(batch, first, span)
                    values[f"{role}_start"], values[f"{role}_end"] = edges
            values |= {
                "doc_id": batch.documents[sentence],
                "negated": bool(triple.negated),
                "lemma": one_line(word.lemma_) or None,
                "modal": one_line(triple.modal.text) if triple.modal else None,
                "arguments": [
                    {"preposition": preposition or None, "phrase": one_line(span.text)}
                    for preposition, span in triple.arguments
                ],
                "prob": triple.prob and float(f"{triple.prob:.4g}"),
            }
            yield sentence, values


def _offsets(batch: "ParsedBatch", first: int, span: "Span") -> list[int | None]:
    """Return where a phrase starts and ends in its record's text, if it has one."""
    top, bottom = batch.table.tokens.searchsorted(
        [first + span.start, first + span.end]
    )
    if not batch.has_records or top == bottom:
        return [None, None]
    return [int(batch.offsets[0, top]), int(batch.offsets[1, bottom - 1])]


def _as_object(values: dict[str, Any]) -> bytes:
    line = json.dumps(values, ensure_ascii=False).encode() + b"\n"
    return line.replace(b'"sent_id": null', b'"sent_id": "%b"' % ID_MARK, 1)


def _as_cells(values: dict[str, Any], delimiter: str) -> bytes:
    arguments = (" ".join(filter(None, each.values())) for each in values["arguments"])
    values = values | {"arguments": "; ".join(arguments)}
    values["negated"] = "TRUE" if values["negated"] else "FALSE"
    texts = ("" if value is None else str(value) for value in values.values())
    cells = [as_cell(text, delimiter).encode() for text in texts]
    cells[TRIPLE_COLUMNS.index("sent_id")] = ID_MARK
    return delimiter.encode().join(cells) + b"\r\n"
