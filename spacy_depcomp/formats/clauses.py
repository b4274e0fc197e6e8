"""Writing clauses, each on a line and indented under its parent:

2. we stayed home.  [predicate: stayed, subject: we]
  1. When it rained,  [advcl, predicate: rained, subject: it]

If a sentence has several independent parts, each has a heading above its clauses.
"""

from collections.abc import Iterator
from itertools import groupby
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
        parts = [list(part) for _, part in groupby(clauses, lambda each: each.part)]
        has_headings = len(parts) > 1
        for number, part in enumerate(parts, 1):
            lines += [f"Part {number}"] * has_headings
            for depth, clause in _from_the_top(part):
                rows = range(top + clause.first - 1, top + clause.last)
                words = "".join(written[row] + gaps[row] for row in rows).rstrip()
                notes = ", ".join(_notes(clause, depth, forms, top))
                line = f"{INDENT * (depth + has_headings)}{clause.id}. {words}"
                lines.append(f"{line}  [{notes}]" if notes else line)
        yield "".join(f"{printable(line)}\n" for line in lines) + "\n"


def _notes(clause: "Clause", depth: int, forms: list[str], top: int) -> Iterator[str]:
    """Yield a clause's roles. Its sentence starts at `forms[top]`."""
    if clause.relation:  # At the top of a part, no indentation shows the parent.
        yield clause.relation if depth else f"{clause.relation} of {clause.parent}"
    if clause.predicate:
        yield f"predicate: {forms[top + clause.predicate - 1]}"
    if clause.subject:
        prob = "" if clause.subject_prob is None else f" ({clause.subject_prob:.0%})"
        yield f"subject: {forms[top + clause.subject - 1]}{prob}"
    if clause.connective:
        yield f"connective: {clause.connective}"
    if clause.sense:
        yield f"sense: {clause.sense}"


def _from_the_top(clauses: list["Clause"]) -> Iterator[tuple[int, "Clause"]]:
    """Yield each clause of a part with its depth, and then those below it."""
    ids = {clause.id for clause in clauses}
    children: dict[int | None, list[Clause]] = {}
    for clause in reversed(clauses):
        parent = clause.parent if clause.parent in ids else None
        children.setdefault(parent, []).append(clause)
    waiting = [(0, clause) for clause in children.get(None, [])]
    while waiting:
        depth, clause = waiting.pop()
        yield depth, clause
        waiting += [(depth + 1, child) for child in children.get(clause.id, [])]
