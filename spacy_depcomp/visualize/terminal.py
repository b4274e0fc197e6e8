"""Trees in box-drawing characters, a word to a line.

Each head has one vertical line, from which an arrow leads to each dependent:

       ┌─► 我    PRON  nsubj
    ──►├── 喜欢  VERB  ROOT
       └─► 茶    NOUN  obj
"""

from collections.abc import Iterable, Iterator, Sequence

from spacy.tokens import Doc

from .diagram import Diagram, diagrams_of
from .text import pad

_STEP = 3  # characters from one vertical line to the next


def as_tree(docs: Iterable[Doc]) -> Iterator[str]:
    """Yield each sentence's tree, with a blank line after it."""
    for diagram in diagrams_of(docs):
        yield "".join(f"{line}\n" for line in _lines(diagram)) + "\n"


def _lines(diagram: Diagram) -> Iterator[str]:
    labels = list(diagram.labels)
    for word, chance in diagram.doubts.items():
        labels[word - 1] += f" ({chance:.0%})"
    columns = [pad(list(c)) for c in (diagram.words, diagram.tags, labels) if any(c)]
    for arcs, *cells in zip(_arcs(diagram.heads), *columns, strict=True):
        yield f"{arcs} {'  '.join(cells)}".rstrip()


def _arcs(heads: Sequence[int]) -> list[str]:
    """Return the part of each line that stands left of the word."""
    dependents: dict[int, list[int]] = {}
    for word, head in enumerate(heads, 1):
        if head > 0:
            dependents.setdefault(head, []).append(word)
    rows_of = {
        head: range(min(head, words[0]), max(head, words[-1]) + 1)
        for head, words in dependents.items()
    }
    levels = _levels(heads, rows_of)
    width = _STEP * (max(levels.values(), default=0) + 1)

    def column(word: int) -> int:
        return width - _STEP * levels.get(word, 0)

    grid = [[" "] * width for _ in heads]
    for word, (head, row) in enumerate(zip(heads, grid, strict=True), 1):
        own = column(word)
        start = own if head < 0 else column(head) if head else 0
        row[start:] = "─" * (width - start)
        if head >= 0:
            row[own - 1] = "►"
    # Vertical lines come last, so that at a crossing they pass over: ─│─.
    for head, rows in rows_of.items():
        for word in rows:
            joint = "├" if word == head or heads[word - 1] == head else "│"
            corner = {rows[0]: "┌", rows[-1]: "└"}.get(word)
            grid[word - 1][column(head)] = corner or joint
    return ["".join(row) for row in grid]


def _levels(heads: Sequence[int], rows_of: dict[int, range]) -> dict[int, int]:
    """Return how far from the words each head's line runs: beyond its dependents'
    lines."""
    children: list[list[int]] = [[] for _ in range(len(heads) + 1)]
    for word, head in enumerate(heads, 1):
        children[max(head, 0)].append(word)
    top_down = list(children[0])
    for word in top_down:
        top_down += children[word]
    in_cycles = sorted(rows_of.keys() - set(top_down))

    levels: dict[int, int] = {}
    taken: list[set[int]] = [set() for _ in children]
    for head in [*reversed(top_down), *in_cycles]:
        if head in rows_of:
            level = 1 + max(levels.get(word, 0) for word in children[head])
            while any(level in taken[row] for row in rows_of[head]):
                level += 1
            levels[head] = level
            for row in rows_of[head]:
                taken[row].add(level)
    return levels
