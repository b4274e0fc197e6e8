"""Writing a batch's clauses, each on a line and indented under its parent:

2. we stayed home.  [predicate: stayed, subject: we]
  1. When it rained,  [advcl, predicate: rained, subject: it]
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ..visualize.text import printable

if TYPE_CHECKING:
    from .table.parsed import Clause, ParsedBatch

INDENT = "  "


def as_clauses(batch: "ParsedBatch") -> Iterator[str]:
    """Yield each sentence, with a blank line after it. A flat parse is one clause."""
    table = batch.table
    forms, written = table.strings["form"].tolist(), table.written.tolist()
    gaps = [" " * space for space in table.spaces.tolist()]
    for top, text, clauses in zip(
        table.bounds.tolist(), batch.texts, batch.clauses, strict=False
    ):
        lines = [] if clauses else [f"1. {text}"]
        for depth, clause in _from_the_top(clauses):
            rows = range(top + clause.first - 1, top + clause.last)
            words = "".join(written[row] + gaps[row] for row in rows).rstrip()
            notes = [clause.relation] if clause.relation else []
            for name in ("predicate", "subject"):
                if id := getattr(clause, name):
                    notes.append(f"{name}: {forms[top + id - 1]}")
            if clause.subject and clause.subject_prob is not None:
                notes[-1] += f" ({clause.subject_prob:.0%})"
            for name in ("connective", "sense"):
                if value := getattr(clause, name):
                    notes.append(f"{name}: {value}")
            note = f"  [{', '.join(notes)}]" if notes else ""
            lines.append(f"{INDENT * depth}{clause.id}. {words}{note}")
        yield "".join(f"{printable(line)}\n" for line in lines) + "\n"


def _from_the_top(clauses: list["Clause"]) -> Iterator[tuple[int, "Clause"]]:
    """Yield each clause with its depth, and then those below it, in the order of the
    text."""
    children: dict[int | None, list[Clause]] = {}
    for clause in reversed(clauses):
        children.setdefault(clause.parent, []).append(clause)
    waiting = [(0, clause) for clause in children.get(None, [])]
    while waiting:
        depth, clause = waiting.pop()
        yield depth, clause
        waiting += [(depth + 1, child) for child in children.get(clause.id, [])]
