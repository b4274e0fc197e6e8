"""Tables of figures, for the terminal, JSON and the report alike."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..arrays import Bools, Ints
from ..visualize.text import pad

Figure = int | float  # a count, or a rate in percent

# The least length in each bucket.
ARC_BUCKETS = (1, 2, 3, 4, 7, 11, 21)
SENTENCE_BUCKETS = (1, 11, 21, 31, 41, 61)


@dataclass(frozen=True)
class Table:
    key: str  # its name in JSON
    title: str
    rows: dict[str, dict[str, Figure]]  # row name: column name: figure

    @property
    def columns(self) -> list[str]:
        return list(next(iter(self.rows.values()), ()))

    def to_json(self) -> dict[str, Any]:
        return {name: rounded(row) for name, row in self.rows.items()}

    def to_text(self) -> str:
        columns = [pad([self.title, *self.rows])]
        for column in self.columns:
            cells = [show(row[column]) for row in self.rows.values()]
            columns.append(pad([heading(column), *cells], right=True))
        return "\n".join("  ".join(cells) for cells in zip(*columns, strict=True))


def heading(key: str) -> str:
    is_acronym = key in ("uas", "las", "da", "ra", "cm", "upos", "f1")
    return key.upper() if is_acronym else key.replace("_", " ").capitalize()


def show(figure: Figure) -> str:
    return f"{figure:.2f}" if isinstance(figure, float) else f"{figure:,}"


def rounded(figures: dict[str, Figure]) -> dict[str, Figure]:
    return {name: round(figure, 2) for name, figure in figures.items()}


def buckets(bounds: tuple[int, ...], lengths: Ints) -> Iterator[tuple[str, Bools]]:
    """Yield each bucket's name, such as 4-6, and which lengths fall in it."""
    for least, beyond in zip(bounds, bounds[1:], strict=False):
        name = str(least) if beyond == least + 1 else f"{least}-{beyond - 1}"
        yield name, (least <= lengths) & (lengths < beyond)
    yield f"{bounds[-1]}+", lengths >= bounds[-1]


def arc_buckets(lengths: Ints) -> dict[str, Bools]:
    return {"root": lengths == 0, **dict(buckets(ARC_BUCKETS, lengths))}
